// Forecasts as annual figures, and the differences between them. k is the number of periods in a year.
import type { Edge, Scored, Tail } from "../../contract/results.js";
import { shifted } from "../../estimators/benchmark.js";
import type { Estimation } from "../../estimators/estimation.js";
import { periodsIn, type WindowData } from "../../estimators/window.js";
import { average, indices, tabulate, type Vector } from "../../numerics/dense.js";
import { marginOf, ratioInfluence } from "../../numerics/ratios.js";
import { conditionalDrawdown, DEFAULT_CONFIDENCE, semideviation, tailOfReturns } from "../../numerics/tail.js";
import { annualFigures } from "../figures.js";
import type { MethodPlan } from "../plan.js";
import { returnsIn } from "./cross-validation.js";
import type { Forecast, ReturnForecast } from "./forecast.js";

const meanMargin = ({ heldOut }: ReturnForecast) => (heldOut ? marginOf(shifted(heldOut, -average(heldOut))) : 0);

export const ofObjective = (forecast: Forecast, objective: Estimation["objective"]): ReturnForecast =>
  objective === "total" ? forecast.own : forecast.excess;

export function expectedFigures(
  forecast: Forecast,
  { objective, confidence = DEFAULT_CONFIDENCE }: Pick<MethodPlan, "objective" | "confidence">,
  lambda: number | null,
  k: number,
): Pick<Scored, "expected" | "own"> {
  const { own, excess, ratio } = forecast;
  const returns = ofObjective(forecast, objective);
  return {
    expected: {
      ...annualFigures({ ...returns, ratio }, lambda, k),
      margin: ratio === null ? null : excess.heldOut ? Math.sqrt(k) * marginOf(ratioInfluence(excess.heldOut)) : 0,
      meanMargin: k * meanMargin(returns),
      cvar: own.heldOut ? tailOfReturns(own.heldOut, confidence).cvar : null,
    },
    own: { mean: k * own.mean, volatility: Math.sqrt(k * own.variance), meanMargin: k * meanMargin(own) },
  };
}

export function tailFigures(data: WindowData, w: Vector, confidence = DEFAULT_CONFIDENCE, k: number): Tail | undefined {
  if (data.known) return undefined;
  const returns = returnsIn(data, indices(periodsIn(data)), w);
  return {
    confidence,
    ...tailOfReturns(returns, confidence),
    cdar: conditionalDrawdown(returns, confidence),
    semideviation: Math.sqrt(k) * semideviation(returns),
  };
}

/** Two forecasts share their periods, so the error of their difference comes from the difference in each period. */
function edge(difference: number, scale: number, [ours, theirs]: (Vector | undefined)[]): Edge {
  // A time-series model is scored on the last periods only.
  const n = Math.min(ours?.length ?? 0, theirs?.length ?? Infinity);
  const terms = tabulate(n, (t) => (ours?.at(t - n) ?? 0) - (theirs?.at(t - n) ?? 0));
  const margin = n > 0 ? scale * marginOf(shifted(terms, -average(terms))) : 0;
  return { difference: scale * difference, margin, isWithinNoise: Math.abs(scale * difference) <= margin };
}

/** Without `other`, over the benchmark, whose ratio is 0. */
export function ratioEdge(forecast: Forecast, other: Forecast | undefined, k: number): Edge | undefined {
  if (forecast.ratio === null || other?.ratio === null) return undefined;
  const influences = [forecast, other].map((one) => one?.excess.heldOut && ratioInfluence(one.excess.heldOut));
  return edge(forecast.ratio - (other?.ratio ?? 0), Math.sqrt(k), influences);
}

export function rewardEdge(ours: ReturnForecast, theirs: ReturnForecast, lambda: number, k: number): Edge {
  const rewards = [ours, theirs].map(({ heldOut }) => {
    const mean = heldOut ? average(heldOut) : 0;
    return heldOut?.map((earned) => earned - lambda * (earned - mean) ** 2);
  });
  return edge(ours.mean - theirs.mean - lambda * (ours.variance - theirs.variance), k, rewards);
}
