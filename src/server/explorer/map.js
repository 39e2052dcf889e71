// The map of users, relays and the destination. Dragging a marker edits its place in the request.

import { Camera } from "./camera.js";
import { byId, cutToWidth, setAll, setText, svg, textWidth } from "./dom.js";
import { roundStep } from "./format.js";
import { watchGestures } from "./gestures.js";
import { contours } from "./heat.js";
import { LOOKS, NARROWEST, dress, legend } from "./marks.js";
import { Plane, isPlace } from "./places.js";
import { nameOf } from "./request.js";

/**
 * @typedef {import("./request.js").Fields} Fields
 * @typedef {import("./marks.js").Look} Look
 * @typedef {{fields: Fields, name: string, look: Look}} Relay
 * @typedef {{look: Look, radius: number, relay: number | null, isNamed: boolean, words: string}} UserMark
 * @typedef {object} Marker
 * @property {Fields} fields
 * @property {string} name
 * @property {SVGGElement} element
 * @property {SVGPathElement} shape
 * @property {SVGTextElement} label
 * @property {SVGTitleElement} title
 * @property {import("./places.js").Point} pixel
 * @typedef {object} Listener
 * @property {() => void} onMove
 * @property {() => void} [onView] The map shows another area.
 * @property {(relay: number) => void} [onRemove]
 */

/** A browser stalls on many more. */
export const MOST_DRAWN = 5000;
const WIDEST_LABEL = 110;
const ZOOM = 1.5;
/** A narrower map has smaller marks. */
const FULL_WIDTH = 560;

const picture = byId("picture", SVGSVGElement);

export class MapView {
  /** @param {Listener} listener */
  constructor(listener) {
    this.listener = listener;
    this.layers = {
      heat: svg("g", { class: "heat" }),
      sites: svg("path", { class: "sites" }),
      backhaul: svg("path", { class: "backhaul" }),
      paths: svg("g", {}),
      destination: svg("g", {}),
      relays: svg("g", {}),
      users: svg("g", {}),
      scaleBar: svg("g", {}),
      legend: svg("g", {}),
    };
    const { heat, sites, backhaul, paths, users, destination, relays, scaleBar } = this.layers;
    const ground = svg("rect", { class: "ground pannable", width: "100%", height: "100%" });
    this.root = svg("g", {}, ground, heat, sites, backhaul, paths, users, destination, relays, scaleBar, this.layers.legend);
    watchGestures(this.root, { move: (element, pixels) => this.move(element, pixels), remove: (element) => this.remove(element) });
    for (const kind of ["pointerover", "focusin"]) this.root.addEventListener(kind, ({ target }) => this.describe(target));

    /** @type {Camera | null} */
    this.camera = null;
    /** @type {(Marker | null)[]} In the request's order, with `null` for one that has no place. */
    this.users = [];
    /** @type {(Marker | null)[]} */
    this.relays = [];
    /** @type {Marker | null} */
    this.destination = null;
    /** @type {UserMark[]} */
    this.marks = [];
    /** @type {Fields | null} */
    this.heat = null;
    /** @type {Fields[]} Where relays could stand. */
    this.sites = [];
    /** Whether the person has zoomed or panned. */
    this.isAdjusted = false;
    this.unit = "";
    this.size = { width: 0, height: 0 };
    this.legendHeight = 0;
  }

  /**
   * Draws the markers anew. The view stays, unless the picture's size has changed or a marker has left a fitted view.
   * @param {Fields} request
   * @param {Relay[]} relays
   * @param {import("./marks.js").LegendEntry[]} entries
   */
  layOut(request, relays, entries) {
    const places = [request.destination, ...relays.map((relay) => relay.fields), ...request.users].filter(isPlace);
    const size = { width: picture.clientWidth, height: picture.clientHeight };
    if (!places.length || size.width < NARROWEST) return;
    if (this.root.parentNode !== picture) picture.replaceChildren(this.root);
    const isResized = size.width !== this.size.width || size.height !== this.size.height;
    this.size = size;
    this.showLegend(entries);
    const plane = new Plane(places[0]);
    this.unit = plane.inDegrees || request.path_loss ? " m" : "";

    /** @type {(fields: Fields, name: string, kind: string) => Marker | null} */
    const markerOf = (fields, name, kind) => (plane.holds(fields) ? newMarker(fields, name, kind) : null);
    this.destination = markerOf(request.destination, "destination", "destination");
    this.relays = relays.map(({ fields, name }) => markerOf(fields, name, "relay"));
    this.users = request.users.slice(0, MOST_DRAWN).map((/** @type {Fields} */ user, /** @type {number} */ index) => markerOf(user, nameOf(user, index), "user"));
    if (this.destination) dress(this.destination.shape, LOOKS.destination, 8);
    this.relays.forEach((marker, index) => marker && dress(marker.shape, relays[index].look, 11));
    this.users.forEach((marker, index) => marker && setAll(marker.element, { "data-user": index, tabindex: -1 }));
    this.layers.destination.replaceChildren(...elementsOf([this.destination]));
    this.layers.relays.replaceChildren(...elementsOf(this.relays));
    this.layers.users.replaceChildren(...elementsOf(this.users));
    if (this.layers.users.firstElementChild) setAll(this.layers.users.firstElementChild, { tabindex: 0 });
    this.marks = [];

    byId("zoom-in", HTMLElement).onclick = () => this.zoom(1 / ZOOM);
    byId("zoom-out", HTMLElement).onclick = () => this.zoom(ZOOM);
    byId("zoom-fit", HTMLElement).onclick = () => this.fit(plane);
    const { camera } = this;
    const showsAll = camera && this.markers().every((marker) => camera.shows(marker.fields));
    if (isResized || !(showsAll || this.isAdjusted)) this.fit(plane);
    else this.project();
    this.showUsers([]);
  }

