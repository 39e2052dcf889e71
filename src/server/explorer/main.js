// Keeps the scene, has the task's view fetch and show its answer, and wires up the buttons that all tasks share.

import { asCurl, askForCsv, askForKey, inWords } from "./api.js";
import { oneAtATime, whileBusy } from "./busy.js";
import { menu } from "./controls.js";
import { byId } from "./dom.js";
import { openFiles } from "./files.js";
import { fragmentOf, sceneOfFragment } from "./link.js";
import { MOST_DRAWN } from "./map.js";
import { confirm, lightUsers, showError, showFigures, showNotes } from "./panel.js";
import { openPaper } from "./paper.js";
import { openPlan } from "./plan.js";
import { PRESETS } from "./presets.js";
import { asSvgFile, save } from "./save.js";
import { sceneOfPreset } from "./scene.js";
import { openSlot } from "./slot.js";

/**
 * @typedef {import("./scene.js").Scene} Scene
 * @typedef {import("./scene.js").View} View
 */

/** @type {Record<string, (scene: Scene, page: import("./scene.js").Page) => View>} */
const TASKS = { paper: openPaper, slot: openSlot, plan: openPlan };
/** Browsers limit how often the address may be rewritten. */
const LINK_PAUSE_MS = 400;
const ANSWER_PAUSE_MS = 50;

const picture = byId("picture", SVGSVGElement);
const fileInput = byId("file", HTMLInputElement);
const dialog = byId("request-dialog", HTMLDialogElement);
const requestText = byId("request-text", HTMLTextAreaElement);
const tabs = Array.from(document.querySelectorAll("nav button"));

/** @type {Record<string, Scene>} Each task's scene, which waits while another task is shown. */
const scenes = {};
/** @type {Scene} */
let scene;
/** @type {View} */
let view;
/** @type {import("./controls.js").Control[]} */
let controls = [];
/** @type {import("./scene.js").Shown | null} */
let shown = null;
/** @type {string[]} What there was to say about the files or the link. */
let notes = [];
/** Counts the changes after which an answer on its way no longer fits the picture. */
let arrangement = 0;
/** Whether an action has failed since the last edit. An answer to that edit must not hide its error. */
let hasActionFailed = false;
/** @type {"users" | "relays" | undefined} What the file chooser was opened for. */
let askedSubject;

/** @type {import("./scene.js").Page} */
const page = {
  changed() {
    hasActionFailed = false;
    controls.forEach((control) => control.sync());
    refreshAnswer();
    refreshLink();
  },
  rearranged() {
    arrangement += 1;
    shown = null;
    document.body.classList.toggle("no-picture", !view.hasPicture());
    document.body.classList.toggle("no-users", !scene.request.users.length);
    byId("save-svg", HTMLButtonElement).disabled = !view.hasPicture();
    view.layOut();
    page.changed();
  },
  attempt(work) {
    /** @param {Error & {cure?: import("./panel.js").Cure}} failure */
    const report = (failure) => {
      hasActionFailed = true;
      showError(failure.message, failure.cure);
    };
    whileBusy(() => work().catch(report));
  },
  chooseFile(subject) {
    askedSubject = subject;
    fileInput.click();
  },
};

const refreshAnswer = oneAtATime(async () => {
  const asked = arrangement;
  try {
    const answer = scene.request.users.length ? await view.solve() : { draw() {} };
    if (asked !== arrangement) return;
    answer.draw();
    shown = answer;
    if (!hasActionFailed) showError("");
  } catch (failure) {
    if (asked !== arrangement) return;
    showError(/** @type {Error} */ (failure).message);
    shown = null;
  }
  document.body.classList.toggle("stale", !shown);
  const tooMany = scene.task !== "slot" && scene.request.users.length > MOST_DRAWN;
  const ofTheMap = tooMany ? [`The map shows the first ${MOST_DRAWN} users. The answer is for all of them.`] : [];
  showNotes([...notes, ...ofTheMap, ...((shown && shown.warnings) || []).map(inWords)]);
  controls.forEach((control) => control.sync());
}, ANSWER_PAUSE_MS);

/** @returns {Promise<boolean>} Whether the scene fits into the address. */
async function writeLink() {
  const before = location.hash;
  const written = scene;
  const fragment = await fragmentOf(written);
  // A link that was followed meanwhile must not be overwritten.
  if (written === scene && before === location.hash) history.replaceState(null, "", fragment || `#${scene.task}`);
  return Boolean(fragment);
}

const refreshLink = oneAtATime(async () => {
  await writeLink();
}, LINK_PAUSE_MS);

/**
 * @param {Scene} next
 * @param {string[]} [remarks]
 */
function load(next, remarks = []) {
  if (view && view.close) view.close();
  scene = next;
  scenes[next.task] = next;
  notes = remarks;
  document.body.dataset.task = next.task;
  tabs.forEach((tab) => tab.setAttribute("aria-current", String(tab.id === `to-${next.task}`)));
  picture.replaceChildren();
  showFigures([]);
  view = TASKS[next.task](next, page);
  const hadFocus = document.activeElement && document.activeElement.id === "preset";
  controls = [presetMenu(next), ...view.controls];
  byId("controls", HTMLElement).replaceChildren(...controls.map((control) => control.element));
  if (hadFocus) byId("preset", HTMLElement).focus();
  page.rearranged();
}

