// Solves the Karush–Kuhn–Tucker system [[V, Aᵀ], [A, 0]]·x = b of solver/active-set.ts on its members: V is the
// quadratic term on the free assets, and A holds the active rows. A member joins or leaves by one rank-one update of the
// explicit inverse, in O(size²), as in Niedermayer and Niedermayer's (2010) critical line algorithm. Solves are checked
// against the system itself, and refined.
import { Doubles, padded } from "./arrays";
import { addOuter, combineRows } from "./dense";
import { breakDown } from "./env";
import {
  assets,
  inOrder,
  inverse,
  matrix,
  members,
  position,
  product,
  pull,
  residual,
  ridge,
  right,
  solution,
  spare,
  stride,
  system,
  total,
  velocity,
} from "./state";

/** The largest relative residual that a solve may keep. */
export const RESIDUAL = 2e-13;
const ENOUGH = 10 * RESIDUAL;
/** A constraint whose pivot is smaller depends on those already active. */
const LEAST_PIVOT = 1e-11;
/** With an inverse larger than this, every solve is refined. */
const ILL_CONDITIONED = 1e4;

export let size = 0;
/** The largest diagonal entry, which bounds how much rounding is magnified. */
export let magnification: f64 = 1;
/** The largest that it has been since the last start: the rounding of that time is still in the inverse. */
let peakMagnification: f64 = 1;
let isStarting = false;
/** Whether `velocity` has been moved along with the members, and so all but solves their system for `pull`. */
let isCarried = false;
/** Whether `residual` is that of `solution`. */
let isChecked = false;

/** Starts afresh, with the assets and rows that have a `position`. Assets come first, so that no pivot is zero. */
export function startInverse(): void {
  size = 0;
  magnification = peakMagnification = 1;
  isStarting = true;
  isCarried = false;
  for (let j = 0; j < total; j++) if (position[j] >= 0 && !addMember(j)) breakDown();
  isStarting = false;
}

/** False, with nothing changed, for a row that depends on the members. */
export function addMember(index: i32): bool {
  const row = matrix.from(index * stride);
  solveMembers(row);
  let pivot = row[index] - rightTimesSolution();
  const isRefined = peakMagnification > ILL_CONDITIONED || abs(pivot) * ILL_CONDITIONED < 1;
  if (isRefined) {
    if (!refine() && !isStarting) solve(row);
    pivot = row[index] - rightTimesSolution();
  }
  if (index >= assets && pivot > -LEAST_PIVOT) return false;
  if (index < assets && !(pivot > ridge / 10)) breakDown();

  const last = size;
  const width = padded(last + 1);
  members[last] = index;
  position[index] = last;
  right[last] = row[index];
  for (let p = last; p < width; p++) solution[p] = 0;
  solution[last] = -1;
  for (let p = 0; p <= last; p++) {
    system[p * stride + last] = system[last * stride + p] = right[p];
    inverse[p * stride + last] = 0;
  }
  for (let p = 0; p < width; p += 2) inverse.setPair(last * stride + p, f64x2.splat(0));
  addOuter(inverse.address, stride, solution.address, 1 / pivot, ++size, width);
  if (isRefined && !isStarting) carry((product[index] - pull[index]) / pivot);
  measure();
  return true;
}

/** False, with nothing changed, for an asset whose weight the active rows already fix. */
export function removeMember(index: i32): bool {
  // The rounding in the inverse is in proportion to its largest entries, so a pivot near their size is sound.
  if (abs(ownPivot(index)) < (peakMagnification > ILL_CONDITIONED ? 1e-3 * peakMagnification : 1e-6)) {
    for (let j = 0; j < total; j++) product[j] = j === index ? 1 : 0;
    solve(product);
    const exact = solution[position[index]];
    if (index < assets && exact < LEAST_PIVOT) return false;
    if (!(abs(ownPivot(index) - exact) < 1e-4 * abs(exact))) {
      position[index] = -1;
      startInverse();
      return true;
    }
    carry(-velocity[index] / exact);
  }
  const at = position[index];
  const width = padded(size);
  // The inverse's own column, not a refined one: only then do its large terms cancel.
  for (let p = 0; p < width; p += 2) solution.setPair(p, inverse.pair(at * stride + p));
  for (let p = size; p < width; p++) solution[p] = 0;
  addOuter(inverse.address, stride, solution.address, -1 / solution[at], size, width);

  // The last member takes its place.
  const last = --size;
  for (let p = 0; p < width; p += 2) {
    inverse.setPair(at * stride + p, inverse.pair(last * stride + p));
    system.setPair(at * stride + p, system.pair(last * stride + p));
  }
  for (let row = 0; row < last * stride; row += stride) {
    inverse[row + at] = inverse[row + last];
    system[row + at] = system[row + last];
  }
  members[at] = members[last];
  position[members[at]] = at;
  position[index] = -1;
  measure();
  return true;
}

