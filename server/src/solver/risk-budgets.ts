// Long weights w whose shares of the variance, wᵢ(Σw)ᵢ / wᵀΣw, are the budgets b, or as near as a region allows.
//   x(λ) = argmin ½xᵀΣx − λ Σ bᵢ log xᵢ
// has xᵢ(Σx)ᵢ = λbᵢ (Spinu, 2013), so without limits w is x scaled to a sum of 1. With limits, x(λ) is taken over the
// region less its budget row, at the λ for which it sums to 1 (Richard and Roncalli, 2019). The assets that no binding
// limit touches then keep shares in proportion to their budgets.
import { Arena, padded, reused } from "../numerics/arena.js";
import { checkpoint } from "../numerics/checkpoint.js";
import {
  diagonal,
  dot,
  indices,
  quadratic,
  sum,
  tabulate,
  tabulateMatrix,
  times,
  type Vector,
} from "../numerics/dense.js";
import { narrowToRoot } from "../numerics/root.js";
import { feasiblePoint } from "./feasibility.js";
import { budgetRow, type Region, snap, violation } from "./region.js";
import { TOLERANCES } from "./tolerances.js";
import { solveAt, unlessBrokenDown } from "./trace.js";

const MOST_SWEEPS = 5000;
/** After so many it pays to ask whether there is an answer at all. */
const FEW_SWEEPS = 40;
/** Beside its assets' variances, a portfolio with less has only the risk that the solver's ridge leaves. */
const RISKLESS = 1e-9;
const MOST_NEWTON_STEPS = 100;
/** λ stays within this factor of the variance that the weights would have without limits. */
const FARTHEST_SCALE = 4 ** 8;
/** An asset that cannot have this much weight counts as shut out. */
const LEAST_WEIGHT = 1e-6;

const workspace = reused((m) => {
  const arena = new Arena(m * m + 6 * padded(m));
  const [x, product, pulls, lower, upper] = [0, 0, 0, 0, 0].map(() => arena.doubles(m));
  return { kernels: arena.kernels, x, product, pulls, lower, upper, matrix: arena.doubles(m * m) };
});

/** Among the long portfolios of the assets that have a budget. */
function hasRisklessPortfolio(covariance: Vector, budgets: Vector): boolean {
  const m = budgets.length;
  const deviations = diagonal(covariance, m).map(Math.sqrt);
  const correlations = tabulateMatrix(m, m, (i, j) => covariance[i * m + j] / (deviations[i] * deviations[j]));
  const upper = budgets.map((budget) => budget && Infinity);
  const region = { lower: new Float64Array(m), upper, rows: [budgetRow(m)] };
  const objective = { mean: new Float64Array(m), covariance: correlations, secondMoment: false };
  const feasible = feasiblePoint(region);
  const safest = feasible && unlessBrokenDown(() => solveAt(objective, region, feasible, 0));
  return safest !== undefined && quadratic(correlations, safest) < RISKLESS;
}

/**
 * Moves `start` to x(λ) within bounds, one weight at a time (Griveau-Billion, Richard and Roncalli, 2013).
 * Without bounds the best multiple of x is known, and taking it after each sweep saves most of them.
 */
function descend(
  covariance: Vector,
  budgets: Vector,
  lambda: number,
  start: Vector,
  sweeps: number,
  bounds?: Region,
): boolean {
  const m = start.length;
  const { kernels, x, product, pulls, lower, upper, matrix } = workspace(m, 0);
  const [xAt, productAt, matrixAt] = [x.byteOffset, product.byteOffset, matrix.byteOffset];
  matrix.set(covariance);
  x.set(start);
  lower.fill(0).set(bounds?.lower ?? []);
  upper.fill(Infinity).set(bounds?.upper ?? []);
  product.fill(0);
  for (let i = 0; i < m; i++) {
    pulls[i] = lambda * budgets[i];
    kernels.addScaled(productAt, matrixAt + 8 * i * m, x[i], padded(m));
  }
  let worst = Infinity;
  for (let sweep = 1; sweep <= sweeps; sweep++) {
    if (sweep % 64 === 0) checkpoint();
    worst = kernels.sweepWeights(xAt, productAt, matrixAt, pulls.byteOffset, lower.byteOffset, upper.byteOffset, m);
    if (worst < 1e-10) break;
    if (bounds) continue;
    const multiple = Math.sqrt(lambda / dot(x, product));
    for (let i = 0; i < m; i++) {
      x[i] *= multiple;
      product[i] *= multiple;
    }
  }
  start.set(x);
  return worst < 1e-10 && Number.isFinite(dot(x, product));
}

/** `budgets` sum to 1. Undefined where a long portfolio has no risk, since then there are no such weights. */
export function riskBudgetWeights(covariance: Vector, budgets: Vector): Vector | undefined {
  const m = budgets.length;
  const x = new Float64Array(m);
  for (let i = 0; i < m; i++) x[i] = budgets[i] && budgets[i] / Math.sqrt(covariance[i * m + i]);
  const converges = (sweeps: number) => descend(covariance, budgets, 1, x, sweeps);
  if (!converges(FEW_SWEEPS) && (hasRisklessPortfolio(covariance, budgets) || !converges(MOST_SWEEPS - FEW_SWEEPS)))
    return undefined;
  const total = sum(x);
  for (let i = 0; i < m; i++) x[i] /= total;
  return x;
}

