"use strict";
const all = (root, selector) => [...root.querySelectorAll(selector)];
const [chooser, back, next, position, message, theme] =
  ["view", "back", "next", "position", "status", "theme"].map((id) => document.getElementById(id));

const views = all(document, ".view").map((element) => ({
  element,
  steps: all(element, "[data-step]"),
  blocks: JSON.parse(element.querySelector("[data-blocks]")?.dataset.blocks ?? "[]"),
  at: -1,
  fact: null,
}));
const current = () => views[chooser.selectedIndex];

function mark(view, name, elements) {
  for (const element of all(view.element, "." + name)) element.classList.remove(name);
  for (const element of elements) element.classList.add(name);
}

function showFigure(view, key) {
  if (!view.element.querySelector(`[data-figure="${key}"]`)) return;
  for (const figure of all(view.element, "[data-figure]")) figure.hidden = figure.dataset.figure !== key;
  for (const button of all(view.element, "[data-show]")) {
    button.setAttribute("aria-pressed", button.dataset.show === key);
  }
}

// The blocks whose boxes lie within the box of a region, or of a block.
function blocksWithin(view, shape) {
  const outer = shape.getBBox();
  const isInside = ({ x, y }) =>
    x >= outer.x && y >= outer.y && x < outer.x + outer.width && y < outer.y + outer.height;
  const nodes = all(shape.ownerSVGElement, "[data-node]").filter((node) => isInside(node.getBBox()));
  return view.blocks.filter((block) => nodes.some((node) => block.node === +node.dataset.node));
}

// Step -1 is the whole solution, with nothing picked out.
function goTo(view, at) {
  view.at = Math.max(-1, Math.min(at, view.steps.length - 1));
  const row = view.steps[view.at];
  const [kind, index] = row?.dataset.step.split("-") ?? ["node"];
  showFigure(view, { node: "plain", region: "regions" }[kind] ?? row.dataset.step);
  const shape = view.element.querySelector(`figure:not([hidden]) [data-${kind}="${index}"]`);
  const lines = new Set(shape ? blocksWithin(view, shape).flatMap((block) => block.lines) : []);
  const source = all(view.element, "[data-line]").filter((line) => lines.has(+line.dataset.line));
  mark(view, "lit", shape ? [shape, ...source] : []);
  mark(view, "current", row ? [row] : []);
  mark(view, "later", row ? view.steps.slice(view.at + 1) : []);
  for (const element of [source[0], shape]) element?.scrollIntoView({ block: "nearest" });
  row?.scrollIntoView({ block: "center" });
  position.value = row ? `Step ${view.at + 1} of ${view.steps.length}` : `${view.steps.length} steps`;
  back.disabled = view.at < 0;
  next.disabled = view.at === view.steps.length - 1;
}

function pick(view, fact) {
  view.fact = fact;
  const having = (side) => view.blocks.filter((block) => block[side].includes(fact));
  const nodes = new Set(having("in").map((block) => block.node));
  mark(view, "holds", [
    ...all(view.element, ".fact").filter((button) => button.textContent === fact),
    ...all(view.element, "[data-node]").filter((node) => nodes.has(+node.dataset.node)),
  ]);
  const names = (side) => {
    const blocks = having(side).map((block) => block.name);
    return blocks.length > 10 ? `${blocks.length} blocks shown` : blocks.join(", ") || "no block";
  };
  message.value = fact === null ? "" : `${fact} is in IN of ${names("in")}, and in OUT of ${names("out")}.`;
}

function showView() {
  for (const view of views) view.element.hidden = view !== current();
  goTo(current(), current().at);
  pick(current(), current().fact);
}

theme.onclick = () => {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
};

if (views.length > 0) {
  chooser.onchange = () => {
    showView();
    chooser.blur();
  };
  back.onclick = () => goTo(current(), current().at - 1);
  next.onclick = () => goTo(current(), current().at + 1);
  document.onclick = ({ target }) => {
    const view = current();
    const row = target.closest("[data-step]");
    if (target.matches(".fact")) pick(view, target.textContent === view.fact ? null : target.textContent);
    else if (target.matches("[data-show]")) showFigure(view, target.dataset.show);
    else if (row) goTo(view, view.steps.indexOf(row));
  };
  document.onkeydown = (event) => {
    if (event.target === chooser || event.altKey || event.ctrlKey || event.metaKey) return;
    const view = current();
    const to = { ArrowRight: view.at + 1, ArrowLeft: view.at - 1, PageDown: view.at + 1, PageUp: view.at - 1, Home: -1, End: Infinity }[event.key];
    if (event.key === "Escape") pick(view, null);
    if (to === undefined) return;
    event.preventDefault();
    goTo(view, to);
  };
  showView();
}
