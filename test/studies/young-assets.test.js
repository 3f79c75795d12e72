import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { Window } from "../../server/src/estimators/window.ts";
import { extended } from "../../server/src/estimators/rows.ts";
import { assetName, chosenOf, codesOf, engineForTests, errorsOf, simulated, tableOf } from "../support/engine.js";
import { randomFor } from "../support/problems.js";
import { expectClose, range, total } from "../support/reference.js";

const { attempt, backtest, optimize, respond } = engineForTests();
const EXTEND = { data: { missing: "extend" }, method: "plug-in", lambda: 3, bootstrap: { samples: 5 } };
const mean = (values) => total(values) / values.length;
/** `starts` gives the first period of the last columns. */
const hidden = (rows, ...starts) =>
  rows.map((row, t) => row.map((value, i) => (t < (starts[i - row.length + starts.length] ?? 0) ? null : value)));

/** The moments of greatest likelihood by expectation–maximisation, which knows nothing of the pattern of the gaps. */
function byIteration(rows) {
  const m = rows[0].length;
  let [mu, sigma] = [range(m).map(() => 0), Matrix.eye(m).mul(0.002)];
  for (let step = 0; step < 400; step++) {
    const [first, second, solved] = [Matrix.zeros(m, 1), Matrix.zeros(m, m), new Map()];
    for (const row of rows) {
      const seen = range(m).filter((i) => row[i] !== null);
      if (!solved.has(seen.length)) {
        const gain = sigma.selection(range(m), seen).mmul(inverse(sigma.selection(seen, seen)));
        solved.set(seen.length, { gain, rest: Matrix.sub(sigma, gain.mmul(sigma.selection(seen, range(m)))) });
      }
      const { gain, rest } = solved.get(seen.length);
      const x = gain.mmul(Matrix.columnVector(seen.map((i) => row[i] - mu[i]))).add(Matrix.columnVector(mu));
      first.add(x);
      second.add(x.mmul(x.transpose())).add(rest);
    }
    first.div(rows.length);
    [mu, sigma] = [first.to1DArray(), second.div(rows.length).sub(first.mmul(first.transpose()))];
  }
  return { mu, sigma: sigma.to2DArray() };
}

describe("the moments", () => {
  test.each([[[30, 40]], [[2, 35]], [[36, 36]]])("are those of greatest likelihood, with starts %j", async (starts) => {
    const rows = hidden(simulated(1, 5, 72).rows, ...starts);
    const { mu, sigma } = byIteration(rows);
    const { moments } = (await optimize(EXTEND, tableOf(rows))).methods[0];
    expectClose(
      Object.values(moments.mean),
      mu.map((value) => 12 * value),
      1e-8,
    );
    expectClose(
      Object.values(moments.covariance).flatMap(Object.values),
      sigma.flat().map((value) => 12 * value),
      1e-8,
    );

    const over = (await optimize({ ...EXTEND, benchmark: assetName(0) }, tableOf(rows))).methods[0].moments;
    const young = assetName(4);
    expectClose(over.mean[young], 12 * (mu[4] - mu[0]), 1e-8);
    expectClose(over.covariance[young][young], 12 * (sigma[4][4] - 2 * sigma[0][4] + sigma[0][0]), 1e-8);
  });

  test("with fewer periods than older assets, a near copy of one is found, and keeps a risk of its own", async () => {
    const random = randomFor(5);
    const full = simulated(2, 40, 120).rows.map((row) => [...row, row[7] + 0.01 * random.normal()]);
    const { covariance } = (await optimize(EXTEND, tableOf(hidden(full, 96)))).methods[0].moments;
    const [old, young] = [assetName(7), assetName(40)];
    const apart = Math.sqrt((covariance[old][old] - 2 * covariance[old][young] + covariance[young][young]) / 12);
    expect(apart).toBeGreaterThan(0.006);
    expect(apart).toBeLessThan(0.016);
  });
});

describe("the uncertainty", () => {
  /** An old asset, and one of which the last 24 of 120 periods are seen. Both have a mean of 0. */
  const pair = (seed) => {
    const random = randomFor(seed);
    return range(120).map(() => [0.02 * random.normal()].flatMap((old) => [old, old + 0.04 * random.normal()]));
  };
  const TRUE_ERROR = Math.sqrt(0.02 ** 2 / 120 + 0.04 ** 2 / 24);

  test("resampled means vary as those of 24 periods do, not as those of 120", () => {
    const errors = range(10).map((seed) => {
      const data = {
        assets: ["A", "B"],
        returns: Float64Array.from(pair(seed).flat()),
        added: [],
        riskless: [],
        series: new Map(),
      };
      const seen = new Map([[1, Uint8Array.from(range(120), (t) => t >= 96)]]);
      const window = new Window(extended({ ...data, benchmark: { kind: "rate", rate: 0 } }, seen));
      const estimator = window.estimates({
        objective: "total",
        mean: { kind: "sample" },
        covariance: { kind: "sample" },
      });
      const random = randomFor(seed);
      const means = range(200).map(() => estimator.estimate(random.rows(new Int32Array(120))).mean[1]);
      return Math.sqrt(mean(means.map((value) => (value - mean(means)) ** 2)));
    });
    expectClose(mean(errors) / TRUE_ERROR, 1, 0.15);
  });

  test("margins are as wide as the error, and folds are not fooled by filled periods", async () => {
    const [alone, chosen] = [[], []];
    for (const seed of range(60)) {
      const compare = [{ rule: "plug-in", constraints: { assets: { [assetName(1)]: { min: "100%" } } } }];
      const { methods } = await optimize({ ...EXTEND, lambda: 0.2, compare }, tableOf(hidden(pair(seed), 96)));
      chosen.push(chosenOf(methods[0]));
      alone.push(chosenOf(methods[1]).expected);
    }
    expectClose(mean(alone.map(({ meanMargin }) => meanMargin)) / (12 * 1.96 * TRUE_ERROR), 1.1, 0.2);
    expectClose(mean(alone.map(({ volatility }) => volatility)) / Math.sqrt(12 * 0.002), 1, 0.06);
    // The truth is 0, and the fit promises the luck of whichever asset had more.
    const [promised, expected] = ["fitted", "expected"].map((kind) => mean(chosen.map((point) => point[kind].mean)));
    expect(promised).toBeGreaterThan(0.025);
    expect(Math.abs(expected)).toBeLessThan(0.45 * promised);
  });
});

