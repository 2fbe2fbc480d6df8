"""`identify` and `refute_marks`, against FCI, brute force and the literal oracle."""

from itertools import combinations

import pytest
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph import Mark, strategies
from cimgraph.solver.equivalents import false_in, refute_marks
from cimgraph.solver.program import OutOfBudget
from proofs_checks.literal.graphs import ancestors, fused_graph
from proofs_checks.literal.separation import subsets
from proofs_checks.literal.solving import every_extension, separations
from tests.solver.support import plant
from tests.support import for_drawn_cases

Y = cg.Mixture([[("A", "C"), ("B", "C"), ("C", "D")]])


def true_marks(m, u, v):
    fused = fused_graph(m)
    tail, arrow = v in ancestors(fused, [u, *m.selection]), v not in ancestors(fused, [u])
    return {mark for mark, true in ((Mark.TAIL, tail), (Mark.ARROW, arrow)) if true}


def alike(m, other):
    same = (m.waves, {*m.observed_mixing}) == (other.waves, {*other.observed_mixing})
    return same and separations(m) == separations(other) and not cg.check_premises(other)


def check_zhang(m, met):
    found = cg.identify(m, scope="latent-dag")
    assert found.graph == cg.fci(m).graph
    met.update(mark.word for _, _, mark in found.graph.ends())
    met["confounded"] += "<->" in str(found.graph)


@st.composite
def latent_dags(draw):
    """Denser than `mixtures`, with confounders of two variables, so that FCI's rules fire."""
    names = draw(st.permutations("ABCDEF"))[: draw(st.integers(4, 6))]
    edges, latent = [], []
    for i, u in enumerate(names):
        for v in names[i + 1 :]:
            kind = draw(st.sampled_from(["", "", "", "->", "->", "<->"]))
            latent += [u + v] * (kind == "<->")
            edges += {"": [], "->": [(u, v)], "<->": [(u + v, u), (u + v, v)]}[kind]
    return cg.Mixture([edges], variables=names, latent=latent)


def test_among_dags_with_latents_it_is_the_pag_of_fci():
    models = latent_dags() | strategies.mixtures(max_dags=1, max_waves=1, selection=False)
    at_least = {"tail": 10, "arrowhead": 60, "circle": 60, "confounded": 3}
    for_drawn_cases(models, check_zhang, 80, at_least=at_least)


def test_a_fault_in_the_confounders_breaks_that_theorem(monkeypatch):
    plant(monkeypatch, "mixtures", "confounders(N), N > 0.", "confounders(N), N < 0.")
    with pytest.raises(AssertionError):
        assert cg.identify(Y, scope="latent-dag").graph == cg.fci(Y).graph


def test_witnesses_have_the_oracle_and_disagree_and_marks_are_true():
    def check(m, met):
        found = cg.identify(m)
        separable = {(x, y) for x, y, _ in separations(m)}
        assert (
            len(found.graph.edges()) + len(separable)
            == len(m.observed) * (len(m.observed) - 1) // 2
        )
        assert separable.isdisjoint(found.graph.edges())
        assert all(alike(m, other) for other in {w for pair in found.models.values() for w in pair})
        for u, v, mark in found.graph.ends():
            met[found.reason(u, v).kind] += 1
            if mark is not Mark.CIRCLE:
                assert mark in true_marks(m, u, v)
                continue
            ancestor, other = found.witnesses(u, v)
            assert Mark.ARROW not in true_marks(ancestor, u, v)
            assert Mark.TAIL not in true_marks(other, u, v)
            assert all(o.holds for w in (ancestor, other) for o in cg.check_expectations(w))
        # Proposition 2: no arrowhead rests on the oracle alone.
        assert all(r.proved for r in found.reasons.values() if r.mark is Mark.ARROW)

    models = strategies.mixtures(min_variables=3, max_variables=4, max_mixing=1, max_dags=2)
    for_drawn_cases(models, check, 40, at_least={"wave": 5, "mixing": 4, "open": 30})


def answers(m):
    queries = ((x, y, {*m.observed} - {x, y}) for x, y in combinations(m.observed, 2))
    oracle = cg.Oracle(m)
    return tuple(oracle.independent(x, y, own) for x, y, rest in queries for own in subsets(rest))


