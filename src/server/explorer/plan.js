// A planner's task: which users several relays bring up to a minimum rate, and how few relays would do.

import { ask } from "./api.js";
import { action, amount, group, menu, sideBySide } from "./controls.js";
import { NONE, counted, figure, largest, least, sum } from "./format.js";
import { MapView } from "./map.js";
import { LOOKS, SHAPES } from "./marks.js";
import { showFigures, showTableTitle } from "./panel.js";
import { isInDegrees, isPlace } from "./places.js";
import { floorsOf, isGiven, nameOf, rateUnit, without, withoutRelay } from "./request.js";
import { bound, floor, powers } from "./settings.js";
import { Table, barColumn, markColumn, textColumn } from "./table.js";

/**
 * @typedef {import("./request.js").Fields} Fields
 * @typedef {import("./api.js").Answer} Answer
 * @typedef {import("./scene.js").Scene} Scene
 * @typedef {import("./controls.js").Control} Control
 * @typedef {{answer: Answer, unmet: Set<number>, floors: number[], fullBar: number}} Coverage
 */

/** The style sheet has so many colours for relays. */
const HUES = 6;
const MOST_NAMED = 30;
/** The search has about this many users × sites. */
const SEARCH_WORK = 400000;

/** @type {Record<string, Fields>} A search for relays is refused until it is told which radio to plan for. */
const MODEMS = {
  typical: { duplex: "half", efficiency: 0.8, snr_gap_db: 3 },
  ideal: { duplex: "full", efficiency: 1, snr_gap_db: 0 },
};

const LEGEND = [
  { look: LOOKS.unmet, text: "below its floor" },
  { look: { shape: SHAPES.circle, tone: "hue-0" }, text: "relayed, in its relay's colour" },
  { look: LOOKS.direct, text: "direct" },
];

/** @type {(relay: number) => string} */
const hueOf = (relay) => `hue-${relay % HUES}`;

/** @type {(order: number) => string} A to Z, then AA. */
const letters = (order) => (order < 26 ? "" : letters(Math.floor(order / 26) - 1)) + String.fromCharCode(65 + (order % 26));

/**
 * @param {Scene} scene
 * @returns {import("./api.js").Call}
 */
function callOf({ request, sites, isSearched }) {
  const cell = without(request, "relays", "area", "grid", "max_relays", "if_infeasible");
  if (isSearched) {
    const grid = request.grid || Math.max(8, Math.min(48, Math.floor(Math.sqrt(SEARCH_WORK / request.users.length))));
    const among = sites ? { relays: sites } : { area: request.area, grid };
    return { route: "cover", body: { ...cell, ...among, max_relays: request.max_relays } };
  }
  if (!request.relays.length) return { route: "allocate", body: withoutRelay(request) };
  return { route: "assign", body: { ...cell, relays: request.relays, if_infeasible: "drop" } };
}

/**
 * @param {Scene} scene
 * @param {import("./scene.js").Page} page
 * @returns {import("./scene.js").View}
 */
