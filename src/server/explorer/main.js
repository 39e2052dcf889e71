// Ties the controls and the map to the service.

import { asCurl, info, place, solve, userFields } from "./api.js";
import { checkSettings, showSettings, watchSettings } from "./controls.js";
import { textOf, usersOf } from "./csv.js";
import { byId } from "./dom.js";
import { hideHeat, mapRequest, showHeat } from "./heat.js";
import { oneAtATime } from "./latest.js";
import { drawMap, joinToRelays, markSources } from "./map.js";
import { MOST_RELAYS, addRelay, relayName, relaysOf, removeRelay } from "./relays.js";
import { showAllocation, showLegend, showSchemes, showWarnings } from "./results.js";
import { PRESETS, isPlace, nameOf, rounded, sceneOfPreset, sceneOfRequest } from "./scene.js";

const [presetMenu, schemeMenu] = ["preset", "scheme"].map((id) => byId(id, HTMLSelectElement));
const [key, heatSwitch, ownFile] = ["key", "heat-switch", "own-file"].map((id) => byId(id, HTMLInputElement));
const [error, command, keyField] = ["error", "command", "key-field"].map((id) => byId(id, HTMLElement));
const [bestButton, addButton, removeButton] = ["best", "add-relay", "remove-relay"].map((id) => byId(id, HTMLButtonElement));

let scene = sceneOfPreset(PRESETS[0]);
/** @type {string[]} What the reader of a CSV file had to say. */
let notes = [];
/** The request that the heat layer shows, as text. */
let mapped = "";

/** @param {string} message */
function report(message) {
  error.textContent = message;
  error.hidden = !message;
  document.body.classList.toggle("stale", Boolean(message));
  if (message) markSources([]);
  if (message) joinToRelays(scene, []);
}

/** @type {(element: Element) => (busy: boolean) => void} */
const markBusy = (element) => (busy) => element.setAttribute("aria-busy", String(busy));

const refreshAnswer = oneAtATime(async () => {
  const asked = scene;
  try {
    const draw = await fetchAnswer();
    if (asked === scene) draw();
  } catch (failure) {
    if (asked === scene) report(/** @type {Error} */ (failure).message);
  }
}, markBusy(document.body));

/** @returns {Promise<() => void>} What draws the answer, unless it is stale by then. */
async function fetchAnswer() {
  const [{ request }, scheme] = [scene, schemeMenu.value === "optimal" ? "pas0" : schemeMenu.value];
  const names = request.users.map(nameOf);
  const relayNames = Array.isArray(request.relays) ? request.relays.map((_, index) => relayName(request, index)) : [];
  command.textContent = asCurl({ ...request, scheme }, !keyField.hidden);
  byId("copied", HTMLElement).textContent = "";
  checkSettings();
  if (!keyField.hidden && !key.value) throw new Error("Enter the service's key to go on.");
  const { comparison, direct } = await solve(request, key.value);
  return () => {
    showSchemes(comparison, scheme);
    showWarnings(notes, comparison.warnings || []);
    const skipped = comparison.skipped.find((entry) => entry.scheme === scheme);
    const result = comparison.results.find((entry) => entry.scheme === scheme);
    if (!result) throw new Error(`${skipped ? skipped.reason : "The scheme gave no answer"}.`);
    report("");
    const { relay_index } = result;
    showAllocation(result, direct, names, relay_index && relay_index.map((index) => (index === null ? "–" : relayNames[index])));
    joinToRelays(scene, relay_index || []);
    markSources(result.status);
  };
}

// It has calls of its own, so that a slow map never holds up the numbers.
const refreshHeat = oneAtATime(async () => {
  const [asked, request] = [scene, heatSwitch.checked && (keyField.hidden || key.value) ? mapRequest(scene) : null];
  const text = JSON.stringify([request, key.value]);
  if (text === mapped) return;
  mapped = text;
  if (!request) return hideHeat("");
  const answer = await place(request, key.value).catch(() => null);
  if (asked !== scene || !heatSwitch.checked) return;
  if (answer) showHeat(answer.map.sum_rate);
  else hideHeat("none for this request");
}, markBusy(byId("map-panel", HTMLElement)));

