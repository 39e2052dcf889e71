// The map, and moving things on it by pointer or keyboard.

import { byId, setAll, svg } from "./dom.js";
import { SPAN } from "./scene.js";
import { look } from "./status.js";

/** @typedef {import("./scene.js").Place} Place */

const MARGIN = 3;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const map = byId("map", SVGSVGElement);

/**
 * @param {import("./scene.js").Scene} scene Changed in place by every move.
 * @param {import("./scene.js").Units} units
 * @param {() => void} onMove
 */
export function drawMap(scene, units, onMove) {
  const link = svg("line", { class: "link" });
  const { relay, destination } = scene;
  const drawLink = () => setAll(link, { x1: relay.x, y1: relay.y, x2: destination.x, y2: destination.y });
  const moved = () => {
    drawLink();
    onMove();
  };
  drawLink();
  const scale = svg("g", { transform: "translate(70 63)" },
    svg("line", { x2: SPAN / 2 }), svg("text", { x: SPAN / 4, y: -1 }, `${units.span / 2}${units.length}`));
  map.replaceChildren(
    link,
    scale,
    ...scene.sources.map((place, user) => node("source", String(user), look("").shape, place, moved)),
    node("destination", "destination", "M-1.8-1.8H1.8V1.8H-1.8Z", destination, moved),
    node("relay", "relay", "M0-2.3 2.3 1.7H-2.3Z", relay, moved),
  );
}

/** @param {string[]} statuses */
export function markSources(statuses) {
  map.querySelectorAll(".source").forEach((source, user) => {
    const status = statuses[user] || "";
    const { label, shape } = look(status);
    setAll(source, { class: `node source ${status}`, "aria-label": `user ${user} ${label}` });
    source.querySelectorAll(".shape").forEach((path) => setAll(path, { d: shape }));
  });
}

/**
 * @param {string} kind
 * @param {string} name
 * @param {string} shape
 * @param {Place} place
 * @param {() => void} onMove
 * @returns {SVGElement}
 */
function node(kind, name, shape, place, onMove) {
  const element = svg("g", { class: `node ${kind}`, tabindex: 0, role: "application", "aria-label": name },
    svg("circle", { class: "reach", r: kind === "source" ? 2.8 : 4 }),
    svg("path", { class: "shape", d: shape }),
    svg("text", { y: kind === "source" ? -2 : 5 }, name));
  const draw = () => setAll(element, { transform: `translate(${place.x} ${place.y})` });
  /** @type {(x: number, y: number) => void} */
  const moveTo = (x, y) => {
    const { width, height } = map.viewBox.baseVal;
    place.x = Math.min(Math.max(x, MARGIN), width - MARGIN);
    place.y = Math.min(Math.max(y, MARGIN), height - MARGIN);
    draw();
    onMove();
  };
  element.addEventListener("pointerdown", (event) => element.setPointerCapture(event.pointerId));
  element.addEventListener("pointermove", (event) => {
    const toScreen = map.getScreenCTM();
    if (!toScreen || !element.hasPointerCapture(event.pointerId)) return;
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toScreen.inverse());
    moveTo(x, y);
  });
  element.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    event.preventDefault();
    const step = event.shiftKey ? 5 : 1;
    moveTo(place.x + step * arrow[0], place.y + step * arrow[1]);
  });
  draw();
  return element;
}
