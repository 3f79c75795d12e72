// The expected figures: a forecast of what a portfolio will earn next, free of the optimism of its own fit.
//
// The volatility is that of the held-out returns. The mean blends two estimates. The held-out mean is unbiased, but
// jumps from window to window. wᵀμ̃, under the shrunk means of estimators/shrunk.ts, is steadier, but leans on its
// prior. Each gets half, unless the held-out mean is the more precise, as for a calm fund: then it gets more.
import { benchmarkReturns } from "../../estimators/benchmark.js";
import type { ShrunkMeans } from "../../estimators/shrunk.js";
import { allPeriods, meansWithSignals, type Signal } from "../../estimators/signals.js";
import { periodsIn, type WindowData } from "../../estimators/window.js";
import { average, column, diagonal, dot, others, pick, sum, type Vector } from "../../numerics/dense.js";
import { hasActiveRisk, meanAndDeviation } from "../../numerics/ratios.js";
import { equalWeights, type Moments, weightedMoments } from "../../numerics/weighted-moments.js";
import { positionsIn } from "../window/selection.js";
import type { Earned } from "./cross-validation.js";

/** Per period. */
export interface ReturnForecast {
  mean: number;
  variance: number;
  /** How far the two estimates of the mean lie apart, as a standard deviation with a sign. It widens the intervals. */
  disagreement?: number;
  /** The returns that it rests on. There are none where the moments are known. */
  heldOut?: Vector;
  /** With young assets, this is added to those wherever they serve as evidence of the mean. */
  correction?: Vector;
  /** Where the mean is stated, its error owes nothing to those returns. It loads so much on independent normal errors. */
  statedErrors?: Vector;
}

export interface Forecast {
  own: ReturnForecast;
  excess: ReturnForecast;
  /** Null where the portfolio all but equals its benchmark. */
  ratio: number | null;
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
function shrunkMeansOf(data: WindowData, signals: Signal[]): ShrunkMeans | undefined {
  const all = data.screen?.candidates ?? data;
  const [m, n] = [all.assets.length, periodsIn(all)];
  if (m > MOST_SHRUNK) return undefined;
  const sample = weightedMoments(all.returns, m, equalWeights(n));
  const rows = { ...allPeriods(n), riskless: all.riskless };
  const { mean, variance } = meansWithSignals(sample, rows, signals, (risky) => periodsWorth(all, risky));
  return { mean: all === data ? mean : pick(mean, positionsIn(all.assets, data.assets)), variance };
}

/** Gives the forecast for weights w from their held-out returns. `varianceRatio` scales the variance of those. */
export function historyForecaster(
  data: WindowData,
  signals: Signal[],
): (heldOut: Earned, w: Vector, varianceRatio?: number) => Forecast {
  const { benchmark, riskless } = data;
  const shrunk = shrunkMeansOf(data, signals);
  const risky = others(data.assets.length, riskless);
  const hurdle = benchmark.kind === "weights" ? 0 : average(benchmarkReturns(data));

  function forecastOf(earned: Earned, part: "own" | "excess", w: Vector, varianceRatio: number): ReturnForecast {
    const [heldOut, correction] = [earned[part], earned.corrections?.[part]];
    const { mean, deviation } = meanAndDeviation(corrected(heldOut, correction));
    const variance = varianceRatio * (correction ? meanAndDeviation(heldOut).deviation : deviation) ** 2;
    if (!shrunk) return { mean, variance, heldOut, correction };
    const tilts = pick(w, risky);
    const priorVariance = shrunk.variance * (dot(tilts, tilts) - sum(tilts) ** 2 / tilts.length);
    const share = Math.max(
      0.5,
      priorVariance > 0 ? priorVariance / (priorVariance + deviation ** 2 / heldOut.length) : 0,
    );
    const apart = dot(w, shrunk.mean) - (part === "excess" ? hurdle : 0) - mean;
    const disagreement = Math.sqrt(share * (1 - share)) * apart;
    return { mean: mean + (1 - share) * apart, variance, disagreement, heldOut, correction };
  }
  return (earned, w, varianceRatio = 1) => {
    const active = benchmark.kind === "weights" ? w.map((weight, i) => weight - benchmark.weights[i]) : w;
    return withRatio(forecastOf(earned, "own", w, varianceRatio), forecastOf(earned, "excess", active, varianceRatio));
  };
}
