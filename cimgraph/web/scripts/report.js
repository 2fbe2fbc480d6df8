// The report. Every answer was worked out when the page was written, and is only looked up.
/** @import { Finding, Graph, Query, Tables } from "./types" */
import { listenToBoard } from "./board.js";
import { onClick, pageData } from "./dom.js";
import { listenToChips, showQuery, withPicked } from "./query.js";
import { goTo, listenToReplay } from "./replay.js";
import { listenToVerdicts, showVerdicts } from "./verdicts.js";

const data = /** @type {Tables} */ (pageData());
/** @type {Query} */
const blank = { ends: [], given: data.selection };
let query = blank;
/** @type {Graph} */
let chosen = "mixture";

/** @param {string[]} names */
function key(names) {
  return data.names.flatMap((name, number) => (names.includes(name) ? [number] : [])).join();
}

/** @returns {Finding[]} */
function lookUp() {
  const [pair, set] = [key(query.ends), key(query.given)];
  for (const { sets, answers } of data.tables) {
    const numbers = answers[pair]?.[sets.indexOf(set)];
    if (numbers) return numbers.flatMap((number) => data.findings[number] ?? []);
  }
  return [];
}

/** @param {Finding[]} findings */
function notes(findings) {
  if (query.ends.length < 2) return [];
  if (!findings.length) {
    return [
      "This page does not hold that query. cimgraph dsep and cimgraph playground answer any.",
    ];
  }
  const left = data.selection.filter((name) => ![...query.ends, ...query.given].includes(name));
  return left.length ? [`Selected data would also be given ${left.join(", ")}.`] : [];
}

/** @param {Query} asked */
function show(asked) {
  /** @param {string[]} names */
  const inOrder = (names) => data.names.filter((name) => names.includes(name));
  query = asked;
  const findings = lookUp();
  showQuery(query);
  const sorted = { ends: inOrder(query.ends), given: inOrder(query.given) };
  showVerdicts(sorted, findings, chosen, notes(findings));
}

listenToChips(() => query, show);
listenToBoard((name) => show(withPicked(query, name)));
listenToVerdicts((graph) => {
  chosen = graph;
  show(query);
});
onClick("#clear", () => show(blank));
listenToReplay();
show(blank);
goTo(0);
