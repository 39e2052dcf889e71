// The numbers: totals, the schemes side by side, and each user.

import { byId, html } from "./dom.js";
import { STATUSES, badge } from "./status.js";

/** @type {(value: number) => string} */
const digits = (value) => (value === 0 ? "0" : value.toPrecision(4));

/** @type {(...cells: (string | Node)[][]) => HTMLElement} */
const row = (...cells) => html("tr", "", ...cells.map((content) => html("td", "", ...content)));

/**
 * @param {...[string, number]} parts Each part's class and its share of the width.
 * @returns {HTMLElement}
 */
function bar(...parts) {
  return html("div", "bar", ...parts.map(([className, share]) => {
    const part = html("span", className);
    part.style.width = `${100 * (share || 0)}%`;
    return part;
  }));
}

export function showLegend() {
  const items = Object.entries(STATUSES).map(([status, { meaning }]) => html("li", "", badge(status), `: ${meaning}`));
  byId("legend", HTMLElement).replaceChildren(...items);
}

/**
 * @param {import("./api.js").Comparison} comparison
 * @param {string} chosen
 */
export function showSchemes({ results, skipped }, chosen) {
  const solved = results.map(({ scheme, sum_rate, loss, solve_seconds }) => {
    const lossText = loss === undefined ? "–" : `${(100 * Math.max(loss, 0)).toFixed(3)}%`;
    const line = row([scheme], [digits(sum_rate)], [lossText], [`${(1e6 * solve_seconds).toFixed(1)} µs`]);
    if (scheme === chosen) line.setAttribute("aria-current", "true");
    return line;
  });
  const refused = skipped.map(({ scheme }) => row([scheme], ["skipped"], ["–"], ["–"]));
  byId("schemes", HTMLElement).replaceChildren(...solved, ...refused);
}

/**
 * @param {import("./api.js").Result} result
 * @param {number[]} direct
 */
export function showAllocation(result, direct) {
  byId("sum-rate", HTMLElement).textContent = digits(result.sum_rate);
  byId("direct-sum-rate", HTMLElement).textContent = digits(result.direct_sum_rate);
  byId("unused", HTMLElement).textContent = digits(result.power_unused);
  const [mostPower, mostRate] = [Math.max(...result.power), Math.max(...result.rate)];
  const rows = result.power.map((power, user) => {
    const rate = result.rate[user];
    const gain = Math.max(rate - direct[user], 0);
    return row(
      [String(user)],
      [badge(result.status[user])],
      [html("span", "power", digits(power)), bar(["power-part", power / mostPower])],
      [
        html("b", "rate", digits(rate)),
        " = ",
        html("span", "direct-rate", digits(direct[user])),
        ` + ${digits(gain)}`,
        bar(["direct-part", direct[user] / mostRate], ["gain-part", gain / mostRate]),
      ],
    );
  });
  byId("users", HTMLElement).replaceChildren(...rows);
}
