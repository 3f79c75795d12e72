// cash and constraints.budget. Both add a riskless column to every window.
import { CASH } from "../contract/wording.js";
import { refuse, setFix } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import type { History } from "../studies/history.js";
import { seriesOf } from "../studies/window/periods.js";
import { fraction } from "./fraction.js";
import { keyAt, type Names } from "./names.js";

/** What cash earns in a period: a rate, or the name of a series. */
export function resolveCashReturn(
  { cash }: Strategy,
  names: Names,
  periodsPerYear: number,
): number | string | undefined {
  if (!cash) return undefined;
  const { rate, series } = cash;
  if (names.assets.has(CASH) || names.groups.has(CASH)) {
    refuse(
      "duplicate-name",
      keyAt("cash"),
      `An asset or group is already named ${CASH}. Rename it, leave it out with universe.exclude, or use it as cash.series.`,
    );
  }
  if (rate !== undefined && series !== undefined)
    refuse("incompatible-settings", keyAt("cash", "series"), "Give cash either a rate or a series.");
  if (series !== undefined) return names.requireSeries(series, ["cash", "series"]);
  if (rate !== undefined)
    return fraction(rate, ["cash", "rate"], { suspectFrom: 0.3, least: -1, most: 10 }) / periodsPerYear;
  return refuse("missing-setting", keyAt("cash"), "Say what cash earns: give it a rate, such as 3%, or a series.", {
    fixes: [setFix("Let cash earn nothing", ["cash", "rate"], "0%")],
  });
}

/** The history with a series for each riskless column, so that a backtest earns it like any other. */
export function withCashSeries(history: History, columns: string[], earns: number | string): History {
  const series =
    typeof earns === "string" ? seriesOf(history, earns) : new Float64Array(history.periods.length).fill(earns);
  return { ...history, returns: new Map([...history.returns, ...columns.map((name) => [name, series] as const)]) };
}
