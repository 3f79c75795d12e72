// The solvers beyond variance on seeded random problems: infeasible, unbounded, degenerate, more assets than periods.
// A convex goal is at its least where no portfolio of the region does better along its gradient.
import { beforeAll, describe, expect, test } from "vitest";
import { withCheckpoint } from "../../server/src/numerics/checkpoint.ts";
import { quadratic, times } from "../../server/src/numerics/dense.ts";
import { branchAndBound } from "../../server/src/solver/branch-and-bound.ts";
import { feasiblePoint } from "../../server/src/solver/feasibility.ts";
import { loadHighs } from "../../server/src/solver/highs.ts";
import { leastLinearRisk } from "../../server/src/solver/least-linear-risk.ts";
import { leastSemivariance } from "../../server/src/solver/least-semivariance.ts";
import { mostDiversified } from "../../server/src/solver/most-diversified.ts";
import { budgetRow, violation } from "../../server/src/solver/region.ts";
import { riskBudgetWeights, riskBudgetWeightsWithin } from "../../server/src/solver/risk-budgets.ts";
import { quadraticMinimiser } from "../../server/src/solver/risk-limits.ts";
import { ScenarioRisk } from "../../server/src/solver/scenario-risk.ts";
import { solveBySimplex } from "../../server/src/solver/simplex.ts";
import { leastOver, linearGoal, riskByDefinition, riskProgram } from "../support/linear-reference.js";
import { market, oneOf, plainMoments, randomFor, randomRegion, vector } from "../support/problems.js";
import { inner, mean, range, total } from "../support/reference.js";

beforeAll(loadHighs);

const CASES = Number(process.env.CASES ?? 40);
const NO_LIMITS = { volatilities: [] };
const UNBOUNDED = new Error("unbounded");
const unbounded = () => {
  throw UNBOUNDED;
};

const riskOf = (kind, rows, confidence = 0.95) =>
  new ScenarioRisk({ kind, confidence }, Float64Array.from(rows.flat()), rows[0].length);
const longOnly = (m, max = Infinity) => ({
  lower: vector(m, () => 0),
  upper: vector(m, () => max),
  rows: [budgetRow(m)],
});

function randomProblem(seed, { degenerate = true } = {}) {
  const random = randomFor(seed);
  const m = 3 + random.below(8);
  const rows = market(random, m, degenerate ? oneOf(random, [2, 3, m, 3 * m, 60]) : 60);
  const sometimes = () => degenerate && random.uniform() < 0.15;
  if (sometimes()) for (const row of rows) row[m - 1] = row[0];
  if (sometimes()) for (const row of rows) row[1] = 0.002;
  if (sometimes()) for (const row of rows) row.forEach((value, i) => (row[i] = Math.round(value * 25) / 25));
  return { random, m, rows, region: randomRegion(random, m, { mandate: random.uniform() < 0.6 }) };
}

/** Unlimited short sales would turn the rounding of a gradient into an endless gain. */
const near = (region, w) => ({
  ...region,
  lower: region.lower.map((low, i) => Math.max(low, w[i] - 1)),
  upper: region.upper.map((high, i) => Math.min(high, w[i] + 1)),
});

function gainAlong(gradient, region, w, cvar) {
  const size = Math.max(...gradient.map(Math.abs)) || 1;
  return (
    inner(gradient, w) - size * leastOver(near(region, w), linearGoal(gradient.map((value) => value / size)), cvar)
  );
}

describe.each(["cvar", "cdar", "mad"])("the least %s", (kind) => {
  test("is that of the whole linear program", () => {
    const outcomes = new Set();
    for (const seed of range(2 * CASES)) {
      const { random, rows, region } = randomProblem(seed);
      const confidence = oneOf(random, [0.5, 0.9, 0.95, 0.99]);
      const least = leastOver(region, riskProgram(kind, rows, confidence));
      const solve = () => leastLinearRisk(riskOf(kind, rows, confidence), unbounded).solve(region, NO_LIMITS);
      outcomes.add(Number.isFinite(least) ? 0 : least);
      if (least === -Infinity) expect(solve, `seed ${seed}`).toThrow(UNBOUNDED);
      else if (least === Infinity) expect(solve(), `seed ${seed}`).toBeUndefined();
      else {
        const w = solve();
        expect(violation(region, w), `seed ${seed}`).toBeLessThan(1e-8);
        expect(riskByDefinition(kind, rows, w, confidence), `seed ${seed}`).toBeCloseTo(least, 8);
        expect(riskOf(kind, rows, confidence).of(w), `seed ${seed}`).toBeCloseTo(least, 8);
      }
    }
    expect(outcomes.size).toBe(kind === "cvar" ? 3 : 2);
  });

  test("with at most 3 of 7 assets is that of the best set", () => {
    for (const seed of range(3)) {
      const [rows, region] = [market(randomFor(seed), 7, 40), longOnly(7, 0.5)];
      const minimiser = leastLinearRisk(riskOf(kind, rows), unbounded);
      const search = branchAndBound({ minimiser, region, limits: NO_LIMITS, maxAssets: 3, minPosition: 0, exempt: [] });
      const sets = range(128).filter((bits) => total(range(7).map((i) => (bits >> i) & 1)) === 3);
      const within = (bits) => ({ ...region, upper: region.upper.map((high, i) => high * ((bits >> i) & 1)) });
      const least = Math.min(...sets.map((bits) => leastOver(within(bits), riskProgram(kind, rows))));
      expect(search.exact).toBe(true);
      expect(riskByDefinition(kind, rows, search.weights)).toBeCloseTo(least, 8);
    }
  });
});

