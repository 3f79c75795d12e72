// The walk of solver/homotopy.ts. Each step solves the KKT system for dw/dt, and moves to the next breakpoint: there a
// weight or a row meets its limit, or a multiplier reaches zero and its constraint is released. Of events that tie, the one
// that closes fastest is taken. That could cycle, so a long run of ties goes to the least index (Bland, 1977).
import { AT_HIGH, AT_LOW, block, cross, FREE, jump, LOCKED, release, tradeSign } from "./active-set";
import { breakDown } from "./env";
import { correct, magnification, RESIDUAL, size, solveDirection, updateProduct } from "./inverse";
import {
  assets,
  costs,
  gradient,
  high,
  low,
  lower,
  means,
  members,
  movers,
  moverSlopes,
  point,
  product,
  pull,
  resting,
  side,
  solution,
  steps,
  tie,
  total,
  upper,
  velocity,
} from "./state";

/** A direction this slow beside the pull is refined once more. */
const SLOW = 1e-2;
/** A slope this small beside the largest is rounding noise. */
const NOISE = 1e-11;

/** The slack of a tie while the fastest wins. A step near its size is no move. */
const LEAST_SLACK = 1e-200;

/** The kinds of event, besides meeting a limit AT_LOW or AT_HIGH. */
const RELEASE = 3;
const CROSS = 4;

let t: f64 = 0;
let end: f64 = 0;
let lastRow = -1;
let hasKinks = false;
let costLevel: f64 = 0;
let costRate: f64 = 0;
let extraLevel: f64 = 0;
let extraRate: f64 = 0;
let budget = 0;
let setAside = -1;
let tiesInARow = 0;
let tiedSlack: f64 = 0;
let pullSize: f64 = 0;
let weightNoise: f64 = 0;
let gradientNoise: f64 = 0;

let eventDistance: f64 = 0;
let eventIndex = 0;
let eventKind = 0;

let isRecorded = false;
let sign: f64 = 0;
let mean: f64 = 0;
let enoughT: f64 = 0;
let enoughGap: f64 = 0;
let enoughMean: f64 = 0;

/** The walk ends at t = `length`, or where `row` meets its limit. The extra cost at the kinks fades by t = 1. */
export function beginWalk(length: f64, row: i32, anyKinks: bool, costsNow: f64, costsRate: f64, extra: f64): void {
  t = 0;
  end = length;
  lastRow = row;
  hasKinks = anyKinks;
  costLevel = costsNow;
  costRate = costsRate;
  extraLevel = extra;
  extraRate = -extra;
  budget = 200 + 60 * total;
  setAside = -1;
  tiesInARow = 0;
  isRecorded = false;
  let largest = f64x2.splat(0);
  for (let i = 0; i < total; i += 2) largest = f64x2.pmax(largest, f64x2.abs(pull.pair(i)));
  pullSize = max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
  findDirection();
}

/** Has the segments written down, until the walk has come as far as `Stop` of solver/path.ts says. */
export function recordUntil(firstMean: f64, direction: f64, leastT: f64, leastGap: f64, leastMean: f64): void {
  isRecorded = true;
  mean = firstMean;
  sign = direction;
  enoughT = leastT;
  enoughGap = leastGap;
  enoughMean = leastMean;
}

export function walked(): f64 {
  return t;
}

/** Takes up to `most` steps. Gives the number of segments that it wrote down, or its complement if there is more to go. */
export function walk(most: i32): i32 {
  let written = 0;
  for (let step = 0; step < most; step++) {
    if (budget-- === 0) breakDown();
    tiedSlack = tiesInARow++ < 5 * total ? LEAST_SLACK : 0;
    findEvent();
    const length = eventDistance;
    if (length > 1e50 * LEAST_SLACK) {
      tiesInARow = 0;
      if (isRecorded) record(written++, length);
      advance(length);
      if (isRecorded && t >= enoughT && t - sign * mean >= enoughGap && sign * mean >= enoughMean) return written;
    }
    const index = eventIndex;
    if (index < 0 || index === lastRow) return written;
    if (eventKind === CROSS) cross(index, costRate, extraRate);
    let isChanged = true;
    if (eventKind >= RELEASE) release(index);
    else isChanged = block(index, eventKind);
    findDirection();
    // A constraint that follows from the active ones only seemed to move. Two in a row would take turns.
    if (!isChanged) hold(index);
    if (!isChanged && setAside >= 0) hold(setAside);
    setAside = isChanged ? -1 : index;
  }
  return ~written;
}

function hold(index: i32): void {
  if (index < assets) velocity[index] = 0;
  else product[index] = 0;
}

function findDirection(): void {
  solveDirection();
  let freedom = size;
  for (let j = assets; j < total; j++) if (side[j] !== FREE) freedom -= 2;
  let fastestWeight = spreadVelocity();
  // A slow direction is followed far, and carries its residual along.
  if (freedom > 0 && fastestWeight < SLOW * pullSize) {
    correct();
    fastestWeight = spreadVelocity();
  }
  let fastestMultiplier: f64 = 0;
  for (let j = assets; j < total; j++) if (abs(velocity[j]) > fastestMultiplier) fastestMultiplier = abs(velocity[j]);
  const forces = pullSize + fastestMultiplier;
  // At a vertex, or among assets of equal mean, what seems to be motion is rounding.
  if (freedom === 0 || fastestWeight < 4e-15 * forces * (magnification > 1000 ? magnification : 1000)) {
    for (let p = 0; p < size; p++) if (members[p] < assets) velocity[members[p]] = solution[p] = 0;
    fastestWeight = 0;
  }
  updateProduct();
  weightNoise = fastestWeight === 0 ? 0 : NOISE * fastestWeight + RESIDUAL * forces;
  gradientNoise = NOISE * (forces + fastestWeight / 100);
}

