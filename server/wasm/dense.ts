// Vectors and matrices.

/** out = Σ coefficients[p] · (row rows[p] of matrix) */
export function combineRows(
  out: usize,
  matrix: usize,
  stride: usize,
  rows: usize,
  coefficients: usize,
  count: usize,
  width: usize,
): void {
  if (width > 64) return combineLongRows(out, matrix, stride, rows, coefficients, count, width);
  // Each call below is compiled for its own number of columns.
  for (const rowBytes = stride << 3; width > 0;) {
    const columns: usize = width === 24 ? 12 : min<usize>(width, 20);
    if (columns === 20) inline.always(combineColumns(out, matrix, rowBytes, rows, coefficients, count, 20));
    else if (columns === 16) inline.always(combineColumns(out, matrix, rowBytes, rows, coefficients, count, 16));
    else if (columns === 12) inline.always(combineColumns(out, matrix, rowBytes, rows, coefficients, count, 12));
    else if (columns === 8) inline.always(combineColumns(out, matrix, rowBytes, rows, coefficients, count, 8));
    else inline.always(combineColumns(out, matrix, rowBytes, rows, coefficients, count, 4));
    out += columns << 3;
    matrix += columns << 3;
    width -= columns;
  }
}

/** The sums of as many columns as there are registers for. */
function combineColumns(
  out: usize,
  matrix: usize,
  rowBytes: usize,
  rows: usize,
  by: usize,
  count: usize,
  columns: i32,
): void {
  let s0 = f64x2.splat(0);
  // prettier-ignore
  let s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0, s8 = s0, s9 = s0;
  for (const end = by + (count << 3); by < end; by += 8, rows += 4) {
    const row = matrix + load<usize>(rows) * rowBytes;
    const c = v128.load64_splat(by);
    s0 = f64x2.add(s0, f64x2.mul(c, v128.load(row, 0)));
    s1 = f64x2.add(s1, f64x2.mul(c, v128.load(row, 16)));
    if (columns > 4) s2 = f64x2.add(s2, f64x2.mul(c, v128.load(row, 32)));
    if (columns > 4) s3 = f64x2.add(s3, f64x2.mul(c, v128.load(row, 48)));
    if (columns > 8) s4 = f64x2.add(s4, f64x2.mul(c, v128.load(row, 64)));
    if (columns > 8) s5 = f64x2.add(s5, f64x2.mul(c, v128.load(row, 80)));
    if (columns > 12) s6 = f64x2.add(s6, f64x2.mul(c, v128.load(row, 96)));
    if (columns > 12) s7 = f64x2.add(s7, f64x2.mul(c, v128.load(row, 112)));
    if (columns > 16) s8 = f64x2.add(s8, f64x2.mul(c, v128.load(row, 128)));
    if (columns > 16) s9 = f64x2.add(s9, f64x2.mul(c, v128.load(row, 144)));
  }
  v128.store(out, s0, 0);
  v128.store(out, s1, 16);
  if (columns > 4) v128.store(out, s2, 32);
  if (columns > 4) v128.store(out, s3, 48);
  if (columns > 8) v128.store(out, s4, 64);
  if (columns > 8) v128.store(out, s5, 80);
  if (columns > 12) v128.store(out, s6, 96);
  if (columns > 12) v128.store(out, s7, 112);
  if (columns > 16) v128.store(out, s8, 128);
  if (columns > 16) v128.store(out, s9, 144);
}

