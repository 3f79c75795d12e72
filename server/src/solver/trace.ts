// Computes the path of path.ts, or one point of it. The homotopy first moves from a feasible portfolio to the optimum
// at θ = 0, and then follows θ up and down. Where rounding breaks it down, fallback.ts supplies the points.
import { Breakdown } from "../numerics/arena.js";
import { checkpoint } from "../numerics/checkpoint.js";
import { dot, largestSize, type Vector } from "../numerics/dense.js";
import { type Objective, scaleOf, type WorkingSet } from "./active-set.js";
import { BranchRecorder } from "./branch-recorder.js";
import { solveWithQuadprog } from "./fallback.js";
import { type Homotopy, homotopyFor } from "./homotopy.js";
import {
  type Branch,
  type FrontierPath,
  MEAN_SLOPE,
  MOVES_END,
  NO_STOP,
  PATH_STRIDE,
  type Setting,
  stopPast,
  stopsAtOnce,
} from "./path.js";
import { type Region, snap, violation } from "./region.js";
import { TOLERANCES } from "./tolerances.js";

/** A feasible portfolio and, to save steps, the optimum at the first θ of a similar objective on the same region. */
export interface Start {
  feasible: Vector;
  workingSet?: WorkingSet;
}

const recorders = { up: new BranchRecorder(), down: new BranchRecorder() };

/** Moves from the start to the optimum at θ. */
export function settle(objective: Objective, region: Region, start: Start, theta: number): Homotopy {
  const homotopy = homotopyFor(objective, region);
  const { state } = homotopy;
  if (start.workingSet) state.restore(start.workingSet);
  else state.startAt(start.feasible);
  if (!start.workingSet && state.hasKinks) state.widenKinks();
  state.aimFromHere(theta);
  // Where the start is the optimum, as a benchmark is at θ = 0, a walk would only follow the rounding.
  const isThere = start.workingSet && state.costRate === 0 && largestSize(state.pull) < TOLERANCES.tie / 4;
  if (!isThere) homotopy.follow(1);
  return homotopy;
}

/** The present weights, in place, unless rounding has carried them out of the region. */
export function checkedWeights({ state }: Homotopy): Vector {
  const w = state.weights;
  const outside = violation(state.region, w) / (TOLERANCES.accepted / 10);
  if (!(outside <= 1 || outside <= largestSize(w))) throw new Breakdown();
  return w;
}

export function unlessBrokenDown<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Breakdown) return undefined;
    throw error;
  }
}

export function warmStart(objective: Objective, region: Region, feasible: Vector, theta = 0): Start {
  return { feasible, workingSet: unlessBrokenDown(() => settle(objective, region, { feasible }, theta).state.save()) };
}

/** One point of the path. */
export function solveAt(objective: Objective, region: Region, feasible: Vector, theta: number): Vector {
  const exact = unlessBrokenDown(() => checkedWeights(settle(objective, region, { feasible }, theta)).slice());
  const w = exact ?? solveWithQuadprog(objective, region, theta);
  if (!w) throw new Breakdown();
  return snap(region, w);
}

/**
 * The whole path, or with `settings` as much as holds them. Its arrays are valid until the next call: keep it with
 * `copyPath`.
 */
export function tracePath(objective: Objective, region: Region, start: Start, settings?: Setting[]): FrontierPath {
  // Only the far end shows whether the reward has a maximum.
  const only = settings && !region.lower.includes(-Infinity) ? settings : undefined;
  return (
    unlessBrokenDown(() => exactPath(objective, region, start, only)) ??
    unlessBrokenDown(() => exactPath(objective, region, { feasible: start.feasible }, only)) ??
    approximatePath(objective, region)
  );
}

function exactPath(objective: Objective, region: Region, start: Start, only?: Setting[]): FrontierPath {
  const homotopy = settle(objective, region, start, 0);
  const { state } = homotopy;
  const origin = checkedWeights(homotopy).slice();
  const atOrigin = state.save(homotopy.saved);
  return recordPath(objective, region, origin, false, (recorder, sign) => {
    recorder.stop = only ? stopPast(only, objective.secondMoment, sign) : NO_STOP;
    if (sign < 0 && stopsAtOnce(recorder.stop, dot(origin, objective.mean))) return;
    if (sign < 0) state.restore(atOrigin);
    state.aim(sign);
    homotopy.follow(TOLERANCES.farthestTheta, recorder);
    checkedWeights(homotopy);
  });
}

/** Chords between solutions on a geometric grid. They stay feasible, since the region is convex. */
export function approximatePath(objective: Objective, region: Region): FrontierPath {
  const origin = solveWithQuadprog(objective, region, 0);
  if (!origin) throw new Breakdown();
  const unit = scaleOf(objective) / (largestSize(objective.mean) || 1);
  return recordPath(objective, region, origin, true, (recorder, sign) => {
    let [t, from] = [0, origin];
    for (let next = unit / 1024; next < unit * 4096; next *= Math.SQRT2) {
      checkpoint();
      const to = solveWithQuadprog(objective, region, sign * next);
      if (!to) continue;
      recorder.chord(t, next - t, from, to, region);
      [t, from] = [next, to];
    }
    recorder.chord(t, TOLERANCES.farthestTheta - t, from, from, region);
  });
}

function recordPath(
  objective: Objective,
  region: Region,
  origin: Vector,
  approximate: boolean,
  walk: (recorder: BranchRecorder, sign: number) => void,
): FrontierPath {
  recorders.up.begin(origin, objective.mean, region);
  recorders.down.begin(origin, objective.mean, region);
  walk(recorders.up, 1);
  if (!region.costs) walk(recorders.down, -1);
  const [up, down] = [recorders.up.branch(), recorders.down.branch()];
  const unbounded = region.lower.includes(-Infinity) && endsRiskless(up, objective);
  return { origin, up, down, secondMoment: objective.secondMoment, unbounded, approximate };
}

/** Whether most of the curvature along the last ray is the ridge's. */
function endsRiskless({ segments, slopes }: Branch, objective: Objective): boolean {
  const last = segments.length - PATH_STRIDE;
  const ray = slopes.subarray(last > 0 ? segments[last - PATH_STRIDE + MOVES_END] : 0);
  if (ray.length === 0) return false;
  const gain = segments[last + MEAN_SLOPE];
  const curvature = objective.secondMoment ? gain * (1 - gain) : gain;
  return TOLERANCES.ridge * scaleOf(objective) * dot(ray, ray) > curvature / 2;
}
