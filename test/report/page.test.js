/* global window, document, getComputedStyle, DOMParser */
import { describe, expect, it } from "vitest";
import { CASE_NAMES, caseOf, HOSTILE } from "./cases.js";
import { chosenOf, expectWeights, numberIn, percent, shownWeights, useBrowser } from "./reading.js";
import { download, layoutFaults, openFolds, rowsOf, STATUS, URI } from "./support.js";

const open = useBrowser();

it.each(CASE_NAMES)("nothing is cut off or covered, narrow or wide: %s", async (name) => {
  const { page, faults } = await open.panel(caseOf(name).report, { width: 450 });
  await openFolds(page);
  expect(await layoutFaults(page)).toEqual([]);
  await page.setViewportSize({ width: 1200, height: 900 });
  await page.waitForFunction(() =>
    [...document.querySelectorAll(".canvas")].every((canvas) => canvas.firstChild.clientWidth === canvas.clientWidth),
  );
  expect([...(await layoutFaults(page)), ...faults]).toEqual([]);
});

const withMain = (report, change) => {
  const optimize = structuredClone(report.optimize);
  change(chosenOf(optimize.methods[0]), optimize);
  return { ...report, optimize };
};

describe("the first screen", () => {
  it.each(["full", "cash", "500 assets"])("fits a half-width panel: %s", async (name) => {
    const { page } = await open.panel(caseOf(name).report, { width: 620 });
    await page.evaluate(() => document.body.style.setProperty("--vscode-font-size", "13px"));
    for (const part of [".verdict", ".headline", "#weights .canvas", "#frontier .canvas"]) {
      const { y, height } = await page.locator(part).boundingBox();
      expect(y + height, part).toBeLessThan(800);
    }
  });

  it("sets the holdings beside the proposal, on the frontier, in the comparison and in the fan of wealth", async () => {
    const { report } = caseOf("full");
    const { current, projection, trades } = report.optimize;
    const { page } = await open.panel(report);
    expect(await page.locator(".headline .now").allTextContents()).toEqual(
      [current.own.mean, current.own.volatility, current.expected.cvar].map((value) => `Now ${percent(value)}`),
    );
    expect(await page.textContent(".headline")).toContain(`prices of ${trades.money.pricedAt}`);
    expect(await page.locator("#frontier text").allTextContents()).toContain("holdings");
    expect((await rowsOf(page, "comparison")).get("holdings")[0]).toBe(percent(current.own.mean));
    await page.click("#projection-table");
    const median = (await rowsOf(page, "projection")).get("10")[2];
    expect(Number(median.replaceAll(",", ""))).toBe(Number(projection.percentiles[50][10].toPrecision(3)));
  });

  it("says why nothing is expected, and calls the frontier in sample", async () => {
    const report = withMain(caseOf("plain").report, (point) =>
      Object.assign(point, { expected: null, own: null, whyNoExpected: "The window is too short." }),
    );
    const { page } = await open.panel(report);
    expect(await page.locator(".headline").count()).toBe(0);
    expect(await page.textContent("#no-expected")).toContain("The window is too short.");
    expect(await page.textContent("#frontier h3")).toBe("The frontier, in sample");
  });

  it("offers the better method in one click", async () => {
    const better = { method: 1, lambda: 2, difference: 0.03, margin: 0.01 };
    const { page, sent } = await open.panel(withMain(caseOf("full").report, (_, result) => (result.better = better)));
    await page.getByRole("button", { name: "Use plug-in" }).click();
    expect((await sent()).at(-1)).toEqual({ type: "useMethod", method: 1, uri: URI });
  });

  it("draws the frontier of a tail rule in its own measure, with the expected CVaR beside the fitted one", async () => {
    const { report } = caseOf("tail risk");
    const { page } = await open.panel(report);
    expect(await page.textContent('#frontier [aria-label="x-axis label"]')).toBe("CVaR of a month, at 95%");
    const { expected, tail } = chosenOf(report.optimize.methods[0]);
    const rows = await rowsOf(page, "tail");
    expect([rows.get("CVaR, expected"), rows.get("CVaR, in the window")]).toEqual([
      [percent(expected.cvar)],
      [percent(tail.cvar)],
    ]);
  });

  it("with cash, draws the capital market line and never speaks of a tracking error", async () => {
    const { page } = await open.panel(caseOf("cash").report);
    await openFolds(page);
    expect(await page.textContent("#frontier")).toMatch(/Capital market line[^]*Tangency/);
    for (const section of await page.locator("section").allTextContents()) {
      expect(section).not.toMatch(/tracking error|information ratio/i);
    }
  });

  it("sets a rule without a frontier among its assets, and says how far the limits moved its risk", async () => {
    const { report } = caseOf("risk parity");
    const { page } = await open.panel(report);
    expect(await page.isChecked("#frontier-assets")).toBe(true);
    const { limitsMovedRisk } = chosenOf(report.optimize.methods[0]);
    expect(await page.textContent("#risk-contributions")).toContain(`The limits moved ${percent(limitsMovedRisk)}`);
  });

  it("opens a simulation on its table of rewards", async () => {
    const { page } = await open.panel(caseOf("simulated").report);
    expect(await page.locator("figure").first().getAttribute("id")).toBe("simulated-results");
    const { methods } = caseOf("simulated").report.simulate;
    const { reward } = methods[0].points.find(({ lambda }) => lambda === 5);
    const rows = await rowsOf(page, "simulated-results");
    expect(rows.get("risk aversion")).toEqual(["plug-in", "equal-weight", "oracle"]);
    expect(numberIn(rows.get("λ 5")[0])).toBeCloseTo(100 * reward, 1);
    expect(rows.get("gap to plug-in")[2]).toMatch(/^\+[\d.]+%\s±/);
  });
});

