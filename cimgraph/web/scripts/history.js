// One history for edits in the text and in the pictures.
/** @import { Version } from "./types" */

const PAUSE = 800; // milliseconds without a key, after which typing is a new step

export class Versions {
  /** @type {Version[]} */
  past = [];
  /** @type {Version[]} */
  future = [];
  #typedAt = -Infinity;

  /** @param {Version} first */
  constructor(first) {
    this.now = first;
  }

  /** @param {Version} version */
  add(version, typed = false) {
    if (!typed || performance.now() - this.#typedAt > PAUSE) this.past.push(this.now);
    this.#typedAt = typed ? performance.now() : -Infinity;
    this.now = version;
    this.future = [];
  }

  /** @param {boolean} back undo, or else redo */
  step(back) {
    const [from, to] = back ? [this.past, this.future] : [this.future, this.past];
    const version = from.pop();
    if (!version) return;
    to.push(this.now);
    this.now = version;
    this.#typedAt = -Infinity;
  }
}
