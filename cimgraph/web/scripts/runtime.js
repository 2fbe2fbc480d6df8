// Getting the engine's files: from the CDN, checked against their hashes, or from the page itself.
/** @import { RuntimeFile } from "./types" */

/**
 * @param {RuntimeFile[]} files
 * @param {(share: number) => void} report how much has arrived
 * @returns {Promise<Map<string, Blob>>}
 */
export async function fetchRuntime(files, report) {
  if (document.readyState === "loading") {
    await new Promise((parsed) => document.addEventListener("DOMContentLoaded", parsed));
  }
  const total = files.reduce((sum, { size }) => sum + size, 0);
  let done = 0;
  const entries = files.map(async (file) => {
    const blob = await (file.url ? download(file.url, file.integrity ?? "") : unpack(file.name));
    done += file.size;
    report(done / total);
    return /** @type {const} */ ([file.name, blob]);
  });
  return new Map(await Promise.all(entries));
}

/**
 * @param {string} url
 * @param {string} integrity
 */
async function download(url, integrity) {
  const response = await fetch(url, { integrity, referrerPolicy: "no-referrer" }).catch(() => null);
  if (response?.ok) return response.blob();
  throw new Error(
    `${url} could not be fetched, or is not the pinned file. ` +
      "A page written with cimgraph playground --offline needs no network",
  );
}

/** @param {string} name */
function unpack(name) {
  const text = atob(document.getElementById(name)?.textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const gzipped = new Blob([bytes]).stream();
  return new Response(gzipped.pipeThrough(new DecompressionStream("gzip"))).blob();
}
