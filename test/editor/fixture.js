// Made-up results in which every figure is different, so that a test can tell where one came from.
import { applyChanges } from "../../server/src/editor/edits/scalars.js";
import { parseStrategy } from "../../server/src/strategy/syntax/document.js";

const ASSETS = ["AAPL", "MSFT", "Long/Short"];
const byAsset = (values) => Object.fromEntries(ASSETS.map((asset, i) => [asset, values[i]]));

/** The in-sample ratio is 1 above the expected one. The reward follows from the mean, at a variance of 0.01. */
export function point(lambda, mean, informationRatio, weights) {
  const expected = { mean, volatility: 0.1, reward: lambda && mean - lambda / 100, informationRatio };
  const inSample = { mean: 0.19, volatility: 0.09, reward: lambda && 0.12, informationRatio: informationRatio + 1 };
  return {
    lambda,
    weights: byAsset(weights),
    expected: { ...expected, margin: 0.62, meanMargin: 0.06, cvar: 0.085 },
    own: { mean: mean + 0.07, volatility: 0.15, meanMargin: 0.09 },
    tail: { confidence: 0.95, var: 0.05, cvar: 0.066, cdar: 0.21, semideviation: 0.11 },
    fitted: inSample,
    estimated: { ...inSample, mean: 0.18, basis: "bootstrap" },
  };
}

export const method = (name, points, more) => ({
  ...{ name, objective: "excess", chosen: 0, points, moments: {}, constraints: [], ...more },
});

export const constraint = (path, text, value, limit, more) => ({
  path: ["constraints", ...path],
  ...{ text, unit: "fraction", value, limit, status: "slack", shadowPrice: null, ...more },
});

export const OPTIMIZE = {
  name: null,
  periodsPerYear: 12,
  basis: "history",
  window: { from: "2010-01", to: "2019-12", periods: 120 },
  assets: ASSETS,
  methods: [
    {
      name: "npeb",
      objective: "excess",
      chosen: 1,
      points: [
        point(1, 0.061, 0.61, [0.7, 0.3, 0]),
        { ...point(4, 0.077, 0.77, [0.4, 0.2, 0.4]), eta: 1.25, effectiveLambda: 6.5 },
      ],
      moments: {},
      constraints: [
        constraint(["max"], "max: 40%", 0.4, 0.4, { status: "binding", assets: ["AAPL", "Long/Short"] }),
        constraint(["linear", 0], "tech <= 60%", 0.6, 0.6, {
          status: "binding",
          shadowPrice: { reward: 0.031, volatility: -0.012 },
        }),
        constraint(["linear", 1], '"Long/Short" >= 0.5 * AAPL', 0.2, 0, { isDifference: true }),
      ],
      views: [
        { text: "AAPL - MSFT = 2%", equilibrium: 0.005, view: 0.02, posterior: 0.0125 },
        { text: "tech = 8%", equilibrium: 0.05, view: 0.08, posterior: 0.068 },
      ],
      fits: {
        MSFT: {
          terms: ["intercept", "lag 1"],
          coefficients: [0.004, 0.21],
          standardErrors: [0.002, 0.09],
          forecast: { mean: 0.01, volatility: 0.05 },
          garch: { omega: 0.0001, alpha: 0.11, beta: 0.83, logLikelihood: 1 },
        },
      },
    },
    method("plug-in", [point(1, 0.055, 0.55, [1, 0, 0]), point(4, 0.044, 0.44, [0.9, 0.1, 0])]),
    method("shrunk", [point(8, 0.066, 0.66, [0, 1, 0])]),
  ],
  benchmark: { name: "SPY", isRiskless: false },
  assetFigures: byAsset([0.21, 0.17, 0.06].map((mean) => ({ mean, volatility: mean + 0.1 }))),
  leftOut: [{ asset: "0700", reason: "it has no return in 2010-01." }],
  groups: { tech: ["AAPL", "MSFT"] },
  prior: {
    mean: byAsset([0.05, 0.04, 0.03]),
    volatility: byAsset([0.2, 0.2, 0.1]),
    meanWeight: 0.04,
    covarianceWeight: 0.5,
  },
  trades: {
    trades: [
      {
        asset: "AAPL",
        heldWeight: 0.5,
        targetWeight: 0.4,
        finalWeight: 0.398,
        order: { shares: -24, price: 50, value: -1200, cost: 5 },
      },
    ],
    turnover: 0.1,
    cost: 0.0001,
    money: { pricedAt: "2019-12", value: 50000, costs: 5, cashLeft: 12.5 },
  },
};

