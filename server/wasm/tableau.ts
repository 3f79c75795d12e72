// The pivot of solver/simplex.ts, on a tableau that is stored column by column.

/**
 * Exchanges the variables of a row and a column. `lengths` gets each column's sum of squares, from which the steepest
 * edge follows.
 */
export function pivot(tableau: usize, height: usize, columns: usize, row: usize, column: usize, lengths: usize): void {
  const bytes = height << 3;
  const entering = tableau + column * bytes;
  const inverse = 1 / load<f64>(entering + (row << 3));
  store<f64>(entering + (row << 3), 1);
  const scale = f64x2.splat(inverse);
  for (let at: usize = 0; at < bytes; at += 16) v128.store(entering + at, f64x2.mul(scale, v128.load(entering + at)));
  for (let j: usize = 0; j < columns; j++) {
    const own = tableau + j * bytes;
    let by = f64x2.splat(0);
    if (j !== column) {
      by = v128.load64_splat(own + (row << 3));
      store<f64>(own + (row << 3), 0);
    }
    let first = f64x2.splat(0);
    let second = first;
    for (let to = own, from = entering, end = own + bytes; to < end; to += 32, from += 32) {
      const a = f64x2.sub(v128.load(to), f64x2.mul(by, v128.load(from)));
      const b = f64x2.sub(v128.load(to, 16), f64x2.mul(by, v128.load(from, 16)));
      v128.store(to, a);
      v128.store(to, b, 16);
      first = f64x2.add(first, f64x2.mul(a, a));
      second = f64x2.add(second, f64x2.mul(b, b));
    }
    first = f64x2.add(first, second);
    store<f64>(lengths + (j << 3), f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1));
  }
}
