// Users from a pasted or dropped CSV file. The command line's reader takes more forms than this.

/** @typedef {import("./scene.js").Fields} Fields */

const DELIMITERS = [";", "\t", ","];

/** @type {(name: string) => string} */
const letters = (name) => name.toLowerCase().replace(/[^a-z0-9]/g, "");

/**
 * @param {ArrayBuffer} buffer
 * @returns {string}
 */
export function textOf(buffer) {
  const [first, second] = new Uint8Array(buffer.slice(0, 2));
  if (first === 0xff && second === 0xfe) return new TextDecoder("utf-16le").decode(buffer);
  if (first === 0xfe && second === 0xff) return new TextDecoder("utf-16be").decode(buffer);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(buffer);
  } catch (_) {
    return new TextDecoder("windows-1252").decode(buffer);
  }
}

/**
 * @param {string} line
 * @param {string} delimiter
 * @returns {string[]}
 */
function cellsOf(line, delimiter) {
  const cell = new RegExp(`${delimiter} *(?:"((?:[^"]|"")*)" *(?=${delimiter}|$)|([^${delimiter}]*))`, "g");
  return [...(delimiter + line).matchAll(cell)].map(([, quoted, bare]) => (quoted === undefined ? bare.trim() : quoted.replace(/""/g, '"')));
}

/**
 * Anything but a number stays text, for the service to take or refuse.
 * @param {string} cell
 * @param {string} delimiter
 * @param {number} line
 * @returns {number | string}
 */
function valueOf(cell, delimiter, line) {
  const [, mark] = cell.match(/^[-+]?[1-9]\d{0,2}([.,])\d{3}$/) || [];
  if (mark && mark !== (delimiter === ";" ? "," : ".")) throw new Error(`Line ${line} has ${cell}, which could be a decimal or thousands.`);
  const number = Number(cell.replace(",", "."));
  return /^[-+]?[\d.,]+(e[-+]?\d+)?$/i.test(cell) && Number.isFinite(number) ? number : cell;
}

/**
 * @param {string} text
 * @param {string[]} fields The names of a user's fields. A part of one follows a slash.
 * @returns {{users: Fields[], leftOut: string[]}}
 */
export function usersOf(text, fields) {
  const lines = text.split(/\r\n|\r|\n/);
  /** @type {(name: string) => string | undefined} */
  const fieldOf = (name) => fields.find((field) => letters(field) === letters(name));
  const headers = lines.slice(0, 100).flatMap((line, index) => DELIMITERS.map((delimiter) => {
    const names = cellsOf(line, delimiter);
    return { index, delimiter, names, known: names.filter(fieldOf).length };
  }));
  const { index: above, delimiter, names, known } = headers.reduce((best, header) => (header.known > best.known ? header : best));
  if (!known) throw new Error("This is neither a JSON request nor CSV with a header such as id,x,y.");
  const columns = names.map(fieldOf);
  if (new Set(columns.filter(Boolean)).size < known) throw new Error(`Line ${above + 1} has two columns for one field.`);

  const users = lines.flatMap((line, index) => {
    const cells = index > above ? cellsOf(line, delimiter) : [];
    if (cells.slice(names.length).some(Boolean)) throw new Error(`Line ${index + 1} has more cells than the header.`);
    /** @type {Fields} */
    const user = {};
    cells.forEach((cell, column) => {
      const [field, part] = (columns[column] || "").split("/");
      if (!field || !cell) return;
      const value = field === "id" ? cell : valueOf(cell, delimiter, index + 1);
      user[field] = part ? { ...user[field], [part]: value } : value;
    });
    return Object.keys(user).length ? [user] : [];
  });
  return { users, leftOut: names.filter((name, column) => name && !columns[column]) };
}
