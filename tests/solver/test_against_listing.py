"""The encoding against brute force, and faults that the comparison must catch."""

from collections import Counter
from functools import cache
from itertools import combinations

import pytest
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.claims.expectations import holds
from cimgraph.model.claims import atoms
from cimgraph.solver.conditions import Conditions
from cimgraph.solver.layouts import Layout
from cimgraph.solver.program import Budget, SolverFault
from cimgraph.solver.reading import runs_algorithms
from cimgraph.solver.space import Space
from cimgraph.solver.symmetry import renamings, symmetry_facts
from proofs_checks.literal.enumeration import smallest_spelling
from proofs_checks.literal.separation import subsets
from proofs_checks.literal.solving import every_extension
from tests.solver.support import plant, size, specifications
from tests.support import for_drawn_cases

SHAPES = [(1, (2,)), (2, ()), (3, ()), (2, (2,)), (2, (3,)), (2, (4,)), (2, (2, 2))]
PLAIN = {"latent": False, "selection": False, "observed_mixing": False}


def drawing(m):
    """The DAGs in order, whatever the mixing variables are called."""
    names = {t: place for place, t in enumerate(m.mixing)}
    return tuple(frozenset((names.get(u, u), v) for u, v in dag) for dag in m.dags)


def solved(variables, values, *, symmetry):
    spec = cg.Mixture([[]], variables=list("ABC"[:variables]))
    space = Space(spec, Layout(0, values, (False,) * len(values)), cg.Scope(**PLAIN))
    conditions = Conditions(space)
    if symmetry:
        conditions.facts += symmetry_facts(space, renamings(space, alike=lambda u, v: True))
    while (answer := conditions.solve(Budget())) is not None:
        yield space.model(answer)
        conditions.require(conditions.changes(answer))


def listed(variables, values):
    spec = cg.Mixture([[]], variables=list("ABC"[:variables]))
    scope = cg.Scope(variables, len(values), max(2 ** len(values), *values, 1), **PLAIN)
    return [
        m
        for m in every_extension(spec, scope)
        if values == tuple(map(len, m.mixing_values.values()))
    ]


def check_shape(variables, values):
    expected = listed(variables, values)
    found = Counter(map(drawing, solved(variables, values, symmetry=False)))
    assert found == Counter(map(drawing, expected))
    leaders = list(solved(variables, values, symmetry=True))
    assert set(map(smallest_spelling, leaders)) == set(map(smallest_spelling, expected))
    assert len(leaders) < len(expected) or variables == 1


@pytest.mark.parametrize(("variables", "values"), SHAPES)
def test_the_models_of_a_shape_are_the_listed_ones(variables, values):
    check_shape(variables, values)


def test_one_model_of_each_kind_is_left_on_three_variables_in_two_dags():
    ours = set(map(smallest_spelling, solved(3, (2,), symmetry=True)))
    assert ours == set(map(smallest_spelling, cg.enumerate_mixtures(cg.Shape(3, (2,)))))


def check_sigma(m, met):
    """With the edges of `m` and no others, the encoded walk answers as the library does."""
    space = Space(m, Layout(0, (2,), ()), cg.Scope(**PLAIN))
    conditions = Conditions(space)
    for arc in set(space.arcs()) - space.kept:
        conditions.require([-conditions.edge(*arc)])
    for a, b in combinations(m.variables, 2):
        for given in subsets(set(m.variables) - {a, b}):
            sets = ([*map(space.number, own)] for own in ([a], [b], given))
            connected = conditions.connected(*sets, "sigma")
            separated = cg.d_separated(m, a, b, given, graph="sigma")
            conditions.require([-connected if separated else connected])
            met["unlike F"] += separated != cg.d_separated(m, a, b, given, graph="fused")
    assert conditions.solve(Budget()) is not None


@st.composite
def loops(draw):
    """Two DAGs on four variables, each in an order of its own."""
    orders = [draw(st.permutations("ABCD")) for _ in range(2)]
    dags = [[pair for pair in combinations(own, 2) if draw(st.booleans())] for own in orders]
    return cg.Mixture(dags, variables=list("ABCD"))


def test_sigma_separation_is_the_librarys():
    for_drawn_cases(loops(), check_sigma, 25, at_least={"unlike F": 5})


