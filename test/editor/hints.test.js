import { expect, test } from "vitest";
import { hintsOf } from "../../server/src/editor/hints.js";
import { EVERYTHING } from "../syntax/support.js";
import { analysisOf, BACKTEST, changed, OPTIMIZE, point, SIMULATE } from "./fixture.js";

/** The text as the user sees it, with each hint in «». */
function shown(text, ...results) {
  const hints = hintsOf(analysisOf(text, ...results));
  return changed(
    text,
    hints.map(({ offset, label }) => ({ span: [offset, offset], text: `«${label}»` })),
  );
}

const expectHints = (marked, ...results) => expect(shown(marked.replace(/«.*?»/g, ""), ...results)).toBe(marked);

test("the smallest file shows the answer and what to hold", () => {
  expectHints(`data:«npeb · λ 4 · reward 3.25% · IR 1.77 est.»
  prices: prices.csv«AAPL 40.0% · Long/Short 40.0% · MSFT 20.0%»`);
});

test("each kind of line gets its hint", () => {
  expect(shown(EVERYTHING).match(/^.*«.*$/gm)).toEqual([
    '  assets: &held [AAPL«40.0%», MSFT«20.0%», "Long/Short"«40.0%», 0700«left out»]',
    "    tech: [AAPL, MSFT]«60.0%»",
    "    - AAPL - MSFT = 2%«equilibrium 0.50% → posterior 1.25%»",
    "    - { view: tech = 8%, confidence: 60% }«equilibrium 5.00% → posterior 6.80%»",
    "method:«λ 4 · reward 3.25% · IR 1.77 est.» &main",
    "  - plug-in«λ 1 · reward 2.00% · IR 0.55 est.»",
    "    name: shrunk«λ 4 · reward 3.00% · IR 0.66 est.»",
    "  - 1«reward 6.10% · IR 0.90 est.» # bold",
    "  - 4«★ reward 3.25% · IR 1.77 est.»",
    "  max: 40%«40.0% · binding on 2 assets»",
    "    - tech <= 60%«60.0% · binding»",
    `    - '"Long/Short" >= 0.5 * AAPL'«slack by 20.0 percentage points»`,
    "holdings: { shares: { AAPL: 120«sell 24 shares → 39.8%» }, cash: 25000 }«1 trade · turnover 10.0%»",
  ]);
});

test("a grid shows the chosen λ only", () => {
  expectHints("lambda: { from: 0, to: 2 }«★ λ 4 · reward 3.25% · IR 1.77 est.»");
  expectHints("lambda: [1, 2, 3, 4, 5, 6]«★ λ 4 · reward 3.25% · IR 1.77 est.»");
  expectHints("lambda: [1«reward 6.10% · IR 0.90 est.», 4«★ reward 3.25% · IR 1.77 est.»]");
});

test("after a backtest the realised ratio stands beside each estimate", () => {
  expectHints(
    `method: npeb«λ 4 · reward 3.25% · IR 1.77 est. · 0.03 ± 0.51 realised»
compare: [plug-in«λ 1 · reward 2.00% · IR 0.55 est. · 0.13 ± 0.51 realised»]
lambda:
  - 1«reward 6.10% · IR 0.90 est. · -0.01 ± 0.51 realised»
backtest:«2 periods, 2020-01 to 2020-02 · IR 0.03 ± 0.51 realised» # all`,
    { optimize: OPTIMIZE, backtest: BACKTEST },
  );
});

test("a simulation alone gives its rewards", () => {
  expectHints(
    `lambda: [1«simulated reward 1.00% ± 0.02%», 4«simulated reward 4.00% ± 0.02%»]
simulation: { periods: 6 }«500 runs of 6 periods»`,
    { simulate: SIMULATE },
  );
});

test("after an edit every hint is stale, and follows its own entry", () => {
  expectHints(
    `compare: [hrp, plug-in«stale · λ 1 · reward 2.00% · IR 0.55 est.»]
lambda: [4«stale · ★ reward 3.25% · IR 1.77 est.», 2]
constraints:
  linear:
    - MSFT <= 5%
    - tech <= 60%«stale · 60.0% · binding»`,
    { optimize: OPTIMIZE },
    "compare: [plug-in]\nlambda: [1, 4]\nconstraints: { linear: [tech <= 60%, AAPL >= 1%] }",
  );
});

