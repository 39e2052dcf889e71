// Calls to the service that served this page.

/**
 * @typedef {object} Result
 * @property {string} scheme
 * @property {number[]} power
 * @property {number[]} rate
 * @property {string[]} status
 * @property {number} sum_rate
 * @property {number} direct_sum_rate
 * @property {number} power_unused
 * @property {number} solve_seconds
 * @property {number} [loss]
 * @typedef {{results: Result[], skipped: {scheme: string, reason: string}[]}} Comparison
 * @typedef {{title: string, detail: string, errors?: {pointer: string, detail: string}[]}} Problem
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

/**
 * @param {Problem} problem
 * @returns {string}
 */
function inWords({ title, detail, errors }) {
  /** @type {(pointer: string) => string} */
  const name = (pointer) => pointer.replace(/^\/users\/(\d+)\//, "user $1's ").replace(/^\//, "");
  const causes = errors ? errors.slice(0, 3).map((e) => `${name(e.pointer)} ${e.detail}`) : [detail];
  return `${title}: ${causes.join("; ")}.`;
}

/** @returns {Promise<{schemes: string[], key_required: boolean}>} */
export function info() {
  return call("/v1/info", {});
}

/**
 * Every scheme's answer, and each user's rate with the relay off.
 * @param {Record<string, unknown>} request
 * @param {number} users
 * @param {string} key
 * @returns {Promise<{comparison: Comparison, direct: number[]}>}
 */
export async function solve(request, users, key) {
  if (!/^[!-~]*$/.test(key)) throw new Error("A key has only visible ASCII characters.");
  const headers = new Headers({ "Content-Type": "application/json" });
  if (key) headers.set("Authorization", `Bearer ${key}`);
  /** @type {(path: string, body: object) => Promise<any>} */
  const post = (path, body) => call(path, { method: "POST", headers, body: JSON.stringify(body) });
  const comparison = await post("/v1/compare", request);
  const silent = await post("/v1/evaluate", { ...request, power: new Array(users).fill(0) });
  return { comparison, direct: silent.rate };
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
    `curl -sS ${quoted(`${location.origin}/v1/allocate`)}`,
    "-H 'Content-Type: application/json'",
    ...(needsKey ? ['-H "Authorization: Bearer $RELAY_POWER_KEY"'] : []),
    `-d ${quoted(JSON.stringify(request))}`,
  ].join(" \\\n  ");
}
