// The forecast that follows a method's views or its prior: their means, at the risk that the history leads one to expect.
import type { MethodResult } from "../../contract/results.js";
import { CASH } from "../../contract/wording.js";
import { shifted } from "../../estimators/benchmark.js";
import { periodsIn } from "../../estimators/window.js";
import { average, dot, type Vector } from "../../numerics/dense.js";
import type { Problem } from "../../rules/rule.js";
import { type Forecast, type ReturnForecast, withRatio } from "../expected/forecast.js";
import { type MethodPlan } from "../plan.js";

export function beliefOf({ beliefs, mean, prior }: MethodPlan): MethodResult["belief"] {
  if (beliefs) return beliefs.views.length > 0 ? "views" : "equilibrium";
  return mean === "bayes" && prior.nu ? "prior" : undefined;
}

/** Before costs and fees, as `forecast` is. Undefined for a method whose means the user has not stated. */
export function underViews({ spec, window, context }: Problem, w: Vector, forecast: Forecast): Forecast | undefined {
  const { estimation } = spec;
  const { mean, objective } = estimation;
  const { data } = window;
  const isViews = mean.kind === "black-litterman";
  if (!isViews && !(mean.kind === "bayes" && mean.prior.mean)) return undefined;
  const meanOf = (objective: "total" | "excess") =>
    dot(w, window.estimates({ ...estimation, objective }).beforeFees().mean);
  // A prior describes the objective's returns, and says nothing of the benchmark's.
  const ofBenchmark = forecast.own.mean - forecast.excess.mean;
  const hurdle =
    data.benchmark.kind === "weights"
      ? dot(data.benchmark.weights, window.estimates(estimation).beforeFees().mean)
      : ofBenchmark;
  const excess = isViews || objective === "excess" ? meanOf("excess") : meanOf("total") - hurdle;
  // Black–Litterman's means are over cash, which they include only where the benchmark is a rate.
  const cash = data.assets.indexOf(CASH);
  const ofCash =
    isViews && data.benchmark.kind !== "rate" && data.added.includes(cash)
      ? (data.known?.mean ?? data.returns)[cash]
      : 0;
  const own = isViews || objective === "total" ? meanOf("total") + ofCash : excess + ofBenchmark;
  // The means are as uncertain as an average over this many periods. Black–Litterman's τ is a share of a year's variance.
  const periods = isViews ? context.mandate.periodsPerYear / mean.beliefs.tau : mean.prior.kappa + periodsIn(data);
  // Two portfolios' errors are correlated as their returns are.
  const withMean = (value: number, { variance, heldOut }: ReturnForecast): ReturnForecast => {
    const spread = heldOut ? shifted(heldOut, -average(heldOut)) : new Float64Array();
    const scale = Math.sqrt(variance / periods / dot(spread, spread));
    return { mean: value, variance, heldOut, statedErrors: spread.map((part) => part && scale * part) };
  };
  return withRatio(withMean(own, forecast.own), withMean(excess, forecast.excess));
}