test.each(["cvar", "mad"])("the simplex method alone finds the least %s, unless it is not the only one", (kind) => {
  for (const seed of range(CASES)) {
    const random = randomFor(seed);
    const m = 4 + random.below(12);
    const rows = market(random, m, 71);
    const region = { ...longOnly(m, oneOf(random, [Infinity, 0.45])), lower: vector(m, () => (seed % 3 ? 0 : -0.2)) };
    if (seed % 2) region.rows.push({ linear: vector(m, (i) => i % 2), lower: 0.55, upper: 0.7 });
    const solveOn = (returns) => solveBySimplex(riskOf(kind, returns, 0.9), region, feasiblePoint(region));
    const w = solveOn(rows);
    expect(violation(region, w), `seed ${seed}`).toBeLessThan(1e-10);
    expect(riskByDefinition(kind, rows, w, 0.9)).toBeCloseTo(leastOver(region, riskProgram(kind, rows, 0.9)), 9);
    const alike = rows.map((row) => row.map(() => row[0]));
    expect(solveOn(alike), `seed ${seed}`).toBeUndefined();
  }
});

test("the least semivariance cannot be lowered along its gradient", () => {
  for (const seed of range(2 * CASES)) {
    const { m, rows, region } = randomProblem(seed);
    const w = leastSemivariance(riskOf("semivariance", rows)).solve(region, NO_LIMITS);
    expect(w === undefined, `seed ${seed}`).toBe(leastOver(region, linearGoal([0])) === Infinity);
    if (!w) continue;
    const centred = rows.map((row) => row.map((value, i) => value - mean(rows.map((other) => other[i]))));
    const gradient = range(m).map((i) => mean(centred.map((row) => 2 * Math.min(inner(row, w), 0) * row[i])));
    expect(violation(region, w), `seed ${seed}`).toBeLessThan(1e-8);
    expect(gainAlong(gradient, region, w), `seed ${seed}`).toBeLessThan(1e-7);
  }
});

test("a quadratic program under a CVaR limit is optimal, or has no portfolio when the least CVaR is over it", () => {
  let binding = 0;
  for (const seed of range(2 * CASES)) {
    const { random, rows, region: charged } = randomProblem(seed);
    const region = { ...charged, costs: undefined, lower: charged.lower.map((low) => Math.max(low, -2)) };
    const least = leastOver(region, riskProgram("cvar", rows));
    if (least === Infinity) continue;
    const [moments, theta] = [plainMoments(rows), oneOf(random, [0, 0.1, 5])];
    const most = least + oneOf(random, [-1e-4, 1e-5, 1e-3, 1e-2]);
    const limits = { volatilities: [], cvar: { risk: riskOf("cvar", rows), most, gradients: [] } };
    const w = quadraticMinimiser({ objective: { ...moments, secondMoment: false }, theta }).solve(region, limits);
    expect(w === undefined, `seed ${seed}`).toBe(most < least);
    if (!w) continue;
    const cvar = riskByDefinition("cvar", rows, w);
    const gradient = times(moments.covariance, w).map((value, i) => value - theta * moments.mean[i]);
    binding += Number(cvar > most - 1e-8);
    expect(Math.max(violation(region, w), cvar - most), `seed ${seed}`).toBeLessThan(1e-8);
    expect(gainAlong(gradient, region, w, { rows, most }), `seed ${seed}`).toBeLessThan(1e-7);
  }
  expect(binding).toBeGreaterThan(CASES / 4);
});

