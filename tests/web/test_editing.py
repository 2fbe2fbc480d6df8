"""An edit changes the model by exactly what was asked, and the text by as little as it can."""

import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.examples import example_names, example_text
from cimgraph.strategies import mixtures
from cimgraph.web.editing import dags, edges, variables
from cimgraph.web.editing.source import Source
from cimgraph.web.reading import read
from tests.drawing_support import GATED, awkward_model

pytestmark = pytest.mark.filterwarnings("ignore::cimgraph.errors.CimgraphWarning")

TANGLED = [
    "# top\nA -> {B # one\n C} <- D -> E // two\nF",
    'dag { {A B} [pos="1,2", exposure] A <-> B -> {C [latent] D -> E} # x\n "a # b" <- A }',
    "mixture {\n wave 1 { A -> B; C } # first\n wave 2 { D [l] E } B -> E\n"
    " dag { C -> {A D} -> E } # zero\n dag{A->C}}",
    'mixture { T [mixing, values="x,y,z"] A [wave=1] {B C} [wave=2] # w\n'
    " T -> C  A -> B [label=hi]  when T=x { B -> C } when T=y { B -> C <- A } }",
    "mixture { T [mixing] U [mixing] {T U} -> B # c\n dag [T=0, U=0] { A -> B } dag [T=1,U=0] {}}",
    'mixture { T [mixing, values="x,y,z"] U [mixing]\n A -> B -> C if T!=x # if\n'
    " when T!=y, U=1 { C' <- A -> B } }",
    "mixture { dag G1 { A -> B -> C } # one\n dag G2 { B -> A } }",
    "mixture { wave 1 { A -> B  B -> C  C -> D } }",
    GATED,
    cg.dumps(awkward_model()),
]
TEXTS = st.one_of(
    st.sampled_from(TANGLED),
    st.sampled_from([example_text(name).partition("expect {")[0] for name in example_names()]),
    mixtures(max_variables=4).map(lambda m: cg.dumps(m).replace("\n", " # note\n")),
)


def comments(text):
    return Counter(re.findall(r"(?:#|//) \w+$", text, re.M))


def facts(m):
    """What an edit may change, with edges out of mixing variables apart: gates imply some."""
    roles = {
        str(v): "selected" if v in m.selection else "latent" if v in m.latent else "observed"
        for v in m.variables
    }
    return {
        "roles": roles,
        "waves": {str(v): wave for v, wave in m.waves.items()},
        "dags": [{(str(u), str(v)) for u, v in dag if u not in m.mixing} for dag in m.dags],
    }


def acyclic(dag):
    while dag and (sinks := {e for e in dag if all(e[1] != u for u, _ in dag)}):
        dag = dag - sinks
    return not dag


def test_each_edit_changes_what_was_asked_and_keeps_the_comments():
    met = Counter()

    @settings(max_examples=400)
    @given(TEXTS, st.data())
    def check(text, data):
        source = Source(text)
        m, wanted = source.model, facts(source.model)
        ordinary = [str(v) for v in m.variables if v not in m.mixing]
        if len(ordinary) < 2:
            return
        u, v = data.draw(st.permutations(ordinary))[:2]
        kind = data.draw(st.sampled_from(["add", "drop", "drop", "wave", "role", "name", "delete"]))
        if kind in ("add", "drop"):
            if kind == "drop" and (held := sorted(set().union(*wanted["dags"]))):
                u, v = data.draw(st.sampled_from(held))
            dag = data.draw(st.sampled_from([None, *range(len(m.dags))]))
            touched = wanted["dags"] if dag is None else [wanted["dags"][dag]]
            change = set.discard if any((u, v) in own for own in touched) else set.add
            for own in touched:
                change(own, (u, v))
            if not all(map(acyclic, wanted["dags"])):
                with pytest.raises(cg.CimgraphError, match="cycle"):
                    _ = edges.toggle_edge(source, u, v, dag).model
                return
            changed = edges.toggle_edge(source, u, v, dag)
            kind = change.__name__, dag is None, m.gates is None
        elif kind == "wave":
            changed = variables.set_wave(source, u, 7)
            wanted["waves"] |= {u: 7} if u in m.observed else {}
        elif kind == "role":
            role = data.draw(st.sampled_from(["observed", "latent", "selected"]))
            changed = variables.set_role(source, u, role, mixing=False)
            wanted["roles"][u] = role
            wanted["waves"].pop(u, None)
            wanted["waves"] |= {u: changed.model.waves[u]} if role == "observed" else {}
        elif kind == "name":
            changed = variables.rename_variable(source, u, "a new # name")
            changed = variables.rename_variable(changed, "a new # name", u)
        else:
            changed = variables.remove_variable(source, u)
            del wanted["roles"][u]
            wanted["waves"].pop(u, None)
            wanted["dags"] = [{e for e in own if u not in e} for own in wanted["dags"]]
        found = facts(changed.model)
        if kind in ("role", "delete"):  # an observed mixing variable follows the first wave
            for t in map(str, m.observed_mixing):
                wanted["waves"][t] = found["waves"][t]
        assert found == wanted, changed.text
        assert comments(changed.text) == comments(text), changed.text
        assert len(read(changed.text)[1]) <= len(read(text)[1]), changed.text  # no new warning
        met[kind] += 1

    check()
    assert len(met) == 12 and min(met.values()) >= 2, met


