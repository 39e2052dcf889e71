// Turns files into the next scene. The service reads them; this decides only which task shows them.

import { Failure, inWords, readFile } from "./api.js";
import { Plane, isInDegrees, isPlace, middleOf, sizeOf } from "./places.js";
import { floorsOf, givesLink, hasTable, isGiven, ownFloor, without } from "./request.js";
import { sceneOfPreset } from "./scene.js";

/**
 * @typedef {import("./request.js").Fields} Fields
 * @typedef {import("./scene.js").Scene} Scene
 * @typedef {"request" | "relays" | "users"} Subject
 */

/** The order in which files that come together are read. */
const SUBJECTS = ["request", "relays", "users"];
/** White space, the bytes of the byte-order marks, and the zeros of UTF-16. */
const BEFORE_A_TEXT = [0x09, 0x0a, 0x0d, 0x20, 0xef, 0xbb, 0xbf, 0xfe, 0xff, 0x00];
/** A preset's destination suits users who are within so many times their own spread, or the preset's. */
const NEAR = 3;
/** The most that `assign` takes. */
const MOST_RELAYS = 64;

/**
 * @param {File} file
 * @param {ArrayBuffer} bytes
 * @param {Subject} [asked] What a CSV file is known to hold.
 * @returns {Subject}
 */
function subjectOf(file, bytes, asked) {
  const first = new Uint8Array(bytes).find((byte) => !BEFORE_A_TEXT.includes(byte));
  if (first === "{".charCodeAt(0)) return "request";
  return asked || (/^(relays|sites)/i.test(file.name) ? "relays" : "users");
}

/**
 * @param {File[]} files
 * @param {Scene} scene
 * @param {Subject | undefined} asked
 * @param {string[]} ignored The headings of the columns to leave out.
 * @returns {Promise<{scene: Scene, notes: string[]}>}
 */
export async function openFiles(files, scene, asked, ignored) {
  const contents = await Promise.all(files.map((file) => file.arrayBuffer()));
  const inputs = files.map((file, index) => ({ file, bytes: contents[index], subject: subjectOf(file, contents[index], asked) }));
  inputs.sort((one, other) => SUBJECTS.indexOf(one.subject) - SUBJECTS.indexOf(other.subject));
  /** @type {string[]} */
  const notes = [];
  let next = scene;
  for (const { file, bytes, subject } of inputs) {
    const { request, warnings } = await readFile(subject === "users" ? kindOfUsers(next) : subject, bytes, ignored).catch((failure) => {
      throw new Failure(`${file.name} was not opened. ${failure.message}`, failure.heading);
    });
    notes.push(...warnings.map(inWords));
    if (subject === "request") next = withRequest(next, request);
    else if (subject === "relays") next = withRelays(next, request.relays || [], notes);
    else next = withUsers(next, request.users || [], notes);
  }
  return { scene: next, notes };
}

/**
 * A person's own site decides which positions are read, as on the command line. A preset yields to the file.
 * @param {Scene} scene
 * @returns {string}
 */
function kindOfUsers({ request, preset }) {
  if (isGiven(preset)) return "users";
  return [request.destination, request.relay, ...(request.relays || [])].some(isInDegrees) ? "users-in-degrees" : "users-in-lengths";
}

/**
 * @param {Fields} request
 * @param {string} present The task that it was opened in, which decides for a site that leaves its relay's place open.
 * @returns {string}
 */
function taskOf(request, present) {
  const seeksRelays = isPlace(request.destination) && !isPlace(request.relay) && !givesLink(request, "rd");
  const hasFloor = Boolean(ownFloor(request, request)) || floorsOf(request).some(Boolean);
  if (request.relays || (seeksRelays && (hasFloor || !request.relay || present === "plan"))) return "plan";
  return hasTable(request) && (isGiven(request.total_subchannels) || !isPlace(request.destination)) ? "slot" : "paper";
}

/**
 * A relay on each site, unless they are too many to be anything but candidates.
 * @type {(sites: Fields[]) => Fields[]}
 */
