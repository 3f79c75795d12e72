import { reused } from "../numerics/arena.js";
import { checkpoint } from "../numerics/checkpoint.js";
import { largestSize } from "../numerics/dense.js";
import { ActiveSet, AT_HIGH, AT_LOW, FREE, LOCKED, type Objective } from "./active-set.js";
import { Breakdown } from "./kkt-inverse.js";
import type { Region } from "./region.js";
import { TOLERANCES } from "./tolerances.js";

export interface SegmentListener {
  /** Called before each move of `length` from t, while `homotopy.velocity` holds the direction. */
  segment(homotopy: Homotopy, t: number, length: number): void;
}

const RELEASE = 3;
const CROSS = 4;

/** Follows the optimum while the linear term moves along `state.pull`, from breakpoint to breakpoint. */
export class Homotopy {
  readonly state: ActiveSet;
  /** The rate of change of `state.point`; valid for the members of `state.kkt`, and for all rows. */
  readonly velocity: Float64Array;
  private weightNoise = 0;
  private gradientNoise = 0;
  private pullSize = 0;
  private eventIndex = 0;
  private eventKind = 0;

  constructor(assets: number, rows: number) {
    this.state = new ActiveSet(assets, assets + rows);
    this.velocity = new Float64Array(assets + rows);
  }

  follow(end: number, listener?: SegmentListener): void {
    const { state } = this;
    this.pullSize = largestSize(state.pull);
    let t = 0;
    let setAside = -1;
    this.findDirection();
    for (let budget = 200 + 60 * state.total; budget > 0; budget--) {
      if ((budget & 63) === 0) checkpoint();
      const length = this.nextEvent(t, end - t);
      if (length > 0) {
        listener?.segment(this, t, length);
        this.move(length);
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
    if (index < this.state.assets) this.velocity[index] = 0;
    else this.state.kkt.product[index] = 0;
  }

  private findDirection(): void {
    const { velocity, state } = this;
    const { kkt, assets, total, pull } = state;
    kkt.solve(pull);
    const { members, solution, size } = kkt;
    let fastestWeight = 0;
    let fastestMultiplier = 0;
    let freedom = 0;
    for (let j = assets; j < total; j++) velocity[j] = 0;
    for (let p = 0; p < size; p++) {
      const speed = Math.abs(solution[p]);
      velocity[members[p]] = solution[p];
      if (members[p] < assets) {
        freedom++;
        if (speed > fastestWeight) fastestWeight = speed;
      } else {
        freedom--;
        if (speed > fastestMultiplier) fastestMultiplier = speed;
      }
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

  /** The distance to the next breakpoint, if it is less than `limit`. */
  private nextEvent(t: number, limit: number): number {
    const { state, velocity, weightNoise, gradientNoise } = this;
    const { assets, total, side, point, gradient, low, high, pull, hasKinks, region, costRate } = state;
    const { product } = state.kkt;
    let nearest = limit;
    let index = -1;
    let kind = 0;
    for (let j = 0; j < total; j++) {
      const at = side[j];
      let slack: number;
      let closing: number;
      let event: number;
      if (at === FREE) {
        const value = j < assets ? point[j] : gradient[j];
        const rate = j < assets ? velocity[j] : product[j];
        closing = Math.abs(rate);
        if (closing <= weightNoise) continue;
        slack = rate > 0 ? high[j] - value : value - low[j];
        event = rate > 0 ? AT_HIGH : AT_LOW;
      } else if (at === LOCKED) {
        continue;
      } else {
        slack = j < assets ? at * gradient[j] : -at * point[j];
        closing = j < assets ? at * (pull[j] - product[j]) : at * velocity[j];
        event = RELEASE;
        if (hasKinks && j < assets && point[j] > region.lower[j] && point[j] < region.upper[j]) {
          const farSlack = state.jump(j, point, costRate * t) - slack;
          const farClosing = -state.jump(j, velocity, costRate) - closing;
          if (farClosing > gradientNoise && (closing <= gradientNoise || farSlack * closing < slack * farClosing)) {
            slack = farSlack;
            closing = farClosing;
            event = CROSS;
          }
        }
        if (closing <= gradientNoise) continue;
      }
      if (slack < TOLERANCES.tie) slack = 0;
      if (slack < nearest * closing) {
        nearest = slack / closing;
        index = j;
        kind = event;
      }
    }
    this.eventIndex = index;
    this.eventKind = kind;
    return nearest;
  }

  private move(length: number): void {
    const { point, gradient, pull, kkt, kernels, stride } = this.state;
    const { members, size, product } = kkt;
    for (let p = 0; p < size; p++) point[members[p]] += length * this.velocity[members[p]];
    kernels.addScaled(product.byteOffset, pull.byteOffset, -1, stride);
    kernels.addScaled(gradient.byteOffset, product.byteOffset, length, stride);
  }
}

const workspace = reused((assets, rows) => new Homotopy(assets, rows));

/** This thread's solver for problems of that size, loaded. It is valid until the next call. */
export function homotopyFor(objective: Objective, region: Region): Homotopy {
  const homotopy = workspace(objective.mean.length, region.rows.length);
  homotopy.state.load(objective, region);
  return homotopy;
}
