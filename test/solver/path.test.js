import { describe, expect, test } from "vitest";
import { dot, largestSize, quadratic, times } from "../../server/src/numerics/dense.ts";
import { scaleOf } from "../../server/src/solver/active-set.ts";
import { solveWithQuadprog } from "../../server/src/solver/fallback.ts";
import { feasiblePoint } from "../../server/src/solver/feasibility.ts";
import { copyPath, weightsAt } from "../../server/src/solver/path.ts";
import { budgetRow, traded, violation } from "../../server/src/solver/region.ts";
import { approximatePath, solveAt, tracePath, warmStart } from "../../server/src/solver/trace.ts";
import { canTraceSpan, startingTheta, traceSpan } from "../../server/src/solver/trace-span.ts";
import { market, plainMoments, randomFor, randomObjective, randomRegion, vector } from "../support/problems.js";

const PROBLEMS = Number(process.env.FUZZ_RUNS ?? 2500);
const atTheta = (path, value) => weightsAt(path, { by: "theta", value });
const gap = (a, b) => largestSize(a.map((value, i) => value - b[i]));

function loss(objective, region, theta, w) {
  const [mean, scale] = [dot(w, objective.mean), scaleOf(objective)];
  const curvature = quadratic(objective.covariance, w) + (objective.secondMoment ? mean ** 2 : 0);
  return (curvature / 2 - theta * (mean - traded(w, region.held, region.costs))) / scale + 0.5e-8 * dot(w, w);
}

function* problems(mandate) {
  for (let seed = 0; seed < PROBLEMS; seed++) {
    const random = randomFor(seed);
    const m = 2 + random.below(seed % 20 === 0 ? 30 : 10);
    const [objective, similar] = [randomObjective(random, m), randomObjective(random, m)];
    const region = randomRegion(random, m, { mandate });
    const thetas = [0, 0.003, 0.05, 1, ...(region.costs ? [] : [-0.02, -2])];
    yield { seed, m, objective, similar, region, thetas, feasible: feasiblePoint(region) };
  }
}

describe.each([
  ["bounds", false],
  ["mandates", true],
])("random problems with %s", (_, mandate) => {
  test("the path is feasible and at least as good as quadprog's answer", () => {
    const faults = [];
    let compared = 0;
    for (const { seed, objective, similar, region, thetas, feasible } of problems(mandate)) {
      if (!feasible) {
        const other = solveWithQuadprog(objective, region, 0);
        if (other && violation(region, other) < 1e-8) faults.push(`${seed}: wrongly infeasible`);
        continue;
      }
      const path = copyPath(tracePath(objective, region, warmStart(similar, region, feasible)));
      if (path.approximate) faults.push(`${seed}: fell back`);
      for (const theta of thetas) {
        const other = solveWithQuadprog(objective, region, theta);
        for (const w of [atTheta(path, theta), solveAt(objective, region, feasible, theta)]) {
          if (!(violation(region, w) < 1e-9 * Math.max(1, largestSize(w)))) faults.push(`${seed}: outside at ${theta}`);
          if (!other || violation(region, other) > 1e-8) continue;
          const [ours, theirs] = [w, other].map((weights) => loss(objective, region, theta, weights));
          // What quadprog gains by standing a little outside the region.
          const trespass =
            (2 * violation(region, other) * Math.abs(theta) * largestSize(objective.mean)) / scaleOf(objective);
          if (ours > theirs + trespass + 1e-6 * (1 + Math.abs(theirs)))
            faults.push(`${seed}: ${ours} > ${theirs} at ${theta}`);
          compared++;
        }
      }
    }
    expect(faults).toEqual([]);
    expect(compared).toBeGreaterThan(3 * PROBLEMS);
  });

  test("a span that is traced from the top holds the same portfolios as the whole path", () => {
    const faults = [];
    let compared = 0;
    for (const { seed, objective, similar, region, feasible } of problems(mandate)) {
      if (!feasible || !canTraceSpan(region)) continue;
      const whole = copyPath(tracePath(objective, region, { feasible }));
      const span = { lowest: [{ by: "theta", value: 0.003 }], highest: seed % 2 ? 1 : Infinity };
      const top = startingTheta(similar, span);
      const part = traceSpan(objective, region, warmStart(similar, region, feasible, top), top, span);
      // After a breakdown the caller traces the whole path.
      for (const theta of part ? [0.003, 0.01, 0.05, 0.3, 1] : []) {
        const w = atTheta(part, theta);
        const [ours, theirs] = [w, atTheta(whole, theta)].map((weights) => loss(objective, region, theta, weights));
        if (!(violation(region, w) < 1e-8 && Math.abs(ours - theirs) < 1e-8 * (1 + Math.abs(theirs))))
          faults.push(`${seed}: ${ours} for ${theirs} at ${theta}`);
        compared++;
      }
    }
    expect(faults).toEqual([]);
    expect(compared).toBeGreaterThan(1.5 * PROBLEMS);
  });
});

