// Whether the trades to the chosen portfolio are worth making.
import type { Current, Edge } from "../contract/results.js";

/** Cash or debt of up to this share of the account, beyond what the mandate allows, is no reason to trade. */
export const LOOSE_CASH = 0.02;

export interface Grounds {
  turnover: number;
  isInsideBand: boolean;
  breaksLimit: boolean;
  /** The cash beyond what the mandate allows. Below 0 it is debt. */
  excessCash: number;
  /** In expected reward a year, before costs. Absent where the two portfolios cannot be compared. */
  gain?: Edge;
  /** As a share of the account. */
  costAndTax: number;
}

type Verdict = Pick<Current, "verdict" | "reason">;

/** The first ground that fits decides. */
export function verdictOn({ turnover, isInsideBand, breaksLimit, excessCash, gain, costAndTax }: Grounds): Verdict {
  if (turnover < 1e-9) return { verdict: "hold", reason: isInsideBand ? "inside-band" : "no-trades" };
  if (Math.abs(excessCash) > LOOSE_CASH) return { verdict: "trade", reason: excessCash > 0 ? "idle-cash" : "debt" };
  if (breaksLimit) return { verdict: "trade", reason: "breaks-limit" };
  if (!gain) return {};
  if (gain.difference <= costAndTax + 1e-9) return { verdict: "hold", reason: "costs-more" };
  // A margin that covers the gain is no evidence that the two are alike.
  return gain.difference - costAndTax > gain.margin
    ? { verdict: "trade", reason: "clear-gain" }
    : { verdict: "undecided", reason: "within-noise" };
}
