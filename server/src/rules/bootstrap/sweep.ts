// Step 3: the global maximum of C(θ) = E − λ(Q − E²), for every λ in one pass over the merged breakpoints.
import { checkpoint } from "../../numerics/checkpoint.js";
import type { Vector } from "../../numerics/dense.js";
import { START } from "../../solver/path.js";
import { TOLERANCES } from "../../solver/tolerances.js";
import { type Curve, E0, E1, Q0, Q1, Q2, SCORE_STRIDE } from "./scores.js";

/** A gain this small beside the criterion's terms is rounding, so a flat top keeps the θ nearest to 0. */
const FLAT = 1e-13;
/** When the summed curvature falls this far below its peak, the running sums have lost too many digits. */
const CANCELLED = 1e-5;

/** The branches in order of their next breakpoints: a tournament in which each node keeps the loser. */
class Breakpoints {
  private readonly times: Float64Array;
  private readonly losers: Int32Array;
  first = 0;

  constructor(times: Float64Array) {
    const size = times.length;
    this.times = times;
    this.losers = new Int32Array(size);
    const winners = new Int32Array(2 * size).map((_, node) => node - size);
    for (let node = size - 1; node > 0; node--) {
      const [a, b] = [winners[2 * node], winners[2 * node + 1]];
      [winners[node], this.losers[node]] = times[b] < times[a] ? [b, a] : [a, b];
    }
    this.first = winners[1];
  }

  postponeFirst(time: number): void {
    const { times, losers } = this;
    let winner = this.first;
    times[winner] = time;
    for (let node = (winner + times.length) >> 1; node > 0; node >>= 1) {
      const other = losers[node];
      // Without a branch, which the processor could not predict.
      const swap = (winner ^ other) & -Number(times[other] < times[winner]);
      losers[node] = other ^ swap;
      winner ^= swap;
    }
    this.first = winner;
  }
}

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
  const times = new Float64Array(size);
  branches.forEach((scores, b) => {
    let next = SCORE_STRIDE;
    while (next < scores.length && scores[next + START] <= from) next += SCORE_STRIDE;
    positions[b] = next - SCORE_STRIDE;
    times[b] = next < scores.length ? scores[next + START] : Infinity;
  });
  const queue = new Breakpoints(times);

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
    for (let steps = 0, peak = q2; steps < 8 * size; steps++) {
      const b = queue.first;
      const isLast = times[b] >= to;
      const length = (isLast ? to : times[b]) - t;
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

      const scores = branches[b];
      const old = positions[b];
      const at = (positions[b] = old + SCORE_STRIDE);
      t = times[b];
      e0 += length * e1;
      q0 += length * (q1 + length * q2);
      e1 += share * (scores[at + E1] - scores[old + E1]);
      q1 +=
        2 * length * q2 +
        share * (scores[at + Q1] - scores[old + Q1] - 2 * (t - scores[old + START]) * scores[old + Q2]);
      q2 += share * (scores[at + Q2] - scores[old + Q2]);
      if (q2 > peak) peak = q2;
      queue.postponeFirst(at + SCORE_STRIDE < scores.length ? scores[at + SCORE_STRIDE + START] : Infinity);
      if (q2 < CANCELLED * peak) break;
    }
  }
}

function sweepBranch(branches: Vector[], lambdas: Vector, from: number, to: number): Peaks {
  const [value, best] = [lambdas.map(() => -Infinity), lambdas.map(() => from)];
  forEachPiece(branches, from, to, ({ t, length, e0, e1, v0, v1, v2, isLast }) => {
    // C is concave between breakpoints, since Q − E² is a variance.
    for (let k = 0; k < lambdas.length; k++) {
      const lambda = lambdas[k];
      const rise = e1 - lambda * v1;
      const bend = lambda * v2;
      if (rise > 2 * bend * length && !isLast) continue;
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

/** The best θ ≥ `least` for each λ. */
export function bestThetas(curves: Curve[], lambdas: number[], least = -Infinity): number[] {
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
