import { describe, expect, test } from "vitest";
import { assetName, chosenOf, codesOf, engineForTests, errorsOf, simulated } from "../support/engine.js";
import { expectClose, range, total } from "../support/reference.js";

const { attempt, optimize } = engineForTests();
const [A, B, C, D] = range(4).map(assetName);
const { rows, table } = simulated(3, 4, 120);
const BASE = { method: "plug-in", lambda: 3, bootstrap: { samples: 5 } };
const THREE = { ...BASE, universe: { assets: [A, B, C] } };

const mean = (values) => total(values) / values.length;
const returnsOf = (weights) => rows.map((row) => total(row.map((value, i) => value * weights[i])));
const volatility = (returns) => Math.sqrt(12 * mean(returns.map((value) => (value - mean(returns)) ** 2)));
const messageOf = ({ diagnostics }, wanted) => diagnostics.find(({ code }) => code === wanted)?.message;

describe("kept holdings", () => {
  test("a kept holding is fixed, and the rest hedges it", async () => {
    const outcome = await optimize(
      {
        method: "min-variance",
        universe: { assets: [A, B] },
        constraints: { min: "none" },
        holdings: { weights: { [A]: 0.7, [D]: 0.3 }, keep: [D] },
      },
      table,
    );
    const best = range(4001)
      .map((step) => step / 2000 - 0.5)
      .reduce((a, b) =>
        volatility(returnsOf([b, 0.7 - b, 0, 0.3])) < volatility(returnsOf([a, 0.7 - a, 0, 0.3])) ? b : a,
      );
    const { weights, fitted } = chosenOf(outcome.methods[0]);
    expectClose([weights[A], weights[D]], [best, 0.3], 5e-4);
    expectClose(fitted.volatility, volatility(returnsOf([weights[A], weights[B], 0, 0.3])));
    expect(outcome.trades.trades.find(({ asset }) => asset === D)).toMatchObject({ isKept: true, finalWeight: 0.3 });
  });

  test.each([{ max: "40%" }, { assets: { [A]: { max: "40%" } } }])("past %j it gets a warning", async (constraints) => {
    const holdings = { weights: { [A]: 0.55, [B]: 0.45 }, keep: [A] };
    const outcome = await optimize({ ...BASE, constraints, holdings }, table);
    expect(chosenOf(outcome.methods[0]).weights[A]).toBeCloseTo(0.55, 12);
    expect(messageOf(outcome, "kept-past-limit")).toContain(`${A} is kept at 55%`);
  });

  test("it counts in a limit on several assets", async () => {
    const holdings = { weights: { [A]: 0.7, [D]: 0.3 }, others: "keep" };
    const outcome = await optimize({ ...THREE, constraints: { linear: [`${A} + ${D} = 45%`] }, holdings }, table);
    expectClose(chosenOf(outcome.methods[0]).weights[A], 0.15);
    const refused = await attempt(
      "optimize",
      { ...THREE, constraints: { linear: [`${A} + ${D} <= 20%`] }, holdings },
      table,
    );
    expect(errorsOf(refused)[0].message).toContain(`${D} at 30%`);
  });

  test("others: keep holds on to what a window leaves out, and sell offers that", async () => {
    const young = { ...table, returns: { ...table.returns, [D]: table.returns[D].map((r, t) => (t < 84 ? null : r)) } };
    const weights = { [A]: 0.6, [D]: 0.4 };
    const kept = await optimize({ ...BASE, holdings: { weights, others: "keep" } }, young);
    expectClose(chosenOf(kept.methods[0]).weights[D], 0.4);
    expect(messageOf(kept, "history-extended")).toContain("36 of the window's 120");
    expect(kept.assetFigures[D].volatility / volatility(table.returns[D])).toBeGreaterThan(0.7);
    expect(codesOf(kept)).not.toContain("holding-sold");
    expect(messageOf(await optimize({ ...BASE, holdings: { weights } }, young), "holding-sold")).toContain(D);
  });

  test("one without a history is named, and stays", async () => {
    const outcome = await optimize(
      { ...BASE, holdings: { weights: { [A]: 0.8, House: 0.2 }, keep: ["House"] } },
      table,
    );
    expectClose(chosenOf(outcome.methods[0]).weights.House, 0.2);
    expect(messageOf(outcome, "holding-without-history")).toMatch(/House \(20%.*leave out its risk/);
  });

  test("with everything kept there is nothing to trade", async () => {
    const outcome = await optimize({ ...BASE, holdings: { weights: { [A]: 0.5, [B]: 0.5 }, keep: [A, B] } }, table);
    expect(outcome.trades.turnover).toBeCloseTo(0, 12);
    expect(outcome.current.isAsGood).toBe(true);
  });

  test("a slip in keep is an error", async () => {
    const outcome = await attempt("optimize", { ...BASE, holdings: { weights: { [A]: 1 }, keep: [B] } }, table);
    expect(errorsOf(outcome).map(({ code }) => code)).toEqual(["unknown-name"]);
  });

  test("under assumptions one outside the universe has its assumed risk", async () => {
    const outcome = await optimize({
      assumptions: {
        assets: ["X", "Y"],
        mean: [0.05, 0.1],
        volatility: [0.1, 0.3],
        correlation: [
          [1, 0],
          [0, 1],
        ],
      },
      universe: { exclude: ["Y"] },
      method: "equal-weight",
      holdings: { weights: { Y: 0.5 }, keep: ["Y"] },
    });
    expectClose(chosenOf(outcome.methods[0]).own.volatility, Math.hypot(0.05, 0.15));
    expectClose([outcome.current.own.mean, outcome.current.own.volatility], [0.05, 0.15]);
  });
});

describe("the current portfolio", () => {
  test("its risk counts what would be sold, and its cash does not earn the benchmark", async () => {
    const strategy = {
      ...BASE,
      universe: { assets: [A, B] },
      benchmark: C,
      holdings: { weights: { [A]: 0.3, [D]: 0.5 } },
    };
    const { current } = await optimize(strategy, table);
    const excess = returnsOf([0.3, 0, -1, 0.5]);
    expectClose([current.fitted.mean, current.fitted.volatility], [12 * mean(excess), volatility(excess)]);
    const worst = returnsOf([0.3, 0, 0, 0.5]).toSorted((a, b) => a - b);
    expectClose(current.tail.cvar, -mean(worst.slice(0, 6)));
    const withCash = await optimize({ ...strategy, cash: { rate: "3%" } }, table);
    expectClose(withCash.current.fitted.mean, 12 * mean(excess) + 0.2 * 0.03);
    expectClose(withCash.current.weights.cash, 0.2);
  });

  test.each([
    {},
    { benchmark: { weights: "equal" } },
    { method: "npeb", costs: { trading: "0bp" } },
    { cash: { rate: "2%" }, lambda: 20 },
    { model: { lags: 1, variance: "garch" } },
  ])("holdings that equal the proposal get its figures, with %j", async (settings) => {
    const { weights } = chosenOf((await optimize({ ...BASE, ...settings }, table)).methods[0]);
    const { current, methods } = await optimize({ ...BASE, ...settings, holdings: { weights } }, table);
    const { expected, own } = chosenOf(methods[0]);
    for (const key in expected) expectClose(current.expected[key], expected[key], 1e-9);
    expectClose(current.own.mean, own.mean, 1e-9);
    expectClose(current.gain.difference, 0, 1e-9);
    expect(current.isAsGood).toBe(true);
  });

  test("the gain is before the cost, which is weighed once", async () => {
    const assumed = (trading) =>
      optimize({
        assumptions: {
          assets: ["X", "Y"],
          mean: [0.05, 0.05],
          volatility: [0.2, 0.2],
          correlation: [
            [1, 0],
            [0, 1],
          ],
        },
        method: "equal-weight",
        lambda: 1,
        costs: { trading },
        holdings: { weights: { X: 1 } },
      });
    const [cheap, dear] = [await assumed("1.9%"), await assumed("2.1%")];
    // The variance falls from 0.04 to 0.02, for a turnover of 1.
    expectClose([cheap.current.gain.difference, dear.current.gain.difference], [0.02, 0.02]);
    expect([cheap.current.isAsGood, dear.current.isAsGood]).toEqual([false, true]);
  });

  test("holding on is not as good where it breaks a limit", async () => {
    const run = (max) =>
      optimize(
        { ...BASE, constraints: { max }, holdings: { weights: { [A]: 0.4, [B]: 0.2, [C]: 0.2, [D]: 0.2 } } },
        table,
      );
    const [within, past] = [await run("40%"), await run("39%")];
    expect([within.current.isAsGood, past.current.gain.isWithinNoise, past.current.isAsGood]).toEqual([
      true,
      true,
      false,
    ]);
    expect(messageOf(past, "holdings-past-limit")).toContain("max: 39%");
  });

  test("there is no verdict on holdings of unknown risk", async () => {
    const { current } = await optimize({ ...BASE, holdings: { weights: { [A]: 0.5, House: 0.5 } } }, table);
    expect([current.gain, current.isAsGood]).toEqual([undefined, undefined]);
  });
});

describe("the projection", () => {
  const one = (volatility) => ({
    assumptions: { assets: ["X"], mean: [0.06], volatility: [volatility], correlation: [[1]] },
    method: "equal-weight",
  });

  test("without risk it is an annuity in today's money", async () => {
    const settings = { years: 20, start: 1000, contribution: 100, inflation: "2%" };
    const { projection } = await optimize({ ...one(1e-9), projection: settings });
    const growth = 1.06 / 1.02;
    expectClose(projection.percentiles[50][20], 1000 * growth ** 20 + (100 * (growth ** 20 - 1)) / (growth - 1), 1e-3);
    expect(projection.percentiles[5]).toHaveLength(21);
  });

  test("the chance of running out in one year is that of a lognormal", async () => {
    const variance = Math.log(1 + (0.2 / 1.06) ** 2);
    const oneDeviationDown = 1.06 * Math.exp(-variance / 2 - Math.sqrt(variance));
    const { projection } = await optimize({
      ...one(0.2),
      projection: { years: 1, start: 1, contribution: -oneDeviationDown },
    });
    expectClose(projection.chanceOfRuin, 0.1587, 0.01);
  });

  test("the error of the mean widens the fan with the square of the years, and the seed fixes it", async () => {
    const strategy = { ...BASE, projection: { years: 20, start: 1 }, holdings: { weights: { [A]: 1 } } };
    const { projection, methods, current } = await optimize(strategy, table);
    for (const [{ percentiles }, own] of [
      [projection, chosenOf(methods[0]).own],
      [projection.current, current.own],
    ]) {
      const spread = Math.log(percentiles[95][20] / percentiles[5][20]) / (2 * 1.645);
      expectClose(spread / Math.hypot(Math.sqrt(20) * own.volatility, (20 * own.meanMargin) / 1.96), 1, 0.04);
      expectClose(Math.log(percentiles[50][20]) / 20, own.mean - own.volatility ** 2 / 2, 0.002);
    }
    expect((await optimize(strategy, table)).projection).toEqual(projection);
  });

  test("the trades are paid for once", async () => {
    const strategy = {
      ...BASE,
      method: "equal-weight",
      lambda: undefined,
      projection: { years: 20, start: 1 },
      holdings: { weights: { [A]: 1 } },
    };
    const [free, dear] = [
      await optimize(strategy, table),
      await optimize({ ...strategy, costs: { trading: "1%" } }, table),
    ];
    expectClose(dear.projection.percentiles[50][20] / free.projection.percentiles[50][20], 1 - 0.015, 1e-9);
  });

  test("there is none from in-sample figures", async () => {
    const outcome = await optimize({ ...BASE, data: { window: 6 }, projection: { years: 5, start: 1 } }, table);
    expect(outcome.projection).toBeUndefined();
    expect(codesOf(outcome)).toContain("no-projection");
  });
});
