// `node playground/build.js` writes playground/playground.html, one file with all that it needs.
import { execFileSync, execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

const TARGET = "wasm32-unknown-unknown";
const MOST_BYTES = 5_000_000;
const BINDINGS = "target/bindings";

process.chdir(import.meta.dirname);

/** @param {string} path */
const read = (path) => readFileSync(path, "utf8");

/** @type {(program: string, words: string[], variables?: Record<string, string>) => void} */
const run = (program, words, variables = {}) => {
  execFileSync(program, words, { stdio: "inherit", env: { ...process.env, CARGO_TARGET_DIR: "target", ...variables } });
};

/** @type {(rustc: string, ...words: string[]) => string} */
const printed = (rustc, ...words) => execFileSync(rustc, ["--print", ...words], { encoding: "utf8" }).trim();

function compileLibrary() {
  const build = ["build", "--locked", "--release", "--target", TARGET];
  if (existsSync(printed("rustc", "target-libdir", "--target", TARGET))) {
    run("cargo", build);
  } else if (existsSync("/usr/bin/rustc") && existsSync(join(printed("/usr/bin/rustc", "sysroot"), "lib/rustlib/src/rust"))) {
    // Debian's compiler has no standard library for the target, but has its source.
    run("/usr/bin/cargo", [...build, "-Zbuild-std=std,panic_abort"], { RUSTC_BOOTSTRAP: "1", RUSTC: "/usr/bin/rustc" });
  } else {
    console.error(`Rust cannot build WebAssembly here. Run: rustup target add ${TARGET}`);
    process.exit(1);
  }
  const module = `target/${TARGET}/release/regionflow_playground.wasm`;
  run("cargo", ["run", "--locked", "--package", "bind", "--", module, BINDINGS]);
  return gzipSync(readFileSync(`${BINDINGS}/bindings_bg.wasm`), { level: 9 }).toString("base64");
}

/** The golden tests' programs, without the lines that say how they are tested. */
function examples() {
  /** @type {{title: string, file: string}[]} */
  const listed = JSON.parse(read("examples.json"));
  return listed.map(({ title, file, ...settings }) => {
    const program = `${read(`../tests/programs/${file}`).replace(/^# flags:.*$/gm, "").trimEnd()}\n`;
    return { title, settings: { ...settings, program } };
  });
}

/** The tables of the manual's glossary, each under its heading. */
function glossary() {
  const [, ...sections] = read("../docs/glossary.md").split(/^## /m);
  return sections.map((section) => {
    const [title, ...lines] = section.split(/\r?\n/);
    const [, , ...rows] = lines.filter((line) => line.startsWith("|"));
    return { title, terms: rows.map((row) => row.split("|").slice(1, -1).map((cell) => cell.trim())) };
  });
}

/**
 * @param {string} entry
 * @param {"esm" | "iife"} format
 * @param {Record<string, unknown>} embedded
 */
async function bundle(entry, format, embedded) {
  const { build } = await import("esbuild");
  const define = Object.fromEntries(Object.entries(embedded).map(([name, value]) => [name, JSON.stringify(value)]));
  const alias = { bindings: `./${BINDINGS}/bindings.js` };
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, minify: true, write: false, format, define, alias });
  return outputFiles.map((file) => file.text).join("");
}

execSync("npm ci --no-audit --no-fund --ignore-scripts", { stdio: "inherit" });
const script = await bundle("web/main.js", "esm", {
  EMBEDDED_LIBRARY: compileLibrary(),
  EMBEDDED_WORKER: await bundle("web/worker.js", "iife", {}),
  EMBEDDED_EXAMPLES: examples(),
  EMBEDDED_GLOSSARY: glossary(),
});
const licences = { regionflow: "../LICENSE-MIT", CodeMirror: "node_modules/@codemirror/view/LICENSE" };
/** @type {Record<string, string>} */
const parts = {
  script,
  digest: `sha256-${createHash("sha256").update(script).digest("base64")}`,
  style: ["../src/picture/picture.css", "../src/report/page/page.css", "web/playground.css"].map(read).join(""),
  licences: Object.entries(licences).map(([name, file]) => `${name}:\n${read(file)}`).join("\n"),
};
const page = read("web/index.html").replace(/\{\{(\w+)\}\}/g, (hole, name) => parts[name] ?? hole);
const bytes = Buffer.byteLength(page);
if (bytes > MOST_BYTES) throw new Error(`the page has ${bytes} bytes, and may have ${MOST_BYTES}`);
writeFileSync("playground.html", page);
console.log(`Wrote ${join(import.meta.dirname, "playground.html")}: ${(bytes / 1e6).toFixed(1)} MB`);