function refresh() {
  const relays = relaysOf(scene.request);
  bestButton.disabled = !mapRequest(scene);
  addButton.disabled = !isPlace(relays[0]) || relays.length >= MOST_RELAYS;
  removeButton.disabled = relays.length < 2;
  refreshAnswer();
  refreshHeat();
}

/** @param {import("./scene.js").Scene} next */
function load(next) {
  scene = next;
  mapped = "";
  hideHeat("");
  showSettings(scene);
  drawMap(scene, refresh);
  refresh();
}

/** @param {(scene: import("./scene.js").Scene) => void} change */
function changeRelays(change) {
  change(scene);
  load({ ...scene });
}

async function moveToBestPlace() {
  const request = mapRequest(scene);
  if (!request) return;
  const { relay } = await place(request, key.value);
  if (JSON.stringify(request) !== JSON.stringify(mapRequest(scene))) return;
  Object.assign(scene.request.relay, { x: rounded(relay.x, scene.view), y: rounded(relay.y, scene.view) });
  drawMap(scene, refresh);
  refresh();
}

/** @param {string} text A request, or users for the present one. */
async function loadOwn(text) {
  // A drive test has its degrees in each row, whether or not the request has any use for them.
  const inDegrees = [scene.request.relay, scene.request.destination].some((end) => end && end.lat !== undefined);
  const isUsed = (/** @type {string} */ field) => inDegrees || !["lat", "lon"].includes(field);
  const csv = text.trim().startsWith("{") ? null : usersOf(text, (await userFields()).filter(isUsed));
  const next = sceneOfRequest(csv ? { ...scene.request, users: csv.users } : JSON.parse(text));
  notes = (csv ? csv.leftOut : []).map((name) => `The column "${name}" is not a user's field here, and is left out.`);
  presetMenu.selectedIndex = -1;
  load(next);
}

/** @type {(files: FileList | null | undefined) => Promise<void>} */
const loadFile = async (files) => (files && files[0] ? loadOwn(textOf(await files[0].arrayBuffer())) : undefined);

async function copy() {
  const note = byId("copied", HTMLElement);
  try {
    await navigator.clipboard.writeText(command.textContent || "");
    note.textContent = "Copied.";
  } catch (_) {
    // The clipboard needs HTTPS or localhost.
    byId("command-panel", HTMLDetailsElement).open = true;
    note.textContent = "The browser did not allow it; copy the command below.";
  }
}

/** @type {(failure: Error) => void} */
const reportFailure = (failure) => report(failure.message);

async function start() {
  const service = await info();
  keyField.hidden = !service.key_required;
  schemeMenu.append(...service.schemes.map((name) => new Option(name)));
  presetMenu.append(...PRESETS.map((preset) => new Option(preset.name)));
  watchSettings(() => scene, (usersChanged) => {
    if (usersChanged) drawMap(scene, refresh);
    refresh();
  });
  key.addEventListener("change", refresh);
  heatSwitch.addEventListener("change", () => {
    mapped = "";
    refresh();
  });
  presetMenu.addEventListener("change", () => {
    notes = [];
    load(sceneOfPreset(PRESETS[presetMenu.selectedIndex]));
  });
  addButton.addEventListener("click", () => changeRelays(addRelay));
  removeButton.addEventListener("click", () => changeRelays(removeRelay));
  bestButton.addEventListener("click", () => moveToBestPlace().catch(reportFailure));
  byId("copy", HTMLElement).addEventListener("click", copy);
  byId("own-use", HTMLElement).addEventListener("click", () => loadOwn(byId("own-text", HTMLTextAreaElement).value).catch(reportFailure));
  ownFile.addEventListener("change", () => loadFile(ownFile.files).catch(reportFailure));
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer || !event.dataTransfer.files.length) return;
    event.preventDefault();
    loadFile(event.dataTransfer.files).catch(reportFailure);
  });
  showLegend();
  load(scene);
}

start().catch(reportFailure);
