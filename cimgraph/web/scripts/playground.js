// The playground: what each control does to the state. Python works out all that is shown.
/** @import { Query } from "./types" */

import { hit, onClick, one } from "./dom.js";
import { listenToDrags } from "./drag.js";
import { listenToEditor } from "./editor.js";
import { listenToFiles, offerFormats, saveFile } from "./files.js";
import { Jobs, notify } from "./jobs.js";
import { linkTo, readLink, writeLink } from "./link.js";
import { listenToPictures } from "./pictures.js";
import { listenToChips, withPicked } from "./query.js";
import { listenToReplay } from "./replay.js";
import { asked, start, state } from "./state.js";
import { listenToTools, pickToEdit, select } from "./tools.js";
import { listenToVerdicts } from "./verdicts.js";
import { addViews, currentQuery, showFirstPicture, showState } from "./views.js";

const jobs = new Jobs(start);
const { versions } = state;
const examples = /** @type {HTMLSelectElement} */ (one("#examples"));

const shared = () => ({ ...asked(), graph: state.graph, mode: state.mode });

/** @param {Partial<typeof state>} change */
function update(change = {}) {
  Object.assign(state, change);
  if (start.examples[examples.value] !== versions.now.text) examples.value = "";
  writeLink(shared());
  showState();
  jobs.refresh();
}

/** @param {Query} query */
function ask({ ends, given }) {
  update(given.length === currentQuery().given.length ? { ends } : { ends, given });
}

/** @param {string} text */
function open(text) {
  versions.add({ text, places: null });
  select("");
  update({ ends: [], given: null, graph: "mixture", first_dag: 0 });
}

/** @type {import("./tools.js").Edit} */
function edit(action, ...values) {
  select(); // a field goes back to the model's value until the edit is made
  jobs.act(
    "edit",
    () => ({ ...versions.now, action, values }),
    ({ text, places, variable }) => {
      versions.add({ text, places });
      if (variable) select(variable);
      /** @param {string} name */
      const renamed = (name) =>
        action === "rename_variable" && name === values[0] ? (variable ?? name) : name;
      update({ ends: state.ends.map(renamed), given: state.given?.map(renamed) ?? null });
    },
  );
}

/** @param {boolean} back */
function undo(back) {
  versions.step(back);
  notify("");
  update();
}

listenToEditor((text) => {
  versions.add({ text, places: null }, true);
  notify("");
  update();
});
listenToPictures((name, panel) =>
  state.mode === "edit" ? pickToEdit(name, panel, edit) : ask(withPicked(currentQuery(), name)),
);
listenToDrags(
  () => state.mode === "edit",
  (name, x, y) => edit("move", name, x, y),
);
listenToTools(edit);
listenToChips(currentQuery, ask);
listenToVerdicts((graph) => update({ graph }));
listenToReplay();
onClick("#clear", () => update({ ends: [], given: null }));
onClick("[data-first]", ({ dataset }) => update({ first_dag: Number(dataset.first) }));
onClick("#score", () => one("#checks").focus());
onClick("#modes button", ({ dataset }) => {
  select("");
  update({ mode: dataset.mode ?? "ask" });
});

onClick("#undo", () => undo(true));
onClick("#redo", () => undo(false));
document.addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || hit(event, "#inspector input")) return;
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  undo(key === "z" && !event.shiftKey);
});

examples.onchange = () => {
  // An example is there to be asked about: a click must not change it.
  if (examples.selectedOptions[0]?.matches('#exercises *, [value="blank"]')) state.mode = "edit";
  else if (state.mode === "edit") state.mode = "ask";
  notify("");
  open(start.examples[examples.value] ?? "");
};
listenToFiles(function openFile(name, base64, format = "") {
  jobs.act(
    "open",
    () => ({ name, base64, format }),
    ({ text, problems, formats }) => {
      if (text !== null) open(text);
      const said = problems.map((problem) => problem.text).join(" ");
      notify(said || (format && `${name} was read as ${format}.`));
      offerFormats(formats, format, (chosen) => openFile(name, base64, chosen));
    },
  );
});
onClick("[data-save]", ({ dataset: { save: ending } }) => {
  one("#saving").hidePopover();
  if (ending === "dag") return saveFile("model.dag", versions.now.text);
  jobs.act(
    "save",
    () => ({
      ...asked(),
      ...versions.now,
      ending,
      graph: state.graph,
      outputs: state.mode === "watch",
    }),
    ({ text }) => saveFile(`model.${ending}`, text),
  );
});
onClick("#share", async () => {
  writeLink(shared());
  try {
    await navigator.clipboard.writeText(linkTo(shared()));
    notify("The link is copied. It holds the model and the query.");
  } catch {
    notify("Copy the address of this page. It holds the model and the query.");
  }
});

window.addEventListener("hashchange", () => {
  const { text = start.text, ...query } = readLink();
  open(text);
  update(query);
});
const { text = start.text, ...query } = readLink();
versions.now = { text, places: null };
Object.assign(state, query);
showFirstPicture();
addViews(jobs);
select("");
showState();
jobs.refresh();
