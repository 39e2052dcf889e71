// A scheduler's task: one slot's grants on a shared band.

import { ask } from "./api.js";
import { drawBand } from "./band.js";
import { amount, group, menu } from "./controls.js";
import { NONE, counted, figure, largest, percent, sum } from "./format.js";
import { LOOKS, SHAPES } from "./marks.js";
import { showFigures, showTableTitle } from "./panel.js";
import { inForce, isGiven, nameOf, rateUnit, setFloor, shownFloor, withoutRelay } from "./request.js";
import { bound, duplex, floor, mcsTable, powers } from "./settings.js";
import { Table, barColumn, inputColumn, markColumn, textColumn } from "./table.js";

/**
 * @typedef {import("./request.js").Fields} Fields
 * @typedef {import("./api.js").Answer} Answer
 * @typedef {import("./controls.js").Control} Control
 */

/** The widest carrier of NR. */
const MOST_PRBS = 273;
const DIRECT = { shape: SHAPES.square, tone: "direct" };

/**
 * @param {import("./scene.js").Scene} scene
 * @param {import("./scene.js").Page} page
 * @returns {import("./scene.js").View}
 */
export function openSlot({ request }, page) {
  const table = new Table();
  /** @type {Answer} */
  let shown;
  const columns = columnsOf(request, () => shown, page.changed);
  // A guarantee that cannot be met is to be seen among the grants, unless the request says otherwise.
  const call = () => ({ route: "allocate", body: request.scheme ? request : { if_infeasible: "drop", ...request } });

  async function solve() {
    // An answer's `direct_sum_rate` keeps each user's PRBs, so the best slot with no relay takes a call of its own.
    const [answer, alone] = await Promise.all([ask(call()), ask({ route: "allocate", body: withoutRelay(request) })]);
    const draw = () => {
      shown = answer;
      const grants = grantsOf(request, answer);
      const blocks = sum(grants.map((grant) => grant.blocks));
      const band = isGiven(request.total_subchannels) ? Math.max(request.total_subchannels, blocks) : blocks;
      drawBand(grants, { blocks: band - blocks, power: answer.power_unused });
      showTableTitle("Grants", "Type a buffer or a guarantee, and the slot is scheduled anew.");
      table.show(answer.block_bytes ? columns.inBytes : columns.inRates, [...answer.rate.keys()]);
      const bandUsed = { id: "band-used", label: "Band used", value: String(blocks), unit: `of ${counted(band, "PRB")}`, note: `in ${counted(grants.length, "grant")}` };
      showFigures([sent(request, answer, alone), bandUsed, powerUsed(answer), guarantees(answer, alone)]);
    };
    return { draw, warnings: answer.warnings };
  }

  return { controls: controlsOf(request, page.changed), hasPicture: () => true, layOut() {}, call, solve };
}

/**
 * @param {Fields} request
 * @param {() => void} changed
 * @returns {Control[]}
 */
