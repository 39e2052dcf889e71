// The heat map of the sum rate by the relay's position. It is drawn as contours, which stay sharp in a saved
// picture.

import { svg } from "./dom.js";
import { largest, least } from "./format.js";

/**
 * @typedef {import("./places.js").Point} Point
 * @typedef {import("./request.js").Fields} Fields The `map` of a placement.
 */

const LEVELS = 9;

/**
 * @param {Fields} map
 * @returns {{low: number, high: number} | null} `null` where the relay's place changes nothing.
 */
export function rangeOf(map) {
  const rates = map.sum_rate.flat().filter(Number.isFinite);
  const range = { low: least(rates), high: largest(rates) };
  return range.high > range.low * (1 + 1e-9) ? range : null;
}

/**
 * One translucent layer for each level, so that they deepen towards the best place.
 * @param {Fields} map
 * @param {import("./camera.js").Camera} camera
 * @returns {SVGPathElement[]}
 */
export function contours(map, camera) {
  const range = rangeOf(map);
  if (!range) return [];
  const [east, north] = camera.plane.axes;
  /** @type {(Point & {rate: number})[][]} */
  const nodes = map.sum_rate.map((/** @type {(number | null)[]} */ rates, /** @type {number} */ row) =>
    rates.map((rate, column) => ({
      ...camera.pixelOf({ [east]: map[east][column], [north]: map[north][row] }),
      rate: rate === null ? range.low : rate,
    })),
  );
  return Array.from({ length: LEVELS }, (_, index) => {
    // The levels crowd towards the top, where the choice is made.
    const share = 1 - (1 - (index + 1) / (LEVELS + 1)) ** 1.5;
    return svg("path", { d: regionAbove(nodes, range.low + share * (range.high - range.low)) });
  });
}

/**
 * Marching squares: each cell of the grid gives the polygon of its part that is above the level.
 * @param {(Point & {rate: number})[][]} nodes
 * @param {number} level
 * @returns {string}
 */
function regionAbove(nodes, level) {
  /** @type {(x: number, y: number) => string} */
  const vertex = (x, y) => `${x.toFixed(1)} ${y.toFixed(1)}`;
  /** @type {(row: number, column: number) => boolean} Whether both ends of the side between two cells are. */
  const isAbove = (row, column) => column < nodes[row].length && Math.min(nodes[row - 1][column].rate, nodes[row][column].rate) >= level;
  let path = "";
  for (let row = 1; row < nodes.length; row += 1) {
    for (let column = 1; column < nodes[row].length; column += 1) {
      const start = column - 1;
      // A run of cells that are wholly above it is drawn as one.
      while (isAbove(row, start) && isAbove(row, column) && isAbove(row, column + 1)) column += 1;
      const corners = [nodes[row - 1][start], nodes[row - 1][column], nodes[row][column], nodes[row][start]];
      const vertices = corners.flatMap((from, side) => {
        const to = corners[(side + 1) % 4];
        const inside = from.rate >= level ? [vertex(from.x, from.y)] : [];
        if (from.rate >= level === to.rate >= level) return inside;
        const part = (level - from.rate) / (to.rate - from.rate);
        return [...inside, vertex(from.x + part * (to.x - from.x), from.y + part * (to.y - from.y))];
      });
      if (vertices.length) path += `M${vertices.join(" ")}Z`;
    }
  }
  return path;
}
