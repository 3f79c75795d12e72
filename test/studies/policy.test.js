import { describe, expect, test } from "vitest";
import { isDue } from "../../server/src/account/policy.ts";
import { verdictOn } from "../../server/src/account/verdict.ts";
import { compareRewards } from "../../server/src/studies/backtest/comparison.ts";
import { chosenOf, codesOf, engineForTests, errorsOf, simulated } from "../support/engine.js";
import { randomFor } from "../support/problems.js";
import { expectClose, inner, mean, momentsOf, quadprog, range, scaled, total } from "../support/reference.js";

const { attempt, optimize, backtest, simulate } = engineForTests();
const { rows, table } = simulated(21, 4, 96);
const mix = { weights: { A000: "60%", A001: "40%" } };

test.each([
  ["week", ["2024-12-27", "2024-12-30", "2025-01-03", "2025-01-05", "2025-01-06"], [0, 1, 4]],
  ["month", ["2024-12-30", "2024-12-31", "2025-01-02", "2025-01-31", "2025-02-03"], [0, 2, 4]],
  ["quarter", ["2024-11", "2024-12", "2025-01", "2025-03", "2025-04"], [0, 2, 4]],
  ["year", ["2024-Q3", "2024-Q4", "2025-Q1", "2025-Q2"], [0, 2]],
])("every: %s is due in the first period of each", (every, labels, due) => {
  expect(range(labels.length).filter((position) => isDue({ every }, labels, position))).toEqual(due);
});

describe("a band", () => {
  test("trades all to target once an asset has left it, and the trades are counted", async () => {
    const strategy = { method: mix, rebalance: { band: "3%" }, costs: { trading: "1%" }, backtest: {} };
    const [banded, yearly] = (
      await backtest({ ...strategy, compare: [{ ...mix, rebalance: { every: "year", band: 0 } }] }, table)
    ).methods;
    let [first, trades] = [0.6, 0];
    const returns = rows.map((row) => {
      const isOut = Math.abs(first - 0.6) > 0.03;
      const cost = isOut ? 0.02 * Math.abs(first - 0.6) : 0;
      if (isOut) [first, trades] = [0.6, trades + 1];
      const earned = first * row[0] + (1 - first) * row[1];
      first *= (1 + row[0]) / (1 + earned);
      return earned - cost;
    });
    expectClose(banded.returns, returns);
    expect(trades).toBeGreaterThan(3);
    expect([banded.tradesPerYear, banded.rebalances.length, yearly.tradesPerYear]).toEqual([
      trades / 8,
      trades + 1,
      7 / 8,
    ]);
  });

  test("holds today inside it, unless a limit is broken", async () => {
    const strategy = { method: mix, rebalance: { band: "5%" }, holdings: { weights: { A000: "63%", A001: "37%" } } };
    const inside = await optimize(strategy, table);
    expect(inside.current).toMatchObject({
      verdict: "hold",
      reason: "inside-band",
      drift: { distance: expect.closeTo(0.03) },
    });
    expect(inside.trades.turnover).toBe(0);
    const capped = await optimize({ ...strategy, constraints: { max: "62%" } }, table);
    expect(capped.current).toMatchObject({ verdict: "trade", reason: "breaks-limit", broken: ["max: 62%"] });
    expect(capped.trades.turnover).toBeCloseTo(0.06);
  });

  test("rebalance.every beside backtest.rebalance is an error", async () => {
    const result = await attempt(
      "backtest",
      { method: mix, rebalance: { every: 3 }, backtest: { rebalance: 3 } },
      table,
    );
    expect(errorsOf(result).map(({ path }) => path)).toEqual([["backtest", "rebalance"]]);
  });
});

describe("noSell", () => {
  const held = [0.5, 0.05, 0, 0.25];
  const holdings = { weights: { A000: held[0], A001: held[1], A003: held[3] }, noSell: true };
  const weightsBy = async (strategy) => chosenOf((await optimize({ holdings, ...strategy }, table)).methods[0]).weights;

  test("is a lower bound for a rule with an objective, and the nearest weights for one without", async () => {
    const { mu, sigma } = momentsOf(rows);
    expectClose(
      await weightsBy({ method: "plug-in", lambda: 5 }),
      quadprog(sigma, scaled(mu, 0.1), { min: held }),
      1e-7,
    );
    const identity = range(4).map((i) => range(4).map((j) => Number(i === j)));
    expectClose(
      await weightsBy({ method: "equal-weight" }),
      quadprog(identity, [0.25, 0.25, 0.25, 0.25], { min: held }),
      1e-9,
    );
  });

  test("allows no new short sale", async () => {
    const strategy = { method: "plug-in", lambda: 0.5, constraints: { min: "-50%" }, holdings: { cash: 1000 } };
    const least = async (noSell) =>
      Math.min(...Object.values(await weightsBy({ ...strategy, holdings: { cash: 1000, noSell } })));
    expect([await least(false), await least(true)]).toEqual([-0.5, 0]);
  });

  test("leaves a holding past its cap as it is, and warns", async () => {
    const result = await optimize({ holdings, method: "plug-in", lambda: 5, constraints: { max: "30%" } }, table);
    expect(chosenOf(result.methods[0]).weights.A000).toBeCloseTo(0.5, 12);
    expect(codesOf(result)).toContain("kept-past-limit");
  });
});

