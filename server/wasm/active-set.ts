// The ways in which the state of solver/active-set.ts changes at a breakpoint. |w| and |w − held| need no extra
// variables: each weight lies on one linear piece, and may rest at the kink between two.
import { Doubles } from "./arrays";
import { addMember, removeMember, startInverse } from "./inverse";
import {
  assets,
  costs,
  gradient,
  held,
  high,
  kinkedRows,
  kinkedSlopes,
  low,
  lower,
  matrix,
  point,
  position,
  pull,
  resting,
  side,
  stride,
  total,
  upper,
  velocity,
} from "./state";

// As in solver/active-set.ts.
export const FREE = 0;
export const AT_LOW = 1;
export const AT_HIGH = -1;
export const LOCKED = 2;

/** How many `kinkedRows` there are, and whether any of them holds |w|. */
let kinked = 0;
let hasGross = false;

/** Starts from the sides and pieces as they stand. */
export function factor(kinkedCount: i32, anyGross: bool): void {
  kinked = kinkedCount;
  hasGross = anyGross;
  for (let j = 0; j < total; j++) {
    if (j < assets && kinked > 0) writeSlopes(j);
    position[j] = j < assets === (side[j] === FREE) ? 0 : -1;
    resting[j] = j < assets && side[j] !== LOCKED ? side[j] : 0;
    velocity[j] = 0;
  }
  startInverse();
}

export function release(index: i32): void {
  if (index < assets) {
    addMember(index);
    gradient[index] = resting[index] = 0;
  } else {
    removeMember(index);
    point[index] = velocity[index] = 0;
  }
  side[index] = FREE;
}

/** False, with nothing changed, if the constraint follows from those already active. */
export function block(index: i32, at: i32): bool {
  if (!(index < assets ? removeMember(index) : addMember(index))) return false;
  const limit = at === AT_LOW ? low[index] : high[index];
  const isLocked = low[index] === high[index];
  side[index] = isLocked ? LOCKED : at;
  gradient[index] = index < assets ? 0 : limit;
  if (index < assets) {
    point[index] = limit;
    velocity[index] = 0;
    resting[index] = isLocked ? 0 : at;
  }
  return true;
}

/** +1 where asset i's piece lies above its holding, else −1. */
export function tradeSign(i: i32): f64 {
  return low[i] < held[i] ? -1 : 1;
}

/** How much the gradient rises across the kink where asset i rests, given the multipliers and the costs' weight. */
export function jump(i: i32, multipliers: Doubles, costWeight: f64, extra: f64): f64 {
  const atZero = point[i] === 0;
  const atHeld = point[i] === held[i];
  let half = extra + (atHeld ? costWeight * costs[i] : 0);
  for (let k = 0; k < kinked; k++) {
    const slopes = kinkedSlopes.from(3 * (k * assets + i));
    half += ((atZero ? slopes[1] : 0) + (atHeld ? slopes[2] : 0)) * multipliers[kinkedRows[k]];
  }
  return 2 * half;
}

/** Moves a resting asset to the piece on the other side of its kink. */
export function cross(i: i32, costRate: f64, extraRate: f64): void {
  const kink = point[i];
  const before = tradeSign(i);
  const downward = side[i] === AT_LOW;
  let end = downward ? lower[i] : upper[i];
  if (hasGross && isBetween(0, kink, end)) end = 0;
  if (isBetween(held[i], kink, end)) end = held[i];
  low[i] = downward ? end : kink;
  high[i] = downward ? kink : end;
  pull[i] -= costRate * costs[i] * (tradeSign(i) - before);
  pull[i] -= extraRate * (downward ? -2 : 2);
  writeSlopes(i);
}

function isBetween(value: f64, a: f64, b: f64): bool {
  return (a < value && value < b) || (b < value && value < a);
}

function writeSlopes(i: i32): void {
  for (let k = 0; k < kinked; k++) {
    const slopes = kinkedSlopes.from(3 * (k * assets + i));
    const slope = slopes[0] + (low[i] < 0 ? -slopes[1] : slopes[1]) + slopes[2] * tradeSign(i);
    matrix[i * stride + kinkedRows[k]] = matrix[kinkedRows[k] * stride + i] = slope;
  }
}
