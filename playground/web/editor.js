// The program's text, with its errors and the lines of the current step.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { colouring } from "./colours.js";
import { element, prose } from "./dom.js";

/** @type {import("@codemirror/state").StateEffectType<import("@codemirror/view").DecorationSet>} */
const light = StateEffect.define();
const litLines = StateField.define({
  create: () => Decoration.none,
  update: (lit, change) => change.effects.find((effect) => effect.is(light))?.value ?? lit.map(change.changes),
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  #view;

  /**
   * @param {HTMLElement} parent
   * @param {(text: string) => void} onType told of the user's changes alone
   */
  constructor(parent, onType) {
    const listener = EditorView.updateListener.of(({ docChanged, state, transactions }) => {
      if (docChanged && !transactions.some((change) => change.isUserEvent("load"))) onType(state.doc.toString());
    });
    this.#view = new EditorView({
      parent,
      extensions: [
        lintGutter(),
        lineNumbers(),
        highlightSpecialChars(),
        EditorView.lineWrapping,
        history(),
        // Tab is left to move the focus.
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.contentAttributes.of({ "aria-label": "The program", tabindex: "0" }),
        colouring,
        litLines,
        listener,
      ],
    });
  }

  /**
   * Replaces the text in a way that can be undone.
   * @param {string} text
   * @returns {string} the text with the editor's line endings, which the offsets of errors count on
   */
  load(text) {
    const changes = { from: 0, to: this.#view.state.doc.length, insert: text };
    this.#view.dispatch({ changes, userEvent: "load", selection: { anchor: 0 } });
    this.#view.scrollDOM.scrollTo(0, 0);
    return this.#view.state.doc.toString();
  }

  /** @param {Message[]} messages */
  annotate(messages) {
    const { state } = this.#view;
    const diagnostics = messages.flatMap(({ isError, text, place }) => {
      if (!place) return [];
      const severity = /** @type {"error" | "info"} */ (isError ? "error" : "info");
      const renderMessage = () => element("span", {}, ...prose(text));
      return { from: this.#within(place.from), to: this.#within(place.to), severity, message: text, renderMessage };
    });
    this.#view.dispatch(setDiagnostics(state, diagnostics));
  }

  /** @param {number[]} numbers */
  light(numbers) {
    const { doc } = this.#view.state;
    const starts = [...new Set(numbers)].filter((number) => number >= 1 && number <= doc.lines).map((number) => doc.line(number).from);
    const marks = starts.map((start) => Decoration.line({ class: "lit" }).range(start));
    this.#view.dispatch({ effects: light.of(Decoration.set(marks, true)) });
    if (starts[0] === undefined) return;
    // CodeMirror's own way would scroll the page too.
    const { top, bottom } = this.#view.lineBlockAt(starts[0]);
    const pane = this.#view.scrollDOM;
    if (top < pane.scrollTop || bottom > pane.scrollTop + pane.clientHeight) pane.scrollTop = top - pane.clientHeight / 3;
  }

  /** @param {number} offset */
  goTo(offset) {
    this.#view.dispatch({ selection: { anchor: this.#within(offset) }, scrollIntoView: true });
    this.#view.focus();
  }

  /** @param {number} offset */
  #within(offset) {
    return Math.min(offset, this.#view.state.doc.length);
  }
}
