// How a portfolio stands against its limits.

/** A constraint at the chosen point. */
export interface ConstraintReport {
  /** Where it is written, such as ["constraints", "linear", 0]. */
  path: (string | number)[];
  text: string;
  /** A sum with coefficients of its own, such as a duration, is a plain number. */
  unit: "fraction" | "count" | "number";
  /** Both sides of the line have names, and `value` is their difference. */
  isDifference?: true;
  /** For a limit on every asset or value, that of the one nearest to it. Of an active limit there, without its sign. */
  value: number;
  limit: number;
  status: "slack" | "binding" | "broken";
  /** The assets that sit on a limit on every asset. */
  assets?: string[];
  /** For a limit under `each`: the column's values that sit on it, or break it. */
  values?: string[];
  /**
   * The change in fitted reward (at the effective λ) and volatility per unit by which the limit is eased:
   * a hundredth of it per percentage point, or all of it for one more asset.
   */
  shadowPrice: { reward: number | null; volatility: number } | null;
}

/** By column of universe.attributes: the weighted sum, or for a text column the weight in each value. */
export type Exposures = Record<string, number | Record<string, number>>;
