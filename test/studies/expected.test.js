// The expected figures against the truth of simulated worlds, and against their definition.
import { describe, expect, test } from "vitest";
import { chosenOf, codesOf, engineForTests, simulated, tableOf } from "../support/engine.js";
import { randomFor } from "../support/problems.js";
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

const { optimize, backtest } = engineForTests();
const bootstrap = { samples: 20 };
const equal = { weights: "equal" };

/** One factor, and true means that differ by `spread` a month. */
function world(seed, m, n, spread) {
  const random = randomFor(1000 + seed);
  const assets = range(m).map(() => ({
    mu: 0.008 + spread * random.normal(),
    beta: 0.7 + 0.6 * random.uniform(),
    own: 0.03 + 0.04 * random.uniform(),
  }));
  const rows = range(n).map(() => {
    const factor = 0.04 * random.normal();
    return assets.map(({ mu, beta, own }) => mu + beta * factor + own * random.normal());
  });
  const sigma = grid(m, (i, j) => 0.0016 * assets[i].beta * assets[j].beta + (i === j ? assets[i].own ** 2 : 0));
  const truthOf = (w) => {
    const volatility = Math.sqrt(12 * form(sigma, w));
    return {
      volatility,
      ratio:
        (12 *
          inner(
            w,
            assets.map(({ mu }) => mu),
          )) /
        volatility,
    };
  };
  return { rows, truthOf };
}

describe.each([
  ["no", 0],
  ["weak", 0.003],
  ["strong", 0.012],
])("with %s signal", (_, spread) => {
  test("the forecast is nearly unbiased, and its interval holds the true ratio", async () => {
    const runs = [];
    for (const seed of range(40)) {
      const { rows, truthOf } = world(seed, 20, 120, spread);
      const { methods } = await optimize(
        { compare: ["shrinkage"], benchmark: equal, lambda: 16, bootstrap },
        tableOf(rows),
      );
      for (const { expected, estimated, weights } of methods.map(chosenOf)) {
        const truth = truthOf(Object.values(weights).map((weight) => weight - 1 / 20));
        runs.push({
          error: expected.informationRatio - truth.ratio,
          margin: expected.margin,
          flattery: estimated.informationRatio - truth.ratio,
          volatility: expected.volatility / truth.volatility,
        });
      }
    }
    expect(Math.abs(mean(runs.map(({ error }) => error)))).toBeLessThan(0.15);
    // Forty worlds measure a coverage of 95% to within about 10 points.
    expect(mean(runs.map(({ error, margin }) => Number(Math.abs(error) <= margin)))).toBeGreaterThanOrEqual(0.85);
    expect(Math.abs(mean(runs.map(({ volatility }) => volatility)) - 1)).toBeLessThan(0.12);
    if (spread === 0) expect(mean(runs.map(({ flattery }) => flattery))).toBeGreaterThan(0.5);
  });
});

test.each([
  [
    "a screen by ratio",
    80,
    { universe: { select: { top: 6, by: "information-ratio" } }, benchmark: "A000", method: "equal-weight" },
  ],
  ["few assets allowed", 20, { constraints: { maxAssets: 3 }, benchmark: equal, method: "plug-in" }],
  ["a time-series model", 12, { model: "ar", benchmark: equal, method: "plug-in" }],
])("%s does not make noise look like skill", async (_, m, strategy) => {
  const points = [];
  for (const seed of range(20)) {
    const { rows } = world(seed, m, 120, 0);
    if (strategy.benchmark === "A000") for (const row of rows) row[0] = mean(row.slice(1));
    points.push(chosenOf((await optimize({ ...strategy, lambda: 16, bootstrap }, tableOf(rows))).methods[0]));
  }
  expect(mean(points.map(({ fitted }) => fitted.informationRatio))).toBeGreaterThan(0.6);
  expect(Math.abs(mean(points.map(({ expected }) => expected.informationRatio)))).toBeLessThan(0.2);
});

test("holdings that were chosen on the same window get no credit for it", async () => {
  const table = tableOf(world(1, 20, 120, 0).rows);
  const strategy = { method: "plug-in", benchmark: equal, lambda: 16, bootstrap };
  const free = chosenOf((await optimize(strategy, table)).methods[0]);
  const stuck = { ...strategy, holdings: { weights: free.weights }, constraints: { maxTurnover: "1%" } };
  expectClose(chosenOf((await optimize(stuck, table)).methods[0]).expected, free.expected, 1e-6);
});

test("the volatility and CVaR are those of ten refits, each on the periods that it did not see", async () => {
  const { rows, table } = simulated(3, 5, 60);
  const heldOut = range(10).flatMap((block) => {
    const { sigma, mu } = momentsOf(rows.filter((_, t) => Math.floor(t / 6) !== block));
    const w = quadprog(sigma, scaled(mu, 1 / 8));
    return rows.slice(6 * block, 6 * block + 6).map((row) => inner(w, row));
  });
  const { expected, own } = chosenOf((await optimize({ method: "plug-in", lambda: 4, bootstrap }, table)).methods[0]);
  const variance = total(heldOut.map((value) => (value - mean(heldOut)) ** 2)) / 59;
  expectClose([expected.volatility, own.volatility], [Math.sqrt(12 * variance), Math.sqrt(12 * variance)], 1e-6);
  expect(expected.cvar).toBeCloseTo(-mean(heldOut.toSorted((a, b) => a - b).slice(0, 3)), 6);
});

test("a calm fund is expected to earn what it has, whatever the other assets earn", async () => {
  const { rows } = world(2, 6, 120, 0);
  rows.forEach((row, t) => (row[0] = 0.001 + 0.0003 * Math.sin(t * t)));
  const { own } = chosenOf((await optimize({ method: "min-variance", bootstrap }, tableOf(rows))).methods[0]);
  expect(own.mean).toBeCloseTo(0.012, 3);
});

