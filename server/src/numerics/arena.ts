import { KERNELS_BASE64 } from "../generated/kernels.js";
import { once, remembered } from "./once.js";

type Numbers<Count, Some extends number[] = []> = Some["length"] extends Count
  ? Some
  : Numbers<Count, [...Some, number]>;

/** The functions of server/wasm. Arrays are passed as `byteOffset`s into one arena. */
export interface Kernels {
  combineRows(
    out: number,
    matrix: number,
    stride: number,
    rows: number,
    by: number,
    count: number,
    width: number,
  ): void;
  rowProducts(...at: Numbers<7>): void;
  pickRows(out: number, matrix: number, rows: number, count: number, width: number): void;
  addScaled(y: number, x: number, scale: number, width: number): void;
  packPanels(...at: Numbers<8>): void;
  gram(out: number, panels: number, count: number, columns: number): void;
  weightedMoments(...at: Numbers<8>): void;
  momentsWithout(...at: Numbers<11>): number;

  loadObjective(covariance: number, scale: number, root: number, shift: number): void;
  loadRow(entry: number, linear: number, least: number): number;
  placeWeights(hasGross: boolean, hasHeld: boolean): void;
  aim(rate: number, scale: number, costRate: number): void;
  cancelLinearTerm(): void;
  fillHighestMeans(w: number, means: number, upper: number, m: number, missing: number, tie: number): number;

  startInverse(): void;
  addMember(index: number): number;
  removeMember(index: number): number;
  solveMembers(whole: number): void;
  factor(kinkedRows: number, hasGross: boolean): void;
  block(index: number, side: number): number;

  beginWalk(end: number, row: number, hasKinks: boolean, costLevel: number, costRate: number, extraCost: number): void;
  recordUntil(mean: number, sign: number, t: number, gap: number, farMean: number): void;
  walk(steps: number): number;
  walked(): number;

  refitShocks(...at: Numbers<8>): void;
  splitRows(...at: Numbers<9>): void;
  writeColumn(column: number, stride: number, rows: number, values: number, count: number): void;
  solveLeading(x: number, matrix: number, work: number, stride: number, size: number): void;
  sweepWeights(...at: Numbers<7>): number;
  garchSums(out: number, squares: number, periods: number, omega: number, alpha: number, beta: number): void;
  growTree(newest: number, matrix: number, scales: number, distances: number, parents: number, m: number): number;
  beginScores(...at: Numbers<7>): void;
  scoreSegments(...at: Numbers<11>): void;

  bindSimplex(columns: number, rows: number, tableau: number, byVariable: number, room: number): void;
  startSimplex(returns: number, periods: number, unit: number, tailSlope: number): void;
  improve(steps: number): number;
  settleSlopes(): number;
}

/** Rounding has made the solver's active set unusable. */
export class Breakdown extends Error {}

function breakDown(): never {
  throw new Breakdown();
}

// Node's types leave WebAssembly to the DOM library, which the server must not see.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer; grow(pages: number): number };
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

const PAGE_BYTES = 65536;
/** Room for the workspaces of any small problem, so that they are not dropped by turns. */
const SPARE_BYTES = 8 << 20;

const module = once(() => new WebAssembly.Module(Buffer.from(KERNELS_BASE64, "base64")));
/** A thread has one memory, since Chromium's V8 refuses more than about a hundred in a process. */
const memory = once(() => new WebAssembly.Memory({ initial: SPARE_BYTES / PAGE_BYTES }));
const workspaces: Map<number, unknown>[] = [];
let usedBytes = 0;

/** The kernels work on whole groups of four doubles. */
export const padded = (width: number): number => (width + 3) & ~3;

/** A zeroed stretch of the thread's memory. When that is full it starts again, and earlier arenas are void. */
export class Arena {
  readonly kernels: Kernels;
  private next: number;

  constructor(doubles: number) {
    // Each array is padded, and a kernel may read a little past the last one.
    const bytes = 8 * padded(doubles + 256);
    if (usedBytes + bytes > memory().buffer.byteLength) {
      for (const kept of workspaces) kept.clear();
      usedBytes = 0;
      // A solve takes turns among the workspaces of its model, its moments, its path and its scores.
      const lacking = 4 * bytes + SPARE_BYTES - memory().buffer.byteLength;
      if (lacking > 0) memory().grow(Math.ceil(lacking / PAGE_BYTES));
    }
    new Uint8Array(memory().buffer, usedBytes, bytes).fill(0);
    this.next = usedBytes;
    usedBytes += bytes;
    this.kernels = new WebAssembly.Instance(module(), { env: { memory: memory(), breakDown } }).exports;
  }

  doubles(length: number): Float64Array {
    return new Float64Array(memory().buffer, this.reserve(length), length);
  }

  integers(length: number): Int32Array {
    return new Int32Array(memory().buffer, this.reserve(Math.ceil(length / 2)), length);
  }

  bytes(length: number): Uint8Array {
    return new Uint8Array(memory().buffer, this.reserve(Math.ceil(length / 8)), length);
  }

  /** Sets the variables of server/wasm/state.ts that have these names. */
  bind(variables: Record<string, number | ArrayBufferView>): void {
    const exported = this.kernels as unknown as Record<string, { value: number }>;
    for (const [name, value] of Object.entries(variables))
      exported[name].value = typeof value === "number" ? value : value.byteOffset;
  }

  private reserve(doubles: number): number {
    const offset = this.next;
    this.next += padded(doubles) * 8;
    return offset;
  }
}

/** Keeps workspaces by their dimensions. One is valid until the next of any kind is asked for. */
export function reused<T>(make: (a: number, b: number, c: number) => T): (a: number, b: number, c?: number) => T {
  const kept = new Map<number, T>();
  workspaces.push(kept);
  return (a, b, c = 0) => remembered(kept, a + 2 ** 16 * b + 2 ** 40 * c, () => make(a, b, c));
}

/** Copies `rows` rows of `width` doubles between matrices of different strides. */
export function copyRows(
  from: Float64Array,
  fromStride: number,
  to: Float64Array,
  toStride: number,
  rows: number,
  width: number,
): void {
  for (let row = 0; row < rows; row++) {
    const source = row * fromStride;
    const target = row * toStride;
    if (width > 96) to.set(from.subarray(source, source + width), target);
    else for (let j = 0; j < width; j++) to[target + j] = from[source + j];
  }
}
