// Reads and edits a request in its plain form, in which `users` is rows and each name is spelt as in the spec.

/** @typedef {Record<string, any>} Fields */

/** @type {(value: unknown) => boolean} */
export const isGiven = (value) => value !== undefined && value !== null;

/**
 * @param {Fields} fields
 * @param {...string} names
 * @returns {Fields}
 */
export function without(fields, ...names) {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !names.includes(name)));
}

/**
 * The name of a user or a relay.
 * @type {(fields: Fields, index: number) => string}
 */
export const nameOf = ({ id }, index) => String(isGiven(id) ? id : index);

/** @type {(request: Fields, user: number, field: string) => any} */
export const inForce = (request, user, field) => [request.users[user][field], request[field]].find(isGiven);

/** @type {(request: Fields) => boolean} */
export const hasTable = (request) => isGiven(request.mcs_table) || isGiven(request.mcs_bits);

/**
 * A subchannel's width, if that or the spacing is given.
 * @type {(request: Fields) => number | undefined}
 */
export const bandwidthOf = ({ scs_khz, bandwidth_hz }) => (isGiven(scs_khz) ? 12e3 * scs_khz : bandwidth_hz);

/**
 * The floor that a user or the top gives, in bit/s/Hz.
 * @param {Fields} request
 * @param {Fields} fields
 * @returns {number | undefined}
 */
export function ownFloor(request, { min_rate, min_rate_bps }) {
  if (isGiven(min_rate_bps)) return min_rate_bps / Number(bandwidthOf(request));
  return isGiven(min_rate) ? min_rate : undefined;
}

/**
 * Each user's floor as it is written, in bit/s/Hz. How many count is the answer's `floors`.
 * @param {Fields} request
 * @returns {number[]}
 */
export function floorsOf(request) {
  const shared = ownFloor(request, request);
  return request.users.map((/** @type {Fields} */ user) => [ownFloor(request, user), shared].find(isGiven) || 0);
}

/**
 * How rates are shown, and what a rate in bit/s/Hz is multiplied by for that.
 * @param {Fields} request
 * @returns {{unit: string, factor: number}}
 */
export function rateUnit(request) {
  const width = bandwidthOf(request);
  return width ? { unit: "kbit/s", factor: width / 1e3 } : { unit: "bit/s/Hz", factor: 1 };
}

/**
 * The floor that a user or the top gives, in the unit of `rateUnit`.
 * @param {Fields} request
 * @param {Fields} fields
 * @returns {number | undefined}
 */
export function shownFloor(request, fields) {
  const floor = ownFloor(request, fields);
  return floor === undefined ? undefined : Number((floor * rateUnit(request).factor).toPrecision(12));
}

/**
 * @param {Fields} request
 * @param {Fields} fields A user, or the top.
 * @param {number | undefined} shown In the unit of `rateUnit`.
 */
export function setFloor(request, fields, shown) {
  delete fields.min_rate;
  delete fields.min_rate_bps;
  if (shown === undefined) return;
  if (bandwidthOf(request)) fields.min_rate_bps = 1e3 * shown;
  else fields.min_rate = shown;
}

/**
 * The three names by which a link can be given, other than by positions.
 * @type {(link: string) => string[]}
 */
const spellings = (link) => [`d_${link}`, `loss_${link}_db`, `snr_${link}_db`];

/** @type {(fields: Fields, link: string) => boolean} */
export const givesLink = (fields, link) => spellings(link).some((name) => isGiven(fields[name]));

/**
 * The same users with no relay at all, as a request of `allocate`.
 * @param {Fields} request
 * @returns {Fields}
 */
export function withoutRelay(request) {
  const links = [...spellings("sr"), ...spellings("rd")];
  const ofRelays = ["relay", "relays", "area", "grid", "max_relays", "pr_dbm", "self_interference_db"];
  return {
    ...without(request, "scheme", "objective", "circuit_power", "circuit_power_dbm", ...ofRelays, ...links),
    pr: 1,
    d_sr: "blocked",
    d_rd: "blocked",
    if_infeasible: "drop",
    users: request.users.map((/** @type {Fields} */ user) => without(user, ...links)),
  };
}
