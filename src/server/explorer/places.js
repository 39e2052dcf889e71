// Positions in lengths or in degrees, and the plane on which they are drawn.

import { largest, least } from "./format.js";

/**
 * @typedef {import("./request.js").Fields} Fields
 * @typedef {{x: number, y: number}} Point
 * @typedef {{left: number, right: number, bottom: number, top: number}} Box
 */

const METRES_IN_A_DEGREE = 111195;

/** @type {(fields: Fields | undefined) => boolean} */
export const isInDegrees = (fields) => Boolean(fields && Number.isFinite(fields.lat) && Number.isFinite(fields.lon));

/** @type {(fields: Fields | undefined) => boolean} */
export const isPlace = (fields) => isInDegrees(fields) || Boolean(fields && Number.isFinite(fields.x) && Number.isFinite(fields.y));

/** @type {(degrees: number) => number} */
const withinHalfATurn = (degrees) => degrees - 360 * Math.round(degrees / 360);

/** East and north, in the request's lengths, or for degrees in metres. It serves the picture, and no rate. */
export class Plane {
  /** @param {Fields} origin Any position of the request, which also tells their kind. */
  constructor(origin) {
    this.inDegrees = isInDegrees(origin);
    this.axes = this.inDegrees ? ["lon", "lat"] : ["x", "y"];
    this.origin = { lat: origin.lat, lon: origin.lon };
    this.metresEast = METRES_IN_A_DEGREE * Math.cos((origin.lat * Math.PI) / 180);
  }

  /** @type {(fields: Fields | undefined) => boolean} */
  holds(fields) {
    return this.axes.every((axis) => fields && Number.isFinite(fields[axis]));
  }

  /** @type {(place: Fields) => Point} */
  pointOf({ x, y, lat, lon }) {
    if (!this.inDegrees) return { x, y };
    return { x: withinHalfATurn(lon - this.origin.lon) * this.metresEast, y: (lat - this.origin.lat) * METRES_IN_A_DEGREE };
  }

  /**
   * @param {Point} point
   * @param {number} precision A length too short to matter. Rounding to it keeps a request readable.
   * @returns {Fields}
   */
  placeOf({ x, y }, precision) {
    const step = this.inDegrees ? precision / METRES_IN_A_DEGREE : precision;
    const decimals = Math.min(Math.max(Math.ceil(-Math.log10(step)), 0), 100);
    /** @type {(value: number) => number} */
    const rounded = (value) => Number(value.toFixed(decimals));
    if (!this.inDegrees) return { x: rounded(x), y: rounded(y) };
    const lat = Math.min(Math.max(this.origin.lat + y / METRES_IN_A_DEGREE, -90), 90);
    return { lat: rounded(lat), lon: rounded(withinHalfATurn(this.origin.lon + x / this.metresEast)) };
  }

  /** @type {(places: Fields[]) => Box} */
  boxAround(places) {
    const points = places.filter((place) => this.holds(place)).map((place) => this.pointOf(place));
    const xs = points.map((point) => point.x);
    const ys = points.map((point) => point.y);
    return { left: least(xs), right: largest(xs), bottom: least(ys), top: largest(ys) };
  }
}

/** @type {(box: Box) => Point} */
export const middleOf = ({ left, right, bottom, top }) => ({ x: (left + right) / 2, y: (bottom + top) / 2 });

/** @type {(box: Box) => number} */
export const sizeOf = ({ left, right, bottom, top }) => Math.max(right - left, top - bottom);
