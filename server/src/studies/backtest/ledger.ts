import { type Account, changes, feeRate, trade } from "../../account/account.js";
import type { Rebalance } from "../../contract/results.js";
import { CASH } from "../../contract/wording.js";
import { Refusal } from "../../findings/finding.js";
import { sum } from "../../numerics/dense.js";
import { type MandatePlan, UNINVESTED, type Weights } from "../plan.js";
import { keptIn } from "../trades/kept.js";
import { isKnown } from "../window/periods.js";
import { type Selection, weightsByName } from "../window/selection.js";
import type { Attribution } from "./attribution.js";
import type { Choice } from "./decisions.js";
import type { PeriodReturns } from "./period-returns.js";

function activeShare(weights: Weights, benchmark: Weights): number {
  const names = new Set([...weights.keys(), ...benchmark.keys()]);
  return sum([...names].map((name) => Math.abs((weights.get(name) ?? 0) - (benchmark.get(name) ?? 0)))) / 2;
}

/** One track of a backtest: what it holds, trades and earns. Without an account it earns the benchmark's return. */
export class Ledger {
  readonly returns: number[] = [];
  readonly excess: number[] = [];
  readonly inFallback: boolean[] = [];
  readonly choices: Pick<Choice, "lambda" | "ratio" | "expected">[] = [];
  /** Half of Σ|w − benchmark| at each rebalance, where the benchmark has weights. */
  readonly activeShares: number[] = [];
  traded = 0;
  /** The rebalances at which it traded, not counting a free first purchase. */
  trades = 0;
  readonly paid = { trading: 0, fees: 0 };
  missingReturns = 0;
  /** The first held asset whose move in a period no return covers. */
  lostMove?: { asset: string; row: number };
  /** The first period in which it lost everything. */
  ruinedIn?: number;
  private readonly unfilled: Weights = new Map();
  private lastPeriod?: PeriodReturns;
  private carried = 0;
  private unpaid = 0;
  private isFallingBack = false;

  constructor(
    private readonly mandate: MandatePlan,
    /** Drifted since the last rebalance. */
    public account?: Account,
    private readonly attribution?: Attribution,
  ) {
    // What the holdings leave is cash, and earns what that does until the first trade.
    const cash = [CASH, UNINVESTED].find((name) => mandate.cash.includes(name));
    const idle = 1 - sum([...this.held.values()]);
    if (account && cash !== undefined && Math.abs(idle) > 1e-12)
      this.account = { weights: new Map(account.weights).set(cash, idle) };
  }

  get held(): Weights {
    return this.account?.weights ?? new Map();
  }

  /** Trades to the choice, or to the fallback. Says which fallback, if any. */
  rebalance(choice: Choice, window: Selection | Refusal): Rebalance["fallback"] {
    const { assets, benchmarkWeights } =
      window instanceof Refusal ? { assets: [], benchmarkWeights: undefined } : window;
    const kept = window instanceof Refusal ? [] : keptIn(window, this.mandate);
    const chosen = weightsByName(choice.weights ?? new Float64Array(), assets);
    this.isFallingBack = choice.fault !== undefined;
    if (!this.isFallingBack) {
      this.choices.push({ lambda: choice.lambda, ratio: choice.ratio, expected: choice.expected });
      if (benchmarkWeights) this.activeShares.push(activeShare(chosen, benchmarkWeights));
      return void (choice.isInsideBand || this.tradeTo(chosen));
    }
    const [target, name] = benchmarkWeights
      ? [this.aroundKept(benchmarkWeights, kept), "the benchmark's weights"]
      : choice.weights
        ? [chosen, "the nearest reachable target"]
        : [undefined, this.account ? "the previous portfolio" : "the benchmark"];
    if (target) this.tradeTo(target);
    return `${choice.fault} Held ${name}.`;
  }

  pass(period: PeriodReturns): void {
    const { row, benchmark, isCarried, returnOf, standInFor } = period;
    const isScored = isKnown(benchmark);
    const grown: Weights = new Map();
    const { account, attribution, carried, mandate } = this;
    let [gross, fees] = [!account && isScored ? benchmark : 0, 0];
    if (!account) attribution?.add("benchmark", 1, gross * (1 + carried));
    account?.weights.forEach((weight, asset) => {
      const own = returnOf(asset);
      if (isScored && !isKnown(own)) this.missingReturns++;
      if (!isKnown(own) && !period.isAwaited(asset)) this.lostMove ??= { asset, row };
      const earned = isKnown(own) ? own : standInFor(asset);
      const fee = mandate.fees ? feeRate(mandate, asset) / mandate.periodsPerYear : 0;
      gross += weight * (earned - fee);
      fees += weight * fee;
      grown.set(asset, weight * (1 + earned - fee));
      attribution?.add(asset, weight, weight * earned * (1 + carried));
    });
    // A portfolio that has lost everything has no weights, and starts afresh.
    if (gross > -1) grown.forEach((value, asset) => grown.set(asset, value / (1 + gross)));
    else this.ruinedIn ??= row;
    this.account = account && gross > -1 ? { weights: grown } : undefined;
    gross += this.fillAtNextPrices(period, gross);
    if (isScored || isCarried) this.paid.fees += fees * (1 + carried);
    attribution?.close(period);
    this.lastPeriod = period;
    const total = gross + this.carried + gross * this.carried;
    this.carried = isCarried ? total : 0;
    if (!isScored) return;
    this.returns.push(total - this.unpaid);
    this.excess.push(total - this.unpaid - benchmark);
    this.inFallback.push(this.isFallingBack);
    this.paid.trading += this.unpaid;
    this.unpaid = 0;
  }

  /** The kept holdings as they are, and the rest in proportion to `weights`. */
  private aroundKept(weights: Weights, kept: string[]): Weights {
    if (kept.length === 0) return weights;
    const [fixed, free] = [
      [...this.held].filter(([asset]) => kept.includes(asset)),
      [...weights].filter(([asset]) => !kept.includes(asset)),
    ];
    const scale = (1 - sum(fixed.map(([, weight]) => weight))) / sum(free.map(([, weight]) => weight));
    return new Map([...fixed, ...free.map(([asset, weight]) => [asset, scale * weight] as const)]);
  }

  /** The gain on what was traded without a price: such a trade is filled at the next one, and escapes no move. */
  private fillAtNextPrices({ returnOf, standInFor, spansGap }: PeriodReturns, gross: number): number {
    let gain = 0;
    for (const [asset, sold] of this.unfilled) {
      const own = returnOf(asset);
      if (isKnown(own) && spansGap(asset)) {
        gain += sold * (own - standInFor(asset));
        this.attribution?.add(asset, 0, sold * (own - standInFor(asset)) * (1 + this.carried));
      }
      if (isKnown(own) || gross <= -1) this.unfilled.delete(asset);
      else this.unfilled.set(asset, (sold * (1 + standInFor(asset))) / (1 + gross));
    }
    return gain;
  }

  private tradeTo(target: Weights): void {
    const { account, mandate, lastPeriod, unfilled } = this;
    const { turnover, cost } = trade(account, target, mandate);
    this.traded += turnover;
    this.trades += Number(turnover > 1e-9);
    this.unpaid += cost;
    if (account && lastPeriod)
      changes(account, target, mandate).forEach((bought, asset) => {
        if (!isKnown(lastPeriod.returnOf(asset))) unfilled.set(asset, (unfilled.get(asset) ?? 0) - bought);
      });
    this.account = { weights: target };
  }
}
