"""Asking queries on the report and on the playground, and holding the page against the library."""

import re

import cimgraph as cg
from cimgraph.drawing.graphs import variable_of
from cimgraph.model.names import braced
from tests.drawing_support import read_svg

WHERE = {"mixture": "in M", "fused": "in F", "contextual": "contextually"}

# Click through many queries in one call, and note what the page shows for each graph.
_ASK = """async (queries) => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const chip = (row, name) => all(`#${row} button`).find((b) => b.dataset.name === name).click();
  const answered = async () => {
    while (all("#pictures[aria-busy=true]").length) await new Promise((go) => setTimeout(go, 5));
  };
  const shown = [];
  for (const [ends, given] of queries) {
    all("#clear")[0].click();
    await answered();
    for (const name of all("#given .given").map((b) => b.dataset.name)) chip("given", name);
    for (const name of given) chip("given", name);
    for (const name of ends) chip("ends", name);
    shown.push({});
    for (const tile of all(".tile")) {
      tile.click();
      await answered();
      const panels = all("#pictures figure").map((figure) => [figure.dataset.panel, {
        lit: all(".edge", figure).flatMap((edge, i) => (edge.dataset.tone === "lit" ? [i] : [])),
        first: all(".node.first", figure).map((node) => node.dataset.name),
        second: all(".node.second", figure).map((node) => node.dataset.name),
        given: all(".node.given", figure).map((node) => node.dataset.name),
      }]);
      shown.at(-1)[tile.dataset.graph] = {
        tile: tile.textContent,
        sentence: all("#why h3")[0]?.textContent,
        panels: Object.fromEntries(panels),
      };
    }
  }
  return shown;
}"""


def node(page, panel, name):
    return page.locator(f'[data-panel="{panel}"] .node[data-name="{name}"]')


def read_panel(svg):
    """`read_svg` for a page's tighter pictures: no waves, and lines led into the nodes."""

    def longer(found):
        numbers = list(map(float, re.findall(r"-?[\d.]+", found[1])))
        p = list(map(complex, numbers[::2], numbers[1::2]))
        ends = [at + 14 * (at - near) / abs(at - near) for at, near in (p[:2], p[:-3:-1])]
        return 'class="line" d="M{}"'.format(" ".join(f"{e.real:.1f} {e.imag:.1f}" for e in ends))

    svg = re.sub('<text class="wave".*?</text>', "", svg)
    return read_svg(re.sub('class="line" d="(.*?)"', longer, svg))


def edges_in(page, selector):
    svg = page.locator(f"{selector} svg").evaluate("e => new XMLSerializer().serializeToString(e)")
    return read_panel(svg)[1]


def assert_answers(page, m, queries):
    """Check the words, the lit edges and the shading. Return the verdicts of each query."""
    verdicts, drawn = [], {}
    for ((a, b), given), shown in zip(queries, page.evaluate(_ASK, queries), strict=True):
        separated = {graph: cg.d_separated(m, a, b, given, graph=graph) for graph in shown}
        verdicts.append(tuple(separated.values()))
        for graph, seen in shown.items():
            verdict = f"d-{'separated' if separated[graph] else 'connected'} {WHERE[graph]}"
            assert seen["tile"].startswith(verdict)
            assert seen["sentence"] == f"{a} and {b} are {verdict} given {braced(given)}."
            own = {
                key: panel
                for key, panel in seen["panels"].items()
                if len(m.dags) == 1 or (key == "F") == (graph == "fused")
            }
            path = cg.open_path(m, a, b, given, graph=graph)
            assert path is None or seen["tile"].endswith(path.spell())
            for key, panel in own.items():
                if key not in drawn:
                    drawn[key] = edges_in(page, f'[data-panel="{key}"]')
                assert set(panel["given"]) == set(given)
                assert {drawn[key][i].names for i in panel["lit"]} == {
                    (variable_of(u), variable_of(v))
                    for u, v in (path.edges if path else ())
                    if not key.isdigit() or graph == "fused" or v[1] == int(key)
                }
                if path:
                    assert not panel["first"] and not panel["second"]
                elif "|" in seen["tile"] or "each context" in seen["tile"]:
                    assert a in panel["first"] and b in panel["second"]
    return verdicts
