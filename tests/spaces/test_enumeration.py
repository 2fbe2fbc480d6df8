from itertools import groupby

import pytest

import cimgraph as cg
from cimgraph.spaces.assignments import role_assignments, wave_assignments
from cimgraph.spaces.enumeration import Shape, enumerate_mixtures, shapes_up_to
from cimgraph.spaces.labelled_dags import labelled_dags
from proofs_checks.literal import enumeration as literal


def ordinary_edges(m):
    return sum(u not in m.mixing for dag in m.dags for u, _ in dag)


@pytest.mark.parametrize(
    ("variables", "mixing"),
    [(3, ()), (1, (2,)), (2, (2,)), (3, (2,)), (2, (3,)), (2, (4,)), (2, (2, 2))],
)
def test_each_mixture_comes_exactly_once(variables, mixing):
    values = {f"T{n}": count for n, count in enumerate(mixing)}
    expected = {
        literal.smallest_spelling(m) for m in literal.every_mixture(list("XYZ")[:variables], values)
    }
    found = [literal.smallest_spelling(m) for m in enumerate_mixtures(Shape(variables, mixing))]
    assert sorted(found) == sorted(expected)


def test_the_numbers_of_dags_are_the_known_ones():
    tables = [labelled_dags(n) for n in range(1, 6)]
    assert [len(table.class_of) for table in tables] == [1, 3, 25, 543, 29281]
    assert [len(table.leaders) for table in tables] == [1, 2, 6, 31, 302]


@pytest.mark.parametrize("shape", [Shape(3, (2,)), Shape(3, (2, 3), max_edges=3)])
def test_mixtures_meet_the_premises_and_come_smallest_first(shape):
    found = list(enumerate_mixtures(shape))
    assert not any(map(cg.check_premises, found))
    assert [edges for edges, _ in groupby(map(ordinary_edges, found))] == list(shape.edge_counts)


def test_a_bound_on_edges_keeps_exactly_the_mixtures_within_it():
    whole = [m for m in enumerate_mixtures(Shape(3, (2,))) if ordinary_edges(m) <= 3]
    assert list(enumerate_mixtures(Shape(3, (2,), max_edges=3))) == whole


@pytest.mark.parametrize("name", ["mixture-vs-fused", "fci-failure"])
def test_each_assignment_of_roles_and_waves_comes_exactly_once(name):
    m = cg.example(name)
    found = [timed for cast in role_assignments(m) for timed in wave_assignments(cast)]
    assert len(found) == len(set(found)) > 50
    assert set(found) == set(literal.every_assignment(m))


def test_enumeration_adds_roles_and_waves_when_asked():
    expected = {
        cast for m in enumerate_mixtures(Shape(2, (2,))) for cast in literal.every_assignment(m)
    }
    assert set(enumerate_mixtures(Shape(2, (2,)), roles=True, waves=True)) == expected
    thinned = Shape(2, (2,), max_waves_if_all_observed=1)
    assert set(enumerate_mixtures(thinned, roles=True, waves=True)) == {
        m for m in expected if len(m.observed) < 3 or max(m.waves.values()) == 1
    }


@pytest.mark.parametrize(
    "arguments",
    [(6, ()), (10**9, (2,)), (5, (3,)), (4, (2, 2)), (5, (2, 2), 1), (2, (9,)), (1, (2,) * 200)],
)
def test_an_enumeration_that_is_too_large_is_refused(arguments):
    with pytest.raises(cg.LimitError):
        Shape(*arguments)


def test_a_bound_on_edges_brings_a_shape_within_the_limit():
    assert next(enumerate_mixtures(Shape(4, (2, 2), max_edges=6))).mixing == ("T1", "T2")
    with pytest.raises(cg.LimitError, match="up to 5 variables"):
        shapes_up_to(6)


@pytest.mark.parametrize("arguments", [(0,), (2.5,), (3, 2), (3, (1,)), (3, (2,), -1), ("3",)])
def test_senseless_bounds_are_refused(arguments):
    with pytest.raises(cg.CimgraphError):
        Shape(*arguments)