  /** @param {import("./marks.js").LegendEntry[]} entries */
  showLegend(entries) {
    const { element, height } = legend(entries, this.size);
    this.layers.legend.replaceChildren(element);
    this.legendHeight = height;
  }

  /** @param {UserMark[]} marks By user, or none while there is no answer. */
  showUsers(marks) {
    const shrink = Math.min(Math.max(this.size.width / FULL_WIDTH, 0.7), 1);
    this.marks = marks.map((mark) => ({ ...mark, radius: shrink * mark.radius }));
    this.users.forEach((marker, user) => {
      if (!marker) return;
      const mark = this.marks[user];
      dress(marker.shape, mark ? mark.look : LOOKS.pending, mark ? mark.radius : 3.5);
    });
    this.describe(document.activeElement);
    this.drawLinks();
    this.drawLabels();
  }

  /**
   * Only the user under the pointer or the focus has its answer in its title, which spares a drag the others'.
   * @param {EventTarget | null} target
   */
  describe(target) {
    const element = target instanceof Element && target.closest(".user");
    const user = element ? Number(element.getAttribute("data-user")) : -1;
    const marker = this.users[user];
    if (marker && this.marks[user]) setText(marker.title, `The user ${marker.name}: ${this.marks[user].words}`);
  }

  /** @param {Fields | null} map That of a placement. */
  showHeat(map) {
    this.heat = map;
    this.layers.heat.replaceChildren(...(map && this.camera ? contours(map, this.camera) : []));
  }

  /** @returns {Marker[]} */
  markers() {
    return [this.destination, ...this.relays, ...this.users].flatMap((marker) => (marker ? [marker] : []));
  }

  /** @param {Plane} plane */
  fit(plane) {
    const aboveLegend = { width: this.size.width, height: this.size.height - this.legendHeight };
    this.camera = new Camera(plane, [...this.markers().map((marker) => marker.fields), ...this.sites], aboveLegend);
    this.isAdjusted = false;
    this.changeView();
  }

  /** @param {number} factor */
  zoom(factor) {
    if (this.camera) this.camera.scale *= factor;
    this.isAdjusted = true;
    this.changeView();
  }

  changeView() {
    this.project();
    this.showHeat(this.heat);
    if (this.listener.onView) this.listener.onView();
  }

  project() {
    const { camera } = this;
    if (!camera) return;
    this.markers().forEach((marker) => put(marker, camera.pixelOf(marker.fields)));
    this.drawLinks();
    this.drawLabels();
    const sites = this.sites.filter((site) => camera.plane.holds(site)).map((site) => camera.pixelOf(site));
    setAll(this.layers.sites, { d: sites.map(({ x, y }) => `M${x} ${y - 6}l5.5 10h-11Z`).join("") });
    const length = roundStep(110 * camera.scale);
    const bar = svg("path", { class: "scale-bar", d: `M0 -4V0H${length / camera.scale}V-4` });
    this.layers.scaleBar.replaceChildren(bar, svg("text", { class: "quiet", x: 5, y: -6 }, `${length}${this.unit}`));
    setAll(this.layers.scaleBar, { transform: `translate(14 ${camera.height - 14})` });
  }

  /**
   * @param {Element | null} element A marker's, or `null` for the whole map.
   * @param {import("./places.js").Point} pixels
   */
  move(element, pixels) {
    const { camera } = this;
    if (!camera) return;
    if (!element) {
      camera.pan(pixels);
      this.isAdjusted = true;
      return this.changeView();
    }
    const marker = this.markers().find((candidate) => candidate.element === element);
    if (!marker) return;
    put(marker, { x: marker.pixel.x + pixels.x, y: marker.pixel.y + pixels.y });
    Object.assign(marker.fields, camera.placeAt(marker.pixel));
    this.drawLinks();
    this.listener.onMove();
  }