describe("the tables", () => {
  it("compare every method's reward at the main method's λ", async () => {
    const { report } = caseOf("full");
    const { page } = await open.panel(report);
    const [main, other] = report.optimize.methods;
    const { expected } = other.points.find(({ lambda }) => lambda === chosenOf(main).lambda);
    const rows = await rowsOf(page, "comparison");
    expect(rows.get("plug-in")[rows.get("portfolio").indexOf("reward")]).toBe(percent(expected.reward));
    expect(await page.textContent("#comparison")).toContain("The best of 3 fitted methods");
  });

  it("give the tear sheet of each method and the benchmark, without a meaningless ratio", async () => {
    const report = structuredClone(caseOf("full").report);
    const { methods, benchmarkPerformance } = report.backtest;
    methods[3].realized.isMeaningless = true;
    const rows = await rowsOf((await open.panel(report)).page, "tear-sheet");
    const all = [...methods.map(({ performance }) => performance), benchmarkPerformance];
    expect(rows.get("CAGR")).toEqual(all.map(({ cagr }) => percent(cagr)));
    expect(rows.get("information ratio").map((text) => !/\d/.test(text))).toEqual([false, false, false, true, true]);
  });
});

describe("the panel", () => {
  it("reads the slider in volatility, shows the weights under it, and asks to write their λ", async () => {
    const { report } = caseOf("full");
    const { page, sent } = await open.panel(report);
    const { points, chosen } = report.optimize.methods[0];
    await expectWeights(page, points[chosen]);
    for (const [key, point] of [
      ["End", points[0]],
      ["Home", points.at(-1)],
      ["ArrowRight", points.at(-2)],
    ]) {
      await page.press("#setting", key);
      await expectWeights(page, point);
      expect(await page.textContent("#selected")).toBe(
        `Volatility ${percent(point.own.volatility)} · tracking error ${percent(point.expected.volatility)} · λ ${point.lambda}`,
      );
    }
    await page.click("#write-lambda");
    expect((await sent()).at(-1)).toEqual({ type: "writeChoice", method: 0, lambda: points.at(-2).lambda, uri: URI });
  });

  it("asks to write the method that is on the screen, and then follows the file, as after an undo", async () => {
    const { report } = caseOf("full");
    const { page, sent, show } = await open.panel(report);
    const [main, plugIn] = report.optimize.methods;
    await page.selectOption("#method", "plug-in");
    await page.press("#setting", "Home");
    await page.click("#write-lambda");
    expect((await sent()).at(-1)).toEqual({
      type: "writeChoice",
      method: 1,
      lambda: plugIn.points.at(-1).lambda,
      uri: URI,
    });
    await page.selectOption("#method", "equal-weight");
    await page.click("#write-lambda");
    expect((await sent()).at(-1)).toEqual({ type: "writeChoice", method: 3, uri: URI });
    await show(report);
    expect(await page.locator(".headline .value").first().textContent()).toBe(percent(chosenOf(main).own.mean));
    await expectWeights(page, chosenOf(main));
  });

  it("shows each variant's own portfolio, at the λ of the table, even where they share a name", async () => {
    const report = structuredClone(caseOf("full").report);
    const { methods } = report.optimize;
    for (const method of methods) method.name = "npeb";
    const atMain = methods[1].points.findIndex(({ lambda }) => lambda === chosenOf(methods[0]).lambda);
    methods[1].chosen = atMain === 0 ? 9 : 0;
    const { page } = await open.panel(report);
    for (const [index, point] of [
      [1, methods[1].points[atMain]],
      [2, methods[2].points[0]],
      [3, methods[3].points[0]],
    ]) {
      await page.selectOption("#method", { index });
      await expectWeights(page, point);
    }
  });

  it("explains a point of the frontier under the pointer, and selects it on a click", async () => {
    const { report } = caseOf("full");
    const { page } = await open.panel(report);
    await page.locator('#frontier circle[fill="var(--series-3)"]').hover({ force: true });
    await page.locator("#frontier [aria-label=tip]", { hasText: "equal-weight" }).waitFor();
    await page.mouse.down();
    await page.mouse.up();
    expect(await page.textContent("#weights h3")).toBe("Exploring equal-weight");
    await expectWeights(page, report.optimize.methods[3].points[0]);
  });

  it("keeps the reader's choices and place when it is loaded again", async () => {
    const { report } = caseOf("full");
    const { page, show } = await open.panel(report);
    await page.selectOption("#method", "plug-in");
    await page.click("#weights-table");
    await page.evaluate(() => window.scrollTo(0, 1500));
    await page.waitForFunction(() => JSON.parse(window.sessionStorage.state).scroll === 1500);
    await page.reload();
    await show(null);
    await show(report);
    expect(await page.inputValue("#method")).toBe("plug-in");
    expect(await page.locator("#weights table").count()).toBe(1);
    expect(await page.evaluate(() => window.scrollY)).toBe(1500);
  });

  it("never calls figures up to date that are stale, provisional or no longer followed", async () => {
    const { report } = caseOf("plain");
    const { page, tell, show } = await open.panel(report);
    const said = () => page.textContent("[role=status]");
    expect(await said()).toBe("Up to date.");
    await tell({ type: "status", status: { ...STATUS, stale: true } });
    expect(await said()).toMatch(/^Out of date/);
    await tell({ type: "status", status: null });
    expect(await said()).toMatch(/^Not kept up to date/);
    await show({ ...report, optimize: { ...report.optimize, provisional: { resamples: 5, of: 20 } } });
    expect(await said()).toBe("Provisional: 5 of 20 resamples.");
  });

  it("labels each λ of the grid", async () => {
    const { page } = await open.panel(caseOf("full").report);
    await page.click("#along-frontier");
    await page.waitForSelector("#reward-by-lambda svg.plot");
    const ticks = await page.locator('#reward-by-lambda [aria-label="x-axis tick label"] text').allTextContents();
    expect(ticks.join(" ")).toBe("0.125 0.25 0.5 1 2 4 8 16 32 64");
  });

  it("says what moved since the previous run", async () => {
    const { report } = caseOf("one asset");
    const previous = { lambda: 1, weights: { ASH: 0.7, GONE: 0.3 }, own: null };
    const { page } = await open.panel({ ...report, previous });
    await page.getByText("The last change moved 30.0% of the portfolio").click();
    expect(await page.textContent("#changes")).toMatch(/GONE[^]*−30\.0%/);
  });

  it("replaces the figures with an error, said once, and links to each of its lines", async () => {
    const { page, show, sent } = await open.panel(caseOf("plain").report);
    const errorAt = (line) => ({ severity: "error", message: "No such <b>file</b>.", line, column: 3 });
    await show({ title: "a", diagnostics: [errorAt(2), errorAt(7)] });
    expect(await page.getByRole("listitem").count()).toBe(1);
    expect(await page.locator("figure").count()).toBe(0);
    await page.getByRole("listitem").filter({ hasText: "No such <b>file</b>." }).getByRole("button").last().click();
    expect((await sent()).at(-1)).toEqual({ type: "reveal", line: 7, column: 3, uri: URI });
  });

  it("says so when a part cannot be drawn, and draws the rest", async () => {
    const { report } = caseOf("plain");
    const { page } = await open.panel({ ...report, optimize: { ...report.optimize, assetFigures: {} } });
    await page.click("#inputs");
    expect(await page.textContent("#appendix [role=alert]")).toMatch(/could not be drawn/);
    expect((await shownWeights(page)).size).toBeGreaterThan(0);
  });

  it("gives the simulated reward of a rule without a λ at every λ, in the plot and in the CSV", async () => {
    const { report } = caseOf("simulated");
    const { page, sent } = await open.panel(report);
    expect(await page.textContent("#simulated-reward .legend")).toContain("equal-weight");
    await page.click("#simulated-results-csv");
    const rows = (await sent()).at(-1).text.match(/^equal-weight,.*/gm);
    const { rewards } = report.simulate.methods[1].points[0];
    expect(rows.map((row) => Number(row.split(",")[5]))).toEqual(rewards.map(({ reward }) => reward));
    expect(rows).toHaveLength(4);
  });

  it("shows the largest of 500 positions, and all on request", async () => {
    const { report } = caseOf("500 assets");
    const { page } = await open.panel(report, { width: 450 });
    expect((await shownWeights(page)).size).toBe(12);
    await page.click("#weights-all");
    const [{ points, chosen }] = report.optimize.methods;
    await expectWeights(page, points[chosen]);
  });
});

