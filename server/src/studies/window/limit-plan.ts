// A limit by the names of its assets, as it holds in every window.
import type { EachBound, LinearForm, PortfolioLimit, WrittenLimit } from "../../rules/constraints/mandate.js";

export type ConstraintPlan = WrittenLimit &
  /** Without `asset`, on every asset that has no limit of its own. An infinite limit lifts that. */
  (
    | { kind: "min" | "max"; asset?: string }
    | {
        kind: "linear";
        terms: Map<string, number>;
        /** The part of the sum that is taken less the benchmark's. */
        activeTerms?: Map<string, number>;
        /** The assets that the text names itself, not through a group. */
        named: string[];
        below: number;
        above: number;
        form: LinearForm;
      }
    | { kind: "each"; bound: EachBound; groups: Map<string, string[]> }
    | { kind: "maxActive" }
    | { kind: PortfolioLimit }
  );

/** The columns of universe.attributes that results report. Assets without a value in a column are absent from it. */
export interface AttributesPlan {
  /** For each text column, the assets by value. */
  groupings: Map<string, Map<string, string[]>>;
  numbers: Map<string, { values: Map<string, number>; isFraction: boolean }>;
}
