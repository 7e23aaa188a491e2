// Elements made from text, which so stays text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/**
 * @param {HTMLSelectElement} menu
 * @param {[value: string, label: string][]} options
 */
export function fillMenu(menu, options) {
  menu.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
}

/**
 * Text in which whatever stands between backticks is code. A backtick with no partner stays.
 * @param {string} text
 */
export function prose(text) {
  return text.split(/`([^`]+)`/).map((part, position) => (position % 2 === 1 ? element("code", {}, part) : part));
}
