// The frontier as a function of one parameter θ:
//   w(θ) = argmin ½wᵀVw − θ(wᵀμ − cost(w))  over a region (region.ts).
// μ is the mean. With V the covariance Σ this is Markowitz's rule at λ = 1/2θ. With V = Σ + μμᵀ it is (3.5) of Lai, Xing
// and Chen (2011) at θ = η/2λ. w(θ) is piecewise linear; this file stores it, and looks up points on it.
import type { Vector } from "../numerics/dense.js";

/** The fields of a segment. A path and its scores share them, so that `locate` serves both. */
export const START = 0;
export const LENGTH = 1;
/** The mean under the path's own estimates, net of costs. */
export const MEAN = 2;
export const MEAN_SLOPE = 3;
export const COST = 4;
export const COST_SLOPE = 5;
/** Where the segment's entries in `assets` and `slopes` end. */
export const MOVES_END = 6;
export const PATH_STRIDE = 7;

/** One direction of a path, in t = |θ|. */
export interface Branch {
  segments: Vector;
  assets: Int32Array;
  slopes: Vector;
}

/** w(θ) = argmin ½wᵀVw − θ(wᵀμ − cost), piecewise linear, outward from θ = 0. With costs `down` is empty. */
export interface FrontierPath {
  origin: Vector;
  up: Branch;
  down: Branch;
  secondMoment: boolean;
  /** The mean grows without limit at no risk; only the ridge holds the weights. */
  unbounded: boolean;
  /** Interpolated between quadprog's solutions, after the exact method broke down. */
  approximate: boolean;
}

/** Names a point of a path: by θ itself, by 1/2λ of the plug-in rule that gives it, or by its mean. */
export interface Setting {
  by: "theta" | "tolerance" | "mean";
  value: number;
}

export interface Location {
  upward: boolean;
  /** The segment's index, and the distance into it. */
  segment: number;
  offset: number;
}

/** On the path of V the plug-in rule's parameter is θ − wᵀμ. All three keys rise with θ. */
const shareOfTheta = ({ by }: Setting) => (by === "mean" ? 0 : 1);
const shareOfMean = ({ by }: Setting, secondMoment: boolean) =>
  by === "mean" ? 1 : by === "tolerance" && secondMoment ? -1 : 0;

/** A walk up or down θ may end once t, t − sign·mean and sign·mean have all come to these values. */
export interface Stop {
  sign: number;
  t: number;
  gap: number;
  mean: number;
}

export const NO_STOP: Stop = { sign: 1, t: Infinity, gap: Infinity, mean: Infinity };

/** Where a walk that starts at θ = `from` has left all of the settings behind. */
export function stopPast(settings: Setting[], secondMoment: boolean, sign: number, from = 0): Stop {
  const stop = { sign, t: -Infinity, gap: -Infinity, mean: -Infinity };
  for (const { by, value } of settings) {
    if (by === "mean") stop.mean = Math.max(stop.mean, sign * value);
    else if (by === "tolerance" && secondMoment) stop.gap = Math.max(stop.gap, sign * (value - from));
    else stop.t = Math.max(stop.t, sign * (value - from));
  }
  return stop;
}

/** Whether a walk that starts at that mean need not move at all. */
export const stopsAtOnce = ({ sign, t, gap, mean }: Stop, start: number): boolean =>
  t <= 0 && gap <= -sign * start && mean <= sign * start;

/** The point nearest to θ = 0 that meets the setting, or else the end that comes nearest to it. */
export function locate(up: Vector, down: Vector, stride: number, secondMoment: boolean, setting: Setting): Location {
  const ofTheta = shareOfTheta(setting);
  const ofMean = shareOfMean(setting, secondMoment);
  const upward = down.length === 0 || setting.value >= ofMean * up[MEAN];
  const segments = upward ? up : down;
  const sign = upward ? 1 : -1;
  const wanted = sign * setting.value;
  const byMean = sign * ofMean;
  let segment = 0;
  for (let beyond = (segments.length / stride) | 0; beyond - segment > 1;) {
    const middle = (segment + beyond) >> 1;
    if (wanted > byMean * segments[middle * stride + MEAN] + ofTheta * segments[middle * stride + START])
      segment = middle;
    else beyond = middle;
  }
  const at = segment * stride;
  const remaining = wanted - (byMean * segments[at + MEAN] + ofTheta * segments[at + START]);
  const rate = ofTheta + sign * ofMean * segments[at + MEAN_SLOPE];
  return { upward, segment, offset: remaining > 0 && rate > 0 ? Math.min(remaining / rate, segments[at + LENGTH]) : 0 };
}

/** `w` is overwritten and returned. */
export function weightsAt(
  path: FrontierPath,
  setting: Setting,
  w: Vector = new Float64Array(path.origin.length),
): Vector {
  const place = locate(path.up.segments, path.down.segments, PATH_STRIDE, path.secondMoment, setting);
  const { segments, assets, slopes } = place.upward ? path.up : path.down;
  w.set(path.origin);
  for (let segment = 0, move = 0; segment <= place.segment; segment++) {
    const length = segment < place.segment ? segments[segment * PATH_STRIDE + LENGTH] : place.offset;
    const end = segments[segment * PATH_STRIDE + MOVES_END] | 0;
    for (; move < end; move++) w[assets[move]] += length * slopes[move];
  }
  return w;
}

/** The lowest and highest mean on the path. */
export function meanRange({ up, down }: FrontierPath): [number, number] {
  const far = ({ segments }: Branch, sign: number) => {
    const at = segments.length - PATH_STRIDE;
    return segments[at + MEAN_SLOPE] === 0 ? segments[at + MEAN] : sign * Infinity;
  };
  return [down.segments.length > 0 ? far(down, -1) : up.segments[MEAN], far(up, 1)];
}

const bytesOf = ({ segments, slopes }: Branch) => 8 * (segments.length + slopes.length + Math.ceil(slopes.length / 2));

/** The copy's arrays share one buffer, since a buffer is slow to make, to free and to send to another thread. */
export function copyPath(path: FrontierPath): FrontierPath {
  const buffer = new ArrayBuffer(path.origin.byteLength + bytesOf(path.up) + bytesOf(path.down));
  let used = 0;
  function kept<T extends Vector | Int32Array>(values: T, copy: T): T {
    copy.set(values);
    used += 8 * Math.ceil(values.byteLength / 8);
    return copy;
  }
  const doubles = (values: Vector) => kept(values, new Float64Array(buffer, used, values.length));
  const copyOf = ({ segments, assets, slopes }: Branch): Branch =>
    segments.length === 0
      ? NO_BRANCH
      : {
          segments: doubles(segments),
          assets: kept(assets, new Int32Array(buffer, used, assets.length)),
          slopes: doubles(slopes),
        };
  return { ...path, origin: doubles(path.origin), up: copyOf(path.up), down: copyOf(path.down) };
}

const NO_BRANCH: Branch = { segments: new Float64Array(), assets: new Int32Array(), slopes: new Float64Array() };

export const upwardPath = (origin: Vector, up: Branch, secondMoment: boolean): FrontierPath => ({
  origin,
  up,
  down: NO_BRANCH,
  secondMoment,
  unbounded: false,
  approximate: false,
});

/** The path of a rule that has no parameter. */
export function fixedPath(w: Vector, cost: number): FrontierPath {
  const segments = new Float64Array(PATH_STRIDE);
  segments[COST] = cost;
  return upwardPath(w, { ...NO_BRANCH, segments }, false);
}
