"""Splits, moral graphs, neighbourhoods, subscripts and tags, read back from the pictures."""

import re
from collections import Counter
from itertools import combinations

import pytest

import cimgraph as cg
from cimgraph.drawing.graphs import variable_of
from cimgraph.separation.path_list import paths
from proofs_checks.literal import ancestral, splits
from proofs_checks.literal.graphs import mixture_graph
from tests.drawing.test_pictures import overlaps, seen, toned
from tests.drawing_support import SVG, read_svg, texts_in
from tests.support import for_random_cases, random_mixture, random_query

pygraphviz = pytest.importorskip("pygraphviz")


def shaded(picture, side):
    scene = picture._scene
    patches = [frame.box.centre for frame in scene.frames if frame.fill == side]
    return {node.vertex for node in scene.nodes if any(abs(node.at - at) < 1 for at in patches)}


def test_a_separation_shades_its_sides_and_dashes_the_edges_between():
    picture = cg.draw(cg.example("mixture-vs-fused"), query=("X1", "X3"))
    assert shaded(picture, "first") == {("X1", 0), ("X1", 1)}
    assert set(map(variable_of, shaded(picture, "second"))) == {"T1", "X2", "X3"}
    assert toned(read_svg(picture.svg)[1], "cut") == [("X1", "X2")]
    assert picture.captions[-1] == "So p(X1, X3) = g(X1) h(X3)."


def test_each_dag_is_shaded_by_the_split_of_its_context():
    m, query = cg.example("unfaithful"), ("A", "B", ["C", "T1"])
    first = shaded(cg.draw(m, view="dags", query=query, graph="contextual"), "first")
    for context, side in splits.splits(m, *query):
        for dag in splits.dags_with(m, context):
            assert {v[0] for v in first if v[1:] == (dag,)} == side - set(m.mixing)
    assert ("C", 0) in first and ("C", 3) not in first


def test_a_picture_promises_no_factors_past_a_broken_premise():
    said = " ".join(cg.draw(cg.example("no-mixing-parent"), query=("B", "C", "A")).captions)
    assert "premise 1 is broken" in said and "So p(" not in said


def test_a_split_and_a_blocked_path_are_drawn():
    m = cg.example("mixture-vs-fused")
    assert shaded(cg.draw(cg.splits(m, "X1", "X3")[0]), "first") == {("X1", 0), ("X1", 1)}
    edges = seen(paths(m, "X1", "X3").blocked[0])[1]
    assert toned(edges, "blocked") == [("T1", "X2"), ("T1", "X3"), ("X1", "X2")]


def test_sigma_is_answered_in_f():
    m = cg.Mixture([[("A", "B"), ("B", "C")], [("C", "D"), ("D", "B")]], mixing=[])
    query = "A", "C", ["B", "D"]
    assert "d-separated in F" in cg.draw(m, view="fused", query=query).captions[0]
    assert toned(seen(m, query=query, graph="sigma")[1], "lit") == [("A", "B"), ("B", "C")]
    path = cg.open_path(m, *query, graph="sigma")
    assert cg.draw(path).svg == cg.draw(m, query=query, graph="sigma").svg


def test_moral_pictures_show_the_literal_moral_graph():
    def check(rng, met):
        m = random_mixture(rng, 5)
        if len(m.dags) > 4:
            return
        a, b, given = query = random_query(rng, m.variables)
        picture = cg.draw(m, view="moral", query=query)
        wanted = ancestral.moral_graph(mixture_graph(m), [*a, *b, *given])
        nodes, edges = read_svg(picture.svg)
        assert Counter(node.name for node in nodes) == Counter(map(variable_of, wanted))
        assert Counter(frozenset(edge.names) for edge in edges) == Counter(
            frozenset(map(variable_of, edge)) for edge in wanted.edges
        )
        assert not overlaps(picture)
        assert ("d-separated" in picture.captions[0]) == cg.d_separated(m, *query)
        met["added"] += bool(toned(edges, "added"))

    for_random_cases(check, 14, at_least={"added": 3})


