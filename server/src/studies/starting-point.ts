// The level of risk, the cap and the cash that a first strategy asks for. Without them, the best ratio over a rate of
// zero is a corner: one fund, or all in bills.
import { quantile } from "../numerics/dense.js";
import { meanAndDeviation } from "../numerics/ratios.js";
import { isKnown } from "./window/periods.js";

export interface StartingPoint {
  /** The series that are all but riskless. They count in neither the cap nor the level. */
  riskless: string[];
  /** The calmest of those. */
  cash?: string;
  /** Absent where so few assets leave nothing to cap. */
  max?: number;
  /** An annual volatility, in whole percent. Absent where one asset, or too little risk, leaves nothing to choose. */
  level?: number;
}

/** Funds of Treasury bills stay under this annual volatility, and funds of one- to three-year bonds above it. */
const RISKLESS_VOLATILITY = 0.01;
/** Over decades a bill rate ranges this widely, but still never loses. */
const WIDEST_RATE = 0.04;
/** The cap, as a multiple of an equal weight. */
const CAP = 2.5;
/** The level, as a share of the volatility of equal weights. */
const LEVEL = 0.85;

function profileOf(name: string, all: ArrayLike<number>, periodsPerYear: number) {
  const values = Float64Array.from(all).filter(isKnown);
  const { mean, deviation } = meanAndDeviation(values);
  const volatility = deviation * Math.sqrt(periodsPerYear);
  // Appraised property may not lose for years either, but it earns many times its volatility.
  const isRate =
    values.length >= 20 &&
    volatility < WIDEST_RATE &&
    mean * periodsPerYear < 2.5 * volatility &&
    values.every((value) => value > -0.001);
  return { name, all, volatility, isCalm: volatility < RISKLESS_VOLATILITY || isRate };
}

/** In each period, over the series that have a return. */
function equallyWeighted(series: ArrayLike<number>[]): number[] {
  const known = (t: number) => series.map((values) => values[t]).filter(isKnown);
  return Array.from(series[0], (_, t) => known(t))
    .filter((returns) => returns.length > 0)
    .map((returns) => returns.reduce((a, b) => a + b) / returns.length);
}

/** `returns` are those of a window's assets, with NaN for a gap. */
export function startingPoint(returns: Map<string, ArrayLike<number>>, periodsPerYear: number): StartingPoint {
  const profiles = [...returns]
    .map(([name, values]) => profileOf(name, values, periodsPerYear))
    .filter(({ volatility }) => volatility >= 0)
    .sort((a, b) => a.volatility - b.volatility);
  // Among short bonds alone, the calmest is an asset like the rest.
  const others = profiles.filter(({ isCalm }) => !isCalm).map(({ volatility }) => volatility);
  const usual = others.length > 0 ? quantile(others, 0.5) : 0;
  const riskless = profiles.filter(({ isCalm, volatility }) => isCalm && 3 * volatility < usual);
  const risky = profiles.filter((one) => !riskless.includes(one));
  const point = { riskless: riskless.map(({ name }) => name), cash: riskless.at(0)?.name };
  if (risky.length === 0 || profiles.length < 2) return point;

  const { deviation } = meanAndDeviation(equallyWeighted(risky.map(({ all }) => all)));
  const level = Math.round(100 * LEVEL * deviation * Math.sqrt(periodsPerYear)) / 100;
  const max = Math.ceil((20 * CAP) / risky.length) / 20;
  return { ...point, max: max < 1 ? max : undefined, level: level > 0 ? level : undefined };
}