LOOP = """# A loop
mixture {
  stress -> sleep -> mood   # always
  dag { mood -> work }
  dag { }
}
expect {
  stress _||_ work | mood
}
"""


@pytest.mark.parametrize(
    ("edit", "arguments", "changes"),
    [
        (edges.toggle_edge, ("work", "mood", 1), {"dag { }": "dag { work -> mood }"}),
        (edges.toggle_edge, ("stress", "work"), {"always\n": "always\n  stress -> work\n"}),
        (
            edges.toggle_edge,
            ("sleep", "mood", 0),
            {"sleep -> mood  ": "sleep  ", "dag { }": "dag { sleep -> mood }"},
        ),
        (edges.toggle_edge, ("mood", "work"), {"mood -> work ": "", "e {\n": "e {\n  work\n"}),
        (dags.add_dag, (), {"dag { }\n": "dag { }\n  dag { }\n"}),
        (dags.remove_dag, (1,), {"  dag { }\n": ""}),
        (variables.add_variable, (), {"e {\n": "e {\n  A\n"}),
        (variables.rename_variable, ("mood", "in"), {"mood": '"in"'}),
        (variables.set_role, ("sleep", "latent", False), {"e {\n": "e {\n  sleep [latent]\n"}),
        (variables.set_positions, ({"mood": 1.5 - 0j},), {"e {\n": 'e {\n  mood [pos="1.5,0"]\n'}),
        (
            variables.set_wave,
            ("work", 2),
            {"e {\n": "e {\n  wave 1 { mood sleep stress }\n  wave 2 { work }\n"},
        ),
        (
            variables.set_role,
            ("T", "observed", True),
            {"e {\n": "e {\n  T [mixing, observed]\n", "always\n": "always\n  T -> work\n"},
        ),
    ],
)
def test_the_text_changes_as_a_person_would_change_it(edit, arguments, changes):
    wanted = LOOP
    for old, new in changes.items():
        wanted = wanted.replace(old, new)
    assert edit(Source(LOOP), *arguments).text == wanted


@pytest.mark.parametrize("text", [*TANGLED, "dag { A -> B }", "mixture { T [mixing] T -> A }"])
def test_a_new_dag_has_the_shared_edges_and_can_be_removed_again(text):
    source = Source(text)
    before, grown = facts(source.model)["dags"], dags.add_dag(source)
    after = facts(grown.model)["dags"]
    assert after[: len(before)] == before and len(after) > len(before)
    assert comments(grown.text) == comments(text)
    if len(after) == len(before) + 1:
        assert after[-1] <= set.intersection(*before)
        assert facts(dags.remove_dag(grown, len(before)).model)["dags"] == before
        assert facts(dags.remove_dag(grown, 0).model)["dags"] == after[1:]


def test_a_new_dag_fills_a_missing_context():
    source = Source(example_text("missing-context"))
    assert cg.check_premises(source.model)
    while len(source.model.dags) < 4:
        source = dags.add_dag(source)
    assert 2 not in [violation.premise for violation in cg.check_premises(source.model)]


@pytest.mark.parametrize(
    ("text", "edit", "arguments", "reason"),
    [
        (LOOP, variables.remove_variable, ("mood",), "line 8 needs mood"),
        (LOOP, variables.remove_variable, ("T",), "T chooses between the DAGs"),
        (LOOP, variables.rename_variable, ("mood", "T"), "a variable T already"),
        (GATED, edges.toggle_edge, ("T1", "B"), "stays while a `when T1=...` block"),
        (GATED, dags.remove_dag, (0,), "every combination of mixing values has a DAG"),
        (
            "mixture { dag G { A -> B } dag { } }\nexpect { A -> B in dag G }",
            dags.remove_dag,
            (0,),
            "line 2 needs the DAG G",
        ),
        ("dag { A }", dags.remove_dag, (0,), "at least one DAG"),
        ("dagitty('dag {\\nA -> B\\n}')", edges.toggle_edge, ("A", "B"), "inside R's dagitty"),
    ],
)
def test_an_edit_that_cannot_be_made_says_why(text, edit, arguments, reason):
    with pytest.raises(cg.QueryError, match=re.escape(reason)):
        edit(Source(text), *arguments)
