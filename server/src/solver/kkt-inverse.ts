// Solves the Karush–Kuhn–Tucker system [[V, Aᵀ], [A, 0]]·x = b of active-set.ts, where V is the quadratic term on the
// free assets and A holds the active rows. The explicit inverse is updated by bordering and by its Schur complement, in
// O(size²) a step, as in Niedermayer and Niedermayer's (2010) critical line algorithm.
import type { Arena, Kernels } from "../numerics/arena.js";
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
  private peakMagnification = 1;
  private rebuilding = false;
  private readonly kernels: Kernels;
  private readonly position: Int32Array;
  private readonly inverse: Float64Array;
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
    const inOrder = arena.integers(stride);
    inOrder.forEach((_, p) => (inOrder[p] = p));
    this.position = new Int32Array(stride);
    this.solution = arena.doubles(stride);
    this.product = arena.doubles(stride);
    this.right = arena.doubles(stride);
    this.residual = arena.doubles(stride);
    this.correction = arena.doubles(stride);
    this.unit = arena.doubles(stride);
    const arrays = [
      matrix,
      this.inverse,
      this.members,
      inOrder,
      this.right,
      this.solution,
      this.product,
      this.residual,
    ];
    this.kernels.bindInverse(stride, ...arrays.map(({ byteOffset }) => byteOffset));
  }

  /** Starts afresh. Assets must come before rows, so that no pivot is zero. */
  rebuild(members: Iterable<number>): void {
    this.size = 0;
    this.magnification = this.peakMagnification = 1;
    this.rebuilding = true;
    try {
      for (const index of members) if (!this.add(index)) throw new Breakdown();
    } finally {
      this.rebuilding = false;
    }
  }

  /** False, with nothing changed, for a row that depends on the members. */
  add(index: number): boolean {
    const { size, stride, matrix, members, kernels } = this;
    const row = index * stride;
    let pivot = matrix[row + index] - kernels.solveMembers(matrix.byteOffset + 8 * row, size);
    if (this.peakMagnification > TOLERANCES.illConditioned || Math.abs(pivot) * TOLERANCES.illConditioned < 1) {
      if (!this.refine() && !this.rebuilding) this.solve(matrix.subarray(row));
      pivot = this.pivotOf(index);
    }
    if (index >= this.assets && pivot > -TOLERANCES.pivot) return false;
    if (index < this.assets && !(pivot > TOLERANCES.ridge / 10)) throw new Breakdown();

    this.measured(kernels.growInverse(size, pivot));
    members[size] = index;
    this.position[index] = this.size++;
    return true;
  }

  /** False, with nothing changed, for an asset whose weight the active rows already fix. */
  remove(index: number): boolean {
    const { size, members, solution } = this;
    // The rounding in the inverse is in proportion to its largest entries, so a pivot near their size is sound.
    const isWorn = this.peakMagnification > TOLERANCES.illConditioned;
    const doubtful = Math.abs(this.ownPivot(index)) < (isWorn ? 1e-3 * this.peakMagnification : 1e-6);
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

    const at = this.position[index];
    this.measured(this.kernels.shrinkInverse(size, at));
    members[at] = members[--this.size];
    this.position[members[at]] = at;
    return true;
  }

  /** Fills `solution` and `product` for a right-hand side in the arena, indexed like the whole matrix. */
  solve(whole: Float64Array): void {
    for (let attempt = 0; attempt < 2; attempt++) {
      this.kernels.solveMembers(whole.byteOffset, this.size);
      if (this.refine()) return;
      this.rebuild(this.members.slice(0, this.size).sort());
    }
    throw new Breakdown();
  }

  /** One more pass of refinement after `solve`, however small the residual. */
  polish(): void {
    this.correct();
    this.updateProduct();
  }

  updateProduct(): void {
    this.kernels.checkSolution(this.size);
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

  /** Iterative refinement. False if the residual will not fall. */
  private refine(): boolean {
    const wanted = this.peakMagnification > TOLERANCES.illConditioned ? TOLERANCES.residual / 100 : TOLERANCES.residual;
    for (let pass = 0; ; pass++) {
      const squaredResidual = this.kernels.checkSolution(this.size);
      if (squaredResidual <= wanted * wanted) return true;
      if (pass === 4) return squaredResidual <= 100 * TOLERANCES.residual ** 2;
      this.correct();
    }
  }

  private correct(): void {
    const { size, solution, residual, correction, kernels } = this;
    kernels.applyInverse(correction.byteOffset, residual.byteOffset, size);
    for (let p = 0; p < size; p++) solution[p] += correction[p];
  }

  private measured(largestDiagonal: number): void {
    this.magnification = largestDiagonal;
    if (largestDiagonal > this.peakMagnification) this.peakMagnification = largestDiagonal;
  }
}
