// Ties the page together: a change of the settings becomes a job, and its reply is shown.
import { Viewer, byId, switchTheme } from "../../src/report/page/viewer.js";
import { USUAL, addressOf, readAddress, writeAddress } from "./address.js";
import { Answers } from "./answers.js";
import { coloured } from "./colours.js";
import { fillMenus, flagsOf, onSetting, showFunctions, showSettings } from "./controls.js";
import { element, fillMenu, prose } from "./dom.js";
import { Editor } from "./editor.js";
import { Engine } from "./engine.js";
import { setUpHelp } from "./help.js";
import { Form, removeAnswers } from "./practice.js";
import { inPageWords, nameControls } from "./wording.js";

/** How long typing must pause, in milliseconds, before the results follow. */
const PAUSE = 150;
/** How many characters of three-address code are shown beside structured source. */
const MOST_LOWERED = 50_000;
/** A link never starts a run. @type {Record<string, Task | undefined>} */
const TASKS = { analyse: { kind: "analyse" }, optimise: { kind: "optimise" }, practise: { kind: "worksheet" } };

const loading = byId("loading", HTMLElement);
const giveUp = (/** @type {unknown} */ cause) => {
  loading.textContent = `This browser could not start the playground (${cause}).`;
};
const engine = await Engine.load().catch((cause) => Promise.reject(giveUp(cause)));
engine.onFailure = giveUp;
const menus = await engine.menus();
if (!menus) throw new Error("the library did not start");
fillMenus(menus);
setUpHelp();

const view = byId("results", HTMLElement);
const places = byId("place", HTMLSelectElement);
const reason = byId("reason", HTMLOutputElement);
const progress = byId("progress", HTMLOutputElement);
const viewer = new Viewer();
const editor = new Editor(byId("editor", HTMLElement), (program) => {
  answers.moveTo(program);
  change({ program });
});

/** @type {Settings} */
let settings = { ...USUAL };
/** @type {Form | null} */
let form = null;
const answers = new Answers();
/** @type {string | null} */
let optimised = null;
let timer = 0;
/** Whether the results shown are those of the settings. */
let isFresh = false;

/** @param {Settings} chosen */
function load(chosen) {
  settings = { ...chosen, program: editor.load(chosen.program) };
  answers.open(settings.program);
  change({});
}

/** @param {Partial<Settings>} changes */
function change(changes) {
  Object.assign(settings, changes);
  showSettings(settings);
  writeAddress(settings);
  setFresh(false);
  engine.stop();
  clearTimeout(timer);
  timer = window.setTimeout(refresh, "program" in changes ? PAUSE : 0);
}

/** @param {boolean} fresh */
function setFresh(fresh) {
  isFresh = fresh;
  view.classList.toggle("stale", !fresh);
}

async function refresh() {
  const reply = await engine.ask(settings, TASKS[settings.mode] ?? { kind: "read" });
  if (!reply) return;
  showMessages(reply.messages);
  showFunctions(reply);
  // While the program has an error, the last results stay, under a notice.
  const isStale = reply.messages.some((message) => message.isError) && view.dataset.mode === settings.mode;
  const notice = settings.mode === "run" ? "The program has an error." : "These results are out of date, because of the error under the program.";
  showHint(isStale ? notice : reply.hints[settings.mode]);
  if (isStale) return;
  byId("lowered", HTMLElement).hidden = reply.lowered === null;
  byId("lowered-code", HTMLPreElement).replaceChildren(...coloured(reply.lowered?.slice(0, MOST_LOWERED) ?? ""));
  if (reply.lowered && reply.lowered.length > MOST_LOWERED) byId("lowered-code", HTMLPreElement).append("\nThe rest is left out.");
  showResults(reply);
}

/** @param {string | null | undefined} text */
function showHint(text) {
  byId("hint", HTMLElement).replaceChildren(...(text ? prose(text) : []));
}

/** @param {Reply} reply */
function showResults({ html, worksheet, program, messages }) {
  const scrolled = view.querySelector(".working")?.scrollTop ?? 0;
  const subject = [settings.mode, settings.topic, settings.function].join();
  // The library has escaped all that is the user's.
  view.innerHTML = html ?? "";
  optimised = program;
  const sheet = worksheet?.functions[0];
  nameControls(view);
  if (sheet) removeAnswers(view, settings.working);
  const working = view.querySelector(".working") ?? element("section", {});
  if (subject === view.dataset.subject) working.scrollTop = scrolled;
  Object.assign(view.dataset, { mode: settings.mode, subject });
  if (working instanceof HTMLElement) viewer.show(view, working, (parseInt(settings.step) || 0) - 1);
  form = sheet ? new Form(sheet, settings.topic, viewer.facts, answers) : null;
  if (form) view.append(form.pane);
  const blocks = viewer.blocks.filter((block) => !block.isCopy);
  const sides = blocks.flatMap(({ name }) => [`IN[${name}]`, `OUT[${name}]`]);
  fillMenu(places, [...sides, "EXIT"].map((place) => [place, place]));
  setFresh(!messages.some((message) => message.isError));
}