const track = (informationRatio) => ({
  realized: { mean: 0.004, volatility: 0.13, informationRatio, margin: 0.51 },
  expected: { mean: 0.035, volatility: 0.12, informationRatio: 0.29 },
  ...{ reward: 0, maxDrawdown: 0.3, turnover: 2, estimatedRatio: 1.6, fallbacks: 0 },
});

const performance = (cagr) => ({
  ...{ cagr, volatility: 0.16, sharpe: 0.81, sortino: 1.2, calmar: 0.4, beta: 0.9, alpha: 0.01, cvar: 0.07 },
});

export const BACKTEST = {
  benchmark: OPTIMIZE.benchmark,
  benchmarkPerformance: performance(0.101),
  benchmarkWorstDrawdowns: [{ depth: 0.25 }],
  riskFree: "0",
  periodsPerYear: 12,
  periods: ["2020-01", "2020-02"],
  methods: OPTIMIZE.methods.map(({ name, points }, i) => ({
    name,
    rebalances: [],
    performance: performance(0.12 + i / 100),
    ...track(0.03 + i / 10),
    fixed: points.map(({ lambda }) => ({ lambda, ...track(-lambda / 100) })),
    versusMain: i === 0 ? null : { difference: i / 10, pValue: 0.4, distinguishable: false },
  })),
};

/** The results with other fields on the main method. */
export const withMain = (changes) => ({
  ...OPTIMIZE,
  methods: [{ ...OPTIMIZE.methods[0], ...changes }, ...OPTIMIZE.methods.slice(1)],
});

/** The results with the chosen point alone, and other fields on it and on its method. */
export const withPoint = (changes, more) =>
  withMain({ chosen: 0, points: [{ ...OPTIMIZE.methods[0].points[1], ...changes }], ...more });

/** Views that promise 5.0% where history shows 14.7%. */
export const BELIEVED = {
  ifViewsHold: { mean: 0.013, volatility: 0.1, reward: -0.027, informationRatio: 0.13 },
  ownIfViewsHold: { mean: 0.05, volatility: 0.15, meanMargin: 0 },
};

const wealth = (...last) => Object.fromEntries([5, 25, 50, 75, 95].map((level, i) => [level, [1000, 1100, last[i]]]));

export const ACCOUNT = {
  ...OPTIMIZE,
  current: {
    ...point(4, 0.021, 0.21, [0.5, 0.5, 0]),
    gain: { difference: 0.056, margin: 0.07, isWithinNoise: true, lambda: 4 },
    verdict: "undecided",
    reason: "within-noise",
  },
  projection: {
    ...{ percentiles: wealth(812.4, 1000, 1234.5, 1500, 2046), goal: 1500, chanceOfGoal: 0.25, chanceOfRuin: 0.001 },
    current: { percentiles: wealth(700, 900, 1111, 1400, 1900), chanceOfGoal: 0.2, chanceOfRuin: 0.02 },
  },
};

export const SIMULATE = {
  truth: "assumptions",
  periods: 6,
  runs: 500,
  methods: ["npeb", "oracle"].map((name, i) => ({
    name,
    points: [1, 4].map((lambda) => ({
      lambda,
      mean: 0.03,
      volatility: 0.02,
      reward: (i + lambda) / 100,
      standardError: 0.0002,
    })),
  })),
};

const source = (path, file, role, more) => ({
  ...{ path, file, role, shape: "wide", column: null, units: "prices", frequency: "daily", rows: 2516, notes: [] },
  ...{ from: "2010-01-04", to: "2019-12-31", series: [], sheets: [], sections: [], columns: [], ...more },
});

export const CATALOG = {
  sources: [
    source(["data", "prices"], "prices.csv", "prices", { series: [...ASSETS, "0700"], notes: ["Left out: Volume."] }),
    source(["data", "returns", 1], "book.xlsx", "returns", { series: ["SPY"], sheets: ["Returns", "Sheet 2"] }),
  ],
  series: [
    ...[...ASSETS, "0700", "SPY"].map((name, i) => ({
      name,
      kind: "returns",
      definedAt: { file: "/data/prices.csv", line: 1, column: 6 + 5 * i },
    })),
    { name: "DGS10", kind: "predictor" },
  ],
};

/** `computedFrom` is the text that the results are of; they are stale if it is another. */
export function analysisOf(text, results = { optimize: OPTIMIZE }, computedFrom = text) {
  return {
    document: parseStrategy(text),
    catalog: CATALOG,
    results: results && { document: parseStrategy(computedFrom), stale: computedFrom !== text, ...results },
  };
}

/** The text without its ‸, and where that stood. */
export const withCursor = (marked) => [marked.replace("‸", ""), marked.indexOf("‸")];

export const changed = (text, changes) => changes && applyChanges(text, changes);
