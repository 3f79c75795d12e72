// What a user should know about a method's estimates on a window, in any study.
import { count, listOf, percent } from "../../contract/wording.js";
import { excessReturns } from "../../estimators/benchmark.js";
import { Regression } from "../../estimators/regression.js";
import { type Finding, finding, type KeyPath, setFix } from "../../findings/finding.js";
import { dot, times, type Vector } from "../../numerics/dense.js";
import { required } from "../../numerics/once.js";
import { equalWeights } from "../../numerics/weighted-moments.js";
import { RULES, traitsOf } from "../../rules/registry.js";
import type { Portfolio, Problem } from "../../rules/rule.js";
import type { MethodPlan } from "../plan.js";

const NOTABLE_SHARE = 0.15;
const FEW_PERIODS = 12;

export function outOfReachMessage(
  { target: { mean: target = 0 }, outOfReach = [0, 0] }: Portfolio,
  periodsPerYear: number,
): string {
  const [least, most] = outOfReach.map((mean) => (Number.isFinite(mean) ? percent(periodsPerYear * mean) : "no limit"));
  return `A target of ${percent(periodsPerYear * target)} is out of reach: within the constraints the mean runs from ${least} to ${most}.`;
}

export function shortWindow(n: number, at: KeyPath = ["data", "window"]): Finding[] {
  const message = `A window has only ${count(n, "period")}, too few to say much about means or risks. Use a longer window or history.`;
  return n < FEW_PERIODS ? [finding("little-data", at, message)] : [];
}

export function singularity({ at, rule, covariance }: MethodPlan, m: number, n: number): Finding[] {
  if (n > m || !RULES[rule].path || (covariance.kind !== "sample" && covariance.kind !== "half-life")) return [];
  const message = `With ${count(m, "asset")} and only ${count(n, "period")} the sample covariance is singular, and some portfolios look riskless that are not. Use Ledoit–Wolf shrinkage (covariance: ledoit-wolf) or a longer window.`;
  const fixes = [setFix("Use Ledoit–Wolf shrinkage", [...at, "covariance"], "ledoit-wolf")];
  return [finding("more-assets-than-periods", at, message, { fixes })];
}

/** What the factors leave of a series is common to all returns over it, but is taken for each asset's own risk. */
export function unexplainedBenchmark({ spec, window: { data } }: Problem): Finding[] {
  const [{ covariance }, { benchmark }] = [spec.estimation, data];
  if (covariance.kind !== "factors" || benchmark.kind !== "series") return [];
  const n = benchmark.returns.length;
  const unexplained = (series: Vector, factors: Vector[]) => {
    const rest = series.slice();
    new Regression(factors, n).removeFit(rest, new Float64Array(factors.length + 1));
    return dot(rest, rest);
  };
  const evenExcess = times(excessReturns(data), equalWeights(data.assets.length));
  const factors = covariance.names.map((name) => required(data.series, name));
  if (!(unexplained(benchmark.returns, factors) > NOTABLE_SHARE * unexplained(evenExcess, []))) return [];
  const message =
    "The factors leave out part of the benchmark's risk, so tracking errors are understated and ratios overstated. Add the benchmark's series to the factors.";
  return [finding("benchmark-not-explained", [], message)];
}

export function modelWarnings({ spec, window }: Problem): Finding[] {
  const usesFits = spec.estimation.models && !traitsOf(spec).ignoresReturns;
  const fits = (usesFits && window.estimates(spec.estimation).model().fits?.()) || [];
  const those = (holds: (fit: (typeof fits)[number]) => boolean) =>
    window.data.assets.filter((_, i) => fits[i] && holds(fits[i]));
  const withStatus = (status: string) =>
    those(({ garch }) => (typeof garch === "object" ? garch.status : garch) === status);
  const redundant = [...new Set(fits.flatMap(({ redundantTerms }) => redundantTerms))];
  const warnings = [
    [
      "garch-fit",
      withStatus("boundary"),
      "the GARCH fit sits on a boundary (ω, α or β is 0, or α + β is 1), so the window says little about changing variance. Use a longer window, or variance: constant.",
    ],
    [
      "garch-fit",
      withStatus("unconverged"),
      "the GARCH fit did not converge, and the best parameters found are used. Use a longer window, or variance: constant.",
    ],
    [
      "garch-fit",
      withStatus("constant"),
      "the residuals are all zero, so no GARCH model is fitted. Use variance: constant.",
    ],
    [
      "redundant-regressor",
      those((fit) => fit.redundantTerms.length > 0),
      `${listOf(redundant)} is constant or repeats other terms, and has a coefficient of 0. Remove it from the model.`,
    ],
  ] as const;
  return warnings.flatMap(([code, assets, text]) =>
    assets.length > 0 ? finding(code, [], `For ${listOf(assets)} ${text}`) : [],
  );
}
