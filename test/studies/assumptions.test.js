import { describe, expect, test } from "vitest";
import {
  assetName,
  chosenOf,
  codesOf,
  engineForTests,
  errorsOf,
  month,
  simulated,
  tableOf,
} from "../support/engine.js";
import { expectClose, form, grid, inner, momentsOf, quadprog, range, scaled, total } from "../support/reference.js";

const { attempt, optimize, backtest, respond } = engineForTests();
const { rows, table } = simulated(11, 4, 120);
const sigma = scaled(momentsOf(rows).sigma, 12);
const byAsset = (values) => Object.fromEntries(values.map((value, i) => [assetName(i), value]));
const [MEANS, VOLATILITIES, ERRORS] = [
  [0.03, 0.05, 0.04, 0.06],
  [0.1, 0.2, 0.15, 0.25],
  [0.005, 0.02, 0.01, 0.03],
];
const withDeviations = (deviations) =>
  grid(4, (i, j) => (sigma[i][j] / Math.sqrt(sigma[i][i] * sigma[j][j])) * deviations[i] * deviations[j]);
const markowitz = (covariance, means, lambda) => quadprog(covariance, scaled(means, 1 / (2 * lambda)));
const assumptions = { mean: byAsset(MEANS) };
const MIX = [0.4, 0.1, 0.3, 0.2];
const mix = { weights: byAsset(MIX) };
const pointOf = async (strategy, data = table) => chosenOf((await optimize(strategy, data)).methods[0]);

describe("forecasts beside history", () => {
  test("give the means, and the window gives the rest", async () => {
    const result = await optimize({ assumptions, lambda: 2 }, table);
    const { weights, own } = chosenOf(result.methods[0]);
    expect([result.basis, result.methods[0].rule]).toEqual(["assumptions", "plug-in"]);
    expectClose(weights, markowitz(sigma, MEANS, 2), 1e-7);
    expectClose([own.mean, own.meanMargin], [inner(Object.values(weights), MEANS), 0]);
  });

  test("stated volatilities rescale the covariance and the tail, and history stands beside them", async () => {
    const stated = await pointOf({ assumptions: { ...assumptions, volatility: byAsset(VOLATILITIES) }, method: mix });
    expect(stated.own.volatility).toBeCloseTo(Math.sqrt(form(withDeviations(VOLATILITIES), MIX)), 10);
    expectClose(stated.byHistory.mean, (await pointOf({ method: mix })).own.mean);
    const { mu } = momentsOf(rows);
    const moved = (row) =>
      row.map((value, i) => MEANS[i] / 12 + ((value - mu[i]) * VOLATILITIES[i]) / Math.sqrt(sigma[i][i]));
    const worst = rows.map((row) => inner(moved(row), MIX)).sort((a, b) => a - b);
    expect(stated.tail.cvar).toBeCloseTo(-total(worst.slice(0, 6)) / 6, 10);
  });

  test("a growth rate comes back as the compound return", async () => {
    const strategy = { assumptions: { ...assumptions, volatility: byAsset(VOLATILITIES), compound: true } };
    const result = await optimize(
      { ...strategy, method: { weights: { A003: 1 } }, projection: { years: 20, start: 1 } },
      table,
    );
    const { own } = chosenOf(result.methods[0]);
    expect(result.projection.percentiles[50][20] ** (1 / 20) - 1).toBeCloseTo(MEANS[3], 3.5);
    expectClose([own.compound, own.volatility], [MEANS[3], VOLATILITIES[3]], 1e-10);
  });

  test("a benchmark series moves with the assets that track it", async () => {
    const withIndex = { ...table, returns: { ...table.returns, Index: rows.map((row) => (row[0] + row[1]) / 2) } };
    const { expected } = await pointOf({ assumptions, benchmark: "Index", method: mix }, withIndex);
    expect(expected.mean).toBeCloseTo(inner(MIX, MEANS) - 0.04, 7);
  });

  test("an asset that is the benchmark has no risk over it, whatever is stated", async () => {
    const stated = { ...assumptions, volatility: byAsset(VOLATILITIES), uncertainty: "2%" };
    const universe = { assets: range(4).map(assetName) };
    const { expected } = await pointOf({
      assumptions: stated,
      universe,
      benchmark: "A003",
      method: { weights: { A003: 1 } },
    });
    expectClose([expected.mean, expected.volatility, expected.meanMargin], [0, 0, 0], 1e-6);
  });

  test("a series that the stated correlations do not cover keeps its regression on the assets", async () => {
    const withSum = { ...table, returns: { ...table.returns, Sum: rows.map((row) => row[0] + row[1]) } };
    const strategy = {
      universe: { exclude: ["Sum"] },
      assumptions: {
        ...assumptions,
        assets: range(4).map(assetName),
        correlation: grid(4, (i, j) => (i === j ? 1 : -0.3)),
      },
      method: mix,
      holdings: { weights: { Sum: 1 } },
      stress: { Fall: { shocks: byAsset([-0.1, -0.2, 0.3, 0.3]) } },
    };
    const { current } = await optimize(strategy, withSum);
    const [first, second] = [sigma[0][0], sigma[1][1]];
    const scale = Math.sqrt((first + second + 2 * sigma[0][1]) / (first + second - 0.6 * Math.sqrt(first * second)));
    expect(current.stress.Fall).toBeCloseTo(-0.3 * scale, 6);
  });

  test("cash earns the forecast of its series", async () => {
    const withBills = { ...table, returns: { ...table.returns, Bills: rows.map((_, t) => 0.001 + t / 1e6) } };
    const strategy = { assumptions: { mean: { ...assumptions.mean, Bills: 0.025 } }, cash: { series: "Bills" } };
    const { own, expected } = await pointOf({ ...strategy, method: { weights: { A001: 0.5, cash: 0.5 } } }, withBills);
    expectClose([own.mean, expected.mean], [0.0375, 0.0125]);
  });

  test("a backtest says that they are hindsight", async () => {
    const result = await backtest(
      { assumptions, lambda: 2, data: { window: 100 }, backtest: { rebalance: 10 } },
      table,
    );
    expect(codesOf(result)).toContain("forecasts-are-hindsight");
  });

  test("the implied returns make a mix optimal, and a point more moves a weight as it says", async () => {
    const { impliedReturns } = await pointOf({ assumptions, method: mix, compare: ["plug-in"], lambda: 3 });
    expectClose(markowitz(sigma, Object.values(impliedReturns), 3), MIX, 1e-7);
    const { sensitivity } = (await optimize({ assumptions, lambda: 3 }, table)).methods[0];
    const moves = range(4).map(
      (i) => markowitz(sigma, MEANS.with(i, MEANS[i] + 0.01), 3)[i] - markowitz(sigma, MEANS, 3)[i],
    );
    expectClose(sensitivity, moves, 1e-7);
  });

  test.each([{ model: "ar" }, { method: "bayes" }, { universe: { select: { top: 2, by: "information-ratio" } } }])(
    "%j beside them is refused",
    async (keys) => {
      const errors = errorsOf(await attempt("optimize", { assumptions, ...keys }, table));
      expect(errors.map(({ code }) => code)).toEqual(["incompatible-settings"]);
    },
  );
});

