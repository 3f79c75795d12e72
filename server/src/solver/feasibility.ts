// Finds a portfolio w in a region (region.ts), or shows that there is none. This is phase one of the simplex method
// with a single artificial variable z, solved by the same homotopy as the path.
import { Arena, Breakdown, padded, reused } from "../numerics/arena.js";
import { sum, tabulate, tabulateMatrix, type Vector } from "../numerics/dense.js";
import { solveWithQuadprog } from "./fallback.js";
import { homotopyFor } from "./homotopy.js";
import { type Region, rowValue, snap, violation } from "./region.js";
import { TOLERANCES } from "./tolerances.js";

const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

/** Within the bounds and as near to the budget as they allow, with few weights between their bounds. */
function withinBounds({ lower, upper }: Region, near: Vector | undefined): Vector {
  const w = tabulate(lower.length, (i) => clamp(near?.[i] ?? 0, lower[i], upper[i]));
  let missing = 1 - sum(w);
  // Weights that are already off their bounds move first.
  for (const anyWeight of [false, true]) {
    for (let i = 0; i < w.length && Math.abs(missing) > TOLERANCES.tie; i++) {
      if (!anyWeight && (w[i] === lower[i] || w[i] === upper[i])) continue;
      const moved = clamp(w[i] + missing, lower[i], upper[i]);
      missing -= moved - w[i];
      w[i] = moved;
    }
  }
  return w;
}

const workspace = reused((m) => {
  const arena = new Arena(3 * padded(m + 1));
  const open = arena.doubles(m + 1).fill(-Infinity);
  return { kernels: arena.kernels, open, w: arena.doubles(m), upper: arena.doubles(m) };
});

/**
 * The highest mean within the bounds and the budget, if that is in the region. Every lower bound must be finite.
 * `into` is overwritten and returned.
 */
export function highestMeanPoint(region: Region, mean: Vector, into = mean.slice()): Vector | undefined {
  const { kernels, open, w, upper } = workspace(mean.length, 0);
  open.set(mean);
  w.set(region.lower);
  upper.set(region.upper);
  if (!kernels.fillHighestMeans(w.byteOffset, open.byteOffset, upper.byteOffset, w.length, 1 - sum(w), TOLERANCES.tie))
    return undefined;
  into.set(w);
  return violation(region, into) <= TOLERANCES.snap / 10 ? into : undefined;
}

/** A portfolio in the region, or undefined if it holds none. */
export function feasiblePoint(region: Region, near: Vector | undefined = region.held): Vector | undefined {
  if (region.lower.some((low, i) => low > region.upper[i])) return undefined;
  const guess = withinBounds(region, near);
  if (Math.abs(sum(guess) - 1) > TOLERANCES.feasible) return undefined;
  const outside = violation(region, guess);
  if (outside <= TOLERANCES.snap / 10) return guess;

  // One more variable z scales the guess's violations. The region holds a point if the path can drive z to 0.
  const m = guess.length;
  const extended = (values: Vector, last: number) => tabulate(m + 1, (i) => (i < m ? values[i] : last));
  const relaxed: Region = {
    lower: extended(region.lower, 0),
    upper: extended(region.upper, outside),
    held: region.held && extended(region.held, 0),
    rows: region.rows.map((row) => {
      const value = rowValue(row, guess, region.held);
      const shortfall = (clamp(value, row.lower, row.upper) - value) / outside;
      const [gross, trade] = [row.gross, row.trade].map((rates) => rates && extended(rates, 0));
      return { ...row, linear: extended(row.linear, shortfall), gross, trade };
    }),
  };
  const mean = extended(new Float64Array(m), -1);
  const covariance = tabulateMatrix(m + 1, m + 1, (i, j) => (i === j ? 1 : 0));
  const homotopy = homotopyFor({ mean, covariance, secondMoment: false }, relaxed);
  const { state } = homotopy;
  try {
    state.startAt(extended(guess, outside));
    state.aim(1);
    homotopy.follow(TOLERANCES.farthestTheta);
  } catch (error) {
    if (!(error instanceof Breakdown)) throw error;
    // Hundreds of rows can meet in one vertex, which the dual method passes without trouble.
    const identity = tabulateMatrix(m, m, (i, j) => Number(i === j));
    return solveWithQuadprog({ mean: new Float64Array(m), covariance: identity, secondMoment: false }, region, 0);
  }
  return state.point[m] <= TOLERANCES.feasible ? snap(region, state.point.slice(0, m)) : undefined;
}
