// The rules beyond variance, as a user meets them.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { assetName, chosenOf, codesOf, engineForTests, errorsOf, simulated } from "../support/engine.js";
import { leastOver, riskByDefinition, riskProgram } from "../support/linear-reference.js";
import { expectClose, range, total } from "../support/reference.js";

const engine = engineForTests();
const m = 8;
const { rows, table } = simulated(3, m, 120);
const [A, B, C, D] = range(4).map(assetName);
const NAMES = range(m).map(assetName);
const QUICK = { bootstrap: { samples: 20 } };
const GROUPS = { universe: { groups: { first: NAMES.slice(0, 3), rest: NAMES.slice(3) } } };
const ASSUMED = {
  assumptions: {
    assets: ["X", "Y"],
    mean: [0.04, 0.08],
    volatility: [0.1, 0.2],
    correlation: [
      [1, 0.2],
      [0.2, 1],
    ],
  },
};

const optimize = (strategy, data = table) => engine.optimize({ ...QUICK, ...strategy }, data);
const attempt = (strategy, data = table) => engine.attempt("optimize", { ...QUICK, ...strategy }, data);
const pointOf = async (strategy) => chosenOf((await optimize(strategy)).methods[0]);
const listed = (byAsset) => NAMES.map((name) => byAsset[name]);
const brokenIn = ({ constraints }) => constraints.filter(({ status }) => status === "broken").map(({ text }) => text);
const messageOf = ({ diagnostics }, code) => diagnostics.find((found) => found.code === code)?.message;

const WHOLE_MANDATE = {
  ...GROUPS,
  holdings: { weights: Object.fromEntries(NAMES.map((name) => [name, 1 / m])) },
  costs: { trading: "5bp" },
  constraints: {
    min: "-10%",
    max: "40%",
    linear: ["first >= 20%"],
    maxGross: "115%",
    maxTurnover: "130%",
    maxAssets: 4,
    minPosition: "4%",
    maxVolatility: "15%",
    maxCvar: "9%",
  },
};

describe.each(["cvar", "cdar", "semivariance", "mad"])("min-risk on %s", (risk) => {
  const method = { rule: "min-risk", risk };
  const reported = (w) => {
    const value = riskByDefinition(risk, rows, listed(w));
    return risk === "semivariance" ? Math.sqrt(12 * value) : value;
  };

  test("has a rising, convex frontier that its portfolios lie on", async () => {
    const [safest] = (await optimize({ method })).methods;
    const { measure, points } = safest.riskFrontier;
    const slopes = points.slice(1).map((point, k) => (point.risk - points[k].risk) / (point.mean - points[k].mean));
    expect([measure, points.length]).toEqual([risk, 20]);
    expect(slopes.every((slope, k) => slope >= (slopes[k - 1] ?? 0) - 1e-6)).toBe(true);
    expectClose(points[0].risk, reported(safest.points[0].weights), 1e-9);
    const aimed = await pointOf({ method: { ...method, target: points[9].mean } });
    expectClose([aimed.fitted.mean, reported(aimed.weights)], [points[9].mean, points[9].risk], 1e-8);
    expect(aimed.expected.cvar).toBeGreaterThan(0);
  });

  test("meets a whole mandate, and a target net of costs", async () => {
    const [result] = (await optimize({ ...WHOLE_MANDATE, method: { ...method, target: "8%" } })).methods;
    expect(brokenIn(result)).toEqual([]);
    expect(result.points[0].fitted.mean).toBeGreaterThan(0.08 - 1e-8);
    expect(result.points[0].search.exact).toBe(true);
  });

  test("names a conflict, and a target that is out of reach or inefficient", async () => {
    const conflict = await attempt({ method, constraints: { max: "30%", maxVolatility: "5%" } });
    expect(messageOf(conflict, "constraints-conflict")).toMatch(/meets “maxVolatility: 5%”\. Ease/);
    expect(codesOf(await attempt({ method: { ...method, target: "90%" } }))).toEqual(["target-out-of-reach"]);
    const { fitted } = await pointOf({ method });
    expect(codesOf(await optimize({ method: { ...method, target: fitted.mean - 0.005 } }))).toContain(
      "target-inefficient",
    );
  });
});

