// Ties the controls and the map to the service.

import { asCurl, info, solve } from "./api.js";
import { byId, setAll } from "./dom.js";
import { drawMap, markSources } from "./map.js";
import { showAllocation, showLegend, showSchemes } from "./results.js";
import { PRESETS, requestOf, sceneOf, sourceAt } from "./scene.js";

const [presetMenu, schemeMenu, fairnessMenu] = ["preset", "scheme", "fairness"].map((id) => byId(id, HTMLSelectElement));
const [ps, pr, count, key] = ["ps", "pr", "count", "key"].map((id) => byId(id, HTMLInputElement));
const [main, error, command, keyField] = [document.body, ...["error", "command", "key-field"].map((id) => byId(id, HTMLElement))];

/** @type {(field: HTMLInputElement) => HTMLInputElement} */
const sliderOf = (field) => byId(`${field.id}-slider`, HTMLInputElement);

let units = PRESETS[0].units;
let scene = sceneOf(PRESETS[0]);
let busy = false;
let changed = false;

/** Keeps one call in flight, so that answers cannot arrive out of order during a drag. */
async function refresh() {
  changed = true;
  if (busy) return;
  setBusy(true);
  while (changed) {
    changed = false;
    await show().then(() => report(""), (failure) => report(failure.message));
  }
  setBusy(false);
}

/** @param {boolean} value */
function setBusy(value) {
  busy = value;
  main.setAttribute("aria-busy", String(value));
}

/** @param {string} message */
function report(message) {
  error.textContent = message;
  error.hidden = !message;
  main.classList.toggle("stale", Boolean(message));
  if (message) markSources([]);
}

async function show() {
  const fairness = fairnessMenu.value === "max_min" ? "max_min" : Number(fairnessMenu.value);
  const request = requestOf(scene, units, { ps: ps.valueAsNumber, pr: pr.valueAsNumber, fairness });
  const scheme = schemeMenu.value;
  command.textContent = asCurl({ scheme, ...request }, !keyField.hidden);
  byId("copied", HTMLElement).textContent = "";
  if ([ps, pr].some((field) => Number.isNaN(field.valueAsNumber))) throw new Error("Give a number for Ps and for Pr.");
  if (!count.value || !count.validity.valid) throw new Error("Give a whole number of users, from 0 to 100.");
  if (!keyField.hidden && !key.value) throw new Error("Enter the service's key to go on.");

  const { comparison, direct } = await solve(request, scene.sources.length, key.value.trim());
  showSchemes(comparison, scheme);
  const skipped = comparison.skipped.find((entry) => entry.scheme === scheme);
  const result = comparison.results.find((entry) => entry.scheme === scheme);
  if (!result) throw new Error(`${skipped ? skipped.reason : "The scheme gave no answer"}.`);
  showAllocation(result, direct);
  markSources(result.status);
}

function loadPreset() {
  const preset = PRESETS[presetMenu.selectedIndex];
  units = preset.units;
  scene = sceneOf(preset);
  setAll(sliderOf(ps), { min: units.ps[0], max: units.ps[1] });
  setAll(sliderOf(pr), { min: units.pr[0], max: units.pr[1] });
  [ps, pr, count].forEach((field, index) => {
    field.value = sliderOf(field).value = String([preset.ps, preset.pr, preset.users][index]);
  });
  document.querySelectorAll(".unit").forEach((label) => (label.textContent = units.power));
  drawMap(scene, units, refresh);
  refresh();
}

function amountChanged() {
  if (count.value && count.validity.valid && count.valueAsNumber !== scene.sources.length) {
    scene.sources = Array.from({ length: count.valueAsNumber }, (_, user) => scene.sources[user] || sourceAt(user));
    drawMap(scene, units, refresh);
  }
  refresh();
}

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

async function start() {
  const service = await info();
  keyField.hidden = !service.key_required;
  schemeMenu.append(...service.schemes.map((name) => new Option(name)));
  presetMenu.append(...PRESETS.map((preset) => new Option(preset.name)));
  for (const field of [ps, pr, count]) {
    for (const [from, to] of [[field, sliderOf(field)], [sliderOf(field), field]]) {
      from.addEventListener("input", () => {
        to.value = from.value;
        amountChanged();
      });
    }
  }
  for (const control of [schemeMenu, fairnessMenu, key]) control.addEventListener("change", refresh);
  presetMenu.addEventListener("change", loadPreset);
  byId("copy", HTMLElement).addEventListener("click", copy);
  showLegend();
  loadPreset();
}

start().catch((failure) => report(failure.message));
