// How each status looks and reads.

import { html, svg } from "./dom.js";

const CIRCLE = "M-1.2 0a1.2 1.2 0 1 0 2.4 0a1.2 1.2 0 1 0-2.4 0";

/** @type {Record<string, {label: string, meaning: string, shape: string}>} */
export const STATUSES = {
  relayed: { label: "relayed", meaning: "gets power", shape: CIRCLE },
  at_decode_cap: { label: "at cap", meaning: "the relay decodes no more", shape: "M0-1.5 1.5 0 0 1.5-1.5 0Z" },
  idle: { label: "idle", meaning: "others gain more, or no block is within its target", shape: CIRCLE },
  direct: { label: "direct", meaning: "the relay cannot help, or its block needs none", shape: "M-1.1-1.1 1.1 1.1M1.1-1.1-1.1 1.1" },
};

/**
 * @param {string} status
 * @returns {{label: string, shape: string}}
 */
export function look(status) {
  // The other statuses come only with a request of one's own, and read well enough as they are.
  return STATUSES[status] || { label: status.replace(/_/g, " "), shape: CIRCLE };
}

/**
 * @param {string} status
 * @returns {HTMLElement}
 */
export function badge(status) {
  const { label, shape } = look(status);
  const frame = { class: "mark", viewBox: "-2 -2 4 4", "aria-hidden": "true" };
  return html("span", status, svg("svg", frame, svg("path", { class: "shape", d: shape })), label);
}
