// The presets, and the request that a map stands for. Places are in the map's own units, with the
// sources' disc about CENTRE and the destination 50 to its right.

/**
 * @typedef {{x: number, y: number}} Place
 * @typedef {{relay: Place, destination: Place, sources: Place[]}} Scene
 * @typedef {object} Units
 * @property {"mW" | "dBm"} power
 * @property {number} span The distance from the disc's centre to the destination.
 * @property {string} length
 * @property {[number, number]} ps The slider's ends.
 * @property {[number, number]} pr
 * @property {Record<string, unknown>} fields The rest of the link budget.
 * @typedef {{name: string, units: Units, users: number, ps: number, pr: number, relay: number}} Preset
 */

export const SPAN = 50;
const CENTRE = { x: 35, y: 32 };

/** @type {Units} */
const PAPER = { power: "mW", span: 1, length: "", ps: [0.5, 10], pr: [0, 400], fields: {} };

/** @type {Units} */
const STREET = {
  power: "dBm", span: 200, length: " m", ps: [-10, 30], pr: [-10, 40],
  fields: {
    noise_relay_dbm: -94,
    noise_dest_dbm: -94,
    bandwidth_hz: 1e7,
    alpha: { sr: 2.2, sd: 3.67, rd: 2.2 },
    reference_loss_db: { sr: 37.5, sd: 35.1, rd: 37.5 },
  },
};

/** @type {Preset[]} */
export const PRESETS = [
  { name: "Ten users in the paper's geometry", units: PAPER, users: 10, ps: 5, pr: 30, relay: 0.45 },
  { name: "Paper, figure 1: 5 users", units: PAPER, users: 5, ps: 5, pr: 20, relay: 0.25 },
  { name: "Paper, figure 2: 25 users", units: PAPER, users: 25, ps: 3, pr: 75, relay: 0.25 },
  { name: "Paper, figures 3 to 5: 50 users", units: PAPER, users: 50, ps: 5, pr: 200, relay: 0.5 },
  { name: "Paper, figure 6: 100 users", units: PAPER, users: 100, ps: 5, pr: 400, relay: 0.25 },
  { name: "Street cell, in metres and dBm", units: STREET, users: 16, ps: 10, pr: 15, relay: 0.2 },
];

/**
 * A low-discrepancy sequence, so that any number of sources covers the disc evenly.
 * @param {number} index
 * @returns {Place}
 */
export function sourceAt(index) {
  const radius = (SPAN / 2) * Math.sqrt((0.2 + index * 0.754877666) % 1);
  const angle = 2 * Math.PI * ((0.37 + index * 0.569840291) % 1);
  return { x: CENTRE.x + radius * Math.cos(angle), y: CENTRE.y + radius * Math.sin(angle) };
}

/**
 * @param {Preset} preset
 * @returns {Scene}
 */
export function sceneOf(preset) {
  return {
    relay: { x: CENTRE.x + SPAN * preset.relay, y: CENTRE.y },
    destination: { x: CENTRE.x + SPAN, y: CENTRE.y },
    sources: Array.from({ length: preset.users }, (_, index) => sourceAt(index)),
  };
}

/**
 * @param {Scene} scene
 * @param {Units} units
 * @param {{ps: number, pr: number, fairness: number | string}} settings
 * @returns {Record<string, unknown>}
 */
export function requestOf(scene, units, { ps, pr, fairness }) {
  /** @type {(from: Place, to: Place) => number} */
  const distance = (from, to) =>
    Number(((Math.hypot(from.x - to.x, from.y - to.y) * units.span) / SPAN).toPrecision(4));
  return {
    ...(units.power === "dBm" ? { ps_dbm: ps, pr_dbm: pr } : { ps, pr }),
    ...units.fields,
    fairness,
    d_rd: distance(scene.relay, scene.destination),
    users: scene.sources.map((source) => ({
      d_sr: distance(source, scene.relay),
      d_sd: distance(source, scene.destination),
    })),
  };
}
