// Whatever the estimator, a portfolio that is the benchmark has no mean and no risk over it.
import { expect, test } from "vitest";
import { chosenOf, codesOf, engineForTests, simulated } from "../support/engine.js";
import { expectClose } from "../support/reference.js";

const { optimize, simulate, attempt } = engineForTests();
const bootstrap = { samples: 20 };
const { table } = simulated(5, 5, 60);
const weights = { A000: 0.4, A001: 0.3, A002: 0.1, A003: 0.1, A004: 0.1 };

const ESTIMATORS = [
  { covariance: "ledoit-wolf" },
  { covariance: { ledoitWolf: "single-index" } },
  { covariance: { pca: 1 } },
  { covariance: { halfLife: 12 } },
  { mean: "bayes", covariance: "bayes" },
  { mean: "jorion" },
  { mean: "black-litterman", covariance: "ledoit-wolf" },
  { model: "ar" },
  { model: { variance: "garch" } },
];
const beliefs = { prior: { nu: "20%" }, blackLitterman: { equilibrium: "equal", views: ["A001 - A002 = 3%"] } };

test.each(ESTIMATORS)("the least active risk is a weight benchmark's own, under %j", async (estimator) => {
  const strategy = {
    ...beliefs,
    benchmark: { weights },
    method: { rule: "min-variance", ...estimator },
    constraints: { maxTrackingError: "0.1%" },
    bootstrap,
  };
  const point = chosenOf((await optimize(strategy, table)).methods[0]);
  expectClose(Object.values(point.weights), Object.values(weights), 1e-6);
  expectClose([point.fitted.mean, point.fitted.volatility], [0, 0], 1e-6);
});

test.each([{ mean: "bayes" }, { mean: "jorion" }, { model: "ar" }])(
  "the ratio over a series does not set a forecast against its past average, under %j",
  async (estimator) => {
    const ratioOf = async (method) => {
      const strategy = { ...beliefs, benchmark: "A004", method: { rule: "equal-weight", ...method }, bootstrap };
      return chosenOf((await optimize(strategy, table)).methods[0]).fitted.informationRatio;
    };
    // A prior on total returns says nothing of the series, so the sample speaks.
    const overBenchmark = await ratioOf(estimator.mean === "bayes" ? {} : estimator);
    expect(await ratioOf({ ...estimator, objective: "total" })).toBeCloseTo(overBenchmark, 10);
  },
);

test.each(["sample", "ledoit-wolf", { halfLife: 12 }])(
  "Black–Litterman gives a copy of the benchmark no excess mean, under the covariance %j",
  async (covariance) => {
    const withIndex = { ...table, returns: { ...table.returns, Index: table.returns.A003 } };
    const method = { rule: "plug-in", mean: "black-litterman", covariance };
    const { methods } = await optimize({ ...beliefs, benchmark: "Index", method, bootstrap }, withIndex);
    expect(methods[0].moments.mean.A003).toBeCloseTo(0, 9);
    expect(Math.abs(methods[0].moments.mean.A001)).toBeGreaterThan(1e-4);
  },
);

const underPrior = {
  benchmark: { weights: "equal" },
  method: "equal-weight",
  lambda: 2,
  prior: { nu: "8%" },
  simulation: { truth: "prior", periods: 12, runs: 10 },
};

test("under a prior, a simulation still measures against the benchmark's weights", async () => {
  const [{ mean, volatility }] = (await simulate(underPrior, table)).methods[0].points;
  expectClose([mean, volatility], [0, 0], 1e-7);
});

test("a prior on active returns cannot hold a limit on total volatility", async () => {
  const outcome = await attempt("simulate", { ...underPrior, constraints: { maxVolatility: "30%" } }, table);
  expect(codesOf(outcome)).toContain("incompatible-settings");
});

const onFactors = (benchmark, factors, objective = "excess") =>
  optimize({ benchmark, method: { rule: "equal-weight", covariance: { factors }, objective }, bootstrap }, table);

test("a factor model keeps a weight benchmark's own risk in the tracking error", async () => {
  const ratioUnder = async (objective) =>
    chosenOf((await onFactors({ weights: { A000: 1 } }, ["A004"], objective)).methods[0]).fitted.informationRatio;
  expect(await ratioUnder("excess")).toBeCloseTo(await ratioUnder("total"), 10);
});

test("factors that miss the benchmark's risk are pointed out", async () => {
  expect(codesOf(await onFactors("A000", ["A004"]))).toContain("benchmark-not-explained");
  expect(codesOf(await onFactors("A000", ["A004", "A000"]))).not.toContain("benchmark-not-explained");
});
