"""The listing of paths, against every simple path of the explicit graphs."""

from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.separation import path_search
from cimgraph.separation.path_list import BlockedPath, paths
from cimgraph.separation.queries import GRAPHS
from proofs_checks.literal.graphs import fused_graph, mixture_graph, variable_of
from proofs_checks.literal.paths import all_paths
from proofs_checks.literal.splits import dags_with
from tests.support import for_random_cases, random_mixture, random_query


def literal_paths(m, a, b, held, graph):
    if graph in ("fused", "sigma"):
        return set(all_paths(fused_graph(m), a, b, held, graph == "sigma"))
    fixed = held if graph == "contextual" else ()
    groups = {tuple(dags_with(m, {t: c[t] for t in c if t in fixed})) for c in m.contexts}
    return {path for dags in groups for path in all_paths(mixture_graph(m, dags), a, b, held)}


def plain(path):
    blockers = path.blockers if isinstance(path, BlockedPath) else ()
    places = [v.variable if v.dag is None else (v.variable, v.dag) for v in blockers]
    return path.vertices, path.arrows, tuple(map(path.vertices.index, places))


def without_dags(path):
    return tuple(map(variable_of, path[0])), *path[1:]


def agree(m, query, graph):
    found, wanted = paths(m, *query, graph=graph, limit=None), literal_paths(m, *query, graph)
    assert found.cut is None and set(map(plain, found)) <= wanted
    assert sorted(without_dags(plain(p)) for p in found) == sorted(set(map(without_dags, wanted)))
    lengths = [len(path.vertices) for path in found]
    assert lengths == sorted(lengths) and found.separated == (not found.open)
    only_open = paths(m, *query, graph=graph, limit=None, only_open=True)
    assert list(only_open) == found.open
    return found


@settings(max_examples=50)
@given(st.data(), st.sampled_from(GRAPHS))
def test_the_paths_are_the_literal_ones(data, graph):
    m = data.draw(cg.strategies.mixtures(max_variables=4, max_mixing=2, max_dags=3))
    agree(m, data.draw(cg.strategies.queries(m, groups=True)), graph)


def test_paths_that_change_dag_or_meet_a_variable_twice():
    def check(rng, met):
        m = random_mixture(rng, 5)
        if len(m.dags) > 4 or len(m.edges) > 11:
            return
        query = random_query(rng, m.variables)
        for graph in GRAPHS:
            found = agree(m, query, graph)
            met["open"] += len(found.open)
            met["blocked"] += len(found.blocked)
            met["twice"] += any(len(set(p.variables)) < len(p.variables) for p in found)

    for_random_cases(check, 150, at_least={"open": 100, "blocked": 100, "twice": 5})


def test_a_path_that_is_open_in_one_dag_and_blocked_in_another_is_listed_as_both():
    collider = [("A", "C"), ("B", "C")]
    m = cg.Mixture([collider, [*collider, ("C", "D")]])
    found = agree(m, (["A"], ["B"], ["D"]), "mixture")
    short = [(type(p), p.vertices[1]) for p in found if p.spell() == "A -> C <- B"]
    assert short == [(cg.OpenPath, ("C", 1)), (BlockedPath, ("C", 0))]


def test_the_limit_is_stated_only_when_it_cuts():
    m = cg.Mixture([list(combinations("ABCD", 2))])
    assert (len(found := paths(m, "A", "D", limit=5)), found.cut) == (5, None)
    assert (len(found := paths(m, "A", "D", limit=4)), found.cut) == (4, "limit")
    assert "cut at the limit of 4" in str(found)
    with pytest.raises(cg.QueryError, match="limit must be"):
        paths(m, "A", "D", limit=-1)


def test_a_clique_off_the_way_is_not_searched():
    clique = combinations(["C", *range(30)], 2)
    found = paths(cg.Mixture([[("A", "C"), ("C", "B"), *clique]]), "A", "B")
    assert (len(found), found.cut) == (1, None)


def test_a_million_copies_of_a_path_are_one():
    mixing = {f"T{i}": [0, 1] for i in range(20)}
    m = cg.Mixture.from_gates([(i, i + 1, {f"T{i}": 1}) for i in range(20)], mixing=mixing)
    (path,) = paths(m, 0, 20, limit=1)
    assert path.variables == tuple(range(21))


def test_a_search_that_is_given_up_says_so(monkeypatch):
    monkeypatch.setattr(path_search, "MAX_STEPS", 10)
    found = paths(cg.example("feedback-loop"), "X2", "X4")
    assert found.cut == "effort" and not found.separated and "may be more" in str(found)


def test_the_command_names_what_blocks_each_path(cli):
    data = cli("paths", "mixture-vs-fused", "X1", "X3", "--json").json
    assert data["separated"] and not data["cut"]
    assert [b["variable"] for b in data["paths"][0]["blockers"]] == ["X2"]
    assert "Raise --limit" in cli("paths", "feedback-loop", "X2", "X4", "--limit", 1).out


@pytest.mark.parametrize("command", [["dsep"], ["paths"], ["draw", "-o", "p.svg", "--between"]])
def test_a_query_that_leaves_out_what_is_conditioned_on_warns(cli, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "dag { S [selected] C [adjusted] A -> S <- B  A <- C -> B }"
    name, *options = command
    warned = cli(name, "-", *options, "A", "B", "--json", stdin=text).json["warnings"]
    assert len(warned) == 2 and "on S, though selected" in warned[0] and "[adjusted]" in warned[1]
    assert cli(name, "-", *options, "A", "B", "-g", "C,S", stdin=text).err == ""
