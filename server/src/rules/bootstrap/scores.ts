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

/** A total objective also needs the scores of its excess returns, so there are two slots. */
const workspace = reused((m) => {
  const width = padded(m);
  const arena = new Arena(width * width + 4 * width);
  const [covariance, product, change, by] = [width * width, width, width, width].map((size) => arena.doubles(size));
  const loaded = undefined as Moments | undefined;
  return { kernels: arena.kernels, width, covariance, product, change, by, rows: arena.integers(width), loaded };
});

export const scoreLength = ({ segments }: Branch): number => (segments.length / PATH_STRIDE) * SCORE_STRIDE;

/** Writes both branches' scores at `out[at]`. `moments` stays loaded in its slot, so it must not change. */
export function scorePath(path: FrontierPath, moments: Moments, slot: number, out: Vector, at: number): void {
  const { mean } = moments;
  const { origin } = path;
  const m = mean.length;
  const space = workspace(m, slot);
  const { kernels, width, product, change, by, rows } = space;
  if (space.loaded !== moments) copyRows(moments.covariance, m, space.covariance, width, m, m);
  space.loaded = moments;
  const [matrixAt, rowsAt, byAt] = [space.covariance.byteOffset, rows.byteOffset, by.byteOffset];
  const [productAt, changeAt] = [product.byteOffset, change.byteOffset];

  for (const { segments, assets, slopes } of [path.up, path.down]) {
    let held = 0;
    for (let i = 0; i < m; i++) {
      rows[held] = i;
      by[held] = origin[i];
      if (origin[i] !== 0) held++;
    }
    kernels.combineRows(productAt, matrixAt, width, rowsAt, byAt, held, width);
    let gross = dot(origin, mean);
    let variance = dot(origin, product);
    for (let from = 0, move = 0; from < segments.length; from += PATH_STRIDE, at += SCORE_STRIDE) {
      const moving = segments[from + MOVES_END] - move;
      let gain = 0;
      let cross = 0;
      for (let p = 0; p < moving; p++, move++) {
        const i = (rows[p] = assets[move]);
        const slope = (by[p] = slopes[move]);
        gain += slope * mean[i];
        cross += slope * product[i];
      }
      const length = segments[from + LENGTH];
      let bend = 0;
      if (moving > 0) {
        kernels.combineRows(changeAt, matrixAt, width, rowsAt, byAt, moving, width);
        for (let p = 0; p < moving; p++) bend += by[p] * change[rows[p]];
        kernels.addScaled(productAt, changeAt, length, width);
      }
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
  for (const { up, down } of curves) {
    const { upward, segment, offset } = locate(up, down, SCORE_STRIDE, secondMoment, setting);
    const scores = upward ? up : down;
    const at = segment * SCORE_STRIDE;
    mean += scores[at + E0] + offset * scores[at + E1];
    square += scores[at + Q0] + offset * (scores[at + Q1] + offset * scores[at + Q2]);
  }
  mean /= curves.length;
  return { mean, variance: Math.max(0, square / curves.length - mean * mean) };
}
