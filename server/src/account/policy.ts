// When to trade. One policy serves today's orders and the backtest.
import type { Current } from "../contract/results.js";
import { type Account, cashShare, changes, type Costs, type Weights } from "./account.js";

export type CalendarSpan = "week" | "month" | "quarter" | "year";

export interface Policy {
  every: CalendarSpan | number;
  band?: number;
}

export const SPANS_PER_YEAR: Record<CalendarSpan, number> = { week: 52, month: 12, quarter: 4, year: 1 };

const DAY_MS = 86_400_000;

/** The same for all periods of one span. A label is 2009, 2009-Q4, 2009-12 or 2009-12-31. */
function spanOf(label: string, span: CalendarSpan): number {
  const [year, part] = [Number(label.slice(0, 4)), label.slice(5, 7)];
  // Day 0 was a Thursday, and a week starts on Monday.
  if (span === "week") return Math.floor((Date.parse(label) / DAY_MS + 3) / 7);
  const month = part.startsWith("Q") ? 3 * Number(part[1]) - 1 : Number(part) - 1;
  return span === "year" ? year : Math.floor(((12 * year + month) * SPANS_PER_YEAR[span]) / 12);
}

/** Whether the policy looks at the account before the period at `position` of `labels`. */
export const isDue = ({ every }: Policy, labels: string[], position: number): boolean =>
  typeof every === "number"
    ? position % every === 0
    : position === 0 || spanOf(labels[position], every) !== spanOf(labels[position - 1], every);

/** The asset, or cash, that is furthest from its target. */
export function largestDrift(
  account: Account,
  target: Weights,
  band: number,
  costs: Costs,
): NonNullable<Current["drift"]> {
  const ofCash = cashShare(target, costs) - cashShare(account.weights, costs);
  return [...changes(account, target, costs), ["cash", ofCash] as const]
    .map(([asset, change]) => ({ asset, distance: Math.abs(change), band }))
    .reduce((furthest, other) => (other.distance > furthest.distance + 1e-12 ? other : furthest));
}
