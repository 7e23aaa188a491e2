// The answers that a student has given, which the browser keeps for the latest programs.

const KEY = "regionflow answers";
const MOST_PROGRAMS = 20;

/** @typedef {[program: string, answers: [question: string, answer: string][]]} Entry */

/** @returns {Entry[]} nothing, if the browser offers no storage or holds something else there */
function stored() {
  try {
    return [...new Map(/** @type {Entry[]} */ (JSON.parse(localStorage.getItem(KEY) ?? "[]")))];
  } catch {
    return [];
  }
}

export class Answers {
  #program = "";
  /** @type {Map<string, string>} */
  #byQuestion = new Map();

  /**
   * Takes up the answers that were last given for `program`.
   * @param {string} program
   */
  open(program) {
    this.#program = program;
    this.#byQuestion = new Map(stored().find(([text]) => text === program)?.[1]);
  }

  /**
   * The answers outlast an edit of the program.
   * @param {string} program
   */
  moveTo(program) {
    if (this.#byQuestion.size > 0) this.#save(program);
    this.#program = program;
  }

  /** @param {string} question */
  get(question) {
    return this.#byQuestion.get(question) ?? "";
  }

  /**
   * @param {string} question
   * @param {string} answer
   */
  set(question, answer) {
    this.#byQuestion.set(question, answer);
    this.#save(this.#program);
  }

  /** @param {string} program */
  #save(program) {
    const others = stored().filter(([text]) => text !== program && text !== this.#program);
    try {
      localStorage.setItem(KEY, JSON.stringify([[program, [...this.#byQuestion]], ...others].slice(0, MOST_PROGRAMS)));
    } catch {
      // Without storage, the answers last as long as the page.
    }
  }
}
