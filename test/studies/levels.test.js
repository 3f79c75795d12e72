import { describe, expect, test } from "vitest";
import { firstCrossing } from "../../server/src/studies/decide/crossing.ts";
import { chosenOf, codesOf, engineForTests, errorsOf, simulated } from "../support/engine.js";
import {
  expectClose,
  form,
  grid,
  inner,
  mean,
  momentsOf,
  quadprog,
  range,
  scaled,
  total,
} from "../support/reference.js";

const { attempt, optimize, backtest, simulate } = engineForTests();
const { rows, table } = simulated(7, 8, 120);
const quick = { bootstrap: { samples: 40 } };
const weightsOf = (method) => Object.values(chosenOf(method).weights);

const [MEANS, VOLATILITIES] = [
  [0.07, 0.04, 0.05],
  [0.16, 0.05, 0.12],
];
const CORRELATION = [
  [1, 0.1, 0.4],
  [0.1, 1, 0.2],
  [0.4, 0.2, 1],
];
const assumptions = { assets: ["A", "B", "C"], mean: MEANS, volatility: VOLATILITIES, correlation: CORRELATION };
const covariance = grid(3, (i, j) => CORRELATION[i][j] * VOLATILITIES[i] * VOLATILITIES[j]);

const deviationOf = (values) =>
  Math.sqrt(total(values.map((value) => (value - mean(values)) ** 2)) / (values.length - 1));

/**
 * The volatility of what plug-in at λ earns in the ten blocks that it did not see, at the risk of today's weights, with
 * one standard error of what the fit gained.
 */
function heldOutVolatility(lambda) {
  const fit = (some) => quadprog(momentsOf(some).sigma, scaled(momentsOf(some).mu, 1 / (2 * lambda)));
  const today = fit(rows);
  const blocks = range(10).map((block) => {
    const isOut = (_, t) => Math.floor(t / 12) === block;
    const seen = rows.filter((row, t) => !isOut(row, t));
    const refit = fit(seen);
    const scale = deviationOf(seen.map((row) => inner(row, today))) / deviationOf(seen.map((row) => inner(row, refit)));
    return { scale, earned: rows.filter(isOut).map((row) => inner(row, refit)) };
  });
  const centre = mean(blocks.flatMap(({ earned }) => earned));
  const heldOut = blocks.flatMap(({ scale, earned }) => earned.map((value) => scale * (value - centre)));
  const fitted = rows.map((row) => inner(row, today));
  const gains = heldOut.map((value, t) => (value - mean(heldOut)) ** 2 - (fitted[t] - mean(fitted)) ** 2);
  const error = deviationOf(range(10).map((block) => mean(gains.slice(12 * block, 12 * block + 12)))) / Math.sqrt(10);
  return Math.sqrt(12 * (deviationOf(heldOut) ** 2 + error));
}