describe("uncertain forecasts", () => {
  const alone = {
    assets: range(4).map(assetName),
    mean: MEANS,
    covariance: withDeviations(VOLATILITIES),
    uncertainty: ERRORS,
  };

  test("give the margin of errors that are correlated as the returns are", async () => {
    const margin = 1.96 * Math.sqrt(form(withDeviations(ERRORS), MIX));
    expectClose(
      (await optimize({ assumptions: alone, method: mix })).methods[0].points[0].own.meanMargin,
      margin,
      1e-9,
    );
    const beside = await pointOf({ assumptions: { ...assumptions, uncertainty: byAsset(ERRORS) }, method: mix });
    expectClose(beside.own.meanMargin, margin, 1e-9);
  });

  test("are what NPEB resamples: without limits its λ grows by the noise in the means", async () => {
    // With errors of covariance Σ/n, the best scale of Markowitz's bets is θ²/(θ² + (m − 1)/n), where θ is their ratio.
    const [n, lambda] = [100, 50];
    const stated = { ...alone, uncertainty: scaled(VOLATILITIES, 1 / Math.sqrt(n)) };
    const strategy = {
      assumptions: stated,
      method: "npeb",
      lambda,
      constraints: { min: "none" },
      bootstrap: { samples: 4000 },
    };
    const [safest, bold] = [0, 1].map((by) => quadprog(alone.covariance, scaled(MEANS, by), { min: -Infinity }));
    const squaredRatio = inner(bold, MEANS) - inner(safest, MEANS);
    const { effectiveLambda } = chosenOf((await optimize(strategy)).methods[0]);
    expect(lambda / effectiveLambda / (squaredRatio / (squaredRatio + 3 / n))).toBeCloseTo(1, 0);
    expect(effectiveLambda).toBeGreaterThan(1.5 * lambda);
  });
});

describe("fees", () => {
  const FEES = [0.001, 0.015, 0, 0.005];
  const costs = { fees: byAsset(FEES) };

  test("lower the means that the weights rest on, and a benchmark of weights pays none", async () => {
    const net = scaled(momentsOf(rows).mu, 12).map((value, i) => value - FEES[i]);
    expectClose((await pointOf({ costs, method: "plug-in", lambda: 4 })).weights, markowitz(sigma, net, 4), 1e-7);
    const { expected, fitted, fee } = await pointOf({ costs, method: "equal-weight", benchmark: { weights: "equal" } });
    expectClose(
      [expected.mean, fitted.mean, -fee],
      range(3).map(() => -total(FEES) / 4),
    );
  });

  test("are taken in each period of a backtest", async () => {
    const [{ returns, costs: paid, contributions }] = (await backtest({ costs, method: mix, backtest: {} }, table))
      .methods;
    expectClose(
      returns,
      rows.map((row) => inner(row, MIX) - inner(FEES, MIX) / 12),
    );
    expectClose(total(Object.values(contributions)) - paid.fees, total(returns) / 10);
  });
});