/** @param {Message[]} asWritten */
function showMessages(asWritten) {
  const messages = asWritten.map((message) => ({ ...message, text: inPageWords(message.text, message.help) }));
  editor.annotate(messages);
  const items = messages.map(({ isError, text, place }) => {
    const link = place ? [element("button", { onclick: () => editor.goTo(place.from) }, `Line ${place.line}`), " "] : [];
    return element("li", { className: isError ? "error" : "note" }, ...link, ...prose(text));
  });
  byId("messages", HTMLUListElement).replaceChildren(...items);
}

async function askWhy() {
  byId("why", HTMLElement).hidden = viewer.fact === null;
  reason.value = "";
  if (viewer.fact === null || !isFresh) return;
  const reply = await engine.ask(settings, { kind: "why", fact: viewer.fact, place: places.value });
  if (reply?.reason) reason.replaceChildren(element("strong", {}, `${reply.reason[0]}. `), ...prose(reply.reason[1]));
  else reason.replaceChildren(...prose(inPageWords(reply?.messages[0]?.text ?? "")));
}

async function run() {
  const [output, outcome] = [byId("output", HTMLPreElement), byId("outcome", HTMLOutputElement)];
  clearTimeout(timer);
  output.textContent = "";
  outcome.value = "Running…";
  const turn = (outcome.dataset.turn = String(performance.now()));
  const reply = await engine.ask(settings, { kind: "run" });
  if (outcome.dataset.turn !== turn) return;
  if (reply) showMessages(reply.messages);
  output.textContent = reply?.run?.output ?? "";
  const count = reply?.run?.instructions;
  const fault = reply?.messages.find((message) => message.isError)?.text;
  const failure = fault ? `Error: ${inPageWords(fault)}.` : "Stopped.";
  outcome.replaceChildren(...prose(typeof count === "number" ? `Instructions executed: ${count}.` : failure));
}

/** @param {boolean} hideAnswers */
async function mark(hideAnswers) {
  const marked = form;
  if (!marked || !isFresh) return;
  const reply = await engine.ask(settings, { kind: "mark", answers: marked.answers(), hideAnswers });
  if (reply) marked.showMarks(reply);
}

/** Gives the student a file that the command can mark. */
function saveAnswers() {
  if (!form) return;
  const name = byId("function", HTMLSelectElement).value;
  const lines = [`# To mark this file: regionflow PROGRAM ${flagsOf(settings)} --check answers.txt`, `function ${name}`, form.answers(), ""];
  const href = URL.createObjectURL(new Blob([lines.join("\n")], { type: "text/plain" }));
  element("a", { href, download: "answers.txt" }).click();
  URL.revokeObjectURL(href);
}

async function generate() {
  const field = byId("seed", HTMLInputElement);
  if (!field.reportValidity()) return;
  const seed = field.value === "" ? Math.floor(Math.random() * 10000) : field.valueAsNumber;
  const exercise = byId("exercise", HTMLSelectElement).value;
  const reply = await engine.ask(settings, { kind: "generate", exercise, seed });
  if (reply?.program) load({ ...settings, program: reply.program, dialect: "", function: "", liveOut: "" });
}

async function copyLink() {
  const address = addressOf(settings);
  history.replaceState(null, "", address);
  try {
    await navigator.clipboard.writeText(address);
    progress.value = "The link is copied.";
  } catch {
    progress.value = "Copy the link from the address bar.";
  }
}

/** @param {number} position */
function loadExample(position) {
  const example = EMBEDDED_EXAMPLES[position];
  if (example) load({ ...USUAL, mode: settings.mode, ...example.settings });
}

viewer.onStep = (lines) => {
  editor.light(lines);
  settings.step = String(viewer.step + 1);
  writeAddress(settings);
};
viewer.onPick = (place) => {
  if (place) places.value = `${place.side.toUpperCase()}[${place.block}]`;
  askWhy();
};
places.onchange = askWhy;
engine.onBusy = (isBusy) => {
  byId("stop", HTMLButtonElement).disabled = !isBusy;
  document.body.ariaBusy = String(isBusy);
  progress.value = "";
};
engine.onFailure = (cause) => {
  showMessages([{ isError: true, text: `the work failed, perhaps for lack of memory (${cause})`, help: null, place: null }]);
};
onSetting((name, value) => {
  if (name === "quiz") writeAddress(Object.assign(settings, { quiz: value }));
  else change({ [name]: value, step: "0" });
});

const examples = byId("example", HTMLSelectElement);
examples.onchange = () => loadExample(examples.selectedIndex - 1);
const actions = {
  run,
  generate,
  theme: switchTheme,
  link: copyLink,
  stop: () => {
    engine.stop();
    progress.value = "Stopped.";
  },
  mark: () => mark(true),
  reveal: () => mark(false),
  save: saveAnswers,
  adopt: () => optimised !== null && isFresh && load({ ...settings, program: optimised, dialect: "", step: "0" }),
};
for (const [id, action] of Object.entries(actions)) byId(id, HTMLButtonElement).onclick = action;
view.onkeydown = (event) => {
  if (event.key !== "Enter" || !(event.target instanceof HTMLTextAreaElement)) return;
  event.preventDefault();
  mark(true);
};

const open = () => {
  const linked = readAddress();
  if (linked) load(linked);
  else loadExample(0);
};
window.onhashchange = open;
open();
loading.remove();
