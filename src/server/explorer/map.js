// The map, and moving things on it by pointer or keyboard.

import { byId, setAll, svg } from "./dom.js";
import { relayName, relaysOf } from "./relays.js";
import { MAP, isPlace, nameOf, rounded } from "./scene.js";
import { look } from "./status.js";

/**
 * @typedef {import("./scene.js").Place} Place
 * @typedef {import("./scene.js").View} View
 */

const MARGIN = 3;
/** A longer name is cut on the map, and whole in the table. */
const LONGEST_NAME = 16;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const map = byId("map", SVGSVGElement);
/** The lines from the users to their relays. */
const paths = svg("g", {});

/** @type {(view: View, place: Place) => Place} */
const onMap = ({ scale, left, top }, { x, y }) => ({ x: (x - left) / scale, y: (top - y) / scale });

/**
 * @param {string} kind
 * @param {View} view
 * @param {any[]} ends
 * @returns {SVGElement[]} No line, if an end has no position.
 */
function line(kind, view, ...ends) {
  if (!ends.every(isPlace)) return [];
  const [from, to] = ends.map((end) => onMap(view, end));
  return [svg("line", { class: kind, x1: from.x, y1: from.y, x2: to.x, y2: to.y })];
}

/**
 * @param {import("./scene.js").Scene} scene
 * @param {(number | null)[]} relayIndex
 */
export function joinToRelays({ request, view }, relayIndex) {
  const relays = relaysOf(request);
  paths.replaceChildren(...relayIndex.flatMap((index, user) => (index === null ? [] : line("path", view, request.users[user], relays[index]))));
}

/**
 * @param {import("./scene.js").Scene} scene Changed in place by every move.
 * @param {() => void} onMove
 */
export function drawMap({ request, view }, onMove) {
  const [relays, { destination }] = [relaysOf(request), request];
  /** @type {any[]} */
  const users = request.users;
  const links = svg("g", {});
  const drawLinks = () => links.replaceChildren(...relays.flatMap((relay) => line("link", view, relay, destination)));
  const moved = () => {
    drawLinks();
    onMove();
  };
  drawLinks();
  const length = Number((25 * view.scale).toPrecision(1));
  const scale = svg("g", { transform: `translate(${95 - length / view.scale} 63)` },
    svg("line", { x2: length / view.scale }), svg("text", { x: length / view.scale / 2, y: -1 }, `${length}${view.unit}`));
  const nodes = [
    ...users.map((place, user) => ({ kind: "source", name: nameOf(place, user), shape: look("").shape, place, user })),
    { kind: "destination", name: "destination", shape: "M-1.8-1.8H1.8V1.8H-1.8Z", place: destination, user: -1 },
    ...relays.map((/** @type {any} */ place, index) => {
      const name = request.relays ? `relay ${relayName(request, index)}` : "relay";
      return { kind: "relay", name, shape: "M0-2.3 2.3 1.7H-2.3Z", place, user: -1 };
    }),
  ].filter(({ place }) => isPlace(place));
  const empty = svg("text", { x: MAP.width / 2, y: MAP.height / 2 }, "This request has no positions to draw.");
  map.replaceChildren(...(nodes.length ? [links, paths, scale, ...nodes.map((own) => node(own, view, moved))] : [empty]));
}

/** @param {string[]} statuses */
export function markSources(statuses) {
  map.querySelectorAll(".source").forEach((source) => {
    const status = statuses[Number(source.getAttribute("data-user"))] || "";
    const { label, shape } = look(status);
    setAll(source, { class: `node source ${status}`, "aria-label": `user ${source.textContent} ${label}` });
    source.querySelectorAll(".shape").forEach((path) => setAll(path, { d: shape }));
  });
}

/**
 * @param {{kind: string, name: string, shape: string, place: Place, user: number}} what
 * @param {View} view
 * @param {() => void} onMove
 * @returns {SVGElement}
 */
function node({ kind, name, shape, place, user }, view, onMove) {
  const element = svg("g", { class: `node ${kind}`, tabindex: 0, role: "application", "aria-label": name, "data-user": user },
    svg("circle", { class: "reach", r: kind === "source" ? 2.8 : 4 }),
    svg("path", { class: "shape", d: shape }),
    svg("text", { y: kind === "source" ? -2 : 5 }, name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}…` : name));
  const draw = () => setAll(element, { transform: `translate(${onMap(view, place).x} ${onMap(view, place).y})` });
  /** @type {(x: number, y: number) => void} */
  const moveTo = (x, y) => {
    place.x = rounded(view.left + view.scale * Math.min(Math.max(x, MARGIN), MAP.width - MARGIN), view);
    place.y = rounded(view.top - view.scale * Math.min(Math.max(y, MARGIN), MAP.height - MARGIN), view);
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
    const [step, { x, y }] = [event.shiftKey ? 5 : 1, onMap(view, place)];
    moveTo(x + step * arrow[0], y + step * arrow[1]);
  });
  draw();
  return element;
}