  /** @param {Element} element */
  remove(element) {
    const relay = this.relays.findIndex((marker) => marker && marker.element === element);
    if (relay < 0 || !this.listener.onRemove) return;
    this.listener.onRemove(relay);
    const next = this.relays[relay] || this.relays[relay - 1] || this.destination;
    if (next) next.element.focus();
  }

  /** One path for each relay holds the lines to all of its users. */
  drawLinks() {
    /** @type {(from: Marker | null, to: Marker | null) => string} */
    const line = (from, to) => (from && to ? `M${[from, to].map(({ pixel }) => `${pixel.x.toFixed(1)} ${pixel.y.toFixed(1)}`).join(" ")}` : "");
    setAll(this.layers.backhaul, { d: this.relays.map((relay) => line(relay, this.destination)).join("") });
    const lines = this.relays.map(() => "");
    this.marks.forEach(({ relay }, user) => {
      if (relay !== null && this.relays[relay]) lines[relay] += line(this.users[user], this.relays[relay]);
    });
    const { paths } = this.layers;
    if (paths.children.length !== lines.length) paths.replaceChildren(...lines.map(() => svg("path", {})));
    lines.forEach((d, relay) => setAll(paths.children[relay], { d, class: `link ${toneOf(this.relays[relay])}` }));
  }

  /** Each label stands above its marker or below it. A user's is left out where neither is free. */
  drawLabels() {
    /** @type {{x: number, y: number, width: number}[]} */
    const taken = [];
    /** @type {(marker: Marker, offsets: number[], isOwed: boolean) => void} */
    const place = (marker, offsets, isOwed) => {
      const width = Math.min(textWidth(marker.name), WIDEST_LABEL);
      const boxes = offsets.map((offset) => ({ offset, x: marker.pixel.x, y: marker.pixel.y + offset - 4, width }));
      const free = boxes.find((box) =>
        taken.every((other) => Math.abs(other.y - box.y) > 11 || Math.abs(other.x - box.x) > (other.width + width) / 2 + 1));
      const chosen = free || (isOwed ? boxes[0] : undefined);
      if (chosen) taken.push(chosen);
      label(marker, chosen && chosen.offset);
    };
    this.markers().forEach(({ pixel }) => taken.push({ ...pixel, width: 8 }));
    [this.destination, ...this.relays].forEach((marker) => marker && place(marker, [24, -18, -30, 38], true));
    this.users.forEach((marker, user) => {
      const mark = this.marks[user];
      if (!marker) return;
      if (!mark || !mark.isNamed) return label(marker, undefined);
      const gap = Math.max(1.2 * mark.radius, 8);
      place(marker, [-gap - 4, gap + 13], false);
    });
  }
}

/**
 * @param {Fields} fields
 * @param {string} name
 * @param {string} kind
 * @returns {Marker}
 */
function newMarker(fields, name, kind) {
  const shape = svg("path", {});
  const text = svg("text", { class: "label" });
  const title = svg("title", {}, name === kind ? `The ${kind}` : `The ${kind} ${name}`);
  const reach = svg("circle", { class: "reach", r: kind === "user" ? 11 : 20 });
  const attributes = { class: `marker ${kind}`, tabindex: 0, role: "img", "aria-describedby": "map-help" };
  return { fields, name, shape, title, label: text, pixel: { x: 0, y: 0 }, element: svg("g", attributes, title, reach, shape) };
}

/** @type {(markers: (Marker | null)[]) => Element[]} */
const elementsOf = (markers) => markers.flatMap((marker) => (marker ? [marker.element] : []));

/** @type {(marker: Marker | null) => string} */
const toneOf = (marker) => (marker ? marker.shape.classList[1] : "");

/**
 * @param {Marker} marker
 * @param {import("./places.js").Point} pixel
 */
function put(marker, pixel) {
  marker.pixel = pixel;
  setAll(marker.element, { transform: `translate(${pixel.x.toFixed(1)} ${pixel.y.toFixed(1)})` });
}

/**
 * @param {Marker} marker
 * @param {number | undefined} offset Of the baseline. With none the label is hidden.
 */
function label(marker, offset) {
  if (offset === undefined) return marker.label.remove();
  setText(marker.label, cutToWidth(marker.name, WIDEST_LABEL));
  setAll(marker.label, { y: offset.toFixed(0) });
  if (!marker.label.parentNode) marker.element.append(marker.label);
}
