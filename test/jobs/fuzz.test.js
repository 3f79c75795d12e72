// Random strategies on awkward data, through the whole pipeline. FUZZ_RUNS sets how many.
import { expect, test } from "vitest";
import { assetName, engineForTests, errorsOf, tableOf } from "../support/engine.js";
import { market, oneOf, randomFor } from "../support/problems.js";
import { form, range, total } from "../support/reference.js";

const { attempt } = engineForTests();
const RUNS = Number(process.env.FUZZ_RUNS ?? 400);
const FIRST = Number(process.env.FUZZ_FIRST ?? 0);

function awkwardData(random, m) {
  const rows = market(random, m, oneOf(random, [3, 8, 26, 40, 40, 60]));
  const mishaps = [
    (row) => (row[m - 1] = row[0]),
    (row) => (row[1] = 0.002),
    (row) => (row[0] = 0),
    (row) => row.forEach((value, i) => (row[i] = Math.round(value * 25) / 25)),
    (row) => row.forEach((value, i) => (row[i] = value * 1e-5)),
    (row) => (row[0] = -row[1]),
    (row, t) => t === 2 && (row[1] = oneOf(random, [-1, -0.99, 25])),
    (row) => random.uniform() < 0.08 && (row[random.below(m)] = null),
  ];
  for (const mishap of mishaps) if (random.uniform() < 0.1) rows.forEach(mishap);
  const table = tableOf(rows);
  const caps = Object.keys(table.returns).map((name) => [name, rows.map(() => 1 + 100 * random.uniform())]);
  return { ...table, marketCaps: Object.fromEntries(caps) };
}

function randomStrategy(random, m, n) {
  const maybe = (chance, ...options) => (random.uniform() < chance ? oneOf(random, options) : undefined);
  const asset = () => assetName(random.below(m));
  const method = (name) => {
    const rule = oneOf(random, [
      "npeb",
      "npeb",
      "npeb",
      "bayes",
      "plug-in",
      "michaud",
      "min-variance",
      "risk-parity",
      "hrp",
      "market-cap",
    ]);
    if (!["npeb", "plug-in", "michaud"].includes(rule)) return { name, rule };
    const flavour = oneOf(random, [
      {},
      { mean: oneOf(random, ["bayes", "jorion", "black-litterman"]) },
      { model: oneOf(random, ["ar", { variance: "garch" }]) },
      rule === "npeb" ? { scoring: "out-of-bag" } : { target: oneOf(random, [0, 0.02, 0.1]) },
    ]);
    const covariance = maybe(
      0.5,
      "ledoit-wolf",
      "bayes",
      { ledoitWolf: "single-index" },
      { ledoitWolf: "identity" },
      { pca: 1 },
      { halfLife: 3 },
    );
    return { name, rule, ...flavour, covariance, objective: maybe(0.2, "total") };
  };
  return {
    data: { window: Math.max(2, n - 3), missing: maybe(0.3, "drop-period") },
    benchmark: maybe(0.6, { rate: "2%" }, { weights: "equal" }, { weights: "market-cap" }, assetName(m - 1)),
    blackLitterman: { views: [{ view: `${asset()} = 5%`, confidence: oneOf(random, ["50%", "100%"]) }] },
    method: method("one"),
    compare: maybe(0.3, [method("other")]),
    lambda: oneOf(random, [4, [0.5, 8], [1e-6, 1e6]]),
    constraints: {
      min: maybe(0.4, -0.1, "none", 0.02),
      max: maybe(0.4, 0.5, 0.8, 1 / m),
      linear: maybe(
        0.3,
        ["A000 + A001 <= 40%"],
        ["A000 + A001 <= 40%", `${asset()} >= 10%`, `${asset()} = 0.5 * ${asset()}`],
      ),
      maxGross: maybe(0.2, 1, 1.5),
      maxTurnover: maybe(0.2, 0, 0.3, 1.5),
      maxVolatility: maybe(0.15, 0.1, 0.25),
      maxTrackingError: maybe(0.1, 0, 0.05, 0.2),
      maxAssets: maybe(0.15, 1, 3),
      minPosition: maybe(0.15, 0.05, 0.3),
    },
    costs: maybe(0.3, { trading: "10bp" }, { trading: "5%" }),
    holdings: maybe(0.5, { weights: { A000: 0.5, A001: 0.5 } }, { weights: { A001: 0.7 } }),
    bootstrap: { samples: oneOf(random, [2, 12]) },
    backtest: {},
    simulation: { truth: "prior", periods: 24, runs: 2 },
  };
}

const notFinite = (value, path) =>
  typeof value === "object" && value !== null
    ? Object.entries(value).flatMap(([key, inner]) => notFinite(inner, `${path}.${key}`))
    : (typeof value === "number" && !Number.isFinite(value)) ||
        /NaN|undefined|Infinity/.test(typeof value === "string" ? value : "")
      ? [`${path} is ${value}`]
      : [];

