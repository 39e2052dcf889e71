// Keeps the scene in the address's fragment, which a browser sends to no server. A task's first preset, unedited,
// is just the task's name, as in `#slot`. Any other scene adds a `=` and its deflated JSON.

import { isScene, isTask, sceneOfPreset } from "./scene.js";

/** @typedef {import("./scene.js").Scene} Scene */

/** Browsers refuse an address of about twice this. */
const LONGEST_FRAGMENT = 1e6;
/** A short link can inflate a thousandfold. */
const LARGEST_SCENE = 32e6;

/** @type {Record<string, new (format: string) => TransformStream<Uint8Array, Uint8Array>>} TypeScript 4 does not know these. */
const { CompressionStream, DecompressionStream } = /** @type {any} */ (window);

/**
 * @param {BlobPart} content
 * @param {TransformStream<Uint8Array, Uint8Array>} transform
 * @returns {Promise<Blob>}
 */
async function through(content, transform) {
  const reader = new Blob([content]).stream().pipeThrough(transform).getReader();
  const chunks = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > LARGEST_SCENE) throw new Error("too large");
    chunks.push(next.value);
  }
  return new Blob(chunks);
}

/**
 * @param {Scene} scene
 * @returns {Promise<string | null>} `null` if it is too large for a link.
 */
export async function fragmentOf(scene) {
  const { task } = scene;
  const text = JSON.stringify(scene);
  if (text === JSON.stringify(sceneOfPreset(task))) return `#${task}`;
  const deflated = await (await through(text, new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(deflated), (byte) => String.fromCharCode(byte)).join(""));
  const inUrl = base64.replace(/\+/g, "-").replace(/\//g, "_").replace(/=/g, "");
  return inUrl.length > LONGEST_FRAGMENT ? null : `#${task}=${inUrl}`;
}

/**
 * @param {string} fragment
 * @returns {Promise<Scene | null>} `null` if it is no scene.
 */
export async function sceneOfFragment(fragment) {
  const [task, inUrl] = (fragment.slice(1) || "paper").split("=");
  if (inUrl === undefined) return isTask(task) ? sceneOfPreset(task) : null;
  try {
    const deflated = Uint8Array.from(atob(inUrl.replace(/-/g, "+").replace(/_/g, "/")), (letter) => letter.charCodeAt(0));
    const scene = JSON.parse(await (await through(deflated, new DecompressionStream("deflate"))).text());
    return isScene(scene) ? scene : null;
  } catch (_) {
    return null;
  }
}
