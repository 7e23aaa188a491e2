// Drives the HTML report in Chromium.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { barriers, crowdedTexts, programs, regionflow, visit } from "./browser.js";

const folder = mkdtempSync(join(tmpdir(), "regionflow-"));
after(() => rmSync(folder, { recursive: true }));

// Opens what `flags` emit. `find` looks in the view and the working that are shown.
function open(program, flags, drive, settings) {
  const file = join(folder, `report.${flags.includes("svg") ? "svg" : "html"}`);
  regionflow(join(programs, program), ...flags.split(" "), "-o", file);
  const find = (page) => (selector) => page.locator(`.view:not([hidden]) > :not([hidden]) ${selector}`);
  return visit(pathToFileURL(file).href, (page) => drive(page, find(page)), settings);
}

const goTo = (find, text) => find(`tr[data-step]:has-text('${text}')`).locator("td").first().click();

test("a step lights up its own block, and the rows that it reads", () =>
  open("regions.tac", "--emit html", async (page, find) => {
    await page.click("#next");
    assert.match(await find("tr.current").innerText(), /first statement/);
    await goTo(find, "f[R8,OUT[B3]] = ");
    assert.equal(await find("svg .lit .name").textContent(), "B3");
    assert.equal(await find("svg .around text").textContent(), "R8");
    assert.deepEqual(await find(".lit .number").allTextContents(), ["7", "8"]);
    const read = async () => (await find("tr.read").allInnerTexts()).map((row) => row.split(/\s+/, 2).join(" "));
    assert.deepEqual(await read(), ["R7 f[R7,OUT[B3]]", "R8 f[R8,IN[R7]]"]);
    await goTo(find, "f[R6,OUT[B4]] = ");
    assert.deepEqual(await read(), ["B4 d6", "R6 f[R6,IN[R4]]"]);
    await page.keyboard.press("ArrowRight");
    assert.match(await find("tr.current").innerText(), /f\[R7,IN\[R6\]\]/);
    await page.click("#back");
    await page.keyboard.press("ArrowLeft");
    assert.match(await find("tr.current").innerText(), /f\[R6,IN\[R4\]\]/);
  }));

test("later answers can be hidden", () =>
  open("regions.tac", "--emit html", async (page, find) => {
    await page.check("#quiz");
    assert.equal(await find("td.set .fact:visible").count(), 0);
    await goTo(find, "f[R7,IN[R6]] = ");
    const shown = await page.locator(".working:not([hidden])").innerText();
    assert.match(shown, /f\[R7,IN\[R6\]\] = \S+\s+d4 d5 d6/);
    assert.doesNotMatch(shown.slice(shown.indexOf("f[R7,OUT[B3]] = ")), /\bd\d/);
  }));

test("each step of the reduction collapses one region", () =>
  open("regions.tac", "--emit html", async (page, find) => {
    await find("nav button:visible:text-is('Reduction')").click();
    for (const nodes of ["R1 R2 R3 R4 R5", "R1 R6 R5", "R1 R7 R5", "R8"]) {
      assert.equal((await find("figure:visible .node:not(.terminal) .name").allTextContents()).join(" "), nodes);
      await page.keyboard.press("ArrowRight");
    }
  }));

test("every analysis is on offer, and its graph fits and zooms", () =>
  open("passes/quicksort.tac", "--emit html", async (page, find) => {
    const titles = await page.locator("#view option").allTextContents();
    for (const wanted of ["reaching", "available", "live", "busy", "constants", "dominators", "formulas"]) {
      await page.selectOption("#view", { index: titles.findIndex((title) => title.includes(wanted)) });
      await page.keyboard.press("End");
      assert.equal(await find("tr.current").count(), 1);
    }
    const box = () => find("figure:visible svg").boundingBox();
    const whole = await box();
    assert.ok(whole.y + whole.height <= 720 && whole.height > 500);
    await page.keyboard.press("+");
    assert.ok((await box()).height > 1.3 * whole.height);
    await find("button:text-is('Fit')").click();
    assert.deepEqual(await box(), whole);
    await find("figure:visible .node").first().click();
    assert.equal(Math.round((await box()).width), Number(await find("figure:visible svg").getAttribute("width")));
  }));

test("a topic with a picture of its own shows it, but not in a quiz", () =>
  open("exercises/interference.tac", "--emit html", async (page, find) => {
    const titles = await page.locator("#view option").allTextContents();
    const topics = () => find("figure:visible").evaluateAll((figures) => figures.map((figure) => figure.dataset.topic));
    for (const [title, topic] of [["SSA", "ssa"], ["DAG", "dag"], ["interference", "interference"], ["post-dominators", "post-dominators"]]) {
      await page.selectOption("#view", { index: titles.findIndex((it) => it.includes(title)) });
      assert.deepEqual(await topics(), [topic]);
      assert.deepEqual(await crowdedTexts(page), []);
    }
    await page.check("#quiz");
    assert.deepEqual(await topics(), [undefined]);
  }));

