// Buttons under the field that has the focus, which put each fact into its set or take it out.
import { element } from "./dom.js";

/** More buttons would be slower to search than typing is. */
const MOST_FACTS = 60;

export class Palette {
  #facts;
  #buttons;
  #group;
  /** @type {HTMLTextAreaElement | null} */
  #field = null;

  /** @param {string[]} facts */
  constructor(facts) {
    this.#facts = facts;
    this.#buttons = facts.map((fact) => element("button", { className: "fact", onclick: () => this.#toggle(fact) }, fact));
    const empty = element("button", { className: "fact", onclick: () => this.#write([]) }, "the empty set");
    this.#group = element("div", { className: "palette", role: "group", ariaLabel: "Facts to click" }, ...this.#buttons, empty);
  }

  /**
   * Moves under `field`, and shows which facts the field holds.
   * @param {HTMLTextAreaElement} field
   */
  serve(field) {
    if (this.#facts.length === 0 || this.#facts.length > MOST_FACTS) return;
    if (field !== this.#field) field.closest("td")?.append(this.#group);
    this.#field = field;
    const members = this.#members();
    for (const button of this.#buttons) button.ariaPressed = String(members.includes(button.textContent));
  }

  /** What the field lists. A comma inside parentheses is part of a fact, as in (x,?). */
  #members() {
    const text = this.#field?.value.replace(/[{}∅]/g, "").trim() ?? "";
    if (/^[01]+$/.test(text) && text.length === this.#facts.length) return this.#facts.filter((_, bit) => text[bit] === "1");
    const squeezed = (/** @type {string} */ name) => name.replace(/\s/g, "");
    return text.split(/,(?![^(]*\))/).flatMap((item) => {
      const words = item.split(/\s+/).filter((word) => word);
      if (words.every((word) => this.#facts.includes(word))) return words;
      return [this.#facts.find((fact) => squeezed(fact) === squeezed(item)) ?? item.trim()];
    });
  }

  /** @param {string} fact */
  #toggle(fact) {
    const members = new Set(this.#members());
    if (!members.delete(fact)) members.add(fact);
    this.#write([...members].sort((a, b) => this.#facts.indexOf(a) - this.#facts.indexOf(b)));
  }

  /** @param {string[]} members */
  #write(members) {
    if (!this.#field) return;
    this.#field.value = `{${members.join(", ")}}`;
    this.#field.dispatchEvent(new Event("input"));
  }
}
