// Small typed helpers for the page's elements.

/**
 * The element that the page is known to have.
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} root
 * @returns {T}
 */
export function one(selector, root = document) {
  const found = root.querySelector(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return /** @type {T} */ (found);
}

/**
 * @param {string} selector
 * @param {ParentNode} root
 */
export function all(selector, root = document) {
  return /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);
}

/**
 * The element around an event's target that matches.
 * @param {Event} event
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
export function hit(event, selector) {
  return event.target instanceof Element ? event.target.closest(selector) : null;
}

/**
 * Handle clicks on whatever matches, also on what is put in the page later.
 * @param {string} selector
 * @param {(element: HTMLElement) => void} handle
 */
export function onClick(selector, handle) {
  document.addEventListener("click", (event) => {
    const element = hit(event, selector);
    if (element && !event.defaultPrevented) handle(element);
  });
}

/**
 * A new element. Its text is never read as markup.
 * @param {string} tag
 * @param {string} text
 */
export function make(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** @type {WeakMap<Element, string>} */
const filled = new WeakMap();

/**
 * Put markup that Python wrote, and escaped, into an element. The focus keeps its place.
 * @param {Element} element
 * @param {string} html
 */
export function fill(element, html) {
  if (filled.get(element) === html) return;
  filled.set(element, html);
  const key = element.contains(document.activeElement) && keyOf(document.activeElement);
  element.innerHTML = html;
  if (!key) return;
  all("[data-key]", element)
    .find((other) => keyOf(other) === key)
    ?.focus({ preventScroll: true });
}

/** @param {Element | null} element */
function keyOf(element) {
  return element?.getAttribute("data-key");
}

/**
 * The page's data, which stands in a script element as JSON.
 * @returns {unknown}
 */
export function pageData() {
  return JSON.parse(one("#data").textContent ?? "");
}
