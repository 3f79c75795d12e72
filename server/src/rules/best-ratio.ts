// The point of a path with the highest ratio E/√V, where E and V are the mean and variance over the benchmark.
// Between breakpoints E is linear in θ and V is quadratic, so each piece has at most one turning point.
import { orRefusal, Refusal } from "../findings/finding.js";
import { indices } from "../numerics/dense.js";
import { remembered } from "../numerics/once.js";
import { scaleOf } from "../solver/active-set.js";
import { type FrontierPath, weightsAt } from "../solver/path.js";
import { type Curve, scoreLength, scorePath } from "./bootstrap/scores.js";
import { forEachPiece } from "./bootstrap/sweep.js";
import { forcedCostOf, freeCashOf, isOnPath, type Mandate } from "./constraints/mandate.js";
import { fittedFigures } from "./figures.js";
import type { Frontier } from "./frontier.js";
import type { Target } from "./rule.js";

/** The range of λ that a strategy may state. */
const [LEAST_LAMBDA, MOST_LAMBDA] = [1e-6, 1e6];
/** Ratios this close are equal, but for the ridge. */
export const SAME_RATIO = 1e-7;

export const allowedLambda = (lambda: number): number => Math.min(Math.max(lambda, LEAST_LAMBDA), MOST_LAMBDA);

/** The θ ≥ `least` of the best ratio of the average of the curves. Of equal ratios it takes the one that earns most. */
export function thetaOfBestRatio(curves: Curve[], least: number, meanLess: number, scale: number): number {
  const best = { theta: Math.max(least, 0), ratio: -Infinity, mean: -Infinity };
  const sweep = (side: keyof Curve, sign: number, from: number, to: number) =>
    forEachPiece(
      curves.map((curve) => curve[side]),
      from,
      to,
      ({ t, length, e0: gross, e1, v0, v1, v2 }) => {
        const e0 = gross - meanLess;
        const turn = ((e0 * v1) / 2 - e1 * v0) / ((e1 * v1) / 2 - e0 * v2);
        const consider = (s: number) => {
          const [mean, variance] = [e0 + e1 * s, v0 + s * (v1 + s * v2)];
          const ratio = mean / Math.sqrt(variance);
          // From a riskless start the ratio is the same all along the piece, and its turning point is rounding.
          const gain = (ratio - best.ratio) / Math.abs(ratio);
          const isAsGood = v0 <= 1e-11 * scale && gain > -SAME_RATIO && mean > best.mean;
          if (variance > 1e-11 * scale && (gain > 1e-13 || isAsGood))
            Object.assign(best, { theta: sign * (t + s), ratio, mean });
        };
        if (t === from) consider(0);
        if (turn > 0 && turn < length) consider(turn);
        if (e1 !== 0) consider(length);
      },
    );
  sweep("up", 1, Math.max(least, 0), 1 / (2 * LEAST_LAMBDA));
  if (least < 0 && curves[0].down.length > 0) sweep("down", -1, 0, Math.min(-least, 1 / (2 * LEAST_LAMBDA)));
  return best.theta;
}

/** Along the capital market line every point has the best ratio. This moves one that borrows back to the tangency. */
export function withoutBorrowing(theta: number, path: FrontierPath, mandate: Mandate): number {
  const cash = freeCashOf(mandate);
  if (cash === undefined || Math.abs(path.origin[cash] - 1) > 1e-6) return theta;
  const weight = weightsAt(path, { by: "theta", value: theta })[cash];
  return weight < 0 ? theta / (1 - weight) : theta;
}

/** 1/2λ of the plug-in portfolio with the best fitted ratio. `hurdle` is a mean to take the ratio over. */
export function bestTolerance(frontier: Frontier, hurdle = 0): number {
  const { objective, excess = objective } = frontier.estimator.fitted();
  const path = frontier.path(false);
  const up = new Float64Array(scoreLength(path.up) + scoreLength(path.down));
  scorePath(path, excess, 0, up, 0);
  const curve = { up: up.subarray(0, scoreLength(path.up)), down: new Float64Array() };
  const theta = thetaOfBestRatio([curve], 0, hurdle + forcedCostOf(frontier.mandate), scaleOf(excess));
  return withoutBorrowing(theta, path, frontier.mandate);
}

/** Where a limit moves the path's best point, a better one is sought among these, and then near the best of them. */
export const LAMBDAS_TO_TRY = indices(13).map((step) => 2 ** (step - 3));
const REFINEMENTS = [2 ** (1 / 2), 2 ** (1 / 4)];

const bestHeld = new WeakMap<Frontier, number>();

/** 1/2λ of the best fitted ratio among the portfolios that meet the whole mandate. */
function bestHeldTolerance(frontier: Frontier): number {
  const onPath = bestTolerance(frontier);
  if (frontier.mandate.constraints.every(isOnPath)) return onPath;
  const objective = { ...frontier.estimator.moments(), secondMoment: false };
  const heldAt = (value: number) =>
    frontier.withinMandate({ objective, theta: value }, weightsAt(frontier.path(false), { by: "tolerance", value }));
  const first = heldAt(onPath);
  if (!first.movedFrom) return onPath;
  let best = { value: onPath, ratio: fittedFigures(frontier, first.weights).ratio ?? -Infinity };
  const consider = (value: number) => {
    const held = orRefusal(() => heldAt(value));
    const ratio = held instanceof Refusal ? null : fittedFigures(frontier, held.weights).ratio;
    if (ratio !== null && ratio > best.ratio + 100 * SAME_RATIO * Math.abs(ratio)) best = { value, ratio };
  };
  for (const lambda of LAMBDAS_TO_TRY) consider(1 / (2 * lambda));
  for (const factor of REFINEMENTS) [best.value * factor, best.value / factor].forEach(consider);
  return best.value;
}

/** The target as it is, or the best one with its λ and setting found. */
export function withBestFound(frontier: Frontier, target: Target): Target {
  if (!target.isBest || target.setting) return target;
  const value = remembered(bestHeld, frontier, () => bestHeldTolerance(frontier));
  return { ...target, lambda: allowedLambda(1 / (2 * value)), setting: { by: "tolerance", value } };
}
