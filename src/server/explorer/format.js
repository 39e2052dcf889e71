// Numbers as people read them.

export const NONE = "–";

/**
 * @param {number} value
 * @param {number} [digits] The significant digits. A whole part keeps all of its own.
 * @returns {string}
 */
export function figure(value, digits = 4) {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-3 || size >= 1e9) return value.toExponential(digits - 2);
  return size >= 10 ** (digits - 1) ? value.toFixed(0) : value.toPrecision(digits);
}

/**
 * @param {number} share
 * @param {number} [decimals]
 * @returns {string}
 */
export function percent(share, decimals = 0) {
  // Adding 0 takes the sign off a negative share that rounds to nothing.
  return `${(Number((100 * share).toFixed(decimals)) + 0).toFixed(decimals)}%`;
}

/** @type {(seconds: number) => string} */
export const duration = (seconds) => (seconds < 1e-3 ? `${figure(1e6 * seconds, 2)} µs` : `${figure(1e3 * seconds, 2)} ms`);

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(values: number[]) => number} */
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @type {(values: number[]) => number} */
export const largest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);

/** @type {(values: number[]) => number} */
export const least = (values) => values.reduce((fewest, value) => Math.min(fewest, value), Infinity);

/**
 * The largest of 1, 2 or 5 times a power of ten that is at most `value`.
 * @param {number} value
 * @returns {number}
 */
export function roundStep(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  const factor = [5, 2].find((candidate) => candidate * decade <= value) || 1;
  return Number((factor * decade).toPrecision(1));
}
