// Editing in the pictures. Each gesture becomes a request, and Python changes the text.
/** @import { Variable } from "./types" */
import { all, onClick, one } from "./dom.js";

/** @typedef {(action: string, ...values: unknown[]) => void} Edit */

/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (one(`#${id}`));

/** The variable that was clicked first, and whose fields are shown. */
let selected = "";
/** @type {Variable[]} */
let known = [];

/** @param {Edit} edit */
export function listenToTools(edit) {
  const setRole = () => edit("set_role", selected, field("role").value, field("mixing").checked);
  onClick("#add-variable", () => edit("add_variable"));
  onClick("#add-dag", () => edit("add_dag"));
  onClick("[data-remove]", ({ dataset }) => edit("remove_dag", Number(dataset.remove)));
  onClick("#delete", () => edit("remove_variable", selected));
  onClick("#done", () => select(""));
  field("name").onchange = () => edit("rename_variable", selected, field("name").value);
  field("role").onchange = field("mixing").onchange = setRole;
  field("wave").onchange = () => {
    if (field("wave").value) edit("set_wave", selected, field("wave").valueAsNumber);
  };
  document.addEventListener("keydown", ({ key }) => key === "Escape" && select(""));
}

/**
 * The first click selects a variable, and the second adds or removes the edge from it.
 * @param {string} name
 * @param {string} panel the number of a DAG, or F
 * @param {Edit} edit
 */
export function pickToEdit(name, panel, edit) {
  const from = selected;
  select(from ? "" : name);
  if (from && from !== name) edit("toggle_edge", from, name, panel === "F" ? null : Number(panel));
}

/**
 * @param {string} name
 * @param {Variable[]} variables those of the model, if they have changed
 */
export function select(name = selected, variables = known) {
  known = variables;
  const variable = known.find((other) => other.name === name);
  selected = name;
  for (const node of all("#board .node")) {
    node.classList.toggle("selected-now", node.dataset.name === name);
  }
  one("#inspector").hidden = !variable;
  one("#how").textContent = name
    ? `Pick where the edge from ${name} goes: in one DAG, or in F for all of them.`
    : "Pick two variables to add or remove an edge. Drag one to move it.";
  if (!variable) return;
  field("name").value = variable.name;
  field("role").value = variable.role;
  field("mixing").checked = variable.mixing;
  field("wave").value = String(variable.wave ?? "");
}

/** Forget the selected variable if the model no longer has it. */
export function dropMissing() {
  if (!known.some(({ name }) => name === selected)) select("");
}
