// How far down the resamples' paths must be traced for the search of sweep.ts.
//
// The first resamples are traced whole. Resamples are independent, so these give a confidence bound on how much worse
// the criterion C is at one θ than at a higher one. Later resamples are traced down to the highest θ below which every θ
// is surely worse than another. A search that ends on that θ all the same is repeated on whole paths.
import { average, indices, tabulate, type Vector } from "../../numerics/dense.js";
import { meanAndDeviation } from "../../numerics/ratios.js";
import { assess, type Curve } from "./scores.js";
import { bestThetas } from "./sweep.js";

/** The bound is taken after so many resamples, each time more closely. */
export const PILOT_SAMPLES = [12, 32, 96];

/** The point that Student's t passes once in a million times, by Wallace's (1959) approximation. */
const surely = (degrees: number) =>
  Math.sqrt(degrees * Math.expm1((4.753 ** 2 * (degrees - 1.5)) / (degrees - 1) ** 2));

export interface ThetaSearch {
  lambdas: number[];
  /** No θ below this is allowed. */
  least: number;
  /** The best ratio is wanted too, which can lie anywhere. */
  isWhole: boolean;
}

/** Each resample's mean, and its part in the variance Q − E², to first order in E. */
function partsAt(pilot: Curve[], value: number): { means: Vector; variances: Vector } {
  const scores = pilot.map((curve) => assess([curve], true, { by: "theta", value }));
  const means = tabulate(pilot.length, (b) => scores[b].mean);
  const overall = average(means);
  return { means, variances: means.map((mean, b) => scores[b].variance + (mean - overall) ** 2) };
}

/** A θ > 0 below which no λ has its best, or undefined if the pilot cannot vouch for one. */
export function lowestUsefulTheta(pilot: Curve[], { lambdas, least }: ThetaSearch): number | undefined {
  // C is linear in λ, so what holds for the least and the largest holds for all.
  const extremes = [Math.min(...lambdas), Math.max(...lambdas)];
  const [peak] = bestThetas(pilot, [extremes[1]], least);
  if (!(peak > 0)) return undefined;
  // The steps are fixed powers of 2, so that a new grid of λ mostly gives the same θ, and finds its resamples cached.
  const top = Math.floor(4 * Math.log2(peak)) / 4;
  const negative = pilot[0].down.length > 0 ? indices(14).map((step) => -(2 ** (top + 16 - 1.5 * step))) : [];
  const positive = indices(16).map((step) => 2 ** (top - 3.75 + step / 4));
  const rising = [...negative, 0, 2 ** (top - 6), 2 ** (top - 5), ...positive, peak].filter((theta) => theta >= least);
  const parts = rising.map((theta) => partsAt(pilot, theta));
  const sure = surely(pilot.length - 1) / Math.sqrt(pilot.length);
  const isSurelyWorse = (lower: number, higher: number, ofVariance: number) =>
    extremes.every((lambda) => {
      const [a, b] = [parts[lower], parts[higher]];
      const { mean, deviation } = meanAndDeviation(
        a.means.map((own, k) => b.means[k] - own - lambda * (b.variances[k] - ofVariance * a.variances[k])),
      );
      return mean > sure * deviation + 1e-9 * (Math.abs(b.means[0]) + lambda * b.variances[0]);
    });
  // C is at most E, which makes the closer bound where the variance differs widely between resamples.
  const firstInDoubt = rising.findIndex(
    (_, k) => !rising.some((_, higher) => higher > k && (isSurelyWorse(k, higher, 1) || isSurelyWorse(k, higher, 0))),
  );
  return rising[firstInDoubt - 1] > 0 ? rising[firstInDoubt - 1] : undefined;
}