test("a window that is too short has no expected figures, and says why", async () => {
  const outcome = await optimize({ lambda: 4, bootstrap }, simulated(4, 3, 6).table);
  expect(chosenOf(outcome.methods[0])).toMatchObject({
    expected: null,
    own: null,
    whyNoExpected: expect.stringContaining("at least 8 periods"),
  });
  expect(codesOf(outcome)).toContain("expected-unavailable");
});

test("with views, their promise stands beside what the history supports", async () => {
  const blackLitterman = { equilibrium: "equal", views: [{ view: "A000 = 60%", confidence: 1 }] };
  const { ifViewsHold, fitted, expected } = chosenOf(
    (await optimize({ method: "black-litterman", blackLitterman, lambda: 4, bootstrap }, simulated(5, 4, 120).table))
      .methods[0],
  );
  expect([ifViewsHold.mean, ifViewsHold.volatility]).toEqual([fitted.mean, expected.volatility]);
  expect(ifViewsHold.mean).toBeGreaterThan(expected.mean + 0.2);
});

test("a backtest's expected mean is the average of those that optimize gave at the time", async () => {
  const { rows, table } = simulated(6, 5, 43);
  const strategy = { data: { window: 40 }, lambda: 4, bootstrap };
  const [{ expected }] = (await backtest({ ...strategy, backtest: {} }, table)).methods;
  const means = [];
  for (const end of [40, 41, 42])
    means.push(chosenOf((await optimize(strategy, tableOf(rows.slice(0, end)))).methods[0]).expected.mean);
  expect(expected.mean).toBeCloseTo(mean(means), 8);
});

test("a ratio that comes from drift alone is marked as meaningless", async () => {
  const strategy = {
    data: { window: 12 },
    method: "equal-weight",
    compare: ["plug-in"],
    benchmark: equal,
    backtest: { rebalance: 3 },
    lambda: 4,
    bootstrap,
  };
  const outcome = await backtest(strategy, simulated(7, 6, 60).table);
  expect(outcome.methods.map(({ realized }) => realized.isMeaningless)).toEqual([true, undefined]);
  expect(codesOf(outcome)).toContain("ratio-meaningless");
});

test("a method that is clearly better at the same λ is offered as the main one", async () => {
  const table = tableOf(world(3, 40, 60, 0).rows);
  const strategy = { lambda: 2, constraints: { min: "-20%" }, bootstrap };
  const outcome = await optimize({ ...strategy, method: "plug-in", compare: ["shrinkage"] }, table);
  expect(outcome.better).toMatchObject({ method: 1, lambda: 2 });
  expect(codesOf(outcome)).toContain("better-method");
  expect((await optimize({ ...strategy, method: "shrinkage", compare: ["plug-in"] }, table)).better).toBeUndefined();
});

test("shrunk means and correlations follow their definition", async () => {
  const [m, n] = [7, 50];
  const { rows, table } = simulated(8, m, n);
  const { mu, sigma } = momentsOf(rows);
  const b = sigma.map((row) => (1 + mean(row) / mean(sigma.flat())) / 2);
  const P = grid(m, (i, j) => Number(i === j) - b[i] / m);
  const N = grid(m, (i, j) => total(sigma.map((row, k) => P[i][k] * inner(row, P[j]))) / n);
  const d = mu.map((value, i) => value - mean(mu) * b[i]);
  const trace = total(N.map((row, i) => row[i]));
  const [k, q] = [trace ** 2 / inner(N.flat(), N.flat()), inner(d, d) / trace];
  const shares = range(20000).map((step) => (step + 0.5) / 20000);
  const density = shares.map((s) => (1 - s) ** (2 + k / 2) * Math.exp((-k * q * (1 - s)) / 2));
  const share = inner(shares, density) / total(density);
  const correlation = (i, j) => sigma[i][j] / Math.sqrt(sigma[i][i] * sigma[j][j]);
  const [overall, by] = [(total(grid(m, correlation).flat()) - m) / (m * (m - 1)), m / (m + n)];
  const shrunk = grid(m, (i, j) =>
    i === j ? sigma[i][i] : (by * overall + (1 - by) * correlation(i, j)) * Math.sqrt(sigma[i][i] * sigma[j][j]),
  );
  const means = mu.map((value, i) => value - (1 - share) * d[i]);

  const { moments } = (await optimize({ method: "shrinkage", lambda: 4, bootstrap }, table)).methods[0];
  expectClose([moments.mean, moments.covariance], scaled([means, shrunk], 12), 1e-8);
  // An index that is a mix of the assets must give what the same mix gives as weights.
  const indexed = { ...table, returns: { ...table.returns, index: rows.map(mean) } };
  const over = async (benchmark) =>
    (
      await optimize(
        { method: "shrinkage", universe: { exclude: ["index"] }, benchmark, lambda: 4, bootstrap },
        indexed,
      )
    ).methods[0].moments;
  const active = grid(m, (i, j) => shrunk[i][j] - mean(shrunk[i]) - mean(shrunk[j]) + mean(shrunk.flat()));
  for (const benchmark of [equal, "index"]) expectClose((await over(benchmark)).covariance, scaled(active, 12), 1e-8);
});

test("a year's expected figures bear the cost of the trades once", async () => {
  const strategy = { method: "equal-weight", holdings: { weights: { A000: 1 } }, bootstrap };
  const { table } = simulated(9, 4, 60);
  const [free, charged] = [
    await optimize(strategy, table),
    await optimize({ ...strategy, costs: { trading: "1%" } }, table),
  ];
  expect(chosenOf(free.methods[0]).own.mean - chosenOf(charged.methods[0]).own.mean).toBeCloseTo(0.015, 10);
});