/** Refinement is most of the work where it is needed, so the direction takes what it can from a refined `solution`. */
function carry(by: f64): void {
  for (let p = 0; p < size; p++) velocity[members[p]] += by * solution[p];
  isCarried = true;
}

/** `solve` for the pull. */
export function solveDirection(): void {
  const mayStartNear = isCarried;
  isCarried = false;
  for (let p = 0; mayStartNear && p < size; p++) {
    right[p] = pull[members[p]];
    solution[p] = velocity[members[p]];
  }
  if (!mayStartNear || !refine()) solve(pull);
}

/** Fills `solution` for a right-hand side that is indexed like the whole matrix. */
function solve(whole: Doubles): void {
  for (let attempt = 0; attempt < 2; attempt++) {
    solveMembers(whole);
    if (refine()) return;
    startInverse();
  }
  breakDown();
}

/** The same without refinement. */
export function solveMembers(whole: Doubles): void {
  for (let p = 0; p < size; p++) right[p] = whole[members[p]];
  multiply(solution, inverse, right);
}

/** One more pass of refinement after `solve`, however small the residual. */
export function correct(): void {
  if (!isChecked) squaredResidual();
  isChecked = false;
  multiply(spare, inverse, residual);
  for (let p = 0; p < size; p += 2) solution.setPair(p, f64x2.add(solution.pair(p), spare.pair(p)));
}

export function updateProduct(): void {
  combineRows(product.address, matrix.address, stride, members.address, solution.address, size, stride);
}

/** Iterative refinement. False if the residual will not fall. */
function refine(): bool {
  const wanted = peakMagnification > ILL_CONDITIONED ? RESIDUAL / 100 : RESIDUAL;
  let squared = squaredResidual();
  for (let pass = 0; pass < 4 && !(squared <= wanted * wanted); pass++) {
    correct();
    // One more pass takes a residual that is good enough down to rounding.
    if (squared <= ENOUGH * ENOUGH) return true;
    squared = squaredResidual();
  }
  return squared <= ENOUGH * ENOUGH;
}

/** Fills `residual`, and gives the square of its relative size. */
function squaredResidual(): f64 {
  multiply(residual, system, solution);
  isChecked = true;
  let worst: f64 = 0;
  let scale: f64 = 0;
  for (let p = 0; p < size; p++) {
    const left = right[p] - residual[p];
    const magnitude = abs(right[p]) + abs(solution[p]);
    residual[p] = left;
    worst += left * left;
    scale += magnitude * magnitude;
  }
  return worst === 0 ? 0 : worst / scale;
}

function multiply(out: Doubles, square: Doubles, x: Doubles): void {
  combineRows(out.address, square.address, stride, inOrder.address, x.address, size, padded(size));
}

function rightTimesSolution(): f64 {
  let sum: f64 = 0;
  for (let p = 0; p < size; p++) sum += right[p] * solution[p];
  return sum;
}

function ownPivot(member: i32): f64 {
  return inverse[position[member] * (stride + 1)];
}

function measure(): void {
  // The vector maximum is one instruction, and the scalar one several branches.
  let largest = f64x2.splat(1);
  for (let p = 0; p < size; p++) largest = f64x2.pmax(largest, f64x2.splat(inverse[p * (stride + 1)]));
  magnification = f64x2.extract_lane(largest, 0);
  if (magnification > peakMagnification) peakMagnification = magnification;
}
