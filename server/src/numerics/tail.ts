// Losses in the tail of a series of returns. At confidence α, over n equally likely losses L,
//   CVaR = min over z of  z + Σ max(L − z, 0) / (1 − α)n,
// and the least z that attains it is the VaR (Rockafellar and Uryasev, 2002).
import { average, type Vector } from "./dense.js";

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

/** As `quantile` of dense.ts, for values in any order, and quickest near either end. */
export function outerQuantile(values: Vector, share: number): number {
  const sign = share > 0.5 ? -1 : 1;
  const position = Math.min(share, 1 - share) * (values.length - 1);
  // The most extreme values so far, in order.
  const outer: number[] = [];
  const last = Math.ceil(position);
  for (let t = 0; t < values.length; t++) {
    const value = sign * values[t];
    if (t > last && value >= outer[last]) continue;
    let place = Math.min(t, last);
    for (; place > 0 && outer[place - 1] > value; place--) outer[place] = outer[place - 1];
    outer[place] = value;
  }
  const below = outer[Math.floor(position)];
  return sign * (below + (position % 1) * (outer[last] - below)) + 0;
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