/** Gives the largest speed of a weight. */
function spreadVelocity(): f64 {
  let fastest = f64x2.splat(0);
  for (let p = 0; p < size; p++) {
    const member = members[p];
    velocity[member] = solution[p];
    const speed = f64x2.abs(f64x2.splat(solution[p]));
    fastest = f64x2.pmax(fastest, v128.and(speed, i32x4.splat(-(<i32>(member < assets)))));
  }
  return f64x2.extract_lane(fastest, 0);
}

/** The next breakpoint before the end, if there is one. */
function findEvent(): void {
  eventDistance = end - t;
  eventIndex = -1;
  considerResting();
  for (let p = 0; p < size; p++) {
    const i = members[p];
    const rate = velocity[i];
    if (i >= assets || abs(rate) <= weightNoise) continue;
    // The array is chosen without a branch, which the processor could not predict.
    const room = (select(high, low, rate > 0)[i] - point[i]) * copysign<f64>(1, rate);
    consider(i, select(AT_HIGH, AT_LOW, rate > 0), room, abs(rate));
  }
  if (hasKinks) considerKinks();
  for (let j = assets; j < total; j++) {
    const at = side[j];
    const rate = product[j];
    if (at === FREE) {
      if (rate > weightNoise) consider(j, AT_HIGH, high[j] - gradient[j], rate);
      else if (-rate > weightNoise) consider(j, AT_LOW, gradient[j] - low[j], -rate);
    } else if (at !== LOCKED && at * velocity[j] > gradientNoise) {
      consider(j, RELEASE, -at * point[j], at * velocity[j]);
    }
  }
}

/** `consider` for the release of every resting asset, two at a time. */
function considerResting(): void {
  const noise = f64x2.splat(gradientNoise);
  const least = f64x2.splat(tie);
  const tied = f64x2.splat(tiedSlack);
  const two = i32x4.splat(2);
  let nearest = f64x2.splat(Infinity);
  let first = i32x4.splat(0);
  let indices = i32x4(0, 0, 1, 1);
  // prettier-ignore
  const signs = resting, gradients = gradient, pulls = pull, products = product;
  for (let i = 0, count = assets; i < count; i += 2, indices = i32x4.add(indices, two)) {
    const at = signs.pair(i);
    const slack = f64x2.mul(at, gradients.pair(i));
    const closing = f64x2.mul(at, f64x2.sub(pulls.pair(i), products.pair(i)));
    const counted = f64x2.pmax(v128.and(slack, f64x2.ge(slack, least)), tied);
    // A comparison that holds sets every bit, which makes a NaN, and that is never the nearest.
    const distance = v128.or(f64x2.div(counted, closing), f64x2.le(closing, noise));
    first = i32x4.max_s(first, v128.and(indices, f64x2.lt(distance, nearest)));
    nearest = f64x2.pmin(nearest, distance);
  }
  offer(i32x4.extract_lane(first, 0), RELEASE, f64x2.extract_lane(nearest, 0));
  offer(i32x4.extract_lane(first, 2), RELEASE, f64x2.extract_lane(nearest, 1));
}

/** An asset that rests at a kink can also leave it for the piece on the far side. */
function considerKinks(): void {
  const level = costLevel + costRate * t;
  const extra = extraLevel + extraRate * t;
  for (let i = 0; i < assets; i++) {
    const at = side[i];
    if (at === FREE || !(point[i] > lower[i] && point[i] < upper[i])) continue;
    const closing = -jump(i, velocity, costRate, extraRate) - at * (pull[i] - product[i]);
    if (closing > gradientNoise) consider(i, CROSS, jump(i, point, level, extra) - at * gradient[i], closing);
  }
}

function consider(index: i32, kind: i32, slack: f64, closing: f64): void {
  inline.always(offer(index, kind, (slack < tie ? tiedSlack : slack) / closing));
}

function offer(index: i32, kind: i32, distance: f64): void {
  const isNearer =
    (<i32>(distance < eventDistance)) | ((<i32>(distance === eventDistance)) & (<i32>(index < eventIndex)));
  eventDistance = f64x2.extract_lane(f64x2.pmin(f64x2.splat(eventDistance), f64x2.splat(distance)), 0);
  eventIndex = select(index, eventIndex, isNearer);
  eventKind = select(kind, eventKind, isNearer);
}

/** Writes a segment as solver/branch-recorder.ts reads it. */
function record(segment: i32, length: f64): void {
  const step = steps.from(5 * segment);
  let moves = segment > 0 ? <i32>step[-1] : 0;
  let gain: f64 = 0;
  let costSlope: f64 = 0;
  for (let p = 0; p < size; p++) {
    const i = members[p];
    const slope = velocity[i];
    if (i >= assets || slope === 0) continue;
    movers[moves] = i;
    moverSlopes[moves++] = slope;
    gain += means[i] * slope;
    if (hasKinks) costSlope += costs[i] * tradeSign(i) * slope;
  }
  step[0] = t;
  step[1] = length;
  step[2] = gain - costSlope;
  step[3] = costSlope;
  step[4] = moves;
  mean += length * (gain - costSlope);
}

function advance(length: f64): void {
  const by = f64x2.splat(length);
  // prettier-ignore
  const gradients = gradient, pulls = pull, products = product;
  for (let j = 0, count = total; j < count; j += 2)
    gradients.setPair(j, f64x2.add(gradients.pair(j), f64x2.mul(by, f64x2.sub(products.pair(j), pulls.pair(j)))));
  for (let p = 0; p < size; p++) point[members[p]] += length * velocity[members[p]];
  t += length;
}
