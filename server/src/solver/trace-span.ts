// The part of the path (path.ts) above some θ > 0, traced from the high end down.
// There few weights move at once, so steps are cheap. Near θ = 0 the portfolio spreads over many assets, and against a
// benchmark over all of them: a step then costs the square of their number, on a matrix that is nearly singular.
import { reused } from "../numerics/arena.js";
import { dot } from "../numerics/dense.js";
import { type Objective, scaleOf } from "./active-set.js";
import { BranchRecorder } from "./branch-recorder.js";
import { highestMeanPoint } from "./feasibility.js";
import { type FrontierPath, type Setting, stopPast, stopsAtOnce, upwardPath } from "./path.js";
import { type Region, traded } from "./region.js";
import { TOLERANCES } from "./tolerances.js";
import { checkedWeights, settle, type Start, unlessBrokenDown } from "./trace.js";

/** Holds every point up to θ = `highest` that is at or above one of the settings. These are by θ or by tolerance. */
export interface Span {
  lowest: Setting[];
  highest: number;
}

const FAR_UP = 16;

const recorders = { down: new BranchRecorder(), up: new BranchRecorder(), joined: new BranchRecorder() };

const originFor = reused((m) => new Float64Array(m));

/** Only the far end shows whether the reward has a maximum, so that needs the whole path. */
export const canTraceSpan = (region: Region): boolean => !region.lower.includes(-Infinity);

/** The span of the path of Σ that holds these settings, if it lies at or above θ = 0. */
export function spanOfSettings(settings: Setting[]): Span | undefined {
  const values = settings.map(({ value }) => value);
  const [least, highest] = [Math.min(...values), Math.max(...values)];
  const isAboveZero = settings.every(({ by }) => by !== "mean") && (least > 0 || (least === 0 && highest === 0));
  return isAboveZero ? { lowest: [{ by: "tolerance", value: least }], highest } : undefined;
}

/** The θ to start at: high enough that the differences in mean outweigh those in risk, and few breakpoints lie above. */
export function startingTheta(objective: Objective, { lowest, highest }: Span): number {
  if (lowest[0].value >= highest) return highest;
  const { mean } = objective;
  const theta = (2 * scaleOf(objective)) / (Math.max(...mean) - Math.min(...mean));
  return Math.min(theta, 1e3, highest);
}

/**
 * A path whose one branch starts at or below the span. It is valid until the next call, and is undefined if rounding
 * broke the walk.
 */
export function traceSpan(
  objective: Objective,
  region: Region,
  given: Start,
  givenTheta: number,
  { lowest, highest }: Span,
): FrontierPath | undefined {
  const { mean, secondMoment } = objective;
  const origin = originFor(mean.length, 0);
  // Far up the path the portfolio is all but that of the highest mean, so from there no step is taken twice.
  const top = highest > givenTheta && !region.held ? highestMeanPoint(region, mean, origin) : undefined;
  const start = top ? { feasible: top } : given;
  const theta = top ? Math.min(FAR_UP * givenTheta, highest) : givenTheta;
  const { down, up, joined } = recorders;
  down.stop = stopPast(lowest, secondMoment, -1, theta);
  return unlessBrokenDown(() => {
    const homotopy = settle(objective, region, start, theta);
    const { state } = homotopy;
    const atStart = checkedWeights(homotopy);
    up.begin(atStart, mean, region);
    down.begin(atStart, mean, region);
    const goesDown = !stopsAtOnce(down.stop, dot(atStart, mean) - traded(atStart, region.held, region.costs));
    if (highest > theta) {
      const saved = state.save(homotopy.saved);
      state.aim(1);
      homotopy.follow(Math.min(highest, TOLERANCES.farthestTheta) - theta, up);
      checkedWeights(homotopy);
      state.restore(saved);
    }
    if (goesDown) {
      state.aim(-1, -1);
      // Without costs a tolerance may lie a little below θ = 0, where the mean is negative.
      homotopy.follow(region.costs || !secondMoment ? theta : theta + 1, down);
    }
    origin.set(checkedWeights(homotopy));
    joined.begin(origin, mean, region);
    joined.append(down, theta, -1);
    joined.append(up, theta, 1);
    if (joined.isEmpty()) joined.chord(theta, 1, origin, origin, region);
    return upwardPath(origin, joined.branch(), secondMoment);
  });
}