describe("min-risk", () => {
  test("takes its confidence, and the returns over a benchmark where asked", async () => {
    const method = { rule: "min-risk", confidence: "90%" };
    const region = {
      lower: range(m).map(() => 0),
      upper: range(m).map(() => 1),
      rows: [{ linear: range(m).map(() => 1), lower: 1, upper: 1 }],
    };
    const { tail } = await pointOf({ method });
    expectClose([tail.confidence, tail.cvar], [0.9, leastOver(region, riskProgram("cvar", rows, 0.9))], 1e-9);
    const tracker = await pointOf({
      method: { rule: "min-risk", risk: "mad", objective: "excess" },
      benchmark: { weights: "equal" },
    });
    expectClose(
      tracker.weights,
      NAMES.map(() => 1 / m),
      1e-8,
    );
  });

  test("warns of a thin tail, and refuses a CVaR without a minimum", async () => {
    const short = simulated(1, m, 6).table;
    expect(codesOf(await optimize({ method: "min-cvar" }))).not.toContain("thin-tail");
    expect(messageOf(await optimize({ method: "min-cdar", data: { window: 60 } }), "thin-tail")).toContain(
      "100 periods",
    );
    expect(codesOf(await optimize({ method: "min-cvar" }, short))).toContain("more-assets-than-periods");
    expect(errorsOf(await attempt({ method: "min-cvar", constraints: { min: "none" } }, short))).toMatchObject([
      { code: "no-minimum" },
    ]);
  });

  test("has no scenarios under assumptions, but has in a simulation", async () => {
    const strategy = { ...ASSUMED, method: "min-cvar" };
    expect(codesOf(await engine.attempt("optimize", strategy))).toEqual(["no-scenarios"]);
    const { methods } = await engine.simulate({ ...strategy, simulation: { periods: 200, runs: 5 } });
    expect(methods[0].points[0].volatility).toBeLessThan(0.11);
  });

  test("says so if the solver's file is missing, which other rules never read", () => {
    const folder = mkdtempSync(join(tmpdir(), "frontier-lens-"));
    cpSync("dist", folder, { recursive: true, filter: (path) => !/\.(wasm|map)$/.test(path) });
    const run = (name) =>
      spawnSync("node", [join(folder, "cli.cjs"), "optimize", `samples/${name}.strategy.yaml`], { encoding: "utf8" });
    const [needing, other] = [run("tail-risk"), run("stocks-bonds-cash")];
    rmSync(folder, { recursive: true });
    expect(needing.stderr).toMatch(/error solver-unavailable: .*highs\.wasm/);
    expect(other.status).toBe(0);
  });
});

describe("maxCvar", () => {
  const least = async () => (await pointOf({ method: "min-cvar" })).tail.cvar;

  test.each(["npeb", "plug-in", "michaud", "max-diversification", "min-semivariance"])("binds %s", async (rule) => {
    const maxCvar = (await least()) + 1e-5;
    const [result] = (await optimize({ method: rule, lambda: 1, constraints: { maxCvar } })).methods;
    expectClose(chosenOf(result).tail.cvar, maxCvar, 1e-8);
    expect(result.constraints.at(-1).status).toBe("binding");
  });

  test("has the shadow price that easing it earns", async () => {
    const maxCvar = (await least()) + 0.01;
    const at = async (limit) =>
      (await optimize({ method: "plug-in", lambda: 1, constraints: { maxCvar: limit } })).methods[0];
    const [tight, eased] = [await at(maxCvar), await at(maxCvar + 1e-4)];
    const gain = (eased.points[0].fitted.reward - tight.points[0].fitted.reward) / 1e-4;
    expect(tight.constraints.at(-1).shadowPrice.reward / gain).toBeCloseTo(1, 1);
  });

  test("in a conflict is offered the least CVaR there is", async () => {
    const message = messageOf(
      await attempt({ method: "plug-in", constraints: { maxCvar: "1%" } }),
      "constraints-conflict",
    );
    const offered = Number(/to ([\d.]+)%/.exec(message)[1]) / 100;
    expect(offered).toBeCloseTo(Math.ceil(1e4 * (await least())) / 1e4, 9);
  });

  test("needs data", async () => {
    expect(codesOf(await engine.attempt("optimize", { ...ASSUMED, constraints: { maxCvar: "5%" } }))).toEqual([
      "no-scenarios",
    ]);
  });
});

