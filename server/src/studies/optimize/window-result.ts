// What an optimisation reports about its window, whatever the method.
import type { MethodResult, OptimizeResult } from "../../contract/results.js";
import { completed, type FullPrior } from "../../estimators/bayes.js";
import { excessReturns, shifted } from "../../estimators/benchmark.js";
import { LJUNG_BOX_LAGS, ljungBox } from "../../estimators/ljung-box.js";
import { periodsIn, type WindowData } from "../../estimators/window.js";
import { average, column, dot, type Vector } from "../../numerics/dense.js";
import { equalWeights, weightedMoments } from "../../numerics/weighted-moments.js";
import { type Labeller, labeller } from "../figures.js";
import { type MethodPlan, type Plan, type Universe, usesPrior } from "../plan.js";
import type { Selection } from "../window/selection.js";
import { priorOf } from "../window/spec.js";
import { exposuresOf, exposureUnitsOf } from "../window/limit-exposures.js";

const objectiveReturns = (data: WindowData, { objective }: MethodPlan) =>
  objective === "total" ? data.returns : excessReturns(data);

/** The prior with its empirical parts filled in from the window. */
export function priorInWindow(method: MethodPlan, data: WindowData, n: number): FullPrior {
  const sample = weightedMoments(objectiveReturns(data, method), data.assets.length, equalWeights(periodsIn(data)));
  return completed(priorOf(method.prior, data.assets, n), sample);
}

function priorResult(method: MethodPlan, data: WindowData, label: Labeller): OptimizeResult["prior"] {
  const [n, m, k] = [periodsIn(data), data.assets.length, method.mandate.periodsPerYear];
  const prior = priorInWindow(method, data, n);
  return {
    mean: label((i) => k * prior.mean[i]),
    volatility: label((i) => Math.sqrt(k * prior.covariance[i * m + i])),
    meanWeight: prior.kappa / (n + prior.kappa),
    covarianceWeight: prior.strength / (n + prior.strength),
  };
}

function ownFigures({ assets: { length: m }, known, returns }: WindowData, i: number, periodsPerYear: number) {
  if (known)
    return {
      mean: periodsPerYear * known.mean[i],
      volatility: Math.sqrt(periodsPerYear * known.covariance[i * m + i]),
    };
  const series = column(returns, m, i);
  const spread = shifted(series, -average(series));
  return {
    mean: periodsPerYear * average(series),
    volatility: Math.sqrt((periodsPerYear * dot(spread, spread)) / series.length),
  };
}

function ljungBoxTests(returns: Vector, m: number, label: Labeller): OptimizeResult["ljungBox"] {
  if (returns.length / m <= LJUNG_BOX_LAGS + 1) return undefined;
  return label((i) => {
    const series = column(returns, m, i);
    return { returns: ljungBox(series), squares: ljungBox(series.map((value) => value * value)) };
  });
}

export function spanOf({ data }: Universe, { rows }: Selection): OptimizeResult["window"] {
  const periods = data?.history.periods;
  return rows && periods ? { from: periods[rows[0]], to: periods[rows[rows.length - 1]], periods: rows.length } : null;
}

export function windowResult(
  plan: Plan,
  selection: Selection,
  data: WindowData,
  methods: MethodResult[],
): OptimizeResult {
  const { name, periodsPerYear, universe, groups, attributes } = plan;
  const { rows, benchmarkWeights, listed, leftOut } = selection;
  const label = labeller(selection);
  const chosen = new Map(Object.entries(methods[0].points[methods[0].chosen].weights));
  const active = (asset: string) => [asset, (chosen.get(asset) ?? 0) - (benchmarkWeights?.get(asset) ?? 0)];
  const assetFigures = label((i) => ownFigures(data, i, periodsPerYear));
  // Assumptions may leave the means to Black–Litterman.
  if (data.known && !universe.stated?.mean)
    for (const asset of listed) assetFigures[asset].mean = methods[0].moments.mean[asset];
  const withPrior = rows && plan.methods.find(usesPrior);
  return {
    name,
    periodsPerYear,
    window: spanOf(universe, selection),
    basis: universe.stated ? "assumptions" : "history",
    assets: listed,
    methods,
    ljungBox: ljungBoxTests(objectiveReturns(data, plan.methods[0]), data.assets.length, label),
    benchmark: {
      name: universe.benchmark.name,
      isRiskless: universe.benchmark.isRiskless,
      weights: benchmarkWeights && Object.fromEntries(benchmarkWeights),
      exposures: benchmarkWeights && attributes && exposuresOf(attributes, benchmarkWeights),
    },
    exposureUnits: attributes && exposureUnitsOf(attributes),
    activeWeights: benchmarkWeights && Object.fromEntries([...listed, ...benchmarkWeights.keys()].map(active)),
    assetFigures,
    leftOut: leftOut.map(({ asset, reason }) => ({ asset, reason })),
    groups: Object.fromEntries(
      [...groups].map(([group, members]) => [group, members.filter((asset) => chosen.has(asset))]),
    ),
    prior: withPrior && priorResult(withPrior, data, label),
  };
}