@pytest.mark.parametrize("rule", [", in_one_loop(W,V)", "in_one_loop(U,V), U != V"])
def test_a_fault_in_the_acyclification_is_caught(monkeypatch, rule):
    ring = cg.parse("mixture { dag { E -> A -> B -> C -> D } dag { D -> A } }")
    check_sigma(ring, Counter())
    plant(monkeypatch, "sigma", rule, ", W = V" if "W" in rule else "in_one_loop(U,V), #false")
    with pytest.raises(AssertionError):
        check_sigma(ring, Counter())


@cache
def extensions(frame, variables, mixing, dags):
    return sorted(every_extension(frame, cg.Scope(variables, mixing, dags)), key=size)


def least(spec, scope, lines):
    models = extensions(spec, scope.max_variables, scope.max_mixing, scope.max_dags)
    lines = sorted(lines, key=lambda line: runs_algorithms([line]))
    named = [getattr(atom, "dag", None) or 0 for line in lines for atom in atoms(line)]
    models = (m for m in models if len(m.dags) > max(named, default=0))  # a named DAG must exist
    meeting = (m for m in models if all(holds(m, line) for line in lines) and scope.admits(m))
    return size(next(meeting, None))


def check_specification(spec, scope):
    found = cg.find_model(spec, scope=scope)
    assert size(found.mixture) == least(spec, scope, spec.expectations)
    assert found.exhausted == (found.mixture is None)
    if found.mixture is not None:
        assert cg.parse(str(found)) == found.mixture
    elif found.conflict:
        assert least(spec, scope, found.conflict) is None
        for dropped in range(len(found.conflict)):
            rest = [line for place, line in enumerate(found.conflict) if place != dropped]
            assert cg.find_model(spec.expecting(rest), scope=scope).mixture
    return found


@pytest.mark.parametrize(("dag", "status"), [(1, "found"), (2, "none")])
def test_a_dag_that_a_denied_claim_names_must_exist(dag, status):
    spec = cg.parse(f"dag {{ A; B }} expect {{ not A -> B in dag {dag} }}")
    assert check_specification(spec, cg.Scope(2, 1, 2, **PLAIN)).status == status


@pytest.mark.filterwarnings("ignore::cimgraph.CimgraphWarning")
def test_found_and_none_agree_with_brute_force():
    def check(case, met):
        found = check_specification(*case)
        met.update([found.status], mixture=bool(found.mixture and found.mixture.mixing))

    for_drawn_cases(specifications(), check, 30, at_least={"found": 8, "none": 4, "mixture": 4})


@pytest.mark.parametrize(
    ("name", "rule", "faulty"),
    [
        ("mixtures", ":- edge(D,U,V), differ(D,E,T), not edge(E,U,V), not switches(T,V).", ""),
        ("mixtures", "((D,U),(D,V))", "((0,U),(0,V))"),
        ("symmetry", "swap(S,I,D,U,V,E,X,Y), edge(E,X,Y).", "swap(S,I,D,U,V,E,X,Y)."),
    ],
)
def test_a_fault_in_the_models_is_caught(monkeypatch, name, rule, faulty):
    plant(monkeypatch, name, rule, faulty)
    with pytest.raises(AssertionError):
        check_shape(2, (3,))


@pytest.mark.parametrize(
    ("rule", "lines"),
    [
        ("falls(s,W,V,D) :- falls(s,W,U,D), edge(D,U,V), not given(W,V).", "A -> B and A _||_ B"),
        (
            "climbs(s,W,V,D) :- falls(s,W,U,D), edge(D,U,V), given(W,V).",
            "A _||_ B and not A _||_ B | C",
        ),
        ("climbs(s,W,U,D) :- climbs(s,W,V,D), edge(D,U,V), not given(W,U).", "B -> A and A _||_ B"),
    ],
)
def test_a_fault_in_the_walk_is_caught(monkeypatch, rule, lines):
    spec = cg.parse(f"mixture {{ A; B; C }} expect {{ {lines} }}")
    scope = cg.Scope(3, 1, 2, **PLAIN)
    check_specification(spec, scope)
    plant(monkeypatch, "walks", rule)
    with pytest.raises((AssertionError, SolverFault)):
        check_specification(spec, scope)
