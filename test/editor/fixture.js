// Made-up results in which every figure is different, so that a test can tell where one came from.
import { applyChanges } from "../../server/src/editor/edits/scalars.js";
import { parseStrategy } from "../../server/src/strategy/syntax/document.js";

const ASSETS = ["AAPL", "MSFT", "Long/Short"];
const byAsset = (values) => Object.fromEntries(ASSETS.map((asset, i) => [asset, values[i]]));

export function point(lambda, reward, informationRatio, weights) {
  const figures = { mean: 0.08, volatility: 0.15, reward, informationRatio };
  return { lambda, weights: byAsset(weights), fitted: figures, estimated: { ...figures, basis: "bootstrap" } };
}

const constraint = (path, text, value, limit, more) => ({
  path: ["constraints", ...path],
  ...{ text, unit: "fraction", value, limit, status: "slack", shadowPrice: null, ...more },
});

export const OPTIMIZE = {
  name: null,
  periodsPerYear: 12,
  window: { from: "2010-01", to: "2019-12", periods: 120 },
  assets: ASSETS,
  methods: [
    {
      name: "npeb",
      chosen: 1,
      points: [
        point(1, 0.061, 0.9, [0.7, 0.3, 0]),
        { ...point(4, 0.0325, 1.77, [0.4, 0.2, 0.4]), eta: 1.25, effectiveLambda: 6.5 },
      ],
      moments: {},
      constraints: [
        constraint(["max"], "max: 40%", 0.4, 0.4, { status: "binding", assets: ["AAPL", "Long/Short"] }),
        constraint(["linear", 0], "tech <= 60%", 0.6, 0.6, {
          status: "binding",
          shadowPrice: { reward: 0.031, volatility: -0.012 },
        }),
        constraint(["linear", 1], '"Long/Short" >= 0.5 * AAPL', 0.2, 0),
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
    { name: "plug-in", chosen: 0, points: [point(1, 0.02, 0.55, [1, 0, 0])], moments: {}, constraints: [] },
    { name: "shrunk", chosen: 0, points: [point(4, 0.03, 0.66, [0, 1, 0])], moments: {}, constraints: [] },
  ],
  benchmark: { name: "SPY" },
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
    trades: [{ asset: "AAPL", heldWeight: 0.5, targetWeight: 0.4, finalWeight: 0.398, order: { shares: -24 } }],
    turnover: 0.1,
    cost: 0.0001,
    money: { pricedAt: "2019-12", value: 1, costs: 5, cashLeft: 12.5 },
  },
};

const track = (informationRatio) => ({
  realized: { mean: 0.004, volatility: 0.13, informationRatio, margin: 0.51 },
  ...{ reward: 0, maxDrawdown: 0.3, turnover: 2, estimatedRatio: 1.6, fallbacks: 0 },
});

export const BACKTEST = {
  periods: ["2020-01", "2020-02"],
  methods: OPTIMIZE.methods.map(({ name, points }, i) => ({
    name,
    ...track(0.03 + i / 10),
    fixed: points.map(({ lambda }) => ({ lambda, ...track(-lambda / 100) })),
    versusMain: i === 0 ? null : { verdict: `The data cannot tell ${name} from npeb.` },
  })),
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
