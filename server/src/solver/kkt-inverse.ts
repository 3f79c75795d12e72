// The memory of server/wasm/inverse.ts, which solves the Karush–Kuhn–Tucker system of active-set.ts.
import type { Arena } from "../numerics/arena.js";
import { TOLERANCES } from "./tolerances.js";

/** By the names that server/wasm/state.ts gives them. */
export function inverseArrays(arena: Arena, stride: number) {
  const [members, position, inOrder] = [0, 0, 0].map(() => arena.integers(stride));
  const [right, solution, residual, product, spare] = [0, 0, 0, 0, 0].map(() => arena.doubles(stride));
  const [system, inverse] = [0, 0].map(() => arena.doubles(stride * stride));
  inOrder.forEach((_, p) => (inOrder[p] = p));
  const { ridge } = TOLERANCES;
  return { stride, ridge, members, position, inOrder, system, inverse, right, solution, residual, product, spare };
}
