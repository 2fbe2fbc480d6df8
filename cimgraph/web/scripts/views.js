// The parts of the playground that follow the model: what each asks, and how it shows the reply.
/** @import { Jobs } from "./jobs.js" */
/** @import { Light, Problem, Replies } from "./types" */

import { all, fill, onClick, one } from "./dom.js";
import { showProblems, showText } from "./editor.js";
import { light } from "./pictures.js";
import { showQuery } from "./query.js";
import { goTo } from "./replay.js";
import { asked, start, state } from "./state.js";
import { setVariables } from "./tools.js";
import { showVerdicts } from "./verdicts.js";

/** @type {Replies["show"] | null} the last reply, unless it was an error */
let shown = null;
/** @type {Record<"show" | "checks", Problem[]>} */
const marks = { show: [], checks: [] };
/** @type {Light[][]} one for each listed path */
let pathLights = [];

export function currentQuery() {
  return { ends: state.ends, given: state.given ?? shown?.query.given ?? start.selection };
}

/** Show what needs no engine. The last verdicts stay, and fade if new ones are slow to come. */
export function showState() {
  const { now, past, future } = state.versions;
  showText(now.text, [...marks.show, ...marks.checks]);
  showQuery(currentQuery());
  const query = shown?.query ?? currentQuery();
  showVerdicts(query, shown?.findings ?? [], state.graph, shown?.notes ?? []);
  const error = marks.show.find(({ kind }) => kind === "error");
  if (error) one("#question").textContent = error.text;
  document.body.classList.toggle("unread", Boolean(error));
  document.body.dataset.mode = state.mode;
  for (const tab of all("#modes button")) tab.ariaPressed = String(tab.dataset.mode === state.mode);
  for (const path of all("[data-path]")) path.ariaPressed = "false";
  one("#undo").ariaDisabled = String(!past.length);
  one("#redo").ariaDisabled = String(!future.length);
}

/** @param {Jobs} jobs */
export function addViews(jobs) {
  const { versions } = state;
  jobs.view(
    "show",
    all("#pictures, #verdicts, #why"),
    () => ({ ...asked(), ...versions.now, first_dag: state.first_dag }),
    (reply) => {
      shown = "error" in reply ? null : reply;
      marks.show = "error" in reply ? [reply.error] : reply.problems;
      showProblems(marks.show);
      if (shown) showModel(shown);
      showState();
    },
  );
  jobs.view(
    "checks",
    all("#outcomes, .score"),
    () => ({ text: versions.now.text }),
    (reply) => {
      marks.checks = "error" in reply ? [] : reply.problems;
      fillOrSay("#outcomes", reply);
      for (const score of all(".score")) {
        score.textContent = "error" in reply ? "not run" : reply.summary;
        score.className = `badge score ${"tone" in reply ? reply.tone : ""}`;
      }
      showText(versions.now.text, [...marks.show, ...marks.checks]);
    },
  );
  jobs.view(
    "paths",
    all("#paths"),
    () => (state.mode === "ask" ? { ...asked(), graph: state.graph } : null),
    (reply) => {
      pathLights = "error" in reply ? [] : reply.lights;
      fillOrSay("#paths", reply);
    },
  );
  jobs.view(
    "watch",
    all("#watch"),
    () => (state.mode === "watch" ? versions.now : null),
    (reply) => fillOrSay("#watch", reply) && goTo(0),
  );
  onClick("[data-path]", (path) => {
    const wasLit = path.ariaPressed === "true";
    showState();
    if (wasLit) return;
    path.ariaPressed = "true";
    light(pathLights[Number(path.dataset.path)] ?? []);
    one("#pictures").scrollIntoView({ block: "nearest" });
  });
}

/** @param {Replies["show"]} reply */
function showModel(reply) {
  for (const part of /** @type {const} */ (["heading", "pictures", "chips", "commands"])) {
    fill(one(`#${part}`), reply[part]);
  }
  setVariables(reply.variables);
  state.ends = state.ends.filter((name) => reply.query.ends.includes(name));
  state.given &&= state.given.filter((name) => reply.query.given.includes(name));
  remember(reply);
}

/**
 * @param {string} selector
 * @param {{html: string} | {error: Problem}} reply
 */
function fillOrSay(selector, reply) {
  fill(one(selector), "html" in reply ? reply.html : '<p class="key"></p>');
  if ("error" in reply) one(`${selector} p`).textContent = reply.error.text;
  return "html" in reply;
}

/** @param {Replies["show"]} reply */
function remember({ heading, pictures, chips }) {
  try {
    sessionStorage.cimgraph = JSON.stringify({ ...state.versions.now, heading, pictures, chips });
  } catch {
    // Without storage, the picture comes back after a reload only when the engine has started.
  }
}

/** The page was written with its own model's picture. After a reload, the last one is at hand. */
export function showFirstPicture() {
  const { now } = state.versions;
  let last = null;
  try {
    last = JSON.parse(sessionStorage.cimgraph);
  } catch {
    // There is none.
  }
  if (now.text === start.text) return;
  if (last?.text === now.text) now.places = last.places;
  else last = null;
  for (const part of ["heading", "pictures", "chips"]) fill(one(`#${part}`), last?.[part] ?? "");
}
