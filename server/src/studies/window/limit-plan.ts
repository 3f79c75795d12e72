// A limit by the names of its assets, as it holds in every window.
import type { PortfolioLimit, WrittenLimit } from "../../rules/constraints/mandate.js";

export type ConstraintPlan = WrittenLimit &
  /** Without `asset`, on every asset that has no limit of its own. An infinite limit lifts that. */
  (
    | { kind: "min" | "max"; asset?: string }
    /** `named` are the assets that the text names itself, not through a group. */
    | { kind: "linear"; terms: Map<string, number>; named: string[]; below: number; above: number }
    | { kind: PortfolioLimit }
  );
