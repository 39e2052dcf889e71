// Calls to the service that served this page. Paths are relative, so that the page works behind a path prefix.

import { byId } from "./dom.js";

/**
 * @typedef {import("./request.js").Fields} Fields
 * @typedef {{route: string, body: Fields}} Call A POST to `v1/<route>`.
 * @typedef {{pointer: string, detail: string}} Remark
 * @typedef {object} Answer That of `allocate`, `assign` or `cover`.
 * @property {string} scheme
 * @property {number[]} power
 * @property {number[]} rate
 * @property {string[]} status
 * @property {number} sum_rate
 * @property {number} direct_sum_rate
 * @property {number} [floors]
 * @property {number} power_unused
 * @property {(number | null)[]} [reliable_rate]
 * @property {number[]} [subchannels]
 * @property {(number | null)[]} [mcs]
 * @property {(number | null)[]} [relay_mcs]
 * @property {number[]} [block_bytes]
 * @property {(number | null)[]} [block_error_rate]
 * @property {number[]} [unmet]
 * @property {(number | null)[]} [relay_index]
 * @property {Fields[]} [relays]
 * @property {number} [relays_at_least]
 * @property {Remark[]} [warnings]
 */

const keyField = byId("key-field", HTMLElement);
const keyInput = byId("key", HTMLInputElement);

/** @type {(remark: Remark) => string} */
export function inWords({ pointer, detail }) {
  const subject = pointer.replace(/\/(user|relay)s\/(\d+)\//g, "/$1 $2's ").replace(/^\//, "");
  return subject ? `${subject}: ${detail}` : detail;
}

/** An error whose message is for people. */
export class Failure extends Error {
  /**
   * @param {string} message
   * @param {string} [heading] That of a CSV file's column, where leaving it out is a cure.
   */
  constructor(message, heading) {
    super(message);
    this.heading = heading;
  }
}

/**
 * Throws an Error whose message is for people.
 * @param {string} path
 * @param {RequestInit} options
 * @returns {Promise<Response>}
 */
async function send(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Error("The service did not answer. Is it still running?");
  });
  if (response.ok) return response;
  /** @type {{title: string, detail: string, errors?: Remark[], heading?: string}} */
  const problem = await response.json().catch(() => {
    throw new Error(`The answer was not JSON (HTTP ${response.status}).`);
  });
  const causes = problem.errors ? problem.errors.slice(0, 3).map(inWords) : [problem.detail];
  throw new Failure(`${problem.title}. ${causes.join("; ")}`, problem.heading);
}

/**
 * @param {string} path
 * @param {string | ArrayBuffer} body
 * @returns {Promise<Response>}
 */
async function post(path, body) {
  const key = keyInput.value.trim();
  if (!keyField.hidden && !key) throw new Error("Enter the service's key to go on.");
  if (!/^[!-~]*$/.test(key)) throw new Error("A key has only visible ASCII characters.");
  const headers = new Headers(key ? { Authorization: `Bearer ${key}` } : {});
  return send(path, { method: "POST", headers, body });
}

/**
 * Shows the field for a key, if the service asks for one.
 * @param {() => void} onKey
 */
export async function askForKey(onKey) {
  const info = await (await send("v1/info", {})).json();
  keyField.hidden = !info.key_required;
  keyInput.addEventListener("change", onKey);
}

/** @type {(call: Call) => Promise<any>} */
export const ask = async ({ route, body }) => (await post(`v1/${route}`, JSON.stringify(body))).json();

/**
 * Like `ask`, but it does not repeat its last call, if that was answered.
 * @returns {(call: Call) => Promise<any>}
 */
export function askerWithMemory() {
  const last = { call: "", answer: null };
  return async (call) => {
    const text = JSON.stringify(call);
    if (text === last.call) return last.answer;
    const answer = await ask(call);
    Object.assign(last, { call: text, answer });
    return answer;
  };
}

/**
 * The answer as `--format csv` writes it.
 * @type {(call: Call) => Promise<Blob>}
 */
export const askForCsv = async ({ route, body }) => (await post(`explorer/files/save/v1/${route}`, JSON.stringify(body))).blob();

/**
 * A file as the command line reads it.
 * @param {string} kind `request`, `relays`, `users`, `users-in-degrees` or `users-in-lengths`.
 * @param {ArrayBuffer} bytes
 * @param {string[]} ignored The headings of the columns to leave out.
 * @returns {Promise<{request: Fields, warnings: Remark[]}>}
 */
export async function readFile(kind, bytes, ignored) {
  const query = new URLSearchParams(ignored.map((heading) => ["ignore", heading]));
  return (await post(`explorer/files/open/${kind}${ignored.length ? "?" : ""}${query}`, bytes)).json();
}

/**
 * A command for a POSIX shell. It names a variable for the key, so that it is safe to share.
 * @param {Call} call
 * @returns {string}
 */
export function asCurl({ route, body }) {
  /** @type {(text: string) => string} */
  const quoted = (text) => `'${text.replace(/'/g, "'\\''")}'`;
  return [
    `curl -sS ${quoted(new URL(`v1/${route}`, location.href).href)}`,
    "-H 'Content-Type: application/json'",
    ...(keyField.hidden ? [] : ['-H "Authorization: Bearer $RELAY_POWER_KEY"']),
    `-d ${quoted(JSON.stringify(body))}`,
  ].join(" \\\n  ");
}
