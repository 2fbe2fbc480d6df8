// The text box. Behind it lies a copy of its lines, which carries their numbers and marks.
/** @import { Problem } from "./types" */
import { make, onClick, one } from "./dom.js";

const box = /** @type {HTMLTextAreaElement} */ (one("#text"));
let unreported = false;

/** @param {(text: string) => void} typed */
export function listenToEditor(typed) {
  box.addEventListener("input", () => {
    // Inserted text can come as one event for each of its lines.
    if (unreported) return;
    unreported = true;
    // Not on an element that the jobs mark: one that ends just now would clear it.
    document.body.ariaBusy = "true";
    setTimeout(() => {
      unreported = false;
      typed(box.value);
      document.body.ariaBusy = "false";
    });
  });
  onClick("[data-line]", ({ dataset }) => {
    const lines = box.value.split("\n").slice(0, Number(dataset.line));
    const end = lines.join("\n").length;
    box.focus({ preventScroll: true });
    box.setSelectionRange(end - (lines.at(-1)?.trimStart().length ?? 0), end);
    one("#lines").children[lines.length - 1]?.scrollIntoView({ block: "nearest" });
  });
}

/**
 * @param {string} text
 * @param {Problem[]} problems errors and warnings, and which expect lines hold
 */
export function showText(text, problems) {
  if (unreported) return;
  if (box.value !== text) {
    // The caret goes to where the two texts part.
    let same = 0;
    while (same < text.length && text[same] === box.value[same]) same++;
    box.value = text;
    if (document.activeElement === box) box.setSelectionRange(same, same);
  }
  const lines = document.createDocumentFragment();
  text.split("\n").forEach((content, i) => {
    const line = make("div", "", problems.find((problem) => problem.line === i + 1)?.kind);
    line.dataset.text = content;
    lines.append(line);
  });
  one("#lines").replaceChildren(lines);
}

/** @param {Problem[]} problems */
export function showProblems(problems) {
  box.ariaInvalid = String(problems.some(({ kind }) => kind === "error"));
  one("#problems").replaceChildren(
    ...problems.map(({ line, text, kind }) => {
      const item = make(line ? "button" : "p", text, kind);
      if (line) item.dataset.line = String(line);
      return item;
    }),
  );
}
