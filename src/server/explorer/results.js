// The numbers: totals, the schemes side by side, and each user.

import { remarkInWords } from "./api.js";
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

/**
 * @param {number | null} rate
 * @param {number} mostRate
 * @returns {(string | Node)[]}
 */
function reliableCell(rate, mostRate) {
  return rate === null ? ["–"] : [html("b", "reliable-rate", digits(rate)), bar(["gain-part", rate / mostRate])];
}

/**
 * @param {import("./api.js").Result} result
 * @param {number} user
 * @returns {(string | Node)[]}
 */
function blockCell({ subchannels, mcs = [], relay_mcs = [], block_error_rate = [] }, user) {
  if (mcs[user] === null) return ["no block"];
  const [relay, lost] = [relay_mcs[user] === null ? "–" : relay_mcs[user], 100 * Number(block_error_rate[user])];
  return [html("b", "mcs", String(mcs[user])), `, ${relay}, ${lost.toPrecision(2)}%`, subchannels ? `, on ${subchannels[user]} subchannels` : ""];
}

/**
 * @param {string[]} notes
 * @param {import("./api.js").Remark[]} warnings
 */
export function showWarnings(notes, warnings) {
  const [list, texts] = [byId("warnings", HTMLElement), [...notes, ...warnings.map((warning) => `${remarkInWords(warning)}.`)]];
  list.replaceChildren(...texts.map((text) => html("li", "", html("b", "", "Warning: "), text)));
  list.hidden = !texts.length;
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
    const line = row([scheme], [digits(sum_rate)], [lossText], [solve_seconds === undefined ? "–" : `${(1e6 * solve_seconds).toFixed(1)} µs`]);
    if (scheme === chosen) line.setAttribute("aria-current", "true");
    return line;
  });
  const refused = skipped.map(({ scheme }) => row([scheme], ["skipped"], ["–"], ["–"]));
  byId("schemes", HTMLElement).replaceChildren(...solved, ...refused);
}

/**
 * @param {import("./api.js").Result} result
 * @param {number[]} direct
 * @param {string[]} names
 * @param {string[] | undefined} relays The name of each user's relay, where there are several.
 */
export function showAllocation(result, direct, names, relays) {
  byId("relay-heading", HTMLElement).hidden = !relays;
  byId("sum-rate", HTMLElement).textContent = digits(result.sum_rate);
  byId("direct-sum-rate", HTMLElement).textContent = digits(result.direct_sum_rate);
  byId("unused", HTMLElement).textContent = digits(result.power_unused);
  const [mostPower, mostRate] = [Math.max(...result.power), Math.max(...result.rate)];
  const reliable = result.reliable_rate;
  byId("reliable-heading", HTMLElement).hidden = !reliable;
  byId("block-heading", HTMLElement).hidden = !result.mcs;
  byId("rate-kind", HTMLElement).textContent = result.mcs ? "those of the blocks that are sent" : "long-run means";
  const rows = result.power.map((power, user) => {
    const rate = result.rate[user];
    const gain = Math.max(rate - direct[user], 0);
    return row(
      [names[user]],
      [badge(result.status[user]), result.unmet && result.unmet.includes(user) ? ", floor unmet" : ""],
      ...(relays ? [[html("b", "relay-name", relays[user])]] : []),
      [html("span", "power", digits(power)), bar(["power-part", power / mostPower])],
      [
        html("b", "rate", digits(rate)),
        " = ",
        html("span", "direct-rate", digits(direct[user])),
        ` + ${digits(gain)}`,
        bar(["direct-part", direct[user] / mostRate], ["gain-part", gain / mostRate]),
      ],
      ...(reliable ? [reliableCell(reliable[user], mostRate)] : []),
      ...(result.mcs ? [blockCell(result, user)] : []),
    );
  });
  byId("users", HTMLElement).replaceChildren(...rows);
}
