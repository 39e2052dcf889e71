// A slot's picture: the band as a strip of resource blocks by user, and beside it the relay's power.

import { byId, cutToWidth, svg, textWidth } from "./dom.js";
import { counted, figure, largest, sum } from "./format.js";
import { NARROWEST, SHAPES, legend } from "./marks.js";

/**
 * @typedef {object} Grant
 * @property {number} user
 * @property {string} name
 * @property {string} path `relayed` or `direct`.
 * @property {number} blocks Its PRBs.
 * @property {number} power The relay's, in mW.
 * @property {string} words Its MCS and its bytes.
 * @property {boolean} isShort Whether it is below its guarantee.
 * @typedef {{top: number, bottom: number}} Span
 * @typedef {{left: number, right: number}} Strip
 */

const TOP = 58;
const PADDING = 14;
/** The heights of a grant's label, of two lines, and of a power's. */
const GRANT_LABEL = 31;
const POWER_LABEL = 15;
/** Thinner resource blocks are not told apart. */
const THINNEST_BLOCK = 3.5;

const ENTRIES = [
  { look: { shape: SHAPES.square, tone: "relayed" }, text: "relayed: the UE's MCS → the relay's" },
  { look: { shape: SHAPES.square, tone: "direct" }, text: "direct" },
  { look: { shape: SHAPES.square, tone: "spare" }, text: "unused" },
];

const picture = byId("picture", SVGSVGElement);

/**
 * The service gives each grant's width and not its place, so the relayed ones are simply drawn first.
 * @param {Grant[]} granted
 * @param {{blocks: number, power: number}} spare What is left of the band and of the budget.
 */
export function drawBand(granted, spare) {
  const grants = ["relayed", "direct"].flatMap((path) => granted.filter((grant) => grant.path === path));
  const { clientWidth: width, clientHeight: height } = picture;
  if (width < NARROWEST) return;
  const key = legend(ENTRIES, { width, height });
  const whole = { top: TOP, bottom: height - key.height - PADDING };
  const blocks = sum(grants.map((grant) => grant.blocks)) + spare.blocks;
  const budget = sum(grants.map((grant) => grant.power)) + spare.power;

  const labelWidth = Math.min(Math.max(largest(grants.map((grant) => textWidth(grant.words))), 120) + 12, 0.4 * width);
  const band = { left: PADDING + labelWidth + 14, right: 0 };
  const power = { left: 0, right: width - PADDING - 72 };
  band.right = band.left + 0.42 * (power.right - band.left);
  power.left = power.right - 0.2 * (power.right - band.left);
  const onBand = stacked([...grants.map((grant) => grant.blocks), spare.blocks], whole);
  const onPower = stacked([...grants.map((grant) => grant.power), spare.power], whole);
  const grantLabels = spreadOut(onBand.slice(0, -1), GRANT_LABEL, whole);
  const powerLabels = spreadOut(onPower, POWER_LABEL, whole);

  const drawn = grants.map((grant, index) => {
    const tone = `${grant.path} ${index % 2 ? "lighter" : ""}`;
    const title = svg("title", {}, `${grant.name}: ${grant.path}, ${counted(grant.blocks, "PRB")}, ${grant.words}`);
    const group = svg("g", { class: `grant ${tone}`, "data-user": grant.user }, title, ...cells(band, onBand[index], grant.blocks));
    group.append(...grantLabel(grant, grantLabels[index], band, onBand[index]));
    if (grant.power > 0) {
      group.append(ribbon(band, inset(onBand[index]), power, inset(onPower[index])), ...cells(power, onPower[index], 1));
      group.append(...powerLabel(grant.power, powerLabels[index], power));
    }
    return group;
  });
  const last = grants.length;
  const unused = [...cells(band, onBand[last], spare.blocks), ...cells(power, onPower[last], 1), ...powerLabel(spare.power, powerLabels[last], power)];
  picture.replaceChildren(
    heading("The band", counted(blocks, "PRB"), band.right),
    heading("The relay's power", `${figure(budget, 3)} mW`, width - PADDING, power.left),
    svg("g", { class: "spare" }, ...unused),
    ...drawn,
    key.element,
  );
}

/**
 * @param {number[]} amounts
 * @param {Span} whole
 * @returns {Span[]}
 */
function stacked(amounts, whole) {
  const pixelsEach = (whole.bottom - whole.top) / (sum(amounts) || 1);
  let top = whole.top;
  return amounts.map((amount) => {
    const span = { top, bottom: top + amount * pixelsEach };
    top = span.bottom;
    return span;
  });
}

