// The schemes side by side, each with what its name means. One of them is chosen for the picture.

import { byId, html, setAll, setText } from "./dom.js";
import { NONE, duration, figure, percent } from "./format.js";

/**
 * @typedef {{scheme: string, sum_rate: number, loss?: number, solve_seconds: number}} Result
 * @typedef {{results: Result[], skipped: {scheme: string, reason: string}[]}} Comparison
 */

/** @type {Record<string, string>} */
const MEANINGS = {
  pas0: "the proven optimum",
  pas1: "optimum of a fitted curve",
  pas2: "equal shares, with caps",
  subop: "equal, to the better users",
  waterfill: "classic water-filling",
  equal: "the same for every user",
};

const card = byId("schemes-card", HTMLElement);
const body = byId("schemes", HTMLElement);
const note = byId("schemes-note", HTMLElement);

export function hideSchemes() {
  card.hidden = true;
  body.replaceChildren();
}

/**
 * @param {Comparison} comparison
 * @param {{chosen?: string, canChoose: boolean, choose: (scheme: string) => void}} choice
 */
export function showSchemes({ results, skipped }, { chosen, canChoose, choose }) {
  card.hidden = false;
  const names = results.map((result) => result.scheme);
  if (names.join() !== Array.from(body.querySelectorAll("input"), (radio) => radio.value).join()) {
    body.replaceChildren(...names.map(row));
  }
  // A request that names no scheme, or names `optimal`, gets pas0.
  const checked = names.find((name) => name === chosen) || "pas0";
  body.querySelectorAll("input").forEach((radio) => {
    radio.checked = radio.value === checked;
    radio.disabled = !canChoose && !radio.checked;
    radio.onchange = () => choose(radio.value);
  });
  results.forEach(({ sum_rate, loss, solve_seconds }, index) => {
    const texts = [figure(sum_rate), loss === undefined ? NONE : percent(loss, 2), duration(solve_seconds)];
    body.children[index].querySelectorAll("td").forEach((cell, column) => setText(cell, texts[column]));
  });
  setText(note, skipped.length ? `Not for these settings: ${skipped.map((entry) => entry.scheme).join(", ")}.` : "");
  setAll(note, { title: skipped.map((entry) => entry.reason).join("\n") });
}

/**
 * @param {string} scheme
 * @returns {HTMLElement}
 */
function row(scheme) {
  const radio = html("input", { type: "radio", name: "scheme", value: scheme });
  const label = html("label", {}, radio, html("b", {}, scheme), html("span", {}, MEANINGS[scheme] || ""));
  return html("tr", {}, html("th", { scope: "row" }, label), ...["sum", "loss", "time"].map((kind) => html("td", { class: `number ${kind}` })));
}
