// The pictures of the DAGs and of F: picking a variable in one, and lighting a reason.
/** @import { Light } from "./types" */
import { all, hit, onClick, one } from "./dom.js";

/** @type {Record<string, [number, number]>} */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/**
 * Report clicks on variables. A picture is one stop of the Tab key, and arrows move inside it.
 * @param {(name: string, panel: string) => void} pick
 */
export function listenToPictures(pick) {
  /** @param {HTMLElement} node */
  const choose = (node) =>
    pick(node.dataset.name ?? "", node.closest("figure")?.dataset.panel ?? "");
  onClick("#pictures .node", choose);
  one("#pictures").addEventListener("keydown", (event) => {
    const node = hit(event, ".node");
    const way = ARROWS[event.key];
    if (!node || event.shiftKey || event.altKey) return;
    if (way) {
      const nodes = all(".node", node.closest("svg") ?? node);
      nodes.at((nodes.indexOf(node) + way[0] + way[1]) % nodes.length)?.focus();
    } else if (event.key === "Enter" || event.key === " ") choose(node);
    else return;
    event.preventDefault();
  });
  document.addEventListener("focusin", (event) => {
    const svg = hit(event, "#pictures .node")?.closest("svg");
    for (const node of svg ? all(".node", svg) : []) node.tabIndex = node === event.target ? 0 : -1;
  });
}

/**
 * Light each panel by the first entry that is meant for it.
 * @param {Light[]} lights
 */
export function light(lights) {
  for (const figure of all("#pictures figure")) {
    const { panel, graph } = figure.dataset;
    const own = lights.find((entry) => entry.panel === panel || entry.panel === graph);
    for (const edge of all(".edge", figure)) {
      edge.dataset.tone = own?.edges?.[edge.dataset.edge ?? ""] ?? "";
    }
    for (const node of all(".node", figure)) {
      for (const part of /** @type {const} */ (["first", "second", "blockers"])) {
        node.classList.toggle(part, own?.[part]?.includes(node.dataset.name ?? "") ?? false);
      }
    }
  }
}
