// A portfolio's in-sample figures: under the estimates, and over the resamples.
import type { ScoringMoments } from "../estimators/estimator.js";
import { dot, quadratic, type Vector } from "../numerics/dense.js";
import type { Moments } from "../numerics/weighted-moments.js";
import { scaleOf } from "../solver/active-set.js";
import type { Setting } from "../solver/path.js";
import type { Resamples } from "./bootstrap/resamples.js";
import { assessEach, type Assessment } from "./bootstrap/scores.js";
import { costOf, forcedCostOf, type Mandate } from "./constraints/mandate.js";
import type { Frontier } from "./frontier.js";
import type { PeriodFigures, Portfolio } from "./rule.js";

/** The variance that rounding leaves between two equal series. */
const ROUNDING = 1e-24;

function withRatio(objective: Assessment, excess: Assessment, moments: Moments): PeriodFigures {
  const hasRisk = excess.variance > Math.max(1e-11 * scaleOf(moments), ROUNDING);
  return { ...objective, ratio: hasRisk ? excess.mean / Math.sqrt(excess.variance) : null };
}

export function figuresUnder(w: Vector, { objective, excess }: ScoringMoments, mandate: Mandate): PeriodFigures {
  const cost = costOf(mandate, w);
  const under = ({ mean, covariance }: Moments) => ({
    mean: dot(w, mean) - cost,
    variance: Math.max(0, quadratic(covariance, w)),
  });
  const own = under(objective);
  return withRatio(own, excess ? under(excess) : own, excess ?? objective);
}

/** Each is undefined where some resample has no portfolio at that setting. */
export function resampledFiguresAt(
  { estimator, mandate }: Frontier,
  resamples: Resamples,
  settings: Setting[],
): (PeriodFigures | undefined)[] {
  const { curves, excessCurves, secondMoment, failed, unbounded } = resamples;
  if (failed > 0) return settings.map(() => undefined);
  const net = ({ mean, variance }: Assessment) => ({ mean: mean - forcedCostOf(mandate), variance });
  const own = assessEach(curves, secondMoment, settings).map(net);
  const ofExcess = excessCurves ? assessEach(excessCurves, secondMoment, settings).map(net) : own;
  const { objective, excess = objective } = estimator.scoring();
  return settings.map(({ by, value }, k) =>
    unbounded > 0 && by === "tolerance" && value > 0 ? undefined : withRatio(own[k], ofExcess[k], excess),
  );
}

export const resampledFigures = (frontier: Frontier, resamples: Resamples, setting: Setting) =>
  resampledFiguresAt(frontier, resamples, [setting])[0];

/** The one point of a resample that has no path. */
export const ONLY_POINT: Setting = { by: "theta", value: 0 };

export const fittedFigures = ({ estimator, mandate }: Frontier, w: Vector): PeriodFigures =>
  figuresUnder(w, estimator.fitted(), mandate);

/**
 * The resamples' ratio is that of the weights on the path. Where a limit has moved them, their fitted ratio loses what
 * the resamples took from the one on the path.
 */
export function heldRatio(
  frontier: Frontier,
  { weights, movedFrom }: Portfolio,
  estimated: number | null,
): number | null {
  if (!movedFrom) return estimated;
  const [after, before] = [weights, movedFrom].map((w) => fittedFigures(frontier, w).ratio);
  return after === null || before === null || estimated === null ? after : after - (before - estimated);
}
