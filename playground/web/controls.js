// The controls of the page. Each that has a name stands for the setting of that name.
import { byId } from "../../src/report/page/viewer.js";
import { USUAL } from "./address.js";
import { element, fillMenu } from "./dom.js";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */
const controls = /** @type {Control[]} */ ([...document.querySelectorAll("[name]:is(input, select, textarea)")]);

/** @param {Menus} menus */
export function fillMenus({ topics, marked, dialects, passes }) {
  offerPasses(passes);
  const menu = byId("topic", HTMLSelectElement);
  fillMenu(menu, topics);
  for (const option of menu.options) option.toggleAttribute("data-marked", marked.includes(option.value));
  const named = dialects.map((name) => /** @type {[string, string]} */ ([name, name]));
  fillMenu(byId("dialect", HTMLSelectElement), [["", "Any dialect"], ...named, ["rules", "Your own rules"]]);
  byId("example", HTMLSelectElement).append(...EMBEDDED_EXAMPLES.map(({ title }) => new Option(title)));
}

/**
 * Shows the settings, after putting right any that no control offers, as a link may have.
 * @param {Record<string, string | boolean>} settings
 */
export function showSettings(settings) {
  const usual = /** @type {Record<string, string | boolean>} */ (USUAL);
  if (!controls.some(({ name, value }) => name === "mode" && value === settings.mode)) settings.mode = USUAL.mode;
  for (const option of byId("topic", HTMLSelectElement).options) {
    option.disabled = settings.mode === "practise" && !option.hasAttribute("data-marked");
  }
  for (const control of controls) {
    const { name } = control;
    // The functions are known only once the program is read.
    if (control instanceof HTMLSelectElement && name !== "function") {
      const isOffered = [...control.options].some((option) => option.value === settings[name] && !option.disabled);
      if (!isOffered) settings[name] = usual[name] ?? "";
    }
    const value = settings[name];
    if (control instanceof HTMLInputElement && control.type === "radio") control.checked = control.value === value;
    else if (control instanceof HTMLInputElement && control.type === "checkbox") control.checked = value === true;
    else if (control.value !== value && name !== "function") control.value = String(value);
  }
  for (const part of document.querySelectorAll("[data-modes]")) {
    part.toggleAttribute("hidden", !part.getAttribute("data-modes")?.split(" ").includes(String(settings.mode)));
  }
  byId("rules", HTMLTextAreaElement).hidden = settings.dialect !== "rules";
}

/** @param {(name: string, value: string | boolean) => void} listener */
export function onSetting(listener) {
  for (const control of controls) {
    control.addEventListener("input", () => {
      const isBox = control instanceof HTMLInputElement && control.type === "checkbox";
      listener(control.name, isBox ? control.checked : control.value);
    });
  }
}

/**
 * The flags that make the command ask the questions that the page asks.
 * @param {Settings} settings
 */
export function flagsOf({ topic, solver, working, liveOut }) {
  const conventions = [...document.querySelectorAll("#conventions [data-flag]:has(:checked)")].map((label) => label.getAttribute("data-flag"));
  const live = liveOut.split(/[\s,]+/).filter((name) => name);
  const flags = [`--dump-${topic}`, working && "--dump-transfer", solver !== USUAL.solver && `--solver ${solver}`, ...conventions];
  return [...flags, live.length > 0 && `--live-out ${live.join(",")}`].filter((flag) => flag).join(" ");
}

/** @param {[name: string, summary: string][]} passes */
function offerPasses(passes) {
  const field = byId("passes", HTMLInputElement);
  const add = (/** @type {string} */ name) => {
    field.value = field.value.trim() ? `${field.value.trim()}, ${name}` : name;
    field.dispatchEvent(new Event("input"));
  };
  const buttons = passes.map(([name, summary]) => element("button", { value: name, onclick: () => add(name) }, element("code", {}, name), ` ${summary}`));
  byId("pass-list", HTMLElement).append(...buttons);
}

/** @param {Reply} reply */
export function showFunctions({ functions, function: chosen }) {
  const menu = byId("function", HTMLSelectElement);
  if (functions.length === 0) return;
  fillMenu(menu, functions.map((name) => [name, name]));
  menu.value = chosen ?? "";
  menu.hidden = functions.length < 2;
}
