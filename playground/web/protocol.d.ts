// What passes between the page and the library. `src/job.rs` and `src/tasks.rs` are the other side.

type Settings = typeof import("./address.js").USUAL;

type Task =
  | { kind: "read" | "analyse" | "optimise" | "run" | "worksheet" }
  | { kind: "why"; fact: string; place: string }
  | { kind: "mark"; answers: string; hideAnswers: boolean }
  | { kind: "generate"; exercise: string; seed: number };

interface Message {
  isError: boolean;
  text: string;
  help: string | null;
  place: { line: number; from: number; to: number } | null;
}

interface Worksheet {
  blocks: { name: string }[];
  given: { about: string; facts: string[] | null; regions: [string, string][]; task: string }[];
  /** The questions other than the four sets, by their heading. */
  answers: Record<string, Record<string, null>>;
  /** The blocks whose sets are asked for, under the name of the analysis. */
  [analysis: string]: unknown;
}

interface Mark {
  line: number;
  verdict: "right" | "wrong" | "follows" | "unreadable";
  entry: string;
  reasons: string[];
  expected?: string[];
}

interface Reply {
  messages: Message[];
  functions: string[];
  function: string | null;
  lowered: string | null;
  /** By the tab that each is for. */
  hints: Record<string, string | null>;
  html: string | null;
  program: string | null;
  reason: [claim: string, sentence: string] | null;
  run: { output: string; instructions: number | null } | null;
  worksheet: { functions: Worksheet[] } | null;
  marks: { functions: { marks: Record<string, Mark[]> }[]; notes: { message: string }[] } | null;
  score: string | null;
}

interface Menus {
  topics: [name: string, title: string][];
  /** The names of the topics that have a worksheet. */
  marked: string[];
  dialects: string[];
  passes: [name: string, summary: string][];
}

/** Written by `bind`. */
declare module "bindings" {
  export function initSync(options: { module: BufferSource }): void;
  export function work(job: string): string;
  export function menus(): string;
}

/** Put in by `build.js`. The library is compressed, and in base 64. */
declare const EMBEDDED_LIBRARY: string;
declare const EMBEDDED_WORKER: string;
declare const EMBEDDED_EXAMPLES: { title: string; settings: Partial<Settings> & { program: string } }[];
declare const EMBEDDED_GLOSSARY: { title: string; terms: [term: string, meaning: string, otherNames: string][] }[];
