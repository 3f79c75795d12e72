import { type Arena, type Kernels, padded } from "../numerics/arena.js";
import { TOLERANCES } from "./tolerances.js";

/** Rounding has made the active set unusable. */
export class Breakdown extends Error {}

/**
 * The inverse of the principal submatrix of [[V, Aᵀ], [A, 0]] on the free assets and the active rows, its members.
 * A member joins or leaves by one rank-one update. Solves are checked against the matrix itself, and refined.
 */
export class KktInverse {
  readonly members: Int32Array;
  size = 0;
  /** The last solve's answer by member, and the whole matrix times it. */
  readonly solution: Float64Array;
  readonly product: Float64Array;
  /** The largest diagonal entry, which bounds how much rounding is magnified. */
  magnification = 1;

  /** The largest that it has been since the last rebuild: the rounding of that time is still in the inverse. */
  private wear = 1;
  private rebuilding = false;
  private readonly kernels: Kernels;
  private readonly position: Int32Array;
  private readonly inverse: Float64Array;
  private readonly inOrder: Int32Array;
  private readonly right: Float64Array;
  private readonly residual: Float64Array;
  private readonly correction: Float64Array;
  private readonly unit: Float64Array;

  constructor(
    arena: Arena,
    private readonly matrix: Float64Array,
    private readonly stride: number,
    private readonly assets: number,
  ) {
    this.kernels = arena.kernels;
    this.inverse = arena.doubles(stride * stride);
    this.members = arena.integers(stride);
    this.inOrder = arena.integers(stride);
    this.inOrder.forEach((_, p) => (this.inOrder[p] = p));
    this.position = new Int32Array(stride);
    this.solution = arena.doubles(stride);
    this.product = arena.doubles(stride);
    this.right = arena.doubles(stride);
    this.residual = arena.doubles(stride);
    this.correction = arena.doubles(stride);
    this.unit = new Float64Array(stride);
  }

  /** Starts afresh. Assets must come before rows, so that no pivot is zero. */
  rebuild(members: Iterable<number>): void {
    this.size = 0;
    this.magnification = this.wear = 1;
    this.rebuilding = true;
    try {
      for (const index of members) if (!this.add(index)) throw new Breakdown();
    } finally {
      this.rebuilding = false;
    }
  }

  /** False, with nothing changed, for a row that depends on the members. */
  add(index: number): boolean {
    const { size, stride, matrix, members, inverse, right, solution } = this;
    const row = index * stride;
    for (let p = 0; p < size; p++) right[p] = matrix[row + members[p]];
    this.multiply(solution, right);
    let pivot = this.pivotOf(index);
    if (this.wear > TOLERANCES.illConditioned || Math.abs(pivot) * TOLERANCES.illConditioned < 1) {
      if (!this.refine() && !this.rebuilding) this.solve(matrix.subarray(row));
      pivot = this.pivotOf(index);
    }
    if (index >= this.assets && pivot > -TOLERANCES.pivot) return false;
    if (index < this.assets && !(pivot > TOLERANCES.ridge / 10)) throw new Breakdown();

    const width = padded(size + 1);
    for (let p = size; p < width; p++) solution[p] = 0;
    for (let p = 0; p < size; p++) inverse[p * stride + size] = 0;
    for (let p = 0; p < width; p++) inverse[size * stride + p] = 0;
    solution[size] = -1;
    this.kernels.addOuter(inverse.byteOffset, stride, solution.byteOffset, 1 / pivot, size + 1, width);
    members[size] = index;
    this.position[index] = this.size++;
    this.measure();
    return true;
  }

