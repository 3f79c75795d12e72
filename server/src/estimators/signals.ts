// The paper's stochastic regression (5.2), pooled over the assets.
//
// In each period the scores are standardised across the assets, and the returns, less their average, are regressed on
// them. A signal's slope is the average of the periods' slopes, and its standard error is theirs (Fama and MacBeth,
// 1973). With a flat prior on the share u of the slope's variance that is noise, u has a posterior density in
// proportion to √u·exp(−t²u/2). The forecast keeps 1 − E[u] of the slope: about half at t = 2, and 1 − 3/t² far out.
import {
  average,
  cholesky,
  dot,
  indices,
  pick,
  pickColumns,
  pickRows,
  solveFactored,
  sum,
  tabulate,
  tabulateMatrix,
  type Vector,
} from "../numerics/dense.js";
import type { Moments } from "../numerics/weighted-moments.js";
import type { Rows } from "./estimation.js";
import { aroundRiskless } from "./moments.js";
import { type ShrunkMeans, shrunkMeans, truncatedGammaMean } from "./shrunk.js";

export interface Signal {
  name: string;
  /** Periods × assets: the standardised scores that were known before each period. One that is missing is 0. */
  scores: Vector;
  /** The same for the period to come. */
  next: Vector;
  /** Each period's slope beside the other signals and without them, and its information coefficient. NaN without scores. */
  slopes: Vector;
  slopesAlone: Vector;
  correlations: Vector;
}

/** A cross-section with fewer assets says nothing. */
const FEWEST_ASSETS = 2;
/** With fewer periods a standard error cannot be trusted, and the signal earns no weight. */
const FEWEST_PERIODS = 8;

function standardised(raw: Vector, among: number[]): Vector {
  const known = among.filter((i) => !Number.isNaN(raw[i]));
  const scores = new Float64Array(raw.length);
  const mean = average(pick(raw, known));
  const deviation = Math.sqrt(average(known.map((i) => (raw[i] - mean) ** 2)));
  if (known.length >= FEWEST_ASSETS && deviation > 1e-12 * Math.abs(mean))
    for (const i of known) scores[i] = (raw[i] - mean) / deviation;
  return scores;
}

/** Each signal's raw scores have a row for each period of `returns`, and one more. `among` are the scored columns. */
export function signalsOn(raw: Map<string, Vector>, returns: Vector, m: number, among: number[]): Signal[] {
  const n = returns.length / m;
  const row = (matrix: Vector, t: number) => matrix.subarray(t * m, (t + 1) * m);
  const signals = [...raw].map(([name, values]): Signal => {
    const scores = new Float64Array(n * m);
    for (let t = 0; t < n; t++) scores.set(standardised(row(values, t), among), t * m);
    const [slopes, slopesAlone, correlations] = indices(3).map(() => new Float64Array(n));
    return { name, scores, next: standardised(row(values, n), among), slopes, slopesAlone, correlations };
  });
  const size = signals.length;
  for (let t = 0; t < n; t++) {
    const earned = pick(row(returns, t), among);
    const level = average(earned);
    const spread = earned.map((value) => value - level);
    const columns = signals.map(({ scores }) => pick(row(scores, t), among));
    const gram = tabulateMatrix(size, size, (a, b) => dot(columns[a], columns[b]));
    const cross = tabulate(size, (a) => dot(columns[a], spread));
    const slopes = solveFactored(cholesky(gram, size), cross);
    signals.forEach((signal, a) => {
      signal.slopes[t] = gram[a * size + a] > 0 ? slopes[a] : NaN;
      signal.slopesAlone[t] = cross[a] / gram[a * size + a];
      signal.correlations[t] = cross[a] / Math.sqrt(gram[a * size + a] * dot(spread, spread));
    });
  }
  return signals;
}

export const signalInPeriods = (signal: Signal, kept: ArrayLike<number>): Signal => ({
  ...signal,
  scores: pickRows(signal.scores, signal.next.length, kept),
  slopes: pick(signal.slopes, kept),
  slopesAlone: pick(signal.slopesAlone, kept),
  correlations: pick(signal.correlations, kept),
});

export const signalOfColumns = (signal: Signal, columns: number[]): Signal => ({
  ...signal,
  scores: pickColumns(signal.scores, signal.next.length, columns),
  next: pick(signal.next, columns),
});

type Weighted = Pick<Rows, "weights" | "periods">;

export const allPeriods = (n: number): Weighted => ({
  weights: new Float64Array(n).fill(1 / n),
  periods: Int32Array.from(indices(n)),
});

export function slopeIn({ slopes }: Signal, { weights, periods }: Weighted) {
  const values = pick(slopes, periods);
  const shares = weights.map((weight, t) => (Number.isNaN(values[t]) ? 0 : weight));
  const total = sum(shares);
  const averaged = (of: (value: number) => number) =>
    sum(shares.map((share, t) => share && share * of(values[t]))) / total;
  const count = total * weights.length;
  const slope = averaged((value) => value);
  const standardError = Math.sqrt(averaged((value) => (value - slope) ** 2) / (count - 1));
  const tSquared = Math.min((slope / standardError) ** 2, 1e9);
  const shareKept = count > FEWEST_PERIODS - 0.5 && tSquared > 0 ? 1 - truncatedGammaMean(1.5, tSquared / 2) : 0;
  return { slope, standardError, shareKept, kept: shareKept && shareKept * slope };
}

/** What each signal's `scores` add to the means. */
export function signalEffect(signals: Signal[], rows: Weighted, scores: (signal: Signal, k: number) => Vector): Vector {
  const effect = new Float64Array(signals[0].next.length);
  signals.forEach((signal, k) => {
    const { kept } = slopeIn(signal, rows);
    if (kept !== 0) scores(signal, k).forEach((score, i) => (effect[i] += kept * score));
  });
  return effect;
}

function averageScores({ scores, next: { length: m } }: Signal, { weights, periods }: Weighted): Vector {
  const mean = new Float64Array(m);
  weights.forEach((weight, t) => {
    if (weight > 0) for (let i = 0; i < m; i++) mean[i] += weight * scores[periods[t] * m + i];
  });
  return mean;
}

/** What past scores explain of the sample means is taken out before shrinking, or a lasting score would count twice. */
export function meansWithSignals(
  sample: Moments,
  rows: Weighted & Pick<Rows, "riskless">,
  signals: Signal[] = [],
  periodsWorth: (risky: Moments) => number = () => rows.weights.length,
): ShrunkMeans {
  const effect = (scores: (signal: Signal) => Vector) =>
    signals.length > 0 ? signalEffect(signals, rows, scores) : undefined;
  const [past, next] = [effect((signal) => averageScores(signal, rows)), effect((signal) => signal.next)];
  const rest = { ...sample, mean: sample.mean.map((value, i) => value - (past?.[i] ?? 0)) };
  const { mean, variance } = aroundRiskless(rest, rows.riskless, (risky) => ({
    ...risky,
    ...shrunkMeans(risky, periodsWorth(risky)),
  }));
  return { mean: mean.map((value, i) => value + (next?.[i] ?? 0)), variance };
}
