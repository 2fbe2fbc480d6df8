// Opening the reader's files, and saving them.
import { make, one } from "./dom.js";

/**
 * Report each file that is chosen or dropped on the page.
 * @param {(name: string, base64: string) => void} open
 */
export function listenToFiles(open) {
  /** @param {File | undefined} file */
  function read(file) {
    if (!file) return;
    const reader = new FileReader();
    reader.onload = () => open(file.name, String(reader.result).split(",")[1] ?? "");
    // Enough for Python to see that a file is past its limit.
    reader.readAsDataURL(file.slice(0, 2 ** 24 + 1));
  }

  const input = /** @type {HTMLInputElement} */ (one("#file"));
  one("#open").onclick = () => input.click();
  input.onchange = () => {
    read(input.files?.[0]);
    input.value = "";
  };
  for (const type of /** @type {const} */ (["dragover", "drop"])) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      if (type === "drop") read(event.dataTransfer.files[0]);
    });
  }
}

/**
 * Beside the message about a file, offer the other ways to read it.
 * @param {string[]} formats
 * @param {string} current
 * @param {(format: string) => void} choose
 */
export function offerFormats(formats, current, choose) {
  const buttons = formats.map((format) => {
    const button = make("button", format);
    button.ariaPressed = String(format === current);
    button.onclick = () => choose(format);
    return button;
  });
  one("#formats").replaceChildren("Read it as", ...buttons);
  one("#formats").hidden = !formats.length;
  buttons[formats.indexOf(current)]?.focus();
}

/**
 * @param {string} name
 * @param {string} text
 */
export function saveFile(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
