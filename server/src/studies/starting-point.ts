// The level of risk, the cap and the cash that a first strategy asks for. Without them, the best ratio over a rate of
// zero is a corner: one fund, or all in bills.
import { average, indices, quadratic, quantile, submatrix, tabulateMatrix, type Vector } from "../numerics/dense.js";
import { meanAndDeviation } from "../numerics/ratios.js";
import { equalWeights, weightedMoments } from "../numerics/weighted-moments.js";
import { solveWithQuadprog } from "../solver/fallback.js";
import { highestMeanPoint } from "../solver/feasibility.js";
import { budgetRow, type Region } from "../solver/region.js";
import { isKnown } from "./window/periods.js";

export interface StartingPoint {
  /** The assets that are all but riskless. They count in neither the cap nor the level. */
  riskless: string[];
  /** The calmest of those. */
  cash?: string;
  /** Absent where so few assets leave nothing to cap. */
  max?: number;
  /** An annual volatility. Absent where one asset, or too little risk, leaves nothing to choose. */
  level?: number;
}

/** Annual figures. Assets go by their positions in `names`. */
interface Risks {
  names: string[];
  volatilities: number[];
  /** Whether the asset earns a rate of interest, however far that has ranged. */
  isRate(asset: number): boolean;
  ofEqualWeights(assets: number[]): number;
  /** The volatility to expect at the two ends of the frontier under a cap. NaN where it is not known. */
  reach(assets: number[], max: number): [least: number, most: number];
}

/** Funds of Treasury bills stay under this annual volatility, and funds of one- to three-year bonds above it. */
const RISKLESS_VOLATILITY = 0.01;
/** Over decades a bill rate ranges this widely, but still never loses. */
const WIDEST_RATE = 0.04;
/** The cap, as a multiple of an equal weight. */
const CAP = 2.5;
/** The level, as a share of the volatility of equal weights. */
const LEVEL = 0.85;
/** More assets than this leave room on both sides of the level. */
const MOST_ALIKE = 120;

const regionOf = (m: number, max: number): Region => ({
  lower: new Float64Array(m),
  upper: new Float64Array(m).fill(max),
  rows: [budgetRow(m)],
});
const leastRisky = (covariance: Vector, m: number, max: number) =>
  solveWithQuadprog({ mean: new Float64Array(m), covariance, secondMoment: false }, regionOf(m, max), 0);
const riskOf = (covariance: Vector, weights: Vector | undefined) =>
  weights ? Math.sqrt(quadratic(covariance, weights)) : NaN;

/** In whole percent, unless the frontier is too short to hold one. An end that is not known is NaN. */
function levelWithin(usual: number, least: number, most: number): number | undefined {
  const [percent, lowest, highest] = [Math.round(100 * usual), Math.ceil(100 * least), Math.floor(100 * most)];
  if (!(percent > 0)) return undefined;
  if (lowest > highest) return Math.round(500 * (least + most)) / 1000;
  return Math.min(Math.max(percent, lowest || 1), highest || Infinity) / 100;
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
  // The usual level may lie off the frontier: below it if the assets move together, above it if the calm ones did best.
  const [least, most] = risky.length <= MOST_ALIKE ? risks.reach(risky, max) : [NaN, NaN];
  const level = levelWithin(LEVEL * risks.ofEqualWeights(risky), riskless.length > 0 ? 0 : least, most);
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
    reach(assets, max) {
      const rows = rowsOf(assets).filter((row) => row.length === assets.length);
      const [n, m] = [rows.length, assets.length];
      if (n < 12) return [NaN, NaN];
      const { mean, covariance } = weightedMoments(
        tabulateMatrix(n, m, (t, i) => rows[t][i]),
        m,
        equalWeights(n),
      );
      const annual = covariance.map((entry) => entry * periodsPerYear);
      const calmest = leastRisky(annual, m, max);
      // The mean and each fitted weight take a little off the volatility, which new periods give back.
      const fitted = calmest?.filter((weight) => weight > 0).length ?? 0;
      const least = riskOf(annual, calmest) * (1 + (fitted + 1) / n);
      return [least, riskOf(annual, highestMeanPoint(regionOf(m, max), mean))];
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
    reach: (assets, max) => [riskOf(among(assets), leastRisky(among(assets), assets.length, max)), NaN],
  });
}
