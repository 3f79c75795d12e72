// What an optimisation reports about its window, whatever the method.
import { completed } from "../estimators/bayes.js";
import { excessReturns } from "../estimators/benchmark.js";
import { LJUNG_BOX_LAGS, ljungBox } from "../estimators/ljung-box.js";
import { average, column, dot } from "../numerics/dense.js";
import { equalWeights, weightedMoments } from "../numerics/weighted-moments.js";
import type { Problem } from "../rules/situation.js";
import type { Labeller } from "./figures.js";
import { priorOf } from "./method.js";
import type { MethodPlan, Plan } from "./plan.js";
import type { MethodResult, OptimizeResult } from "../contract/results.js";
import type { Window } from "./window.js";

export const usesPrior = ({ mean, covariance }: MethodPlan): boolean => mean === "bayes" || covariance.kind === "bayes";

function objectiveReturns({ evidence, benchmark }: Problem, { objective }: MethodPlan) {
  if (evidence.kind === "known") return undefined;
  return objective === "total" ? evidence.returns : excessReturns(evidence.returns, evidence.size, benchmark);
}

/** The prior with its empirical parts filled in from the window. */
export function priorInWindow(plan: Plan, window: Window, problem: Problem, n: number) {
  const returns = objectiveReturns(problem, plan.methods.find(usesPrior) ?? plan.methods[0]);
  const m = window.assets.length;
  return returns && completed(priorOf(plan, window, n), weightedMoments(returns, m, equalWeights(returns.length / m)));
}

function priorResult(plan: Plan, window: Window, problem: Problem, label: Labeller): OptimizeResult["prior"] {
  const [n, m, k] = [window.rows?.length ?? 0, window.assets.length, plan.periodsPerYear];
  const prior = plan.methods.some(usesPrior) ? priorInWindow(plan, window, problem, n) : undefined;
  return (
    prior && {
      mean: label((i) => k * prior.mean[i]),
      volatility: label((i) => Math.sqrt(k * prior.covariance[i * m + i])),
      meanWeight: prior.kappa / (n + prior.kappa),
      covarianceWeight: prior.strength / (n + prior.strength),
    }
  );
}

function ownFigures({ evidence }: Problem, i: number, k: number) {
  const m = evidence.size;
  if (evidence.kind === "known")
    return { mean: k * evidence.mean[i], volatility: Math.sqrt(k * evidence.covariance[i * m + i]) };
  const returns = column(evidence.returns, m, i);
  const mean = average(returns);
  const spread = returns.map((value) => value - mean);
  return { mean: k * mean, volatility: Math.sqrt((k * dot(spread, spread)) / returns.length) };
}

function ljungBoxTests(plan: Plan, problem: Problem, label: Labeller): OptimizeResult["ljungBox"] {
  const returns = objectiveReturns(problem, plan.methods[0]);
  const m = problem.assets.length;
  if (!returns || returns.length / m <= LJUNG_BOX_LAGS + 1) return undefined;
  return label((i) => {
    const series = column(returns, m, i);
    return { returns: ljungBox(series), squares: ljungBox(series.map((value) => value * value)) };
  });
}

export function windowResult(
  plan: Plan,
  window: Window,
  problem: Problem,
  methods: MethodResult[],
  label: Labeller,
): OptimizeResult {
  const { rows, benchmarkWeights, listed, leftOut } = window;
  const periods = plan.past?.history.periods;
  const chosen = new Map(Object.entries(methods[0].points[methods[0].chosen].weights));
  const active = (asset: string) => [asset, (chosen.get(asset) ?? 0) - (benchmarkWeights?.get(asset) ?? 0)];
  const assetFigures = label((i) => ownFigures(problem, i, plan.periodsPerYear));
  // Assumptions may leave the means to Black–Litterman.
  if (plan.assumed?.meanIsImplied)
    for (const asset of listed) assetFigures[asset].mean = methods[0].moments.mean[asset];
  return {
    name: plan.name,
    periodsPerYear: plan.periodsPerYear,
    window:
      rows && periods ? { from: periods[rows[0]], to: periods[rows[rows.length - 1]], periods: rows.length } : null,
    assets: listed,
    methods,
    ljungBox: ljungBoxTests(plan, problem, label),
    benchmark: { name: plan.benchmark.name, weights: benchmarkWeights && Object.fromEntries(benchmarkWeights) },
    activeWeights: benchmarkWeights && Object.fromEntries([...listed, ...benchmarkWeights.keys()].map(active)),
    assetFigures,
    leftOut,
    groups: Object.fromEntries(
      [...plan.groups].map(([name, members]) => [name, members.filter((asset) => chosen.has(asset))]),
    ),
    prior: priorResult(plan, window, problem, label),
  };
}
