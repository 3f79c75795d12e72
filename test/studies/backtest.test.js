import { describe, expect, test } from "vitest";
import { compareRatios } from "../../server/src/studies/backtest/comparison.ts";
import { realized } from "../../server/src/numerics/ratios.ts";
import { chosenOf, codesOf, engineForTests, month, simulated, tableOf } from "../support/engine.js";
import { randomFor } from "../support/problems.js";
import { expectClose, inner, mean, range, total } from "../support/reference.js";

const { optimize, backtest } = engineForTests();
const [ASSETS, WINDOW, PERIODS] = [6, 30, 42];
const bootstrap = { samples: 8 };

/** A market with caps, a predictor and a late listing. From period `cut` on, all of it comes from another seed. */
function world(seed, cut = PERIODS) {
  const version = (own) => {
    const [random, { table }] = [randomFor(own), simulated(own, ASSETS, PERIODS)];
    const marketCaps = Object.fromEntries(
      Object.keys(table.returns).map((name) => [name, range(PERIODS).map(() => 50 + 50 * random.uniform())]),
    );
    table.returns.A005.fill(null, 0, 4);
    if (own !== seed) table.returns.A001[cut + random.below(3)] = null;
    return { ...table, marketCaps, predictors: { yield: range(PERIODS).map(() => random.normal()) } };
  };
  const [past, future] = [version(seed), version(seed + 1000)];
  for (const role of ["returns", "marketCaps", "predictors"]) {
    for (const [name, values] of Object.entries(past[role]))
      past[role][name] = values.map((value, t) => (t < cut ? value : future[role][name][t]));
  }
  return past;
}

const EVERY_RULE = {
  data: { window: WINDOW },
  blackLitterman: { equilibrium: "market-cap" },
  compare: [
    ...[
      "bayes",
      "plug-in",
      "michaud",
      "min-variance",
      "equal-weight",
      "market-cap",
      "risk-parity",
      "hrp",
      "ledoit-wolf",
      "black-litterman",
    ],
    { name: "out of bag", scoring: "out-of-bag" },
    { name: "target", rule: "plug-in", target: "2%" },
    { name: "regression", model: { lags: 1, regressors: ["yield", "benchmark"], variance: "garch" } },
  ],
  lambda: [1, 16],
  bootstrap,
  backtest: {},
};

const VARIANTS = [
  ["a selection by cap", { universe: { select: { top: 4, by: "market-cap" } }, benchmark: { weights: "market-cap" } }],
  [
    "a selection by ratio",
    { universe: { select: { top: 4, by: "information-ratio" } }, benchmark: { weights: "equal" } },
  ],
  ["a series as the benchmark", { benchmark: "A000", constraints: { min: "-10%" } }],
];

test.each([
  ...VARIANTS,
  [
    "costs and an expanding window",
    {
      benchmark: "A000",
      costs: { trading: "20bp" },
      constraints: { maxTurnover: "90%" },
      backtest: { expanding: true, rebalance: 2 },
    },
  ],
])("with %s, changing the data from period t on changes no weight up to t", async (_, more) => {
  for (const seed of [1, 2, 3]) {
    const cut = WINDOW + 2 * seed;
    const rebalancesIn = async (table) =>
      (await backtest({ ...EVERY_RULE, ...more }, table)).methods.map(({ rebalances }) => rebalances);
    const [before, after] = [await rebalancesIn(world(seed)), await rebalancesIn(world(seed, cut))];
    const upToCut = (rebalances) => rebalances.filter(({ period }) => period <= month(cut));
    expect(upToCut(before[0]).at(-1).period).toBe(month(cut));
    expect(after.map(upToCut)).toEqual(before.map(upToCut));
    expect(after).not.toEqual(before);
  }
});

test.each(VARIANTS)("with %s, a period's weights are those of optimize one period earlier", async (_, more) => {
  const strategy = { ...EVERY_RULE, ...more, compare: EVERY_RULE.compare.filter(({ target }) => !target) };
  const { methods } = await backtest(strategy, world(4));
  for (const t of [WINDOW, WINDOW + 7]) {
    const single = await optimize(
      { ...strategy, backtest: undefined, data: { window: WINDOW, to: month(t - 1) } },
      world(4),
    );
    single.methods.forEach((method, k) => {
      const held = Object.entries(chosenOf(method).weights).filter(([, weight]) => weight !== 0);
      expect(methods[k].rebalances.find(({ period }) => period === month(t)).weights).toEqual(Object.fromEntries(held));
    });
  }
});

