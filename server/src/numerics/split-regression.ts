// Least squares among the columns of one matrix, on either side of a split of its rows.
// Each side keeps its sums of products, so moving the split costs only the rows that change sides.
import { Arena, type Kernels, padded, reused } from "./arena.js";
import { dot, quadratic, tabulate, tabulateMatrix, type Vector } from "./dense.js";
import type { Moments } from "./weighted-moments.js";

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
    let isWorn = false;
    for (let j = 0; j < width; j++) {
      const squares = products[j * (width + 1)];
      if (squares > peaks[j]) peaks[j] = squares;
      isWorn ||= squares < CANCELLED * peaks[j];
    }
    return isWorn;
  }
}

export class SplitMatrix {
  /** Row by row, `width` apart. */
  readonly values: Vector;
  readonly inside: Side;
  readonly outside: Side;
  private readonly source: Vector;
  private owner?: object;
  private isSplit = false;
  /** 1 for each row that is inside, and for each that is to be. */
  private readonly sides: Int32Array;
  private readonly wanted: Uint8Array;
  /** The row of the source that each row is. */
  private readonly drawn: Int32Array;
  private rows = 0;
  private readonly counts: Int32Array;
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
    const arena = new Arena((2 * capacity + ROWS_AT_ONCE + 3 * width + 1) * width + 5 * capacity + ROWS_AT_ONCE);
    this.kernels = arena.kernels;
    this.values = arena.doubles(capacity * width);
    this.source = arena.doubles(capacity * width);
    [this.inside, this.outside] = [0, 1].map(() => new Side(arena, capacity, width));
    [this.moved, this.sides, this.drawn] = [0, 0, 0].map(() => arena.integers(capacity));
    this.wanted = arena.bytes(capacity);
    this.counts = arena.integers(3);
    this.ones = arena.doubles(ROWS_AT_ONCE).fill(1);
    this.byRow = arena.doubles(capacity);
    this.byColumn = arena.doubles(width);
    this.panels = arena.doubles(ROWS_AT_ONCE * width);
    this.change = arena.doubles(width * width);
  }

  /** To be called when so many rows of `values` have been written. */
  reset(rows: number): void {
    this.isSplit = false;
    this.rows = rows;
    for (let t = 0; t < rows; t++) this.drawn[t] = t;
  }

  /** Sets `values` to some rows of those that `write` gives them. It is called only when `owner` is a new one. */
  draw(rows: Int32Array, owner: object, write: () => void): void {
    const { kernels, values, source, drawn, width } = this;
    if (this.owner !== owner) {
      write();
      source.set(values);
      this.owner = owner;
    }
    drawn.set(rows);
    kernels.pickRows(values.byteOffset, source.byteOffset, drawn.byteOffset, rows.length, width);
    this.isSplit = false;
    this.rows = rows.length;
  }

  /** After a `draw`, the sides are those of the rows that were drawn from. */
  split(isInside: Uint8Array): void {
    const { inside, outside, moved, kernels, counts } = this;
    const before = this.isSplit;
    this.isSplit = true;
    if (!before) for (const side of [inside, outside]) side.clear();
    this.wanted.set(isInside);
    // prettier-ignore
    kernels.splitRows(
      this.wanted.byteOffset, this.drawn.byteOffset, this.sides.byteOffset, this.rows,
      inside.rows.byteOffset, outside.rows.byteOffset, moved.byteOffset, moved.length, counts.byteOffset,
    );
    const [entering, leaving] = [counts[1], counts[2]];
    outside.count = this.rows - (inside.count = counts[0]);
    if (before) {
      this.move(moved.subarray(0, entering), inside, outside);
      this.move(moved.subarray(leaving), outside, inside);
    } else for (const side of [inside, outside]) this.move(side.rows.subarray(0, side.count), side);
    if (![inside, outside].map((side) => side.isWorn()).includes(true) || !before) return;
    this.isSplit = false;
    this.split(isInside);
  }

  /** The coefficients on the first `terms` columns of a response that has these products with them, and else 0. */
  fit(side: Side, terms: number, withResponse: Vector): Vector {
    const { kernels, byColumn, change, width } = this;
    byColumn.fill(0).set(withResponse.subarray(0, terms));
    kernels.solveLeading(byColumn.byteOffset, side.products.byteOffset, change.byteOffset, width, terms);
    return byColumn.slice();
  }

  /** Of the side's rows times the coefficients. It comes from the sums of products, unless those would cancel. */
  sumOfSquares(side: Side, coefficients: Vector): number {
    const { products } = side;
    let bound = 0;
    for (let j = 0; j < this.width; j++) bound += Math.abs(coefficients[j]) * Math.sqrt(products[j * (this.width + 1)]);
    const total = quadratic(products, coefficients);
    if (total > CANCELLED * bound * bound) return total;
    const values = this.predict(side, coefficients);
    return dot(values, values);
  }

  /** Each of the side's first `count` rows times the coefficients. It is valid until the next call. */
  predict(side: Side, coefficients: Vector, count = side.count): Vector {
    const { kernels, values, width, byRow, byColumn } = this;
    byColumn.set(coefficients);
    let used = coefficients.length;
    while (used > 0 && coefficients[used - 1] === 0) used--;
    const [out, matrix, x] = [byRow.byteOffset, values.byteOffset, byColumn.byteOffset];
    kernels.rowProducts(out, matrix, width, side.rows.byteOffset, count, x, padded(used));
    return byRow.subarray(0, count);
  }

  /** Gives a column new values in the side's rows. If there are too few, they are repeated. */
  write({ rows, count, products }: Side, column: number, replacement: Vector): void {
    const { kernels, values, width, byRow, byColumn } = this;
    byRow.set(replacement.subarray(0, count));
    if (replacement.length === 0) byRow.fill(0, 0, count);
    for (let done = replacement.length; done > 0 && done < count; done *= 2)
      byRow.copyWithin(done, 0, Math.min(done, count - done));
    kernels.writeColumn(values.byteOffset + 8 * column, width, rows.byteOffset, byRow.byteOffset, count);
    kernels.combineRows(byColumn.byteOffset, values.byteOffset, width, rows.byteOffset, byRow.byteOffset, count, width);
    for (let j = 0; j < width; j++) products[j * width + column] = products[column * width + j] = byColumn[j];
  }

  /** Of so many columns after the first, which must hold ones, over both sides. Undefined if rounding could spoil them. */
  moments(columns: number): Moments | undefined {
    const { inside, outside, width } = this;
    const n = inside.count + outside.count;
    const product = (i: number, j: number) => (inside.products[i * width + j] + outside.products[i * width + j]) / n;
    const mean = tabulate(columns, (i) => product(0, i + 1));
    const covariance = tabulateMatrix(columns, columns, (i, j) => product(i + 1, j + 1) - mean[i] * mean[j]);
    const isSound = mean.every((value, i) => covariance[i * (columns + 1)] > CANCELLED * value * value);
    return isSound ? { mean, covariance } : undefined;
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
