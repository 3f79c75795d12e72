// The parts of the page that a strategy has to ask for.
/* global window, document */
import { describe, expect, it } from "vitest";
import { caseOf } from "./cases.js";
import { chosenOf, expectWeights, numberIn, percent, plotTexts, shownWeights, useBrowser } from "./reading.js";
import { rowsOf, URI } from "./support.js";

const open = useBrowser();
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const sectionsOf = (page) => page.locator("nav button").allTextContents();

it("shows none of them unasked", async () => {
  const { page } = await open.panel(caseOf("plain").report);
  expect(await sectionsOf(page)).toEqual(["Portfolio", "Risk", "Mandate", "Methods", "Appendix"]);
});

describe("a ladder of levels", () => {
  it("rises to the right, reads in volatility with λ beside it, and asks to write the level", async () => {
    const { report } = caseOf("levels");
    const { page, sent } = await open.panel(report);
    expect(await page.locator("#write-lambda").count()).toBe(0);
    for (const [key, level] of [
      ["Home", 0.04],
      ["End", 0.12],
    ]) {
      await page.press("#setting", key);
      const point = report.optimize.methods[0].points.find((one) => one.level === level);
      await expectWeights(page, point);
      const [, volatility, lambda] = /^Volatility (\S+) · λ (\S+)$/.exec(await page.textContent("#selected"));
      expect(numberIn(volatility) / (100 * level)).toBeCloseTo(1, 1);
      expect(lambda / point.lambda).toBeCloseTo(1, 1);
    }
    await page.click("#write-lambda");
    expect((await sent()).at(-1)).toEqual({ type: "writeChoice", method: 0, level: 0.12, uri: URI });
  });
});

describe("a review", () => {
  it("opens on the mixes side by side, and says which breaks a limit", async () => {
    const { report } = caseOf("review");
    const { methods } = report.optimize;
    const { page } = await open.panel(report);
    expect((await sectionsOf(page)).slice(0, 4)).toEqual(["Mixes", "Stress", "Wealth", "Portfolio"]);
    const rows = await rowsOf(page, "side-by-side");
    const ofEach = (read) => methods.map((method) => percent(read(chosenOf(method))));
    expect(rows.get("")).toEqual(["Policy", "Growth", "Cautious"]);
    expect(rows.get("ASH")).toEqual(["40.0%", "70.0%", "–"]);
    // By hand: 0.4 · 8 + 0.2 · 7 + 0.4 · 3, and so on.
    expect(rows.get("mean return")).toEqual(["5.8%", "7.7%", "4.4%"]);
    expect(rows.get("compound return")).toEqual(ofEach(({ own }) => own.compound));
    expect(rows.get("real return, after inflation")).toEqual(ofEach(({ own }) => (1 + own.compound) / 1.02 - 1));
    expect(rows.get("compound return by history")).toEqual(ofEach(({ byHistory }) => byHistory.compound));
    expect(rows.get("Crash (ASH -30%)")).toEqual(ofEach(({ stress }) => stress.Crash));
    rows.get("chance of reaching 1,200,000").forEach((chance, k) => {
      expect(Math.abs(numberIn(chance) - 100 * methods[k].projection.chanceOfGoal)).toBeLessThanOrEqual(0.5);
    });
    expect(await page.textContent("#side-by-side .note")).toContain("spending of 3% of wealth and inflation of 2%");
    const verdict = await page.textContent("#mixes .verdict");
    expect(verdict).toMatch(
      /^No mix leads on every count.*Growth has the highest compound.*Cautious has the lowest vol/,
    );
    expect(verdict).toContain("Growth breaks “max: 60%”.");
  });

  it("draws every mix under stress and its range of wealth, and the fans of the one that is picked", async () => {
    const { report } = caseOf("review");
    const { methods } = report.optimize;
    const { page } = await open.panel(report);
    const losses = methods.flatMap((method) => Object.values(chosenOf(method).stress).map(percent));
    expect(await plotTexts(page, "scenarios", "text")).toEqual(losses);
    expect(await plotTexts(page, "wealth-ranges", "y-axis tick label")).toEqual(["Policy", "Growth", "Cautious"]);
    await page.selectOption("#projected", "Growth");
    expect(await page.textContent("#wealth")).toContain(
      `median is ${Number(methods[1].projection.percentiles[50][20].toPrecision(3)).toLocaleString("en-US")}`,
    );
    await page.click("#spending-table");
    const paid = await rowsOf(page, "spending");
    expect(paid.has("0")).toBe(false);
    expect(numberIn(paid.get("20")[2]) / methods[1].projection.spending[50][20]).toBeCloseTo(1, 2);
    expect((await rowsOf(page, "implied-returns")).get("ASH")[0]).toBe("8.0%");
  });

  it("fits the mixes on one printed page, and stress and wealth on the next", async () => {
    const { page } = await open.file(caseOf("review").html);
    await page.emulateMedia({ media: "print" });
    await page.evaluate(() => window.dispatchEvent(new Event("beforeprint")));
    const [mixes, wealth] = await page.evaluate(() =>
      ["mixes", "wealth"].map((id) => document.getElementById(id).getBoundingClientRect().bottom),
    );
    // Letter is the shorter paper: 11 inches less the margins.
    const height = 11 * 96 - 2 * 53;
    expect(mixes).toBeLessThan(height);
    expect(wealth - mixes).toBeLessThan(height);
  });
});