describe("risk parity and HRP", () => {
  test("a group's budget is split equally, after the assets that have their own", async () => {
    const method = { rule: "risk-parity", budgets: { first: "50%", [A]: "10%", [D]: 0, default: "40%" } };
    const { riskContributions, weights } = await pointOf({ ...GROUPS, method });
    expectClose(listed(riskContributions), [0.1, 0.25, 0.25, 0, 0.1, 0.1, 0.1, 0.1], 1e-9);
    expect(weights[D]).toBe(0);
  });

  test.each(["risk-parity", "hrp"])("%s keeps within bounds, and says how much risk moved", async (method) => {
    const free = await pointOf({ method });
    const outcome = await optimize({ method, constraints: { min: "9%", max: "14%" } });
    const [point] = outcome.methods[0].points;
    const moved =
      total(NAMES.map((name) => Math.abs(point.riskContributions[name] - free.riskContributions[name]))) / 2;
    expect(brokenIn(outcome.methods[0])).toEqual([]);
    expectClose([total(listed(point.weights)), point.limitsMovedRisk], [1, moved], 1e-9);
    expect(messageOf(outcome, "limits-moved-risk")).toContain("“max: 14%”");
    expect(codesOf(outcome)).not.toContain("constraint-not-honoured");
    expect(await pointOf({ method, constraints: { min: "-10%", max: "90%" } })).toEqual(free);
  });

  test.each(["risk-parity", "hrp", "max-diversification"])(
    "%s holds cash only where the bounds need it",
    async (method) => {
      const cashUnder = async (max) =>
        (await pointOf({ method, cash: { rate: "2%", min: "-50%" }, constraints: { max } })).weights.cash;
      expectClose([await cashUnder("14%"), await cashUnder("10%")], [0, 0.2], 1e-7);
    },
  );

  test("risk parity meets group limits, and names those that need a short sale", async () => {
    const limited = (linear, more) => ({ ...GROUPS, method: "risk-parity", constraints: { linear, ...more } });
    const { weights, riskContributions } = await pointOf(limited(["first <= 15%", `${D} = 0`]));
    expectClose([weights[A] + weights[B] + weights[C], weights[D]], [0.15, 0], 1e-9);
    expectClose(listed(riskContributions).slice(5), listed(riskContributions).slice(4, 7), 1e-8);
    const conflict = await attempt(limited(["first <= -5%"], { min: "-10%" }));
    expect(messageOf(conflict, "constraints-conflict")).toContain("sells nothing short");
  });
});

describe("max-diversification", () => {
  test("meets a whole mandate", async () => {
    expect(brokenIn((await optimize({ ...WHOLE_MANDATE, method: "max-diversification" })).methods[0])).toEqual([]);
  });

  test("meets a volatility limit with cash, which costs it nothing", async () => {
    const free = await pointOf({ method: "max-diversification" });
    const calm = await pointOf({
      method: "max-diversification",
      cash: { rate: "2%" },
      constraints: { maxVolatility: free.fitted.volatility / 2 },
    });
    expectClose(
      listed(calm.weights),
      listed(free.weights).map((weight) => weight / 2),
      1e-5,
    );
  });

  test("refuses a mix without risk", async () => {
    const outcome = await attempt(
      { method: "max-diversification", constraints: { min: "-100%" } },
      simulated(1, m, 4).table,
    );
    expect(errorsOf(outcome)).toMatchObject([{ code: "no-risk-to-share" }]);
  });
});

