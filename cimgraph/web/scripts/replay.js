// Stepping through CIM's trace. Each line of the trace says what it does to the picture.
import { all, hit, onClick, one } from "./dom.js";

let now = 0;

export function listenToReplay() {
  onClick("#first", () => goTo(0));
  onClick("#back", () => goTo(now - 1));
  onClick("#next", () => goTo(now + 1));
  onClick("#last", () => goTo(Infinity));
  document.addEventListener("input", (event) => {
    const slider = hit(event, "#slider");
    if (slider instanceof HTMLInputElement) goTo(slider.valueAsNumber);
  });
}

/**
 * Show the graph as it is after this many moves.
 * @param {number} number
 */
export function goTo(number) {
  const moves = all("#trace li");
  const last = moves.length - 1;
  now = Math.min(Math.max(number, 0), last);
  const move = moves[now];
  all("#cim .edge").forEach((edge, i) => {
    const own = moves.slice(0, now + 1).filter(({ dataset }) => dataset.edge === String(i));
    showEdge(edge, own);
    edge.dataset.tone = move && own.includes(move) ? "lit" : "";
  });
  one("#move").textContent = move?.textContent ?? "";
  one("#count").textContent = `${now} of ${last}`;
  const slider = /** @type {HTMLInputElement} */ (one("#slider"));
  slider.valueAsNumber = now;
  slider.setAttribute("aria-valuetext", `${now} of ${last}`);
  for (const button of all("#first, #back")) button.ariaDisabled = String(now === 0);
  for (const button of all("#next, #last")) button.ariaDisabled = String(now === last);
  for (const item of [...all("#steps li"), ...moves]) {
    const current = moves.includes(item) ? item === move : item.dataset.step === move?.dataset.step;
    item.ariaCurrent = current ? "step" : null;
  }
}

/**
 * @param {Element} edge
 * @param {HTMLElement[]} moves those made on it so far
 */
function showEdge(edge, moves) {
  const removed = moves.some(({ dataset }) => "removes" in dataset);
  edge.classList.toggle("removed", removed);
  for (const side of ["source", "target"]) {
    const word = moves.findLast(({ dataset }) => dataset.side === side)?.dataset.mark ?? "circle";
    for (const mark of all(`.mark.${side}`, edge)) {
      mark.classList.toggle("shown", mark.classList.contains(word));
    }
  }
}
