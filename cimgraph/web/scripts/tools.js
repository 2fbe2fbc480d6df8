// Editing in the pictures. Each gesture becomes a request, and Python changes the text.
/** @import { Variable } from "./types" */
import { all, onClick, one } from "./dom.js";

/** @typedef {(action: string, ...values: unknown[]) => void} Edit */

/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (one(`#${id}`));

/** The variable whose fields are shown. */
let selected = "";
/** Whether the next click ends an edge from it. Any other edit in between drops that. */
let joining = false;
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
  const from = joining ? selected : "";
  select(from ? "" : name, !from);
  if (from && from !== name) edit("toggle_edge", from, name, panel === "F" ? null : Number(panel));
}

/** @param {string} name */
export function select(name = selected, join = false) {
  [selected, joining] = [name, join];
  showSelection();
}

/** @param {Variable[]} variables those of the model as it is now */
export function setVariables(variables) {
  known = variables;
  if (known.some(({ name }) => name === selected)) showSelection();
  else select("");
}

function showSelection() {
  for (const node of all("#pictures .node")) {
    node.classList.toggle("picked", node.dataset.name === selected);
  }
  const choice = all("#pictures figure").length > 1 ? ": in one DAG, or in F for all of them" : "";
  one("#how").textContent = joining
    ? `Pick where the edge from ${selected} goes${choice}.`
    : "Pick two variables to add or remove an edge. Drag one to move it.";
  const variable = known.find(({ name }) => name === selected);
  // A variable that was just added or renamed is not known yet.
  if (variable || !selected) one("#inspector").hidden = !selected;
  if (!variable) return;
  field("name").value = variable.name;
  field("role").value = variable.role;
  field("mixing").checked = variable.mixing;
  field("wave").value = String(variable.wave ?? "");
}
