// Least squares among the columns of one matrix, on either side of a split of its rows.
// Each side keeps its sums of products, so moving the split costs only the rows that change sides.
import { Arena, type Kernels, padded, reused } from "./arena.js";
import type { Vector } from "./dense.js";

/** A sum of squares that falls below this share of its peak has lost too many digits. */
const CANCELLED = 1e-3;

/** So many rows stay in the processor's cache. */
const ROWS_AT_ONCE = 96;

export class Side {
  /** The first `count` are its rows, in rising order. */
  readonly rows: Int32Array;
  count = 0;
  readonly products: Vector;
  private readonly peaks: Vector;

  constructor(
    arena: Arena,
    capacity: number,
    private readonly width: number,
  ) {
    this.rows = arena.integers(capacity);
    this.products = arena.doubles(width * width);
    this.peaks = new Float64Array(width);
  }

  clear(): void {
    this.count = 0;
    this.products.fill(0);
    this.peaks.fill(0);
  }

  isWorn(): boolean {
    const { products, peaks, width } = this;
    for (let j = 0; j < width; j++) peaks[j] = Math.max(peaks[j], products[j * (width + 1)]);
    return peaks.some((peak, j) => products[j * (width + 1)] < CANCELLED * peak);
  }
}

export class SplitMatrix {
  /** Row by row, `width` apart. */
  readonly values: Vector;
  readonly inside: Side;
  readonly outside: Side;
  private isInside?: Uint8Array;
  private readonly kernels: Kernels;
  private readonly moved: Int32Array;
  private readonly ones: Vector;
  private readonly byRow: Vector;
  private readonly byColumn: Vector;
  private readonly panels: Vector;
  private readonly change: Vector;

  constructor(
    readonly width: number,
    capacity: number,
  ) {
    const arena = new Arena((capacity + ROWS_AT_ONCE + 3 * width + 1) * width + 3 * capacity + ROWS_AT_ONCE);
    this.kernels = arena.kernels;
    this.values = arena.doubles(capacity * width);
    [this.inside, this.outside] = [0, 1].map(() => new Side(arena, capacity, width));
    this.moved = arena.integers(capacity);
    this.ones = arena.doubles(ROWS_AT_ONCE).fill(1);
    this.byRow = arena.doubles(capacity);
    this.byColumn = arena.doubles(width);
    this.panels = arena.doubles(ROWS_AT_ONCE * width);
    this.change = arena.doubles(width * width);
  }

  /** To be called when `values` have been written. */
  reset(): void {
    this.isInside = undefined;
  }

  split(isInside: Uint8Array): void {
    const { inside, outside, moved } = this;
    const before = this.isInside;
    this.isInside = isInside;
    if (!before) for (const side of [inside, outside]) side.clear();
    let [within, without, entering, leaving] = [0, 0, 0, moved.length];
    for (let t = 0; t < isInside.length; t++) {
      // Without a branch, since a resample's rows come in no order.
      const own = isInside[t];
      const change = before ? own - before[t] : 0;
      inside.rows[within] = outside.rows[without] = moved[entering] = moved[leaving - 1] = t;
      within += own;
      without += 1 - own;
      entering += Number(change > 0);
      leaving -= Number(change < 0);
    }
    [inside.count, outside.count] = [within, without];
    if (before) {
      this.move(moved.subarray(0, entering), inside, outside);
      this.move(moved.subarray(leaving), outside, inside);
    } else for (const side of [inside, outside]) this.move(side.rows.subarray(0, side.count), side);
    if (![inside, outside].map((side) => side.isWorn()).includes(true) || !before) return;
    this.reset();
    this.split(isInside);
  }

  /** The coefficients on the first `terms` columns of a response that has these products with them, and else 0. */
  fit(side: Side, terms: number, withResponse: Vector): Vector {
    const { kernels, byColumn, change, width } = this;
    byColumn.fill(0).set(withResponse.subarray(0, terms));
    kernels.solveLeading(byColumn.byteOffset, side.products.byteOffset, change.byteOffset, width, terms);
    return byColumn.slice();
  }

  /** Each of the side's rows times the coefficients. */
  predict({ rows, count }: Side, coefficients: Vector): Vector {
    const { kernels, values, width, byRow, byColumn } = this;
    byColumn.set(coefficients);
    const used = padded(coefficients.findLastIndex((coefficient) => coefficient !== 0) + 1);
    kernels.rowProducts(byRow.byteOffset, values.byteOffset, width, rows.byteOffset, count, byColumn.byteOffset, used);
    return byRow.slice(0, count);
  }

  /** Each column times a response that has a value for each of the side's rows. */
  productsWith({ rows, count }: Side, response: Vector): Vector {
    const { kernels, values, width, byRow, byColumn } = this;
    byRow.set(response);
    kernels.combineRows(byColumn.byteOffset, values.byteOffset, width, rows.byteOffset, byRow.byteOffset, count, width);
    return byColumn.slice();
  }

  /** Gives a column new values in the side's rows. */
  write(side: Side, column: number, replacement: Vector): void {
    const { values, width } = this;
    for (let k = 0; k < side.count; k++) values[side.rows[k] * width + column] = replacement[k];
    const products = this.productsWith(side, replacement);
    for (let j = 0; j < width; j++) side.products[j * width + column] = side.products[column * width + j] = products[j];
  }

  private move(rows: Int32Array, to: Side, from?: Side): void {
    const { kernels, width } = this;
    const [values, panels, ones, change] = [this.values, this.panels, this.ones, this.change].map((x) => x.byteOffset);
    const zeros = this.byColumn.fill(0).byteOffset;
    for (let first = 0; first < rows.length; first += ROWS_AT_ONCE) {
      const count = Math.min(ROWS_AT_ONCE, rows.length - first);
      kernels.packPanels(panels, values, width, rows.byteOffset + 4 * first, ones, count, zeros, width);
      kernels.gram(change, panels, count, width);
      kernels.addScaled(to.products.byteOffset, change, 1, width * width);
      if (from) kernels.addScaled(from.products.byteOffset, change, -1, width * width);
    }
  }
}

const workspace = reused((width, capacity) => new SplitMatrix(width, capacity));

/** Valid until the next workspace is asked for. It has a spare row, so that the lists of `split` never meet. */
export const splitMatrix = (rows: number, columns: number): SplitMatrix =>
  workspace(padded(columns), (rows + 128) & ~127);