describe("the verdict", () => {
  const grounds = { turnover: 0.3, isInsideBand: false, breaksLimit: false, excessCash: 0, costAndTax: 0.01 };
  const gain = (difference, margin) => ({ gain: { difference, margin } });

  test.each([
    [{ turnover: 0, breaksLimit: true }, "hold"],
    [{ breaksLimit: true, ...gain(-0.1, 0) }, "trade"],
    [{ excessCash: 0.03, ...gain(0, 0.1) }, "trade"],
    [{ excessCash: -0.03, ...gain(0, 0.1) }, "trade"],
    [gain(0.01, 0.1), "hold"],
    [gain(0.05, 0.03), "trade"],
    [gain(0.05, 0.045), "undecided"],
    [{}, undefined],
  ])("on %j is %s", (more, verdict) => {
    expect(verdictOn({ ...grounds, ...more }).verdict).toBe(verdict);
  });

  test("is to trade where the holdings are far from the level", async () => {
    const strategy = {
      method: "equal-weight",
      cash: { rate: 0 },
      targetVolatility: "3%",
      holdings: { weights: mix.weights },
    };
    expect((await optimize(strategy, table)).current).toMatchObject({
      verdict: "trade",
      broken: ["targetVolatility: 3%"],
    });
  });

  test("follows the views where there are some", async () => {
    const under = async (view) => {
      const blackLitterman = { equilibrium: "equal", views: [{ view: `A000 = ${view}`, confidence: 1 }] };
      const strategy = {
        blackLitterman,
        method: { weights: { A000: 1 }, mean: "black-litterman" },
        holdings: { weights: { A001: 1 } },
      };
      return (await optimize(strategy, table)).current;
    };
    const [high, low] = [await under("90%"), await under("-90%")];
    expect([high.verdict, low.verdict]).toEqual(["trade", "hold"]);
    expect(high.gain).toEqual(low.gain);
  });

  test("cash that the mandate allows is no reason to trade, and cash that it does not allow is", async () => {
    const strategy = { method: mix, holdings: { weights: { A000: "54%", A001: "36%" } } };
    expect((await optimize(strategy, table)).current.reason).toBe("idle-cash");
    expect((await optimize({ ...strategy, cash: { rate: "2%" } }, table)).current.reason).not.toBe("idle-cash");
  });
});

test("an account of cash pays for its first purchase, today and in a backtest", async () => {
  const strategy = { method: mix, costs: { trading: "2%" }, backtest: {} };
  const [free, paying] = await Promise.all(
    [{}, { holdings: { cash: 1000 } }].map(async (more) => [
      chosenOf((await optimize({ ...strategy, ...more }, table)).methods[0]).own.mean,
      (await backtest({ ...strategy, ...more }, table)).methods[0].returns[0],
    ]),
  );
  expectClose(
    paying,
    free.map((value) => value - 0.02),
  );
});

test("the test of rewards finds a difference in variance that the means hide, and seldom one that is not there", () => {
  const rate = (scale) =>
    mean(
      range(60).map((seed) => {
        const random = randomFor(seed);
        const main = range(240).map(() => 0.04 * random.normal());
        const other = main.map((value) => scale * (0.99 * value + 0.04 * Math.sqrt(1 - 0.99 ** 2) * random.normal()));
        return Number(compareRewards(other, main, 20, 12, seed).distinguishable);
      }),
    );
  expect(rate(1)).toBeLessThan(0.15);
  expect(rate(1.2)).toBeGreaterThan(0.9);
});

describe("a simulation from the data", () => {
  const strategy = {
    method: "plug-in",
    compare: ["shrinkage", mix],
    lambda: 4,
    simulation: { truth: "data", periods: 36, runs: 40 },
  };

  test("takes the window's moments as the truth", async () => {
    const { methods } = await simulate(strategy, table);
    const { mu, sigma } = momentsOf(rows);
    expectClose(methods[2].points[0].mean, 12 * inner(mu, [0.6, 0.4, 0, 0]));
    expectClose(methods[3].points[0].mean, 12 * inner(mu, quadprog(sigma, scaled(mu, 1 / 8))), 1e-8);
  });

  test("gives the standard error by which a difference varies from seed to seed", async () => {
    const pairs = [];
    for (const seed of range(30))
      pairs.push((await simulate({ ...strategy, bootstrap: { seed } }, table)).methods[1].points[0].versusMain);
    const differences = pairs.map(({ difference }) => difference);
    const spread = Math.sqrt(total(differences.map((value) => (value - mean(differences)) ** 2)) / 29);
    expect(Math.abs(Math.log(mean(pairs.map(({ standardError }) => standardError)) / spread))).toBeLessThan(0.35);
  });
});
