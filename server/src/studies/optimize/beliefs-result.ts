// What stands beside stated forecasts: what history alone supports, how much the weights owe to each mean, and the
// means that would make a given portfolio the best.
import type { ByAsset, Own } from "../../contract/results.js";
import { CASH } from "../../contract/wording.js";
import type { WindowData } from "../../estimators/window.js";
import { orRefusal, Refusal } from "../../findings/finding.js";
import { dot, indices, sum, times, type Vector } from "../../numerics/dense.js";
import { isDiscrete } from "../../rules/constraints/mandate.js";
import { frontierOf } from "../../rules/frontier.js";
import type { Problem } from "../../rules/rule.js";
import { quadraticMinimiser } from "../../solver/risk-limits.js";
import { earnedIn, takingOn } from "../expected/cross-validation.js";
import { ownFigures } from "../expected/figures.js";
import { historyForecaster } from "../expected/forecast.js";
import type { Labeller } from "../figures.js";
import { type MethodPlan, type Universe } from "../plan.js";
import type { Score } from "../score.js";
import type { Selection } from "../window/selection.js";
import { windowDataOf } from "../window/window-data.js";
import { forTheYear } from "./expectations.js";

/** Each asset takes a solve of its own. */
const MOST_MOVED = 100;
const ONE_POINT = 0.01;

export const hasStatedMeans = ({ stated }: Universe): boolean => stated?.mean !== undefined;

/** With assumptions beside data: the figures on the returns as they were, less what the fit gained on the window. */
export function historyAlone(
  universe: Universe,
  selection: Selection,
  stated: WindowData,
  { mandate }: MethodPlan,
  inflation?: number,
): ((score: Score) => Own) | undefined {
  if (!stated.stated || !selection.rows) return undefined;
  const data = windowDataOf({ ...universe, stated: undefined }, selection);
  const [forecastOf, all] = [historyForecaster(data, []), indices(selection.rows.length)];
  return (score) => {
    const { weights, heldOut } = score.candidate;
    const asFixed = earnedIn(data, heldOut?.rows ?? all, weights);
    const earned = heldOut ? takingOn(asFixed, 1, heldOut.earned, earnedIn(stated, heldOut.rows, weights)) : asFixed;
    return ownFigures(
      forTheYear({ ...score, forecast: forecastOf(earned, weights) }, mandate),
      mandate.periodsPerYear,
      inflation,
    );
  };
}

/** How far each weight moves if its own mean is a point higher, at the same λ. */
export function sensitivity(
  problem: Problem,
  w: Vector,
  riskTolerance: number | undefined,
  label: Labeller,
): ByAsset | undefined {
  const frontier = frontierOf(problem);
  const { mandate, estimator } = frontier;
  if (!riskTolerance || w.length > MOST_MOVED || mandate.constraints.some(isDiscrete)) return undefined;
  const { mean, covariance } = estimator.moments();
  const moved = orRefusal(() =>
    label((i) => {
      const objective = {
        mean: mean.with(i, mean[i] + ONE_POINT / mandate.periodsPerYear),
        covariance,
        secondMoment: false,
      };
      const change =
        frontier.optimum(quadraticMinimiser({ objective, theta: riskTolerance }), mandate, w).weights[i] - w[i];
      return Math.abs(change) < 1e-9 ? 0 : change;
    }),
  );
  return moved instanceof Refusal ? undefined : moved;
}

/**
 * The annual means c + 2λΣw, before fees, under which w has the highest reward at λ. With cash, c is its rate.
 * Without, any c would do, and it is the one that leaves the portfolio's own mean as stated.
 */
export function impliedReturns(
  { spec, window, context }: Problem,
  w: Vector,
  lambda: number,
  label: Labeller,
): ByAsset {
  const { fees, assets } = window.data;
  const estimator = window.estimates(spec.estimation);
  const own = window.estimates({ ...spec.estimation, objective: "total" }).moments().mean;
  const premiums = times(estimator.moments().covariance, w).map((value) => 2 * lambda * value);
  const cash = window.data.added.find((i) => assets[i] === CASH);
  const level = cash === undefined ? (dot(w, own) - dot(w, premiums)) / sum(w) : own[cash] - premiums[cash];
  return label((i) => context.mandate.periodsPerYear * (level + premiums[i] + (fees?.[i] ?? 0)));
}
