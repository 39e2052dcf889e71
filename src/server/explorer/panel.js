// The words around the picture: the headline figures, the titles, notes and errors.

import { byId, html, setAll, setText } from "./dom.js";

/** @typedef {{id: string, label: string, value: string, unit?: string, note: string, isAlarm?: boolean}} Figure */

const figures = byId("figures", HTMLElement);
const error = byId("error", HTMLElement);
const notes = byId("notes", HTMLElement);
const toast = byId("toast", HTMLElement);

/** @param {Figure[]} entries */
export function showFigures(entries) {
  if (figures.children.length !== entries.length) {
    const tile = () => html("div", {}, html("dt", {}), html("dd", {}, html("strong", {}), html("span", {}), html("small", {})));
    figures.replaceChildren(...entries.map(tile));
  }
  entries.forEach(({ id, label, value, unit = "", note, isAlarm }, index) => {
    const tile = figures.children[index];
    setAll(tile, { id, class: isAlarm ? "alarm" : "" });
    const texts = [label, value, unit, note];
    tile.querySelectorAll("dt, dd > *").forEach((part, order) => setText(part, texts[order]));
  });
}

/**
 * @param {string} title
 * @param {string} hint
 */
export function showTableTitle(title, hint) {
  setText(byId("users-title", HTMLElement), title);
  setText(byId("users-hint", HTMLElement), hint);
}

/** @typedef {{label: string, act: () => void}} Cure A button beside an error. */

/**
 * @param {string} message Empty for none.
 * @param {Cure} [cure]
 */
export function showError(message, cure) {
  const button = byId("cure", HTMLButtonElement);
  button.hidden = !cure;
  button.onclick = cure ? cure.act : null;
  setText(button, cure ? cure.label : "");
  setText(byId("error-text", HTMLElement), message);
  error.hidden = !message;
}

/** @param {string[]} texts */
export function showNotes(texts) {
  notes.hidden = !texts.length;
  if (notes.textContent !== texts.join("")) notes.replaceChildren(...texts.map((text) => html("li", {}, text)));
}

let toastTimer = 0;

/**
 * Confirms an action for a moment.
 * @param {string} text
 */
export function confirm(text) {
  toast.textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast.replaceChildren(), 4000);
}

/** Lights a user's row and its part of the picture together, under the pointer or the focus. */
export function lightUsers() {
  /** @type {Element[]} */
  let lit = [];
  /** @type {(event: Event) => void} */
  const light = ({ target }) => {
    const part = target instanceof Element ? target.closest("[data-user]") : null;
    lit.forEach((element) => element.removeAttribute("data-lit"));
    lit = part ? Array.from(document.querySelectorAll(`[data-user="${part.getAttribute("data-user")}"]`)) : [];
    lit.forEach((element) => element.setAttribute("data-lit", ""));
  };
  document.addEventListener("pointerover", light);
  document.addEventListener("focusin", light);
}
