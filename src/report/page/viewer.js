// Steps through a working beside its pictures, in the report and in the playground. It only shows
// and hides what the library wrote.

/**
 * A drawn node. Its sets have a hexadecimal digit for each four facts.
 * @typedef {{node: number, name: string, isCopy: boolean, lines: number[], in?: string, out?: string}} Block
 * @typedef {{side: "in" | "out", block: string}} Place
 */

const ZOOM_STEP = 1.4;
/** A small picture is enlarged no further than this, unless the reader asks. */
const LARGEST_FIT = 1.3;
/** A picture of regions scrolls, and is not shrunk below this, unless the reader asks to fit it. */
const SMALLEST_READABLE = 0.85;

/** @type {(root: ParentNode, selector: string) => HTMLElement[]} */
const all = (root, selector) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * Scrolls the pane of `element`, and not the page, until it shows.
 * @param {Element | null | undefined} element
 */
function reveal(element) {
  const pane = element?.closest(".canvas, section");
  if (!element || !pane) return;
  const inner = element.getBoundingClientRect();
  const outer = pane.getBoundingClientRect();
  const margin = Math.min(60, outer.height / 5);
  if (inner.top < outer.top + margin || inner.bottom > outer.bottom - margin) {
    pane.scrollTop += inner.top - outer.top - Math.max(0, (outer.height - inner.height) / 2);
  }
  if (pane.matches(".canvas") && (inner.left < outer.left || inner.right > outer.right)) {
    pane.scrollLeft += inner.left - outer.left - Math.max(0, (outer.width - inner.width) / 2);
  }
}

export function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

export class Viewer {
  /** Step -1 is the whole solution, with nothing picked out. */
  step = -1;
  /** @type {string | null} */
  fact = null;
  /** @type {string[]} */
  facts = [];
  /** @type {Block[]} */
  blocks = [];
  /** Told the lines of the source that a step is about. @type {(lines: number[]) => void} */
  onStep = () => {};
  /** Told when the fact changes, or is asked about at a place. @type {(place?: Place) => void} */
  onPick = () => {};

  /** @type {HTMLElement} */
  #view = document.createElement("main");
  /** @type {HTMLElement} */
  #working = document.createElement("section");
  /** @type {HTMLElement[]} */
  #rows = [];
  /** @type {HTMLElement[]} */
  #steps = [];
  #zoom = 1;
  #isFitted = false;
  #resizes = new ResizeObserver(() => this.#fit());
  #back = byId("back", HTMLButtonElement);
  #next = byId("next", HTMLButtonElement);
  #quiz = byId("quiz", HTMLInputElement);

