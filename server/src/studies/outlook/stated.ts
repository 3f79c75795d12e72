// What the user states about the returns, under `assumptions`.
import type { Vector } from "../../numerics/dense.js";

/** Annual, and in the order of `assets`. Beside data, what is left out comes from the window. */
export interface Stated {
  assets: string[];
  mean?: Vector;
  /** The means are growth rates. */
  isCompound: boolean;
  /** NaN where none is stated. */
  volatility?: Vector;
  correlation?: Vector;
  /** The standard error of each mean, or one figure to be shared out by volatility. */
  uncertainty?: Vector | number;
}