test("every step of every solver has something to light up", async () => {
  for (const solver of ["regions", "t1t2", "intervals", "iterative"]) {
    await open("traps/self_loops.tac", `--emit html --dump-live --solver ${solver}`, async (page, find) => {
      while (await page.isEnabled("#next")) {
        await page.keyboard.press("ArrowRight");
        assert.equal(await find("figure:not([hidden]) .lit").count(), 1);
      }
    });
  }
});

test("clicking a fact shows where it holds", () =>
  open("regions.tac", "--emit html", async (page, find) => {
    await find(".fact:text-is('d1')").first().click();
    assert.deepEqual(await find("figure:not([hidden]) .holds .name").allTextContents(), ["B2"]);
    assert.equal(await page.textContent("#status"), "d1 is in IN of B2, and in OUT of B1.");
    await page.selectOption("#view", { index: 1 });
    await find(".fact:text-is('m - 1')").first().click();
    assert.deepEqual(await find("figure:not([hidden]) .holds .name").allTextContents(), ["B2", "B3", "B4", "B5"]);
  }));

test("the graph before and after a split", () =>
  open("irreducible.tac", "--emit html", async (page, find) => {
    for (const [button, copies] of [["Before splitting", 0], ["After split 1", 1]]) {
      await find(`nav button:visible:text-is('${button}')`).click();
      assert.equal(await find("figure:not([hidden]) .copy").count(), copies);
    }
    await page.selectOption("#view", { index: 1 });
    await find("nav button:visible:text-is('After split 1')").click();
    await find(".fact:text-is('a + b')").first().click();
    assert.deepEqual(await find("figure:not([hidden]) .holds .name").allTextContents(), ["B2", "B4", "B3' (copy)"]);
  }));

test("a statement that moves is marked, and one that only loses its number is not", async () => {
  for (const [program, pass, removed, added] of [
    ["irreducible.tac", "sink", "y = a + b", "y = a + b"],
    ["passes/quicksort.tac", "gcse", "t6 = 4 * i; t8 = 4 * j; t11 = 4 * i", "t6 = t2; t8 = t4; t11 = t2"],
  ]) {
    await open(program, `--passes ${pass} --emit html`, async (page, find) => {
      await page.selectOption("#view", { label: "Passes" });
      const statements = async (kind) => (await find(`figure:visible .${kind}`).allTextContents()).map((line) => line.trim()).join("; ");
      assert.deepEqual([await statements("removed"), await statements("added")], [removed, added]);
    });
  }
});

test("the program before and after each pass", () =>
  open("induction.tac", "--passes strength-reduce,iv-elim --emit html", async (page, find) => {
    await page.selectOption("#view", { label: "Passes" });
    await page.keyboard.press("End");
    assert.match(await find("tr.current").innerText(), /iv-elim[^]*now tests s1 in place of i/);
    assert.deepEqual(await find("figure:not([hidden]) .added").allTextContents(), ["    if s1 > 400 goto L2"]);
  }));

test("lazy code motion has its result above its four analyses", () =>
  open("passes/lazy_motion.tac", "--dump-pre --emit html", async (page, find) => {
    assert.deepEqual(await find(".result th").allTextContents(), ["block", "inserted", "replaced"]);
    assert.equal(await find(".steps table").count(), 6);
  }));

test("the result comes first, regions can be read, and axe-core finds nothing serious", async () => {
  for (const colorScheme of ["light", "dark"]) {
    await open("regions.tac", "-O --emit html", async (page) => {
      await page.selectOption("#view", { label: "Passes" });
      await page.click("#next");
      assert.deepEqual(await barriers(page), []);
    }, { colorScheme });
    await open("regions.tac", "--emit html", async (page, find) => {
      assert.ok((await find(".result table").first().boundingBox()).y < 300);
      await goTo(find, "f[R7,IN[R6]] = ");
      const picture = find("figure:visible svg");
      assert.ok((await picture.boundingBox()).width > 0.8 * Number(await picture.getAttribute("width")));
      assert.deepEqual(await barriers(page), []);
    }, { colorScheme });
  }
});

test("dark, and on a narrow screen", () =>
  open("regions.tac", "--emit html", async (page) => {
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(await paper(), "rgb(21, 24, 30)");
    await page.click("#theme");
    assert.equal(await paper(), "rgb(255, 255, 255)");
    await page.locator(".fact:text-is('d1')").first().click();
    assert.equal((await page.locator("#status").boundingBox()).width, 380);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 380);
  }, { colorScheme: "dark", viewport: { width: 380, height: 750 } }));

test("users' text is text, and fits its boxes", async () => {
  for (const program of ["formats/hostile.tac", "formats/hostile_names.json", "passes/quicksort.tac"]) {
    for (const emit of ["html", "svg"]) {
      await open(program, `--dump-regions --dump-reduction --dump-dominators --dump-live --emit ${emit}`, async (page) => {
        const { text, strangers } = await page.evaluate(() => ({
          text: document.documentElement.textContent,
          strangers: document.querySelectorAll("b, parsererror").length,
        }));
        assert.deepEqual([text.includes("</script><b>"), strangers], [program.includes("hostile"), 0]);
        assert.deepEqual(await crowdedTexts(page), []);
      });
    }
  }
});