export function openPlan(scene, page) {
  const { request } = scene;
  request.relays = request.relays || [];
  // After any edit the relays stay where they are, and only the users are shared out anew.
  const changed = () => {
    scene.isSearched = false;
    page.changed();
  };
  const rearranged = () => {
    scene.isSearched = false;
    page.rearranged();
  };
  /** @type {(relay: number) => void} */
  const removeRelay = (relay) => {
    request.relays.splice(relay, 1);
    rearranged();
  };
  const table = new Table();
  const map = new MapView({ onMove: changed, onRemove: removeRelay });
  /** @type {Coverage} */
  let coverage;
  const columns = columnsOf(request, () => coverage);

  function layOut() {
    /** @type {(fields: Fields, index: number) => import("./map.js").Relay} */
    const relayOf = (fields, index) => ({ fields, name: nameOf(fields, index), look: { shape: SHAPES.triangle, tone: hueOf(index) } });
    map.sites = scene.sites || [];
    map.layOut(request, request.relays.map(relayOf), scene.sites ? [...LEGEND, { look: LOOKS.site, text: "a site" }] : LEGEND);
  }

  /** It starts most of the way out to the user with the lowest rate. */
  function addRelay() {
    const { camera } = map;
    if (!camera) return;
    const rates = coverage ? coverage.answer.rate : [];
    const worst = request.users[rates.indexOf(least(rates))];
    const middle = { x: camera.width / 2, y: camera.height / 2 };
    const [from, to] = [request.destination, worst].map((end) => (camera.plane.holds(end) ? camera.pixelOf(end) : middle));
    const place = camera.placeAt({ x: 0.2 * from.x + 0.8 * to.x, y: 0.2 * from.y + 0.8 * to.y + 1 });
    const taken = request.relays.map(nameOf);
    const id = Array.from({ length: taken.length + 1 }, (_, order) => letters(order)).find((name) => !taken.includes(name));
    request.relays.push({ id, ...place });
    rearranged();
  }

  /** @returns {Promise<import("./scene.js").Shown>} */
  async function solve() {
    const { isSearched } = scene;
    /** @type {Answer} */
    const answer = await ask(callOf(scene));
    const draw = () => {
      // An edit during the search keeps the relays that it was made to.
      if (isSearched && !scene.isSearched) return;
      if (isSearched) {
        request.relays = (answer.relays || []).map((relay, order) => chosenRelay(relay, order, scene.sites));
        layOut();
      }
      const floors = floorsOf(request);
      // The bars are for the rates near the floor, so the fastest users' are simply full.
      const fullBar = 2 * largest(floors) || largest(answer.rate);
      coverage = { answer, unmet: new Set(answer.unmet), floors, fullBar };
      map.showUsers(marksOf(request, coverage));
      showTableTitle("Users, the slowest first", floors.some(Boolean) ? "The tick on each bar is the minimum rate." : "");
      table.show(columns, slowestFirst(coverage));
      showFigures(figuresOf(scene, coverage));
    };
    return { draw, warnings: answer.warnings };
  }

  const edits = sideBySide(
    action({ id: "add-relay", label: "Add a relay", run: addRelay, whyOff: () => (isPlace(request.destination) ? "" : "It needs positions.") }),
    action({ id: "remove-relay", label: "Remove one", run: () => removeRelay(request.relays.length - 1), whyOff: () => (request.relays.length ? "" : "There is none.") }),
  );
  const files = sideBySide(
    action({ id: "users-file", label: "Users…", run: () => page.chooseFile("users") }),
    action({ id: "relays-file", label: "Relay sites…", run: () => page.chooseFile("relays") }),
  );
  return {
    controls: [
      group("The goal", [floor(request, changed, "Minimum rate"), ...search(scene, page), edits]),
      group("The radios", [...powers(request, changed), modem(request, changed), relayHeight(request, changed)]),
      ...destination(request, rearranged),
      group("From a CSV file", [files]),
    ],
    hasPicture: () => [request.destination, ...request.users].some(isPlace),
    layOut,
    call: () => callOf(scene),
    solve,
  };
}

/**
 * One of a cover's relays, as a request gives it.
 * @param {Fields} relay
 * @param {number} order
 * @param {Fields[] | undefined} sites
 * @returns {Fields}
 */
function chosenRelay({ site, x, y, lat, lon }, order, sites) {
  if (sites) return { id: site, ...sites[site] };
  return { id: letters(order), ...(isGiven(lat) ? { lat, lon } : { x, y }) };
}

/**
 * @param {Scene} scene
 * @param {import("./scene.js").Page} page
 * @returns {Control[]}
 */
function search(scene, page) {
  const { request, sites } = scene;
  const limit = amount({ id: "max_relays", label: "Most relays", limits: { min: 0, step: 1 }, ifEmpty: "any", ...bound(request, "max_relays", page.changed) });
  const button = action({
    id: "cover",
    label: "Find the fewest relays",
    isPrimary: true,
    run() {
      scene.isSearched = true;
      page.changed();
    },
    whyOff: () => (floorsOf(request).some(Boolean) ? "" : "It needs users with a minimum rate."),
  });
  if (!sites) return [limit, button];
  const among = menu({
    id: "among",
    label: "Choose among",
    choices: [["sites", counted(sites.length, "site")], ["grid", "any place"]],
    get: () => (scene.sites ? "sites" : "grid"),
    set(choice) {
      scene.sites = choice === "sites" ? sites : undefined;
      page.rearranged();
    },
  });
  return [limit, among, button];
}

/**
 * @param {Fields} request
 * @param {() => void} changed
 * @returns {Control}
 */
function modem(request, changed) {
  const names = Object.keys(MODEMS.ideal);
  const own = Object.fromEntries(names.map((name) => [name, request[name]]));
  const get = () => Object.keys(MODEMS).find((kind) => names.every((name) => request[name] === MODEMS[kind][name]));
  /** @type {[string | undefined, string][]} */
  const choices = [["typical", "typical"], ["ideal", "ideal"]];
  if (!get()) choices.unshift([undefined, Object.values(own).some(isGiven) ? "your own" : "not given"]);
  /** @type {(kind: string | undefined) => void} */
  const set = (kind) => {
    Object.assign(request, kind ? MODEMS[kind] : own);
    changed();
  };
  return menu({ id: "modem", label: "Modem", choices, get, set });
}

/**
 * For the relays that have none of their own.
 * @param {Fields} request
 * @param {() => void} changed
 * @returns {Control}
 */
function relayHeight(request, changed) {
  /** @type {(z: number | undefined) => void} */
  const set = (z) => {
    request.relay = z === undefined ? undefined : { z };
    changed();
  };
  return amount({ id: "relay-z", label: "Relays' height", unit: "m", ifEmpty: "own", get: () => (request.relay || {}).z, set });
}

