// Sets up the state of solver/active-set.ts for a walk: its matrix, its first point and its direction.
import { AT_HIGH, AT_LOW, FREE, LOCKED, tradeSign } from "./active-set";
import { Doubles } from "./arrays";
import { addScaled } from "./dense";
import {
  assets,
  costs,
  gradient,
  held,
  high,
  low,
  lower,
  matrix,
  means,
  point,
  pull,
  ridge,
  side,
  spare,
  stride,
  total,
  upper,
} from "./state";

/** The matrix becomes scale · covariance + uuᵀ + shift, with u = root · means, and the ridge on its diagonal. */
export function loadObjective(covariance: Doubles, scale: f64, root: f64, shift: f64): void {
  // prettier-ignore
  const m = assets, u = spare, by = f64x2.splat(scale), added = f64x2.splat(shift);
  for (let i = 0; i < stride; i++) u[i] = root * means[i];
  for (let i = 0; i < m; i++) {
    // prettier-ignore
    const row = matrix.from(i * stride), source = covariance.from(i * m), own = f64x2.splat(u[i]);
    for (let j = 0; j < m; j += 2)
      row.setPair(j, f64x2.add(f64x2.mul(by, source.pair(j)), f64x2.add(f64x2.mul(own, u.pair(j)), added)));
    row[i] += ridge;
  }
}

/** Divides a row by the largest of its sizes and `least`. Gives the factor. */
export function loadRow(entry: i32, linear: Doubles, least: f64): f64 {
  let largest = least;
  for (let i = 0; i < assets; i++) if (abs(linear[i]) > largest) largest = abs(linear[i]);
  const factor = largest > 0 ? 1 / largest : 1;
  for (let i = 0; i < assets; i++) matrix[i * stride + entry] = matrix[entry * stride + i] = factor * linear[i];
  return factor;
}

/** Finds the piece and the side of each weight of `point`, with a gradient that holds it at a bound. */
export function placeWeights(hasGross: bool, hasHeld: bool): void {
  for (let i = 0; i < assets; i++) {
    const weight = point[i];
    const atTop = weight >= upper[i];
    let above = upper[i];
    if (hasGross && weight < 0 && above > 0) above = 0;
    if (hasHeld && held[i] > weight && held[i] < above) above = held[i];
    if (atTop) above = weight;
    let below = lower[i];
    if (hasGross && above > 0 && below < 0) below = 0;
    if (hasHeld && held[i] < above && held[i] > below) below = held[i];
    const at = lower[i] === upper[i] ? LOCKED : select(AT_HIGH, select(AT_LOW, FREE, weight <= below), atTop);
    high[i] = above;
    low[i] = below;
    side[i] = at;
    gradient[i] = select(at, 0, (<i32>(at !== LOCKED)) & ((<i32>atTop) | (<i32>(weight <= lower[i]))));
  }
}

export function aim(rate: f64, scale: f64, costRate: f64): void {
  for (let i = 0; i < assets; i++) pull[i] = (rate * means[i]) / scale;
  if (costRate !== 0) for (let i = 0; i < assets; i++) pull[i] -= costRate * costs[i] * tradeSign(i);
}

/** Adds to the pull what removes, by t = 1, the linear term for which the present point is optimal. */
export function cancelLinearTerm(): void {
  for (let j = 0; j < stride; j++) spare[j] = 0;
  for (let j = 0; j < total; j++)
    if (point[j] !== 0) addScaled(spare.address, matrix.from(j * stride).address, point[j], stride);
  for (let i = 0; i < assets; i++) pull[i] += gradient[i] - spare[i];
}

/**
 * Raises the weights of the highest means to their upper bounds, until `missing` is spent. False if it cannot be.
 * `open` has the means and is overwritten. An entry past the last asset must be −∞.
 */
export function fillHighestMeans(w: Doubles, open: Doubles, most: Doubles, m: i32, missing: f64, tie: f64): bool {
  while (missing > tie) {
    let highest = f64x2.splat(-Infinity);
    let first = i32x4.splat(0);
    for (let i = 0, indices = i32x4(0, 0, 1, 1); i < m; i += 2, indices = i32x4.add(indices, i32x4.splat(2))) {
      first = i32x4.max_s(first, v128.and(indices, f64x2.gt(open.pair(i), highest)));
      highest = f64x2.pmax(highest, open.pair(i));
    }
    // prettier-ignore
    const even = i32x4.extract_lane(first, 0), odd = i32x4.extract_lane(first, 2);
    const best = open[even] === open[odd] ? min(even, odd) : select(even, odd, open[even] > open[odd]);
    if (open[best] === -Infinity) return false;
    open[best] = -Infinity;
    const isLast = w[best] + missing < most[best];
    const room = most[best] - w[best];
    w[best] = isLast ? w[best] + missing : most[best];
    missing = isLast ? 0 : missing - room;
  }
  return true;
}
