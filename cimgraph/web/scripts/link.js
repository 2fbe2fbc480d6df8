// The model and the query in the address's fragment. What is read there is only ever text.
/** @import { Graph } from "./types" */
import { all } from "./dom.js";

/**
 * @typedef {object} Shared
 * @property {string} [text] a report has none, since its model is fixed
 * @property {string[]} ends
 * @property {string[] | null} given null for the selection variables, whichever they are
 * @property {Graph} graph
 * @property {string} [mode]
 */

// Browsers ignore a page that changes its address too often, as a held key would: Safari after 100
// changes in ten seconds. So after a burst, only the last change before a pause is written.
const BURST = 70;
const PERIOD = 10000; // milliseconds
const PAUSE = 400;
/** @type {number[]} */
let written = [];
let timer = 0;

/** @returns {Shared} */
export function readLink() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const graphs = all(".tile").map((tile) => /** @type {Graph} */ (tile.dataset.graph));
  return {
    text: fields.get("model")?.replace(/\r\n?/g, "\n"),
    mode: ["edit", "watch"].find((mode) => mode === fields.get("mode")) ?? "ask",
    ends: [...new Set(fields.getAll("between"))].slice(0, 2),
    given: fields.has("given") ? fields.getAll("given").filter(Boolean) : null,
    graph: graphs.find((graph) => graph === fields.get("graph")) ?? "mixture",
  };
}

/** @param {Shared} shared */
export function linkTo({ text, ends, given, graph, mode = "ask" }) {
  const fields = new URLSearchParams(text === undefined ? {} : { model: text });
  for (const name of ends) fields.append("between", name);
  for (const name of given?.length === 0 ? [""] : (given ?? [])) fields.append("given", name);
  if (graph !== "mixture") fields.append("graph", graph);
  if (mode !== "ask") fields.append("mode", mode);
  return `${location.href.split("#")[0]}#${fields}`;
}

/** @param {Shared} shared */
export function writeLink(shared) {
  const [before, after] = [location.href, linkTo(shared)];
  const write = () => {
    if (location.href !== before || before === after) return;
    written.push(performance.now());
    try {
      history.replaceState(null, "", after);
    } catch {
      // A sandboxed frame, as in a notebook, has no address of its own.
    }
  };
  clearTimeout(timer);
  written = written.filter((time) => performance.now() - time < PERIOD);
  if (written.length < BURST) write();
  else timer = setTimeout(write, PAUSE);
}
