// Losses in the tail of a series of returns. At confidence α, over n equally likely losses L,
//   CVaR = min over z of  z + Σ max(L − z, 0) / (1 − α)n,
// and the least z that attains it is the VaR (Rockafellar and Uryasev, 2002).
import { average, tabulate, type Vector } from "./dense.js";

export const DEFAULT_CONFIDENCE = 0.95;

/** Reorders the values so that entry k is where sorting would put it, with none larger before it (Hoare, 1961). */
export function select(values: Vector, k: number): void {
  for (let left = 0, right = values.length - 1; left < right;) {
    const pivot = values[k];
    let i = left;
    let j = right;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const moved = values[i];
      values[i++] = values[j];
      values[j--] = moved;
    }
    if (j < k) left = i;
    if (k < i) right = j;
  }
}

/** As `quantile` of dense.ts, for each column of a matrix whose rows are in any order. It is quickest near either end. */
export function columnQuantiles(matrix: Vector, width: number, share: number): Vector {
  const [sign, n] = [share > 0.5 ? -1 : 1, matrix.length / width];
  const position = Math.min(share, 1 - share) * (n - 1);
  const last = Math.ceil(position);
  // Row k has the kth most extreme value of each column so far.
  const outer = new Float64Array((last + 1) * width).fill(Infinity);
  for (let from = 0, edge = last * width; from < matrix.length; from += width) {
    for (let i = 0; i < width; i++) {
      const value = sign * matrix[from + i];
      if (value >= outer[edge + i]) continue;
      let at = edge + i;
      for (; at >= width && outer[at - width] > value; at -= width) outer[at] = outer[at - width];
      outer[at] = value;
    }
  }
  return tabulate(width, (i) => {
    const below = outer[Math.floor(position) * width + i];
    return sign * (below + (position % 1) * (outer[last * width + i] - below)) + 0;
  });
}

export function tailOfLosses(losses: Vector, confidence: number): { var: number; cvar: number } {
  const n = losses.length;
  const [parted, rank] = [losses.slice(), Math.max(Math.ceil(confidence * n - 1e-9), 1) - 1];
  select(parted, rank);
  const threshold = parted[rank];
  let beyond = 0;
  for (let t = rank + 1; t < n; t++) beyond += parted[t] - threshold;
  return { var: threshold + 0, cvar: threshold + beyond / ((1 - confidence) * n) };
}

export const tailOfReturns = (returns: Vector, confidence: number) =>
  tailOfLosses(
    returns.map((value) => -value),
    confidence,
  );

/** The CVaR of the drawdowns of the summed returns, whose peak starts at 0 (Chekhlov, Uryasev and Zabarankin, 2005). */
export function conditionalDrawdown(returns: Vector, confidence: number): number {
  let drawdown = 0;
  return tailOfLosses(
    returns.map((value) => (drawdown = Math.max(0, drawdown - value))),
    confidence,
  ).cvar;
}

/** About the mean, with divisor n. */
export function semideviation(returns: Vector): number {
  const mean = average(returns);
  return Math.sqrt(average(returns.map((value) => Math.min(0, value - mean) ** 2)));
}