describe("a level of risk", () => {
  test("is exact under assumptions, and is Markowitz's portfolio at the λ that it names", async () => {
    const { points, chosen } = (await optimize({ assumptions, targetVolatility: ["12%", "6%"] })).methods[0];
    expect([chosen, ...points.map(({ level }) => level)]).toEqual([0, 0.12, 0.06]);
    for (const { level, lambda, weights } of points) {
      expect(Math.sqrt(form(covariance, Object.values(weights)))).toBeCloseTo(level, 8);
      expectClose(
        weights,
        quadprog(
          covariance,
          MEANS.map((value) => value / (2 * lambda)),
        ),
        1e-7,
      );
    }
  });

  test("is met by the returns that refits earn in periods that they did not see", async () => {
    const level = heldOutVolatility(3);
    const point = chosenOf(
      (await optimize({ ...quick, method: "plug-in", targetVolatility: level }, table)).methods[0],
    );
    expect(heldOutVolatility(point.lambda) / level).toBeCloseTo(1, 3);
    expect(point.own.volatility / level).toBeCloseTo(1, 3);
  });

  test("is true of today's weights, however much cash the refits would hold", async () => {
    // The mean is barely above cash's, so that leaving out a block moves it many times over.
    const risky = rows.map((row) => row[0] - momentsOf(rows).mu[0] + 2e-4);
    const strategy = { ...quick, cash: { rate: 0 }, targetVolatility: "5%" };
    const { weights } = chosenOf((await optimize(strategy, { ...table, returns: { risky } })).methods[0]);
    expect((weights.risky * Math.sqrt(12) * deviationOf(risky)) / 0.05).toBeCloseTo(1, 3);
  });

  test("gives NPEB the weights of plug-in, and the λ at which NPEB would choose them", async () => {
    const samples = { bootstrap: { samples: 300 } };
    const { methods } = await optimize(
      { ...samples, targetVolatility: heldOutVolatility(5), compare: ["plug-in"] },
      table,
    );
    expectClose(weightsOf(methods[0]), weightsOf(methods[1]), 1e-9);
    const [npeb, plugIn] = methods.map((method) => chosenOf(method).lambda);
    expect(npeb).toBeLessThan(plugIn);
    const atLambda = await optimize({ ...samples, lambda: npeb }, table);
    expectClose(weightsOf(atLambda.methods[0]), weightsOf(methods[0]), 0.02);
  });

  test.each(["equal-weight", "risk-parity", "hrp", "min-variance", "min-cvar", "max-diversification", "michaud"])(
    "is met by %s with cash, within the limits",
    async (method) => {
      const strategy = { ...quick, method, cash: { rate: "1%" }, constraints: { max: "30%" }, targetVolatility: "5%" };
      const result = await optimize(strategy, table);
      const {
        own,
        weights: { cash, ...risky },
      } = chosenOf(result.methods[0]);
      expect(Math.abs(own.volatility / 0.05 - 1)).toBeLessThan(0.002);
      expect(cash).toBeGreaterThan(0.1);
      expect(Math.max(...Object.values(risky))).toBeLessThan(0.3 + 1e-9);
    },
  );

  test("out of reach gives the nearest portfolio, with the range and a fix that is in reach", async () => {
    const result = await optimize({ assumptions, targetVolatility: ["2%", "30%"] });
    const [low, high] = result.methods[0].points;
    const safest = quadprog(covariance, [0, 0, 0]);
    expectClose([low.weights, high.weights], [safest, [1, 0, 0]], 1e-7);
    expectClose(low.levelsInReach, [Math.sqrt(form(covariance, safest)), 0.16], 1e-7);
    expect(result.diagnostics.map(({ code, path }) => [code, ...path])).toEqual(
      [0, 1].map((k) => ["level-out-of-reach", "targetVolatility", k]),
    );
  });

  test("leaves a rule without λ or cash as it is, and warns only where that is the main method", async () => {
    const strategy = { assumptions, targetVolatility: "7%" };
    expect(codesOf(await optimize({ ...strategy, method: "equal-weight" }))).toEqual(["level-needs-cash"]);
    expect(codesOf(await optimize({ ...strategy, compare: ["equal-weight"] }))).toEqual([]);
  });

  test("comes true in a backtest and in a simulation", async () => {
    const long = simulated(8, 10, 420).table;
    const strategy = {
      method: "plug-in",
      cash: { rate: 0 },
      targetVolatility: ["4%", "8%"],
      bootstrap: { samples: 2 },
    };
    const { fixed } = (await backtest({ ...strategy, data: { window: 60 }, backtest: { rebalance: 12 } }, long))
      .methods[0];
    const { methods } = await simulate({ ...strategy, simulation: { truth: "data", periods: 60, runs: 40 } }, long);
    const ratios = [
      ...fixed.map(({ level, realized }) => realized.volatility / level),
      ...methods[0].points.map(({ level, volatility }) => volatility / level),
    ];
    expectClose(ratios, [1, 1, 1, 1], 0.12);
    expectClose(
      methods[1].points.map(({ volatility }) => volatility),
      [0.04, 0.08],
      1e-8,
    );
  });

  test("that a backtest cannot reach is a warning that counts the dates", async () => {
    const strategy = { method: "plug-in", targetVolatility: "90%", data: { window: 60 }, backtest: { rebalance: 12 } };
    const { diagnostics } = await backtest(strategy, table);
    const found = diagnostics.find(({ code }) => code === "level-out-of-reach");
    expect([found.severity, found.message]).toEqual(["warning", expect.stringContaining("on 5 of 5 dates")]);
  });

  test.each([
    [{ targetVolatility: "8%", lambda: 3 }, "incompatible-settings"],
    [{ targetVolatility: "8%", targetTrackingError: "2%" }, "incompatible-settings"],
    [{ targetTrackingError: "2%" }, "missing-setting"],
    [{ targetVolatility: 10 }, "likely-percentage"],
  ])("%j is refused", async (keys, code) => {
    expect(errorsOf(await attempt("optimize", { assumptions, ...keys })).map((error) => error.code)).toEqual([code]);
  });
});

