// The expected figures: a forecast of what a portfolio will earn next, free of the optimism of its own fit.
//
// The volatility is that of the held-out returns. The mean blends two estimates. The held-out mean is unbiased, but
// jumps from window to window. wᵀμ̃, under the shrunk means of estimators/shrunk.ts, is steadier, but leans on its
// prior. Each gets half, unless the held-out mean is the more precise, as for a calm fund: then it gets more.
import { benchmarkReturns } from "../../estimators/benchmark.js";
import { aroundRiskless } from "../../estimators/moments.js";
import { type ShrunkMeans, shrunkMeans } from "../../estimators/shrunk.js";
import { periodsIn, type Window, type WindowData } from "../../estimators/window.js";
import { orRefusal, Refusal } from "../../findings/finding.js";
import { average, column, diagonal, dot, others, pick, quadratic, sum, type Vector } from "../../numerics/dense.js";
import { hasActiveRisk, meanAndDeviation } from "../../numerics/ratios.js";
import { equalWeights, type Moments, weightedMoments } from "../../numerics/weighted-moments.js";
import { inProportion } from "../../rules/allocation.js";
import { costOf, type Mandate } from "../../rules/constraints/mandate.js";
import { fit, traitsOf } from "../../rules/registry.js";
import type { Portfolio, Problem } from "../../rules/rule.js";
import { figuresUnder } from "../../rules/solve.js";
import type { MandatePlan, MethodPlan, Weights } from "../plan.js";
import { holdingsMatter } from "../window/constraints.js";
import { positionsIn } from "../window/window-data.js";
import { crossValidate, type Earned, earnedIn, foldProblem, takingOn } from "./cross-validation.js";

/** Per period, net of costs. */
export interface ReturnForecast {
  mean: number;
  variance: number;
  /** How far the two estimates of the mean lie apart, as a standard deviation with a sign. It widens the intervals. */
  disagreement?: number;
  /** The returns that it rests on. There are none where the moments are known. */
  heldOut?: Vector;
  /** With young assets, this is added to those wherever they serve as evidence of the mean. */
  correction?: Vector;
}

export interface Forecast {
  own: ReturnForecast;
  excess: ReturnForecast;
  /** Null where the portfolio all but equals its benchmark. */
  ratio: number | null;
  /** The held-out periods, and the returns in them. */
  basis?: { rows: number[]; earned: Earned };
}

export interface Forecaster {
  /** For weights that are, or that stand in for, portfolio k of those that were cross-validated. */
  forecast(k: number, w: Vector, mandate: Mandate): Forecast;
}

/** Past this many candidates their covariance is too large to shrink their means with. */
const MOST_SHRUNK = 2000;

export function withRatio(own: ReturnForecast, excess: ReturnForecast): Forecast {
  const deviation = Math.sqrt(excess.variance);
  return { own, excess, ratio: hasActiveRisk(deviation, Math.sqrt(own.variance)) ? excess.mean / deviation : null };
}

export const corrected = (returns: Vector, correction: Vector | undefined, scale = 1): Vector =>
  correction ? returns.map((earned, t) => earned + scale * correction[t]) : returns;

/** The number of whole periods that would leave as much noise in the differences between the means. */
function periodsWorth(data: WindowData, { mean: { length: m }, covariance }: Moments): number {
  const n = periodsIn(data);
  if (!data.young) return n;
  const added = data.young.map(({ column: i, correction }) => {
    const filled = column(data.returns, data.assets.length, i);
    return meanAndDeviation(corrected(filled, correction)).deviation ** 2 - meanAndDeviation(filled).deviation ** 2;
  });
  const apart = sum(diagonal(covariance, m)) - sum(covariance) / m;
  return apart > 0 ? (n * apart) / (apart + Math.max(0, sum(added))) : n;
}

/** Of the window's assets. After a screen the prior must come from all candidates, or it would flatter those picked. */
function shrunkMeansOf(data: WindowData): ShrunkMeans | undefined {
  const all = data.screen?.candidates ?? data;
  const [m, n] = [all.assets.length, periodsIn(all)];
  if (m > MOST_SHRUNK) return undefined;
  const sample = weightedMoments(all.returns, m, equalWeights(n));
  const { mean, variance } = aroundRiskless(sample, all.riskless, (risky) => ({
    ...risky,
    ...shrunkMeans(risky, periodsWorth(all, risky)),
  }));
  return { mean: all === data ? mean : pick(mean, positionsIn(all.assets, data.assets)), variance };
}

