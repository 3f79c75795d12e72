// Forecasts as annual figures, and the differences between them.
import type { Edge, Expected, Own, Tail } from "../../contract/results.js";
import { shifted } from "../../estimators/benchmark.js";
import type { Estimation } from "../../estimators/estimation.js";
import { periodsIn, type WindowData } from "../../estimators/window.js";
import { average, dot, indices, tabulate, type Vector } from "../../numerics/dense.js";
import { marginOf, ratioInfluence } from "../../numerics/ratios.js";
import { conditionalDrawdown, DEFAULT_CONFIDENCE, semideviation, tailOfReturns } from "../../numerics/tail.js";
import { annualFigures } from "../figures.js";
import type { MethodPlan } from "../plan.js";
import { returnsIn } from "./cross-validation.js";
import { corrected, type Forecast, type ReturnForecast } from "./forecast.js";

/** Each held-out period's part in the error of a figure, and the part that comes from the choice between estimates. */
interface Errors {
  byPeriod?: Vector;
  disagreement: number;
  /** And its loadings on the errors in stated means. */
  stated?: Vector;
}

const meanErrors = ({ heldOut, correction, disagreement = 0, statedErrors }: ReturnForecast): Errors => ({
  byPeriod: heldOut && !statedErrors ? corrected(heldOut, correction) : undefined,
  disagreement,
  stated: statedErrors,
});

const ratioErrors = ({ heldOut, correction, disagreement = 0, variance, statedErrors }: ReturnForecast): Errors => ({
  byPeriod:
    heldOut && !statedErrors ? corrected(ratioInfluence(heldOut), correction, 1 / Math.sqrt(variance)) : undefined,
  disagreement: disagreement / Math.sqrt(variance),
  stated: statedErrors?.map((loading) => loading / Math.sqrt(variance)),
});

/** Half the 95% interval of a figure, or of the difference between two that share their periods. */
function margin(ours: Errors, theirs: Errors = { disagreement: 0 }): number {
  // A time-series model is scored on the last periods only.
  const n = Math.min(ours.byPeriod?.length ?? 0, theirs.byPeriod?.length ?? Infinity);
  const terms = tabulate(n, (t) => (ours.byPeriod?.at(t - n) ?? 0) - (theirs.byPeriod?.at(t - n) ?? 0));
  const ofPeriods = n > 0 ? marginOf(shifted(terms, -average(terms))) : 0;
  const ofStated = ours.stated?.map((loading, j) => loading - (theirs.stated?.[j] ?? 0)) ?? new Float64Array();
  return Math.hypot(
    ofPeriods,
    1.96 * Math.hypot(ours.disagreement - theirs.disagreement, Math.sqrt(dot(ofStated, ofStated))),
  );
}

export const ofObjective = (forecast: Forecast, objective: Estimation["objective"]): ReturnForecast =>
  objective === "total" ? forecast.own : forecast.excess;

export function ownFigures({ own }: Forecast, periodsPerYear: number, inflation?: number): Own {
  const [mean, volatility] = [periodsPerYear * own.mean, Math.sqrt(periodsPerYear * own.variance)];
  const compound = mean > -1 ? (1 + mean) / Math.sqrt(1 + (volatility / (1 + mean)) ** 2) - 1 : -1;
  const real = inflation ? (1 + compound) / (1 + inflation) - 1 : undefined;
  return { mean, volatility, meanMargin: periodsPerYear * margin(meanErrors(own)), compound, real };
}

export function expectedFigures(
  forecast: Forecast,
  { objective, confidence = DEFAULT_CONFIDENCE }: Pick<MethodPlan, "objective" | "confidence">,
  lambda: number | null,
  periodsPerYear: number,
): Expected {
  const { own, excess, ratio } = forecast;
  const returns = ofObjective(forecast, objective);
  return {
    ...annualFigures({ ...returns, ratio }, lambda, periodsPerYear),
    margin: ratio === null ? null : Math.sqrt(periodsPerYear) * margin(ratioErrors(excess)),
    meanMargin: periodsPerYear * margin(meanErrors(returns)),
    cvar: own.heldOut ? tailOfReturns(own.heldOut, confidence).cvar : null,
  };
}

export function tailFigures(
  data: WindowData,
  w: Vector,
  confidence = DEFAULT_CONFIDENCE,
  periodsPerYear: number,
): Tail | undefined {
  if (data.known) return undefined;
  const returns = returnsIn(data, indices(periodsIn(data)), w);
  return {
    confidence,
    ...tailOfReturns(returns, confidence),
    cdar: conditionalDrawdown(returns, confidence),
    semideviation: Math.sqrt(periodsPerYear) * semideviation(returns),
  };
}

const edge = (difference: number, margin: number): Edge => ({
  difference,
  margin,
  isWithinNoise: Math.abs(difference) <= margin,
});

/** Without `other`, over the benchmark, whose ratio is 0. */
export function ratioEdge(forecast: Forecast, other: Forecast | undefined, periodsPerYear: number): Edge | undefined {
  if (forecast.ratio === null || other?.ratio === null) return undefined;
  const error = margin(ratioErrors(forecast.excess), other && ratioErrors(other.excess));
  return edge(Math.sqrt(periodsPerYear) * (forecast.ratio - (other?.ratio ?? 0)), Math.sqrt(periodsPerYear) * error);
}

export function rewardEdge(ours: ReturnForecast, theirs: ReturnForecast, lambda: number, periodsPerYear: number): Edge {
  const errorsOf = ({ heldOut, correction, disagreement = 0, statedErrors }: ReturnForecast): Errors => {
    const mean = heldOut ? average(heldOut) : 0;
    const rewards = heldOut?.map((earned) => (statedErrors ? 0 : earned) - lambda * (earned - mean) ** 2);
    return { byPeriod: rewards && corrected(rewards, correction), disagreement, stated: statedErrors };
  };
  const difference = ours.mean - theirs.mean - lambda * (ours.variance - theirs.variance);
  return edge(periodsPerYear * difference, periodsPerYear * margin(errorsOf(ours), errorsOf(theirs)));
}
