// Every word on the page is true, and nothing is cut, hidden or left out in silence.
/* global window, document, getComputedStyle */
import { describe, expect, it } from "vitest";
import { caseOf, FUNDS } from "./cases.js";
import { chosenOf, numberIn, plotTexts, useBrowser } from "./reading.js";
import { download, openFolds, rowsOf } from "./support.js";

const open = useBrowser();
const copyOf = (name) => structuredClone(caseOf(name).report);
const squeezed = (text) => text.replace(/[\s,]/g, "");

const colorsOf = (page, selector) =>
  page.locator(selector).evaluateAll((all) => all.map((element) => getComputedStyle(element).stroke));

describe("what the page says", () => {
  it("speaks of costs only in a backtest that bore some", async () => {
    const said = async (name) => (await open.panel(caseOf(name).report)).page.textContent("#backtest");
    expect(await said("full")).toMatch(/after costs/i);
    expect(await said("cash")).not.toMatch(/after costs/i);
  });

  it("never calls a lead clear beside a margin that is wider than it", async () => {
    const report = copyOf("full");
    report.optimize.better = { method: 1, lambda: 2, difference: 0.056, margin: 0.066, isWithinNoise: true };
    const advice = await (await open.panel(report)).page.textContent(".advice");
    expect(advice).toContain("5.6%");
    expect(advice).not.toContain("6.6%");
  });

  it("gives weights over time that add up, and names a method's largest holding", async () => {
    const report = copyOf("many methods");
    // An asset that no other portfolio holds would be the last to get a colour.
    report.backtest.methods[1].rebalances = report.backtest.methods[1].rebalances.map(({ period }) => ({
      period,
      weights: { Rare: 0.36, ...Object.fromEntries(FUNDS.map((fund) => [fund, 0.04])) },
    }));
    const { page } = await open.panel(report);
    await page.selectOption("#tested", "equal-weight");
    await page.click("#weights-over-time-table");
    const [[, header], ...rows] = await rowsOf(page, "weights-over-time");
    expect([header[0], header.at(-1)]).toEqual(["Rare", "5 more"]);
    expect(rows).toHaveLength(3);
    for (const [, cells] of rows) expect(cells.map(numberIn).reduce((a, b) => a + b)).toBeCloseTo(100, 9);
  });

  it("keeps a plot's whole title and note in its SVG", async () => {
    const report = copyOf("500 assets");
    const name = "Equal weights in every stock of the index, rebalanced at the end of each month";
    report.optimize.methods[1].name = name;
    const { page, sent } = await open.panel(report, { width: 450 });
    await page.selectOption("#method", name);
    await page.click("#weights-svg");
    const { page: picture } = await open.file((await sent()).at(-1).text);
    const text = squeezed(await picture.textContent("svg"));
    expect(text).toContain(squeezed(`Exploring ${name}`));
    expect(text).toContain(squeezed("488 more positions: 97.6%."));
    expect(text).not.toContain("Showall");
    const cut = await picture.evaluate(() => {
      const frame = document.querySelector("svg").getBoundingClientRect();
      const isOut = (box) => box.left < frame.left || box.right > frame.right || box.bottom > frame.bottom;
      return [...document.querySelectorAll("text")].filter((one) => isOut(one.getBoundingClientRect())).length;
    });
    expect(cut).toBe(0);
  });

  it("names the methods that a plot leaves out", async () => {
    const report = copyOf("full");
    report.optimize.methods[2].objective = "total";
    const { page } = await open.panel(report);
    await openFolds(page);
    expect(await page.textContent("#reward-by-lambda .note")).toMatch(/Not shown.*: min-variance\./);
    expect(await page.textContent("#frontier .note")).toContain("Not on these axes: min-variance.");
  });
});