test("spending takes its share of every path", async () => {
  const projection = { years: 10, start: 100 };
  const [kept, spent] = await Promise.all(
    [{}, { spending: "4%" }].map(
      async (more) => (await optimize({ method: mix, projection: { ...projection, ...more } }, table)).projection,
    ),
  );
  expectClose(
    spent.percentiles[25],
    kept.percentiles[25].map((wealth, year) => wealth * 0.96 ** year),
    1e-9,
  );
  expectClose(spent.spending[50][10], (spent.percentiles[50][10] * 0.04) / 0.96, 1e-9);
});

test("a prior and views lead to figures and a projection of their own", async () => {
  const projection = { years: 10, start: 100 };
  const prior = { nu: "-20%", kappa: 120 };
  const result = await optimize({ prior, method: { rule: "plug-in", mean: "bayes" }, lambda: 4, projection }, table);
  const { weights, ownIfViewsHold } = chosenOf(result.methods[0]);
  expectClose(ownIfViewsHold.mean, (12 * inner(Object.values(weights), momentsOf(rows).mu) - 0.2) / 2, 1e-10);
  expect(result.projection.ifViewsHold.percentiles[50][10]).toBeLessThan(result.projection.percentiles[50][10] / 2);

  const under = async (view) => {
    const blackLitterman = { equilibrium: "equal", views: [{ view: `A000 = ${view}`, confidence: 1 }] };
    const method = { weights: { A000: 1 }, mean: "black-litterman" };
    return (await pointOf({ blackLitterman, method })).ownIfViewsHold.mean;
  };
  expectClose([await under("2%"), await under("20%")], [0.02, 0.2], 1e-9);
});

describe("stress", () => {
  const stress = { Span: { from: month(5), to: month(16) }, Shock: { shocks: { A001: "-30%" } } };
  const growth = (series) => series.reduce((value, earned) => value * (1 + earned), 1) - 1;
  const inSpan = (i) => growth(rows.slice(5, 17).map((row) => row[i]));

  test("a span outside the window is bought and held, and a shock carries over by the betas", async () => {
    const result = await optimize(
      { data: { window: 60 }, stress, method: mix, holdings: { weights: { A002: 0.5 } } },
      table,
    );
    const recent = momentsOf(rows.slice(60)).sigma;
    const shocked = range(4).map((i) => (-0.3 * recent[i][1]) / recent[1][1]);
    expectClose(chosenOf(result.methods[0]).stress, [inner(MIX, range(4).map(inSpan)), inner(MIX, shocked)], 1e-10);
    expectClose(result.current.stress, [inSpan(2) / 2, shocked[2] / 2], 1e-10);
  });

  test("an asset without history in a span follows the others, and that is said", async () => {
    const young = tableOf(rows.map((row, t) => [...row, t < 40 ? null : 2 * row[0]]));
    const result = await optimize({ data: { window: 60 }, stress, method: { weights: { A004: 1 } } }, young);
    expect(chosenOf(result.methods[0]).stress.Span).toBeCloseTo(growth(rows.slice(5, 17).map((row) => 2 * row[0])), 8);
    expect(codesOf(result)).toContain("stress-estimated");
  });

  test("a span that the data covers only in part is warned of", async () => {
    const result = await optimize({ stress: { Early: { from: "1999-06", to: "2000-06" } }, method: mix }, table);
    expect(codesOf(result)).toContain("stress-partly-covered");
  });
});

test("smoothed returns are warned of, and the fix brings back the risk that they hid", async () => {
  const plain = simulated(5, 2, 600).rows;
  let reported = 0;
  const smoothed = tableOf(plain.map(([first, second]) => [(reported = 0.6 * reported + 0.4 * first), second]));
  const method = { weights: { A000: 1 } };
  const { findings } = await respond("optimize", { method }, smoothed);
  const [{ edits }] = findings.find(({ code }) => code === "smoothed-returns").fixes;
  expect(edits).toEqual([{ op: "append", path: ["data", "unsmooth"], value: "A000" }]);
  const mended = await optimize({ method, data: { unsmooth: ["A000"] } }, smoothed);
  expect(chosenOf(mended.methods[0]).own.volatility / Math.sqrt(12 * momentsOf(plain).sigma[0][0])).toBeCloseTo(1, 0.7);
  expect(codesOf(mended)).toEqual([]);
  expect(codesOf(await optimize({ method }, tableOf(plain)))).toEqual([]);
});
