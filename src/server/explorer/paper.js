// The paper's task: one relay's power, split among its users, and where that relay should stand.

import { ask, askerWithMemory } from "./api.js";
import { oneAtATime } from "./busy.js";
import { action, amount, group, menu } from "./controls.js";
import { NONE, counted, figure, largest, percent, sum } from "./format.js";
import { rangeOf } from "./heat.js";
import { MapView } from "./map.js";
import { LOOKS, SHAPES } from "./marks.js";
import { showFigures, showTableTitle } from "./panel.js";
import { isPlace } from "./places.js";
import { PRESETS } from "./presets.js";
import { givesLink, hasTable, nameOf, without, withoutRelay } from "./request.js";
import { hideSchemes, showSchemes } from "./schemes.js";
import { bound, duplex, mcsTable, powers } from "./settings.js";
import { Table, barColumn, markColumn, textColumn } from "./table.js";

/**
 * @typedef {import("./request.js").Fields} Fields
 * @typedef {import("./api.js").Answer} Answer
 * @typedef {import("./scene.js").Scene} Scene
 * @typedef {{answer: Answer, direct: number[], mostPower: number, mostRate: number}} Split `direct` is each rate with no relay.
 */

const MOST_USERS = 200;
const MOST_NAMED = 30;
/** The heat map has about this many users × points, which take some milliseconds. */
const HEAT_WORK = 60000;
const HEAT_PAUSE_MS = 150;

/** @type {Record<string, {look: import("./marks.js").Look, text: string}>} */
const STATUSES = {
  relayed: { look: LOOKS.relayed, text: "relayed" },
  at_decode_cap: { look: LOOKS.capped, text: "at its cap" },
  at_min_rate: { look: LOOKS.relayed, text: "at its floor" },
  at_max_rate: { look: LOOKS.relayed, text: "at top rate" },
  at_max_power: { look: LOOKS.relayed, text: "at its limit" },
  idle: { look: LOOKS.idle, text: "idle" },
  direct: { look: LOOKS.direct, text: "direct" },
};

const LEGEND = [
  { look: LOOKS.relayed, text: "relayed: its size is its power" },
  { look: LOOKS.capped, text: "at its cap: the relay decodes no more" },
  { look: LOOKS.idle, text: "idle: others gain more" },
  { look: LOOKS.direct, text: "direct: no use for the relay" },
];

/** @type {(answer: Answer, user: number) => {look: import("./marks.js").Look, text: string}} */
function statusOf({ status, unmet = [] }, user) {
  if (unmet.includes(user)) return { look: LOOKS.unmet, text: "below floor" };
  return STATUSES[status[user]] || { look: LOOKS.relayed, text: status[user].replace(/_/g, " ") };
}

/**
 * @param {Scene} scene
 * @param {import("./scene.js").Page} page
 * @returns {import("./scene.js").View}
 */
