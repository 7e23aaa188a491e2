// Chromium, for the tests of pages. REGIONFLOW names the binary, and CHROMIUM the browser if it is
// not on the PATH.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import { chromium } from "playwright-core";

export const programs = join(import.meta.dirname, "../programs");
export const playground = pathToFileURL(join(import.meta.dirname, "../../playground/playground.html")).href;

// Waits until the playground shows the results of its settings.
export const settled = (page) => page.waitForSelector("#results[data-mode]:not(.stale)", { state: "attached" });

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-quic"],
});
after(() => browser.close());

export const regionflow = (...words) => execFileSync(process.env.REGIONFLOW, words, { stdio: "pipe", encoding: "utf8" });

// Opens `address` offline, lets `drive` use it, and checks that it neither failed nor fetched.
export async function visit(address, drive, settings = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, offline: true, ...settings });
  const page = await context.newPage();
  const problems = [];
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(dialog.message()));
  context.on("request", (request) => {
    const isOwn = request.url().startsWith("blob:") || request.url().split("#")[0] === address.split("#")[0];
    if (!isOwn) problems.push(request.url());
  });
  try {
    await page.goto(address);
    await drive(page);
    assert.deepEqual(problems, []);
  } finally {
    await context.close();
  }
}

// The texts of visible pictures that overlap another, or spill out of their box or their picture.
export const crowdedTexts = (page) =>
  page.evaluate(() => {
    const inkOf = (text) => {
      const { x, y, width, height } = text.getBoundingClientRect();
      return { left: x, right: x + width, top: y + height * 0.2, bottom: y + height * 0.8 };
    };
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const texts = [...document.querySelectorAll("svg text")].filter((text) => text.getBoundingClientRect().width > 0);
    const inks = texts.map(inkOf);
    const isCrowded = (text, at) => {
      const box = (text.closest(".node")?.querySelector("rect") ?? text.closest("svg")).getBoundingClientRect();
      return inks[at].right > box.right + 0.5 || inks.some((other, n) => n !== at && meet(other, inks[at]));
    };
    return texts.filter(isCrowded).map((text) => text.textContent);
  });

// What axe-core finds that is serious or critical, each with the first element that has it.
export async function barriers(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  const grave = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  return grave.map(({ id, nodes }) => `${id}, ${nodes.length} times: ${nodes[0].html.slice(0, 120)} ${nodes[0].failureSummary}`);
}
