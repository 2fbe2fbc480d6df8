"""What pictures show, read back from their SVG, and that nothing in them overlaps."""

import re
from collections import Counter
from itertools import combinations

import numpy as np
import pytest

import cimgraph as cg
from cimgraph.drawing import graphs, layout, routing
from cimgraph.drawing.scene import Box, Link, Node, Scene
from cimgraph.drawing.view_panels import VIEWS
from tests.drawing_support import GATED, awkward_model, read_svg, texts_in
from tests.support import for_random_cases, random_mixture, random_query

pytest.importorskip("pygraphviz")


def seen(thing, **options):
    return read_svg(cg.draw(thing, **options).svg)


def places(thing, **options):
    return {node.name: node.at for node in seen(thing, **options)[0]}


def toned(edges, tone):
    return sorted(edge.names for edge in edges if edge.tone == tone)


def overlaps(picture):
    """Names or labels that touch, and edges that run through a variable."""
    scene = picture._scene
    things = [*scene.nodes, *(label for label in scene.labels if label.text != "×")]
    boxes = [(thing, thing.box) for thing in things]
    found = [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.meets(other)]
    for link in scene.links:
        points = np.array(link.trace(120))
        for node in set(scene.nodes) - {link.source, link.target}:
            away, half = points - node.at, node.size / 2
            if ((abs(away.real) < half.real) & (abs(away.imag) < half.imag)).any():
                found.append((link, node))
    return found


@pytest.mark.parametrize("name", cg.example_names())
def test_nothing_overlaps_in_any_view_of_an_example(name):
    assert not overlaps(cg.draw(cg.example(name), view=VIEWS, audit=True))


def test_pictures_of_random_models_show_their_graphs_and_paths(capfd):
    def check(rng, met):
        m = random_mixture(rng, 8)
        a, b, given = random_query(rng, m.variables)
        for view in ("mixture", "fused"):
            picture = cg.draw(m, view=view, query=(a, b, given))
            assert not overlaps(picture)
            nodes, edges = read_svg(picture.svg)
            as_f = view == "fused" or len(m.dags) > 8
            graph = cg.fused_graph(m) if as_f else cg.mixture_graph(m)
            name = graphs.variable_of
            assert Counter(node.name for node in nodes) == Counter(map(name, graph))
            assert Counter(e.names for e in edges) == Counter(
                (name(u), name(v)) for u, v in graph.edges
            )
            assert {edge.marks for edge in edges} <= {("tail", "arrowhead")}
            path = cg.open_path(m, a, b, given, graph=view)
            lit = [(name(u), name(v)) for u, v in path.edges] if path else []
            assert toned(edges, "lit") == sorted(set(lit) if as_f else lit)
            assert ("d-connected" if path else "d-separated") in " ".join(picture.captions)
            met["path" if path else "no path"] += 1
            met["two rows"] += not as_f and len(m.dags) > 4

        result = rng.choice([cg.cim, cg.fci])(m)
        picture = cg.draw(result, model=m, audit=True)
        assert not overlaps(picture)
        edges = read_svg(picture.svg)[1]
        drawn = {(*e.names, e.marks[1]) for e in edges} | {
            (*e.names[::-1], e.marks[0]) for e in edges
        }
        assert drawn == {(u, v, mark.word) for u, v, mark in result.graph.ends()}
        false = cg.audit(m, result)
        assert set(toned(edges, "false")) == {tuple(sorted((f.u, f.v))) for f in false}
        assert texts_in(picture.svg).count("×") == len(false)
        met["false mark"] += bool(false)

    for_random_cases(check, 30, at_least={"path": 9, "no path": 9, "two rows": 1, "false mark": 3})
    assert capfd.readouterr().err == "", "Graphviz complained"


def test_a_variable_has_the_same_place_in_every_panel():
    nodes, _ = seen(cg.example("emergent-loop"), view=["dags", "fused", "summary", "cim"])
    copies = {name: [n.at for n in nodes if n.name == name] for name in "12345"}
    for own in copies.values():
        offsets = [at - first for at, first in zip(own, copies["1"], strict=True)]
        assert offsets == pytest.approx([offsets[0]] * 5, abs=0.3)


def test_a_path_is_lit_in_the_dag_that_holds_it():
    m = cg.example("mixture-vs-fused")
    nodes, edges = seen(cg.open_path(m, "X2", "X3", "T1"))
    (lit,) = (edge for edge in edges if edge.tone == "lit")
    assert lit.source.at.real == max(node.at.real for node in nodes if node.name == "X2")


