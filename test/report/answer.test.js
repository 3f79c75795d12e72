import { describe, expect, it } from "vitest";
import { answerOf } from "../../client/report/answer.ts";
import { autocorrelations } from "../../client/report/autocorrelation.ts";

function optimized({ weights = { A: 1 / 3, B: 1 / 3, C: 1 / 3 }, mean = 0.08, benchmark = null } = {}) {
  const estimated = { mean, volatility: 0.1, informationRatio: mean / 0.1, basis: "bootstrap" };
  const method = {
    name: "npeb",
    rule: "npeb",
    objective: "excess",
    chosen: 0,
    points: [{ lambda: 2, weights, estimated }],
  };
  return {
    assets: Object.keys(weights),
    periodsPerYear: 12,
    window: { periods: 48 },
    benchmark: { name: benchmark },
    methods: [method, { ...method, name: "1/N", rule: "equal-weight" }],
  };
}

function tested(ours, theirs, distinguishable) {
  const track = (name, informationRatio) => ({
    name,
    estimatedRatio: 1.77,
    realized: { informationRatio, margin: 0.5 },
  });
  const equal = { ...track("1/N", theirs), versusMain: { distinguishable } };
  return { periods: ["2001-01", "2009-12"], methods: [track("npeb", ours), equal] };
}

const said = (report) => answerOf(report).map(({ lead, detail }) => [lead, ...detail.filter(Boolean)].join(" "));

describe("the answer in plain words", () => {
  it("gives weights that add up to 100%", () => {
    expect(said({ optimize: optimized() })[0]).toMatch(/^A 33\.4%, B 33\.3% and C 33\.3%\./);
  });

  it("says how much is sold short", () => {
    const [hold] = said({ optimize: optimized({ weights: { A: 1.3, B: -0.3, C: 0 } }) });
    expect(hold).toMatch(/2 of 3 assets.*sells 1 asset short, worth 30\.0%/);
  });

  it("says when less is expected than the benchmark", () => {
    const [, expected] = said({ optimize: optimized({ mean: -0.02, benchmark: "SPY" }) });
    expect(expected).toContain("estimated 2.0% a year less than SPY");
  });

  it("without a backtest, gives the margin of chance and claims no test", () => {
    const [, , sure, equal] = said({ optimize: optimized() });
    expect(sure).toMatch(/4 years of data.*±9\.8%.*usually too high/);
    expect(equal).toMatch(/^Not tested/);
  });

  it("puts the realised ratio beside the estimates, and says when it may be luck", () => {
    expect(said({ optimize: optimized(), backtest: tested(0.03, 0, false) })[2]).toMatch(
      /0\.03\s±\s0\.50.*1\.77.*luck/,
    );
    expect(said({ optimize: optimized(), backtest: tested(0.9, 0, false) })[2]).toContain("above zero");
  });

  it("says when the realised ratio is partly a fallback's", () => {
    const backtest = { ...tested(0.9, 0, false), periodsPerYear: 365 };
    backtest.methods[0].fallbacks = 1;
    expect(said({ optimize: optimized(), backtest })[2]).toContain("In 1 of those 2 days it had no solution");
  });

  it("scores a simulated rule without a λ at the main method's λ", () => {
    const score = (lambda, reward) => ({ lambda, reward, standardError: 0.001, mean: 0.08, volatility: 0.1 });
    const methods = [
      { name: "npeb", points: [score(2, 0.06)] },
      { name: "1/N", points: [{ ...score(null, null), rewards: [score(1, 0.05), score(2, 0.04)] }] },
    ];
    expect(said({ simulate: { methods, runs: 10, periods: 6 } })[0]).toMatch(/npeb 6\.00%.*1\/N 4\.00%/);
  });

  it.each([
    [0.9, 0.1, true, "Yes."],
    [0.1, 0.9, true, "No, it did worse."],
    [0.9, 0.1, false, "The data cannot tell them apart."],
  ])("on ratios of %d and %d for equal weights, told apart: %s", (ours, theirs, distinguishable, lead) => {
    expect(answerOf({ optimize: optimized(), backtest: tested(ours, theirs, distinguishable) })[3].lead).toBe(lead);
  });
});

describe("autocorrelations", () => {
  it("match a series worked by hand", () => {
    // Deviations −2, −1, 0, 1, 2: products sum to 4 at lag 1 and −1 at lag 2, and squares to 10.
    expect(autocorrelations([1, 2, 3, 4, 5], 20)).toEqual({ values: [0.4, -0.1], band: 1.96 / Math.sqrt(5) });
  });

  it("never take a gap for a zero, and do not exist for a constant", () => {
    expect(autocorrelations([null, 1, 2, 3, 4, 5, null], 20).values).toEqual([0.4, -0.1]);
    expect(autocorrelations([0.01, 0.01, 0.01, 0.01], 20).values).toEqual([]);
  });
});

it.each([
  [0.02, "2.0%"],
  [0.09, "8.0%"],
])("expects the lower mean where limits have changed the weights (fitted %d)", (mean, shown) => {
  const optimize = optimized();
  const fitted = { mean, volatility: 0.05, informationRatio: mean / 0.05 };
  Object.assign(optimize.methods[0].points[0], { fitted, estimatedBeforeLimits: true });
  expect(answerOf({ optimize })[1].lead).toContain(`An estimated ${shown} a year`);
});
