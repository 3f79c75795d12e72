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