/**
 * The middle of each span's label, moved as needed to clear the others. Where not all fit, the thinnest spans get none.
 * @param {Span[]} spans
 * @param {number} labelHeight
 * @param {Span} whole
 * @returns {(number | undefined)[]}
 */
function spreadOut(spans, labelHeight, whole) {
  const labels = spans
    .map(({ top, bottom }, index) => ({ index, thickness: bottom - top, middle: (top + bottom) / 2 }))
    .filter((label) => label.thickness > 1e-3)
    .sort((one, other) => other.thickness - one.thickness)
    .slice(0, Math.floor((whole.bottom - whole.top) / labelHeight))
    .sort((one, other) => one.index - other.index);
  let limit = whole.top + labelHeight / 2;
  for (const label of labels) {
    label.middle = Math.max(label.middle, limit);
    limit = label.middle + labelHeight;
  }
  limit = whole.bottom - labelHeight / 2;
  /** @type {(number | undefined)[]} */
  const middles = [];
  for (const label of labels.reverse()) {
    limit = Math.min(label.middle, limit);
    middles[label.index] = limit;
    limit -= labelHeight;
  }
  return middles;
}

/**
 * Leaves a gap to the neighbours.
 * @type {(span: Span) => Span}
 */
function inset({ top, bottom }) {
  const margin = Math.min(1, (bottom - top) / 6);
  return { top: top + margin, bottom: bottom - margin };
}

/**
 * A span of a strip, ruled into so many cells.
 * @param {Strip} strip
 * @param {Span} span
 * @param {number} count
 * @returns {SVGElement[]}
 */
function cells({ left, right }, { top, bottom }, count) {
  const each = (bottom - top) / count;
  if (!(each > 1e-3)) return [];
  const inner = inset({ top, bottom });
  const body = svg("rect", { class: "cells", x: left, y: inner.top, width: right - left, height: inner.bottom - inner.top, rx: 2 });
  const rules = Array.from({ length: each < THINNEST_BLOCK ? 0 : count - 1 }, (_, index) => `M${left} ${top + (index + 1) * each}H${right}`);
  return [body, svg("path", { class: "cell-rules", d: rules.join("") })];
}

/**
 * @param {Strip} band
 * @param {Span} from
 * @param {Strip} power
 * @param {Span} to
 * @returns {SVGElement}
 */
function ribbon({ right: start }, from, { left: end }, to) {
  const half = (start + end) / 2;
  const upper = `M${start} ${from.top}C${half} ${from.top} ${half} ${to.top} ${end} ${to.top}`;
  const lower = `V${to.bottom}C${half} ${to.bottom} ${half} ${from.bottom} ${start} ${from.bottom}Z`;
  return svg("path", { class: "ribbon", d: upper + lower });
}

/**
 * @param {Grant} grant
 * @param {number | undefined} middle
 * @param {Strip} band
 * @param {Span} span
 * @returns {SVGElement[]}
 */
function grantLabel(grant, middle, band, span) {
  if (middle === undefined) return [];
  const x = band.left - 18;
  const path = ` ${grant.path}`;
  // Bold letters are about an eighth wider.
  const name = cutToWidth(grant.name, (x - PADDING - textWidth(path)) / 1.13);
  const parts = [svg("tspan", { class: grant.isShort ? "name unmet" : "name" }, name), svg("tspan", { class: "path" }, path)];
  return [
    svg("text", { class: "before", x, y: middle - 3 }, ...parts),
    svg("text", { class: "before quiet", x, y: middle + 11 }, grant.words),
    svg("path", { class: "leader", d: `M${x + 5} ${middle}L${band.left - 2} ${(span.top + span.bottom) / 2}` }),
  ];
}

/**
 * @param {number} power
 * @param {number | undefined} middle
 * @param {Strip} strip
 * @returns {SVGElement[]}
 */
function powerLabel(power, middle, strip) {
  return middle === undefined ? [] : [svg("text", { class: "quiet", x: strip.right + 8, y: middle + 4 }, `${figure(power, 3)} mW`)];
}

/**
 * @param {string} title
 * @param {string} amount
 * @param {number} right The furthest that it may reach.
 * @param {number} [left] Where it starts, if there is room.
 * @returns {SVGElement}
 */
function heading(title, amount, right, left) {
  const startsLeft = left !== undefined && left + 1.13 * textWidth(title) <= right;
  const place = { class: startsLeft ? "" : "before", transform: `translate(${startsLeft ? left : right} 28)` };
  return svg("g", place, svg("text", { class: "name" }, title), svg("text", { class: "quiet", y: 17 }, amount));
}