function controlsOf(request, changed) {
  const whole = { min: 0, step: 1 };
  const band = amount({
    id: "band",
    label: "Band",
    unit: "PRBs",
    range: { min: 1, max: MOST_PRBS, step: 1 },
    limits: whole,
    ifEmpty: "fixed",
    ...bound(request, "total_subchannels", changed),
  });
  const grants = amount({
    id: "max_grants",
    label: "Most grants",
    limits: whole,
    ifEmpty: "any",
    whyOff: () => (isGiven(request.total_subchannels) || isGiven(request.max_grants) ? "" : "It needs a band to share out."),
    ...bound(request, "max_grants", changed),
  });
  const spacing = menu({
    id: "scs_khz",
    label: "Spacing",
    choices: [15, 30, 60, 120].map((khz) => [khz, `${khz} kHz`]),
    ...bound(request, "scs_khz", changed),
  });
  const length = menu({
    id: "slot_seconds",
    label: "Slot",
    choices: [[undefined, "none"], [1e-3, "1 ms"], [0.5e-3, "0.5 ms"], [0.25e-3, "0.25 ms"], [0.125e-3, "0.125 ms"]],
    whyOff: () => (isGiven(request.bandwidth_hz) && request.mcs_bits ? "" : "It needs bandwidth_hz and mcs_bits. For NR, give scs_khz."),
    ...bound(request, "slot_seconds", changed),
  });
  const target = menu({
    id: "outage_target",
    label: "BLER target",
    choices: [[0.1, "10%"], [0.01, "1%"], [0.001, "0.1%"], [1e-5, "0.001%"]],
    ...bound(request, "outage_target", changed),
  });
  const buffer = amount({
    id: "buffer",
    label: "Buffer",
    unit: "bytes",
    ifEmpty: "full",
    whyOff: () => ([request.scs_khz, request.slot_seconds, request.buffer_bytes].some(isGiven) ? "" : "It needs the slot's length."),
    ...bound(request, "buffer_bytes", changed),
  });
  const receivers = [
    antennas(request, changed, { id: "relay-antennas", label: "Relay's antennas", links: ["sr"] }),
    antennas(request, changed, { id: "destination-antennas", label: "gNB's antennas", links: ["sd", "rd"] }),
  ];
  return [
    group("The slot", [band, grants, isGiven(request.scs_khz) ? spacing : length, mcsTable(request, changed, { mayBeNone: false }), target]),
    group("The radios", [...powers(request, changed), ...receivers, duplex(request, changed)]),
    group("Users with none of their own", [buffer, floor(request, changed, "Guarantee")]),
  ];
}

/**
 * @param {Fields} request
 * @param {() => void} changed
 * @param {{id: string, label: string, links: string[]}} receiver With the links that end at it.
 * @returns {Control}
 */
function antennas(request, changed, { id, label, links }) {
  const byLink = () => {
    const given = request.antennas || 1;
    return typeof given === "object" ? given : { sr: given, sd: given, rd: given };
  };
  /** @type {(count: number) => void} */
  const set = (count) => {
    request.antennas = { ...byLink(), ...Object.fromEntries(links.map((link) => [link, count])) };
    changed();
  };
  return menu({ id, label, choices: [1, 2, 4, 8, 16, 32, 64].map((count) => [count, String(count)]), get: () => byLink()[links[0]], set });
}

/** @type {(request: Fields, answer: Answer, user: number) => number} */
function blocksOf(request, { subchannels, status }, user) {
  if (status[user] === "idle") return 0;
  return subchannels ? subchannels[user] : [inForce(request, user, "subchannels"), 1].find(isGiven);
}

/** @type {(answer: Answer, user: number) => string} */
const mcsOf = ({ mcs = [], relay_mcs = [] }, user) => [mcs[user], relay_mcs[user]].filter(isGiven).join(" → ") || NONE;

/**
 * @param {Fields} request
 * @param {Answer} answer
 * @returns {import("./band.js").Grant[]}
 */
function grantsOf(request, answer) {
  const { unit, factor } = rateUnit(request);
  const grants = answer.status.map((path, user) => {
    const size = answer.block_bytes ? `${answer.block_bytes[user]} B` : `${figure(answer.rate[user] * factor, 3)} ${unit}`;
    return {
      user,
      name: nameOf(request.users[user], user),
      path,
      blocks: blocksOf(request, answer, user),
      power: answer.power[user],
      words: `MCS ${mcsOf(answer, user)} · ${size}`,
      isShort: (answer.unmet || []).includes(user),
    };
  });
  return grants.filter((grant) => grant.blocks > 0);
}

/**
 * @param {Fields} request
 * @param {() => Answer} current
 * @param {() => void} changed
 */