/**
 * @param {Fields} request
 * @param {() => void} rearranged
 * @returns {Control[]}
 */
function destination({ destination: place }, rearranged) {
  if (!isPlace(place)) return [];
  const axes = isInDegrees(place) ? { lat: "Latitude", lon: "Longitude" } : { x: "East, x", y: "North, y" };
  const coordinates = Object.entries(axes).map(([axis, label]) => amount({ id: `destination-${axis}`, label, ...bound(place, axis, rearranged) }));
  const height = amount({ id: "destination-z", label: "Height", unit: "m", ifEmpty: "0", ...bound(place, "z", rearranged) });
  return [group("The destination", [...coordinates, height])];
}

/** @type {(coverage: Coverage, user: number) => number | null} */
const relayAt = ({ answer }, user) => (answer.relay_index ? answer.relay_index[user] : null);

/** @type {(coverage: Coverage, user: number) => import("./marks.js").Look} */
function lookOf(coverage, user) {
  const relay = relayAt(coverage, user);
  if (coverage.unmet.has(user)) return LOOKS.unmet;
  return relay === null ? LOOKS.direct : { shape: SHAPES.circle, tone: hueOf(relay) };
}

/** @type {(request: Fields, coverage: Coverage) => import("./map.js").UserMark[]} */
function marksOf(request, coverage) {
  const { unit, factor } = rateUnit(request);
  return coverage.answer.rate.map((rate, user) => {
    const relay = relayAt(coverage, user);
    const isShort = coverage.unmet.has(user);
    const radius = isShort ? 5.5 : relay === null ? 3 : 4;
    const words = `${figure(rate * factor)} ${unit}${isShort ? ", below its floor" : ""}`;
    return { look: lookOf(coverage, user), radius, relay, isNamed: request.users.length <= MOST_NAMED, words };
  });
}

/**
 * Those below their floor come before all others. Rates that differ only by rounding keep the request's order.
 * @type {(coverage: Coverage) => number[]}
 */
function slowestFirst({ answer, unmet }) {
  const rates = answer.rate.map((rate) => Number(rate.toPrecision(6)));
  return [...rates.keys()].sort((one, other) => Number(unmet.has(other)) - Number(unmet.has(one)) || rates[one] - rates[other]);
}

/** @type {(request: Fields, current: () => Coverage) => import("./table.js").Column[]} */
function columnsOf(request, current) {
  const { unit, factor } = rateUnit(request);
  return [
    markColumn({ heading: "User", kind: "name" }, (user) => ({ look: lookOf(current(), user), text: nameOf(request.users[user], user) })),
    textColumn({ heading: "Relay", kind: "via" }, (user) => {
      const relay = relayAt(current(), user);
      return relay === null ? NONE : nameOf(request.relays[relay], relay);
    }),
    textColumn({ heading: "Power", unit: "dBm", kind: "number power" }, (user) => {
      const power = current().answer.power[user];
      return power > 0 ? (10 * Math.log10(power)).toFixed(1) : NONE;
    }),
    barColumn({ heading: "Rate", unit, kind: "rate" }, (user) => {
      const { answer, floors, fullBar } = current();
      const parts = [{ share: answer.rate[user] / fullBar, tone: lookOf(current(), user).tone }];
      return { text: figure(answer.rate[user] * factor), parts, tick: floors[user] / fullBar };
    }),
  ];
}

/** @type {(scene: Scene, coverage: Coverage) => import("./panel.js").Figure[]} */
function figuresOf({ request, sites }, { answer, unmet, floors }) {
  const among = sites ? "of these sites" : "on a grid";
  const { unit, factor } = rateUnit(request);
  const users = answer.rate.length;
  const guaranteed = floors.filter(Boolean).length;
  const relays = request.relays.length;
  const atLeast = answer.relays_at_least;
  const proof = atLeast === relays ? `proven the fewest ${among}` : `at least ${atLeast} are needed`;
  const relayed = answer.power.filter((power) => power > 0).length;
  return [
    {
      id: "unmet",
      label: "Below their floor",
      value: guaranteed ? String(unmet.size) : NONE,
      unit: guaranteed ? `of ${counted(guaranteed, "user")}` : "",
      note: guaranteed ? `${guaranteed - unmet.size} reach it` : "no minimum rate is set",
      isAlarm: unmet.size > 0,
    },
    { id: "relay-count", label: "Relays", value: String(relays), note: atLeast === undefined ? `they serve ${counted(relayed, "user")}` : proof },
    { id: "slowest", label: "Slowest user", value: figure(least(answer.rate) * factor, 3), unit, note: `the mean is ${figure((answer.sum_rate / users) * factor, 3)}` },
    { id: "power-used", label: "Power spent", value: figure(sum(answer.power)), unit: "mW", note: "by all the relays" },
  ];
}
