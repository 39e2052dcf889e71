// The symbols in the pictures, and their legend. The legend is inside the picture, so that it is saved with it.

import { setAll, svg, textWidth } from "./dom.js";

/**
 * @typedef {{shape: string, tone: string}} Look `tone` is the classes that colour it.
 * @typedef {{look: Look, text: string}} LegendEntry
 */

/** In pixels. A picture has no room in less, as when its window is being resized. */
export const NARROWEST = 200;

/** Each is about 1 in radius. Every number in them is a length, so that they scale by their numbers alone. */
export const SHAPES = {
  circle: "M-1 0C-1 -0.55 -0.55 -1 0 -1S1 -0.55 1 0S0.55 1 0 1S-1 0.55 -1 0Z",
  diamond: "M0 -1.25L1.25 0L0 1.25L-1.25 0Z",
  square: "M-1 -1H1V1H-1Z",
  triangle: "M0 -1.2L1.15 0.8H-1.15Z",
  cross: "M-0.65 -1.1L0 -0.45L0.65 -1.1L1.1 -0.65L0.45 0L1.1 0.65L0.65 1.1L0 0.45L-0.65 1.1L-1.1 0.65L-0.45 0L-1.1 -0.65Z",
};

/** @type {Record<string, Look>} */
export const LOOKS = {
  pending: { shape: SHAPES.circle, tone: "plain" },
  relayed: { shape: SHAPES.circle, tone: "relayed" },
  capped: { shape: SHAPES.diamond, tone: "capped" },
  idle: { shape: SHAPES.circle, tone: "plain hollow" },
  direct: { shape: SHAPES.square, tone: "plain" },
  unmet: { shape: SHAPES.cross, tone: "unmet" },
  relay: { shape: SHAPES.triangle, tone: "ink" },
  site: { shape: SHAPES.triangle, tone: "plain hollow" },
  destination: { shape: SHAPES.square, tone: "ink hollow" },
};

/** @type {Map<string, string>} By radius and shape. */
const outlines = new Map();

/**
 * Gives a path its look, to a fifth of a pixel. A transform for each mark would double the cost of painting a map.
 * @param {SVGPathElement} path
 * @param {Look} look
 * @param {number} radius
 * @returns {SVGPathElement}
 */
export function dress(path, { shape, tone }, radius) {
  const size = Math.round(5 * radius) / 5;
  const key = `${size}${shape}`;
  const outline = outlines.get(key) || shape.replace(/[\d.]+/g, (length) => (size * Number(length)).toFixed(2));
  outlines.set(key, outline);
  setAll(path, { d: outline, class: `shape ${tone}` });
  return path;
}

const LINE = 20;
const PADDING = 14;

/**
 * A legend along the bottom of a picture, wrapped to its width.
 * @param {LegendEntry[]} entries
 * @param {{width: number, height: number}} picture
 * @returns {{element: SVGGElement, height: number}}
 */
export function legend(entries, picture) {
  let x = PADDING;
  let y = 8 + LINE / 2;
  const items = entries.map(({ look, text }) => {
    const width = 16 + textWidth(text);
    if (x > PADDING && x + width > picture.width - PADDING) {
      x = PADDING;
      y += LINE;
    }
    const mark = dress(svg("path", {}), look, 4.5);
    const item = svg("g", { transform: `translate(${x + 5} ${y})` }, mark, svg("text", { x: 11, y: 4, class: "quiet" }, text));
    x += width + 16;
    return item;
  });
  const height = y + LINE / 2 + 8;
  const ground = svg("rect", { class: "ground", width: picture.width, height });
  const rule = svg("path", { class: "rule", d: `M0 .5H${picture.width}` });
  const element = svg("g", { class: "legend", transform: `translate(0 ${picture.height - height})` }, ground, rule, ...items);
  return { element, height };
}