describe("the offline file", () => {
  it("draws itself with no request and no breach of its policy, and keeps every name as text", async () => {
    const { page, faults } = await open.file(caseOf("hostile").html);
    expect(await page.title()).toBe("</title><img src=x>");
    await openFolds(page);
    expect(await page.locator("#asset option").allTextContents()).toEqual(HOSTILE);
    expect(await page.locator("img, b, a[href]").count()).toBe(0);
    expect(await download(page, "#asset-returns-csv")).toMatch(/^period,Return\n2009-02,/);
    expect(await download(page, "#weights-over-time-csv")).toMatch(/,"'=SUM\(A1\)",/);
    expect(faults).toEqual([]);
  });

  it("exports a plot as SVG that stands alone", async () => {
    const { page } = await open.file(caseOf("hostile").html);
    const text = await download(page, "#weights-over-time-svg");
    expect(text).not.toMatch(/var\(|currentColor/);
    const parts = await page.evaluate(
      (svg) => [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("*")].map((e) => e.localName),
      text,
    );
    expect(new Set(parts)).toEqual(new Set(["svg", "rect", "text", "g", "line", "path"]));
  });

  it("prints its date, and an appendix with the strategy's text and the hash of its data", async () => {
    const { page } = await open.file(caseOf("plain").html);
    await page.evaluate(() => window.dispatchEvent(new Event("beforeprint")));
    expect(await page.textContent("header")).toMatch(/Report of \d{4}-\d\d-\d\d/);
    expect((await rowsOf(page, "files")).get("prices.csv")[0]).toMatch(/^[\da-f]{64}$/);
    expect(await page.locator(".source li").first().textContent()).toBe("data: { prices: prices.csv }");
  });

  it("prints the answer and whole tables, whatever was on the screen", async () => {
    const { report, html } = caseOf("500 assets");
    const { page } = await open.file(html);
    await page.selectOption("#method", "equal-weight");
    await page.evaluate(() => window.dispatchEvent(new Event("beforeprint")));
    const held = Object.values(chosenOf(report.optimize.methods[0]).weights).filter((weight) => weight > 1e-6);
    expect(await page.locator("#positions tbody tr").count()).toBe(held.length);
    expect(await page.locator("#assets tbody tr").count()).toBe(500);
    await page.evaluate(() => window.dispatchEvent(new Event("afterprint")));
    expect(await page.inputValue("#method")).toBe("equal-weight");
  });

  it("prints dark on white whatever the screen's theme, without its controls", async () => {
    const { page } = await open.file(caseOf("plain").html);
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    await page.emulateMedia({ colorScheme: "dark" });
    await expect.poll(paper, { timeout: 100_000 }).not.toBe("rgb(255, 255, 255)");
    await page.emulateMedia({ media: "print" });
    expect(await paper()).toBe("rgb(255, 255, 255)");
    expect(await page.locator("button:visible, input:visible").count()).toBe(0);
  });
});
