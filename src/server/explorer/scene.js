// A scene is the page's whole state: a task and its request. A view is what a task provides to show its scene.

/**
 * @typedef {import("./request.js").Fields} Fields
 *
 * @typedef {object} Scene All that a link holds.
 * @property {string} task `paper`, `slot` or `plan`.
 * @property {Fields} request
 * @property {number} [preset] The task's preset that gave the fields at the top. With none, they are the person's own.
 * @property {boolean} [hasOwnUsers]
 * @property {Fields[]} [sites] A plan's candidates for its relays, where they were given.
 * @property {boolean} [isSearched] Whether a plan's relays are still as `cover` chooses them.
 *
 * @typedef {object} Page What a view may ask of the page.
 * @property {() => void} changed A value has changed.
 * @property {() => void} rearranged Users or relays have come, gone or jumped, so no earlier answer fits.
 * @property {(work: () => Promise<void>) => void} attempt Runs it, and shows its error.
 * @property {(subject: "users" | "relays") => void} chooseFile
 *
 * @typedef {object} Shown An answer, ready to be drawn as often as the picture's size changes.
 * @property {() => void} draw
 * @property {import("./api.js").Remark[]} [warnings]
 *
 * @typedef {object} View One task, open on one scene.
 * @property {import("./controls.js").Control[]} controls
 * @property {() => boolean} hasPicture
 * @property {() => void} layOut Draws what the request alone tells.
 * @property {() => import("./api.js").Call} call The call whose answer is shown.
 * @property {() => Promise<Shown>} solve
 * @property {() => void} [close]
 */

import { PRESETS } from "./presets.js";

/** @type {(name: unknown) => boolean} */
export const isTask = (name) => Object.keys(PRESETS).some((task) => task === name);

/**
 * @param {string} task
 * @param {number} [preset]
 * @returns {Scene}
 */
export function sceneOfPreset(task, preset = 0) {
  return { task, preset, request: PRESETS[task][preset].request() };
}

/** @type {(value: unknown) => boolean} */
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @type {(value: unknown) => boolean} */
const isRows = (value) => Array.isArray(value) && value.every(isObject);

/**
 * Whether it has the shape that the page relies on. The service judges the values.
 * @param {any} scene
 * @returns {scene is Scene}
 */
export function isScene(scene) {
  if (!isObject(scene) || !isTask(scene.task) || !isObject(scene.request)) return false;
  const { users, relays = [], relay = {}, destination = {} } = scene.request;
  const { sites = [], preset = 0 } = scene;
  const hasPreset = PRESETS[scene.task].some((_, index) => index === preset);
  return hasPreset && [users, relays, sites, [relay, destination]].every(isRows);
}
