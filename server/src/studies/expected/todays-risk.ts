// Held-out returns at the risk of what is held today.
//
// Refits at one λ take more or less risk than today's portfolio, by far where they may hold cash, since each has its own
// estimate of the reward for risk. A level must be true of today's weights. So each fold's returns are scaled to the
// risk that today's weights show on the same periods, and only what the fit gained is left between them.
import type { WindowData } from "../../estimators/window.js";
import { average, indices, pick, sum, type Vector } from "../../numerics/dense.js";
import { remembered } from "../../numerics/once.js";
import { meanAndDeviation, NO_RISK } from "../../numerics/ratios.js";
import { freeCashOf } from "../../rules/constraints/mandate.js";
import type { Problem } from "../../rules/rule.js";
import { type Earned, earnedIn, type HeldOut, type Validated } from "./cross-validation.js";

export type Part = "own" | "excess";

/** Two portfolios' risks are compared on the same periods, so that this many are enough. */
const MOST_COMPARED = 256;

const deviationOf = (returns: Vector) => meanAndDeviation(returns).deviation;

function compared(kept: number[]): number[] {
  const step = Math.ceil(kept.length / MOST_COMPARED);
  return step === 1 ? kept : kept.filter((_, k) => k % step === 0);
}

/** The deviation of fixed weights' returns in the periods that a fold has seen. */
export const riskSeen = (data: WindowData, kept: number[], w: Vector, part: Part): number =>
  deviationOf(earnedIn(data, compared(kept), w)[part]);

/** The average over the held-out periods of what each fold's portfolio measured. */
export const averageRisk = ({ risks }: HeldOut, { rows, folds }: Validated): number =>
  sum(risks.map((risk, k) => risk * folds[k].heldOut.length)) / rows.length;

/** What a portfolio without risk earns. Where none can be held, the mean stays as it is. */
function centreOf(earned: Earned, part: Part, { window, context }: Problem): number {
  const cash = freeCashOf(context.mandate);
  if (part === "excess" && window.data.benchmark.kind === "weights") return 0;
  if (cash === undefined || (part === "excess" && window.data.benchmark.kind === "series"))
    return average(earned[part]);
  return window.data.returns[cash] - (part === "excess" ? earned.own[0] - earned.excess[0] : 0);
}

/** The benchmark's returns stay as they are, so the other part moves by as much. */
function withPart(earned: Earned, part: Part, returns: Vector, corrections = earned.corrections): Earned {
  const moved = (from: Vector) => from.map((value, t) => value + returns[t] - earned[part][t]);
  return { own: moved(earned.own), excess: moved(earned.excess), corrections };
}

/**
 * What the fit gained is known from a few blocks only, and each has seen the periods on both of its sides, as no real
 * portfolio does. So one standard error of that gain is added to the variance. Weights that are not fitted gain nothing.
 */
function withMargin(returns: Vector, fitted: Vector, { folds }: Validated): Vector {
  const [ours, theirs] = [returns, fitted].map(meanAndDeviation);
  if (ours.deviation <= NO_RISK) return returns;
  const gains = returns.map((value, t) => (value - ours.mean) ** 2 - (fitted[t] - theirs.mean) ** 2);
  const usual = average(gains);
  let [from, squares] = [0, 0];
  for (const { heldOut } of folds) {
    squares += (sum(gains.subarray(from, from + heldOut.length)) - heldOut.length * usual) ** 2;
    from += heldOut.length;
  }
  const error = Math.sqrt((squares * folds.length) / (folds.length - 1)) / returns.length;
  const scale = Math.sqrt(1 + error / ours.deviation ** 2);
  return returns.map((value) => ours.mean + scale * (value - ours.mean));
}

/** A fold that takes no risk at all says nothing of the fit's gain, and today's weights stand in for it. */
export function scaledByFold(heldOut: HeldOut, validated: Validated, w: Vector, part: Part, problem: Problem): Earned {
  const { folds, rows } = validated;
  const { data } = problem.window;
  const today = earnedIn(data, indices(data.returns.length / w.length), w)[part];
  const [centre, risksToday] = [centreOf(heldOut, part, problem), new Map<number[], number>()];
  const scales = folds.flatMap(({ kept, heldOut: periods }, k) => {
    const risk = remembered(risksToday, kept, () => deviationOf(pick(today, compared(kept))));
    return periods.map(() => (heldOut.risks[k] > NO_RISK ? risk / heldOut.risks[k] : NaN));
  });
  const returns = heldOut[part].map((value, t) =>
    Number.isNaN(scales[t]) ? today[rows[t]] : centre + scales[t] * (value - centre),
  );
  const scaled = (correction: Vector) => correction.map((value, t) => value * (scales[t] || 0));
  const { corrections } = heldOut;
  return withPart(
    heldOut,
    part,
    withMargin(returns, pick(today, rows), validated),
    corrections && { own: scaled(corrections.own), excess: scaled(corrections.excess) },
  );
}

/**
 * A selection by a signal holds other assets in each period, and often none, so its returns are scaled as a whole. They
 * may have missed the bad periods of today's assets by luck, so their variance is at least the `fitted` one of those.
 */
export function scaledAsWhole(earned: Earned, varianceRatio: number, fitted: number, problem: Problem): Earned {
  const [deviation, centre] = [deviationOf(earned.own), centreOf(earned, "own", problem)];
  const scale = Math.max(Math.sqrt(varianceRatio), deviation > NO_RISK ? Math.sqrt(fitted) / deviation : 0);
  return withPart(
    earned,
    "own",
    earned.own.map((value) => centre + scale * (value - centre)),
  );
}

/**
 * Where refits hold quite other assets than today's, weights that take on a `share` of their returns take on noise too.
 * This gives the `taken` returns the weights' own risk, times that share of the factor by which the fit understated its own.
 */
export function atOwnRisk(taken: Earned, ours: Earned, share: number, heldOut: Earned, fitted: Earned): Earned {
  const rescaled = (part: Part) => {
    const [{ mean, deviation }, before] = [meanAndDeviation(taken[part]), deviationOf(fitted[part])];
    const wanted = deviationOf(ours[part]) * (before > NO_RISK ? deviationOf(heldOut[part]) / before : 1) ** share;
    return deviation > NO_RISK ? taken[part].map((value) => mean + (wanted / deviation) * (value - mean)) : taken[part];
  };
  return { ...taken, own: rescaled("own"), excess: rescaled("excess") };
}