it("leads with the user's views, and sets history's figure and fan beside them on the same scale", async () => {
  const { report } = caseOf("views");
  const { own, ownIfViewsHold } = chosenOf(report.optimize.methods[0]);
  const { page } = await open.panel(report);
  const tile = page.locator(".headline > div").first();
  expect(await tile.locator(".value").textContent()).toBe(percent(ownIfViewsHold.mean));
  expect(await tile.textContent()).toContain(`${percent(own.mean)} by history`);
  expect(await page.locator("#wealth figure h3").allTextContents()).toEqual([
    "Wealth in today's money, if your views hold",
    "Wealth in today's money, by history",
  ]);
  const ticksOf = (id) => plotTexts(page, id, "y-axis tick label");
  expect(await ticksOf("projection")).toEqual(await ticksOf("projection-by-history"));
});

it("keeps ruin, the start and the goal apart in a fan whose best outcomes are a hundred times the start", async () => {
  const { report } = caseOf("withdrawals");
  const { percentiles } = report.optimize.projection;
  expect([percentiles[5].at(-1), percentiles[95].at(-1) > 1e8]).toEqual([0, true]);
  const { page } = await open.panel(report);
  const [zero, start, goal] = await page.evaluate(() => {
    const box = (selector) => document.querySelector(`#projection .plot ${selector}`).getBBox();
    const [band, median] = [
      box("[aria-label=area] path"),
      document.querySelector("#projection [aria-label=line] path"),
    ];
    return [band.y + band.height, median.getPointAtLength(0).y, box("[aria-label=rule] line").y];
  });
  expect(zero - start).toBeGreaterThan(30);
  expect(start - goal).toBeGreaterThan(10);
  expect(await page.textContent("#projection .note")).toContain("stretches the low end");
});