describe("what can be read", () => {
  it.each([450, 620, "paper"])("cuts no ordinary name, at a width of %s", async (width) => {
    const { report, html } = caseOf("many methods");
    const { page } = await (width === "paper" ? open.file(html) : open.panel(report, { width }));
    await openFolds(page);
    if (width === "paper") await page.evaluate(() => window.dispatchEvent(new Event("beforeprint")));
    const { weights } = chosenOf(report.optimize.methods[0]);
    const held = FUNDS.filter((fund) => weights[fund] > 1e-6);
    expect((await plotTexts(page, "weights", "y-axis tick label")).map(squeezed).sort()).toEqual(
      held.map(squeezed).sort(),
    );
    expect(await page.innerText("main")).not.toMatch(/\S…\S/);
  });

  it.each([450, 620, 1200])("names every method once, beside no other's point, at a width of %s", async (width) => {
    const { report } = caseOf("many methods");
    const { page } = await open.panel(report, { width });
    await page.click("#frontier-table");
    const labels = await page.evaluate(() => {
      const all = (selector) => [...document.querySelectorAll(`#frontier .plot ${selector}`)];
      const dots = all('circle[r="4.5"]').map((dot) => [dot.getAttribute("fill"), dot.getBoundingClientRect()]);
      return all("[aria-label=text] text").map((text) => {
        const { left, right, top, bottom } = text.getBoundingClientRect();
        const gap = ({ x, y, width, height }) =>
          Math.hypot(
            Math.max(0, left - x - width / 2, x + width / 2 - right),
            Math.max(0, top - y - height / 2, y + height / 2 - bottom),
          );
        return { text: text.textContent, beside: dots.filter(([, box]) => gap(box) < 10).map(([fill]) => fill) };
      });
    });
    const { methods } = report.optimize;
    const swatches = await page.locator("#frontier .canvas .legend li").allTextContents();
    const written = squeezed([...labels.map(({ text }) => text), ...swatches].join(""));
    for (const { name } of methods) expect(written).toContain(squeezed(name));
    const beside = labels.flatMap(({ text, beside }) => beside.map((fill) => [text, /series-(\d+)/.exec(fill)?.[1]]));
    expect(beside.length).toBeGreaterThan(0);
    for (const [text, k] of beside.filter(([, k]) => k)) expect(squeezed(text)).toContain(squeezed(methods[k].name));
  });

  it.each(["light", "dark"])("gives each method a colour of its own, in the %s theme", async (theme) => {
    const { page } = await open.panel(caseOf("many methods").report);
    await page.evaluate((name) => document.body.classList.add(`vscode-${name}`), theme);
    expect(new Set(await colorsOf(page, "#growth .legend path")).size).toBe(14);
  });

  it("dashes a line that follows another, and draws it on top", async () => {
    const { page } = await open.panel(caseOf("many methods").report);
    const dashed = page.locator("#growth .legend li:has([stroke-dasharray])");
    expect(await dashed.allTextContents()).toContain("The same again");
    const top = page.locator("#growth .plot [aria-label=line]").last();
    expect(await top.getAttribute("stroke-dasharray")).not.toBeNull();
  });

  it("draws the oracle wider than any method, in a colour that no other line has in the dark", async () => {
    const { page } = await open.panel(caseOf("simulated").report);
    await page.evaluate(() => document.body.classList.add("vscode-dark"));
    for (const id of ["actual-frontiers", "simulated-reward"]) {
      const colors = await colorsOf(page, `#${id} .legend path`);
      expect(new Set(colors).size).toBe(colors.length);
      const widths = await page
        .locator(`#${id} .plot [aria-label=line]`)
        .evaluateAll((lines) => lines.map((line) => Number(line.getAttribute("stroke-width"))));
      const [oracle, next] = widths.sort((a, b) => b - a);
      expect(oracle).toBeGreaterThan(3 * next);
    }
  });

  it("goes on in a second table where a method's column would scroll away", async () => {
    const { report, html } = caseOf("many methods");
    const { page } = await open.panel(report, { width: 450 });
    expect(await page.locator("#tear-sheet table").count()).toBeGreaterThan(1);
    const names = report.backtest.methods.map(({ name }) => name);
    expect((await rowsOf(page, "tear-sheet")).get("figure")).toEqual(names);
    const csv = await download((await open.file(html)).page, "#tear-sheet-csv");
    expect(csv.split("\n")[0]).toContain(["figure", ...names].join(","));
  });
});
