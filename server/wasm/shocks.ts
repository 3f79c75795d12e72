// The arithmetic of estimators/refit.ts, which explains it, for all assets side by side.
import { Doubles, Integers } from "./arrays";

/** `factors` holds the a of each period and term, and then the b. Each is a row of `width`. `out` has no padding. */
export function refitShocks(
  out: Doubles,
  slopes: Doubles,
  shocks: Doubles,
  factors: Doubles,
  draw: Integers,
  periods: i32,
  terms: i32,
  assets: i32,
): void {
  const width = (assets + 3) & ~3;
  for (let i = 0; i < terms * width; i++) slopes[i] = 0;
  for (let t = 0; t < periods; t++) {
    const drawn = shocks.from(draw[t] * assets);
    for (let k = 0; k < terms; k++, factors = factors.from(width))
      inline.always(addProducts(slopes.from(k * width), slopes.from(k * width), factors, drawn, width));
  }
  for (let t = 0; t < periods; t++) {
    const row = out.from(t * assets);
    let sum = shocks.from(draw[t] * assets);
    for (let k = 0; k < terms; k++, factors = factors.from(width), sum = row)
      inline.always(addProducts(row, sum, factors, slopes.from(k * width), width));
  }
}

/** out = sum + x·y, entry by entry */
function addProducts(out: Doubles, sum: Doubles, x: Doubles, y: Doubles, width: i32): void {
  for (let i = 0; i < width; i += 4) {
    out.setPair(i, f64x2.add(sum.pair(i), f64x2.mul(x.pair(i), y.pair(i))));
    out.setPair(i + 2, f64x2.add(sum.pair(i + 2), f64x2.mul(x.pair(i + 2), y.pair(i + 2))));
  }
}
