// The library's messages are written for the command. This puts them in the words of the page.
import { byId } from "../../src/report/page/viewer.js";

/** The control that stands for each flag. */
function controlNames() {
  const labels = [...document.querySelectorAll("[data-flag]")].map((label) => [label.getAttribute("data-flag"), label.textContent]);
  const topics = [...byId("topic", HTMLSelectElement).options].map((option) => [`--dump-${option.value}`, option.text]);
  return new Map([...labels, ...topics].map(([flag, name]) => [String(flag), `“${name?.trim()}”`]));
}

/**
 * Puts the page's controls in place of the command's flags, and leaves out advice that needs any other flag.
 * @param {string} message
 * @param {string | null} [help]
 */
export function inPageWords(message, help) {
  let text = (help ? `${message}; ${help}` : message)
    .replace(/ \(`--dialect [^`]*`\)/g, "")
    .replace(/`--dialect ([^`]*)`/g, "the dialect “$1”")
    .replace("--bit-order ", "");
  for (const [flag, name] of controlNames()) text = text.replaceAll(`\`${flag}\``, name).replaceAll(flag, name);
  // A piece of advice begins at a semicolon, or after a question.
  const [first, ...advice] = text.split(/(?=; )|(?<=\?)(?= )/);
  return [first, ...advice.filter((piece) => !/--[a-z]{3}/.test(piece))].join("");
}

/**
 * Does the same for the flags that the library has set as code in a view.
 * @param {HTMLElement} view
 */
export function nameControls(view) {
  const names = controlNames();
  for (const code of view.querySelectorAll("code")) {
    const name = names.get(code.textContent);
    if (name) code.replaceWith(name);
  }
}
