// Follows the optimum of active-set.ts while its linear term moves along a line, g(t) = g(0) + t·pull (Best, 1996).
// The steps from breakpoint to breakpoint are taken in server/wasm/walk.ts.
import { reused } from "../numerics/arena.js";
import { checkpoint } from "../numerics/checkpoint.js";
import { ActiveSet, type Objective, STEPS_AT_ONCE, type WorkingSet } from "./active-set.js";
import type { BranchRecorder } from "./branch-recorder.js";
import type { Region } from "./region.js";

export class Homotopy {
  readonly state: ActiveSet;
  /** Room to save the state, for a return to it. */
  readonly saved: WorkingSet;

  constructor(assets: number, rows: number) {
    this.state = new ActiveSet(assets, assets + rows);
    this.saved = this.state.save();
  }

  /** Walks until t = `end`, the recorder's stop, or where the entry `row` of the state meets its limit. Gives that t. */
  follow(end: number, recorder?: BranchRecorder, row = -1): number {
    const { state } = this;
    const { kernels } = state;
    kernels.beginWalk(end, row, state.hasKinks, state.costLevel, state.costRate, state.extraCost);
    recorder?.listen(state);
    for (let written = -1; written < 0;) {
      checkpoint();
      written = kernels.walk(STEPS_AT_ONCE);
      recorder?.take(state, written < 0 ? ~written : written);
    }
    const t = kernels.walked();
    state.costLevel += state.costRate * t;
    state.extraCost = 0;
    return t;
  }
}

const workspace = reused((assets, rows) => new Homotopy(assets, rows));

/** This thread's solver for problems of that size, loaded. It is valid until the next workspace is asked for. */
export function homotopyFor(objective: Objective, region: Region): Homotopy {
  const homotopy = workspace(objective.mean.length, region.rows.length);
  homotopy.state.load(objective, region);
  return homotopy;
}
