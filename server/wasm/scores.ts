// The variance of a path's portfolios along its segments, for rules/bootstrap/scores.ts.
import { Doubles, Integers } from "./arrays";
import { addScaled, combineRows } from "./dense";

/**
 * Each segment has four numbers. It comes with its length and the end of its moves, which are `assets` and their
 * `slopes` s, and gets sᵀΣw and sᵀΣs. `product` is Σw, and is carried along.
 */
export function scoreSegments(
  segments: Doubles,
  count: i32,
  assets: Integers,
  slopes: Doubles,
  covariance: usize,
  product: Doubles,
  change: Doubles,
  width: i32,
): void {
  for (let k = 0, from = 0; k < count; k++) {
    const segment = segments.from(4 * k);
    const to = <i32>segment[1];
    let cross: f64 = 0;
    let bend: f64 = 0;
    if (to > from) {
      const rows = assets.address + (from << 2);
      combineRows(change.address, covariance, width, rows, slopes.from(from).address, to - from, width);
      for (; from < to; from++) {
        cross += slopes[from] * product[assets[from]];
        bend += slopes[from] * change[assets[from]];
      }
      addScaled(product.address, change.address, segment[0], width);
    }
    segment[2] = cross;
    segment[3] = bend;
  }
}