/** Gives the forecast for weights w from their held-out returns. */
export function blender(
  data: WindowData,
): (heldOut: Earned, w: Vector, cost: number, varianceRatio?: number) => Forecast {
  const { benchmark, riskless } = data;
  const shrunk = shrunkMeansOf(data);
  const risky = others(data.assets.length, riskless);
  const hurdle = benchmark.kind === "weights" ? 0 : average(benchmarkReturns(data));

  function blended(
    earned: Earned,
    part: "own" | "excess",
    w: Vector,
    cost: number,
    varianceRatio: number,
  ): ReturnForecast {
    const [heldOut, correction] = [earned[part], earned.corrections?.[part]];
    const { mean, deviation } = meanAndDeviation(corrected(heldOut, correction));
    const variance = varianceRatio * (correction ? meanAndDeviation(heldOut).deviation : deviation) ** 2;
    if (!shrunk) return { mean: mean - cost, variance, heldOut, correction };
    const tilts = pick(w, risky);
    const priorVariance = shrunk.variance * (dot(tilts, tilts) - sum(tilts) ** 2 / tilts.length);
    const share = Math.max(
      0.5,
      priorVariance > 0 ? priorVariance / (priorVariance + deviation ** 2 / heldOut.length) : 0,
    );
    const apart = dot(w, shrunk.mean) - (part === "excess" ? hurdle : 0) - mean;
    const disagreement = Math.sqrt(share * (1 - share)) * apart;
    return { mean: mean + (1 - share) * apart - cost, variance, disagreement, heldOut, correction };
  }
  return (earned, w, cost, varianceRatio = 1) => {
    const active = benchmark.kind === "weights" ? w.map((weight, i) => weight - benchmark.weights[i]) : w;
    return withRatio(
      blended(earned, "own", w, cost, varianceRatio),
      blended(earned, "excess", active, cost, varianceRatio),
    );
  };
}

/** Where the moments are known nothing is estimated, and the fitted figures are the expected ones. */
function knownForecaster({ spec, window }: Problem): Forecaster {
  const [own, excess] = (["total", "excess"] as const).map((objective) =>
    window.estimates({ ...spec.estimation, objective }).moments(),
  );
  return {
    forecast: (_, w, mandate) =>
      withRatio(figuresUnder(w, { objective: own }, mandate), figuresUnder(w, { objective: excess }, mandate)),
  };
}

/** How far w goes along with the fitted portfolio in leaving the neutral one, from 0 to 1. */
export function overlap(w: Vector, fitted: Vector, neutral: Vector): number {
  const [ours, theirs] = [w, fitted].map((weights) => weights.map((weight, i) => weight - neutral[i]));
  const size = dot(theirs, theirs);
  return size < 1e-12 ? 1 : Math.min(Math.max(dot(ours, theirs) / size, 0), 1);
}

const withoutTradingLimits = (plan: MandatePlan): MandatePlan => ({
  ...plan,
  costs: undefined,
  constraints: plan.constraints.filter(({ kind }) => kind !== "maxTurnover"),
});

export interface ForecastRequest {
  problem: Problem;
  method: MethodPlan;
  portfolios: Portfolio[];
  held: Weights | undefined;
  seed: number;
  /** Further portfolios to cross-validate, which are numbered after the method's own. */
  more?: (problem: Problem) => Vector[];
}

/**
 * Holdings may have been chosen on this very window, and a refit that stays near them would seem to foresee its
 * held-out periods. So refits trade freely, and the weights take on their optimism as far as they share their bets.
 */
export function forecasterFor({
  problem,
  method,
  portfolios,
  held,
  seed,
  more,
}: ForecastRequest): Forecaster | { reason: string } {
  const { spec, window, context } = problem;
  const { data } = window;
  if (data.known) return knownForecaster(problem);
  const isHeldBack = context.mandate.holdings !== undefined && holdingsMatter(method.mandate);
  const free = isHeldBack ? { ...method, mandate: withoutTradingLimits(method.mandate) } : method;
  const targets = portfolios.map(({ refit, target }) => refit ?? target);
  const problemFor = (seen: Window) => foldProblem(seen, free, held, seed);
  const portfoliosOf = (on: Problem) => [
    ...fit({ ...on, spec: { ...on.spec, targets } }).map(({ weights }) => weights),
    ...(more?.(on) ?? []),
  ];
  const hasModels = spec.estimation.models !== undefined && !traitsOf(spec).ignoresReturns;
  const validated = crossValidate(data, hasModels, problemFor, portfoliosOf);
  if ("reason" in validated) return validated;
  const fitted = isHeldBack ? orRefusal(() => portfoliosOf(problemFor(window))) : undefined;
  if (fitted instanceof Refusal) return { reason: `Without the limits on trading: ${fitted.message}` };

  const { rows, heldOut } = validated;
  const blend = blender(data);
  const neutral =
    data.benchmark.kind === "weights"
      ? data.benchmark.weights
      : inProportion(equalWeights(data.assets.length), context.mandate);
  const { covariance } = window.estimates(spec.estimation).moments();
  const hasGarch = spec.estimation.models?.some(({ garch }) => garch) && hasModels;
  return {
    forecast(k, w, mandate) {
      const reference = fitted?.[k] ?? portfolios[k]?.weights ?? w;
      const { forecastVariance } = heldOut[k];
      // GARCH says how the next period's variance differs from that of the held-out ones.
      const varianceRatio = hasGarch && forecastVariance > 0 ? quadratic(covariance, reference) / forecastVariance : 1;
      const fittedOn = (weights: Vector) => earnedIn(data, rows, weights);
      const earned =
        reference === w
          ? heldOut[k]
          : takingOn(fittedOn(w), overlap(w, reference, neutral), heldOut[k], fittedOn(reference));
      return { ...blend(earned, w, costOf(mandate, w), varianceRatio), basis: { rows, earned } };
    },
  };
}
