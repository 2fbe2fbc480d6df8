// Choosing the two variables of a query, and those that are given.
/** @import { Query } from "./types" */
import { all, onClick } from "./dom.js";

/**
 * @param {string[]} names
 * @param {string} name
 */
function toggled(names, name) {
  return names.includes(name) ? names.filter((other) => other !== name) : [...names, name];
}

/** @type {(query: Query, name: string) => Query} */
function withEnd({ ends, given }, name) {
  return { ends: toggled(ends, name).slice(-2), given: given.filter((other) => other !== name) };
}

/** @type {(query: Query, name: string) => Query} */
function withGiven({ ends, given }, name) {
  return { ends: ends.filter((other) => other !== name), given: toggled(given, name) };
}

/**
 * After a click in a picture: the first two variables are the ends, and later ones are given.
 * @param {Query} query
 * @param {string} name
 */
export function withPicked(query, name) {
  return (query.ends.length < 2 || query.ends.includes(name) ? withEnd : withGiven)(query, name);
}

/**
 * Have the rows of buttons change the query.
 * @param {() => Query} current
 * @param {(query: Query) => void} change
 */
export function listenToChips(current, change) {
  onClick("#ends button", (chip) => change(withEnd(current(), chip.dataset.name ?? "")));
  onClick("#given button", (chip) => change(withGiven(current(), chip.dataset.name ?? "")));
}

/**
 * Mark the query's variables on the buttons and in the pictures.
 * @param {Query} query
 */
export function showQuery({ ends, given }) {
  for (const element of all("#chips button, #pictures .node")) {
    const name = element.dataset.name ?? "";
    const isEnd = ends.includes(name) && !element.closest("#given");
    const isGiven = given.includes(name) && !element.closest("#ends");
    element.classList.toggle("end", isEnd);
    element.classList.toggle("given", isGiven);
    element.setAttribute("aria-pressed", String(isEnd || isGiven));
  }
}
