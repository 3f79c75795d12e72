// One step of Prim's method for rules/methods/hrp.ts, without branches, which the processor could not predict.
import { Doubles } from "./arrays";

/**
 * Takes an asset into the tree, where its scale and distance become NaN. Brings the others' `distances` and `parents`
 * up to date, and gives the first of the nearest. An entry past the last asset must be NaN too.
 */
export function growTree(
  newest: i32,
  covariance: Doubles,
  scales: Doubles,
  distances: Doubles,
  parents: Doubles,
  m: i32,
): i32 {
  const row = covariance.from(newest * m);
  const own = f64x2.splat(scales[newest]);
  scales[newest] = distances[newest] = NaN;
  let least = f64x2.splat(Infinity);
  let first = f64x2.splat(0);
  for (let i = 0, indices = f64x2(0, 1); i < m; i += 2, indices = f64x2.add(indices, f64x2.splat(2))) {
    const fresh = f64x2.sub(f64x2.splat(1), f64x2.mul(f64x2.mul(row.pair(i), own), scales.pair(i)));
    parents.setPair(i, v128.bitselect(f64x2.splat(newest), parents.pair(i), f64x2.lt(fresh, distances.pair(i))));
    const distance = f64x2.pmin(distances.pair(i), fresh);
    distances.setPair(i, distance);
    first = f64x2.pmax(first, v128.and(indices, f64x2.lt(distance, least)));
    least = f64x2.pmin(least, distance);
  }
  const even = <i32>f64x2.extract_lane(first, 0);
  const odd = <i32>f64x2.extract_lane(first, 1);
  const gap = f64x2.extract_lane(least, 0) - f64x2.extract_lane(least, 1);
  return gap === 0 ? min(even, odd) : select(even, odd, gap < 0);
}