function columnsOf(request, current, changed) {
  const { unit, factor } = rateUnit(request);
  /** @type {(user: number) => string} */
  const nameAt = (user) => nameOf(request.users[user], user);
  /** @type {(user: number) => import("./marks.js").Look} */
  const lookOf = (user) => {
    const { status, unmet = [] } = current();
    if (unmet.includes(user)) return LOOKS.unmet;
    return status[user] === "direct" ? DIRECT : LOOKS[status[user]];
  };
  const grant = [
    markColumn({ heading: "User", kind: "name" }, (user) => ({ look: lookOf(user), text: nameAt(user) })),
    textColumn({ heading: "Path", kind: "path roomy" }, (user) => (current().status[user] === "idle" ? "none" : current().status[user])),
    textColumn({ heading: "PRBs", kind: "number blocks roomy" }, (user) => String(blocksOf(request, current(), user) || NONE)),
    textColumn({ heading: "MCS", kind: "number mcs roomy" }, (user) => mcsOf(current(), user)),
    textColumn({ heading: "BLER", kind: "number errors roomy" }, (user) => {
      const share = (current().block_error_rate || [])[user];
      if (share === null) return NONE;
      return share < 1e-3 ? "<0.1%" : percent(share, 1);
    }),
  ];
  const bytes = barColumn({ heading: "Sent", unit: "bytes", kind: "bytes" }, (user) => {
    const sizes = current().block_bytes || [];
    const waiting = inForce(request, user, "buffer_bytes");
    const share = sizes[user] / (Number.isFinite(waiting) ? waiting : largest(sizes));
    return { text: String(sizes[user]), parts: [{ share, tone: lookOf(user).tone }] };
  });
  const rate = textColumn({ heading: "Rate", unit, kind: "number rate" }, (user) => figure(current().rate[user] * factor));
  const buffer = inputColumn(
    { heading: "Buffer", unit: "bytes", kind: "input" },
    (user) => ({ name: nameAt(user), own: request.users[user].buffer_bytes, shared: String([request.buffer_bytes, "full"].find(isGiven)) }),
    (user, value) => bound(request.users[user], "buffer_bytes", changed).set(value),
  );
  const guarantee = inputColumn(
    { heading: "Guarantee", unit, kind: "input" },
    (user) => ({ name: nameAt(user), own: shownFloor(request, request.users[user]), shared: String(shownFloor(request, request) || "none") }),
    (user, value) => {
      setFloor(request, request.users[user], value);
      changed();
    },
  );
  return { inBytes: [...grant, bytes, buffer, guarantee], inRates: [...grant, rate, guarantee] };
}

/** @type {(request: Fields, answer: Answer, alone: Answer) => import("./panel.js").Figure} */
function sent(request, answer, alone) {
  const { unit, factor } = rateUnit(request);
  /** @type {(slot: Answer) => string} */
  const total = (slot) => (slot.block_bytes ? String(sum(slot.block_bytes)) : figure(slot.sum_rate * factor));
  return { id: "sent", label: "Sent in this slot", value: total(answer), unit: answer.block_bytes ? "bytes" : unit, note: `${total(alone)} with no relay` };
}

/** @type {(answer: Answer) => import("./panel.js").Figure} */
function powerUsed({ power, power_unused }) {
  const used = sum(power);
  return { id: "power-used", label: "Relay's power", value: figure(used, 3), unit: "mW", note: `of ${figure(used + power_unused, 3)} mW` };
}

/** @type {(answer: Answer, alone: Answer) => import("./panel.js").Figure} */
function guarantees(answer, alone) {
  const about = { id: "guarantees", label: "Guarantees met" };
  const count = answer.floors || 0;
  if (!count) return { ...about, value: NONE, note: "no user has one" };
  /** @type {(slot: Answer) => number} */
  const met = ({ unmet = [] }) => count - unmet.length;
  return { ...about, value: String(met(answer)), unit: `of ${count}`, note: `${met(alone)} with no relay`, isAlarm: met(answer) < count };
}
