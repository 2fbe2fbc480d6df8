// All that the reader has chosen. The engine keeps nothing, so it can be restarted at any time.
/** @import { Graph, Start } from "./types" */
import { pageData } from "./dom.js";
import { Versions } from "./history.js";

export const start = /** @type {Start} */ (pageData());

export const state = {
  versions: new Versions({ text: start.text, places: null }),
  /** @type {string[]} */
  ends: [],
  /** @type {string[] | null} null for the selection variables, whichever they are */
  given: null,
  /** @type {Graph} whose reason is shown */
  graph: "mixture",
  mode: "ask",
  /** The first DAG that is drawn, where there are too many for all. */
  first_dag: 0,
};

/** The model and the query, as a request or a link names them. */
export function asked() {
  return { text: state.versions.now.text, ends: state.ends, given: state.given };
}
