// The arithmetic of solver/kkt-inverse.ts. An instance serves one inverse, whose arrays it is given once.
import { addOuter, combineRows } from "./dense";

let stride: usize;
let matrix: usize;
let inverse: usize;
let members: usize;
let inOrder: usize;
let right: usize;
let solution: usize;
let product: usize;
let residual: usize;

export function bindInverse(
  rowLength: usize,
  matrixAt: usize,
  inverseAt: usize,
  membersAt: usize,
  inOrderAt: usize,
  rightAt: usize,
  solutionAt: usize,
  productAt: usize,
  residualAt: usize,
): void {
  stride = rowLength;
  matrix = matrixAt;
  inverse = inverseAt;
  members = membersAt;
  inOrder = inOrderAt;
  right = rightAt;
  solution = solutionAt;
  product = productAt;
  residual = residualAt;
}

function padded(width: usize): usize {
  return (width + 3) & ~3;
}

/** out = inverse · x */
export function applyInverse(out: usize, x: usize, size: usize): void {
  combineRows(out, inverse, stride, inOrder, x, size, padded(size));
}

/** right = the members' entries of `whole`, and solution = inverse · right. Gives right · solution. */
export function solveMembers(whole: usize, size: usize): f64 {
  for (let p: usize = 0; p < size; p++) {
    store<f64>(right + (p << 3), load<f64>(whole + (load<usize>(members + (p << 2)) << 3)));
  }
  applyInverse(solution, right, size);
  let total: f64 = 0;
  for (let at: usize = 0; at < size << 3; at += 8) total += load<f64>(right + at) * load<f64>(solution + at);
  return total;
}

/** product = matrix · solution, and residual = right − product. Gives the squared relative residual. */
export function checkSolution(size: usize): f64 {
  combineRows(product, matrix, stride, members, solution, size, stride);
  let worst: f64 = 0;
  let scale: f64 = 0;
  for (let p: usize = 0; p < size; p++) {
    const wanted = load<f64>(right + (p << 3));
    const left = wanted - load<f64>(product + (load<usize>(members + (p << 2)) << 3));
    const magnitude = abs<f64>(wanted) + abs<f64>(load<f64>(solution + (p << 3)));
    store<f64>(residual + (p << 3), left);
    worst += left * left;
    scale += magnitude * magnitude;
  }
  return worst === 0 ? 0 : worst / scale;
}

function largestDiagonal(size: usize): f64 {
  let largest = f64x2.splat(1);
  for (let p: usize = 0; p < size; p++) {
    largest = f64x2.pmax(largest, v128.load64_splat(inverse + ((p * (stride + 1)) << 3)));
  }
  return f64x2.extract_lane(largest, 0);
}

/** Borders the inverse, given the new column's `solution` and its pivot. Gives the largest diagonal entry. */
export function growInverse(size: usize, pivot: f64): f64 {
  const width = padded(size + 1);
  const lastRow = inverse + ((size * stride) << 3);
  for (let p = size; p < width; p++) store<f64>(solution + (p << 3), 0);
  for (let p: usize = 0; p < size; p++) store<f64>(inverse + ((p * stride + size) << 3), 0);
  for (let at: usize = 0; at < width << 3; at += 16) v128.store(lastRow + at, f64x2.splat(0));
  store<f64>(solution + (size << 3), -1);
  addOuter(inverse, stride, solution, 1 / pivot, size + 1, width);
  return largestDiagonal(size + 1);
}

/** Takes out the member at `position`, and moves the last one there. Gives the largest diagonal entry. */
export function shrinkInverse(size: usize, position: usize): f64 {
  const width = padded(size);
  const last = size - 1;
  const row = inverse + ((position * stride) << 3);
  const lastRow = inverse + ((last * stride) << 3);
  // The inverse's own column, not a refined one: only then do its large terms cancel.
  for (let at: usize = 0; at < width << 3; at += 16) v128.store(solution + at, v128.load(row + at));
  for (let p = size; p < width; p++) store<f64>(solution + (p << 3), 0);
  addOuter(inverse, stride, solution, -1 / load<f64>(row + (position << 3)), size, width);
  for (let at: usize = 0; at < width << 3; at += 16) v128.store(row + at, v128.load(lastRow + at));
  for (let p: usize = 0; p < last; p++) {
    const own = inverse + ((p * stride) << 3);
    store<f64>(own + (position << 3), load<f64>(own + (last << 3)));
  }
  return largestDiagonal(last);
}