def test_the_way_from_a_collider_to_a_given_descendant_is_lit_too():
    _, edges = seen(cg.open_path(cg.parse("dag { A -> C <- B  C -> D -> E }"), "A", "B", "E"))
    assert toned(edges, "lit") == [("A", "C"), ("B", "C")]
    assert toned(edges, "opener") == [("C", "D"), ("D", "E")]


def test_a_contextual_path_says_where_it_is_open():
    path = cg.open_path(cg.example("unfaithful"), "B", "C", "T1", graph="contextual")
    assert "among the DAGs with T1=1" in cg.draw(path).captions


@pytest.mark.parametrize("mark", ["-", ">"])
def test_the_cross_stands_at_the_false_end(mark):
    g = cg.MixedGraph(["A", "B"])
    g.add_edge("A", "B", mark, mark)
    picture = cg.draw(g, model=cg.parse("dag { A -> B }"), audit=True)
    (cross,) = (label for label in picture._scene.labels if label.text == "×")
    nearest = min(picture._scene.nodes, key=lambda node: abs(node.at - cross.at))
    assert nearest.name == ("B" if mark == "-" else "A")


def test_waves_are_columns_even_where_edges_run_backwards():
    m = cg.parse(
        "mixture { wave 1 {Z Y} wave 2 {A B C} wave 7 {M} L [latent] M -> Z -> A -> B L -> {Y M} }"
    )
    for at in (places(m), places(cg.cim(m))):
        x = {name: point.real for name, point in at.items()}
        assert x["Z"] == x["Y"] < x["A"] == x["B"] == x["C"] < x["M"]
        assert x.get("L") not in (x["Z"], x["A"], x["M"])
    assert {"wave 1", "wave 2", "wave 7"} <= set(texts_in(cg.draw(m).svg))


@pytest.mark.parametrize("unit", [1e-200, 0.001, 1, 500, 1e300])
def test_pos_is_honoured_in_any_unit(unit):
    m = cg.parse(
        f'dag {{ A [pos="0,0"] B [pos="{2 * unit},0"] C [pos="{unit},{3 * unit}"] A -> B <-> C }}'
    )
    at = places(m)
    assert (at["C"] - at["A"]) / (at["B"] - at["A"]) == pytest.approx(0.5 + 1.5j, abs=0.01)
    assert not overlaps(cg.draw(m))


def test_pos_wins_over_waves_and_the_key_then_lists_them():
    assert "Wave 2: X3." in " ".join(texts_in(cg.draw(cg.example("feedback-loop")).svg))


@pytest.mark.parametrize(
    "text",
    [
        'dag { A [pos="1,1"] B [pos="1,1"] C [pos="1,1"] A -> B -> C }',
        'dag { A [pos="0,0"] B [pos="0.000001,0"] C [pos="9,9"] D [pos="5,0"] A -> B -> C }',
        'dag { A [pos="0,0"] B C D -> E }',
        "dag { A }",
        "dag { A B C }",
        "dag { A -> B  C  D }",
        "mixture { T [mixing] }",
        "mixture { T [mixing] when T=0 { } }",
        "dag { L [latent] S [selected] L -> S }",
        f"dag {{ {'long_name_' * 12} -> B -> C }}",
    ],
)
def test_odd_models_are_drawn_with_nothing_on_top_of_anything(text):
    picture = cg.draw(cg.parse(text), view=VIEWS)
    assert not overlaps(picture)
    assert picture._scene.box.size.real < 3000


def test_a_clique_is_not_drawn_as_a_row():
    picture = cg.draw(cg.Mixture([list(combinations(range(12), 2))]))
    size = picture._scene.box.size
    assert 0.5 < size.real / size.imag < 2 and not overlaps(picture)


def test_a_graph_with_no_variables_is_drawn():
    assert seen(cg.MixedGraph([])) == ([], [])


def test_ints_and_their_texts_are_one_variable():
    g = cg.MixedGraph(["1", "2"])
    g.add_edge("1", "2", ">", "o")
    assert toned(seen(g, model=cg.Mixture([[(1, 2)]]), audit=True)[1], "false") == [("1", "2")]


