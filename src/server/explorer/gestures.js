// Moves the map's markers, and the map itself, by pointer and by keyboard.

/**
 * @typedef {import("./places.js").Point} Point
 * @typedef {object} Surface What the gestures act on. A `null` marker is the map itself.
 * @property {(marker: Element | null, pixels: Point) => void} move
 * @property {(marker: Element) => void} remove
 */

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: { x: -1, y: 0 }, ArrowRight: { x: 1, y: 0 }, ArrowUp: { x: 0, y: -1 }, ArrowDown: { x: 0, y: 1 } };
/** In pixels, without Shift and with it. */
const STEP = 5;
const LARGE_STEP = 40;

/** @type {(event: Event) => SVGElement | null} */
const markerOf = ({ target }) => (target instanceof Element ? target.closest(".marker") : null);

/**
 * @param {SVGElement} root
 * @param {Surface} surface
 */
export function watchGestures(root, surface) {
  /** @type {{pointer: number, marker: Element | null, at: Point} | null} */
  let drag = null;
  root.addEventListener("pointerdown", (event) => {
    const marker = markerOf(event);
    // A finger on the bare map scrolls the page.
    if (event.button !== 0 || (!marker && event.pointerType === "touch")) return;
    root.setPointerCapture(event.pointerId);
    drag = { pointer: event.pointerId, marker, at: { x: event.clientX, y: event.clientY } };
  });
  root.addEventListener("pointermove", ({ pointerId, clientX: x, clientY: y }) => {
    if (!drag || drag.pointer !== pointerId) return;
    surface.move(drag.marker, { x: x - drag.at.x, y: y - drag.at.y });
    drag.at = { x, y };
  });
  root.addEventListener("lostpointercapture", (event) => {
    if (event.target === root) drag = null;
  });
  // Browsers do not all honour `touch-action` inside an SVG.
  root.addEventListener("touchstart", (event) => markerOf(event) && event.preventDefault(), { passive: false });

  root.addEventListener("keydown", (event) => {
    const marker = markerOf(event);
    if (!marker) return;
    const arrow = ARROWS[event.key];
    const step = event.shiftKey ? LARGE_STEP : STEP;
    if (arrow) surface.move(marker, { x: step * arrow.x, y: step * arrow.y });
    else if (event.key === "Delete") surface.remove(marker);
    else if (event.key === "PageDown") passFocus(marker, marker.nextElementSibling);
    else if (event.key === "PageUp") passFocus(marker, marker.previousElementSibling);
    else return;
    event.preventDefault();
  });
}

/**
 * All the users share one stop of the Tab key.
 * @param {SVGElement} from
 * @param {Element | null} to
 */
function passFocus(from, to) {
  if (!(to instanceof SVGElement)) return;
  if (to.tabIndex < 0) {
    to.tabIndex = 0;
    from.tabIndex = -1;
  }
  to.focus();
}
