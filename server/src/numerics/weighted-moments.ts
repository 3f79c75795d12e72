import { Arena, padded, reused } from "./arena.js";
import type { Vector } from "./dense.js";

export interface Moments {
  mean: Vector;
  covariance: Vector;
}

const workspace = reused((m, capacity) => {
  const width = padded(m);
  const arena = new Arena(2 * (capacity + width + 1) * width + 2 * capacity);
  const moments = () => ({
    mean: arena.doubles(width).subarray(0, m),
    covariance: arena.doubles(width * width).subarray(0, m * m),
  });
  return {
    kernels: arena.kernels,
    data: arena.doubles(capacity * width),
    panels: arena.doubles(capacity * width),
    weights: arena.doubles(capacity),
    rows: arena.integers(capacity),
    /** Of all rows with equal weights. A window's are asked for many times. */
    whole: moments(),
    other: moments(),
    loaded: undefined as Vector | undefined,
    periods: 0,
    hasWhole: false,
  };
});

type Workspace = ReturnType<typeof workspace>;

/** It has room for one more row. */
function loaded(data: Vector, m: number, n: number): Workspace {
  const space = workspace(m, (n + 128) & ~127);
  if (space.loaded === data && space.periods === n) return space;
  space.data.set(data.subarray(0, n * m));
  space.periods = n;
  space.loaded = data;
  space.hasWhole = false;
  return space;
}

/** Under the weights that the workspace holds. */
function compute({ kernels, data, weights, rows, panels }: Workspace, n: number, into: Moments): Moments {
  const { mean, covariance } = into;
  // prettier-ignore
  kernels.weightedMoments(
    mean.byteOffset, covariance.byteOffset, data.byteOffset, mean.length,
    weights.byteOffset, n, rows.byteOffset, panels.byteOffset,
  );
  return into;
}

function wholeOf(space: Workspace, n: number): Moments {
  if (space.hasWhole) return space.whole;
  space.hasWhole = true;
  space.weights.fill(1 / n, 0, n);
  return compute(space, n, space.whole);
}

function copied({ mean, covariance }: Moments, into: Moments | undefined): Moments {
  if (!into) return { mean: mean.slice(), covariance: covariance.slice() };
  into.mean.set(mean);
  into.covariance.set(covariance);
  return into;
}

/**
 * The mean and covariance of the rows of `data`, with weights that sum to 1. Rows of no weight cost nothing.
 * The last `data` stays loaded, so it must not change between calls. `into` is overwritten and returned.
 */
export function weightedMoments(data: Vector, m: number, weights: Vector, into?: Moments): Moments {
  const n = weights.length;
  const space = loaded(data, m, n);
  let equal = 0;
  while (equal < n && weights[equal] === 1 / n) equal++;
  if (equal === n) return copied(wholeOf(space, n), into);
  space.weights.set(weights);
  return copied(compute(space, n, space.other), into);
}

export const emptyMoments = (m: number): Moments => ({
  mean: new Float64Array(m),
  covariance: new Float64Array(m * m),
});

export const equalWeights = (n: number): Vector => new Float64Array(n).fill(1 / n);

/** A variance that falls below this share of the whole's has lost too many digits. */
const CANCELLED = 1e-3;

/**
 * The moments of equally weighted rows without those from ≤ t < to, by taking theirs from the whole's. So the folds of a
 * window cost one more pass over it, and not nine. Undefined where those rows hold nearly all of a variance.
 */
export function momentsWithout(data: Vector, m: number, from: number, to: number, into?: Moments): Moments | undefined {
  const n = data.length / m;
  const space = loaded(data, m, n);
  const [whole, { covariance }] = [wholeOf(space, n), space.other];
  // prettier-ignore
  const left = space.kernels.momentsWithout(
    covariance.byteOffset, whole.mean.byteOffset, whole.covariance.byteOffset, space.data.byteOffset, m, n, from, to,
    space.weights.byteOffset, space.rows.byteOffset, space.panels.byteOffset,
  );
  return left < CANCELLED ? undefined : copied({ mean: space.data.subarray(n * m, n * m + m), covariance }, into);
}
