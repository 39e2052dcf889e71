// Calls to the service that served this page. Paths are relative, so that a prefix may stand before them.

import { withoutRelays } from "./relays.js";
import { without } from "./scene.js";

/**
 * @typedef {object} Result
 * @property {string} scheme
 * @property {number[]} power
 * @property {number[]} rate
 * @property {string[]} status
 * @property {number} sum_rate
 * @property {number} direct_sum_rate
 * @property {number} power_unused
 * @property {number} [solve_seconds]
 * @property {(number | null)[]} [relay_index]
 * @property {number} [loss]
 * @property {(number | null)[]} [reliable_rate]
 * @property {number[]} [subchannels]
 * @property {(number | null)[]} [mcs]
 * @property {(number | null)[]} [relay_mcs]
 * @property {(number | null)[]} [block_error_rate]
 * @property {number[]} [unmet]
 * @typedef {{pointer: string, detail: string}} Remark
 * @typedef {{results: Result[], skipped: {scheme: string, reason: string}[], warnings?: Remark[]}} Comparison
 * @typedef {{title: string, detail: string, errors?: Remark[]}} Problem
 * @typedef {import("./scene.js").Fields} Fields
 */

/**
 * Throws an Error whose message is for people.
 * @param {string} path
 * @param {RequestInit} options
 * @returns {Promise<any>}
 */
async function call(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Error("The service did not answer. Is it still running?");
  });
  const body = await response.json().catch(() => {
    throw new Error(`The answer was not JSON (HTTP ${response.status}).`);
  });
  if (!response.ok) throw new Error(inWords(body));
  return body;
}

/** @type {(remark: Remark) => string} */
export const remarkInWords = ({ pointer, detail }) => `${pointer.replace(/\/(user|relay)s\/(\d+)(?=\/)/g, "/$1 $2's").replace(/'s\//g, "'s ").replace(/^\//, "")} ${detail}`;

/**
 * @param {Problem} problem
 * @returns {string}
 */
function inWords({ title, detail, errors }) {
  const causes = errors ? errors.slice(0, 3).map(remarkInWords) : [detail];
  return `${title}: ${causes.join("; ")}.`;
}

/** @returns {Promise<{schemes: string[], key_required: boolean}>} */
export function info() {
  return call("v1/info", {});
}

/** @returns {Promise<string[]>} The names of a user's fields, and of their parts. */
export async function userFields() {
  const fields = Object.entries((await call("openapi.json", {})).components.schemas.User.properties);
  /** @type {(name: string, schema: unknown) => string[]} */
  const parts = (name, schema) => (JSON.stringify(schema).includes("PerLink") ? ["sr", "sd", "rd"].map((link) => `${name}/${link}`) : []);
  return fields.flatMap(([name, schema]) => [name, ...parts(name, schema)]);
}

/**
 * @param {string} path
 * @param {Fields} body
 * @param {string} key
 * @returns {Promise<any>}
 */
async function post(path, body, key) {
  if (!/^[!-~]*$/.test(key.trim())) throw new Error("A key has only visible ASCII characters.");
  const headers = new Headers({ "Content-Type": "application/json" });
  if (key.trim()) headers.set("Authorization", `Bearer ${key.trim()}`);
  return call(path, { method: "POST", headers, body: JSON.stringify(body) });
}

/**
 * An assignment, as a comparison of its one scheme.
 * @param {Fields} request
 * @param {string} key
 * @returns {Promise<Comparison>}
 */
async function assign(request, key) {
  const answer = await post("v1/assign", request, key);
  /** @type {{power_unused: number}[]} */
  const relays = answer.relays;
  const power_unused = relays.reduce((sum, relay) => sum + relay.power_unused, 0);
  return { results: [{ ...answer, power_unused }], skipped: [], warnings: answer.warnings };
}

/**
 * Every scheme's answer, and each user's rate with the relay off.
 * @param {Fields} request
 * @param {string} key
 * @returns {Promise<{comparison: Comparison, direct: number[]}>}
 */
export async function solve(request, key) {
  // A target decides which direct block a user has, but no mean rate.
  const unused = request.mcs_table || request.mcs_bits ? [] : ["outage_target"];
  /** @type {(fields: Fields) => Fields} */
  const unbound = (fields) => without(fields, "scheme", "min_rate", "min_rate_bps", "total_subchannels", "max_subchannels", ...unused);
  /** @type {Comparison} */
  const comparison = await (request.relays ? assign(request, key) : post("v1/compare", without(request, "scheme"), key));
  const cell = request.relays ? withoutRelays(request) : request;
  const { subchannels } = comparison.results[0];
  /** @type {(fields: Fields, user: number) => Fields} */
  const onOwnBand = (fields, user) => ({ ...unbound(fields), ...(subchannels && { subchannels: subchannels[user] }) });
  const silence = { ...unbound(cell), users: cell.users.map(onOwnBand), power: request.users.map(() => 0) };
  return { comparison, direct: (await post("v1/evaluate", silence, key)).rate };
}

/**
 * @param {Fields} request
 * @param {string} key
 * @returns {Promise<{relay: import("./scene.js").Place, map: {sum_rate: (number | null)[][]}}>}
 */
export function place(request, key) {
  return post("v1/place", request, key);
}

/**
 * A command for a POSIX shell. It names a variable for the key, so that it is safe to share.
 * @param {Record<string, unknown>} request
 * @param {boolean} needsKey
 * @returns {string}
 */
export function asCurl(request, needsKey) {
  /** @type {(text: string) => string} */
  const quoted = (text) => `'${text.replace(/'/g, "'\\''")}'`;
  return [
    `curl -sS ${quoted(new URL(request.relays ? "v1/assign" : "v1/allocate", location.href).href)}`,
    "-H 'Content-Type: application/json'",
    ...(needsKey ? ['-H "Authorization: Bearer $RELAY_POWER_KEY"'] : []),
    `-d ${quoted(JSON.stringify(request))}`,
  ].join(" \\\n  ");
}
