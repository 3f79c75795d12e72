// The Gerber statistic in place of the correlation (Gerber, Markowitz, Ernst, Miao, Javid and Sargen, 2022).
// An asset moves in a period if its return is at least half its volatility away from 0. For two assets,
//   g = (periods in which they move the same way − those in which they move apart) / periods in which either moves.
// The covariance is g times the two sample volatilities. It is semidefinite: the numerators are a Gram matrix, and the
// reciprocals of the denominators are a sum of entrywise powers of one.
import { diagonal, type Vector } from "../numerics/dense.js";
import { type Moments, weightedMoments } from "../numerics/weighted-moments.js";
import type { Rows } from "./estimation.js";

const THRESHOLD = 0.5;

export function gerber({ size: m, values, weights }: Rows, sample: Moments): Vector {
  const volatilities = diagonal(sample.covariance, m).map(Math.sqrt);
  const [directions, stills] = [new Float64Array(values.length), new Float64Array(values.length)];
  for (let t = 0; t < weights.length; t++) {
    if (weights[t] === 0) continue;
    for (let i = 0, k = t * m; i < m; i++, k++) {
      const threshold = THRESHOLD * volatilities[i];
      const direction = Number(values[k] >= threshold) - Number(values[k] <= -threshold);
      directions[k] = direction;
      stills[k] = 1 - direction * direction;
    }
  }
  const [moves, rests] = [weightedMoments(directions, m, weights), weightedMoments(stills, m, weights)];
  const { covariance } = moves;
  for (let i = 0, k = 0; i < m; i++) {
    for (let j = 0; j < m; j++, k++) {
      const agreement = covariance[k] + moves.mean[i] * moves.mean[j];
      const eitherMoves = 1 - (rests.covariance[k] + rests.mean[i] * rests.mean[j]);
      covariance[k] = eitherMoves > 0 ? (volatilities[i] * volatilities[j] * agreement) / eitherMoves : 0;
    }
  }
  return covariance;
}
