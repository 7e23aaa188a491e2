// Drives the playground in Chromium, from its file. `node playground/build.js` must have made that.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { barriers, crowdedTexts, playground, programs, regionflow, settled, visit } from "./browser.js";

const sample = (name) => readFileSync(join(programs, name), "utf8");
const link = (settings) => `${playground}#${new URLSearchParams(settings)}`;
const open = (settings, drive, context) =>
  visit(settings ? link(settings) : playground, (page) => settled(page).then(() => drive(page)), context);
const shows = (page, selector, text) => page.locator(selector).filter({ hasText: text }).first().waitFor();

async function retype(page, text) {
  await page.click(".cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

// IN and OUT of each block, from the first table of the result.
const result = (page) =>
  page.locator(".result table").first().locator("tbody tr").evaluateAll((rows) =>
    rows.map((row) => [...row.cells].slice(1).map((cell) => [...cell.querySelectorAll(".fact")].map((fact) => fact.textContent))),
  );

const COUNT = "i = 0\nL: i = i + 1\nif i < 10 goto L\nprint i";

test("results follow the text, and an error shows at its place", () =>
  open(null, async (page) => {
    await retype(page, COUNT);
    await settled(page);
    assert.deepEqual(await result(page), [[[], ["d1"]], [["d1", "d2"], ["d2"]], [["d2"], ["d2"]]]);
    await page.keyboard.type('\nprint "é😀"; goto Nowhere');
    await shows(page, "#messages .error", /Line 5.*Nowhere/);
    assert.equal(await page.textContent(".cm-lintRange-error"), "Nowhere");
    assert.equal(await page.locator("#results.stale").count(), 1);
    await page.keyboard.type("\nNowhere: return");
    await settled(page);
    assert.equal(await page.locator(".cm-lintRange-error, #messages .error").count(), 0);
  }));

test("the solver and the conventions can be chosen", () =>
  open({ program: `print 0\n${COUNT}` }, async (page) => {
    await page.selectOption("[name=solver]", "iterative");
    await shows(page, ".working h2", "by iteration");
    await page.click("#conventions summary");
    await page.check("[name=statementNumbers]");
    await settled(page);
    assert.deepEqual((await result(page))[1], [["d2", "d3"], ["d3"]]);
    await page.selectOption("#topic", "live");
    await page.fill("[name=liveOut]", "i");
    await settled(page);
    assert.deepEqual((await result(page))[2], [["i"], ["i"]]);
  }));

test("a link opens at the step where it was made", async () => {
  let address, row;
  await open({ program: sample("regions.tac"), topic: "available", solver: "t1t2" }, async (page) => {
    await page.click("#next");
    for (let presses = 0; presses < 6; presses++) await page.keyboard.press("ArrowRight");
    assert.deepEqual(await page.locator(".cm-line.lit").allTextContents(), ["B2: d4: i = i + 1", "    goto B3, B4"]);
    await page.waitForURL(/step=7/);
    [address, row] = [page.url(), await page.innerText("tr.current")];
  });
  await visit(address, async (page) => {
    await shows(page, "#position", "Row 7 of");
    assert.equal(await page.innerText("tr.current"), row);
    assert.equal(await page.innerText(".steps h2"), "Available expressions, by T1 and T2 reductions");
  });
});

test("a fact has a reason, where it holds and where it does not", () =>
  open({ program: sample("regions.tac") }, async (page) => {
    await page.locator(".working table").last().locator(".fact:text-is('d1')").last().click();
    await shows(page, "#reason", "d1 reaches B2.");
    await page.selectOption("#place", "IN[B5]");
    await shows(page, "#reason", /is cut by d4: i = i \+ 1/);
    assert.equal(await page.textContent("#reason code"), "d4: i = i + 1");
    await page.click("figure:visible .node:has-text('d5:')");
    await shows(page, "#reason", "d1 does not reach B3.");
  }));

test("a table is marked, without its answers until they are asked for", () =>
  open({ program: sample("regions.tac"), mode: "practise" }, async (page) => {
    assert.equal(await page.locator(".fact").count(), 0);
    await page.fill("[name='OUT[B1]']", "d1, d2, d3");
    await page.fill("[name='kill[B2]']", "{}");
    await page.keyboard.press("Enter");
    await shows(page, "#score", "1 of 2 right");
    assert.deepEqual(await page.locator("textarea.right, textarea.wrong").evaluateAll((all) => all.map((it) => it.name + it.className)), ["OUT[B1]right", "kill[B2]wrong"]);
    assert.doesNotMatch(await page.innerText("#remarks"), /d1/);
    await page.click("#reveal");
    await shows(page, "#remarks", "d1");
  }));

test("a hint names the page's control, and not a flag", () =>
  open({ program: sample("regions.tac"), mode: "practise" }, async (page) => {
    await page.fill("[name='gen[B1]']", "d1");
    await page.click("#mark");
    await shows(page, "#remarks", "with “Each statement is a node”, 1 of 1 would be right");
  }));

test("other topics are marked too", async () => {
  for (const [settings, question, answer] of [
    [{ topic: "dominators" }, "[B4]", "B1, B2, B4"],
    [{ topic: "loops" }, "back edges", "B4->B2"],
    [{ topic: "frontiers" }, "[B3]", "B4, B5"],
    [{ topic: "constants" }, "IN[B2]", "{i=NAC, j=NAC, a=NAC, m=NAC, n=NAC, u1=NAC, u2=NAC, u3=NAC}"],
    [{ working: true }, "f[R7,IN[R6]]", "({d4, d5, d6}, {})"],
  ]) {
    await open({ program: sample("regions.tac"), mode: "practise", ...settings }, async (page) => {
      await page.locator(`textarea[name$='${question}']`).first().fill(answer);
      await page.click("#mark");
      await shows(page, "#score", "Score");
      assert.match(await page.innerText("#score"), /1 of 1 right/, JSON.stringify(settings));
    });
  }
});

test("a generated exercise is the command's", () =>
  open({ program: COUNT, mode: "practise" }, async (page) => {
    await page.selectOption("#exercise", "nested");
    await page.fill("#seed", "7");
    await page.click("#generate");
    await page.waitForURL(/B6/);
    assert.equal(new URLSearchParams(page.url().split("#")[1]).get("program"), regionflow("--generate", "nested", "--seed", "7"));
  }));

test("a program is optimised, compared and run", () =>
  open({ program: sample("induction.tac"), mode: "optimise" }, async (page) => {
    assert.deepEqual(await page.locator("figure:visible .added").allTextContents(), ["    print 20200"]);
    await page.check("[value=run]");
    await page.click("#run");
    await shows(page, "#outcome", "executed: 504.");
    await page.check("[name=optimised]");
    await page.click("#run");
    await shows(page, "#outcome", "executed: 1.");
    assert.equal(await page.textContent("#output"), "20200\n");
  }));

test("an endless run leaves the page alive, and can be stopped", () =>
  open({ program: "L: goto L", mode: "run" }, async (page) => {
    assert.equal(await page.isEnabled("#stop"), false, "a link started a run");
    await page.click("#run");
    await page.waitForTimeout(300);
    assert.equal(await page.textContent("#outcome"), "Running…");
    await page.click("#stop");
    await shows(page, "#outcome", "Stopped.");
    await retype(page, "L: print 1\ngoto L");
    await page.click("#run");
    await shows(page, "#outcome", "stopped after 256 KiB");
    await retype(page, "read x\ny = x * n\nprint y");
    await page.fill("[name=input]", "6");
    await page.fill("[name=variables]", "n = 7");
    await page.click("#run");
    await shows(page, "#output", "42");
  }));

test("a link's text stays text", async () => {
  const hostile = `</script><b>'"><img src=x onerror=alert(1)>`;
  const fields = ["topic", "function", "solver", "step", "liveOut", "passes", "arguments", "variables", "dialect", "rules"];
  const everywhere = Object.fromEntries(fields.map((name) => [name, hostile]));
  const texts = [sample("formats/hostile.tac"), sample("formats/hostile_names.json"), hostile];
  await open({ program: "" }, async (page) => {
    for (const mode of ["analyse", "optimise", "practise", "run", hostile]) {
      for (const settings of [...texts.map((program) => ({ program })), { program: COUNT, ...everywhere }]) {
        await page.goto("about:blank");
        await page.goto(link({ mode, ...settings }));
        await page.waitForSelector("#results[data-mode]", { state: "attached" });
        if (mode === "run") await page.click("#run").then(() => shows(page, "#outcome", /executed|Error/));
        assert.equal(await page.locator("b, img:not(.cm-widgetBuffer), script:not([type=module])").count(), 0);
        if (!settings.rules) assert.match(await page.innerText(".cm-content"), /<\/script><b>/);
      }
    }
  });
});

test("every example works in every tab, or the tab says why not", () =>
  open(null, async (page) => {
    let runs = 0;
    for (let index = 1; index < (await page.locator("#example option").count()); index++) {
      await page.selectOption("#example", { index });
      for (const mode of ["optimise", "run", "practise", "analyse"]) {
        await page.check(`[value=${mode}]`);
        await page.waitForSelector(`#results[data-mode=${mode}]:not(.stale)`, { state: "attached" });
        if (mode !== "run") {
          assert.ok(await page.locator("#results table").count(), `example ${index}, ${mode}`);
        } else if (!(await page.textContent("#hint")).includes("a run cannot choose")) {
          await page.click("#run");
          await shows(page, "#outcome", "executed");
          runs++;
        }
        assert.equal(await page.locator("#messages .error").count(), 0, `example ${index}, ${mode}`);
        assert.doesNotMatch((await page.innerText("main")) + (await page.innerText("#messages")), /`|--[a-z]{3}/, `example ${index}, ${mode}`);
      }
    }
    assert.ok(runs >= 10);
  }));

test("the first screen has the program, its code, its graph and its sets", () =>
  open(null, async (page) => {
    assert.match(await page.innerText(".cm-content"), /while/);
    assert.match(await page.innerText("#lowered-code"), /goto/);
    assert.ok(await page.locator(".cm-content .syntax-keyword").count());
    for (const part of [page.locator(".cm-line").last(), page.locator("#lowered-code"), page.locator("figure:visible svg"), page.locator(".result table").first()]) {
      const isInView = (element) => new Promise((resolve) => new IntersectionObserver(([seen]) => resolve(seen.intersectionRatio > 0.99)).observe(element));
      assert.ok(await part.evaluate(isInView), String(part));
    }
  }));

test("while the library loads, the page says so and has no controls", () =>
  visit(playground, async (page) => assert.match((await page.innerText("body")).trim(), /^The playground is loading…/), { javaScriptEnabled: false }));

test("facts can be clicked, and answers survive a reload and can be saved", () =>
  open({ program: sample("regions.tac"), mode: "practise" }, async (page) => {
    const field = page.locator("[name='IN[B2]']");
    await field.fill("d6 d2");
    for (const fact of ["d5", "d1", "d2", "d2", "d3", "d4"]) await page.click(`.palette :text-is('${fact}')`);
    await page.reload();
    await settled(page);
    assert.equal(await field.inputValue(), "{d1, d2, d3, d4, d5, d6}");
    await page.fill("[name='IN[B3]']", "d1, ".repeat(30));
    assert.ok(await page.locator("[name='IN[B3]']").evaluate((it) => it.scrollHeight <= it.clientHeight + 1 && it.scrollWidth <= it.clientWidth));
    await page.fill("[name='IN[B3]']", "");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    assert.match(regionflow(join(programs, "regions.tac"), "--check", await download.path()), /1 of 1 right/);
  }, { viewport: { width: 390, height: 750 } }));

test("passes are picked from a list, and their remarks name the page's controls", () =>
  open({ program: sample("teaching/tutorial.while"), mode: "optimise" }, async (page) => {
    await page.click("summary:text('Add a pass')");
    for (const pass of ["strength-reduce", "copy-prop", "iv-elim"]) await page.click(`#pass-list [value=${pass}]`);
    await shows(page, ".working td", "only with “Assume no overflow”");
    await page.check("[name=assumeNoOverflow]");
    await shows(page, ".working td", "now tests s1 in place of i");
    await retype(page, "function main(n) { print n }\nfrobnicate x into y");
    await shows(page, "#messages .error", "Line 2");
    assert.doesNotMatch(await page.innerText("#messages"), /`|--[a-z]/);
  }));

for (const colorScheme of ["light", "dark"]) {
  test(`axe-core finds nothing serious in any view, in the ${colorScheme}`, () =>
    open(null, async (page) => {
      const check = async (view) => assert.deepEqual(await barriers(page), [], view);
      for (const topic of await page.locator("#topic option").evaluateAll((all) => all.map((option) => option.value))) {
        await page.selectOption("#topic", topic);
        await settled(page);
        if (await page.isEnabled("#next")) await page.click("#next");
        await check(topic);
        assert.deepEqual(await crowdedTexts(page), [], topic);
      }
      await page.selectOption("#topic", "reaching");
      await settled(page);
      await page.locator(".result .fact").first().click();
      await page.locator(".steps tr[data-step=regions] td").nth(9).click();
      await check("a fact, and a step among the regions");
      await page.click("#open-help");
      await shows(page, "#glossary dd", "reaches a point");
      await check("help");
      await page.click("#close-help");
      for (const [mode, actions] of [["optimise", ["#next", "summary:text('Add a pass')"]], ["run", ["summary:text('Add a pass')", "#run"]], ["practise", ["[name='IN[B2]']", ".palette button", "#reveal"]]]) {
        await page.check(`[value=${mode}]`);
        await settled(page);
        for (const action of actions) await page.click(action);
        if (mode !== "optimise") await shows(page, mode === "run" ? "#outcome" : "#score", /executed|Score/);
        await check(mode);
      }
      await page.check("[value=analyse]");
      await settled(page);
      await retype(page, "x = 1\ngotoo L");
      await shows(page, "#hint", "out of date");
      assert.match(await page.innerText("#messages"), /did you mean goto\?$/);
      await page.waitForTimeout(500);
      await check("after a typo");
    }, { colorScheme }));
}

test("it works by keyboard, in the dark, at 390 pixels", () =>
  open(null, async (page) => {
    const focused = () => page.evaluate(() => document.activeElement.id);
    for (let presses = 0; presses < 30 && (await focused()) !== "next"; presses++) await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await page.keyboard.press("ArrowRight");
    assert.match(await page.textContent("#position"), /^Row 2 of/);
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(21, 24, 30)");
    await page.focus("[value=analyse]");
    for (const mode of ["optimise", "run", "practise", "analyse"]) {
      await page.keyboard.press("ArrowRight");
      await page.waitForSelector(`#results[data-mode=${mode}]`, { state: "attached" });
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
    }
  }, { colorScheme: "dark", viewport: { width: 390, height: 750 } }));

test("its sets equal the command's on the golden programs", () =>
  open({ program: "" }, async (page) => {
    const analyses = ["reaching", "available", "live", "busy"];
    let compared = 0;
    for (const name of readdirSync(programs, { recursive: true }).filter((it) => /\.(tac|bril|ir|i)$/.test(it))) {
      let functions;
      try {
        ({ functions } = JSON.parse(regionflow(join(programs, name), ...analyses.map((it) => `--dump-${it}`), "--format", "json")));
      } catch (refusal) {
        assert.equal(refusal.status, 1);
        continue;
      }
      // A page is given text, and the encodings of files are the command's concern.
      if (sample(name).includes("\ufffd")) continue;
      for (const expected of functions.filter((it) => it.blocks.length > 0)) {
        for (const topic of analyses) {
          await page.evaluate(() => document.getElementById("results").classList.add("stale"));
          await page.goto(link({ program: sample(name), function: expected.name, topic }));
          await settled(page);
          const sets = expected.blocks.filter((block) => block.reachable).map((block) => expected[topic][block.name]);
          assert.deepEqual(await result(page), sets.map((set) => [set.in, set.out]), `${name}: ${expected.name}: ${topic}`);
          compared++;
        }
      }
    }
    console.log(`${compared} tables compared`);
    assert.ok(compared > 200);
  }));
