// The kinds of control. Each reads its value from the request when it is synced, and writes it back when it is used.

import { html, setAll, setText } from "./dom.js";
import { isGiven } from "./request.js";

/**
 * @typedef {import("./request.js").Fields} Fields
 * @typedef {{element: HTMLElement, sync: () => void}} Control
 * @typedef {object} Common
 * @property {string} id
 * @property {string} label
 * @property {() => string} [whyOff] Why it cannot be used now, or "" if it can.
 */

/**
 * @param {Common} common
 * @param {(HTMLInputElement | HTMLSelectElement | HTMLButtonElement)[]} inputs
 * @param {HTMLElement} element
 * @param {() => void} showValue
 * @returns {Control}
 */
function control({ id, whyOff }, inputs, element, showValue) {
  const reason = element.appendChild(html("small", { id: `${id}-reason` }));
  inputs.forEach((input) => setAll(input, { "aria-describedby": reason.id }));
  const sync = () => {
    const why = whyOff ? whyOff() : "";
    setText(reason, why);
    inputs.forEach((input) => (input.disabled = Boolean(why)));
    showValue();
  };
  return { element, sync };
}

/**
 * A number, with a slider if it has a `range`. One with an `ifEmpty` may be left empty, which means that.
 * @param {Common & {unit?: string, range?: {min: number, max: number, step: number}, limits?: Record<string, number>,
 *   ifEmpty?: string, get: () => number | undefined, set: (value: number | undefined) => void}} options
 * @returns {Control}
 */
export function amount(options) {
  const { id, label, unit, range, limits, ifEmpty, get, set } = options;
  const field = html("input", { id, type: "number", step: "any", placeholder: ifEmpty || "", ...limits });
  field.required = !ifEmpty;
  const sliders = range ? [html("input", { type: "range", "aria-label": label, ...range })] : [];
  const showValue = () => {
    const value = get();
    const text = isGiven(value) ? String(value) : "";
    if (document.activeElement !== field) field.value = text;
    sliders.forEach((slider) => (slider.value = text || slider.min));
  };
  field.addEventListener("input", () => field.validity.valid && set(field.value === "" ? undefined : field.valueAsNumber));
  // What could not be taken gives way to the value in force.
  field.addEventListener("blur", showValue);
  sliders.forEach((slider) => slider.addEventListener("input", () => set(slider.valueAsNumber)));
  const caption = html("label", { for: id }, label, unit ? html("span", { class: "unit" }, ` ${unit}`) : "");
  return control(options, [field, ...sliders], html("div", { class: "control" }, caption, field, ...sliders), showValue);
}

/**
 * @param {Common & {choices: [any, string][], get: () => any, set: (value: any) => void, isWide?: boolean}} options
 *   A choice is a value and its words. The first stands for a field that is not given.
 * @returns {Control}
 */
export function menu(options) {
  const { id, label, get, set, isWide } = options;
  const choices = [...options.choices];
  const select = html("select", { id }, ...choices.map(([value, words]) => new Option(words, isGiven(value) ? String(value) : "")));
  select.addEventListener("change", () => set(choices[select.selectedIndex][0]));
  const showValue = () => {
    const value = get();
    if (isGiven(value) && !choices.some(([known]) => known === value)) {
      choices.push([value, String(value)]);
      select.append(new Option(String(value)));
    }
    select.selectedIndex = Math.max(choices.findIndex(([known]) => known === value), 0);
  };
  const element = html("div", { class: isWide ? "control wide" : "control" }, html("label", { for: id }, label), select);
  return control(options, [select], element, showValue);
}

/**
 * @param {Common & {run: () => void, isPrimary?: boolean}} options
 * @returns {Control}
 */
export function action(options) {
  const button = html("button", { id: options.id, type: "button", class: options.isPrimary ? "primary" : "" }, options.label);
  button.addEventListener("click", options.run);
  return control(options, [button], html("div", { class: "action" }, button), () => {});
}

/**
 * @param {string} title
 * @param {Control[]} controls
 * @returns {Control}
 */
export function group(title, controls) {
  const element = html("fieldset", {}, html("legend", {}, title), ...controls.map((part) => part.element));
  return { element, sync: () => controls.forEach((part) => part.sync()) };
}

/**
 * @param {...Control} controls
 * @returns {Control}
 */
export function sideBySide(...controls) {
  const element = html("div", { class: "side-by-side" }, ...controls.map((part) => part.element));
  return { element, sync: () => controls.forEach((part) => part.sync()) };
}
