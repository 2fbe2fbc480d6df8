// The report. Every answer was worked out when the page was written, and is only looked up.
/** @import { Finding, Graph, Query, Tables } from "./types" */

import { onClick, one, pageData } from "./dom.js";
import { readLink, writeLink } from "./link.js";
import { listenToPictures } from "./pictures.js";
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

/** @param {string[]} names */
function inOrder(names) {
  return data.names.filter((name) => names.includes(name));
}

/** @param {Query} asked */
function show(asked) {
  query = asked;
  const findings = lookUp();
  showQuery(query);
  const sorted = { ends: inOrder(query.ends), given: inOrder(query.given) };
  showVerdicts(sorted, findings, chosen, notes(findings));
}

/** @param {Query} asked */
function ask(asked) {
  show(asked);
  writeLink({ ...asked, graph: chosen });
}

function followLink() {
  const link = readLink();
  const ends = link.ends.filter((name) => data.names.includes(name));
  chosen = link.graph;
  show({ ends, given: inOrder(link.given ?? blank.given).filter((name) => !ends.includes(name)) });
}

listenToChips(() => query, ask);
listenToPictures((name) => ask(withPicked(query, name)));
listenToVerdicts((graph) => {
  chosen = graph;
  ask(query);
});
onClick("#clear", () => ask(blank));
// These are no links, since the address's fragment holds the query.
onClick("nav button", ({ dataset }) => {
  const section = one(`#${dataset.section}`);
  section.tabIndex = -1;
  section.focus({ preventScroll: true });
  section.scrollIntoView();
});
listenToReplay();
window.addEventListener("hashchange", followLink);
followLink();
goTo(0);
