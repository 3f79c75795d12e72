import type { ByAsset, Rebalance } from "../../contract/results.js";
import type { Finding, Refusal } from "../../findings/finding.js";
import { remembered } from "../../numerics/once.js";
import { prefixed } from "../method-findings.js";
import { type MethodPlan, UNINVESTED, type Weights } from "../plan.js";
import type { Selection } from "../window/selection.js";
import { Account } from "./account.js";
import type { Decision, DecisionJob } from "./decisions.js";
import type { PeriodReturns } from "./period-returns.js";

/** One method's way through the test periods: an account for its own choice, and one for each fixed λ or target. */
export class Walk {
  readonly main: Account;
  readonly fixed: Account[];
  readonly rebalances: Rebalance[] = [];
  /** The first of each kind. */
  readonly warnings = new Map<string, Finding>();

  constructor(
    readonly method: MethodPlan,
    start: Weights | undefined,
  ) {
    this.main = new Account(method.mandate, start);
    this.fixed = method.targets.map(() => new Account(method.mandate, start));
  }

  held(): DecisionJob["held"] {
    return { main: this.main.held, fixed: this.fixed.map(({ held }) => held) };
  }

  rebalance({ main, fixed, findings }: Decision, selection: Selection | Refusal, period: string): void {
    const fallback = this.main.rebalance(main, selection);
    this.fixed.forEach((account, track) => account.rebalance(fixed[track] ?? main, selection));
    const annual = (ratio: number | null = null) =>
      fallback || ratio === null ? null : Math.sqrt(this.method.mandate.periodsPerYear) * ratio;
    const weights: ByAsset = Object.fromEntries([...this.main.held].filter(([asset]) => asset !== UNINVESTED));
    const [estimatedRatio, expectedRatio] = [annual(main.ratio), annual(main.expected?.ratio)];
    this.rebalances.push({
      period,
      lambda: fallback ? null : main.lambda,
      estimatedRatio,
      expectedRatio,
      weights,
      fallback,
    });
    for (const found of prefixed(`In the backtest, first for ${period}: `, findings))
      remembered(this.warnings, found.code, () => found);
  }

  pass(period: PeriodReturns): void {
    for (const account of [this.main, ...this.fixed]) account.pass(period);
  }
}
