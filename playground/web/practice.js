// A worksheet as a form. What is typed into it goes to the library as a file of answers.
import { element, prose } from "./dom.js";
import { Palette } from "./palette.js";
import { inPageWords } from "./wording.js";

const SETS = ["gen", "kill", "IN", "OUT"];
/** The topics whose answers are sets of blocks. */
const ABOUT_BLOCKS = ["dominators", "frontiers", "post-dominators"];
/** The questions whose answers are functions, regions or variables. */
const OTHER_THAN_FACTS = /^(f\[|R\d|phi)/;
/** A longer table is for no one to fill in. */
const MOST_ROWS = 800;

export class Form {
  /** The pane that holds it. */
  pane = element("section", { className: "form", ariaLabel: "Your answers" });
  /** Each line of the file of answers, by its place there. @type {(string | HTMLTextAreaElement)[]} */
  #lines = [];
  #score = element("output", { id: "score", ariaLive: "polite" });
  #remarks = element("ul", { id: "remarks" });

  /**
   * @param {Worksheet} worksheet
   * @param {string} topic
   * @param {string[]} allFacts the facts of the analysis, if it has any
   * @param {import("./answers.js").Answers} answers
   */
  constructor(worksheet, topic, allFacts, answers) {
    const blocks = worksheet.blocks.map((block) => block.name);
    const palette = new Palette(ABOUT_BLOCKS.includes(topic) ? blocks : allFacts);
    /** @param {string} question */
    const field = (question) => {
      const key = `${topic} ${question}`;
      const input = element("textarea", { name: question, ariaLabel: question, value: answers.get(key), rows: 1, spellcheck: false, autocomplete: "off", autocapitalize: "none" });
      // The frame holds an unseen copy of the text, which makes the field as tall as it needs to be.
      const frame = element("div", { className: "field" }, input);
      frame.dataset.value = input.value;
      const offerFacts = () => OTHER_THAN_FACTS.test(question) || palette.serve(input);
      input.onfocus = offerFacts;
      input.oninput = () => {
        answers.set(key, input.value);
        frame.dataset.value = input.value;
        input.className = "";
        input.ariaInvalid = null;
        offerFacts();
      };
      this.#lines.push(input);
      return element("td", {}, frame);
    };
    // One entry of `given` is a sentence about the conventions, which the page already shows.
    const given = worksheet.given.filter((part) => part.task);
    const facts = given.find((part) => part.facts)?.facts;
    if (facts) this.pane.append(element("p", {}, `The facts, in the order of the bits: ${facts.join(", ")}.`));

    const sets = worksheet[topic];
    if (sets instanceof Object) {
      this.#lines.push(`analysis ${topic}`);
      const names = blocks.filter((name) => Object.hasOwn(sets, name));
      this.pane.append(element("p", {}, ...prose(given.pop()?.task ?? "")));
      this.#table(names.flatMap((name) => SETS.map((set) => `${set}[${name}]`)), field).className = "sets";
    }
    for (const { regions, task } of given) {
      const parts = regions.map(([name, madeOf]) => `${name}: ${madeOf}.`);
      this.pane.append(element("p", {}, ...prose([task, ...parts].join(" "))));
    }
    for (const [heading, questions] of Object.entries(worksheet.answers)) {
      if (!sets) this.#lines.push(heading);
      this.#table(Object.keys(questions), field);
    }
    this.pane.append(this.#score, this.#remarks);
  }

  answers() {
    const written = (/** @type {HTMLTextAreaElement} */ { name, value }) => (value.trim() ? `${name} = ${value.replaceAll("\n", " ")}` : "");
    return this.#lines.map((line) => (typeof line === "string" ? line : written(line))).join("\n");
  }

  /** @param {Reply} reply */
  showMarks({ marks, score }) {
    const all = marks?.functions.flatMap((sheets) => Object.values(sheets.marks).flat()) ?? [];
    const remarks = marks?.notes.map((note) => element("li", {}, ...prose(inPageWords(note.message)))) ?? [];
    for (const { line, verdict, entry, reasons, expected } of all) {
      const input = this.#lines[line - 1];
      if (input instanceof HTMLTextAreaElement) {
        input.className = verdict;
        input.ariaInvalid = String(verdict !== "right");
      }
      if (verdict === "right") continue;
      const finding = verdict === "follows" ? "follows from an earlier mistake" : `is ${verdict}`;
      const answer = expected?.length ? [`The answer is {${expected.join(", ")}}.`] : [];
      remarks.push(element("li", {}, element("strong", {}, `${entry} ${finding}. `), ...answer, ...reasons.map((reason) => element("div", {}, ...prose(reason)))));
    }
    this.#score.value = score ?? "";
    this.#remarks.replaceChildren(...remarks);
    this.#score.scrollIntoView({ block: "nearest" });
  }

  /**
   * Each question has a row of its own, so that a long set has room.
   * @param {string[]} questions
   * @param {(question: string) => HTMLElement} field
   */
  #table(questions, field) {
    const head = element("tr", {}, ...["question", "your answer"].map((column) => element("th", { scope: "col" }, column)));
    const rows = questions.slice(0, MOST_ROWS).map((name) => element("tr", {}, element("th", { scope: "row" }, name), field(name)));
    const table = this.pane.appendChild(element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows)));
    if (questions.length > MOST_ROWS) {
      this.pane.append(element("p", { className: "omitted" }, `Left out: the rows after the first ${MOST_ROWS}.`));
    }
    return table;
  }
}

/**
 * Leaves in a view only what a printed worksheet would give.
 * @param {HTMLElement} view
 * @param {boolean} asksForWorking which needs the regions
 */
export function removeAnswers(view, asksForWorking) {
  const given = asksForWorking ? ["plain", "regions"] : ["plain"];
  for (const part of view.querySelectorAll("[data-figure], [data-show], .graph .omitted")) {
    if (!given.includes(part.getAttribute("data-figure") ?? part.getAttribute("data-show") ?? "")) part.remove();
  }
  view.querySelector(".working")?.replaceChildren();
}
