import { KERNELS_BASE64 } from "../generated/kernels.js";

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
  addScaled(y: number, x: number, scale: number, width: number): void;
  unpad(matrix: number, stride: number, count: number): void;
  rescale(matrix: number, stride: number, source: number, scale: number, u: number, shift: number, count: number): void;
  packPanels(...at: [number, number, number, number, number, number, number, number]): void;
  gram(out: number, panels: number, count: number, width: number): void;

  bindInverse(stride: number, ...arrays: number[]): void;
  applyInverse(out: number, x: number, size: number): void;
  solveMembers(whole: number, size: number): number;
  checkSolution(size: number): number;
  growInverse(size: number, pivot: number): number;
  shrinkInverse(size: number, position: number): number;

  bindSteps(assets: number, stride: number, ...arrays: number[]): void;
  spreadVelocity(members: number, solution: number, size: number): number;
  nearestAsset(weightNoise: number, gradientNoise: number, tie: number): number;
  advance(length: number): void;
}

// Node's types leave WebAssembly to the DOM library, which the server must not see.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (size: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

const PAGE_BYTES = 65536;
let compiled: object | undefined;

/** The kernels work on whole groups of four doubles. */
export const padded = (width: number): number => (width + 3) & ~3;

/** Zeroed memory that the kernels can reach. It never grows, so its arrays stay valid. */
export class Arena {
  readonly kernels: Kernels;
  private readonly buffer: ArrayBuffer;
  private used = 0;

  constructor(doubles: number) {
    const pages = Math.ceil((doubles * 8) / PAGE_BYTES) + 1;
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    compiled ??= new WebAssembly.Module(Buffer.from(KERNELS_BASE64, "base64"));
    this.kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports;
    this.buffer = memory.buffer;
  }

  doubles(length: number): Float64Array {
    return new Float64Array(this.buffer, this.reserve(length), length);
  }

  integers(length: number): Int32Array {
    return new Int32Array(this.buffer, this.reserve(Math.ceil(length / 2)), length);
  }

  private reserve(doubles: number): number {
    const offset = this.used;
    this.used += padded(doubles) * 8;
    return offset;
  }
}

/** Keeps the last few workspaces of a thread by their two dimensions, since an arena is slow to make. */
export function reused<T>(make: (a: number, b: number) => T): (a: number, b: number) => T {
  const kept: { a: number; b: number; workspace: T }[] = [];
  return (a, b) => {
    for (const entry of kept) if (entry.a === a && entry.b === b) return entry.workspace;
    kept.unshift({ a, b, workspace: make(a, b) });
    kept.length = Math.min(kept.length, a > 200 ? 3 : 12);
    return kept[0].workspace;
  };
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
