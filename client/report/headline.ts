// The few large figures of a portfolio. All are expected ones: an in-sample figure never stands in for them.
import type { OptimizeResult, Scored, Trades } from "../../server/src/contract/results.js";
import { decimal, finePercent, type Format, percent, percentTick, signedPercent } from "./parts/format.js";
import { isOrder, periodName, termsOf } from "./reading.js";
import type { Selection } from "./selection.js";

export interface Headline {
  label: string;
  value: string;
  /** The same figure for the holdings. */
  now?: string;
  notes: (string | false | undefined)[];
}

const range = (value: number, margin: number | null, format: Format) =>
  margin ? `${format(value - margin)} to ${format(value + margin)}` : undefined;

function shortfall(result: OptimizeResult, { expected, tail }: Scored): Headline[] {
  if (expected?.cvar == null || !tail) return [];
  const { current } = result;
  const now = current?.tail?.confidence === tail.confidence ? current.expected?.cvar : undefined;
  return [
    {
      label: "CVaR",
      value: percent(expected.cvar),
      now: now == null ? undefined : percent(now),
      notes: [`mean loss in the worst ${percentTick(1 - tail.confidence)} of ${periodName(result)}s`],
    },
  ];
}

function orders({ trades, cost, money }: Trades): Headline {
  const paid = money ? [decimal(money.costs), money.currency].filter(Boolean).join(" ") : finePercent(cost);
  return {
    label: money ? "Orders" : "Trades",
    value: String(trades.filter(isOrder).length),
    notes: [`cost ${paid}`, money ? `prices of ${money.pricedAt}` : "of the portfolio"],
  };
}

export function headlinesOf({ result, method, point, isAnswer }: Omit<Selection, "look">): Headline[] {
  const { expected, own } = point;
  if (!expected || !own) return [];
  const { current, trades } = result;
  const terms = termsOf(result, method);
  const { against } = termsOf(result);
  const ownFigures: Headline[] = [
    {
      label: "Expected return",
      value: percent(own.mean),
      now: current?.own ? percent(current.own.mean) : undefined,
      notes: [range(own.mean, own.meanMargin, percent)],
    },
    {
      label: "Volatility",
      value: percent(own.volatility),
      now: current?.own ? percent(current.own.volatility) : undefined,
      notes: ["a typical year’s swing"],
    },
  ];
  const overBenchmark: Headline = {
    label: `Over ${terms.briefly}`,
    value: signedPercent(expected.mean),
    notes: [range(expected.mean, expected.meanMargin, percent), `tracking error ${percent(expected.volatility)}`],
  };
  const { informationRatio, margin } = expected;
  const ratio: Headline[] = (informationRatio === null ? [] : [informationRatio]).map((value) => ({
    label: terms.ratio,
    value: decimal(value),
    notes: [range(value, margin, decimal), !terms.isActive && against !== null && `over ${against}`],
  }));
  if (trades) return [...ownFigures, ...shortfall(result, point), ...(isAnswer ? [orders(trades)] : ratio)];
  return [...ownFigures, ...(terms.isActive ? [overBenchmark] : shortfall(result, point)), ...ratio];
}
