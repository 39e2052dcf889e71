// Several relays. A request has either one `relay`, or `relays` and at most a height for them all.

import { isPlace, rounded, without } from "./scene.js";

/** @typedef {import("./scene.js").Fields} Fields */

/** More could not be told apart on the map. The command line takes 64. */
export const MOST_RELAYS = 8;

/** @type {(request: Fields) => Fields[]} */
export const relaysOf = ({ relays, relay }) => (Array.isArray(relays) ? relays : [relay]);

/** @type {(request: Fields, index: number) => string} */
export const relayName = ({ relays }, index) => String(relays[index].id === undefined ? index : relays[index].id);

/**
 * Adds a relay like the first, on a circle around it.
 * @param {import("./scene.js").Scene} scene
 */
export function addRelay({ request, view }) {
  if (!request.relays) Object.assign(request, { relays: [{ id: "A", ...request.relay }], relay: undefined });
  const [first, count] = [request.relays[0], request.relays.length];
  const [x, y] = [Math.cos(2.4 * count), Math.sin(2.4 * count)].map((part) => 18 * view.scale * part);
  const id = [..."ABCDEFGHIJKLMNOP"].find((letter) => request.relays.every((/** @type {Fields} */ own) => own.id !== letter));
  request.relays.push({ ...without(first, "users"), id, x: rounded(first.x + x, view), y: rounded(first.y + y, view) });
}

/**
 * Removes the last. One that is left with only a position becomes the request's `relay` again.
 * @param {import("./scene.js").Scene} scene
 */
export function removeRelay({ request }) {
  request.relays.pop();
  const only = request.relays.length === 1 && without(request.relays[0], "id");
  if (only && isPlace(only) && Object.keys(without(only, "x", "y", "z")).length === 0) {
    Object.assign(request, { relays: undefined, relay: { ...request.relay, ...only } });
  }
}

/**
 * The same users with no relay at all, for their direct rates.
 * @param {Fields} request
 * @returns {Fields}
 */
export function withoutRelays(request) {
  const links = ["sr", "rd"].flatMap((link) => [`d_${link}`, `loss_${link}_db`, `snr_${link}_db`]);
  /** @type {(user: Fields) => Fields} */
  const cut = (user) => ({ ...without(user, ...links), d_sr: "blocked", d_rd: "blocked" });
  return { ...without(request, "relays", "pr_dbm", "self_interference_db", ...links), pr: 1, users: request.users.map(cut) };
}
