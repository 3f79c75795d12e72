// Writes down the segments of a branch (path.ts) while homotopy.ts walks along it. For each segment it keeps the
// slopes dw/dt of the weights that move, and the net mean wᵀμ − cost with its slope.
import { dot, type Vector } from "../numerics/dense.js";
import type { ActiveSet } from "./active-set.js";
import {
  type Branch,
  COST,
  COST_SLOPE,
  LENGTH,
  MEAN,
  MEAN_SLOPE,
  MOVES_END,
  NO_STOP,
  PATH_STRIDE,
  START,
} from "./path.js";
import { type Region, traded } from "./region.js";

/** Collects a branch in buffers that serve again for the next one. */
export class BranchRecorder {
  stop = NO_STOP;
  private segments = new Float64Array(256 * PATH_STRIDE);
  private assets = new Int32Array(4096);
  private slopes = new Float64Array(4096);
  private used = 0;
  private moves = 0;
  private means: Vector = new Float64Array();
  private mean = 0;
  private cost = 0;

  begin(origin: Vector, means: Vector, { held, costs }: Region): void {
    this.used = this.moves = 0;
    this.means = means;
    this.cost = traded(origin, held, costs);
    this.mean = dot(origin, means) - this.cost;
  }

  /** Has the walk that is beginning write its segments down. */
  listen({ kernels }: ActiveSet): void {
    const { sign, t, gap, mean } = this.stop;
    kernels.recordUntil(this.mean, sign, t, gap, mean);
  }

  /** Each of the walk's latest segments has its start, its length, the slopes of mean and cost, and its end of moves. */
  take({ record: { steps, movers, moverSlopes } }: ActiveSet, count: number): void {
    const [before, moves] = [this.moves, count > 0 ? steps[5 * count - 1] | 0 : 0];
    this.makeRoom(moves);
    if (moves > 0) this.assets.set(movers.subarray(0, moves), before);
    if (moves > 0) this.slopes.set(moverSlopes.subarray(0, moves), before);
    for (let at = 0; at < 5 * count; at += 5) {
      this.moves = before + (steps[at + 4] | 0);
      this.close(steps[at], steps[at + 1], steps[at + 2], steps[at + 3]);
    }
  }

  /** A straight line between two portfolios. */
  chord(t: number, length: number, from: Vector, to: Vector, { held, costs }: Region): void {
    this.makeRoom(from.length);
    for (let i = 0; i < from.length; i++) {
      if (to[i] === from[i]) continue;
      this.assets[this.moves] = i;
      this.slopes[this.moves++] = (to[i] - from[i]) / length;
    }
    const costSlope = (traded(to, held, costs) - traded(from, held, costs)) / length;
    this.close(t, length, (dot(to, this.means) - dot(from, this.means)) / length - costSlope, costSlope);
  }

  /** Appends a branch that starts at θ = `from`. One that went down from there is turned round, so that it goes up. */
  append({ segments, assets, slopes, used, moves }: BranchRecorder, from: number, sign: number): void {
    this.makeRoom(moves);
    const { assets: toAssets, slopes: toSlopes, moves: before } = this;
    for (let move = 0, to = sign > 0 ? before : before + moves - 1; move < moves; move++, to += sign) {
      toAssets[to] = assets[move];
      toSlopes[to] = sign * slopes[move];
    }
    for (let k = 0; k < used; k += PATH_STRIDE) {
      const at = sign > 0 ? k : used - PATH_STRIDE - k;
      const earlier = at > 0 ? segments[at - PATH_STRIDE + MOVES_END] : 0;
      this.moves += (segments[at + MOVES_END] - earlier) | 0;
      const length = segments[at + LENGTH];
      const start = sign > 0 ? from + segments[at + START] : from - segments[at + START] - length;
      this.close(start, length, sign * segments[at + MEAN_SLOPE], sign * segments[at + COST_SLOPE]);
    }
  }

  isEmpty(): boolean {
    return this.used === 0;
  }

  /** Valid until the next `begin`. */
  branch(): Branch {
    const { segments, assets, slopes, used, moves } = this;
    return {
      segments: segments.subarray(0, used),
      assets: assets.subarray(0, moves),
      slopes: slopes.subarray(0, moves),
    };
  }

  private close(t: number, length: number, meanSlope: number, costSlope: number): void {
    if (this.used === this.segments.length) this.segments = grown(this.segments, new Float64Array(2 * this.used));
    const { segments, used } = this;
    segments[used + START] = t;
    segments[used + LENGTH] = length;
    segments[used + MEAN] = this.mean;
    segments[used + MEAN_SLOPE] = meanSlope;
    segments[used + COST] = this.cost;
    segments[used + COST_SLOPE] = costSlope;
    segments[used + MOVES_END] = this.moves;
    this.used += PATH_STRIDE;
    this.mean += length * meanSlope;
    this.cost += length * costSlope;
  }

  private makeRoom(moves: number): void {
    if (this.moves + moves <= this.slopes.length) return;
    const size = 2 * (this.moves + moves);
    this.assets = grown(this.assets, new Int32Array(size));
    this.slopes = grown(this.slopes, new Float64Array(size));
  }
}

function grown<T extends Float64Array | Int32Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}
