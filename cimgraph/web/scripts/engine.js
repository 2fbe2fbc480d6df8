// The page's side of the worker: starting it, asking it one thing at a time, and stopping it.
/** @import { FromWorker, Start } from "./types" */
import { fetchRuntime } from "./runtime.js";

export class Stopped extends Error {}

export class Engine {
  /** @type {Map<string, Blob> | undefined} */
  #files;
  /** @type {Worker | undefined} */
  #worker;
  /** @type {((error: Error) => void) | undefined} */
  #abandon;
  #start;
  #report;
  ready = false;

  /**
   * @param {Start} start
   * @param {(task: string, share?: number) => void} report `share` is known only while it starts
   */
  constructor(start, report) {
    this.#start = start;
    this.#report = report;
  }

  async start() {
    const task = "Fetching the engine";
    this.#report(task, 0.05);
    this.#files ??= await fetchRuntime(this.#start.files, (x) => this.#report(task, 0.05 + x / 2));
    // From file://, a module worker starts from a data: address and not from a blob: one.
    const address = `data:text/javascript,${encodeURIComponent(this.#start.worker)}`;
    this.#worker = new Worker(address, { type: "module" });
    let share = 0.45;
    await this.#exchange(this.#files, (step) => {
      share += 0.2;
      this.#report(step, share);
    });
    this.ready = true;
  }

  /** @param {string} request */
  ask(request) {
    return this.#exchange(request, this.#report);
  }

  /** Python cannot be interrupted from a page on a disk, so the worker ends, and starts anew. */
  stop() {
    this.#worker?.terminate();
    this.ready = false;
    this.#abandon?.(new Stopped());
  }

  /**
   * @param {unknown} message
   * @param {(task: string) => void} report
   * @returns {Promise<unknown>}
   */
  #exchange(message, report) {
    const worker = /** @type {Worker} */ (this.#worker);
    return new Promise((resolve, reject) => {
      this.#abandon = reject;
      worker.onerror = () => reject(new Error("this browser cannot run it; try a newer one"));
      worker.onmessage = (/** @type {MessageEvent<FromWorker>} */ { data }) => {
        if ("progress" in data) report(data.progress);
        else if ("reply" in data) resolve(JSON.parse(data.reply));
        else reject(new Error(data.failure));
      };
      worker.postMessage(message);
    });
  }
}