test("the search takes the first crossing, and finds one beside a stretch without portfolios", () => {
  const search = { grid: [0, 1, 2, 3, 4], tolerance: 1e-9, mostSteps: 60 };
  expect(firstCrossing((x) => 2 + Math.sin(2 * x), 2.5, search).x).toBeCloseTo(Math.PI / 12, 7);
  expect(firstCrossing((x) => (x < 1.2 || x > 2.9 ? undefined : x), 2.8, search).x).toBeCloseTo(2.8, 7);
  expect(firstCrossing((x) => Math.min(x, 2), 5, search)).toEqual({ x: 2, risk: 2 });
});

describe("a fixed mix", () => {
  const mix = { name: "Policy", weights: { A000: "60%", A003: "40%" } };

  test("is scored as it is, whatever limit it breaks", async () => {
    const result = await optimize({ method: mix, constraints: { max: "10%" } }, table);
    const w = range(8).map((i) => ({ 0: 0.6, 3: 0.4 })[i] ?? 0);
    const { fitted, own } = chosenOf(result.methods[0]);
    expect(fitted.volatility).toBeCloseTo(Math.sqrt(12 * form(momentsOf(rows).sigma, w)), 12);
    expect(own.compound).toBeCloseTo((1 + own.mean) ** 2 / Math.hypot(1 + own.mean, own.volatility) - 1, 12);
    expect(codesOf(result)).toEqual(["constraint-not-honoured"]);
    expect(result.methods[0].edge.equalWeights).toBeUndefined();
  });

  test("has the figures of holdings that follow it, and stays as written beside what may not be sold", async () => {
    const strategy = { ...quick, lambda: 3, compare: [mix] };
    const { methods, current } = await optimize({ ...strategy, holdings: { weights: mix.weights } }, table);
    expectClose(current.own.volatility, chosenOf(methods[1]).own.volatility);
    const held = await optimize({ ...strategy, holdings: { weights: { A001: 0.5 }, noSell: true } }, table);
    expectClose(weightsOf(held.methods[1]), weightsOf(methods[1]));
  });

  test("is tested from the first period, without a window", async () => {
    const { returns } = (await backtest({ method: mix, backtest: {} }, table)).methods[0];
    expectClose(
      returns,
      rows.map((row) => 0.6 * row[0] + 0.4 * row[3]),
    );
  });
});

test("variants that would share a name are named by what differs, and one may exclude an asset", async () => {
  const compare = [{ window: 60 }, { exclude: ["A001"], constraints: { min: "2%" } }, { rule: "max-sharpe" }];
  const { methods } = await optimize({ ...quick, compare }, table);
  expect(methods.map(({ name }) => name)).toEqual([
    "npeb",
    "npeb (window 60)",
    "npeb (exclude A001, min 2%)",
    "max-sharpe",
  ]);
  const { A001, ...rest } = chosenOf(methods[2]).weights;
  expect([A001, Math.min(...Object.values(rest))]).toEqual([0, 0.02]);
});

test("the best ratio is sought among the portfolios that meet every limit", async () => {
  const strategy = { ...quick, benchmark: { weights: "equal" }, constraints: { maxAssets: 3 }, method: "max-sharpe" };
  const { methods } = await optimize({ ...strategy, compare: [{ rule: "plug-in", lambda: [0.5, 3, 10, 50] }] }, table);
  const ratios = methods[1].points.map(({ fitted }) => fitted.informationRatio);
  expect(chosenOf(methods[0]).fitted.informationRatio).toBeGreaterThan(Math.max(...ratios) - 0.01);
});
