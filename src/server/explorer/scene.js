// The presets, and the request that the page stands for. A scene is a request whose users are rows.

/**
 * @typedef {{x: number, y: number}} Place
 * @typedef {Record<string, any>} Fields
 * @typedef {object} View How a scene's lengths lie on the map, whose y runs down.
 * @property {number} scale The length of one unit of the map.
 * @property {number} left
 * @property {number} top
 * @property {string} unit
 * @typedef {{request: Fields, view: View, span?: number}} Scene `span` is a preset's.
 * @typedef {object} Preset
 * @property {string} name
 * @property {number} span The distance from the centre of the users' disc to the destination.
 * @property {number} users
 * @property {number} relay The relay's share of that distance.
 * @property {Fields} fields
 */

export const MAP = { width: 100, height: 66 };
/** A preset's span, in units of the map. */
const SPAN = 50;

const STREET = {
  ps_dbm: 10, pr_dbm: 15, noise_relay_dbm: -94, noise_dest_dbm: -94, bandwidth_hz: 1e7,
  alpha: { sr: 2.2, sd: 3.67, rd: 2.2 }, reference_loss_db: { sr: 37.5, sd: 35.1, rd: 37.5 },
};
const URBAN = {
  ps_dbm: 10, pr_dbm: 10, frequency_hz: 3.5e9, bandwidth_hz: 360e3, noise_figure_relay_db: 7, noise_figure_dest_db: 5,
  path_loss: { sr: "umi_nlos", sd: "umi_nlos", rd: "umi_los" }, z: 1.5, relay: { z: 6 }, destination: { z: 12 },
};

/** @type {Preset[]} */
export const PRESETS = [
  { name: "Ten users in the paper's geometry", span: 1, users: 10, relay: 0.45, fields: { ps: 5, pr: 30 } },
  { name: "Paper, figure 3: 5 users", span: 1, users: 5, relay: 0.25, fields: { ps: 5, pr: 20 } },
  { name: "Paper, figure 4: 25 users", span: 1, users: 25, relay: 0.25, fields: { ps: 3, pr: 75 } },
  { name: "Paper, figures 5 to 7: 50 users", span: 1, users: 50, relay: 0.5, fields: { ps: 5, pr: 200 } },
  { name: "Paper, figure 8: 100 users", span: 1, users: 100, relay: 0.25, fields: { ps: 5, pr: 400 } },
  { name: "Street cell, in metres and dBm", span: 200, users: 16, relay: 0.2, fields: STREET },
  { name: "3GPP urban micro, 3.5 GHz", span: 500, users: 12, relay: 0.55, fields: URBAN },
];

/**
 * A coordinate, to about a thousandth of one unit of the map, so that a request stays readable.
 * @param {number} value
 * @param {{scale: number}} view
 * @returns {number}
 */
export function rounded(value, { scale }) {
  return Number(value.toFixed(Math.min(Math.max(Math.ceil(3 - Math.log10(scale)), 0), 100)));
}

/** @type {(place: any) => boolean} */
export const isPlace = (place) => Boolean(place) && Number.isFinite(place.x) && Number.isFinite(place.y);

/**
 * A low-discrepancy sequence, so that any number of sources covers the disc evenly.
 * @param {number} index
 * @param {number} span
 * @returns {Place}
 */
export function sourceAt(index, span) {
  const radius = (span / 2) * Math.sqrt((0.2 + index * 0.754877666) % 1);
  const angle = -2 * Math.PI * ((0.37 + index * 0.569840291) % 1);
  const view = { scale: span / SPAN };
  return { x: rounded(radius * Math.cos(angle), view), y: rounded(radius * Math.sin(angle), view) };
}

/**
 * @param {Preset} preset
 * @returns {Scene}
 */
export function sceneOfPreset({ span, users, relay, fields }) {
  const view = { scale: span / SPAN, left: -0.7 * span, top: 0.64 * span, unit: span > 1 ? " m" : "" };
  const request = {
    ...fields,
    relay: { x: rounded(span * relay, view), y: 0, ...fields.relay },
    destination: { x: span, y: 0, ...fields.destination },
    users: Array.from({ length: users }, (_, index) => sourceAt(index, span)),
  };
  return { request, span, view };
}

/**
 * Columns become rows, and the map is fitted to whatever has a position.
 * @param {Fields} given
 * @returns {Scene}
 */
export function sceneOfRequest(given) {
  // The page finds the best place itself, over all of its map.
  const request = without(given, "area", "grid");
  request.users = rowsOf(given.users);
  if (request.users.some(isPlace) && isPlace(request.destination) && !isPlace(request.relay) && !request.relays) {
    const [first, last] = [request.users.find(isPlace), request.destination];
    request.relay = { ...request.relay, x: (first.x + last.x) / 2, y: (first.y + last.y) / 2 };
  }
  const places = [request.relay, ...(Array.isArray(request.relays) ? request.relays : []), request.destination, ...request.users].filter(isPlace);
  const [xs, ys] = ["x", "y"].map((axis) => (places.length ? places.map((place) => place[axis]) : [0]));
  const [left, right, bottom, top] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const scale = 1.3 * Math.max((right - left) / MAP.width, (top - bottom) / MAP.height) || 1;
  const view = {
    scale,
    left: (left + right - scale * MAP.width) / 2,
    top: (bottom + top + scale * MAP.height) / 2,
    unit: request.path_loss ? " m" : "",
  };
  return { request, view };
}

/** More would make a page too long to read. The command line takes 100,000. */
const MOST_USERS = 1000;

/**
 * @param {any} users
 * @returns {Fields[]}
 */
function rowsOf(users) {
  if (!users || typeof users !== "object") throw new Error("The request needs `users`, as rows or as columns.");
  const columns = Array.isArray(users) ? [] : Object.entries(users);
  const lengths = new Set(columns.flatMap(([, column]) => (Array.isArray(column) && column.length > 1 ? [column.length] : [])));
  if (lengths.size > 1) throw new Error("The columns of `users` need equal length.");
  const count = Array.isArray(users) ? users.length : Math.max(Math.min(columns.length, 1), ...lengths);
  if (count > MOST_USERS) throw new Error(`This page shows at most ${MOST_USERS} users; use the command line for more.`);
  /** @type {(column: any, user: number) => any} */
  const entry = (column, user) => (Array.isArray(column) ? column[column.length > 1 ? user : 0] : column);
  /** @type {(user: number) => Fields} */
  const row = (user) => Object.fromEntries(columns.map(([name, column]) => [name, entry(column, user)]));
  const rows = Array.isArray(users) ? users : Array.from({ length: count }, (_, user) => row(user));
  if (rows.some((user) => !user || typeof user !== "object")) throw new Error("Each of `users` must be an object.");
  return rows;
}

/**
 * @param {Fields} fields
 * @param {string[]} names
 * @returns {Fields}
 */
export function without(fields, ...names) {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !names.includes(name)));
}

/** @type {(user: Fields, index: number) => string} */
export const nameOf = (user, index) => String(user.id === undefined || user.id === null ? index : user.id);
