// Step 3: the global maximum of C(θ) = E − λ(Q − E²), for every λ in one pass over the merged breakpoints.
import { checkpoint } from "../../numerics/checkpoint.js";
import type { Vector } from "../../numerics/dense.js";
import { remembered, required } from "../../numerics/once.js";
import { START } from "../../solver/path.js";
import { TOLERANCES } from "../../solver/tolerances.js";
import { Breakpoints } from "./breakpoints.js";
import { type Curve, E0, E1, Q0, Q1, Q2, SCORE_STRIDE } from "./scores.js";

/** A gain this small beside the criterion's terms is rounding, so a flat top keeps the θ nearest to 0. */
const FLAT = 1e-13;
/** When the summed curvature falls this far below its peak, the running sums have lost too many digits. */
const CANCELLED = 1e-5;

/** Kept from one sweep to the next, which must not begin before it has ended. */
let breakpoints = new Breakpoints(0);

/** On a piece that starts at t, E = e0 + e1·s and the variance Q − E² = v0 + v1·s + v2·s², for s up to `length`. */
export interface Piece {
  t: number;
  length: number;
  e0: number;
  e1: number;
  v0: number;
  v1: number;
  v2: number;
  isLast: boolean;
}

interface Peaks {
  value: Vector;
  t: Vector;
}

/** Visits the pieces of the average of the branches, between their merged breakpoints. */
export function forEachPiece(branches: Vector[], from: number, to: number, visit: (piece: Piece) => void): void {
  const piece = { t: 0.5, length: 0.5, e0: 0.5, e1: 0.5, v0: 0.5, v1: 0.5, v2: 0.5, isLast: false };
  const size = branches.length;
  const share = 1 / size;
  const positions = new Int32Array(size);
  branches.forEach((scores, b) => {
    let next = SCORE_STRIDE;
    while (next < scores.length && scores[next + START] <= from) next += SCORE_STRIDE;
    positions[b] = next - SCORE_STRIDE;
  });
  if (breakpoints.branches < size) breakpoints = new Breakpoints(size);
  const { order, times, jumps, owners } = breakpoints;

  for (let t = from; ;) {
    checkpoint();
    // prettier-ignore
    let e0 = 0, e1 = 0, q0 = 0, q1 = 0, q2 = 0;
    for (let b = 0; b < size; b++) {
      const scores = branches[b];
      const at = positions[b];
      const s = t - scores[at + START];
      e0 += share * (scores[at + E0] + s * scores[at + E1]);
      e1 += share * scores[at + E1];
      q0 += share * (scores[at + Q0] + s * (scores[at + Q1] + s * scores[at + Q2]));
      q1 += share * (scores[at + Q1] + 2 * s * scores[at + Q2]);
      q2 += share * scores[at + Q2];
    }
    breakpoints.gather(branches, positions, to);
    const { count } = breakpoints;
    const isLast = count === 0;
    for (let k = 0, peak = q2; k < count || isLast; k++) {
      const next = order[k];
      const length = (isLast ? to : times[next]) - t;
      piece.t = t;
      piece.length = length;
      piece.e0 = e0;
      piece.e1 = e1;
      piece.v0 = q0 - e0 * e0;
      piece.v1 = q1 - 2 * e0 * e1;
      piece.v2 = q2 - e1 * e1;
      piece.isLast = isLast;
      visit(piece);
      if (isLast) return;

      positions[owners[next]] += SCORE_STRIDE;
      t = times[next];
      e0 += length * e1;
      q0 += length * (q1 + length * q2);
      e1 += share * jumps[3 * next];
      q1 += 2 * length * q2 + share * jumps[3 * next + 1];
      q2 += share * jumps[3 * next + 2];
      if (q2 > peak) peak = q2;
      if (q2 < CANCELLED * peak) break;
    }
  }
}

function sweepBranch(branches: Vector[], lambdas: Vector, from: number, to: number): Peaks {
  const [value, best] = [lambdas.map(() => -Infinity), lambdas.map(() => from)];
  // The least and the largest λ whose C was last rising, and those whose C was falling. NaN is none.
  const edges = Float64Array.of(NaN, NaN, NaN, NaN);
  forEachPiece(branches, from, to, ({ t, length, e0, e1, v0, v1, v2, isLast }) => {
    // C is concave between breakpoints, since Q − E² is a variance. Its slope is linear in λ, so if none of these four
    // turns, none does.
    const atEnd = v1 + 2 * v2 * length;
    const turns = e1 <= edges[0] * atEnd || e1 <= edges[1] * atEnd || e1 > edges[2] * v1 || e1 > edges[3] * v1;
    if (!turns && !isLast && t > from) return;
    edges[0] = edges[1] = edges[2] = edges[3] = NaN;
    for (let k = 0; k < lambdas.length; k++) {
      const lambda = lambdas[k];
      const rise = e1 - lambda * v1;
      const bend = lambda * v2;
      const least = rise > 2 * bend * length ? 0 : 2;
      if (!(edges[least] < lambda)) edges[least] = lambda;
      if (!(edges[least + 1] > lambda)) edges[least + 1] = lambda;
      if (least === 0 && !isLast) continue;
      const s = rise <= 0 ? 0 : rise < 2 * bend * length ? rise / (2 * bend) : length;
      const reward = e0 - lambda * v0 + s * (rise - s * bend);
      if (reward > value[k] && reward - value[k] > FLAT * (Math.abs(e0) + lambda * (v0 + e0 * e0))) {
        value[k] = reward;
        best[k] = t + s;
      }
    }
  });
  return { value, t: best };
}

/** The bootstrap checks its pilot with the same search that the rule then makes. */
const found = new WeakMap<Curve[], Map<string, number>>();

/** The best θ ≥ `least` for each λ. */
export function bestThetas(curves: Curve[], lambdas: number[], least = -Infinity): number[] {
  const known = remembered(found, curves, () => new Map<string, number>());
  const keys = lambdas.map((lambda) => `${lambda} ${least}`);
  if (keys.some((key) => !known.has(key)))
    search(curves, lambdas, least).forEach((theta, k) => known.set(keys[k], theta));
  return keys.map((key) => required(known, key));
}

function search(curves: Curve[], lambdas: number[], least: number): number[] {
  const grid = Float64Array.from(lambdas);
  const far = TOLERANCES.farthestTheta;
  const sweep = (side: keyof Curve, from: number, to: number) =>
    sweepBranch(
      curves.map((curve) => curve[side]),
      grid,
      from,
      to,
    );
  const up = sweep("up", Math.max(least, 0), far);
  if (least >= 0 || curves[0].down.length === 0) return [...up.t];
  const down = sweep("down", 0, Math.min(-least, far));
  return lambdas.map((_, k) => {
    const advantage = up.value[k] - down.value[k];
    const upward = Math.abs(advantage) <= FLAT * Math.abs(up.value[k]) ? up.t[k] <= down.t[k] : advantage > 0;
    return upward ? up.t[k] : 0 - down.t[k];
  });
}