test("under bounds no pair of assets can trade to advantage (the optimality conditions)", () => {
  let worst = 0;
  for (const { objective, region, thetas, feasible } of problems(false)) {
    if (!feasible) continue;
    const path = tracePath(objective, region, { feasible });
    for (const theta of thetas) {
      const w = atTheta(path, theta);
      const pull = theta - (objective.secondMoment ? dot(w, objective.mean) : 0);
      const slope = times(objective.covariance, w).map(
        (g, i) => (g - pull * objective.mean[i]) / scaleOf(objective) + 1e-8 * w[i],
      );
      const cheapestBuy = Math.min(...slope.filter((_, i) => w[i] < region.upper[i] - 1e-7));
      const dearestSale = Math.max(...slope.filter((_, i) => w[i] > region.lower[i] + 1e-7));
      worst = Math.max(worst, (dearestSale - cheapestBuy) / (1 + largestSize(w) + largestSize(slope)));
    }
  }
  expect(worst).toBeLessThan(1e-8);
});

describe("special cases", () => {
  const longOnly = (m, min = 0) => ({
    lower: vector(m, () => min),
    upper: vector(m, () => Infinity),
    rows: [budgetRow(m)],
  });
  const trace = (moments, region, secondMoment = false) =>
    copyPath(tracePath({ ...moments, secondMoment }, region, { feasible: feasiblePoint(region) }));

  test("two assets follow the closed form", () => {
    const path = trace(
      { mean: Float64Array.of(0.1, 0.05), covariance: Float64Array.of(0.04, 0.01, 0.01, 0.02) },
      longOnly(2),
    );
    expect(atTheta(path, 0.2)[0]).toBeCloseTo((0.02 - 0.01 + 0.2 * 0.05) / (0.04 + 0.02 - 0.02), 7);
  });

  test("twins share their weight equally", () => {
    const path = trace(plainMoments(market(randomFor(1), 4, 50).map((row) => [...row, ...row])), longOnly(8));
    for (const theta of [0, 0.1, 50])
      expect(gap(atTheta(path, theta).slice(0, 4), atTheta(path, theta).slice(4))).toBeLessThan(1e-5);
  });

  test("the path of V holds the plug-in frontier", () => {
    const moments = plainMoments(market(randomFor(2), 12, 40));
    const [ofSigma, ofV] = [false, true].map((secondMoment) => trace(moments, longOnly(12, -0.1), secondMoment));
    for (const value of [0, 0.001, 0.05, 2]) {
      expect(gap(weightsAt(ofV, { by: "tolerance", value }), atTheta(ofSigma, value))).toBeLessThan(1e-10);
    }
  });

  test.each([false, true])("riskless gain is recognised, and twins are not mistaken for it (V: %s)", (secondMoment) => {
    const unlimited = longOnly(6, -Infinity);
    expect(trace(plainMoments(market(randomFor(3), 6, 4)), unlimited, secondMoment).unbounded).toBe(true);
    const twins = market(randomFor(3), 5, 40).map((row) => [...row, row[0]]);
    expect(trace(plainMoments(twins), unlimited, secondMoment).unbounded).toBe(false);
  });

  test("the fallback path stays feasible and near the exact one", () => {
    const [moments, region] = [plainMoments(market(randomFor(4), 8, 60)), longOnly(8)];
    const exact = trace(moments, region);
    const approximate = approximatePath({ ...moments, secondMoment: false }, region);
    for (const theta of [-0.3, 0, 0.02, 0.3, 1000]) {
      expect(violation(region, atTheta(approximate, theta))).toBeLessThan(1e-8);
      expect(gap(atTheta(approximate, theta), atTheta(exact, theta))).toBeLessThan(0.03);
    }
  });
});

test("nearly equal means, which take a very long segment to part, keep the path exact", () => {
  const faults = [];
  for (let seed = 0; seed < PROBLEMS / 10; seed++) {
    const random = randomFor(seed);
    const m = 49;
    const objective = { ...plainMoments(market(random, m, 120)), secondMoment: true };
    const { mean } = objective;
    const best = mean.indexOf(Math.max(...mean));
    mean[(best + 1) % m] = mean[best] - 10 ** -(6 + (seed % 8));
    const region = { lower: vector(m, () => -0.05), upper: vector(m, () => Infinity), rows: [budgetRow(m)] };
    const path = tracePath(objective, region, { feasible: feasiblePoint(region) });
    if (path.approximate || violation(region, atTheta(path, 1e8)) > 1e-9) faults.push(seed);
  }
  expect(faults).toEqual([]);
});

test.each(["costs", "turnover"])(
  "a start at many holdings, with %s and a singular covariance, keeps the path exact",
  (kind) => {
    const m = 80;
    const objective = { ...plainMoments(market(randomFor(1), m, 60)), secondMoment: true };
    const region = {
      lower: vector(m, () => 0),
      upper: vector(m, () => Infinity),
      rows: [budgetRow(m)],
      held: vector(m, () => 1 / m),
    };
    if (kind === "costs") region.costs = vector(m, () => 0.001);
    else region.rows.push({ linear: vector(m, () => 0), trade: vector(m, () => 1), lower: -Infinity, upper: 1.5 });
    const path = tracePath(objective, region, { feasible: feasiblePoint(region) });
    expect(path.approximate).toBe(false);
    const [ours, theirs] = [atTheta(path, 0.05), solveWithQuadprog(objective, region, 0.05)];
    expect(loss(objective, region, 0.05, ours)).toBeCloseTo(loss(objective, region, 0.05, theirs), 6);
  },
);
