import { Arena, copyRows, padded, reused } from "./arena.js";
import type { Vector } from "./dense.js";

export interface Moments {
  mean: Vector;
  covariance: Vector;
}

const workspace = reused((m, capacity) => {
  const width = padded(m);
  const arena = new Arena(2 * capacity * width + width * width + 2 * capacity + width);
  return {
    kernels: arena.kernels,
    data: arena.doubles(capacity * width),
    panels: arena.doubles(capacity * width),
    covariance: arena.doubles(width * width).subarray(0, m * m),
    mean: arena.doubles(width),
    shares: arena.doubles(capacity),
    rows: arena.integers(capacity),
    loaded: undefined as Vector | undefined,
  };
});

/**
 * The mean and covariance of the rows of `data`, with weights that sum to 1. Rows of no weight cost nothing.
 * The last `data` stays loaded, so it must not change between calls. `into` is overwritten and returned.
 */
export function weightedMoments(data: Vector, m: number, weights: Vector, into?: Moments): Moments {
  const n = weights.length;
  const width = padded(m);
  const space = workspace(m, (n + 127) & ~127);
  const { kernels, rows, shares, mean, panels, covariance } = space;
  // Rows stay unpadded. The kernels read a little into the next row, for columns that are then dropped.
  if (space.loaded !== data) space.data.set(data.subarray(0, n * m));
  space.loaded = data;

  let count = 0;
  for (let t = 0; t < n; t++) {
    rows[count] = t;
    shares[count] = weights[t];
    count += Number(weights[t] > 0);
  }
  const [source, chosen, by] = [space.data.byteOffset, rows.byteOffset, shares.byteOffset];
  kernels.combineRows(mean.byteOffset, source, m, chosen, by, count, width);
  kernels.packPanels(panels.byteOffset, source, m, chosen, by, count, mean.byteOffset, width);
  kernels.gram(covariance.byteOffset, panels.byteOffset, count, width);

  kernels.unpad(covariance.byteOffset, width, m);
  if (!into) return { mean: mean.slice(0, m), covariance: covariance.slice() };
  copyRows(mean, width, into.mean, m, 1, m);
  into.covariance.set(covariance);
  return into;
}

export const emptyMoments = (m: number): Moments => ({
  mean: new Float64Array(m),
  covariance: new Float64Array(m * m),
});

export const equalWeights = (n: number): Vector => new Float64Array(n).fill(1 / n);

/** A variance that falls below this share of the whole's has lost too many digits. */
const CANCELLED = 1e-3;

/**
 * Gives the moments of equally weighted rows without those from ≤ t < to, by taking theirs from the whole's. So the
 * folds of a window cost two passes over it, and not nine. Undefined where those rows hold nearly all of a variance.
 */
export function momentsWithout(data: Vector, m: number): (from: number, to: number) => Moments | undefined {
  const n = data.length / m;
  const weights = equalWeights(n);
  const whole = weightedMoments(data, m, weights);
  return (from, to) => {
    const { mean, covariance } = weightedMoments(data, m, weights.fill(0).fill(1 / (to - from), from, to));
    const share = (to - from) / (n - (to - from));
    for (let i = 0; i < m; i++) mean[i] -= whole.mean[i];
    for (let i = 0, all = whole.covariance; i < m; i++) {
      const own = (1 + share) * mean[i];
      // The mirror image is copied, so that the matrix is exactly symmetric.
      for (let j = 0, k = i * m; j <= i; j++, k++)
        covariance[k] = covariance[j * m + i] = all[k] + share * (all[k] - covariance[k] - own * mean[j]);
      if (covariance[i * m + i] < CANCELLED * all[i * m + i]) return undefined;
    }
    for (let i = 0; i < m; i++) mean[i] = whole.mean[i] - share * mean[i];
    return { mean, covariance };
  };
}
