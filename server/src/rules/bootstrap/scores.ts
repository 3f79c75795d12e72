// How a resample's portfolios fare under given moments: E and Q of step 2, as piecewise polynomials in t = |θ|.
import { Arena, copyRows, padded, reused } from "../../numerics/arena.js";
import type { Vector } from "../../numerics/dense.js";
import type { Moments } from "../../numerics/weighted-moments.js";
import { type Branch, type FrontierPath, locate, MOVES_END, PATH_STRIDE, type Setting } from "../../solver/path.js";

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
const branchScorer = reused((m) => {
  const width = padded(m);
  const arena = new Arena((width + 2 * AT_ONCE + 4) * width + (PATH_STRIDE + SCORE_STRIDE) * AT_ONCE);
  const covariance = arena.doubles(width * width);
  const [mean, origin, product, change] = [0, 0, 0, 0].map(() => arena.doubles(width));
  const [assets, slopes] = [arena.integers(AT_ONCE * width), arena.doubles(AT_ONCE * width)];
  const [segments, scores] = [PATH_STRIDE, SCORE_STRIDE].map((stride) => arena.doubles(stride * AT_ONCE));
  const { beginScores, scoreSegments } = arena.kernels;
  // prettier-ignore
  const [meanAt, matrixAt, originAt, productAt, changeAt, assetsAt, slopesAt, segmentsAt, scoresAt] =
    [mean, covariance, origin, product, change, assets, slopes, segments, scores].map(({ byteOffset }) => byteOffset);
  let loaded: Moments | undefined;

  return (w: Vector, branch: Branch, moments: Moments, out: Vector, at: number): void => {
    if (loaded !== moments) {
      copyRows(moments.covariance, m, covariance, width, m, m);
      mean.set((loaded = moments).mean);
    }
    origin.set(w);
    beginScores(originAt, m, meanAt, matrixAt, productAt, assetsAt, slopesAt);
    for (let from = 0, all = branch.segments.length / PATH_STRIDE, move = 0; from < all; from += AT_ONCE) {
      const count = Math.min(AT_ONCE, all - from);
      const end = branch.segments[(from + count - 1) * PATH_STRIDE + MOVES_END];
      const isAll = count === all;
      segments.set(
        isAll ? branch.segments : branch.segments.subarray(from * PATH_STRIDE, (from + count) * PATH_STRIDE),
      );
      assets.set(isAll ? branch.assets : branch.assets.subarray(move, end));
      slopes.set(isAll ? branch.slopes : branch.slopes.subarray(move, end));
      scoreSegments(
        scoresAt,
        segmentsAt,
        count,
        move,
        assetsAt,
        slopesAt,
        meanAt,
        matrixAt,
        productAt,
        changeAt,
        width,
      );
      out.set(scores.subarray(0, count * SCORE_STRIDE), at + from * SCORE_STRIDE);
      move = end;
    }
  };
});

export const scoreLength = ({ segments }: Branch): number => (segments.length / PATH_STRIDE) * SCORE_STRIDE;

/** Writes both branches' scores at `out[at]`. `moments` stays loaded in its slot, so it must not change. */
export function scorePath(path: FrontierPath, moments: Moments, slot: number, out: Vector, at: number): void {
  const { origin, up, down } = path;
  const scoreBranch = branchScorer(origin.length, slot);
  scoreBranch(origin, up, moments, out, at);
  if (down.segments.length > 0) scoreBranch(origin, down, moments, out, at + scoreLength(up));
}

/** Adds E and Q of one curve to `sums`, at `to` and after it. */
function addScores({ up, down }: Curve, secondMoment: boolean, setting: Setting, sums: Vector, to: number): void {
  const { upward, segment, offset } = locate(up, down, SCORE_STRIDE, secondMoment, setting);
  const scores = upward ? up : down;
  const at = segment * SCORE_STRIDE;
  sums[to] += scores[at + E0] + offset * scores[at + E1];
  sums[to + 1] += scores[at + Q0] + offset * (scores[at + Q1] + offset * scores[at + Q2]);
}

/** The curves do not fit the processor's cache, so each is read once for all settings. */
export function assessEach(curves: Curve[], secondMoment: boolean, settings: Setting[]): Assessment[] {
  const sums = new Float64Array(2 * settings.length);
  for (const curve of curves)
    for (let k = 0; k < settings.length; k++) addScores(curve, secondMoment, settings[k], sums, 2 * k);
  return settings.map((_, k) => {
    const mean = sums[2 * k] / curves.length;
    return { mean, variance: Math.max(0, sums[2 * k + 1] / curves.length - mean * mean) };
  });
}

export const assess = (curves: Curve[], secondMoment: boolean, setting: Setting): Assessment =>
  assessEach(curves, secondMoment, [setting])[0];

/** E and Q of each curve by turns. */
export function scoresAt(curves: Curve[], secondMoment: boolean, setting: Setting): Vector {
  const scores = new Float64Array(2 * curves.length);
  for (let b = 0; b < curves.length; b++) addScores(curves[b], secondMoment, setting, scores, 2 * b);
  return scores;
}
