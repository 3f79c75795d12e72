// The few large figures of a portfolio. All are expected ones: an in-sample figure never stands in for them.
import type { Current, MethodResult, OptimizeResult, Point, Trades } from "../contract/results.js";
import { capitalized } from "../contract/wording.js";
import { type Forecast, forecastsOf } from "./beliefs.js";
import { formatted, said, type Sentence, type Unit } from "./cells.js";
import { chosenPoint } from "./comparison.js";
import { termsOf, worstPeriods } from "./phrases.js";
import { costText, ordersOf, purposeOf } from "./trading.js";

export interface Headline {
  label: string;
  value: string;
  /** The same figure for the holdings. */
  now?: string;
  notes: string[];
}

type Read = (forecast: Forecast) => number | null | undefined;

function shortfall(result: OptimizeResult, { expected, tail }: Point): Headline | undefined {
  if (expected?.cvar == null || !tail) return undefined;
  const { current } = result;
  const now = current?.tail?.confidence === tail.confidence ? current.expected?.cvar : undefined;
  return {
    label: "CVaR",
    value: formatted(expected.cvar, "percent"),
    now: now == null ? undefined : formatted(now, "percent"),
    notes: [worstPeriods(tail.confidence, result)],
  };
}

const orders = (trades: Trades, current?: Current): Headline => ({
  label: trades.money ? "Orders" : "Trades",
  value: String(ordersOf(trades).length),
  notes: said(
    ordersOf(trades).length > 0 && purposeOf(current),
    trades.cost > 0 && `cost ${costText(trades)}`,
    trades.money && `prices of ${trades.money.pricedAt}`,
  ),
});

export function headlinesOf(result: OptimizeResult, method: MethodResult, point: Point): Headline[] {
  if (!point.expected || !point.own) return [];
  const { current, trades, methods } = result;
  const forecasts = forecastsOf(result, method, point);
  const held = current ? forecastsOf(result, methods[0], current) : [];
  const terms = termsOf(result, method);

  /** The figure on the first basis that has it. Where the next one differs, both are named. */
  function tile(label: string, unit: Unit, read: Read, margin?: Read, ...more: Sentence[]): Headline | undefined {
    const [first, second] = forecasts.filter((forecast) => read(forecast) != null);
    if (!first) return undefined;
    const text = (forecast: Forecast) => formatted(read(forecast), unit);
    const [value, width] = [read(first) ?? 0, margin?.(first)];
    const other = second && text(second) !== text(first) && `${text(second)} ${second.basis}`;
    const now = held.find(({ basis }) => basis === first.basis);
    return {
      label: capitalized(label),
      value: text(first),
      now: now && read(now) != null ? text(now) : undefined,
      notes: said(
        other && first.basis,
        width ? `${formatted(value - width, unit)} to ${formatted(value + width, unit)}` : undefined,
        other,
        ...more,
      ),
    };
  }

  const mean = tile(
    "expected return",
    "percent",
    ({ own }) => own?.mean,
    ({ own }) => own?.meanMargin,
  );
  const volatility = tile("volatility", "percent", ({ own }) => own?.volatility, undefined, "a typical year's swing");
  const overBenchmark = tile(
    `over ${terms.briefly}`,
    "signedPercent",
    ({ expected }) => expected?.mean,
    ({ expected }) => expected?.meanMargin,
    `tracking error ${formatted(point.expected.volatility, "percent")}`,
  );
  const ratio = tile(
    terms.ratio,
    "ratio",
    ({ expected }) => expected?.informationRatio,
    ({ expected }) => expected?.margin,
    !terms.isActive && result.benchmark.name !== null && `over ${result.benchmark.name}`,
  );
  const isAnswer = point === chosenPoint(methods[0]);
  return [
    mean,
    volatility,
    terms.isActive && !trades ? overBenchmark : shortfall(result, point),
    trades && isAnswer ? orders(trades, current) : ratio,
  ].filter((one) => one !== undefined);
}