function brokenLimits({ constraints: limits, holdings, benchmark }, { moments, objective }, weights) {
  const w = Object.values(weights);
  const [sizes, slack] = [w.filter((weight) => weight !== 0).map(Math.abs), 1e-6 * Math.max(1, ...w.map(Math.abs))];
  const names = [...new Set([...Object.keys(weights), ...Object.keys(holdings?.weights ?? {})])];
  const risk = Math.sqrt(Math.max(0, form(Object.values(moments.covariance).map(Object.values), w)));
  const overruns = {
    budget: Math.abs(total(w) - 1),
    min: (limits.min ?? 0) - Math.min(...w),
    max: Math.max(...w) - limits.max,
    linear: limits.linear && (weights.A000 ?? 0) + (weights.A001 ?? 0) - 0.4,
    maxGross: total(sizes) - limits.maxGross,
    maxTurnover:
      holdings &&
      total(names.map((name) => Math.abs((weights[name] ?? 0) - (holdings.weights[name] ?? 0)))) - limits.maxTurnover,
    maxVolatility: (objective === "total" || !benchmark) && risk - limits.maxVolatility,
    maxTrackingError: objective === "excess" && risk - limits.maxTrackingError,
    maxAssets: sizes.length - limits.maxAssets,
    minPosition: limits.minPosition - Math.min(...sizes),
  };
  return Object.keys(overruns).filter((key) => overruns[key] > slack);
}

test("no crash, no NaN, and no portfolio that breaks its constraints", { timeout: 600 * RUNS }, async () => {
  const faults = [];
  let solved = 0;
  for (const seed of range(RUNS).map((k) => FIRST + k)) {
    const random = randomFor(seed);
    const m = 3 + random.below(6);
    const table = awkwardData(random, m);
    const strategy = randomStrategy(random, m, table.dates.length);
    const study = ["backtest", "simulate"][seed % 6] ?? "optimize";
    const outcome = await attempt(study, strategy, table);
    const crashes = errorsOf(outcome).filter(({ code }) => code === "engine-fault");
    faults.push(...crashes.map(({ message }) => `${seed}: ${message}`), ...notFinite(outcome, seed));
    solved += Number(outcome.methods !== undefined);
    for (const method of (study === "optimize" && outcome.methods) || []) {
      if (["risk-parity", "hrp", "market-cap"].includes(method.rule)) continue;
      faults.push(
        ...method.points
          .flatMap(({ weights }) => brokenLimits(strategy, method, weights))
          .map((key) => `${seed}: ${key}`),
      );
    }
  }
  expect(faults).toEqual([]);
  expect(solved).toBeGreaterThan(RUNS / 3);
});

/** The same, with cash, a budget, kept holdings, young assets, variants and the rules that have no path. */
function randomAccount(random, m, n) {
  const maybe = (chance, ...options) => (random.uniform() < chance ? oneOf(random, options) : undefined);
  const base = randomStrategy(random, m, n);
  const blend = {
    rule: "blend",
    of: [
      { method: "npeb", share: 0.5 },
      { method: "hrp", share: 0.5 },
    ],
  };
  const estimates = { mean: maybe(0.5, "shrunk"), covariance: oneOf(random, ["shrunk", "oas", "denoised", "gerber"]) };
  const rules = [
    "shrinkage",
    "max-sharpe",
    "min-cvar",
    "min-cdar",
    "min-semivariance",
    "max-diversification",
    "inverse-volatility",
  ];
  const cash = maybe(0.4, { rate: "2%" }, { rate: 0, min: "-30%" }, { rate: "2%", min: "none" });
  return {
    ...base,
    data: { ...base.data, missing: maybe(0.4, "extend") },
    universe: maybe(0.15, { select: { top: m - 1, by: "information-ratio" } }),
    method: maybe(0.6, ...rules, blend, estimates, estimates) ?? base.method,
    compare: maybe(0.3, [{ name: "variant", window: Math.max(2, n >> 1), constraints: { max: 0.7 }, lambda: 2 }]),
    lambda: maybe(0.25, "best") ?? base.lambda,
    cash,
    constraints: {
      ...(random.uniform() < 0.4 && base.constraints),
      budget: cash ? undefined : maybe(0.25, 0, 0.7),
      maxCvar: maybe(0.1, 0.08),
      min: maybe(0.3, -0.3),
    },
    holdings: base.holdings && { ...base.holdings, keep: maybe(0.4, ["A001"]) },
    projection: maybe(0.2, { years: 3, start: 1000 }),
    bootstrap: { samples: oneOf(random, [2, 30]) },
    simulation: undefined,
  };
}

test("nor with cash, a budget, kept holdings or variants", { timeout: 600 * RUNS }, async () => {
  const faults = [];
  let solved = 0;
  for (const seed of range(RUNS).map((k) => FIRST + k)) {
    const random = randomFor(seed);
    const m = 3 + random.below(6);
    const table = awkwardData(random, m);
    const strategy = randomAccount(random, m, table.dates.length);
    const outcome = await attempt(seed % 5 === 0 ? "backtest" : "optimize", strategy, table);
    const crashes = errorsOf(outcome).filter(({ code }) => code === "engine-fault");
    faults.push(...crashes.map(({ message }) => `${seed}: ${message}`), ...notFinite(outcome, seed));
    solved += Number(outcome.methods !== undefined);
    const warned = outcome.diagnostics.some(({ code }) => code === "constraint-not-honoured");
    for (const { weights } of (!warned && outcome.methods?.[0].points) || []) {
      const slack = 1e-6 * Math.max(1, ...Object.values(weights).map(Math.abs));
      if (Math.abs(total(Object.values(weights)) - (strategy.constraints.budget ?? 1)) > slack)
        faults.push(`${seed}: budget`);
      if (strategy.holdings?.keep && Math.abs(weights.A001 - strategy.holdings.weights.A001) > slack)
        faults.push(`${seed}: kept`);
    }
    if (!warned && outcome.methods?.[0].constraints?.some(({ status }) => status === "broken"))
      faults.push(`${seed}: broken`);
  }
  expect(faults).toEqual([]);
  expect(solved).toBeGreaterThan(RUNS / 3);
});
