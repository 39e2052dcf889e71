// The sum rate with the relay at each point, as a layer under the map.

import { byId } from "./dom.js";
import { MAP, isPlace, rounded, without } from "./scene.js";

const canvas = byId("heat", HTMLCanvasElement);
const note = byId("heat-note", HTMLElement);
const COLOUR = [0, 158, 115];
/** Out of 255. The marks on top must stay easy to read. */
const MOST_OPACITY = 150;
/** About this many users × points, which take a few milliseconds. */
const WORK = 25000;

/**
 * The request for the whole map, or `null` if the relay's place changes nothing.
 * @param {import("./scene.js").Scene} scene
 * @returns {import("./scene.js").Fields | null}
 */
export function mapRequest({ request, view }) {
  if (!isPlace(request.relay) || !request.users.some(isPlace)) return null;
  const grid = Math.max(8, Math.min(48, Math.round(Math.sqrt(WORK / request.users.length))));
  // Each point is the centre of one pixel of the canvas.
  /** @type {(from: number, units: number) => number[]} */
  const side = (from, units) => [0.5 / grid, 1 - 0.5 / grid].map((part) => rounded(from + part * units * view.scale, view));
  const area = { x: side(view.left, MAP.width), y: side(view.top - MAP.height * view.scale, MAP.height) };
  return { ...request, relay: without(request.relay, "x", "y"), area, grid };
}

/** @param {string} reason */
export function hideHeat(reason) {
  canvas.hidden = true;
  note.textContent = reason;
}

/** @param {(number | null)[][]} rows From the bottom of the map up. */
export function showHeat(rows) {
  const context = canvas.getContext("2d");
  const rates = rows.flatMap((row) => row.flatMap((rate) => (rate === null ? [] : [rate])));
  if (!context || !rates.length) return hideHeat("");
  const [least, most] = [Math.min(...rates), Math.max(...rates)];
  canvas.width = canvas.height = rows.length;
  const image = context.createImageData(rows.length, rows.length);
  [...rows].reverse().flat().forEach((rate, pixel) => {
    // The square spends most of the range near the top, where the choice is made.
    const strength = rate === null || most === least ? 0 : ((rate - least) / (most - least)) ** 2;
    image.data.set([...COLOUR, MOST_OPACITY * strength], 4 * pixel);
  });
  context.putImageData(image, 0, 0);
  canvas.hidden = false;
  note.textContent = `from ${least.toPrecision(4)} (clear) to ${most.toPrecision(4)} (green)`;
}
