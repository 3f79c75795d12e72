import { describe, expect, test } from "vitest";
import { codesOf, engineForTests, month, simulated } from "../support/engine.js";
import { randomFor } from "../support/problems.js";
import { expectClose, range } from "../support/reference.js";

const { optimize, backtest } = engineForTests();
const [PERIODS, WINDOW] = [48, 20];
const dates = range(PERIODS).map(month);
const quick = { method: "plug-in", lambda: 2, bootstrap: { samples: 8 } };

function pricesOf(seed) {
  let price = 100;
  return simulated(seed, 1, PERIODS).rows.map(([change]) => (price *= 1 + change));
}

const without = (prices, gaps) => prices.map((price, t) => (gaps.includes(t) ? null : price));
const growth = (returns) => returns.reduce((value, change) => value * (1 + change), 1);

/** Up to three missing prices, never so many in a row that the next return is not measured. */
const someGaps = (random, from) => range(3).map(() => from + random.below(PERIODS - from - 2));

describe("a missing price in the window", () => {
  test("gives the mean of the prices on the dates that all have, per period of time", async () => {
    for (let seed = 0; seed < 10; seed++) {
      const random = randomFor(seed);
      const gaps = [someGaps(random, 2), someGaps(random, 2)];
      const [A, B] = gaps.map((own, k) => without(pricesOf(seed + 100 * k), own));
      const { methods } = await optimize({ ...quick, data: { missing: "drop-period" } }, { dates, prices: { A, B } });
      const common = range(PERIODS).filter((t) => !gaps.flat().includes(t));
      const meanOf = (prices) =>
        (12 * common.slice(1).reduce((total, t, k) => total + prices[t] / prices[common[k]] - 1, 0)) / (PERIODS - 1);
      expectClose(Object.values(methods[0].moments.mean), [meanOf(A), meanOf(B)], 1e-12);
    }
  });

  test.each([
    ["the benchmark", [], [9, 30]],
    ["every asset", [9, 30], []],
  ])("of %s leaves a copy of the benchmark with no excess", async (_, ofFund, ofIndex) => {
    const prices = { Fund: without(pricesOf(1), ofFund), Index: without(pricesOf(1), ofIndex) };
    const { methods } = await optimize({ ...quick, benchmark: "Index" }, { dates, prices });
    expectClose([methods[0].moments.mean.Fund, methods[0].moments.covariance.Fund.Fund], [0, 0], 1e-12);
    expect(methods[0].points[0].estimated.informationRatio).toBeNull();
  });
});

test("in a backtest, a copy of the benchmark earns just what it does, wherever prices are missing", async () => {
  const whole = pricesOf(2);
  for (let seed = 0; seed < 30; seed++) {
    const random = randomFor(seed);
    const [Fund, Twin, Index] = range(3).map(() => without(whole, someGaps(random, WINDOW + 3).slice(random.below(4))));
    const strategy = {
      data: { window: WINDOW, missing: "drop-period" },
      benchmark: "Index",
      method: "equal-weight",
      backtest: { rebalance: 1 + random.below(3) },
    };
    const { methods, benchmarkReturns } = await backtest(strategy, { dates, prices: { Fund, Twin, Index } });
    const expected = whole[PERIODS - 1] / whole[WINDOW];
    expect(growth(benchmarkReturns), `seed ${seed}`).toBeCloseTo(expected, 10);
    expect(growth(methods[0].returns), `seed ${seed}`).toBeCloseTo(expected, 10);
  }
});

test("an asset that has stopped ends the window under drop-period, but not the prices of the orders", async () => {
  const prices = { Live: pricesOf(3), Dead: pricesOf(4).map((price, t) => (t < 30 ? price : null)) };
  const strategy = { data: { missing: "drop-period" }, method: "equal-weight", holdings: { cash: 1e5 } };
  const result = await optimize(strategy, { dates, prices });
  expect(result.window.to).toBe(month(29));
  expect(result.trades.trades.find(({ asset }) => asset === "Live").order.price).toBe(prices.Live.at(-1));
  expect(codesOf(result)).toContain("stale-price");
  const warnings = result.diagnostics.filter(({ severity }) => severity === "warning");
  expect(warnings.map(({ message }) => message).join()).toContain("Dead has no return after 2002-06");
});

test("a backtest cannot sell its way out of a fall that happens while there is no price", async () => {
  const flat = range(PERIODS).map((t) => 100 + (t < WINDOW ? Math.sin(t) : 0));
  const Halted = flat.map((price, t) => (t === 30 ? null : t > 30 ? 0.4 * price : price));
  const strategy = { data: { window: WINDOW }, method: "equal-weight", backtest: {} };
  const { methods } = await backtest(strategy, { dates, prices: { Other: flat, Halted } });
  expect(growth(methods[0].returns)).toBeCloseTo(0.7, 12);
});

test("a gap in the benchmark does not change what a backtest earns in a year", async () => {
  const Fund = range(PERIODS).map((t) => 100 * 1.001 ** t);
  const Index = without(
    range(PERIODS).map(() => 100),
    [24, 25, 30, 31, 36, 40],
  );
  const strategy = { data: { window: WINDOW }, benchmark: "Index", method: "equal-weight", backtest: {} };
  const { methods } = await backtest(strategy, { dates, prices: { Fund, Index } });
  expect(methods[0].realized.mean).toBeCloseTo(0.012, 4);
});

const stopping = pricesOf(4).map((price, t) => (t < 36 ? price : null));

test.each([
  ["the backtest ends there", { benchmark: "Stopping" }],
  ["first for 2003-02: Stopping has no return after 2002-12", { data: { window: WINDOW, missing: "drop-period" } }],
  ["held Stopping in 2003-01", {}],
  ["The benchmark left them out", { benchmark: { weights: "equal" } }],
])("a backtest warns of a series that stops: %s", async (words, settings) => {
  const strategy = { data: { window: WINDOW }, method: "equal-weight", backtest: {}, ...settings };
  const { diagnostics } = await backtest(strategy, { dates, prices: { Live: pricesOf(3), Stopping: stopping } });
  expect(diagnostics.find(({ message }) => message.includes(words)).severity).toBe("warning");
});