@pytest.mark.parametrize(
    ("frame", "scope", "some_stand"),
    [
        ("A; B; C", "variables=3,mixing=0,dags=1,latent=no", True),
        ("A; B; C", "variables=3,mixing=1,dags=2,latent=no,selection=no,observed-mixing=no", False),
        (
            "wave 1 { A } wave 2 { B C }",
            "variables=3,mixing=1,dags=2,latent=no,observed-mixing=no",
            True,
        ),
        ("A; B", "variables=3,mixing=0,dags=1", False),
    ],
)
def test_a_mark_is_refuted_just_when_a_listed_model_refutes_it(frame, scope, some_stand):
    scope = cg.Scope.parse(scope)
    classes = {}
    for m in every_extension(cg.parse(f"mixture {{ {frame} }}"), scope):
        classes.setdefault(answers(m), []).append(m)
    outcomes = set()
    for m, *others in classes.values():
        for u, v, shown in (found := cg.identify(m, scope=scope)).graph.ends():
            shared = {
                mark
                for mark in (Mark.TAIL, Mark.ARROW)
                if all(mark in true_marks(own, u, v) for own in (m, *others))
            }
            if not scope.latent:  # else <-> is free, and the listing has no room for it
                assert shown in shared or (shown is Mark.CIRCLE and not shared), found
            for mark in (Mark.TAIL, Mark.ARROW):
                other = refute_marks(m, [(u, v, mark)], scope=scope)
                assert (other is None) == (mark in shared)
                assert other is None or (
                    scope.admits(other) and mark not in true_marks(other, u, v)
                )
                outcomes.add(other is None)
    assert outcomes == {False, some_stand}


def test_the_tail_of_the_y_shape_holds_in_the_scope_and_is_no_proof():
    reason = cg.identify(Y).reason("D", "C")
    assert (reason.mark, reason.kind, reason.proved) == (Mark.TAIL, "scope", False)
    larger = cg.example("y-shape")
    assert cg.oracle_difference(Y, larger) is None
    assert false_in(larger, [("D", "C", Mark.TAIL)])
    assert cg.identify(larger).graph.mark("D", "C") is Mark.CIRCLE


def test_the_closure_proves_the_tail_that_cim_misses():
    found = cg.identify(cg.example("missed-tail"))
    assert (found.reason("D", "C").kind, found.reason("A", "B").kind) == ("closure", "wave")
    with pytest.raises(cg.QueryError, match="only an open circle"):
        found.witnesses("D", "C")
    with pytest.raises(cg.NotFoundError, match="no edge"):
        found.reason("A", "D")


def test_a_search_that_is_cut_short_claims_no_mark(cli):
    for limit in ({"timeout": 0}, {"conflicts": 1}):
        found = cg.identify(Y, scope="latent-dag", **limit)
        assert not found.complete and "undecided" in {r.kind for r in found.reasons.values()}
        assert {mark for _, _, mark in found.graph.ends()} == {Mark.CIRCLE}
    with pytest.raises(OutOfBudget):
        refute_marks(Y, [("D", "C", Mark.TAIL)], conflicts=1)
    ran = cli("identify", "fci-failure", "--timeout", 0)
    assert ran.code == 1 and "Out of time" in ran.out


def test_a_scope_with_no_such_model_is_an_error_and_not_a_graph_of_empty_truths():
    confounded = cg.parse("dag { A -> B <-> C <- D }")
    with pytest.raises(cg.QueryError, match="no model in the scope"):
        cg.identify(confounded, scope="dag")
    assert str(cg.identify(cg.example("fci-failure"), scope="dag").graph) == "O1 --> O2\nO3 --> O2"


@pytest.mark.parametrize("scope", ["dag", "latent-dag", "dags=1", "mixing=0"])
def test_no_single_dag_has_an_observed_mixing_variable(scope):
    gated = cg.parse("mixture { T [mixing, observed]  A -> B if T=0 }")
    free = cg.Mixture([[("T", "A")]], mixing=["T"], observed_mixing=["T"])
    for m in (gated, free):
        with pytest.raises(cg.QueryError, match=r"no model in the scope.* mixing variable"):
            cg.identify(m, scope=scope)


@pytest.mark.parametrize("variables", [[], [1], [1, 2]])
def test_the_smallest_models_are_no_trouble(variables):
    assert cg.identify(cg.Mixture([[]], variables=variables)).graph.edges() == []


def test_the_command_shows_two_models_for_a_circle(cli):
    ran = cli("identify", "fci-failure", "--edge", "O3,O2")
    assert ran.code == 0 and "O1 o-o O2" not in ran.out and "# Model 2" in ran.out
    marks = cli("identify", "missed-tail", "--json").json["marks"]
    assert {mark["kind"] for mark in marks} == {"wave", "closure", "open"}
    for text in next(mark["witnesses"] for mark in marks if mark["witnesses"]):
        assert (
            cli("check", "-", stdin=text).code
            == cli("diff", "missed-tail", "-", stdin=text).code
            == 0
        )
    assert "{} separates them" in cli("identify", "fci-failure", "--edge", "O1,O3").err
    assert "two observed variables" in cli("identify", "fci-failure", "--edge", "O1,T1").err


def test_a_broken_premise_is_told_since_a_proved_mark_may_then_be_false():
    m = cg.example("backward-in-time")
    with pytest.warns(cg.CimgraphWarning, match="premise 3"):
        assert cg.audit(m, cg.identify(m).graph)
