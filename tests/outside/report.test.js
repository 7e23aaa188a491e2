// Drives the HTML report in Chromium. REGIONFLOW names the binary, and CHROMIUM the browser if it
// is not on the PATH.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const programs = join(import.meta.dirname, "../programs");
const folder = mkdtempSync(join(tmpdir(), "regionflow-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

// Opens what `flags` emit, lets `drive` use it, and checks that it neither failed nor fetched.
async function open(program, flags, drive, settings = {}) {
  const file = join(folder, `report.${flags.includes("svg") ? "svg" : "html"}`);
  execFileSync(process.env.REGIONFLOW, [join(programs, program), ...flags.split(" "), "-o", file], { stdio: "pipe" });
  const page = await browser.newPage({ viewport: { width: 1500, height: 900 }, ...settings });
  const problems = [];
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.isNavigationRequest() || problems.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  await drive(page, (selector) => page.locator(`.view:not([hidden]) ${selector}`));
  assert.deepEqual(problems, []);
  await page.close();
}

test("stepping by button and by key lights up the region and its source", () =>
  open("regions.tac", "--emit html", async (page, find) => {
    await page.click("#next");
    assert.match(await find("tr.current").innerText(), /first statement/);
    await find("tr:has-text('f[R6,OUT[B4]] = ')").locator("td").first().click();
    assert.equal(await find("svg .lit > text").textContent(), "R6");
    assert.deepEqual(await find(".source .lit .number").allTextContents(), ["5", "6", "7", "8", "9", "10"]);
    await page.keyboard.press("ArrowRight");
    assert.match(await find("tr.current").innerText(), /f\[R7,IN\[R6\]\]/);
    assert.equal(await find("svg .lit > text").textContent(), "R7");
    await page.click("#back");
    await page.keyboard.press("ArrowLeft");
    assert.match(await find("tr.current").innerText(), /f\[R6,IN\[R4\]\]/);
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
      await find(`nav button:text-is('${button}')`).click();
      assert.equal(await find("figure:not([hidden]) .copy").count(), copies);
    }
    await page.selectOption("#view", { index: 1 });
    await find("nav button:text-is('After split 1')").click();
    await find(".fact:text-is('a + b')").first().click();
    assert.deepEqual(await find("figure:not([hidden]) .holds .name").allTextContents(), ["B2", "B4", "B3' (copy)"]);
  }));

test("the program before and after each pass", () =>
  open("induction.tac", "--passes strength-reduce,iv-elim --emit html", async (page, find) => {
    await page.selectOption("#view", { label: "Passes" });
    await page.keyboard.press("End");
    assert.match(await find("tr.current").innerText(), /iv-elim[^]*tests s1 instead/);
    assert.deepEqual(await find("figure:not([hidden]) .added").allTextContents(), ["    if s1 > 400 goto L2"]);
  }));

test("dark, and on a narrow screen", () =>
  open("regions.tac", "--emit html", async (page) => {
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(await paper(), "rgb(21, 24, 30)");
    await page.click("#theme");
    assert.equal(await paper(), "rgb(255, 255, 255)");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 380);
  }, { colorScheme: "dark", viewport: { width: 380, height: 750 } }));

test("users' text is text, and fits its boxes", async () => {
  for (const program of ["formats/hostile.tac", "formats/hostile_names.json", "passes/quicksort.tac"]) {
    for (const emit of ["html", "svg"]) {
      await open(program, `--dump-regions --dump-live --emit ${emit}`, async (page) => {
        const { text, strangers, spills } = await page.evaluate(() => ({
          text: document.documentElement.textContent,
          strangers: document.querySelectorAll("b, parsererror").length,
          spills: [...document.querySelectorAll(".node text")].filter((line) => {
            const [inner, box] = [line, line.parentNode.querySelector("rect")].map((it) => it.getBBox());
            return inner.width > 0 && inner.x + inner.width > box.x + box.width;
          }).length,
        }));
        assert.deepEqual([text.includes("</script><b>"), strangers, spills], [program.includes("hostile"), 0, 0]);
      });
    }
  }
});
