// Each rule through a strategy, against the paper's recipe: one quadprog call for each resample and setting.
import { describe, expect, test } from "vitest";
import { Random } from "../../server/src/numerics/random.ts";
import { chosenOf, codesOf, engineForTests, errorsOf, simulated, tableOf } from "../support/engine.js";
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

const { optimize, backtest, simulate, attempt } = engineForTests();
const SAMPLES = 20;
const bootstrap = { samples: SAMPLES, seed: 7 };

const drawsFor = (rows) =>
  range(SAMPLES).map((b) => [...new Random("resample", 7, b).rows(new Int32Array(rows.length))]);
const resamplesOf = (rows) => drawsFor(rows).map((draw) => momentsOf(draw.map((t) => rows[t])));

/** Step 2: the annual figures of the resamples' portfolios, each under its own moments. */
function scored(portfolios, scoringMoments, lambda) {
  const e = mean(portfolios.map((w, b) => inner(w, scoringMoments[b].mu)));
  const variance = mean(portfolios.map((w, b) => form(scoringMoments[b].second, w))) - e * e;
  return { reward: 12 * (e - lambda * variance), informationRatio: (Math.sqrt(12) * e) / Math.sqrt(variance) };
}

describe.each([
  ["long only", 1, { min: 0, max: 0.4 }, 0],
  ["short sales", 2, { min: -0.2, max: Infinity }, 0],
  ["no limits", 3, { min: -Infinity, max: Infinity }, 0],
  ["a falling market", 4, { min: 0, max: Infinity }, -0.04],
])("NPEB with %s", (_, seed, bounds, drift) => {
  const rows = simulated(seed, 6, 40).rows.map((row) => row.map((value) => value + drift));
  const constraints = Object.fromEntries(
    Object.entries(bounds).map(([key, v]) => [key, Number.isFinite(v) ? v : "none"]),
  );
  const [window, resamples] = [momentsOf(rows), resamplesOf(rows)];
  const at = ({ second, mu }, theta) => quadprog(second, scaled(mu, theta), bounds);
  const thetas = [0, ...range(70).flatMap((k) => [1e-3 * 1.2 ** k, -1e-3 * 1.2 ** k])];

  test("its figures and weights are the recipe's, and no η does better", async () => {
    const { points, chosen } = (await optimize({ lambda: [0.5, 4, 64], constraints, bootstrap }, tableOf(rows)))
      .methods[0];
    const rivals = thetas.map((theta) => resamples.map((resample) => at(resample, theta)));
    const scoringMoments = resamples.map(() => window);
    for (const { lambda, eta, weights, estimated } of points) {
      const theta = eta / (2 * lambda);
      const { reward, informationRatio } = scored(
        resamples.map((resample) => at(resample, theta)),
        scoringMoments,
        lambda,
      );
      expectClose(weights, at(window, theta), 1e-6);
      expectClose([estimated.reward, estimated.informationRatio], [reward, informationRatio], 1e-6);
      expect(Math.max(...rivals.map((rival) => scored(rival, scoringMoments, lambda).reward))).toBeLessThan(
        reward + 1e-8,
      );
    }
    expect(points[chosen].estimated.informationRatio).toBe(
      Math.max(...points.map((p) => p.estimated.informationRatio)),
    );
    if (drift < 0) expect(points[2].eta).toBeLessThan(0);
  });

  test("plug-in at the effective λ gives the same weights", async () => {
    const [{ effectiveLambda, weights }] = (await optimize({ lambda: 4, constraints, bootstrap }, tableOf(rows)))
      .methods[0].points;
    expectClose(weights, quadprog(window.sigma, scaled(window.mu, 1 / (2 * effectiveLambda)), bounds), 1e-6);
  });

  test("out of bag, each resample is scored on the rows that it left out", async () => {
    const strategy = { method: { scoring: "out-of-bag" }, lambda: 4, constraints, bootstrap };
    const [{ eta, estimated }] = (await optimize(strategy, tableOf(rows))).methods[0].points;
    const leftOut = drawsFor(rows).map((draw) => momentsOf(rows.filter((_, t) => !draw.includes(t))));
    const rewardAt = (theta) =>
      scored(
        resamples.map((resample) => at(resample, theta)),
        leftOut,
        4,
      ).reward;
    const least = inner(quadprog(window.sigma, scaled(window.mu, 0), bounds), window.mu);
    expect(estimated.reward).toBeCloseTo(rewardAt(eta / 8), 6);
    expect(eta / 8).toBeGreaterThan(least - 1e-8);
    expect(Math.max(...thetas.filter((theta) => theta >= least).map(rewardAt))).toBeLessThan(estimated.reward + 1e-7);
  });
});

