// How far down the resamples' paths must be traced for the search of sweep.ts.
//
// The first resamples are traced whole. Resamples are independent, so these give a confidence bound on how much worse
// the criterion C is at one θ than at a higher one. Later resamples are traced down to the highest θ below which every θ
// is surely worse than another. A search that ends on that θ all the same is repeated on whole paths.
import { average, column, indices, type Vector } from "../../numerics/dense.js";
import { once } from "../../numerics/once.js";
import { meanAndDeviation } from "../../numerics/ratios.js";
import type { ThetaSearch } from "./resamples.js";
import { type Curve, SCORE_STRIDE, scoresAt } from "./scores.js";
import { bestThetas } from "./sweep.js";

/** So many resamples are traced whole. */
export const PILOT_SAMPLES = 12;

/** A path with fewer segments than the first costs less than a bound does, and one with more than the second far more. */
const [SHORT_PATH, LONG_PATH] = [64, 200];

/** After how many resamples the bound is taken again, more closely. Short paths gain little once it is above 0. */
export function nextBound(pilot: Curve[], lowest = -Infinity): number {
  const segments = average(pilot.slice(0, PILOT_SAMPLES).map(({ up }) => up.length / SCORE_STRIDE));
  if (segments < SHORT_PATH && lowest > 0) return Infinity;
  return (segments > LONG_PATH ? [20, 36, 64, 112] : [32, 96]).find((size) => size > pilot.length) ?? Infinity;
}

/** The peak only places the candidates, so a few resamples do. */
const FOR_PEAK = 32;

/** The point that Student's t passes once in a million times, by Wallace's (1959) approximation. */
const surely = (degrees: number) =>
  Math.sqrt(degrees * Math.expm1((4.753 ** 2 * (degrees - 1.5)) / (degrees - 1) ** 2));

/** Each resample's mean, and its part in the variance Q − E², to first order in E. */
function partsAt(pilot: Curve[], value: number): { means: Vector; variances: Vector } {
  const scores = scoresAt(pilot, true, { by: "theta", value });
  const means = column(scores, 2, 0);
  const [overall, variances] = [average(means), column(scores, 2, 1)];
  for (let b = 0; b < means.length; b++)
    variances[b] = Math.max(0, variances[b] - means[b] * means[b]) + (means[b] - overall) ** 2;
  return { means, variances };
}

/** The θs to test, in rising order. They are fixed powers of 2, so that a new grid of λ mostly finds its resamples cached. */
function candidates(peak: number, hasDown: boolean): number[] {
  const top = Math.floor(4 * Math.log2(Math.abs(peak))) / 4;
  const far = hasDown ? indices(10).map((step) => -(2 ** (top + 16 - 1.5 * step))) : [];
  const near = hasDown ? [1, 0.25, -0.5, -2, -3.5].map((step) => -(2 ** (top + step))) : [];
  const positive = [-6, -5, ...indices(16).map((step) => step / 4 - 3.75)].map((step) => 2 ** (top + step));
  return [...far, ...near, 0, ...positive].filter((theta) => theta < peak);
}

/** A θ below which no λ has its best, or undefined if the pilot cannot vouch for one. */
export function lowestUsefulTheta(pilot: Curve[], { lambdas, least }: ThetaSearch): number | undefined {
  // C is linear in λ, so what holds for the least and the largest holds for all.
  const extremes = [Math.min(...lambdas), Math.max(...lambdas)];
  const [peak] = bestThetas(pilot.slice(0, FOR_PEAK), [extremes[1]], least);
  if (peak === 0) return undefined;
  const lower = candidates(peak, pilot[0].down.length > 0).filter((theta) => theta >= least);
  const rising = [...lower, peak];
  const parts = rising.map((theta) => once(() => partsAt(pilot, theta)));
  const sure = surely(pilot.length - 1) / Math.sqrt(pilot.length);
  const gains = new Float64Array(pilot.length);
  const isSurelyWorse = (low: number, high: number, ofVariance: number) =>
    extremes.every((lambda) => {
      const [a, b] = [parts[low](), parts[high]()];
      for (let k = 0; k < gains.length; k++)
        gains[k] = b.means[k] - a.means[k] - lambda * (b.variances[k] - ofVariance * a.variances[k]);
      const { mean, deviation } = meanAndDeviation(gains);
      return mean > sure * deviation + 1e-9 * (Math.abs(b.means[0]) + lambda * b.variances[0]);
    });
  // C is at most E, which makes the closer bound where the variance differs widely between resamples.
  const isBeaten = (k: number) =>
    rising.findLastIndex((_, high) => high > k && (isSurelyWorse(k, high, 1) || isSurelyWorse(k, high, 0))) >= 0;
  return rising[rising.findIndex((_, k) => !isBeaten(k)) - 1];
}