test("the least CVaR under a volatility limit and the least volatility under that CVaR are one portfolio", () => {
  let compared = 0;
  for (const seed of range(CASES)) {
    const { rows, region } = randomProblem(seed, { degenerate: false });
    const [risk, moments] = [riskOf("cvar", rows), plainMoments(rows)];
    const volatilityOf = (w) => Math.sqrt(quadratic(moments.covariance, w));
    const [linear, calmest] = [
      leastLinearRisk(risk, unbounded),
      quadraticMinimiser({ objective: { ...moments, secondMoment: false }, theta: 0 }),
    ];
    const ends = [calmest, linear].map((minimiser) => minimiser.solve(region, NO_LIMITS));
    if (!ends[0] || risk.of(ends[0]) - risk.of(ends[1]) < 1e-4) continue;
    const under = (deviation) =>
      linear.solve(region, { volatilities: [{ covariance: moments.covariance, deviation }] });
    const deviation = 0.7 * volatilityOf(ends[0]) + 0.3 * volatilityOf(ends[1]);
    const w = under(deviation);
    const back = calmest.solve(region, { volatilities: [], cvar: { risk, most: risk.of(w), gradients: [] } });
    expect(volatilityOf(w), `seed ${seed}`).toBeLessThan(deviation + 1e-8);
    expect(volatilityOf(back), `seed ${seed}`).toBeCloseTo(deviation, 6);
    expect(under(0.999 * volatilityOf(ends[0])), `seed ${seed}`).toBeUndefined();
    compared++;
  }
  expect(compared).toBeGreaterThan(CASES / 4);
});

test("a solve can be cancelled, and no result depends on what the thread did before", () => {
  const solve = (seed, kind) =>
    leastLinearRisk(riskOf(kind, market(randomFor(seed), 30, 12)), unbounded).solve(longOnly(30), NO_LIMITS);
  const first = solve(1, "cdar");
  solve(2, "cvar");
  expect(() => withCheckpoint(unbounded, () => solve(3, "mad"))).toThrow(UNBOUNDED);
  expect(solve(1, "cdar")).toEqual(first);
});

test("the greatest diversification ratio cannot be raised along its gradient", () => {
  for (const seed of range(2 * CASES)) {
    const { m, rows, region } = randomProblem(seed, { degenerate: false });
    region.lower = region.lower.map((low) => Math.max(low, -2));
    const { covariance } = plainMoments(rows);
    const w = mostDiversified(covariance, m, unbounded).solve(region, NO_LIMITS);
    expect(w === undefined, `seed ${seed}`).toBe(leastOver(region, linearGoal([0])) === Infinity);
    if (!w) continue;
    const volatilities = vector(m, (i) => Math.sqrt(covariance[i * m + i]));
    const [spread, variance] = [inner(volatilities, w), quadratic(covariance, w)];
    if (spread <= 0) continue;
    const gradient = times(covariance, w).map((value, i) => value / variance - volatilities[i] / spread);
    expect(violation(region, w), `seed ${seed}`).toBeLessThan(1e-8);
    expect(gainAlong(gradient, region, w), `seed ${seed}`).toBeLessThan(1e-4);
  }
});

describe("risk budgets", () => {
  function budgeted(seed) {
    const { random, m, rows, region } = randomProblem(seed, { degenerate: false });
    const sizes = vector(m, () => oneOf(random, [1, 1, 2, 10]));
    const [{ covariance }, budgets] = [plainMoments(rows), sizes.map((size) => size / total([...sizes]))];
    const perBudget = (w) =>
      times(covariance, w).map((value, i) => (value * w[i]) / quadratic(covariance, w) / budgets[i]);
    return { m, region, covariance, budgets, perBudget, free: riskBudgetWeights(covariance, budgets) };
  }

  test("are met exactly without limits", () => {
    for (const { free, perBudget } of range(CASES).map(budgeted)) {
      for (const ratio of perBudget(free)) expect(ratio).toBeCloseTo(1, 8);
    }
  });

  test("keep within any linear limits that a long portfolio can", () => {
    for (const seed of range(2 * CASES)) {
      const { region: whole, covariance, budgets, free } = budgeted(seed);
      const rows = whole.rows.filter(({ gross, trade }) => !gross && !trade);
      const region = { lower: whole.lower.map((low) => Math.max(low, 0)), upper: whole.upper, rows };
      const w = riskBudgetWeightsWithin(region, covariance, budgets, free);
      expect(w === undefined, `seed ${seed}`).toBe(leastOver(region, linearGoal([0])) === Infinity);
      if (w) expect(violation(region, w), `seed ${seed}`).toBeLessThan(1e-8);
    }
  });

  test("stay in proportion among the assets that a bound and a group limit leave alone", () => {
    for (const seed of range(CASES)) {
      const { m, covariance, budgets, free, perBudget } = budgeted(seed);
      if (m < 5) continue;
      const region = longOnly(m);
      region.upper[2] = free[2] / 2;
      const most = (free[0] + free[1]) / 2;
      if (seed % 2) region.rows.push({ linear: vector(m, (i) => Number(i < 2)), lower: -Infinity, upper: most });
      const w = riskBudgetWeightsWithin(region, covariance, budgets, free);
      const [first, ...others] = perBudget(w).slice(3);
      expect(w[2], `seed ${seed}`).toBeCloseTo(region.upper[2], 9);
      if (seed % 2) expect(w[0] + w[1], `seed ${seed}`).toBeCloseTo(most, 9);
      for (const ratio of others) expect(ratio / first, `seed ${seed}`).toBeCloseTo(1, 6);
    }
  });
});