describe("the other rules", () => {
  const { rows, table } = simulated(5, 6, 40);
  const [window, resamples] = [momentsOf(rows), resamplesOf(rows)];
  const markowitz = ({ sigma, mu }) => quadprog(sigma, scaled(mu, 1 / 8));
  const first = async (method, more) =>
    chosenOf((await optimize({ method, lambda: 4, bootstrap, ...more }, table)).methods[0]);

  test("plug-in is Markowitz's, and is assessed by the same bootstrap", async () => {
    const { weights, estimated } = await first("plug-in");
    expectClose(weights, markowitz(window), 1e-6);
    expect(estimated.reward).toBeCloseTo(
      scored(
        resamples.map(markowitz),
        resamples.map(() => window),
        4,
      ).reward,
      6,
    );
  });

  test("Michaud's rule averages the resamples' weights", async () => {
    const portfolios = resamples.map(markowitz);
    expectClose(
      (await first("michaud")).weights,
      range(6).map((i) => mean(portfolios.map((w) => w[i]))),
      1e-6,
    );
  });

  test("minimum variance", async () => {
    expectClose((await first("min-variance")).weights, quadprog(window.sigma, scaled(window.mu, 0)), 1e-6);
  });

  test("a target is an equality, with a warning where it is inefficient", async () => {
    const [least, most] = [Math.min(...window.mu), Math.max(...window.mu)];
    for (const share of [0.02, 0.95]) {
      const target = least + share * (most - least);
      const outcome = await optimize({ method: { rule: "plug-in", target: 12 * target }, bootstrap }, table);
      expectClose(
        outcome.methods[0].points[0].weights,
        quadprog(window.sigma, scaled(window.mu, 0), { equal: [[window.mu, target]] }),
        1e-6,
      );
      expect(codesOf(outcome).includes("target-inefficient")).toBe(share < 0.5);
    }
    const [{ message }] = errorsOf(await attempt("optimize", { method: { rule: "plug-in", target: "90%" } }, table));
    expect(message).toContain(`${Number((1200 * most).toFixed(2))}%`);
  });

  test("risk parity gives each asset the same share of the variance", async () => {
    const w = Object.values((await first("risk-parity")).weights);
    expectClose(
      w.map((weight, i) => (weight * inner(window.sigma[i], w)) / form(window.sigma, w)),
      w.map(() => 1 / 6),
      1e-8,
    );
  });

  test("inverse volatility, in every study", async () => {
    const inverses = range(6).map((i) => window.sigma[i][i] ** -0.5);
    const method = "inverse-volatility";
    expectClose(
      (await first(method, { benchmark: { weights: "equal" } })).weights,
      scaled(inverses, 1 / total(inverses)),
    );
    const longer = tableOf([...rows, rows[0], rows[1]]);
    const tested = await backtest({ method, data: { window: 40 }, backtest: {}, bootstrap }, longer);
    expectClose(tested.methods[0].rebalances[0].weights, scaled(inverses, 1 / total(inverses)));
    const assumptions = {
      assets: ["a", "b"],
      mean: [0.04, 0.1],
      volatility: [0.1, 0.2],
      correlation: grid(2, (i, j) => +(i === j)),
    };
    const { methods } = await simulate({ method, assumptions, simulation: { periods: 400, runs: 50 } });
    expect(methods[0].points[0].mean).toBeCloseTo(0.06, 3);
  });

  test("hierarchical risk parity splits between clusters, then within them", async () => {
    const [volatility, isPair] = [[0.1, 0.2, 0.3, 0.15], (i, j) => i % 2 === j % 2];
    const correlation = grid(4, (i, j) => (i === j ? 1 : isPair(i, j) ? 0.8 : 0.1));
    const sigma = grid(4, (i, j) => volatility[i] * volatility[j] * correlation[i][j]);
    const within = (i) => {
      const precisions = volatility.map((value, j) => (isPair(i, j) ? value ** -2 : 0));
      return scaled(precisions, 1 / total(precisions));
    };
    const risk = (i) => form(sigma, within(i));
    const assumptions = { assets: ["a", "b", "c", "d"], mean: [0.05, 0.05, 0.05, 0.05], volatility, correlation };
    const { weights } = (await optimize({ assumptions, method: "hrp" })).methods[0].points[0];
    expectClose(
      weights,
      range(4).map((i) => (within(i)[i] * risk(i + 1)) / (risk(0) + risk(1))),
    );
  });

  test("a rule that breaks a constraint says so", async () => {
    const strategy = { method: "equal-weight", constraints: { assets: { A000: { max: "5%" } } } };
    expect(codesOf(await optimize(strategy, table))).toContain("constraint-not-honoured");
  });

  test("a prior of overwhelming strength gives Markowitz's weights", async () => {
    const truth = momentsOf(simulated(6, 6, 60).rows);
    const n0 = 1e12;
    const prior = { kappa: 1e12, n0, nu: scaled(truth.mu, 12), psi: scaled(truth.sigma, 12 * (n0 - 7)) };
    expectClose((await first("bayes", { prior })).weights, markowitz(truth), 1e-4);
  });

  test("a reward with no maximum is refused, with the remedy", async () => {
    const outcome = await attempt("optimize", { constraints: { min: "none" } }, simulated(7, 12, 6).table);
    expect(errorsOf(outcome)).toMatchObject([
      { code: "no-maximum", message: expect.stringContaining("constraints.min") },
    ]);
  });
});

test("reordering the assets changes nothing, for any rule", async () => {
  const { table } = simulated(8, 7, 50);
  const reversed = { ...table, returns: Object.fromEntries(Object.entries(table.returns).reverse()) };
  const compare = [
    "bayes",
    "plug-in",
    "michaud",
    "min-variance",
    "risk-parity",
    "hrp",
    "ledoit-wolf",
    { name: "srg", model: "srg" },
  ];
  const strategy = { compare, benchmark: "A006", constraints: { max: "40%" }, bootstrap };
  const [one, other] = [await optimize(strategy, table), await optimize(strategy, reversed)];
  expect(other.assets).toEqual(one.assets.toReversed());
  expect(other.methods.map(({ points }) => points)).toEqual(one.methods.map(({ points }) => points));
});
