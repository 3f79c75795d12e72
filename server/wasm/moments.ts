// The moments of weighted rows, for numerics/weighted-moments.ts. Neither the data nor a covariance has padded rows, so
// these kernels read a little into the next row, for columns that are then dropped.
import { Doubles, Integers, padded } from "./arrays";
import { combineRows } from "./dense";

/** Rows of no weight cost nothing. `weights` is overwritten, and `covariance` needs room for padded rows. */
export function weightedMoments(
  mean: Doubles,
  covariance: Doubles,
  data: Doubles,
  m: i32,
  weights: Doubles,
  n: i32,
  rows: Integers,
  panels: usize,
): void {
  const width = padded(m);
  let count = 0;
  for (let t = 0; t < n; t++) {
    const weight = weights[t];
    rows[count] = t;
    weights[count] = weight;
    count += <i32>(weight > 0);
  }
  combineRows(mean.address, data.address, m, rows.address, weights.address, count, width);
  packPanels(panels, data.address, m, rows.address, weights.address, count, mean.address, width);
  gram(covariance.address, panels, count, m);
  for (let p = 1; p < m && width > m; p++)
    for (let j = 0; j < m; j += 2) covariance.setPair(p * m + j, covariance.pair(p * width + j));
}

/**
 * The moments of n equally weighted rows without those from ≤ t < to. With the whole's mean μ and covariance W, k rows
 * left and their mean μ + d, that is (nW − Σ(x − μ)(x − μ)ᵀ)/k − ddᵀ, summed over the rows that go. The mean is written
 * as one more row of the data. Gives the least share that is left of a variance.
 */
export function momentsWithout(
  covariance: Doubles,
  wholeMean: Doubles,
  whole: Doubles,
  data: Doubles,
  m: i32,
  n: i32,
  from: i32,
  to: i32,
  weights: Doubles,
  rows: Integers,
  panels: usize,
): f64 {
  const width = padded(m);
  const count = to - from;
  const each = 1 / <f64>(n - count);
  for (let p = 0; p < count; p++) {
    rows[p] = from + p;
    weights[p] = each;
  }
  const mean = data.from(n * m);
  combineRows(covariance.address, data.address, m, rows.address, weights.address, count, width);
  for (let i = 0; i < m; i++) mean[i] = wholeMean[i] + (each * count * wholeMean[i] - covariance[i]);
  rows[count] = n;
  weights[count] = 1;
  packPanels(panels, data.address, m, rows.address, weights.address, count + 1, wholeMean.address, width);
  gram(covariance.address, panels, count + 1, m);

  const scale = f64x2.splat(each * n);
  let least = Infinity;
  for (let p = 0; p < m; p++) {
    for (let j = 0, at = p * m; j < m; j += 2, at += 2)
      covariance.setPair(at, f64x2.sub(f64x2.mul(scale, whole.pair(at)), covariance.pair(p * width + j)));
    const share = covariance[p * (m + 1)] / whole[p * (m + 1)];
    if (share < least) least = share;
  }
  return least;
}

/** Writes √weight · (row − mean) as panels of 4 columns, each contiguous over the rows, for `gram`. */
export function packPanels(
  panels: usize,
  matrix: usize,
  stride: usize,
  rows: usize,
  weights: usize,
  count: usize,
  mean: usize,
  width: usize,
): void {
  for (let p: usize = 0; p < count; p++) {
    const row = matrix + ((load<usize>(rows + (p << 2)) * stride) << 3);
    const root = f64x2.splat(sqrt<f64>(load<f64>(weights + (p << 3))));
    let target = panels + (p << 5);
    for (let at: usize = 0; at < width << 3; at += 32, target += count << 5) {
      v128.store(target, f64x2.mul(root, f64x2.sub(v128.load(row + at), v128.load(mean + at))));
      v128.store(target, f64x2.mul(root, f64x2.sub(v128.load(row + at, 16), v128.load(mean + at, 16))), 16);
    }
  }
}

/** A 2 × 2 block and its mirror image, from its diagonal and its antidiagonal. */
function storeBlock(out: usize, rowBytes: usize, i: usize, j: usize, straight: v128, crossed: v128): void {
  const block = out + i * rowBytes + (j << 3);
  const mirror = out + j * rowBytes + (i << 3);
  v128.store(block, v128.shuffle<f64>(straight, crossed, 0, 2));
  v128.store(block + rowBytes, v128.shuffle<f64>(straight, crossed, 3, 1));
  v128.store(mirror, v128.shuffle<f64>(straight, crossed, 0, 3));
  v128.store(mirror + rowBytes, v128.shuffle<f64>(straight, crossed, 2, 1));
}

/** out = XᵀX on the first `columns` columns, in 4 × 4 blocks held in registers. Its rows are padded. */
export function gram(out: usize, panels: usize, count: usize, columns: usize): void {
  const rowBytes = ((columns + 3) & ~3) << 3;
  // Twelve left panels stay in cache while the right ones stream past.
  for (let band: usize = 0; band < columns; band += 48) {
    for (let j = band; j < columns; j += 4) {
      for (let i = band; i <= j && i < band + 48; i += 4) {
        // Each call is compiled without the quarters that are padding, or the mirror image of another.
        if (j + 2 >= columns) inline.always(gramBlock(out, rowBytes, panels, count, i, j, true, false));
        else if (i === j) inline.always(gramBlock(out, rowBytes, panels, count, i, j, false, true));
        else inline.always(gramBlock(out, rowBytes, panels, count, i, j, true, true));
      }
    }
  }
}

function gramBlock(
  out: usize,
  rowBytes: usize,
  panels: usize,
  count: usize,
  i: usize,
  j: usize,
  hasLowerLeft: bool,
  hasRight: bool,
): void {
  let left = panels + ((i * count) << 3);
  let right = panels + ((j * count) << 3);
  let s00 = f64x2.splat(0);
  // prettier-ignore
  let x00 = s00, s01 = s00, x01 = s00, s10 = s00, x10 = s00, s11 = s00, x11 = s00;
  for (const end = left + (count << 5); left < end; left += 32, right += 32) {
    const a0 = v128.load(left);
    const a1 = v128.load(left, 16);
    let b = v128.load(right);
    s00 = f64x2.add(s00, f64x2.mul(a0, b));
    if (hasLowerLeft) s10 = f64x2.add(s10, f64x2.mul(a1, b));
    b = v128.shuffle<f64>(b, b, 1, 0);
    x00 = f64x2.add(x00, f64x2.mul(a0, b));
    if (hasLowerLeft) x10 = f64x2.add(x10, f64x2.mul(a1, b));
    if (!hasRight) continue;
    b = v128.load(right, 16);
    s01 = f64x2.add(s01, f64x2.mul(a0, b));
    s11 = f64x2.add(s11, f64x2.mul(a1, b));
    b = v128.shuffle<f64>(b, b, 1, 0);
    x01 = f64x2.add(x01, f64x2.mul(a0, b));
    x11 = f64x2.add(x11, f64x2.mul(a1, b));
  }
  inline.always(storeBlock(out, rowBytes, i, j, s00, x00));
  if (hasLowerLeft) inline.always(storeBlock(out, rowBytes, i + 2, j, s10, x10));
  if (hasRight) inline.always(storeBlock(out, rowBytes, i, j + 2, s01, x01));
  if (hasRight) inline.always(storeBlock(out, rowBytes, i + 2, j + 2, s11, x11));
}
