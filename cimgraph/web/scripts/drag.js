// Moving a variable with the pointer, or with Shift and an arrow key.

import { all, hit, one } from "./dom.js";
import { ARROWS } from "./pictures.js";

const SLACK = 6; // pixels that a click may slip
const STEP = 18; // points that a key moves

/**
 * @param {() => boolean} editing whether a finger drags, or scrolls the page
 * @param {(name: string, x: number, y: number) => void} move by this many points
 */
export function listenToDrags(editing, move) {
  const pictures = one("#pictures");
  /** @type {{name: string, scale: number, from: PointerEvent, moved: boolean} | null} */
  let drag = null;
  let dropped = false;

  /** @param {string} transform */
  function shift(transform) {
    pictures.classList.toggle("dragging", Boolean(transform));
    for (const node of all(".node", pictures)) {
      if (node.dataset.name === drag?.name) node.style.transform = transform;
    }
  }

  pictures.addEventListener("pointerdown", (from) => {
    const node = hit(from, ".node");
    const scale = node?.closest("svg")?.getScreenCTM()?.a;
    dropped = false;
    if (!node || !scale || from.button || (from.pointerType === "touch" && !editing())) return;
    drag = { name: node.dataset.name ?? "", scale, from, moved: false };
  });
  document.addEventListener("pointermove", ({ clientX, clientY }) => {
    if (!drag) return;
    const [x, y] = [clientX - drag.from.clientX, clientY - drag.from.clientY];
    drag.moved ||= Math.hypot(x, y) > SLACK;
    if (drag.moved) shift(`translate(${x / drag.scale}px, ${y / drag.scale}px)`);
  });
  for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
    document.addEventListener(type, ({ clientX, clientY }) => {
      shift("");
      if (drag?.moved && type === "pointerup") {
        const { name, from, scale } = drag;
        dropped = true;
        move(name, (clientX - from.clientX) / scale, (clientY - from.clientY) / scale);
      }
      drag = null;
    });
  }
  pictures.addEventListener("touchmove", (event) => drag && event.preventDefault());
  pictures.addEventListener("click", (event) => dropped && event.preventDefault());
  pictures.addEventListener("keydown", (event) => {
    const [node, way] = [hit(event, ".node"), ARROWS[event.key]];
    if (!node || !way || !event.shiftKey) return;
    event.preventDefault();
    move(node.dataset.name ?? "", STEP * way[0], STEP * way[1]);
  });
}
