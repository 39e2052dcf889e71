// Which part of the plane the map shows. On the screen, lengths are in pixels and y grows downwards.

import { middleOf } from "./places.js";

/**
 * @typedef {import("./places.js").Point} Point
 * @typedef {import("./request.js").Fields} Fields
 */

/** Room for the labels of the outermost marks, in pixels. */
const MARGIN = 46;

export class Camera {
  /**
   * Opens on all of `places`.
   * @param {import("./places.js").Plane} plane
   * @param {Fields[]} places
   * @param {{width: number, height: number}} size
   */
  constructor(plane, places, { width, height }) {
    this.plane = plane;
    this.width = width;
    this.height = height;
    const box = plane.boxAround(places);
    this.centre = middleOf(box);
    const across = (box.right - box.left) / Math.max(width - 2 * MARGIN, 1);
    const down = (box.top - box.bottom) / Math.max(height - 2 * MARGIN, 1);
    /** The length of one pixel. */
    this.scale = Math.max(across, down) || 1;
  }

  /** @type {(place: Fields) => Point} */
  pixelOf(place) {
    const { x, y } = this.plane.pointOf(place);
    return { x: this.width / 2 + (x - this.centre.x) / this.scale, y: this.height / 2 - (y - this.centre.y) / this.scale };
  }

  /** @type {(place: Fields) => boolean} */
  shows(place) {
    const { x, y } = this.pixelOf(place);
    return Math.min(x, y, this.width - x, this.height - y) > MARGIN / 2;
  }

  /** @type {(pixel: Point) => Fields} */
  placeAt({ x, y }) {
    const point = { x: this.centre.x + (x - this.width / 2) * this.scale, y: this.centre.y - (y - this.height / 2) * this.scale };
    return this.plane.placeOf(point, this.scale / 10);
  }

  /** @param {Point} pixels */
  pan({ x, y }) {
    this.centre = { x: this.centre.x - x * this.scale, y: this.centre.y + y * this.scale };
  }

  /**
   * All that it shows, as a request's `area`.
   * @returns {Fields}
   */
  area() {
    const corners = [{ x: 0, y: this.height }, { x: this.width, y: 0 }].map((pixel) => this.placeAt(pixel));
    return Object.fromEntries(this.plane.axes.map((axis) => [axis, corners.map((corner) => corner[axis])]));
  }
}