/** x(λ) over a region by Newton's method, from a point in it at which every asset with a budget is held. */
function newton(covariance: Vector, budgets: Vector, lambda: number, region: Region, start: Vector): Vector {
  const m = start.length;
  const lossOf = (x: Vector) =>
    quadratic(covariance, x) / 2 - lambda * sum(budgets.map((budget, i) => budget && budget * Math.log(x[i])));
  let x = start;
  for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
    checkpoint();
    const from = x;
    const pulls = budgets.map((budget, i) => budget && (lambda * budget) / from[i]);
    const curvature = covariance.slice();
    pulls.forEach((pull, i) => (curvature[i * m + i] += pull && pull / from[i]));
    // The solver's ridge pulls toward 0. This much more gain turns that into a pull toward `from`, which is no bias.
    const ridge = (TOLERANCES.ridge * sum(tabulate(m, (i) => curvature[i * m + i]))) / m;
    const mean = pulls.map((pull, i) => 2 * pull + ridge * from[i]);
    const to = solveAt({ mean, covariance: curvature, secondMoment: false }, region, from, 1);
    const direction = to.map((weight, i) => weight - from[i]);
    const decrement = quadratic(curvature, direction) / lambda;
    const slope = dot(times(covariance, from), direction) - dot(pulls, direction);
    for (let share = 1; share > 1e-12; share /= 2) {
      const next = share === 1 ? to : from.map((weight, i) => weight + share * direction[i]);
      const [before, after] = [lossOf(from), lossOf(next)];
      if (!(after <= before + (share * slope) / 4 + 1e-12 * lambda)) continue;
      x = next;
      break;
    }
    if (decrement < 1e-16 || x === from) break;
  }
  return x;
}

/** A point of the region that holds each asset with a budget, unless the region shuts it out. */
function holdingAll(region: Region, budgets: Vector, near: Vector): Vector | undefined {
  const holding = (assets: number[], least: (i: number) => number) => {
    const lower = region.lower.slice();
    for (const i of assets) lower[i] = Math.max(lower[i], least(i));
    return feasiblePoint({ ...region, lower }, near);
  };
  const wanted = indices(budgets.length).filter((i) => budgets[i] > 0 && region.upper[i] >= LEAST_WEIGHT);
  const atOnce = holding(wanted, (i) => Math.min(near[i] / 100, region.upper[i]));
  if (atOnce) return atOnce;
  const points = [[], ...wanted.map((i) => [i])].flatMap((assets) => holding(assets, () => LEAST_WEIGHT) ?? []);
  return points[0]?.map((_, i) => sum(points.map((point) => point[i])) / points.length);
}

/** With one more weight, which has no risk and takes up what the others leave of the budget row. */
function withRemainder(covariance: Vector, { lower, upper, rows }: Region) {
  const m = lower.length;
  const extended = (values: Vector, last = 0) => Float64Array.of(...values, last);
  const wider = new Float64Array((m + 1) ** 2);
  for (let i = 0; i < m; i++) wider.set(covariance.subarray(i * m, (i + 1) * m), i * (m + 1));
  const region: Region = {
    lower: extended(lower, -Infinity),
    upper: extended(upper, Infinity),
    rows: rows.map((row, k) => ({ ...row, linear: extended(row.linear, k === 0 ? 1 : 0) })),
  };
  return { covariance: wider, region, extended };
}

/** Calls the falling function `shortfallAt` until its last call is at a root, or as far as λ may go. */
function searchLambda(shortfallAt: (lambda: number) => number, first: number): void {
  const tolerance = 1e-10;
  let [lambda, shortfall] = [first, shortfallAt(first)];
  const factor = shortfall > 0 ? 4 : 1 / 4;
  while (Math.abs(shortfall) > tolerance && Math.max(lambda / first, first / lambda) < FARTHEST_SCALE) {
    const [next, nextShortfall] = [lambda * factor, shortfallAt(lambda * factor)];
    if (Math.abs(nextShortfall) > tolerance && nextShortfall > 0 !== shortfall > 0) {
      // The weights are nearly in proportion to √λ.
      const [low, high] = [Math.sqrt(Math.min(lambda, next)), Math.sqrt(Math.max(lambda, next))];
      const [above, below] = [Math.max(shortfall, nextShortfall), Math.min(shortfall, nextShortfall)];
      return narrowToRoot((share) => shortfallAt((low + share * (high - low)) ** 2), above, below, tolerance);
    }
    [lambda, shortfall] = [next, nextShortfall];
  }
}

/** The region's rows are linear. `free` are the weights without limits. Undefined if it holds no portfolio. */
export function riskBudgetWeightsWithin(
  allowed: Region,
  covariance: Vector,
  wanted: Vector,
  free: Vector,
): Vector | undefined {
  // An asset without a budget is held only if the limits leave no other way.
  const without = { ...allowed, upper: allowed.upper.map((high, i) => (wanted[i] > 0 ? high : allowed.lower[i])) };
  const region = wanted.includes(0) && feasiblePoint(without) ? without : allowed;
  const start = holdingAll(region, wanted, free);
  if (!start) return undefined;
  const budgets = wanted.map((budget, i) => (start[i] > 0 ? budget : 0));
  const first = quadratic(covariance, free);
  let lambda = first;

  // Bounds alone are far quicker, and often the only limits that bind.
  const x = start.slice();
  let hasConverged = true;
  searchLambda((at) => ((hasConverged = descend(covariance, budgets, at, x, MOST_SWEEPS, region)), 1 - sum(x)), first);
  if (hasConverged && violation(region, x) <= 2 * TOLERANCES.feasible) return snap(region, x);

  const open = withRemainder(covariance, region);
  let point: Vector = open.extended(start);
  searchLambda((at) => {
    point = newton(open.covariance, open.extended(budgets), (lambda = at), open.region, point);
    return point[start.length];
  }, first);
  const w = point.slice(0, -1);
  // Some limits let no λ give a sum of 1. The budget row then binds too, at the λ that came nearest.
  return violation(region, w) <= 2 * TOLERANCES.feasible ? w : newton(covariance, budgets, lambda, region, start);
}
