// The held-out returns of a method's portfolios, from refits on the folds of its window.
import type { Account } from "../../account/account.js";
import { periodsIn, type Window } from "../../estimators/window.js";
import { orRefusal, Refusal } from "../../findings/finding.js";
import { dot, quadratic, type Vector } from "../../numerics/dense.js";
import { once, remembered } from "../../numerics/once.js";
import { equalWeights } from "../../numerics/weighted-moments.js";
import { inProportion } from "../../rules/allocation.js";
import { traitsOf } from "../../rules/registry.js";
import type { Portfolio, Problem } from "../../rules/rule.js";
import { portfoliosAt } from "../../rules/solve.js";
import { type Candidate, signalsUsed } from "../outlook/outlook.js";
import type { MethodPlan } from "../plan.js";
import { holdingsMatter, withoutTradingLimits } from "../window/constraints.js";
import { problemOn } from "../window/problems.js";
import { crossValidate, type Earned, earnedIn, takingOn } from "./cross-validation.js";
import { blockFolds, type Fold, forwardFolds, signalFolds } from "./folds.js";
import { atOwnRisk, averageRisk, riskSeen, scaledAsWhole, scaledByFold } from "./todays-risk.js";

/** Enough for an average of resampled weights, at a small part of the cost of the method's own bootstrap. */
const FOLD_SAMPLES = 20;

/** For weights that are, or that stand in for, portfolio k of those that were refitted. */
export type Candidates = (k: number, weights: Vector) => Candidate;

/** Further portfolios to refit, which are numbered after the method's own. */
export type More = (problem: Problem) => Vector[];

export type Refitter = (portfolios: Portfolio[], more?: More) => Candidates | { reason: string };

/** The portfolio that makes no bet. */
export const neutralWeights = ({ window: { data }, context }: Problem): Vector =>
  data.benchmark.kind === "weights"
    ? data.benchmark.weights
    : inProportion(equalWeights(data.assets.length), context.mandate);

/** How far w goes along with the fitted portfolio in leaving the neutral one, from 0 to 1. */
export function overlap(w: Vector, fitted: Vector, neutral: Vector): number {
  const [ours, theirs] = [w, fitted].map((weights) => weights.map((weight, i) => weight - neutral[i]));
  const size = dot(theirs, theirs);
  return size < 1e-12 ? 1 : Math.min(Math.max(dot(ours, theirs) / size, 0), 1);
}

/** What fixed weights earn in the held-out `rows`, with a `share` of what cross-validation took from the `reference`. */
export function standingIn(
  problem: Problem,
  { level }: MethodPlan,
  rows: number[],
  w: Vector,
  share: number,
  reference: Vector,
  heldOut: Earned,
): Earned {
  const [ours, fitted] = [w, reference].map((weights) => earnedIn(problem.window.data, rows, weights));
  const taken = takingOn(ours, share, heldOut, fitted);
  return level || signalsUsed(problem).length > 0 ? atOwnRisk(taken, ours, share, heldOut, fitted) : taken;
}

/**
 * Holdings may have been chosen on this very window, and a refit that stays near them would seem to foresee its
 * held-out periods. So refits trade freely, and the weights take on their optimism as far as they share their bets.
 */
export function refitterFor(problem: Problem, method: MethodPlan, held: Account | undefined, seed: number): Refitter {
  const { spec, window } = problem;
  const { data } = window;
  const isHeldBack = held !== undefined && holdingsMatter(method.mandate);
  const free = isHeldBack ? { ...method, mandate: withoutTradingLimits(method.mandate) } : method;
  const hasModels = spec.estimation.models !== undefined && !traitsOf(spec).ignoresReturns;
  const hasGarch = hasModels && spec.estimation.models?.some(({ garch }) => garch);
  // A selection by a signal can hold stocks in one period, and cash in the next.
  const isRotating = data.screen?.signal && (data.benchmark.kind === "rate" || data.screen.signal.above > -Infinity);
  const estimatesOn = (on: Problem) => on.window.estimates(on.spec.estimation);
  const covarianceOf = hasGarch
    ? (on: Problem) => estimatesOn(on).moments().covariance
    : isRotating && ((on: Problem) => estimatesOn(on).ownCovariance());
  const part = method.level && (method.level.measure === "volatility" ? "own" : "excess");
  const riskOf = covarianceOf
    ? (w: Vector, _: Fold, on: Problem) => quadratic(covarianceOf(on), w)
    : part && ((w: Vector, { whole, kept }: Fold) => riskSeen(whole, kept, w, part));
  const signals = signalsUsed(problem);
  const cut = (areKept: boolean) =>
    hasModels ? forwardFolds(data) : signals.length > 0 ? signalFolds(data, signals) : blockFolds(data, areKept);
  // The search for a level comes back to the same folds, so they are kept with their paths.
  const folds = method.level ? once(() => [...cut(true)]) : () => cut(false);
  const problems = new WeakMap<Window, Problem>();
  const problemOf = (seen: Window) => problemOn(seen, free, held, { samples: FOLD_SAMPLES, seed }, "fold");
  const problemFor = (seen: Window) =>
    method.level ? remembered(problems, seen, () => problemOf(seen)) : problemOf(seen);

  return (portfolios, more) => {
    const targets = portfolios.map(({ refit, target }) => refit ?? target);
    const weightsOn = (on: Problem) => [
      ...portfoliosAt(on, targets).map(({ weights }) => weights),
      ...(more?.(on) ?? []),
    ];
    const validated = crossValidate(folds(), periodsIn(data), hasModels, problemFor, weightsOn, riskOf);
    if ("reason" in validated) return validated;
    const fitted = isHeldBack ? orRefusal(() => weightsOn(problemFor(window))) : undefined;
    if (fitted instanceof Refusal) return { reason: `Without the limits on trading: ${fitted.message}` };

    const { rows, heldOut } = validated;
    /** The refits' returns, and the next period's variance over theirs. */
    const earnedBy = (k: number, w: Vector): { earned: Earned; varianceRatio: number } => {
      if (!covarianceOf)
        return { earned: part ? scaledByFold(heldOut[k], validated, w, part, problem) : heldOut[k], varianceRatio: 1 };
      const [variance, usual] = [Math.max(0, quadratic(covarianceOf(problem), w)), averageRisk(heldOut[k], validated)];
      const varianceRatio = usual > 0 ? variance / usual : 1;
      return isRotating
        ? { earned: scaledAsWhole(heldOut[k], varianceRatio, variance, problem), varianceRatio: 1 }
        : { earned: heldOut[k], varianceRatio };
    };
    return (k, weights) => {
      const reference = fitted?.[k] ?? portfolios[k]?.weights ?? weights;
      const { earned, varianceRatio } = earnedBy(k, reference);
      if (reference === weights) return { weights, heldOut: { rows, earned, varianceRatio } };
      const share = overlap(weights, reference, neutralWeights(problem));
      return {
        weights,
        heldOut: { rows, earned: standingIn(problem, method, rows, weights, share, reference, earned), varianceRatio },
      };
    };
  };
}