def test_roles_differ_without_colour():
    m = cg.parse(
        "mixture {O L [latent] S [selected] T [mixing] U [mixing, observed] V [mixing, selected] }"
    )
    looks = {
        tuple(
            (part.tag, "stroke" in part.attrib, part.get("stroke-dasharray")) for part in n.element
        )
        for n in seen(m, view="fused")[0]
    }
    assert len(looks) == 6


@pytest.mark.parametrize("view", ["dags", "mixture"])
def test_too_many_dags_are_drawn_as_f_with_gates(view):
    picture = cg.draw(cg.parse(GATED), view=view)
    assert "16 DAGs are too many to show, so this is F" in picture.captions[0]
    texts = texts_in(picture.svg)
    assert {"T1=0", "T1=1", "T2=1, T3=0", "T3=1 or T4=1"} <= set(texts)
    assert texts.count("A") == 1 and "too many" in " ".join(texts)
    assert not overlaps(picture)


def test_a_long_list_of_dags_labels_edges_with_their_numbers():
    dags = [[("A", "B")] * (i in (0, 1, 2, 5)) + [("B", "C")] * (i % 2) for i in range(40)]
    dags[7].append(("A", "C"))
    assert {"DAGs 0–2, 5", "20 of 40 DAGs", "DAG 7"} <= set(texts_in(cg.draw(cg.Mixture(dags)).svg))


def test_a_few_large_dags_are_too_many_as_well():
    m = cg.Mixture([[(0, 1)], [], []], variables=range(100))
    assert "3 DAGs are too many" in cg.draw(m).captions[0]


def test_a_million_dags_are_drawn():
    mixing = {f"T{i}": [0, 1] for i in range(20)}
    m = cg.Mixture.from_gates([(i, i + 1, {f"T{i}": 1}) for i in range(20)], mixing=mixing)
    assert "1,048,576 DAGs" in cg.draw(m, query=(0, 20)).captions[0]


def test_graphviz_threads_an_edge_that_no_arc_can_take():
    a, b = Node("a", "a", at=0j), Node("b", "b", at=200 + 0j)
    wall = [Node(i, "wall", at=complex(100, 40 * i)) for i in range(-6, 7)]
    (link,) = routing.route(Scene((a, b, *wall)), [Link(a, b)])
    assert not any(Box.at(p, 0j).meets(n.box) for p in link.trace(400) for n in wall)


def test_the_picture_does_not_depend_on_the_order_of_listing():
    edges = [("A", "B"), ("B", "C"), ("D", "C"), ("A", "D"), ("E", "A")]
    assert cg.draw(cg.Mixture([edges])).svg == cg.draw(cg.Mixture([edges[::-1]])).svg


def test_a_graph_past_the_limit_is_refused():
    chain = cg.Mixture([[(i, i + 1) for i in range(layout.MAX_DRAWN_VARIABLES)]])
    with pytest.raises(cg.LimitError, match="301 variables"):
        cg.draw(chain)


@pytest.mark.parametrize(
    ("make", "options", "message"),
    [
        (lambda m: m, {"view": "fusd"}, "did you mean 'fused'"),
        (lambda m: m, {"query": ("X1", "nope")}, "unknown variable 'nope'"),
        (lambda m: m, {"query": "X1"}, "query is (a, b)"),
        (lambda m: m, {"query": ("X1", "X1")}, "must not overlap"),
        (lambda m: m, {"query": ("X1", "X2"), "view": "cim"}, "shows only in"),
        (lambda m: m, {"audit": True}, "view of an algorithm"),
        (cg.cim, {"audit": True}, "model="),
        (cg.cim, {"view": "fused"}, "view= does not apply"),
        (cg.cim, {"model": cg.example("fci-failure")}, "unknown variable 'X1'"),
        (cg.cim, {"model": "thyroid"}, "expected a Mixture"),
        (lambda m: "thyroid", {}, "not str"),
        (lambda m: None, {}, "no open path"),
    ],
)
def test_bad_requests_name_their_cause(make, options, message):
    with pytest.raises(cg.CimgraphError, match=re.escape(message)):
        cg.draw(make(cg.example("thyroid")), **options)


def test_awkward_names_leave_room_for_each_other():
    assert not overlaps(cg.draw(awkward_model(), view=VIEWS, audit=True))


def test_third_party_graphs_keep_their_names_apart(outside_data):
    files = sorted((outside_data / "dagitty").glob("*.dagitty"))
    assert files
    for file in files:
        assert not overlaps(cg.draw(cg.load(file))), file.name
