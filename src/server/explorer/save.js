// Hands files to the browser to save.

import { setAll, svg } from "./dom.js";

/** All that the style sheet sets in a picture. */
const STYLES = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap",
  "stroke-linejoin", "paint-order", "font-family", "font-size", "font-weight", "text-anchor"];

/**
 * @param {string} name
 * @param {Blob} content
 */
export function save(name, content) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  // Some browsers read the address only after the click has returned.
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/**
 * The picture as a file that needs no style sheet, in the colours that it has on the screen.
 * @param {SVGSVGElement} picture
 * @returns {Blob}
 */
export function asSvgFile(picture) {
  const copy = /** @type {SVGSVGElement} */ (picture.cloneNode(true));
  const copies = [copy, ...Array.from(copy.querySelectorAll("*"))];
  [picture, ...Array.from(picture.querySelectorAll("*"))].forEach((element, index) => {
    const own = getComputedStyle(element);
    const inherited = index > 0 && element.parentElement ? getComputedStyle(element.parentElement) : null;
    const changed = STYLES.filter((name) => !inherited || own.getPropertyValue(name) !== inherited.getPropertyValue(name));
    changed.forEach((name) => copies[index].setAttribute(name, own.getPropertyValue(name)));
    ["tabindex", "role", "aria-describedby"].forEach((name) => copies[index].removeAttribute(name));
  });
  copy.querySelectorAll(".reach").forEach((target) => target.remove());
  const { clientWidth: width, clientHeight: height } = picture;
  setAll(copy, { width, height, viewBox: `0 0 ${width} ${height}` });
  copy.prepend(svg("rect", { width, height, fill: getComputedStyle(picture).backgroundColor }));
  // An id may hold control characters, which XML forbids.
  const text = new XMLSerializer().serializeToString(copy).replace(/[^\t\n\r -\ufffd]/g, "\ufffd");
  return new Blob([text], { type: "image/svg+xml" });
}
