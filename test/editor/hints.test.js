import { expect, test } from "vitest";
import { headline } from "../../server/src/editor/figures.js";
import { hintsOf } from "../../server/src/editor/hints/hints.js";
import { EVERYTHING } from "../syntax/support.js";
import {
  ACCOUNT,
  analysisOf,
  BACKTEST,
  BELIEVED,
  changed,
  constraint,
  method,
  OPTIMIZE,
  point,
  SIMULATE,
  withMain,
  withPoint as resultWith,
} from "./fixture.js";

/** The text as the user sees it, with each hint in «». */
function shown(text, ...results) {
  const hints = hintsOf(analysisOf(text, ...results));
  return changed(
    text,
    hints.map(({ offset, label }) => ({ span: [offset, offset], text: `«${label}»` })),
  );
}

const expectHints = (marked, ...results) => expect(shown(marked.replace(/«.*?»/g, ""), ...results)).toBe(marked);

const [BOLD, CHOSEN] = OPTIMIZE.methods[0].points;
const withPoint = (changes, more) => ({ optimize: resultWith(changes, more) });

test("the smallest file shows the answer and what to hold", () => {
  expectHints(`data:«λ 4 · reward 3.7% · IR 0.77 expected»
  prices: prices.csv«AAPL 40.0% · Long/Short 40.0% · MSFT 20.0%»`);
});

