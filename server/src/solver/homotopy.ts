// Follows the optimum of active-set.ts while its linear term moves along a line, g(t) = g(0) + t·pull (Best, 1996).
// Each step solves the KKT system for dw/dt, and moves to the next breakpoint: there a weight or a row meets its limit,
// or a multiplier reaches zero and its constraint is released. Ties go to the least index, as in Bland's rule (1977).
import { reused } from "../numerics/arena.js";
import { checkpoint } from "../numerics/checkpoint.js";
import { largestSize } from "../numerics/dense.js";
import { ActiveSet, AT_HIGH, AT_LOW, FREE, LOCKED, type Objective, type WorkingSet } from "./active-set.js";
import { Breakdown } from "./kkt-inverse.js";
import type { Region } from "./region.js";
import { TOLERANCES } from "./tolerances.js";

export interface SegmentListener {
  /** Called before each move of `length` from t, while `state.velocity` holds the direction. True ends the walk. */
  segment(state: ActiveSet, t: number, length: number): boolean;
}

const RELEASE = 3;
const CROSS = 4;

/** Follows the optimum while the linear term moves along `state.pull`, from breakpoint to breakpoint. */
export class Homotopy {
  readonly state: ActiveSet;
  /** Room to save the state, for a return to it. */
  readonly saved: WorkingSet;
  private weightNoise = 0;
  private gradientNoise = 0;
  private pullSize = 0;
  private eventDistance = 0;
  private eventIndex = 0;
  private eventKind = 0;

  constructor(assets: number, rows: number) {
    this.state = new ActiveSet(assets, assets + rows);
    this.saved = this.state.save();
  }

  follow(end: number, listener?: SegmentListener): void {
    const { state } = this;
    this.pullSize = largestSize(state.pull);
    let t = 0;
    let setAside = -1;
    this.findDirection();
    for (let budget = 200 + 60 * state.total; budget > 0; budget--) {
      if ((budget & 63) === 0) checkpoint();
      const length = this.nextEvent(end - t);
      if (length > 0) {
        const isEnough = listener?.segment(state, t, length);
        state.kernels.advance(length);
        state.costLevel += state.costRate * length;
        state.extraLevel += state.extraRate * length;
        if (isEnough) return;
        t += length;
      }
      const { eventIndex: index, eventKind: kind } = this;
      if (index < 0) return;
      if (kind === CROSS) state.cross(index);
      if (kind === CROSS || kind === RELEASE) state.release(index);
      const changed = (kind !== AT_LOW && kind !== AT_HIGH) || state.block(index, kind);
      this.findDirection();
      // A constraint that follows from the active ones only seemed to move. Two in a row would take turns.
      if (!changed) {
        for (const still of [index, setAside]) if (still >= 0) this.hold(still);
      }
      setAside = changed ? -1 : index;
    }
    throw new Breakdown();
  }

  private hold(index: number): void {
    if (index < this.state.assets) this.state.velocity[index] = 0;
    else this.state.kkt.product[index] = 0;
  }

  private findDirection(): void {
    const { kkt, assets, total, pull, velocity, side, kernels } = this.state;
    kkt.solve(pull);
    const { members, solution, size } = kkt;
    let fastestWeight = kernels.spreadVelocity(members.byteOffset, solution.byteOffset, size);
    // A slow direction is followed far, and carries its residual along.
    if (fastestWeight < TOLERANCES.slow * this.pullSize) {
      kkt.polish();
      fastestWeight = kernels.spreadVelocity(members.byteOffset, solution.byteOffset, size);
    }
    let fastestMultiplier = 0;
    let freedom = size;
    for (let j = assets; j < total; j++) {
      const speed = Math.abs(velocity[j]);
      if (speed > fastestMultiplier) fastestMultiplier = speed;
      if (side[j] !== FREE) freedom -= 2;
    }
    const forces = this.pullSize + fastestMultiplier;
    // At a vertex, or among assets of equal mean, what seems to be motion is rounding.
    if (freedom === 0 || fastestWeight < 4e-15 * forces * Math.max(kkt.magnification, 1000)) {
      for (let p = 0; p < size; p++) if (members[p] < assets) velocity[members[p]] = solution[p] = 0;
      kkt.updateProduct();
      fastestWeight = 0;
    }
    this.weightNoise = fastestWeight === 0 ? 0 : TOLERANCES.slope * fastestWeight + TOLERANCES.residual * forces;
    this.gradientNoise = TOLERANCES.slope * (forces + fastestWeight / 100);
  }

  /** The distance to the next breakpoint, if it is less than `limit`. Of events that tie, the least index wins. */
  private nextEvent(limit: number): number {
    const { state, weightNoise, gradientNoise } = this;
    const { assets, total, side, point, gradient, low, high, velocity, distances } = state;
    const first = state.kernels.nearestAsset(weightNoise, gradientNoise, TOLERANCES.tie);
    const isWithin = distances[first] < limit;
    this.eventDistance = isWithin ? distances[first] : limit;
    this.eventIndex = isWithin ? first : -1;
    this.eventKind = side[first] !== FREE ? RELEASE : velocity[first] > 0 ? AT_HIGH : AT_LOW;
    if (state.hasKinks) this.considerKinks();

    for (let j = assets; j < total; j++) {
      const at = side[j];
      const rate = state.kkt.product[j];
      if (at === FREE) {
        if (rate > weightNoise) this.consider(j, AT_HIGH, high[j] - gradient[j], rate);
        else if (-rate > weightNoise) this.consider(j, AT_LOW, gradient[j] - low[j], -rate);
      } else if (at !== LOCKED && at * velocity[j] > gradientNoise) {
        this.consider(j, RELEASE, -at * point[j], at * velocity[j]);
      }
    }
    return this.eventDistance;
  }

  /** An asset that rests at a kink can also leave it for the piece on the far side. */
  private considerKinks(): void {
    const { state, gradientNoise } = this;
    const { assets, side, point, gradient, pull, velocity, costLevel, costRate, extraLevel, extraRate } = state;
    const { lower, upper } = state.region;
    const { product } = state.kkt;
    for (let i = 0; i < assets; i++) {
      const at = side[i];
      if (at === FREE || !(point[i] > lower[i] && point[i] < upper[i])) continue;
      const closing = -state.jump(i, velocity, costRate, extraRate) - at * (pull[i] - product[i]);
      if (closing > gradientNoise)
        this.consider(i, CROSS, state.jump(i, point, costLevel, extraLevel) - at * gradient[i], closing);
    }
  }

  private consider(index: number, kind: number, slack: number, closing: number): void {
    const distance = slack < TOLERANCES.tie ? 0 : slack / closing;
    if (distance < this.eventDistance || (distance === this.eventDistance && index < this.eventIndex)) {
      this.eventDistance = distance;
      this.eventIndex = index;
      this.eventKind = kind;
    }
  }
}

const workspace = reused((assets, rows) => new Homotopy(assets, rows));

/** This thread's solver for problems of that size, loaded. It is valid until the next workspace is asked for. */
export function homotopyFor(objective: Objective, region: Region): Homotopy {
  const homotopy = workspace(objective.mean.length, region.rows.length);
  homotopy.state.load(objective, region);
  return homotopy;
}
