// The model and the query in the address's fragment. What is read there is only ever text.

/**
 * @typedef {object} Shared
 * @property {string} text
 * @property {string[]} ends
 * @property {string[] | null} given null for the selection variables, whichever they are
 * @property {string} mode
 */

/** @returns {Partial<Shared>} */
export function readLink() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const text = fields.get("model");
  if (text === null && !fields.has("between")) return {};
  return {
    ...(text === null ? {} : { text: text.replace(/\r\n?/g, "\n") }),
    mode: ["edit", "watch"].find((mode) => mode === fields.get("mode")) ?? "ask",
    ends: fields.getAll("between").slice(0, 2),
    given: fields.has("given") ? fields.getAll("given").filter(Boolean) : null,
  };
}

/** @param {Shared} shared */
export function linkTo({ text, ends, given, mode }) {
  const fields = new URLSearchParams({ model: text });
  for (const name of ends) fields.append("between", name);
  for (const name of given?.length === 0 ? [""] : (given ?? [])) fields.append("given", name);
  if (mode !== "ask") fields.append("mode", mode);
  return `${location.href.split("#")[0]}#${fields}`;
}

/** @param {Shared} shared */
export function writeLink(shared) {
  try {
    history.replaceState(null, "", linkTo(shared));
  } catch {
    // Safari allows only so many changes a minute. The next one makes up for this.
  }
}