  /** False, with nothing changed, for an asset whose weight the active rows already fix. */
  remove(index: number): boolean {
    const { size, stride, members, inverse, solution } = this;
    const doubtful = this.wear > TOLERANCES.illConditioned || Math.abs(this.ownPivot(index)) < 1e-6;
    let trusted = true;
    if (doubtful) {
      this.unit.fill(0)[index] = 1;
      this.solve(this.unit);
      const exact = solution[this.position[index]];
      if (index < this.assets && exact < TOLERANCES.pivot) return false;
      trusted = Math.abs(this.ownPivot(index) - exact) < 1e-4 * Math.abs(exact);
    }
    if (!trusted) {
      this.rebuild(
        members
          .slice(0, size)
          .filter((member) => member !== index)
          .sort(),
      );
      return true;
    }

    // The inverse's own column, not the refined one: only then do its large terms cancel.
    const [at, last, pivot] = [this.position[index], size - 1, this.ownPivot(index)];
    for (let p = 0; p < size; p++) solution[p] = inverse[at * stride + p];
    for (let p = size; p < padded(size); p++) solution[p] = 0;
    this.kernels.addOuter(inverse.byteOffset, stride, solution.byteOffset, -1 / pivot, size, padded(size));
    for (let p = 0; p < size; p++) inverse[at * stride + p] = inverse[last * stride + p];
    for (let p = 0; p < last; p++) inverse[p * stride + at] = inverse[p * stride + last];
    members[at] = members[last];
    this.position[members[at]] = at;
    this.size = last;
    this.measure();
    return true;
  }

  /** Fills `solution` and `product` for a right-hand side indexed like the whole matrix. */
  solve(whole: Float64Array): void {
    for (let attempt = 0; attempt < 2; attempt++) {
      const { size, members, right } = this;
      for (let p = 0; p < size; p++) right[p] = whole[members[p]];
      this.multiply(this.solution, right);
      if (this.refine()) return;
      this.rebuild(members.slice(0, size).sort());
    }
    throw new Breakdown();
  }

  updateProduct(): void {
    const { product, matrix, stride, members, solution, size } = this;
    const [rows, by] = [members.byteOffset, solution.byteOffset];
    this.kernels.combineRows(product.byteOffset, matrix.byteOffset, stride, rows, by, size, stride);
  }

  private pivotOf(index: number): number {
    const { size, right, solution } = this;
    let pivot = this.matrix[index * this.stride + index];
    for (let p = 0; p < size; p++) pivot -= right[p] * solution[p];
    return pivot;
  }

  private ownPivot(member: number): number {
    return this.inverse[this.position[member] * (this.stride + 1)];
  }

  private multiply(out: Float64Array, x: Float64Array): void {
    const { inverse, stride, inOrder, size } = this;
    const width = padded(size);
    this.kernels.combineRows(out.byteOffset, inverse.byteOffset, stride, inOrder.byteOffset, x.byteOffset, size, width);
  }

  /** Iterative refinement. False if the residual will not fall. */
  private refine(): boolean {
    const { size, members, right, solution, product, residual, correction } = this;
    const wanted = this.wear > TOLERANCES.illConditioned ? TOLERANCES.residual / 100 : TOLERANCES.residual;
    for (let pass = 0; ; pass++) {
      this.updateProduct();
      let worst = 0;
      let scale = 0;
      for (let p = 0; p < size; p++) {
        const left = right[p] - product[members[p]];
        const magnitude = Math.abs(right[p]) + Math.abs(solution[p]);
        residual[p] = left;
        worst += left * left;
        scale += magnitude * magnitude;
      }
      if (worst <= wanted * wanted * scale) return true;
      if (pass === 4) return worst <= 100 * TOLERANCES.residual ** 2 * scale;
      this.multiply(correction, residual);
      for (let p = 0; p < size; p++) solution[p] += correction[p];
    }
  }

  private measure(): void {
    const { size, stride, inverse } = this;
    let largest = 1;
    for (let p = 0; p < size; p++) if (inverse[p * stride + p] > largest) largest = inverse[p * stride + p];
    this.magnification = largest;
    if (largest > this.wear) this.wear = largest;
  }
}