def test_a_neighbourhood_has_exactly_the_edges_at_its_centre():
    dense = [edge for edge in combinations(range(16), 2) if sum(edge) % 5]
    m = cg.Mixture([dense], waves={v: v // 6 for v in range(16)})
    for thing, options in ((m, {}), (m, {"view": "summary"}), (cg.summary_graph(m), {})):
        picture = cg.draw(thing, around=7, **options)
        nodes, edges = read_svg(picture.svg)
        whole = [
            tuple(map(str, e))
            for e in (cg.summary_graph(m).edges() if options or thing is not m else dense)
        ]
        wanted = {frozenset(edge) for edge in whole if "7" in edge}
        assert {frozenset(edge.names) for edge in edges} == wanted
        assert {node.name for node in nodes} == set().union(*wanted)
        assert not overlaps(picture) and "Only the edges at 7" in picture.captions[0]


def test_a_neighbourhood_of_a_model_past_the_limit_is_drawn_with_its_open_path():
    chain = cg.Mixture([[(i, i + 1) for i in range(2000)]])
    nodes, edges = seen(chain, around=5, query=(5, 8))
    assert {node.name for node in nodes} == set("45678") and len(toned(edges, "lit")) == 3


def test_no_panel_of_a_neighbourhood_has_a_stray_variable_or_the_colour_of_a_query():
    m = cg.parse("mixture { A -> B -> C; L [latent]; L -> {B D}; dag { E -> B } dag { C -> E } }")
    for view in ("dags", "mixture", ["fused", "cim"]):
        scene = cg.draw(m, view=view, around="B")._scene
        assert set(scene.nodes) == {end for e in scene.links for end in (e.source, e.target)}
        assert {(node.name, node.fill) for node in scene.nodes if node.fill} == {("B", "centre")}


def test_a_moral_graph_for_sigma_says_so_and_gives_the_rule_for_cycles():
    m, query = cg.example("sigma-vs-fused"), ("A", "B", ["C", "D"])
    for graph in ("sigma", "fused"):
        said = " ".join(texts_in(cg.draw(m, view="moral", query=query, graph=graph).svg))
        assert ("F, for σ-separation" in said) == ("join a cycle" in said) == (graph == "sigma")


def test_a_tag_stands_as_far_below_a_subscript_as_below_a_plain_name():
    gaps = set()
    for node in read_svg(cg.draw(cg.parse("X_1 [exposure] Y [outcome]")).svg)[0]:
        name, tag = node.element.findall(SVG + "text")
        lowest = float(name.get("y")) + sum(float(span.get("dy")) for span in name)
        gaps.add(float(tag.get("y")) - lowest)
    assert max(gaps) - min(gaps) < 0.2


def test_false_marks_outside_a_neighbourhood_are_counted():
    picture = cg.draw(cg.example("fci-failure"), view="fci", audit=True, around="O1")
    assert picture.captions[-1] == "False marks outside this neighbourhood: 1."


NAMED = """dag {
  X_1 [exposure]  "Y_{<t>&\\\\N}" [outcome]  X_1 -> heart_rate -> "Y_{<t>&\\\\N}" -> vitamin_D
}"""


def test_subscripts_and_tags_are_set_in_every_format(tmp_path):
    picture = cg.draw(cg.parse(NAMED), tmp_path / "p.dot")
    texts = [node.element.findall(SVG + "text") for node in read_svg(picture.svg)[0]]
    assert sorted([piece for text in own for piece in text.itertext()] for own in texts) == [
        ["X", "1", "exposure"],
        ["Y", "<t>&\\N", "outcome"],
        ["heart_rate"],
        ["vitamin_D"],
    ]
    rendered = pygraphviz.AGraph(str(tmp_path / "p.dot")).draw(format="svg", prog="dot")
    assert {"X", "1", "exposure", "<t>&\\N"} <= set(texts_in(rendered))
    picture.save(tmp_path / "p.tikz")
    assert r"X\textsubscript{1}" in (tmp_path / "p.tikz").read_text()


def test_an_intervention_is_drawn_and_named(cli, tmp_path):
    ran = cli("draw", "feedback-loop", "-o", tmp_path / "p.svg", "--view", "fused", "--do", "X2")
    svg = (tmp_path / "p.svg").read_text("utf-8")
    assert "X2" not in [edge.target.name for edge in read_svg(svg)[1]]
    assert "After intervening on X2" in ran.out and "After intervening on X2" in svg
    assert cli("report", "thyroid", "-o", tmp_path / "p.html", "--do", "X2").code == 0
    assert "thyroid, after intervening on X2" in (tmp_path / "p.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"view": "moral"}, "belongs to a query"),
        ({"view": "moral", "query": ("O1", "O3"), "graph": "contextual"}, "no one moral graph"),
        ({"view": "moral", "query": ("O1", "O3"), "around": "O1"}, "as a whole"),
        ({"view": "dags", "query": ("O1", "O3"), "graph": "sigma"}, "view fused or moral"),
        ({"query": ("O1", "O3"), "graph": "sgima"}, "unknown graph"),
        ({"graph": "sigma"}, "there is no query"),
        ({"view": "ancestral"}, "may have none"),
        ({"view": "cim", "around": "T1"}, "T1 is not observed"),
        ({"around": "O9"}, "unknown variable 'O9'"),
    ],
)
def test_bad_requests_name_their_cause(options, message):
    with pytest.raises(cg.CimgraphError, match=re.escape(message)):
        cg.draw(cg.example("fci-failure"), **options)