export function openPaper(scene, page) {
  const { request } = scene;
  const table = new Table();
  const map = new MapView({ onMove: page.changed, onView: () => refreshHeat() });
  let isOpen = true;
  /** @type {Split} */
  let split;
  const columns = columnsOf(request, () => split);

  const cell = () => without(request, "area", "grid");
  const canPlace = () => isPlace(request.destination) && request.users.some(isPlace) && !givesLink(request, "rd");

  /** @returns {import("./api.js").Call} */
  function placement() {
    const grid = Math.max(8, Math.min(56, Math.round(Math.sqrt(HEAT_WORK / request.users.length))));
    const relay = without(request.relay || {}, "x", "y", "lat", "lon");
    return { route: "place", body: { ...request, relay, grid, area: request.area || (map.camera && map.camera.area()) } };
  }

  function legend() {
    const range = map.heat && rangeOf(map.heat);
    const text = range ? `sum rate with the relay there: ${figure(range.low, 3)} to ${figure(range.high, 3)}` : "sum rate with the relay there";
    return [...LEGEND, { look: { shape: SHAPES.square, tone: "warm" }, text }];
  }

  // Neither of these changes while the relay is dragged.
  const askForHeat = askerWithMemory();
  const askWithoutRelay = askerWithMemory();

  // The heat map has calls of its own, so that it never holds up the numbers.
  const refreshHeat = oneAtATime(async () => {
    const answer = canPlace() ? await askForHeat(placement()).catch(() => null) : null;
    const heat = answer && answer.map;
    if (!isOpen || heat === map.heat) return;
    map.showHeat(heat);
    map.showLegend(legend());
  }, HEAT_PAUSE_MS);

  async function moveToBestPlace() {
    const { relay } = await ask(placement());
    if (!isOpen) return;
    request.relay = { ...without(relay, "z"), ...without(request.relay || {}, "x", "y", "lat", "lon") };
    page.rearranged();
  }

  /** @returns {Promise<import("./scene.js").Shown>} */
  async function solve() {
    // A site's file leaves the relay's place to be found.
    if (canPlace() && !isPlace(request.relay)) await moveToBestPlace();
    refreshHeat();
    const [answer, comparison, alone] = await Promise.all([
      ask({ route: "allocate", body: cell() }),
      ask({ route: "compare", body: without(cell(), "scheme") }),
      askWithoutRelay({ route: "allocate", body: withoutRelay(request) }),
    ]);
    const draw = () => {
      split = { answer, direct: alone.rate, mostPower: largest(answer.power), mostRate: largest(answer.rate) };
      map.showUsers(marksOf(split));
      showTableTitle("Each user's power", `Grey is its ${answer.mcs ? "block's" : "mean"} rate with no relay, and blue what the relay adds.`);
      const shown = [...columns.always, ...(answer.mcs ? [columns.mcs] : []), ...(answer.reliable_rate ? [columns.reliable] : [])];
      table.show(shown, [...answer.rate.keys()]);
      table.fitNames(request.users.map(nameOf));
      showFigures(figuresOf(answer));
      // The request tells the choice, since one may have been made while this answer was on its way.
      showSchemes(comparison, { chosen: request.scheme, canChoose: !request.fairness, choose: bound(request, "scheme", page.changed).set });
    };
    return { draw, warnings: answer.warnings };
  }

  const bestPlace = action({
    id: "best",
    label: "Move the relay to the best place",
    isPrimary: true,
    run: () => page.attempt(moveToBestPlace),
    whyOff: () => (canPlace() ? "" : "It needs the users and the destination by position."),
  });
  return {
    controls: [group("The cell", [...userCount(scene, page), ...powers(request, page.changed), bestPlace]), ...radio(request, page)],
    hasPicture: () => [request.destination, ...request.users].some(isPlace),
    layOut: () => map.layOut(request, [{ fields: request.relay, name: "relay", look: LOOKS.relay }], legend()),
    call: () => ({ route: "allocate", body: cell() }),
    solve,
    close() {
      isOpen = false;
      hideSchemes();
    },
  };
}

/**
 * Only a preset can make more users.
 * @param {Scene} scene
 * @param {import("./scene.js").Page} page
 * @returns {import("./controls.js").Control[]}
 */
function userCount({ request, preset, hasOwnUsers }, page) {
  const newUser = preset !== undefined && !hasOwnUsers && PRESETS.paper[preset].user;
  if (!newUser) return [];
  /** @type {(count: number | undefined) => void} */
  const set = (count) => {
    request.users = Array.from({ length: count || 0 }, (_, index) => request.users[index] || newUser(index));
    page.rearranged();
  };
  const range = { min: 1, max: MOST_USERS, step: 1 };
  return [amount({ id: "count", label: "Users", range, limits: range, get: () => request.users.length, set })];
}

/**
 * @param {Fields} request
 * @param {import("./scene.js").Page} page
 * @returns {import("./controls.js").Control[]}
 */
