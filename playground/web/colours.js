// Syntax colouring. One pattern serves every notation, so it knows only comments, texts, numbers, labels
// and the common keywords.
import { Decoration, MatchDecorator, ViewPlugin } from "@codemirror/view";
import { element } from "./dom.js";

const KEYWORDS = `if ifFalse then else fi goto while do od for to downto repeat until break continue begin end skip
  function procedure return call param read print write global var int float bool char void true false gen kill
  const id br jmp ret alloc free load store`.split(/\s+/);

const PATTERNS = {
  comment: /(?:#(?!\d)|\/\/).*/,
  text: /"(?:[^"\\]|\\.)*"/,
  keyword: new RegExp(`\\b(?:${KEYWORDS.join("|")})\\b`),
  label: /\b[A-Z]\w*:(?!=)|(?<!\w)[@.][A-Za-z_][\w.]*/,
  literal: /\b\d+(?:\.\d+)?\b/,
};
const TOKEN = Object.entries(PATTERNS).map(([kind, { source }]) => `(?<${kind}>${source})`).join("|");

/** @param {RegExpExecArray} match */
const classOf = ({ groups = {} }) => `syntax-${Object.keys(groups).find((kind) => groups[kind] !== undefined)}`;

const matcher = new MatchDecorator({ regexp: new RegExp(TOKEN, "g"), decoration: (match) => Decoration.mark({ class: classOf(match) }) });

/** For the editor. */
export const colouring = ViewPlugin.define(
  (view) => ({
    marks: matcher.createDeco(view),
    update(change) {
      this.marks = matcher.updateDeco(change, this.marks);
    },
  }),
  { decorations: (plugin) => plugin.marks },
);

/**
 * For code that cannot be edited.
 * @param {string} code
 */
export function coloured(code) {
  const parts = [];
  let end = 0;
  for (const match of code.matchAll(new RegExp(TOKEN, "g"))) {
    parts.push(code.slice(end, match.index), element("span", { className: classOf(match) }, match[0]));
    end = match.index + match[0].length;
  }
  return [...parts, code.slice(end)];
}
