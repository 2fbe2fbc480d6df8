// The Web Worker that runs cimgraph on Pyodide. Its first message brings the files that it needs.
/** @import { FromWorker } from "./types" */

/** @param {FromWorker} message */
function send(message) {
  self.postMessage(message);
}

/** @param {Map<string, Blob>} files */
async function start(files) {
  /** @param {string} name */
  const file = (name) => files.get(name) ?? new Blob();
  /** @param {string} name */
  const load = async (name) => {
    // A page on a disk cannot import from a blob: address, but it can from a data: one.
    const reader = new FileReader();
    reader.readAsDataURL(new Blob([file(name)], { type: "text/javascript" }));
    await new Promise((loaded) => reader.addEventListener("load", loaded));
    return import(String(reader.result));
  };
  // Pyodide fetches its own files. The page has checked them, so nothing goes to the network.
  self.fetch = async (address) =>
    new Response(file(String(address).split("/").at(-1) ?? ""), {
      headers: { "Content-Type": "application/wasm" },
    });

  send({ progress: "Starting Python" });
  const [loader, runtime, viz] = await Promise.all(
    ["pyodide.mjs", "pyodide.asm.mjs", "viz.js"].map(load),
  );
  /** @type {import("pyodide").PyodideAPI} */
  const pyodide = await loader.loadPyodide({
    indexURL: "file:///",
    createPyodideModule: runtime.default,
    lockFileContents: await file("pyodide-lock.json").text(),
  });
  send({ progress: "Loading cimgraph" });
  /** @type {import("@viz-js/viz").Viz} */
  const graphviz = await viz.instance();
  pyodide.unpackArchive(await file("library.zip").arrayBuffer(), "zip");
  return pyodide.pyimport("cimgraph.web.requests").serve(
    /** @type {(source: string, engine: string, format: string) => string} */
    (source, engine, format) => graphviz.renderString(source, { engine, format }),
    /** @type {(task: string) => void} */
    (task) => send({ progress: task }),
  );
}

/** @type {((request: string) => string) | undefined} */
let respond;

self.addEventListener("message", async ({ data }) => {
  try {
    if (respond) return send({ reply: respond(data) });
    respond = await start(data);
    send({ reply: "null" });
  } catch (error) {
    send({ failure: String(error).trim().split("\n").at(-1) ?? "" });
  }
});
