// The portfolios that the linear and piecewise linear constraints allow: lower ≤ w ≤ upper, and the rows below.
// w are the weights, and `held` the weights before trading.
import { dot, type Vector } from "../numerics/dense.js";
import { TOLERANCES } from "./tolerances.js";

/** lower ≤ linearᵀw + Σ gross·|w| + Σ trade·|w − held| ≤ upper. With either sum, `lower` is −∞. */
export interface Row {
  linear: Vector;
  gross?: Vector;
  trade?: Vector;
  lower: number;
  upper: number;
}

/** A convex set of portfolios. */
export interface Region {
  lower: Vector;
  upper: Vector;
  /** The first is the budget. */
  rows: Row[];
  held?: Vector;
  /** Per unit traded and per period. Needs `held`. */
  costs?: Vector;
}

export const budgetRow = (m: number): Row => ({ linear: new Float64Array(m).fill(1), lower: 1, upper: 1 });

export function traded(w: Vector, held: Vector | undefined, rates: Vector | undefined): number {
  let total = 0;
  if (held && rates) for (let i = 0; i < w.length; i++) total += rates[i] * Math.abs(w[i] - held[i]);
  return total;
}

export function rowValue(row: Row, w: Vector, held: Vector | undefined): number {
  let total = dot(row.linear, w) + traded(w, held, row.trade);
  if (row.gross) for (let i = 0; i < w.length; i++) total += row.gross[i] * Math.abs(w[i]);
  return total;
}

/** How far w is outside the region; NaN if it has a NaN. */
export function violation({ lower, upper, rows, held }: Region, w: Vector): number {
  let worst = 0;
  // This runs for every resample, where Math.max is too slow. The budget's row passes a NaN on.
  for (let i = 0; i < w.length; i++) {
    if (lower[i] - w[i] > worst) worst = lower[i] - w[i];
    if (w[i] - upper[i] > worst) worst = w[i] - upper[i];
  }
  for (const row of rows) {
    const value = rowValue(row, w, held);
    worst = Math.max(worst, row.lower - value, value - row.upper);
  }
  return worst;
}

/** Removes rounding noise, so that an asset left out weighs exactly 0. */
export function snap({ lower, upper, held }: Region, w: Vector): Vector {
  for (let i = 0; i < w.length; i++) {
    const value = w[i];
    if (value < lower[i] + TOLERANCES.snap) w[i] = lower[i];
    else if (value > upper[i] - TOLERANCES.snap) w[i] = upper[i];
    else if (Math.abs(value) < TOLERANCES.snap) w[i] = 0;
    else if (held && Math.abs(value - held[i]) < TOLERANCES.snap) w[i] = held[i];
  }
  return w;
}