/**
 * An edited preset is an entry of its own, so that choosing the preset again starts afresh.
 * @param {Scene} current
 * @returns {import("./controls.js").Control}
 */
function presetMenu(current) {
  const { task, preset } = current;
  const isOwn = preset === undefined || current.hasOwnUsers || current.sites;
  const untouched = JSON.stringify(sceneOfPreset(task, preset));
  const get = () => {
    if (isOwn) return "Your own data";
    return JSON.stringify(current) === untouched ? preset : "An edited preset";
  };
  return menu({
    id: "preset",
    label: "Start from",
    isWide: true,
    choices: PRESETS[task].map(({ name }, index) => [index, name]),
    get,
    set: (choice) => typeof choice === "number" && load(sceneOfPreset(task, choice)),
  });
}

async function followLink() {
  const linked = await sceneOfFragment(location.hash);
  load(linked || sceneOfPreset("paper"), linked ? [] : ["The link could not be read, and may have been cut short. This is the first preset."]);
}

/**
 * @param {File[]} files
 * @param {"users" | "relays"} [subject]
 * @param {string[]} [ignored] The headings of the columns to leave out.
 */
async function open(files, subject, ignored = []) {
  const opened = await openFiles(files, scene, subject, ignored).catch((failure) => {
    if (!failure.heading) throw failure;
    const act = () => page.attempt(() => open(files, subject, [...ignored, failure.heading]));
    throw Object.assign(failure, { cure: { label: "Ignore that column", act } });
  });
  load(opened.scene, opened.notes);
}

/**
 * @param {string} text
 * @param {string} what
 */
async function copy(text, what) {
  try {
    await navigator.clipboard.writeText(text);
    confirm(`${what} is copied.`);
  } catch (_) {
    // The clipboard needs HTTPS or localhost.
    showInDialog(text);
    requestText.select();
  }
}

/** @param {string} text */
function showInDialog(text) {
  requestText.value = text;
  byId("request-error", HTMLElement).replaceChildren();
  if (!dialog.open) dialog.showModal();
}

/**
 * JSON with a line for each field, each user and each relay.
 * @param {import("./request.js").Fields} request
 * @returns {string}
 */
function asLines(request) {
  /** @type {(value: any) => string} */
  const written = (value) => {
    const isRows = Array.isArray(value) && typeof value[0] === "object";
    return isRows ? `[\n${value.map((row) => `    ${JSON.stringify(row)}`).join(",\n")}\n  ]` : JSON.stringify(value);
  };
  const given = Object.entries(request).filter(([, value]) => value !== undefined);
  return `{\n${given.map(([name, value]) => `  ${JSON.stringify(name)}: ${written(value)}`).join(",\n")}\n}`;
}

/** @type {Record<string, () => Promise<void>>} By the id of the button. */
const BUTTONS = {
  async open() {
    askedSubject = undefined;
    fileInput.click();
  },
  async "open-users"() {
    page.chooseFile("users");
  },
  async dismiss() {
    showError("");
  },
  async "show-request"() {
    showInDialog(asLines(scene.request));
  },
  async "use-request"() {
    await open([new File([requestText.value], "The text")]).then(
      () => dialog.close(),
      (failure) => byId("request-error", HTMLElement).replaceChildren(failure.message),
    );
  },
  async "close-request"() {
    dialog.close();
  },
  async "copy-curl"() {
    dialog.close();
    await copy(asCurl(view.call()), "The command");
  },
  async "copy-link"() {
    if (!(await writeLink())) throw new Error("There are too many users for a link. Share the files instead.");
    await copy(location.href, "The link");
  },
  async "save-csv"() {
    save(`relay-power-${scene.task}.csv`, await askForCsv(view.call()));
  },
  async "save-svg"() {
    if (shown) save(`relay-power-${scene.task}.svg`, asSvgFile(picture));
    else confirm("There is no answer to save.");
  },
};

function watchFiles() {
  fileInput.addEventListener("change", () => {
    const files = Array.from(fileInput.files || []);
    // The same file may be chosen again, after it was edited.
    fileInput.value = "";
    page.attempt(() => open(files, askedSubject));
  });
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  document.addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
  document.addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    const files = Array.from(event.dataTransfer ? event.dataTransfer.files : []);
    if (!files.length) return;
    event.preventDefault();
    page.attempt(() => open(files));
  });
}

page.attempt(async () => {
  await askForKey(() => page.changed());
  await followLink();
  for (const task of Object.keys(TASKS)) {
    byId(`to-${task}`, HTMLElement).addEventListener("click", () => load(scenes[task] || sceneOfPreset(task)));
  }
  for (const [id, work] of Object.entries(BUTTONS)) byId(id, HTMLElement).addEventListener("click", () => page.attempt(work));
  window.addEventListener("hashchange", () => page.attempt(followLink));
  new ResizeObserver(() => {
    view.layOut();
    if (shown) shown.draw();
  }).observe(byId("picture-card", HTMLElement));
  watchFiles();
  lightUsers();
});
