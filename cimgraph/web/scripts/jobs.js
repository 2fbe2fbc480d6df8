// What the engine does next: the reader's actions in order, then each view that is out of date.
/** @import { Kind, Replies, Reply, Start } from "./types" */
import { onClick, one } from "./dom.js";
import { Engine, Stopped } from "./engine.js";

/**
 * @typedef {object} Job
 * @property {() => string | null} request as things stand now, or null if none is needed
 * @property {(reply: any) => void} receive
 * @property {HTMLElement[]} [elements] those of a view, which are busy until it is answered
 * @property {string} [answered] the last request of a view that came to an end
 */

const SLOW = 400; // milliseconds after which a job can be cancelled
const WASTED = 5000; // and after which one that is no longer wanted is ended

/**
 * Say something that needs no answer, or with "" stop saying it.
 * @param {string} text
 */
export function notify(text, retry = false) {
  one("#message").textContent = text;
  one("#alert").hidden = !text;
  one("#retry").hidden = !retry;
  one("#formats").hidden = true;
}

/**
 * @param {string} task
 * @param {number} [share]
 */
function showProgress(task, share) {
  one("#task").textContent = `${task}…`;
  const bar = one("#progress");
  if (share === undefined) bar.removeAttribute("value");
  else bar.setAttribute("value", String(share));
}

export class Jobs {
  /** @type {Job[]} */
  #views = [];
  /** @type {Job[]} */
  #actions = [];
  #engine;
  #running = false;

  /** @param {Start} start */
  constructor(start) {
    this.#engine = new Engine(start, showProgress);
    onClick("#cancel", () => this.#engine.stop());
    onClick("#dismiss", () => notify(""));
    onClick("#retry", () => {
      for (const view of this.#views) view.answered = "";
      notify("");
      this.refresh();
    });
  }

  /**
   * Keep a part of the page up to date.
   * @template {Kind} K
   * @param {K} kind
   * @param {HTMLElement[]} elements
   * @param {() => object | null} fields
   * @param {(reply: Reply<K>) => void} receive
   */
  view(kind, elements, fields, receive) {
    this.#views.push({ request: () => spell(kind, fields()), receive, elements });
  }

  /**
   * Do something once, after what is waiting. An error is told to the reader.
   * @template {Kind} K
   * @param {K} kind
   * @param {() => object} fields
   * @param {(reply: Replies[K]) => void} receive
   */
  act(kind, fields, receive) {
    notify("");
    this.#actions.push({
      request: () => spell(kind, fields()),
      receive: (reply) => ("error" in reply ? notify(reply.error.text) : receive(reply)),
    });
    this.refresh();
  }

  /** Call this after any change of state. */
  async refresh() {
    this.#next();
    if (this.#running) return;
    this.#running = true;
    for (let job = this.#next(); job; job = this.#next()) {
      if (this.#engine.ready) await this.#run(job);
      else if (!(await this.#start())) break;
    }
    this.#running = false;
  }

  #next() {
    const waiting = this.#views.filter((view) => {
      const busy = ![null, view.answered].includes(view.request());
      for (const element of view.elements ?? []) element.ariaBusy = String(busy);
      return busy;
    });
    one("main").ariaBusy = String(this.#actions.length > 0);
    return this.#actions[0] ?? waiting[0];
  }

  async #start() {
    one("#status").hidden = false;
    try {
      await this.#engine.start();
    } catch (error) {
      this.#engine.stop();
      notify(`The engine did not start: ${/** @type {Error} */ (error).message}.`, true);
    }
    one("#status").hidden = true;
    return this.#engine.ready;
  }

  /** @param {Job} job */
  async #run(job) {
    const request = job.request() ?? "";
    const wanted = () => job.request() === request;
    const began = performance.now();
    showProgress("Working");
    const timer = setInterval(() => {
      one("#status").hidden = one("#cancel").hidden = false;
      if (!wanted() && performance.now() - began > WASTED) this.#engine.stop();
    }, SLOW);
    const reply = await this.#engine.ask(request).catch((error) => {
      const text = error instanceof Stopped ? "Cancelled." : `The engine failed: ${error.message}`;
      this.#engine.stop();
      if (wanted()) notify(text, Boolean(job.elements));
      return { error: { line: null, text, kind: "error" } };
    });
    clearInterval(timer);
    if (!job.elements) this.#actions.shift();
    one("#status").hidden = one("#cancel").hidden = true;
    if (!wanted()) return;
    job.answered = request;
    job.receive(reply);
  }
}

/**
 * @param {Kind} kind
 * @param {object | null} fields
 */
function spell(kind, fields) {
  return fields && JSON.stringify({ kind, ...fields });
}