test("provisional figures say so", () => {
  const optimize = { ...OPTIMIZE, provisional: { resamples: 50, of: 500 } };
  expectHints("universe: { assets: [MSFT«provisional · 20.0%»] }", { optimize });
});

test("λ names the method when the main one has none", () => {
  const equal = {
    name: "equal-weight",
    objective: "excess",
    chosen: 0,
    points: [point(null, null, 0.4, [1 / 3, 1 / 3, 1 / 3])],
    constraints: [],
  };
  expectHints(
    `method: equal-weight«excess mean 8.0% · excess volatility 15.0% · IR 0.40 est.»
lambda: [4«★ npeb · reward 3.25% · IR 1.77 est.»]
universe: { assets: [AAPL«33.4%», MSFT«33.3%», Long/Short«33.3%»] }`,
    { optimize: { ...OPTIMIZE, methods: [equal, OPTIMIZE.methods[0]] } },
  );
});

const withMain = (changes) => ({ optimize: { ...OPTIMIZE, methods: [{ ...OPTIMIZE.methods[0], ...changes }] } });

test.each([
  ["max: 30%«largest 22.9% · slack»", ["max"], 0.229, 0.3],
  ["maxTrackingError: 8%«7.98% · slack»", ["maxTrackingError"], 0.0798, 0.08],
  ["linear: [2 * AAPL + 7 * MSFT <= 5«2.20 · slack»]", ["linear", 0], 2.2, 5],
  ["linear: [2 * AAPL + MSFT <= 150%«100.0% · slack»]", ["linear", 0], 1, 1.5],
  ["linear: [0.1 <= AAPL <= 0.5«40.0% · slack»]", ["linear", 0], 0.4, 0.1],
  ["linear: [AAPL >= MSFT + 5%«slack by 15.0 percentage points»]", ["linear", 0], 0.2, 0.05],
])("a constraint reads in its own terms: %s", (marked, path, value, limit) => {
  const text = /\[?([^[]*)«/.exec(marked)[1];
  const report = { path: ["constraints", ...path], text, unit: "fraction", value, limit, status: "slack" };
  expectHints(`constraints: { ${marked} }`, withMain({ constraints: [report] }));
});

test("a target is named, since the estimated mean falls short of it", () => {
  const points = [{ ...point(null, null, 0.6, [1, 0, 0]), target: 0.1 }];
  expectHints(
    "method: { target: 10% }«target 10.00% · mean 8.0% · volatility 15.0% · IR 0.60 est.»",
    withMain({ chosen: 0, points }),
  );
});

test("an optimum that no bootstrap has scored says so, unless the moments are known", () => {
  const [scored] = OPTIMIZE.methods[0].points;
  const results = withMain({ chosen: 0, points: [{ ...scored, estimated: { ...scored.estimated, basis: "fitted" } }] });
  expectHints("method: michaud«λ 1 · in-sample · reward 6.10% · IR 0.90 est.»", results);
  expectHints("method: plug-in«λ 1 · reward 6.10% · IR 0.90 est.»", {
    optimize: { ...results.optimize, window: null },
  });
});

test("a purchase of what is not held yet is named on the holdings", () => {
  const bought = { asset: "MSFT", heldWeight: 0, finalWeight: 0.2, order: null };
  const trades = { ...OPTIMIZE.trades, trades: [...OPTIMIZE.trades.trades, bought] };
  expectHints("holdings: { cash: 5 }«2 trades · turnover 10.0% · new: MSFT»", { optimize: { ...OPTIMIZE, trades } });
});

test("a small standard error is not shown as none", () => {
  const points = [{ lambda: 1, reward: 0.03442, standardError: 0.00003 }];
  expectHints("lambda: [1«simulated reward 3.442% ± 0.003%»]", {
    simulate: { ...SIMULATE, methods: [{ name: "npeb", points }] },
  });
});

test("a name that every object has is not taken for a result", () => {
  expectHints("universe: { assets: [constructor, __proto__], groups: { toString: [AAPL] } }");
});

test("there are no hints before there are results", () => {
  expectHints(EVERYTHING, null);
});
