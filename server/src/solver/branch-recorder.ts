// Writes down the segments of a branch (path.ts) while homotopy.ts walks along it. For each segment it keeps the
// slopes dw/dt of the weights that move, and the net mean wᵀμ − cost with its slope.
import { dot, type Vector } from "../numerics/dense.js";
import type { ActiveSet } from "./active-set.js";
import type { SegmentListener } from "./homotopy.js";
import { type Branch, COST, COST_SLOPE, LENGTH, MEAN, MEAN_SLOPE, MOVES_END, PATH_STRIDE, START } from "./path.js";
import { type Region, traded } from "./region.js";

/** Collects a branch in buffers that serve again for the next one. */
export class BranchRecorder implements SegmentListener {
  /** Whether a walk that has come to t, at that mean, may stop. */
  isEnough?: (t: number, mean: number) => boolean;
  private segments = new Float64Array(256 * PATH_STRIDE);
  private assets = new Uint16Array(4096);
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

  segment(state: ActiveSet, t: number, length: number): boolean {
    const { velocity } = state;
    const { members, size } = state.kkt;
    const { costs } = state.region;
    this.makeRoom(size);
    const { assets, slopes, means } = this;
    let moves = this.moves;
    let gain = 0;
    let costSlope = 0;
    for (let p = 0; p < size; p++) {
      const i = members[p];
      if (i >= state.assets || velocity[i] === 0) continue;
      assets[moves] = i;
      slopes[moves++] = velocity[i];
      gain += means[i] * velocity[i];
      if (costs) costSlope += costs[i] * state.tradeSign(i) * velocity[i];
    }
    this.moves = moves;
    this.close(t, length, gain - costSlope, costSlope);
    return this.isEnough !== undefined && this.isEnough(t + length, this.mean);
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
  append({ segments, assets, slopes }: Branch, from: number, sign: number): void {
    const count = segments.length / PATH_STRIDE;
    for (let k = 0; k < count; k++) {
      const at = (sign > 0 ? k : count - 1 - k) * PATH_STRIDE;
      const end = segments[at + MOVES_END];
      let move = at > 0 ? segments[at - PATH_STRIDE + MOVES_END] : 0;
      this.makeRoom(end - move);
      let moves = this.moves;
      const toAssets = this.assets;
      const toSlopes = this.slopes;
      for (; move < end; move++, moves++) {
        toAssets[moves] = assets[move];
        toSlopes[moves] = sign * slopes[move];
      }
      this.moves = moves;
      const length = segments[at + LENGTH];
      const start = sign > 0 ? from + segments[at + START] : from - segments[at + START] - length;
      this.close(start, length, sign * segments[at + MEAN_SLOPE], sign * segments[at + COST_SLOPE]);
    }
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
    if (this.used === this.segments.length) this.segments = grown(this.segments, new Float64Array(2 * this.used));
    if (this.moves + moves <= this.slopes.length) return;
    const size = 2 * (this.moves + moves);
    this.assets = grown(this.assets, new Uint16Array(size));
    this.slopes = grown(this.slopes, new Float64Array(size));
  }
}

function grown<T extends Float64Array | Uint16Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}