function radio(request, page) {
  // Only the optimum honours all of these.
  const changed = () => {
    delete request.scheme;
    page.changed();
  };
  const fairness = menu({
    id: "fairness",
    label: "Fairness",
    isWide: true,
    choices: [[0, "none: the best sum rate"], [0.5, "mild (α = 0.5)"], [1, "proportional (α = 1)"], [3, "strong (α = 3)"], ["max_min", "max-min"]],
    whyOff: () => (hasTable(request) ? "With an MCS table, a scheduler gives weights." : ""),
    ...bound(request, "fairness", changed),
  });
  const outage = menu({
    id: "outage_target",
    label: "Outage target",
    choices: [[undefined, "default"], [0.1, "10%"], [0.01, "1%"], [0.001, "0.1%"]],
    ...bound(request, "outage_target", changed),
  });
  return [group("Past the paper", [fairness, duplex(request, changed), mcsTable(request, changed, { mayBeNone: true }), outage])];
}

/**
 * @param {Split} split
 * @returns {import("./map.js").UserMark[]}
 */
function marksOf({ answer, mostPower }) {
  const areFew = answer.power.length <= MOST_NAMED;
  const largestRadius = areFew ? 12 : 7;
  return answer.power.map((power, user) => {
    const { look, text } = statusOf(answer, user);
    const radius = Math.max(largestRadius * Math.sqrt(power / mostPower || 0), largestRadius / 3);
    return { look, radius, relay: power > 0 && areFew ? 0 : null, isNamed: areFew, words: `${text}, ${figure(power)} mW` };
  });
}

/**
 * @param {Fields} request
 * @param {() => Split} current
 */
function columnsOf(request, current) {
  /** @type {(values: (number | null)[] | undefined, user: number, write: (value: number) => string) => string} */
  const entry = (values, user, write) => {
    const value = values ? values[user] : null;
    return value === null ? NONE : write(value);
  };
  const name = textColumn({ heading: "User", kind: "name" }, (user) => nameOf(request.users[user], user));
  const status = markColumn({ heading: "Status", kind: "status" }, (user) => statusOf(current().answer, user));
  const power = barColumn({ heading: "Power", unit: "mW", kind: "power" }, (user) => {
    const { answer, mostPower } = current();
    return { text: figure(answer.power[user]), parts: [{ share: answer.power[user] / mostPower, tone: statusOf(answer, user).look.tone }] };
  });
  const rate = barColumn({ heading: "Rate", unit: "bit/s/Hz", kind: "rate" }, (user) => {
    const { answer, direct, mostRate } = current();
    const alone = Math.min(direct[user], answer.rate[user]);
    const parts = [{ share: alone / mostRate, tone: "faint" }, { share: (answer.rate[user] - alone) / mostRate, tone: "relayed" }];
    return { text: figure(answer.rate[user]), parts };
  });
  return {
    always: [name, status, power, rate],
    mcs: textColumn({ heading: "MCS", kind: "number mcs" }, (user) => entry(current().answer.mcs, user, String)),
    reliable: textColumn({ heading: "Reliable", kind: "number reliable" }, (user) => entry(current().answer.reliable_rate, user, figure)),
  };
}

/**
 * @param {Answer} answer
 * @returns {import("./panel.js").Figure[]}
 */
function figuresOf({ power, status, sum_rate, direct_sum_rate, power_unused }) {
  const used = sum(power);
  const gain = direct_sum_rate > 0 ? `${sum_rate < direct_sum_rate ? "" : "+"}${percent(sum_rate / direct_sum_rate - 1)}` : NONE;
  const helped = power.filter((own) => own > 0).length;
  const capped = status.filter((own) => own === "at_decode_cap").length;
  return [
    { id: "sum-rate", label: "Sum rate", value: figure(sum_rate), unit: "bit/s/Hz", note: `over ${counted(power.length, "user")}` },
    { id: "gain", label: "The relay's gain", value: gain, note: `from ${figure(direct_sum_rate)} with no relay` },
    { id: "power-used", label: "Power spent", value: figure(used), unit: "mW", note: `of ${figure(used + power_unused)} mW` },
    { id: "helped", label: "Users relayed", value: String(helped), unit: `of ${power.length}`, note: `${capped} at the decode cap` },
  ];
}