describe("a young asset", () => {
  const { rows } = simulated(3, 4, 120);
  const [table, YOUNG] = [tableOf(hidden(rows, 84)), assetName(3)];

  test.each([
    [{}, "assets-left-out"],
    [{ data: { missing: "drop-period" } }, "periods-left-out"],
    [{ data: { missing: "error" } }, "missing-values"],
  ])("is offered extend under %j", async (settings, wanted) => {
    const { findings } = await respond("validate", settings, table);
    const [fix] = findings.find(({ code }) => code === wanted).fixes;
    expect(fix.edits).toEqual([{ op: "set", path: ["data", "missing"], value: "extend" }]);
  });

  test("is left out all the same if it has stopped, or has too few periods", async () => {
    const stopped = hidden(rows, 0, 112).map((row, t) => row.with(2, t < 100 ? row[2] : null));
    expect((await optimize(EXTEND, tableOf(stopped))).assets).toEqual([assetName(0), assetName(1)]);
  });

  test.each([
    { method: "npeb" },
    { method: { rule: "npeb", scoring: "out-of-bag" } },
    { method: "min-cvar" },
    { method: "hrp" },
    { method: "shrinkage", cash: { rate: "2%" } },
    { method: { rule: "plug-in", covariance: "ledoit-wolf" }, benchmark: { weights: "equal" } },
    { universe: { select: { top: 3, by: "information-ratio" } }, benchmark: { weights: "equal" } },
  ])("has expected figures with %j", async (settings) => {
    const outcome = await optimize({ ...EXTEND, ...settings }, table);
    const { weights, expected } = chosenOf(outcome.methods[0]);
    expectClose(total(Object.values(weights)), 1, 1e-9);
    expect([expected.mean, expected.volatility, expected.meanMargin].every(Number.isFinite)).toBe(true);
    expect([outcome.window.periods, codesOf(outcome).includes("history-extended")]).toEqual([120, true]);
  });

  test("cannot go with a time-series model", async () => {
    const outcome = await attempt("optimize", { ...EXTEND, model: { lags: 1 } }, table);
    expect(errorsOf(outcome).map(({ code }) => code)).toEqual(["incompatible-settings"]);
  });

  test("joins a backtest after 12 periods, is filled from earlier rows only, and earns its own returns", async () => {
    const strategy = {
      ...EXTEND,
      data: { missing: "extend", window: 60 },
      method: "min-variance",
      backtest: { rebalance: 1 },
    };
    const [{ rebalances, returns }] = (await backtest(strategy, table)).methods;
    expect(rebalances.findIndex(({ weights }) => weights[YOUNG] > 0)).toBeGreaterThanOrEqual(36);
    expect(rebalances.some(({ weights }) => weights[YOUNG] > 0)).toBe(true);
    const earned = rebalances.map(({ weights }, k) =>
      total(rows[60 + k].map((r, i) => r * (weights[assetName(i)] ?? 0))),
    );
    expectClose(returns, earned);
    const changed = hidden(rows, 84).map((row, t) => (t >= 105 ? row.map((r) => -2 * r) : row));
    const other = (await backtest(strategy, tableOf(changed))).methods[0].rebalances;
    expect(other.slice(0, 46)).toEqual(rebalances.slice(0, 46));
  });
});

describe("a kept holding in a backtest", () => {
  const { rows, table } = simulated(4, 3, 48);
  const [A, B, C] = range(3).map(assetName);
  const BACKTEST = { data: { window: 24 }, method: "equal-weight", backtest: { rebalance: 1 } };
  /** What was put into C grows with C alone. */
  const expectUntraded = ({ rebalances, returns }, periods) => {
    let [wealth, kept] = [1, 0.3];
    for (const k of range(periods)) {
      expectClose(rebalances[k].weights[C], kept / wealth);
      [wealth, kept] = [wealth * (1 + returns[k]), kept * (1 + rows[24 + k][2])];
    }
  };
  const weights = { [A]: 0.7, [C]: 0.3 };

  test("is never traded", async () => {
    expectUntraded((await backtest({ ...BACKTEST, holdings: { weights, keep: [C] } }, table)).methods[0], 24);
  });

  test("is not sold by the fallback", async () => {
    const strategy = {
      ...BACKTEST,
      method: { rule: "plug-in", target: "90%" },
      benchmark: { weights: { [A]: 0.5, [B]: 0.5 } },
    };
    const [method] = (
      await backtest({ ...strategy, holdings: { weights, keep: [C] }, bootstrap: { samples: 5 } }, table)
    ).methods;
    expect(method.fallbacks).toBe(24);
    expectUntraded(method, 24);
  });

  test("under others: keep, is kept for as long as the windows leave it out", async () => {
    const [method] = (await backtest({ ...BACKTEST, holdings: { weights, others: "keep" } }, tableOf(hidden(rows, 10))))
      .methods;
    expectUntraded(method, 10);
    expectClose(method.rebalances[10].weights[C], 1 / 3);
  });
});