const relaysOn = (sites) => (sites.length > MOST_RELAYS ? [] : sites.map((site) => ({ ...site })));

/**
 * A site with no users takes those that were opened before it.
 * @param {Scene} scene
 * @param {Fields} given
 * @returns {Scene}
 */
function withRequest(scene, given) {
  const users = given.users || (scene.hasOwnUsers ? scene.request.users : []);
  const sites = given.relays;
  const request = { ...given, ...(sites && { relays: relaysOn(sites) }), users };
  return { task: taskOf(request, scene.task), request, sites, hasOwnUsers: true };
}

/**
 * @param {Scene} scene
 * @param {Fields[]} sites
 * @param {string[]} notes
 * @returns {Scene}
 */
function withRelays(scene, sites, notes) {
  const isOwn = !isGiven(scene.preset);
  const base = isOwn || scene.task === "plan" ? scene : sceneOfPreset("plan");
  /** @type {Fields} */
  const request = { ...base.request, relays: relaysOn(sites) };
  request.relay = without(request.relay || {}, "x", "y", "lat", "lon");
  if (!base.hasOwnUsers) request.users = [];
  if (!isOwn && !request.users.length) bringDestination(request, sites, notes);
  return { ...base, task: "plan", request, sites, isSearched: false };
}

/**
 * @param {Scene} scene
 * @param {Fields[]} users
 * @param {string[]} notes
 * @returns {Scene}
 */
function withUsers(scene, users, notes) {
  if (!isGiven(scene.preset)) return { ...scene, request: { ...scene.request, users }, hasOwnUsers: true, isSearched: false };
  const task = taskOfUsers(scene, users);
  const base = task === scene.task ? scene : sceneOfPreset(task);
  /** @type {Fields} */
  const request = { ...base.request, users };
  notes.push("What the file does not give is the preset's. Request shows all of it, and your site's JSON file replaces it.");
  if (task === "plan") {
    bringDestination(request, users, notes);
    // Relays that were placed for the preset's users, or for another area, are of no use.
    if (!base.sites && (!base.hasOwnUsers || request.destination !== base.request.destination)) request.relays = [];
  } else if (users.some(isInDegrees)) {
    request.users = users.map((user) => without(user, "lat", "lon"));
    notes.push("The file gives each user's links, so its `lat` and `lon` are left out.");
  }
  return { ...base, request, hasOwnUsers: true, isSearched: false };
}

/**
 * Users stay in a preset that can serve them, and otherwise go to the task whose preset can.
 * @param {Scene} scene
 * @param {Fields[]} users
 * @returns {string}
 */
function taskOfUsers({ task, request }, users) {
  if (users.some((user) => isGiven(user.d_sr))) return "paper";
  if (users.some((user) => givesLink(user, "sr"))) return "slot";
  if (!users.some(isPlace)) return task;
  return task === "paper" && !users.some(isInDegrees) && isNear(request.destination, users, request.users) ? "paper" : "plan";
}

/**
 * @param {Fields} destination
 * @param {Fields[]} places
 * @param {Fields[]} yardstick The places whose spread tells what is near.
 * @returns {boolean}
 */
function isNear(destination, places, yardstick) {
  const plane = new Plane(destination);
  if (!places.some((place) => plane.holds(place))) return false;
  return sizeOf(plane.boxAround([destination, ...places])) <= NEAR * sizeOf(plane.boxAround(yardstick));
}

/**
 * A preset's destination may be a continent away from a file's places.
 * @param {Fields} request
 * @param {Fields[]} places
 * @param {string[]} notes
 */
function bringDestination(request, places, notes) {
  const first = places.find(isPlace);
  if (!first || isNear(request.destination, places, places)) return;
  const plane = new Plane(first);
  const box = plane.boxAround(places);
  const middle = middleOf(box);
  // A link of no length is refused, and a survey's grid often has a point at its middle.
  const beside = { x: middle.x + 1.5, y: middle.y + 1.5 };
  request.destination = { ...plane.placeOf(beside, 0.1), z: request.destination.z };
  notes.push("The destination was put in the middle. Drag it, or type its position.");
}