test("each kind of line gets its hint", () => {
  expect(shown(EVERYTHING).match(/^.*«.*$/gm)).toEqual([
    '  assets: &held [AAPL«40.0%», MSFT«20.0%», "Long/Short"«40.0%», 0700«left out»]',
    "    tech: [AAPL, MSFT]«60.0%»",
    expect.stringMatching(/^benchmark:.*«portfolio's own return 14.7%, volatility 15.0%»/),
    "    - AAPL - MSFT = 2%«equilibrium 0.50%, posterior 1.25%»",
    "    - { view: tech = 8%, confidence: 60% }«equilibrium 5.00%, posterior 6.80%»",
    "method:«λ 4 · reward 3.7% · IR 0.77 expected» &main",
    "  - plug-in«reward 0.4% · IR 0.44 expected»",
    "    name: shrunk«reward 2.6% · IR 0.66 expected»",
    "  - 1«expect 13.1%, volatility 15.0% · IR 0.61» # bold",
    "  - 4«★ expect 14.7%, volatility 15.0% · IR 0.77»",
    "  max: 40%«40.0% · binding on 2 assets»",
    "    - tech <= 60%«60.0% · binding»",
    `    - '"Long/Short" >= 0.5 * AAPL'«slack by 20.0 points»`,
    "holdings: { shares: { AAPL: 120«sell 24» }«1 order · cost 5.00», cash: 25000 }",
  ]);
});

test("a grid shows the chosen λ only, and a short list on one line shows each ratio", () => {
  expectHints("lambda: { from: 0, to: 2 }«★ λ 4 · expect 14.7%, volatility 15.0%»");
  expectHints("lambda: [1, 2, 3, 4, 5, 6]«★ λ 4 · expect 14.7%, volatility 15.0%»");
  expectHints("lambda: [1«IR 0.61 expected», 4«★ IR 0.77 expected»]");
  expectHints("lambda: best«★ best λ 5.37 · expect 14.7%, volatility 15.0%»", {
    optimize: withMain({ points: [BOLD, { ...CHOSEN, lambda: 5.3712, isBest: true }] }),
  });
});

test("every method is scored at the main one's λ, on the main one's returns", () => {
  const total = method("hrp", [point(null, 0.12, 0.3, [1, 0, 0])], { objective: "total" });
  const [main] = OPTIMIZE.methods;
  const against = (first, benchmark = OPTIMIZE.benchmark) => ({
    optimize: { ...OPTIMIZE, benchmark, methods: [first, total] },
  });
  expectHints("compare: [hrp«volatility 15.0% · IR 0.30 expected»]", against(main));
  expectHints("compare: [hrp«reward 8.0% · IR 0.30 expected»]", against({ ...main, objective: "total" }));
  // A Sharpe ratio of 0.3 at a volatility of 15% is 4.5% over the rate, less 4 · 0.15².
  expectHints("compare: [hrp«reward -4.5% · Sharpe 0.30 expected»]", against(main, { name: "3%", isRiskless: true }));
});

test("after a backtest the realised ratio stands beside the expected one", () => {
  expectHints(
    `method: npeb«reward 3.7% · IR 0.77 expected, 0.03 realised»
compare: [plug-in«reward 0.4% · IR 0.44 expected, 0.13 realised»]
backtest:«IR 0.29 expected, 0.03 ± 0.51 realised» # all`,
    { optimize: OPTIMIZE, backtest: BACKTEST },
  );
});

test("a meaningless ratio is no number", () => {
  const methods = [{ ...BACKTEST.methods[0], realized: { informationRatio: -3.6, margin: 1, isMeaningless: true } }];
  const results = { optimize: OPTIMIZE, backtest: { ...BACKTEST, methods } };
  expectHints(
    "method: npeb«reward 3.7% · IR 0.77 expected, n/a realised»\nbacktest: {}«all but equals the benchmark»",
    results,
  );
  expect(headline(results)).toMatch(/realised n\/a$/);
});

test("the in-sample estimate never stands in for expected figures", () => {
  const results = withPoint({ expected: null, own: null });
  expectHints("benchmark: SPY\nmethod: npeb«no expected figures»\nlambda: 4«no expected figures»", results);
  expect(headline(results)).toBe("No expected figures");
});

test.each([
  [{ benchmark: { difference: 0.77, margin: 0.62 } }, ""],
  [{ equalWeights: { difference: 0.1, margin: 0.4, isWithinNoise: true } }, "within noise · "],
  [
    {
      benchmark: { difference: 0.77, margin: 0.62 },
      equalWeights: { difference: 0.1, margin: 0.4, isWithinNoise: true },
    },
    "within noise of equal weights · ",
  ],
  [{ equalWeights: { difference: -0.5, margin: 0.4 } }, "ratio trails equal weights · "],
  [{ equalWeights: { difference: 0, margin: 0, isWithinNoise: true } }, ""],
])("doubt about the edge comes first: %j", (edge, doubt) => {
  const results = { optimize: withMain({ edge }) };
  expect(shown("method: npeb", results)).toMatch(doubt ? `«${doubt}` : "«λ 4");
  expect(headline(results).toLowerCase()).toBe(
    `${doubt}expected return 14.7%, volatility 15.0% · reward 3.7%, ir 0.77`,
  );
});

test("a stated belief leads, and is never shown without history", () => {
  expectHints("method: npeb«5.0% if your views hold, 14.7% by history»", withPoint(BELIEVED, { belief: "views" }));
  expectHints("method: bayes«5.0% under your prior, 14.7% by history»", withPoint(BELIEVED, { belief: "prior" }));
  const optimize = { ...resultWith({ byHistory: { mean: 0.2, volatility: 0.15 } }), basis: "assumptions" };
  expectHints("data: {}\nassumptions: {}«14.7% assumed, 20.0% by history · risk 15.0%»", { optimize });
  expect(headline({ optimize })).toBe("Expected return 14.7% on your assumptions, 20.0% by history · volatility 15.0%");
});

test("a view that the main method does not use says so, and one that none uses has no hint", () => {
  const [main, other] = OPTIMIZE.methods;
  const text = (hint) => `blackLitterman:\n  views:\n    - AAPL - MSFT = 2%${hint}`;
  expectHints(text("«only in npeb: posterior 1.25%»"), { optimize: { ...OPTIMIZE, methods: [other, main] } });
  expectHints(text(""), { optimize: { ...OPTIMIZE, methods: [other] } });
});

test("a method's own window, λ and limits have their own hints", () => {
  const limit = (key, value) => ({ ...constraint([], key, value, 0.2), path: ["compare", 0, "constraints", key] });
  const window = { from: "2015-01", to: "2019-12" };
  const variant = method("short", [point(8, 0.05, 0.5, [1, 0, 0])], {
    rule: "npeb",
    window,
    constraints: [limit("max", 0.18), limit("maxVolatility", 0.13)],
  });
  expectHints(
    `compare:
  - name: short«npeb · reward 1.0% · IR 0.50 expected»
    window: 60«2015-01 to 2019-12»
    lambda: 8«expect 12.0%, volatility 15.0% · IR 0.50»
    constraints:
      max: 20%«largest 18.0% · slack»
      maxVolatility: 20%«13.0% · does not bind · 15.0% expected»`,
    { optimize: { ...OPTIMIZE, methods: [OPTIMIZE.methods[0], variant] } },
  );
});

test("the top level's λ speaks of a method that takes it", () => {
  expectHints(
    "method: { lambda: 4 }«λ 4 · reward 3.7% · IR 0.77 expected»\nlambda: [1«plug-in · ★ expect 12.5%, volatility 15.0% · IR 0.55»]",
  );
});

test("tail risk shows the cross-validated CVaR beside the fitted one", () => {
  const results = withPoint({ lambda: null }, { riskFrontier: { measure: "cvar" } });
  expectHints(
    "method: min-cvar«CVaR 8.5% expected, 6.6% in the window»\ncompare: [plug-in«CVaR 8.5% · IR 0.55 expected»]",
    results,
  );
});

test("cash, a budget and risk budgets show where they stand", () => {
  const weights = { AAPL: 1.5, MSFT: -0.3, cash: -0.2 };
  expectHints("cash: { rate: 3% }«borrows 20.0%»", withPoint({ weights }));
  expectHints("constraints:\n  budget: 0«30.0% long, 30.0% short»", withPoint({ weights: { AAPL: 0.3, MSFT: -0.3 } }));
  const results = withPoint({ riskContributions: { AAPL: 0.5, MSFT: 0.12 } }, { objective: "total" });
  expect(shown("method:\n  budgets:\n    tech: 60%", results)).toContain("tech: 60%«bears 62.0% of the risk»");
});

test("the holdings show what to expect of them, and each order", () => {
  const text = (now) => `holdings:«${now}»
  shares:«1 order at 2019-12 · cost 5.00»
    AAPL: 120«sell 24 shares · then 39.8%»`;
  expectHints(text("undecided · gain within noise"), { optimize: ACCOUNT });
  const current = { ...ACCOUNT.current, verdict: undefined, reason: undefined };
  expectHints(text("as held, expect 9.1%, volatility 15.0%"), { optimize: { ...ACCOUNT, current } });
});

test("a projection shows its range and its chances", () => {
  expectHints(
    `projection:«median 1,230 · 90% range 812 to 2,050»
  goal: 1500«25% chance»
  contribution: -50«under 1% chance of running out»`,
    { optimize: ACCOUNT },
  );
});

test("a simulation alone gives its rewards", () => {
  expectHints(
    `lambda: [1«simulated reward 1.00%», 4«simulated reward 4.00%»]
simulation: { periods: 6 }«500 runs of 6 periods»`,
    { simulate: SIMULATE },
  );
});

test("after an edit every hint is stale, and follows its own entry", () => {
  expectHints(
    `compare: [hrp, plug-in«stale · reward 0.4% · IR 0.44 expected»]
lambda: [4«stale · ★ expect 14.7%, volatility 15.0% · IR 0.77», 2]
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

test("a main method without λ has no reward, and λ names the method that it serves", () => {
  const equal = method("equal-weight", [point(null, 0.04, 0.4, [1 / 3, 1 / 3, 1 / 3])]);
  expectHints(
    `method: equal-weight«volatility 15.0% · IR 0.40 expected»
lambda: [4«npeb · ★ expect 14.7%, volatility 15.0% · IR 0.77»]
universe: { assets: [AAPL«33.4%», MSFT«33.3%», Long/Short«33.3%»] }`,
    { optimize: { ...OPTIMIZE, methods: [equal, OPTIMIZE.methods[0]] } },
  );
});

test.each([
  ["max: 30%«largest 22.9% · slack»", ["max"], 0.229, 0.3],
  ["maxTrackingError: 8%«7.98% · does not bind · 10.0% expected»", ["maxTrackingError"], 0.0798, 0.08],
  ["maxCvar: 7%«6.6% · does not bind · 8.5% expected»", ["maxCvar"], 0.066, 0.07],
  ["linear: [2 * AAPL + 7 * MSFT <= 5«2.20 · slack»]", ["linear", 0], 2.2, 5, { unit: "number" }],
  ["linear: [2 * AAPL + MSFT <= 150%«100.0% · slack»]", ["linear", 0], 1, 1.5],
  ["linear: [0.1 <= AAPL <= 0.5«40.0% · slack»]", ["linear", 0], 0.4, 0.1],
  ["linear: [AAPL >= MSFT + 5%«slack by 15.0 points»]", ["linear", 0], 0.2, 0.05, { isDifference: true }],
])("a constraint reads in its own terms: %s", (marked, path, value, limit, more) => {
  const constraints = [constraint(path, /\[?([^[]*)«/.exec(marked)[1], value, limit, more)];
  expectHints(`constraints: { ${marked} }`, { optimize: withMain({ constraints }) });
});

test("a level names the λ that it implies, and other methods stand at the same level", () => {
  const at = (level, lambda, mean) => ({ ...point(lambda, mean, 0.5, [1, 0, 0]), level });
  const levelMeasure = "volatility";
  const methods = [
    method("npeb", [at(0.15, 3.1416, 0.05), { ...at(0.3, 0.5, 0.06), levelsInReach: [0.1, 0.2] }], { levelMeasure }),
    method("shrinkage", [at(0.3, 1, 0.09), at(0.15, 2, 0.04)], { levelMeasure }),
  ];
  expectHints(
    `method: npeb«λ 3.14 · reward 1.9% · IR 0.50 expected»
compare: [shrinkage«expect 11.0% · reward 0.9% · IR 0.50»]
targetVolatility:
  - 15%«★ λ 3.14 · expect 12.0% at 15.0% risk · IR 0.50»
  - 0.3«out of reach · expect 13.0% at 15.0% risk · IR 0.50»`,
    { optimize: { ...OPTIMIZE, methods } },
  );
});

test("a target says what it is over", () => {
  expect(shown("method:\n  target: 6%", withPoint({ lambda: null, target: 0.06 }))).toContain(
    "6%«target is over SPY · expect 7.7% over it»",
  );
});

test("a signal gives its coefficient, and says when that is within noise", () => {
  const signals = { value: { correlation: 0.061, margin: 0.02 }, trend: { correlation: -0.01, margin: 0.03 } };
  expectHints(
    `signals:
  value: { file: value.csv }«information coefficient 0.061 ± 0.020»
  trend: { momentum: 12 }«IC -0.010 ± 0.030 · within noise»`,
    { optimize: withMain({ signals }) },
  );
});

test("a band shows the largest drift, and a policy how often it traded", () => {
  const current = { ...ACCOUNT.current, drift: { asset: "MSFT", distance: 0.032, band: 0.05 } };
  const backtest = { ...BACKTEST, methods: [{ ...BACKTEST.methods[0], tradesPerYear: 1.26 }] };
  expectHints("rebalance:«1.3 trades a year»\n  band: 5%«MSFT is 3.2 points off, 1.8 inside the band»", {
    optimize: { ...ACCOUNT, current },
    backtest,
  });
});

test("a limit on each value is one hint, which names those that bind", () => {
  const more = { status: "binding", values: ["Energy", "Tech"] };
  const constraints = [constraint(["each", "sector", "max"], "each sector max: 30%", 0.3, 0.3, more)];
  expectHints("constraints: { each: { sector: { max: 30%«binding on Energy and Tech» } } }", {
    optimize: withMain({ constraints }),
  });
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
