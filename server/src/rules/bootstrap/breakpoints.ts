// Merges the breakpoints of many score curves (scores.ts) into one order, a stretch of t at a time.
// A stretch fits the processor's cache, and is sorted by counting, which takes a few steps for each breakpoint.
import type { Vector } from "../../numerics/dense.js";
import { START } from "../../solver/path.js";
import { E1, Q1, Q2, SCORE_STRIDE } from "./scores.js";

/** A stretch ends where some branch has had this many breakpoints. */
const MOST_EACH = 24;

export class Breakpoints {
  /** The first `count` entries of `order` are the breakpoints, by rising time. */
  count = 0;
  readonly order: Int32Array;
  readonly times: Vector;
  /** By how much E′, Q′ and Q″/2 of its branch jump at each. */
  readonly jumps: Vector;
  readonly owners: Int32Array;
  private readonly buckets: Int32Array;
  private readonly starts: Int32Array;
  /** The bits of a positive double rise with it, much as its logarithm does. */
  private readonly bits: Int32Array;

  constructor(readonly branches: number) {
    const most = MOST_EACH * branches;
    [this.order, this.owners, this.buckets, this.starts] = [0, 0, 0, 2].map((more) => new Int32Array(most + more));
    this.times = new Float64Array(most);
    this.jumps = new Float64Array(3 * most);
    this.bits = new Int32Array(this.times.buffer);
  }

  /** Takes the next stretch below `to`, after the segments at `positions`. It is empty if none is left. */
  gather(branches: Vector[], positions: Int32Array, to: number): void {
    const { times, jumps, owners } = this;
    let edge = Infinity;
    for (let b = 0; b < branches.length; b++) {
      const ahead = positions[b] + MOST_EACH * SCORE_STRIDE;
      if (ahead < branches[b].length) edge = Math.min(edge, branches[b][ahead + START]);
    }
    let count = 0;
    for (let b = 0; b < branches.length; b++) {
      const scores = branches[b];
      const end = Math.min(scores.length, positions[b] + (MOST_EACH + 1) * SCORE_STRIDE);
      for (let old = positions[b], at = old + SCORE_STRIDE; at < end; old = at, at += SCORE_STRIDE, count++) {
        const t = scores[at + START];
        if (t > edge || t >= to) break;
        times[count] = t;
        owners[count] = b;
        jumps[3 * count] = scores[at + E1] - scores[old + E1];
        jumps[3 * count + 1] = scores[at + Q1] - scores[old + Q1] - 2 * (t - scores[old + START]) * scores[old + Q2];
        jumps[3 * count + 2] = scores[at + Q2] - scores[old + Q2];
      }
    }
    this.count = count;
    this.sort();
  }

  private sort(): void {
    const { count, order, times, buckets, starts, bits } = this;
    let [least, most] = [2 ** 31 - 1, 0];
    for (let k = 0; k < count; k++) {
      least = Math.min(least, bits[2 * k + 1]);
      most = Math.max(most, bits[2 * k + 1]);
    }
    const scale = count / (most - least + 1);
    starts.fill(0, 0, count + 2);
    for (let k = 0; k < count; k++) starts[(buckets[k] = ((bits[2 * k + 1] - least) * scale) | 0) + 1]++;
    for (let k = 0; k < count; k++) starts[k + 1] += starts[k];
    for (let k = 0; k < count; k++) order[starts[buckets[k]]++] = k;
    // Insertion puts each bucket in order.
    for (let k = 1; k < count; k++) {
      const own = order[k];
      let place = k;
      for (const t = times[own]; place > 0 && times[order[place - 1]] > t; place--) order[place] = order[place - 1];
      order[place] = own;
    }
  }
}
