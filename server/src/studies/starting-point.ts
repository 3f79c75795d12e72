// The level of risk, the cap and the cash that a first strategy asks for. Without them, the best ratio over a rate of
// zero is a corner: one fund, or all in bills.
import { average, indices, quadratic, quantile, submatrix, tabulateMatrix, type Vector } from "../numerics/dense.js";
import { meanAndDeviation } from "../numerics/ratios.js";
import { equalWeights, weightedMoments } from "../numerics/weighted-moments.js";
import { solveWithQuadprog } from "../solver/fallback.js";
import { budgetRow } from "../solver/region.js";
import { isKnown } from "./window/periods.js";

export interface StartingPoint {
  /** The assets that are all but riskless. They count in neither the cap nor the level. */
  riskless: string[];
  /** The calmest of those. */
  cash?: string;
  /** Absent where so few assets leave nothing to cap. */
  max?: number;
  /** An annual volatility, in whole percent. Absent where one asset, or too little risk, leaves nothing to choose. */
  level?: number;
}

/** Annual figures. Assets go by their positions in `names`. */
interface Risks {
  names: string[];
  volatilities: number[];
  /** Whether the asset earns a rate of interest, however far that has ranged. */
  isRate(asset: number): boolean;
  ofEqualWeights(assets: number[]): number;
  /** The least volatility to expect of these assets under a cap. */
  least(assets: number[], max: number): number;
}

/** Funds of Treasury bills stay under this annual volatility, and funds of one- to three-year bonds above it. */
const RISKLESS_VOLATILITY = 0.01;
/** Over decades a bill rate ranges this widely, but still never loses. */
const WIDEST_RATE = 0.04;
/** The cap, as a multiple of an equal weight. */
const CAP = 2.5;
/** The level, as a share of the volatility of equal weights. */
const LEVEL = 0.85;
/** More assets than this leave room below the level. */
const MOST_ALIKE = 120;

/** `periods` are those that the covariance was estimated from. */
function leastVolatility(covariance: Vector, m: number, max: number, periods = Infinity): number {
  const region = { lower: new Float64Array(m), upper: new Float64Array(m).fill(max), rows: [budgetRow(m)] };
  const weights = solveWithQuadprog({ mean: new Float64Array(m), covariance, secondMoment: false }, region, 0);
  if (!weights) return 0;
  // Each fitted weight takes a little off the volatility, which new periods give back.
  const fitted = weights.filter((weight) => weight > 0).length;
  return Math.sqrt(quadratic(covariance, weights)) * (1 + fitted / periods);
}

function recipe(risks: Risks): StartingPoint {
  const { names, volatilities } = risks;
  const all = indices(names.length)
    .filter((i) => volatilities[i] >= 0)
    .sort((a, b) => volatilities[a] - volatilities[b]);
  const isCalm = (i: number) => volatilities[i] < RISKLESS_VOLATILITY || risks.isRate(i);
  // Among short bonds alone, the calmest is an asset like the rest.
  const others = all.filter((i) => !isCalm(i)).map((i) => volatilities[i]);
  const usual = others.length > 0 ? quantile(others, 0.5) : 0;
  const isRiskless = (i: number) => isCalm(i) && 3 * volatilities[i] < usual;
  const [riskless, risky] = [all.filter(isRiskless).map((i) => names[i]), all.filter((i) => !isRiskless(i))];
  if (all.length < 2) return { riskless };

  const max = Math.min(1, Math.ceil((20 * CAP) / risky.length) / 20);
  // Without cash, assets that move together may not come down to the usual level.
  const least = riskless.length === 0 && risky.length <= MOST_ALIKE ? risks.least(risky, max) : 0;
  const percent = Math.round(100 * LEVEL * risks.ofEqualWeights(risky));
  const level = percent > 0 ? Math.max(percent, Math.ceil(100 * least)) / 100 : undefined;
  return { riskless, cash: riskless.at(0), max: max < 1 ? max : undefined, level };
}

/** `returns` are those of a window's assets, with NaN for a gap. */
export function startingPoint(returns: Map<string, ArrayLike<number>>, periodsPerYear: number): StartingPoint {
  const series = [...returns.values()];
  const known = series.map((values) => Float64Array.from(values).filter(isKnown));
  const volatilityOf = (values: ArrayLike<number>) => meanAndDeviation(values).deviation * Math.sqrt(periodsPerYear);
  const volatilities = known.map(volatilityOf);
  const rowsOf = (assets: number[]) =>
    Array.from(series[0], (_, t) => assets.map((i) => series[i][t]).filter(isKnown)).filter((row) => row.length > 0);
  return recipe({
    names: [...returns.keys()],
    volatilities,
    // Appraised property may not lose for years either, but it earns many times its volatility.
    isRate: (i) =>
      known[i].length >= 20 &&
      volatilities[i] < WIDEST_RATE &&
      average(known[i]) * periodsPerYear < 2.5 * volatilities[i] &&
      known[i].every((value) => value > -0.001),
    ofEqualWeights: (assets) => volatilityOf(rowsOf(assets).map(average)),
    least(assets, max) {
      const rows = rowsOf(assets).filter((row) => row.length === assets.length);
      const [n, m] = [rows.length, assets.length];
      if (n < 12) return 0;
      const data = tabulateMatrix(n, m, (t, i) => rows[t][i]);
      const { covariance } = weightedMoments(data, m, equalWeights(n));
      return leastVolatility(covariance, m, max, n) * Math.sqrt(periodsPerYear);
    },
  });
}

/** The same for forecasts without a history. `covariance` is annual. */
export function statedStartingPoint(names: string[], covariance: Vector): StartingPoint {
  const among = (assets: number[]) => submatrix(covariance, names.length, assets);
  return recipe({
    names,
    volatilities: names.map((_, i) => Math.sqrt(covariance[i * names.length + i])),
    isRate: () => false,
    ofEqualWeights: (assets) => Math.sqrt(quadratic(among(assets), equalWeights(assets.length))),
    least: (assets, max) => leastVolatility(among(assets), assets.length, max),
  });
}