  constructor() {
    this.#back.onclick = () => this.goTo(this.step - 1);
    this.#next.onclick = () => this.goTo(this.step + 1);
    this.#quiz.addEventListener("change", () => this.goTo(this.step));
    document.addEventListener("click", ({ target }) => target instanceof Element && this.#click(target));
    document.addEventListener("keydown", (event) => this.#press(event));
  }

  /**
   * @param {HTMLElement} view
   * @param {HTMLElement} working one of the view's
   * @param {number} step
   */
  show(view, working, step) {
    this.#view = view;
    this.#isFitted = false;
    this.#working = working;
    for (const other of all(view, ".working")) other.hidden = other !== working;
    for (const part of all(view, ".graph :is([data-direction], [data-topic])")) part.hidden = !this.#applies(part);
    this.#rows = all(working, ".steps tbody tr");
    const steps = this.#rows.filter((row) => row.dataset.step);
    this.#steps = steps.length > 0 ? steps : this.#rows;
    ({ facts: this.facts, blocks: this.blocks } = JSON.parse(working.dataset.blocks ?? '{"facts": [], "blocks": []}'));
    this.#resizes.disconnect();
    for (const canvas of all(view, ".canvas")) this.#resizes.observe(canvas, { box: "border-box" });
    this.goTo(step);
    this.pick(null);
  }

  /** @param {number} step */
  goTo(step) {
    this.step = Math.max(-1, Math.min(step, this.#steps.length - 1));
    const row = this.#steps[this.step];
    const figure = this.#showFigure(row?.dataset.step ?? this.#usualFigure());
    const shape = figure?.querySelector(`[data-node="${row?.dataset.node}"]`);
    const frame = figure?.querySelector(`.region[data-region="${row?.dataset.region}"]`);
    const lines = this.#blockOf(row)?.lines ?? [];
    const source = all(this.#view, "[data-line]").filter((line) => lines.includes(Number(line.dataset.line)));
    this.#mark("lit", [shape, ...source]);
    this.#mark("around", [frame]);
    this.#mark("current", [row]);
    this.#mark("read", row ? this.#rowsReadBy(row) : []);
    this.#mark("later", row || this.#quiz.checked ? this.#rowsAfter(row) : []);
    this.#working.classList.toggle("quiz", this.#quiz.checked);
    for (const element of [source[0], shape, row]) reveal(element);

    const count = this.#steps.length;
    // The method has steps of its own, which the headings number. So the viewer counts rows.
    const unit = this.#working.dataset.topic ? "Row" : "Pass";
    byId("position", HTMLOutputElement).value = row ? `${unit} ${this.step + 1} of ${count}` : "The whole result";
    this.#back.disabled = this.step < 0;
    this.#next.disabled = this.step === count - 1;
    this.onStep(lines);
  }

  /**
   * Shows where a fact holds.
   * @param {string | null} fact
   * @param {Place} [place]
   */
  pick(fact, place) {
    const position = fact === null ? -1 : this.facts.indexOf(fact);
    this.fact = position < 0 ? null : fact;
    /** @param {"in" | "out"} side */
    const having = (side) =>
      this.blocks.filter((block) => (parseInt(block[side]?.[position >> 2] ?? "0", 16) >> (position % 4)) & 1);
    /** @param {"in" | "out"} side */
    const names = (side) => {
      const blocks = having(side).map((block) => block.name);
      return blocks.length > 10 ? `${blocks.length} blocks shown` : blocks.join(", ") || "no block";
    };
    const nodes = having("in").map((block) => block.node);
    this.#mark("holds", [
      ...all(this.#working, ".fact").filter((button) => button.textContent === fact),
      ...all(this.#view, ".node:not(.reduced)").filter((shape) => nodes.includes(Number(shape.dataset.node))),
    ]);
    byId("status", HTMLOutputElement).value =
      this.fact === null ? "" : `${fact} is in IN of ${names("in")}, and in OUT of ${names("out")}.`;
    this.onPick(place);
  }

  /** @param {HTMLElement} part */
  #applies({ dataset: { direction, topic } }) {
    const working = this.#working.dataset;
    return (!direction || direction === working.direction) && (!topic || topic === working.topic);
  }

  /** @param {Element | null | undefined} element a row or a shape */
  #blockOf(element) {
    return this.blocks.find((block) => String(block.node) === element?.getAttribute("data-node"));
  }

  /**
   * @param {string} name
   * @param {(Element | null | undefined)[]} elements
   */
  #mark(name, elements) {
    for (const element of all(this.#view, `.${name}`)) element.classList.remove(name);
    for (const element of elements) element?.classList.add(name);
  }

  /** @param {HTMLElement} row */
  #rowsReadBy(row) {
    const earlier = this.#rows.slice(0, this.#rows.indexOf(row));
    const keys = row.dataset.reads?.split(" ") ?? [];
    return keys.map((key) => earlier.findLast((other) => other.dataset.gives?.split(" ").includes(key)));
  }

  /**
   * The lines that carry on a step in its own table are part of it.
   * @param {HTMLElement | undefined} row
   */
  #rowsAfter(row) {
    const rest = this.#rows.slice(row ? this.#rows.indexOf(row) + 1 : 0);
    const next = this.#steps[this.step + 1];
    const first = rest.findIndex((other) => other === next || other.parentNode !== row?.parentNode);
    return next ? rest.slice(first) : [];
  }

  /** The topic's own picture, unless that would give the answers of a quiz away. */
  #usualFigure() {
    if (this.#quiz.checked) return "plain";
    if (this.#working.dataset.topic === "dominators") return "dominators";
    return all(this.#view, "figure[data-topic]").some((figure) => this.#applies(figure)) ? "own-0" : "plain";
  }

  /**
   * A step whose picture was left out is shown among the regions.
   * @param {string} key
   */
  #showFigure(key) {
    const figures = all(this.#view, "[data-figure]");
    /** @param {string} wanted */
    const find = (wanted) => figures.find((figure) => figure.dataset.figure === wanted && this.#applies(figure));
    const shown = find(key) ?? find("regions") ?? find("plain");
    const shownKey = shown?.dataset.figure ?? "";
    for (const figure of figures) figure.hidden = figure.dataset.figure !== shownKey || !this.#applies(figure);
    for (const button of all(this.#view, "[data-show]")) {
      button.ariaPressed = String(button.dataset.show === shownKey.replace(/^reduced-.*/, "reduced-0"));
    }
    this.#fit();
    return shown;
  }

  #fit() {
    const picture = this.#view.querySelector("figure:not([hidden]) svg");
    const canvas = picture?.closest(".canvas");
    if (!(picture instanceof SVGSVGElement && canvas instanceof HTMLElement)) return;
    const { width, height } = picture.viewBox.baseVal;
    const whole = Math.min(LARGEST_FIT, (canvas.offsetWidth - 2) / width, (canvas.offsetHeight - 2) / height);
    const hasRegions = picture.closest("figure")?.dataset.direction !== undefined;
    const fit = hasRegions && !this.#isFitted ? Math.max(whole, SMALLEST_READABLE) : whole;
    picture.style.width = `${width * fit * this.#zoom}px`;
    picture.style.height = `${height * fit * this.#zoom}px`;
  }

  /** @param {string | undefined} way in, out or fit */
  #zoomBy(way) {
    const canvas = this.#view.querySelector(".canvas");
    if (!canvas) return;
    const across = (canvas.scrollLeft + canvas.clientWidth / 2) / canvas.scrollWidth;
    const down = (canvas.scrollTop + canvas.clientHeight / 2) / canvas.scrollHeight;
    const zoom = way === "fit" ? 1 : this.#zoom * ZOOM_STEP ** (way === "in" ? 1 : -1);
    this.#zoom = Math.max(1, Math.min(zoom, 60));
    this.#isFitted ||= way === "fit" || zoom < 1;
    this.#fit();
    canvas.scrollLeft = across * canvas.scrollWidth - canvas.clientWidth / 2;
    canvas.scrollTop = down * canvas.scrollHeight - canvas.clientHeight / 2;
    reveal(canvas.querySelector(".lit"));
  }

  /**
   * Enlarges the picture until `part` of it can be read.
   * @param {Element} part
   */
  #zoomTo(part) {
    const picture = part.closest("svg");
    if (!picture) return;
    this.#zoom *= Math.max(1, picture.viewBox.baseVal.width / picture.getBoundingClientRect().width);
    this.#fit();
    reveal(part);
  }

  /** @param {Element} target */
  #click(target) {
    if (!this.#view.contains(target)) return;
    const { show, zoom } = target instanceof HTMLElement ? target.dataset : {};
    const row = target.closest("tr");
    const shape = this.#blockOf(target.closest(".node"));
    const leaves = this.#steps.findLastIndex((step) => step.dataset.step === "reduced-0");
    if (target.matches(".fact")) this.#clickFact(target);
    else if (zoom) this.#zoomBy(zoom);
    // From the last leaf, each step reduces one region.
    else if (show === "reduced-0" && leaves >= 0) this.goTo(leaves);
    else if (show) this.#showFigure(show);
    else if (row && this.#steps.includes(row)) this.goTo(this.#steps.indexOf(row));
    else if (shape && !shape.isCopy && this.fact !== null) this.pick(this.fact, { side: "in", block: shape.name });
    else if (target.closest(".node")) this.#zoomTo(target);
  }

  /** @param {Element} button */
  #clickFact(button) {
    const column = button.closest("table")?.rows[0]?.cells[button.closest("td")?.cellIndex ?? -1]?.textContent;
    const block = this.#blockOf(button.closest('[data-step="plain"]'))?.name;
    if (block && (column === "IN" || column === "OUT")) {
      this.pick(button.textContent, { side: column === "IN" ? "in" : "out", block });
    } else {
      this.pick(button.matches(".holds") ? null : button.textContent);
    }
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const { target, key } = event;
    const isTyping = target instanceof Element && target.closest("select, textarea, input:not([type=checkbox]), [contenteditable]");
    if (isTyping || event.altKey || event.ctrlKey || event.metaKey || !this.#view.checkVisibility()) return;
    // The arrows pan a picture that has the focus and is too large to see whole.
    if (target instanceof Element && target.matches(".canvas") && this.#zoom > 1 && key.startsWith("Arrow")) return;
    /** @type {Record<string, number | undefined>} */
    const steps = { ArrowRight: this.step + 1, PageDown: this.step + 1, ArrowLeft: this.step - 1, PageUp: this.step - 1, Home: -1, End: Infinity };
    /** @type {Record<string, string | undefined>} */
    const zooms = { "+": "in", "=": "in", "-": "out", 0: "fit" };
    const step = steps[key];
    if (step !== undefined) this.goTo(step);
    else if (zooms[key]) this.#zoomBy(zooms[key]);
    else if (key === "Escape") this.pick(null);
    else return;
    event.preventDefault();
  }
}

/** Runs the page of `--emit html`, in which each option of the chooser stands for one working. */
export function startReport() {
  const chooser = byId("view", HTMLSelectElement);
  const views = all(document, ".view");
  const workings = views.flatMap((view) => all(view, ".working").map((working) => ({ view, working, step: -1 })));
  const viewer = new Viewer();
  const show = () => {
    const chosen = workings[chooser.selectedIndex];
    if (!chosen) return;
    for (const view of views) view.hidden = view !== chosen.view;
    viewer.onStep = () => (chosen.step = viewer.step);
    viewer.show(chosen.view, chosen.working, chosen.step);
  };
  // A choice by mouse gives the arrow keys back to the steps. One by keyboard keeps them.
  let isByKeyboard = false;
  chooser.onkeydown = () => (isByKeyboard = true);
  chooser.onpointerdown = () => (isByKeyboard = false);
  chooser.onchange = () => {
    show();
    if (!isByKeyboard) chooser.blur();
  };
  byId("theme", HTMLButtonElement).onclick = switchTheme;
  show();
}