describe("orders", () => {
  it("stand by account, with the gain and the tax", async () => {
    const { report } = caseOf("accounts");
    const { accounts, money } = report.optimize.trades;
    const { page } = await open.panel(report);
    const [header, ...rows] = await page
      .locator("#trades tr")
      .evaluateAll((all) => all.map(({ cells }) => [...cells].map((cell) => cell.textContent)));
    const placed = rows.map(([account, order, shares]) => `${account} ${order} ${numberIn(shares)}`);
    const wanted = Object.entries(accounts).flatMap(([account, { orders }]) =>
      Object.entries(orders)
        .filter(([, shares]) => shares !== 0)
        .map(([asset, shares]) => `${account} ${shares > 0 ? "buy" : "sell"} ${asset} ${Math.abs(shares)}`),
    );
    expect(placed.sort()).toEqual(wanted.sort());
    expect(money.tax).toBeGreaterThan(0);
    for (const field of ["gain", "tax"])
      expect(total(rows.map((row) => numberIn(row[header.indexOf(field)]) || 0))).toBeCloseTo(money[field], 1);
    expect(await page.textContent("#orders")).toContain("one flat rate");
  });

  it("keep their account and their asset in each part of a narrow table", async () => {
    const { page } = await open.panel(caseOf("accounts").report, { width: 450 });
    const heads = await page.locator("#trades thead").allTextContents();
    expect(heads.length).toBeGreaterThan(1);
    for (const head of heads) expect(head).toMatch(/^accountorder/);
  });

  it.each([
    ["trade", "clear-gain", /^Trade/, /orders$/],
    ["hold", "costs-more", /^Hold/, /orders, only /],
    ["undecided", "within-noise", /^Undecided/, /if you decide/],
  ])("say what they are for under the verdict %s", async (verdict, reason, lead, title) => {
    const report = structuredClone(caseOf("accounts").report);
    Object.assign(report.optimize.current, { verdict, reason });
    const { page } = await open.panel(report);
    expect(await page.textContent(".verdict strong")).toMatch(lead);
    expect(await page.textContent("#trades h3")).toMatch(title);
  });
});

describe("a mandate", () => {
  it("has one line for `each`, and sets groups and exposures beside the benchmark's", async () => {
    const { page } = await open.panel(caseOf("mandate").report);
    const limits = [...(await rowsOf(page, "constraints"))].filter(([text]) => text.includes("wood"));
    expect(limits).toHaveLength(1);
    expect(limits[0][1].join(" ")).toMatch(/binding on (hard|soft|shrub)/);
    // By hand, from the table's weights.
    expect((await rowsOf(page, "exposure-wood")).get("hard")[1]).toBe("60.0%");
    expect(numberIn((await rowsOf(page, "exposures")).get("height")[1])).toBeCloseTo(33.3, 9);
  });

  it("shows the benchmark's assets that are not held", async () => {
    const { report } = caseOf("mandate");
    const { weights } = chosenOf(report.optimize.methods[0]);
    expect(Object.values(weights).some((weight) => weight < 1e-6)).toBe(true);
    expect((await shownWeights((await open.panel(report)).page)).size).toBe(8);
  });

  it("gives a signal's information coefficient in every period", async () => {
    const { report } = caseOf("mandate");
    const { byPeriod } = report.optimize.methods[0].signals.trend;
    const { page } = await open.panel(report);
    await page.click("#information-coefficient-1-table");
    await page.click("#information-coefficient-1-all-rows");
    const rows = await rowsOf(page, "information-coefficient-1");
    expect(rows.size - 1).toBe(byPeriod.length);
    const [average, last] = rows.get(byPeriod.at(-1).period).map(numberIn);
    expect(last).toBeCloseTo(byPeriod.at(-1).correlation, 2);
    expect(average).toBeCloseTo(total(byPeriod.slice(-12).map(({ correlation }) => correlation)) / 12, 2);
  });

  it("splits the backtest's return into parts that add up, and tests the realised reward", async () => {
    const { report } = caseOf("mandate");
    const [main, equal] = report.backtest.methods;
    const yearly = (returns) => (1200 * total(returns)) / returns.length;
    const { page } = await open.panel(report);
    await page.click("#contributions-table");
    expect(numberIn((await rowsOf(page, "contributions")).get("all")[0])).toBeCloseTo(yearly(main.returns), 1);
    expect(numberIn((await rowsOf(page, "attribution-wood")).get("all")[2])).toBeCloseTo(yearly(main.excessReturns), 1);
    const rewards = [main, equal].map(({ realized }) => percent(realized.mean - 4 * realized.volatility ** 2));
    expect((await rowsOf(page, "tear-sheet")).get("reward at λ 4").slice(0, 2)).toEqual(rewards);
  });
});