describe("the accounts", () => {
  const { rows, table } = simulated(5, 3, 40);
  const base = { data: { window: 10 }, method: "equal-weight", benchmark: { rate: "1.2%" }, bootstrap };

  test("weights drift, and costs are charged against the drifted weights", async () => {
    const [result] = (await backtest({ ...base, costs: { trading: "50bp" }, backtest: { rebalance: 3 } }, table))
      .methods;
    let [held, traded] = [[1 / 3, 1 / 3, 1 / 3], 0];
    const excess = rows.slice(10).map((row, t) => {
      const trade = t % 3 === 0 ? total(held.map((weight) => Math.abs(weight - 1 / 3))) : 0;
      if (t % 3 === 0) held = held.map(() => 1 / 3);
      const gross = inner(held, row);
      held = held.map((weight, i) => (weight * (1 + row[i])) / (1 + gross));
      traded += trade;
      return gross - 0.005 * trade - 0.001;
    });
    const deviation = Math.sqrt(total(excess.map((value) => (value - mean(excess)) ** 2)) / 29);
    const wealth = range(31).map((t) => excess.slice(0, t).reduce((value, e) => value * (1.001 + e), 1));
    expectClose(result.excessReturns, excess);
    expectClose(
      [result.realized.informationRatio, result.turnover],
      [(Math.sqrt(12) * mean(excess)) / deviation, (12 * traded) / 30],
    );
    expectClose(
      result.maxDrawdown,
      Math.max(...wealth.map((value, t) => 1 - value / Math.max(...wealth.slice(0, t + 1)))),
    );
  });

  test("an asset that delists earns the benchmark's return, and is counted", async () => {
    const delisted = tableOf(rows.map((row, t) => [row[0], row[1], t < 20 ? row[2] : null]));
    const outcome = await backtest({ ...base, backtest: {} }, delisted);
    const [{ returns, missingReturns }] = outcome.methods;
    expectClose(returns.slice(10, 12), [(rows[20][0] + rows[20][1] + 0.001) / 3, (rows[21][0] + rows[21][1]) / 2]);
    expect(missingReturns).toBe(1);
    expect(codesOf(outcome)).toContain("backtest-gaps");
  });

  test("a period with no solution holds the benchmark, and stays in the timeline with its reason", async () => {
    const strategy = {
      ...base,
      benchmark: { weights: "equal" },
      method: { rule: "plug-in", target: "12%" },
      backtest: {},
    };
    const [{ rebalances, excessReturns, fallbacks, whenAllDefined }] = (await backtest(strategy, table)).methods;
    const failed = range(30).filter((t) => rebalances[t].fallback);
    const reach = (t) => Math.max(...range(3).map((i) => mean(rows.slice(t, t + 10).map((row) => row[i] - mean(row)))));
    expect(failed).toEqual(range(30).filter((t) => reach(t) < 0.01));
    expect([fallbacks, whenAllDefined.periods]).toEqual([failed.length, 30 - failed.length]);
    expect(rebalances[failed[0]].fallback).toMatch(/out of reach.*benchmark's weights/);
    expectClose(
      failed.map((t) => excessReturns[t]),
      failed.map(() => 0),
    );
  });

  test("each fixed λ's track is the backtest of that λ alone", async () => {
    const strategy = { ...base, method: "npeb", backtest: {} };
    const [{ fixed }] = (await backtest({ ...strategy, lambda: [1, 30] }, table)).methods;
    const [alone] = (await backtest({ ...strategy, lambda: 30 }, table)).methods;
    expectClose(fixed[1].realized, alone.realized, 1e-9);
  });
});

describe("how sure a realised ratio is", () => {
  const normal = (random) => random.normal();
  const fatTailed = (random) => random.normal() * Math.sqrt(4 / random.chiSquare(6));
  const history = (random, n, draw, ratio) => range(n).map(() => 0.03 * (ratio / Math.sqrt(12) + draw(random)));

  test.each([
    [36, "normal", 0, normal],
    [180, "normal", 1, normal],
    [120, "fat-tailed", 0.5, fatTailed],
  ])("the 95%% interval covers the true ratio 92–98%% of the time: %i %s months at %f", (n, _, ratio, draw) => {
    const covers = range(2000).map((seed) => {
      const { informationRatio, margin } = realized(history(randomFor(seed), n, draw, ratio), 12);
      return Number(Math.abs(informationRatio - ratio) <= margin);
    });
    expect(mean(covers)).toBeGreaterThan(0.92);
    expect(mean(covers)).toBeLessThan(0.98);
  });

  test.each([
    [0, 0.02, 0.1],
    [1.5, 0.9, 1],
  ])("where two ratios differ by %f, the test tells them apart at a rate from %f to %f", (gap, least, most) => {
    const contender = (name, excessReturns) => ({ name, excessReturns, realized: realized(excessReturns, 12) });
    const told = range(400).map((seed) => {
      const random = randomFor(seed);
      const shared = history(random, 120, normal, 0.3);
      const pair = [gap, 0].map((own) =>
        history(random, 120, normal, own * Math.SQRT2).map((value, t) => value + shared[t]),
      );
      return Number(compareRatios(contender("one", pair[0]), contender("other", pair[1]), 12, seed).distinguishable);
    });
    expect(mean(told)).toBeGreaterThanOrEqual(least);
    expect(mean(told)).toBeLessThanOrEqual(most);
  });
});