describe("a blend", () => {
  const blendOf = (...members) => ({
    rule: "blend",
    of: members.map((method) => ({ method, share: 1 / members.length })),
  });
  const members = ["npeb", { rule: "michaud", lambda: 4, covariance: "shrunk" }, "ledoit-wolf", "min-cvar"];

  test("is the mix of what its members choose by themselves", async () => {
    const bootstrap = { samples: 120 };
    const mixed = await pointOf({ method: blendOf(...members), bootstrap });
    const { methods } = await optimize({ method: members[0], compare: members.slice(1), bootstrap });
    const average = (name) => total(methods.map((method) => chosenOf(method).weights[name])) / members.length;
    expectClose(listed(mixed.weights), NAMES.map(average), 1e-9);
    expect(mixed.expected.volatility).toBeGreaterThan(0);
  });

  test("earns the mix of its members' returns in a backtest", async () => {
    const strategy = { ...QUICK, data: { window: 116 }, backtest: {} };
    const [mixed] = (await engine.backtest({ ...strategy, method: blendOf(...members) }, table)).methods;
    const { methods } = await engine.backtest({ ...strategy, method: members[0], compare: members.slice(1) }, table);
    expectClose(
      mixed.returns,
      range(4).map((t) => total(methods.map(({ returns }) => returns[t])) / members.length),
      1e-9,
    );
  });

  test("meets a limit that the plain mix breaks, and says so", async () => {
    const outcome = await optimize({ method: blendOf("min-variance", "equal-weight"), constraints: { maxAssets: 4 } });
    expect(brokenIn(outcome.methods[0])).toEqual([]);
    expect(messageOf(outcome, "blend-moved")).toContain("“maxAssets: 4”");
  });

  test("refuses a member's target that is out of reach", async () => {
    const outcome = await attempt({ method: blendOf("hrp", { rule: "plug-in", target: "90%" }) });
    expect(errorsOf(outcome)).toMatchObject([{ code: "target-out-of-reach", line: 10 }]);
  });
});

test.each([
  [{ risk: "cdar" }, "incompatible-settings"],
  [{ rule: "hrp", budgets: { default: 1 } }, "incompatible-settings"],
  [{ of: [{ method: "hrp", share: 1 }] }, "incompatible-settings"],
  [{ rule: "min-risk", confidence: 95 }, "likely-percentage"],
  [{ rule: "min-risk", confidence: "5%" }, "out-of-range"],
  [{ rule: "min-risk", covariance: "oas" }, "unused-setting"],
  [{ rule: "min-risk", mean: "shrunk" }, "unused-setting"],
  [{ rule: "risk-parity", budgets: { first: "60%" } }, "missing-setting"],
  [{ rule: "risk-parity", budgets: { first: "60%", rest: "60%" } }, "weights-sum"],
  [{ rule: "risk-parity", budgets: { frist: "60%", rest: "40%" } }, "unknown-name"],
  [{ rule: "risk-parity", budgets: { first: "60%", rest: "30%", default: "10%" } }, "incompatible-settings"],
  ["blend", "missing-setting"],
  [{ rule: "blend", of: [{ method: "hrp", share: "50%" }] }, "weights-sum"],
  [{ rule: "blend", of: [{ method: { rule: "hrp", window: 60 }, share: 1 }] }, "incompatible-settings"],
  [{ rule: "blend", of: [{ method: "market-cap", share: 1 }] }, "missing-setting"],
  [{ rule: "blend", covariance: "oas", of: [{ method: "hrp", share: 1 }] }, "unused-setting"],
])("the method %j gets %s", async (method, code) => {
  expect(codesOf(await attempt({ ...GROUPS, method }))).toContain(code);
});
