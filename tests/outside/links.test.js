// A link of a released playground opens the view that it opened there. `released-links.json` has
// links that "Copy link" made in commit 5c7e0cb, each with what `viewOf` found in that page.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { playground, settled, visit } from "./browser.js";

// What a reader sees, without the sentences, which may be reworded.
const viewOf = (page) =>
  page.evaluate(() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const controls = all(":is(.bar, aside) [name]").filter((it) => it.type !== "radio" || it.checked);
    const values = controls.map((it) => [it.name, it.type === "checkbox" ? it.checked : it.value]);
    const row = document.querySelector("tr.current");
    return {
      controls: Object.fromEntries(values.filter(([, value]) => value)),
      program: all(".cm-line").map((line) => line.textContent).slice(0, 20).join("\n"),
      row: row && [row.cells[0], ...row.querySelectorAll(".fact")].map((it) => it.textContent).join(" "),
      figure: document.querySelector("figure:not([hidden])")?.dataset.figure ?? null,
      litLines: all(".cm-line.lit").length,
      questions: all("#results [name]").map((field) => field.name).join(" "),
    };
  });

for (const { title, hash, view } of JSON.parse(readFileSync(join(import.meta.dirname, "released-links.json"), "utf8"))) {
  test(`a released link: ${title}`, () =>
    visit(`${playground}#${hash}`, async (page) => {
      await settled(page);
      assert.deepEqual(await viewOf(page), view);
      assert.equal(await page.locator("#messages .error").count(), 0);
    }));
}
