// The controls that more than one task has.

import { amount, menu } from "./controls.js";
import { hasTable, isGiven, rateUnit, setFloor, shownFloor } from "./request.js";

/**
 * @typedef {import("./request.js").Fields} Fields
 * @typedef {import("./controls.js").Control} Control
 */

/** The codes' distance from capacity, which a named table needs. */
const USUAL_GAP_DB = 2;
const USUAL_EFFICIENCY = 0.8;

/**
 * The reading and the writing of one field at the top.
 * @param {Fields} fields
 * @param {string} name
 * @param {() => void} changed
 * @returns {{get: () => any, set: (value: any) => void}}
 */
export function bound(fields, name, changed) {
  /** @type {(value: any) => void} */
  const set = (value) => {
    if (value === undefined) delete fields[name];
    else fields[name] = value;
    changed();
  };
  return { get: () => fields[name], set };
}

/**
 * The sources' power and the relay's budget, each in the unit that the request has. One that it lacks is left out.
 * @param {Fields} request
 * @param {() => void} changed
 * @returns {Control[]}
 */
export function powers(request, changed) {
  const spellings = [
    { id: "ps", field: "ps", label: "User's power", unit: "mW", range: { min: 0.5, max: 10, step: 0.5 } },
    { id: "ps", field: "ps_dbm", label: "User's power", unit: "dBm", range: { min: -10, max: 30, step: 1 } },
    { id: "pr", field: "pr", label: "Relay's budget", unit: "mW", range: { min: 0, max: 400, step: 1 } },
    { id: "pr", field: "pr_dbm", label: "Relay's budget", unit: "dBm", range: { min: -10, max: 40, step: 1 } },
  ];
  return spellings.filter(({ field }) => isGiven(request[field])).map((about) => amount({ ...about, ...bound(request, about.field, changed) }));
}

/**
 * The floor of the users that have none of their own.
 * @param {Fields} request
 * @param {() => void} changed
 * @param {string} label
 * @returns {Control}
 */
export function floor(request, changed, label) {
  const { unit, factor } = rateUnit(request);
  const step = Number((factor / 20).toPrecision(1));
  /** @type {(value: number | undefined) => void} */
  const set = (value) => {
    setFloor(request, request, value);
    changed();
  };
  const range = { min: 0, max: 100 * step, step };
  return amount({ id: "floor", label, unit, range, ifEmpty: "none", get: () => shownFloor(request, request), set });
}

/** @type {(request: Fields, changed: () => void) => Control} */
export function duplex(request, changed) {
  const dropWhatItForbids = () => {
    const forbidden = request.duplex === "half" ? ["self_interference_db"] : ["listen_share", "listen_symbols"];
    forbidden.forEach((name) => delete request[name]);
    changed();
  };
  return menu({ id: "duplex", label: "Duplex", choices: [["full", "full"], ["half", "half"]], ...bound(request, "duplex", dropWhatItForbids) });
}

/**
 * @param {Fields} request
 * @param {() => void} changed
 * @param {{mayBeNone: boolean}} options
 * @returns {Control}
 */
export function mcsTable(request, changed, { mayBeNone }) {
  const ownBits = request.mcs_bits;
  const ownThresholds = request.mcs_snr_db;
  const ownTable = ownBits ? "own" : request.mcs_table;
  const ownGap = request.snr_gap_db;
  /** @type {[string | undefined, string][]} */
  const choices = [["nr_64qam", "64-QAM"], ["nr_256qam", "256-QAM"], ["nr_low_se", "low SE"]];
  if (ownBits) choices.push(["own", "your own"]);
  if (mayBeNone) choices.unshift([undefined, "none"]);
  /** @type {(table: string | undefined) => void} */
  const set = (table) => {
    request.mcs_table = table === "own" ? undefined : table;
    request.mcs_bits = table === "own" ? ownBits : undefined;
    request.mcs_snr_db = table === ownTable ? ownThresholds : undefined;
    request.snr_gap_db = hasTable(request) && !request.mcs_snr_db && !isGiven(ownGap) ? USUAL_GAP_DB : ownGap;
    if (hasTable(request)) {
      delete request.fairness;
      if (!isGiven(request.duplex)) request.duplex = "full";
      if (isGiven(request.bandwidth_hz) && !isGiven(request.efficiency)) request.efficiency = USUAL_EFFICIENCY;
    }
    changed();
  };
  return menu({ id: "mcs_table", label: "MCS table", choices, get: () => (request.mcs_bits ? "own" : request.mcs_table), set });
}
