// The table of users. Its rows are kept and rewritten in place, so that a drag is cheap and an input keeps its focus.

import { byId, html, setAll, setText, svg } from "./dom.js";
import { largest } from "./format.js";
import { dress } from "./marks.js";

/**
 * @typedef {object} Column
 * @property {string} heading
 * @property {string} [unit]
 * @property {string} kind The class of its cells.
 * @property {(cell: HTMLElement) => (user: number) => void} fill Builds a cell, and returns what rewrites it.
 * @typedef {{text: string, parts: {share: number, tone: string}[], tick?: number}} Bar
 */

/** Nobody reads more, and the saved CSV has them all. */
const MOST_ROWS = 500;

const head = byId("users-head", HTMLElement);
const body = byId("users", HTMLElement);
const foot = byId("users-foot", HTMLElement);

export class Table {
  constructor() {
    /** @type {Column[]} */
    this.columns = [];
    /** @type {{element: HTMLElement, writers: ((user: number) => void)[]}[]} */
    this.rows = [];
    [head, body, foot].forEach((part) => part.replaceChildren());
  }

  /**
   * @param {Column[]} columns The rows are built anew only if these are other objects than before.
   * @param {number[]} users In the order of the rows.
   */
  show(columns, users) {
    if (columns.length !== this.columns.length || columns.some((column, index) => column !== this.columns[index])) {
      this.columns = columns;
      this.rows = [];
      body.replaceChildren();
      head.replaceChildren(...columns.map(({ heading, unit, kind }) => html("th", { scope: "col", class: kind }, heading, html("small", {}, unit || ""))));
    }
    const listed = users.slice(0, MOST_ROWS);
    this.rows.splice(listed.length).forEach((row) => row.element.remove());
    while (this.rows.length < listed.length) {
      const cells = columns.map(({ kind }) => html("td", { class: kind }));
      const element = body.appendChild(html("tr", {}, ...cells));
      this.rows.push({ element, writers: columns.map((column, index) => column.fill(cells[index])) });
    }
    listed.forEach((user, index) => {
      const { element, writers } = this.rows[index];
      setAll(element, { "data-user": user });
      writers.forEach((write) => write(user));
    });
    setText(foot, listed.length < users.length ? `These are ${listed.length} of ${users.length} users. Save CSV has them all.` : "");
  }

  /**
   * Leaves the bars all the room that the names do not need.
   * @param {string[]} names
   */
  fitNames(names) {
    const letters = largest(names.map((name) => name.length));
    byId("users-card", HTMLElement).style.setProperty("--names", `${Math.min(Math.max(16 + 7 * letters, 50), 104)}px`);
  }
}

/**
 * @param {Omit<Column, "fill">} about
 * @param {(user: number) => string} textOf
 * @returns {Column}
 */
export function textColumn(about, textOf) {
  return { ...about, fill: (cell) => (user) => setText(cell, textOf(user)) };
}

/**
 * A text after a mark. A long one is cut short, and whole in its tooltip.
 * @param {Omit<Column, "fill">} about
 * @param {(user: number) => {look: import("./marks.js").Look, text: string}} entryOf
 * @returns {Column}
 */
export function markColumn(about, entryOf) {
  /** @type {Column["fill"]} */
  const fill = (cell) => {
    const shape = svg("path", {});
    const words = html("span", {});
    cell.append(svg("svg", { class: "mark", viewBox: "-7 -7 14 14", "aria-hidden": "true" }, shape), words);
    return (user) => {
      const { look, text } = entryOf(user);
      dress(shape, look, 4.5);
      setText(words, text);
      setAll(cell, { title: text });
    };
  };
  return { ...about, fill };
}

/**
 * A number, and a bar of one or two parts with perhaps a tick on it.
 * @param {Omit<Column, "fill">} about
 * @param {(user: number) => Bar} barOf
 * @returns {Column}
 */
export function barColumn(about, barOf) {
  /** @type {(share: number) => string} */
  const along = (share) => `${(100 * Math.min(Math.max(share || 0, 0), 1)).toFixed(1)}%`;
  /** @type {Column["fill"]} */
  const fill = (cell) => {
    const number = html("span", { class: "value" });
    const pieces = [html("i", {}), html("i", {})];
    const tick = html("b", {});
    cell.append(html("div", { class: "with-bar" }, number, html("span", { class: "bar" }, ...pieces, tick)));
    return (user) => {
      const bar = barOf(user);
      setText(number, bar.text);
      bar.parts.forEach(({ share, tone }, index) => {
        setAll(pieces[index], { class: tone });
        pieces[index].style.width = along(share);
      });
      setAll(tick, { class: bar.tick ? "tick" : "" });
      tick.style.left = along(bar.tick || 0);
    };
  };
  return { ...about, fill };
}

/**
 * A user's own number, which can be edited. Left empty, the value at the top of the request holds.
 * @param {Omit<Column, "fill">} about
 * @param {(user: number) => {name: string, own: number | undefined, shared: string}} entryOf
 * @param {(user: number, value: number | undefined) => void} set
 * @returns {Column}
 */
export function inputColumn(about, entryOf, set) {
  /** @type {Column["fill"]} */
  const fill = (cell) => {
    const input = cell.appendChild(html("input", { type: "number", min: 0, step: "any" }));
    return (user) => {
      const { name, own, shared } = entryOf(user);
      setAll(input, { "aria-label": `${about.heading} of ${name}`, placeholder: shared });
      if (document.activeElement !== input) input.value = own === undefined ? "" : String(own);
      input.oninput = () => input.validity.badInput || set(user, input.value === "" ? undefined : input.valueAsNumber);
    };
  };
  return { ...about, fill };
}
