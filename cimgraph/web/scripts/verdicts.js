// The verdict in each graph, and the reason for the one that is chosen.
/** @import { Finding, Graph, Query } from "./types" */

import { all, make, onClick, one } from "./dom.js";
import { light } from "./pictures.js";

/**
 * Report which verdict's reason is wanted.
 * @param {(graph: Graph) => void} choose
 */
export function listenToVerdicts(choose) {
  onClick(".tile", (tile) => choose(/** @type {Graph} */ (tile.dataset.graph)));
}

/**
 * @param {Query} query
 * @param {Finding[]} findings none while the query is incomplete or unanswered
 * @param {Graph} chosen
 * @param {string[]} notes
 */
export function showVerdicts({ ends, given }, findings, chosen, notes) {
  const sides = ends.join(" and ");
  const setting = `given {${given.join(", ")}}`;
  const prompt = ends.length ? `${sides} and … pick one more.` : "Pick two variables in a picture.";
  one("#question").textContent = ends.length < 2 ? prompt : `${sides}, ${setting}, are`;

  for (const tile of all(".tile")) {
    const finding = findings.find(({ graph }) => graph === tile.dataset.graph);
    tile.dataset.word = finding?.word ?? "";
    tile.setAttribute("aria-pressed", String(tile.dataset.graph === chosen));
    one(".word", tile).textContent = finding?.word ?? "…";
    one(".brief", tile).textContent = finding?.brief ?? "";
  }

  const shown = findings.filter(({ graph }) => graph === chosen);
  const where = one(`.tile[data-graph=${chosen}] .where`).textContent;
  one("#why").replaceChildren(
    ...shown.flatMap(({ word, lines }) => [
      make("h3", `${sides} are ${word} ${where} ${setting}.`),
      ...lines.map((line) => make("p", line)),
    ]),
  );
  one("#notes").replaceChildren(...notes.map((note) => make("p", note, "notice")));
  light([...shown, ...findings].flatMap((finding) => finding.light));
}
