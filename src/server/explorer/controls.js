// The menus and sliders. Each reads its field from the scene's request, and writes it back.

import { byId, setAll } from "./dom.js";
import { sourceAt } from "./scene.js";

/** @typedef {import("./scene.js").Scene} Scene */

const MENUS = ["scheme", "fairness", "duplex", "mcs_table", "outage_target"].map((id) => byId(id, HTMLSelectElement));
const [ps, pr, count] = ["ps", "pr", "count"].map((id) => byId(id, HTMLInputElement));
/** @type {Record<string, [number, number]>} */
const SLIDER_ENDS = { ps: [0.5, 10], pr: [0, 400], ps_dbm: [-10, 30], pr_dbm: [-10, 40] };

/** @type {(field: HTMLInputElement) => HTMLInputElement} */
const sliderOf = (field) => byId(`${field.id}-slider`, HTMLInputElement);

/** @type {(scene: Scene, field: HTMLInputElement) => string | undefined} */
const spelling = ({ request }, { id }) => [`${id}_dbm`, id].find((name) => typeof request[name] === "number");

/** @param {Scene} scene */
export function showSettings(scene) {
  for (const menu of MENUS) {
    const given = scene.request[menu.id];
    const value = given === undefined || given === null ? menu.options[0].value : String(given);
    if (![...menu.options].some((option) => option.value === value)) menu.append(new Option(value));
    menu.value = value;
  }
  for (const field of [ps, pr, count]) {
    const name = spelling(scene, field);
    if (name) {
      setAll(sliderOf(field), { min: SLIDER_ENDS[name][0], max: SLIDER_ENDS[name][1] });
      byId(`${field.id}-unit`, HTMLElement).textContent = name === field.id ? "mW" : "dBm";
    }
    field.value = sliderOf(field).value = String(field === count ? scene.request.users.length : name ? scene.request[name] : "");
    field.disabled = sliderOf(field).disabled = field === count ? !scene.span : !name;
  }
}

/** Throws what the person must mend before there is a request. */
export function checkSettings() {
  if ([ps, pr].some((field) => !field.disabled && Number.isNaN(field.valueAsNumber))) throw new Error("Give a number for Ps and for Pr.");
  if (!count.disabled && !(count.value && count.validity.valid)) throw new Error("Give a whole number of users, from 0 to 100.");
}

/**
 * A named table replaces one's own, and needs the codes' distance from capacity.
 * @param {import("./scene.js").Fields} request
 */
function suitTable(request) {
  request.mcs_bits = request.mcs_snr_db = undefined;
  if (request.mcs_table && typeof request.snr_gap_db !== "number") request.snr_gap_db = 0;
}

/**
 * @param {() => Scene} current
 * @param {(usersChanged: boolean) => void} onChange
 */
export function watchSettings(current, onChange) {
  for (const menu of MENUS) {
    menu.addEventListener("change", () => {
      const { request } = current();
      request[menu.id] = menu.value === "" ? undefined : Number.isNaN(Number(menu.value)) ? menu.value : Number(menu.value);
      if (menu.id === "duplex") request.listen_share = undefined;
      if (menu.id === "mcs_table") suitTable(request);
      onChange(false);
    });
  }
  for (const field of [ps, pr, count]) {
    for (const [from, to] of [[field, sliderOf(field)], [sliderOf(field), field]]) {
      from.addEventListener("input", () => {
        to.value = from.value;
        const scene = current();
        const { request, span } = scene;
        const name = spelling(scene, field);
        if (name) request[name] = field.valueAsNumber;
        if (field === count && span && count.value && count.validity.valid) {
          request.users = Array.from({ length: count.valueAsNumber }, (_, user) => request.users[user] || sourceAt(user, span));
        }
        onChange(field === count);
      });
    }
  }
}
