import { isYield, type Series, type Source } from "./model.js";
import { unitsStatedIn } from "./parse/header-units.js";

export const DIVISORS = { decimal: 1, percent: 100, "basis points": 10_000 };

export interface Units {
  scale: keyof typeof DIVISORS;
  /** Turns the values as read into fractions. */
  divisor: number;
  isLog: boolean;
}

/** The units of returns or yields: by the cells' percent signs, else by `units`, else by the header. */
export function unitsOf(
  { header = "", hasPercentSigns }: Pick<Series, "header" | "hasPercentSigns">,
  source: Pick<Source, "role" | "settings">,
): Units {
  if (source.role !== "returns" && !isYield(source)) return { scale: "decimal", divisor: 1, isLog: false };
  const { units } = source.settings;
  const stated = unitsStatedIn(header);
  const isLog = !isYield(source) && (units === "log" || stated.isLog === true);
  if (hasPercentSigns) return { scale: "percent", divisor: 1, isLog };
  const scale =
    units === "percent" || units === "decimal" ? units : (stated.scale ?? (isYield(source) ? "percent" : "decimal"));
  return { scale, divisor: DIVISORS[scale], isLog };
}

/** The series with its returns, or its annual rates, as simple fractions. */
export function inDecimals(series: Series, source: Source): Series {
  const { divisor, isLog } = unitsOf(series, source);
  if (divisor === 1 && !isLog) return series;
  return { ...series, values: series.values.map((value) => (isLog ? Math.expm1(value / divisor) : value / divisor)) };
}
