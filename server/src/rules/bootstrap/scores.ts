// How a resample's portfolios fare under given moments: E and Q of step 2, as piecewise polynomials in t = |θ|.
import { Arena, copyRows, padded, reused } from "../../numerics/arena.js";
import { dot, type Vector } from "../../numerics/dense.js";
import type { Moments } from "../../numerics/weighted-moments.js";
import {
  type Branch,
  COST,
  COST_SLOPE,
  type FrontierPath,
  LENGTH,
  locate,
  MEAN,
  MEAN_SLOPE,
  MOVES_END,
  PATH_STRIDE,
  type Setting,
  START,
} from "../../solver/path.js";

/** After the four fields that `locate` reads: E = E0 + E1·s and Q = Q0 + Q1·s + Q2·s², at s into the segment. */
export const E0 = 4;
export const E1 = 5;
export const Q0 = 6;
export const Q1 = 7;
export const Q2 = 8;
export const SCORE_STRIDE = 9;

export interface Curve {
  up: Vector;
  down: Vector;
}

/** The mean and variance of the return, over the data and the next period together. */
export interface Assessment {
  mean: number;
  variance: number;
}

/** How many segments go to the kernel together. */
const AT_ONCE = 64;

/** A total objective also needs the scores of its excess returns, so there are two slots. */
const workspace = reused((m) => {
  const width = padded(m);
  const arena = new Arena((width + 2 * AT_ONCE + 2) * width + 4 * AT_ONCE);
  return {
    kernels: arena.kernels,
    width,
    covariance: arena.doubles(width * width),
    product: arena.doubles(width),
    change: arena.doubles(width),
    rows: arena.integers(AT_ONCE * width),
    by: arena.doubles(AT_ONCE * width),
    terms: arena.doubles(4 * AT_ONCE),
    loaded: undefined as Moments | undefined,
  };
});

export const scoreLength = ({ segments }: Branch): number => (segments.length / PATH_STRIDE) * SCORE_STRIDE;

/** Writes both branches' scores at `out[at]`. `moments` stays loaded in its slot, so it must not change. */
export function scorePath(path: FrontierPath, moments: Moments, slot: number, out: Vector, at: number): void {
  const { mean } = moments;
  const { origin } = path;
  const m = mean.length;
  const space = workspace(m, slot);
  const { kernels, width, product, change, by, rows, terms } = space;
  if (space.loaded !== moments) copyRows(moments.covariance, m, space.covariance, width, m, m);
  space.loaded = moments;
  const [matrixAt, rowsAt, byAt] = [space.covariance.byteOffset, rows.byteOffset, by.byteOffset];
  const [productAt, changeAt] = [product.byteOffset, change.byteOffset];

  for (const { segments, assets, slopes } of [path.up, path.down]) {
    if (segments.length === 0) continue;
    let held = 0;
    for (let i = 0; i < m; i++) {
      rows[held] = i;
      by[held] = origin[i];
      if (origin[i] !== 0) held++;
    }
    kernels.combineRows(productAt, matrixAt, width, rowsAt, byAt, held, width);
    let gross = dot(origin, mean);
    let variance = dot(origin, product);
    for (let from = 0, move = 0, term = 0; from < segments.length; from += PATH_STRIDE, at += SCORE_STRIDE, term += 4) {
      if (term % (4 * AT_ONCE) === 0) {
        const count = Math.min(AT_ONCE, (segments.length - from) / PATH_STRIDE);
        for (let k = 0; k < count; k++) {
          terms[4 * k] = segments[from + k * PATH_STRIDE + LENGTH];
          terms[4 * k + 1] = segments[from + k * PATH_STRIDE + MOVES_END] - move;
        }
        rows.set(assets.subarray(move, move + terms[4 * count - 3]));
        by.set(slopes.subarray(move, move + terms[4 * count - 3]));
        kernels.scoreSegments(terms.byteOffset, count, rowsAt, byAt, matrixAt, productAt, changeAt, width);
        term = 0;
      }
      let gain = 0;
      for (const end = segments[from + MOVES_END] | 0; move < end; move++) gain += slopes[move] * mean[assets[move]];
      const length = segments[from + LENGTH];
      const cross = terms[term + 2];
      const bend = terms[term + 3];
      const net = gross - segments[from + COST];
      const netGain = gain - segments[from + COST_SLOPE];
      out[at + START] = segments[from + START];
      out[at + LENGTH] = length;
      out[at + MEAN] = segments[from + MEAN];
      out[at + MEAN_SLOPE] = segments[from + MEAN_SLOPE];
      out[at + E0] = net;
      out[at + E1] = netGain;
      out[at + Q0] = variance + net * net;
      out[at + Q1] = 2 * (cross + net * netGain);
      out[at + Q2] = bend + netGain * netGain;
      gross += length * gain;
      variance += length * (2 * cross + length * bend);
    }
  }
}

export function assess(curves: Curve[], secondMoment: boolean, setting: Setting): Assessment {
  let mean = 0;
  let square = 0;
  for (let b = 0; b < curves.length; b++) {
    const { up, down } = curves[b];
    const { upward, segment, offset } = locate(up, down, SCORE_STRIDE, secondMoment, setting);
    const scores = upward ? up : down;
    const at = segment * SCORE_STRIDE;
    mean += scores[at + E0] + offset * scores[at + E1];
    square += scores[at + Q0] + offset * (scores[at + Q1] + offset * scores[at + Q2]);
  }
  mean /= curves.length;
  return { mean, variance: Math.max(0, square / curves.length - mean * mean) };
}