/** The same sums, along four rows at a time, so that the processor can read ahead. */
function combineLongRows(
  out: usize,
  matrix: usize,
  stride: usize,
  rows: usize,
  by: usize,
  count: usize,
  width: usize,
): void {
  const rowBytes = stride << 3;
  const end = out + (width << 3);
  for (let at = out; at < end; at += 16) v128.store(at, f64x2.splat(0));
  for (; count >= 4; count -= 4, rows += 16, by += 32) {
    let r0 = matrix + load<usize>(rows) * rowBytes;
    let r1 = matrix + load<usize>(rows, 4) * rowBytes;
    let r2 = matrix + load<usize>(rows, 8) * rowBytes;
    let r3 = matrix + load<usize>(rows, 12) * rowBytes;
    const c0 = v128.load64_splat(by);
    const c1 = v128.load64_splat(by, 8);
    const c2 = v128.load64_splat(by, 16);
    const c3 = v128.load64_splat(by, 24);
    for (let at = out; at < end; at += 32, r0 += 32, r1 += 32, r2 += 32, r3 += 32) {
      let x = f64x2.add(v128.load(at), f64x2.mul(c0, v128.load(r0)));
      let y = f64x2.add(v128.load(at, 16), f64x2.mul(c0, v128.load(r0, 16)));
      x = f64x2.add(x, f64x2.mul(c1, v128.load(r1)));
      y = f64x2.add(y, f64x2.mul(c1, v128.load(r1, 16)));
      x = f64x2.add(x, f64x2.mul(c2, v128.load(r2)));
      y = f64x2.add(y, f64x2.mul(c2, v128.load(r2, 16)));
      v128.store(at, f64x2.add(x, f64x2.mul(c3, v128.load(r3))));
      v128.store(at, f64x2.add(y, f64x2.mul(c3, v128.load(r3, 16))), 16);
    }
  }
  for (; count > 0; count--, rows += 4, by += 8)
    addScaled(out, matrix + load<usize>(rows) * rowBytes, load<f64>(by), width);
}

/** out[p] = (row rows[p] of matrix) · x, on the first `width` columns. Two rows at a time share the loads of x. */
export function rowProducts(
  out: usize,
  matrix: usize,
  stride: usize,
  rows: usize,
  count: usize,
  x: usize,
  width: usize,
): void {
  const end = x + (width << 3);
  for (let p: usize = 0; p < count; p += 2) {
    const q = min(p + 1, count - 1);
    let one = matrix + ((load<usize>(rows + (p << 2)) * stride) << 3);
    let other = matrix + ((load<usize>(rows + (q << 2)) * stride) << 3);
    let a = f64x2.splat(0);
    // prettier-ignore
    let b = a, c = a, d = a;
    for (let at = x; at < end; at += 32, one += 32, other += 32) {
      // prettier-ignore
      const first = v128.load(at), second = v128.load(at, 16);
      a = f64x2.add(a, f64x2.mul(v128.load(one), first));
      b = f64x2.add(b, f64x2.mul(v128.load(one, 16), second));
      c = f64x2.add(c, f64x2.mul(v128.load(other), first));
      d = f64x2.add(d, f64x2.mul(v128.load(other, 16), second));
    }
    a = f64x2.add(a, b);
    c = f64x2.add(c, d);
    store<f64>(out + (p << 3), f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1));
    store<f64>(out + (q << 3), f64x2.extract_lane(c, 0) + f64x2.extract_lane(c, 1));
  }
}

/** Row p of out = row rows[p] of matrix */
export function pickRows(out: usize, matrix: usize, rows: usize, count: usize, width: usize): void {
  for (let p: usize = 0; p < count; p++) {
    let row = matrix + ((load<usize>(rows + (p << 2)) * width) << 3);
    for (const end = out + (width << 3); out < end; out += 32, row += 32) {
      v128.store(out, v128.load(row));
      v128.store(out, v128.load(row, 16), 16);
    }
  }
}

/** y += scale · x */
export function addScaled(y: usize, x: usize, scale: f64, width: usize): void {
  const c = f64x2.splat(scale);
  for (const end = y + (width << 3); y < end; y += 32, x += 32) {
    v128.store(y, f64x2.add(v128.load(y), f64x2.mul(c, v128.load(x))));
    v128.store(y, f64x2.add(v128.load(y, 16), f64x2.mul(c, v128.load(x, 16))), 16);
  }
}

/** matrix += scale · uuᵀ, on the first `count` rows */
export function addOuter(matrix: usize, stride: usize, u: usize, scale: f64, count: usize, width: usize): void {
  for (let p: usize = 0; p < count; p++) {
    inline.always(addScaled(matrix + ((p * stride) << 3), u, scale * load<f64>(u + (p << 3)), width));
  }
}
