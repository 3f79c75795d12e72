import type { Account } from "../../account/account.js";
import type { ByAsset, Rebalance } from "../../contract/results.js";
import { count } from "../../contract/wording.js";
import type { Finding, Refusal } from "../../findings/finding.js";
import { remembered } from "../../numerics/once.js";
import { prefixed } from "../method-findings.js";
import { type Groupings, type MethodPlan, UNINVESTED } from "../plan.js";
import type { Selection } from "../window/selection.js";
import { Attribution } from "./attribution.js";
import type { Choices, DecisionJob } from "./decisions.js";
import { Ledger } from "./ledger.js";
import type { PeriodReturns } from "./period-returns.js";

const isOffLevel = ({ code }: Finding) => code === "level-out-of-reach";

/** One method's way through the test periods: a track for its own choice, and one for each fixed λ, target or level. */
export class Walk {
  readonly main: Ledger;
  readonly fixed: Ledger[];
  readonly attribution: Attribution;
  /** A date on which the holdings were inside the band is none of these. */
  readonly rebalances: Rebalance[] = [];
  /** The first of each kind. */
  private readonly findings = new Map<string, Finding>();
  private readonly dates = { all: 0, offLevel: 0 };

  constructor(
    readonly method: MethodPlan,
    start: Account | undefined,
    groupings: Groupings,
  ) {
    this.attribution = new Attribution(groupings);
    this.main = new Ledger(method.mandate, start, this.attribution);
    this.fixed = method.targets.length > 1 ? method.targets.map(() => new Ledger(method.mandate, start)) : [];
  }

  /** A level that is out of reach now and then is to be expected, and the nearest one on its first date is no remedy. */
  warnings(): Finding[] {
    const { all, offLevel } = this.dates;
    return [...this.findings.values()].map((found) => {
      if (!isOffLevel(found)) return found;
      const message = `${found.message} A level was out of reach on ${offLevel} of ${count(all, "date")}.`;
      return { ...found, message, fixes: undefined, severity: 2 * offLevel < all ? "info" : found.severity };
    });
  }

  held(): DecisionJob["held"] {
    return { main: this.main.account, fixed: this.fixed.map(({ account }) => account) };
  }

  rebalance({ main, fixed, findings }: Choices, selection: Selection | Refusal, period: string): void {
    const fallback = this.main.rebalance(main, selection);
    this.fixed.forEach((ledger, track) => ledger.rebalance(fixed[track] ?? main, selection));
    for (const found of prefixed(`In the backtest, first for ${period}: `, findings))
      remembered(this.findings, `${found.code} ${found.severity}`, () => found);
    this.dates.all++;
    if (findings.some(isOffLevel)) this.dates.offLevel++;
    if (main.isInsideBand && !fallback) return;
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
  }

  pass(period: PeriodReturns): void {
    for (const ledger of [this.main, ...this.fixed]) ledger.pass(period);
  }
}
