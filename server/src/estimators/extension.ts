// Returns for the periods that a young asset lacks, after Stambaugh (1997), "Analyzing investments whose histories
// differ in length".
//
// An asset y that is seen in s of n periods is regressed there on the q assets x with longer histories: y = a + bᵀx + e,
// with ω the variance of e. The moments of greatest likelihood are E[y] = a + bᵀE[x], Cov(y, x) = bᵀCov(x) and
// Var(y) = bᵀCov(x)b + ω, where those of x come from all n periods. Rules read a window as scenarios, so each missing
// period is filled with a + bᵀx and one of the residuals, as in Page (2013). The residuals that are used are made
// uncorrelated with x and given the variance ω, so that the filled window has just those moments.
//
// The filled values are no evidence. Each resample and each fold repeats the regression on the seen periods that it has.
import {
  average,
  cholesky,
  dot,
  indices,
  others,
  pick,
  solveFactored,
  submatrix,
  sum,
  tabulate,
  tabulateMatrix,
  type Vector,
} from "../numerics/dense.js";
import { equalWeights, type Moments, weightedMoments } from "../numerics/weighted-moments.js";

/** Each regressor is the average of some columns. The benchmark's series counts as the column after the last. */
type Regressor = number[];

export interface YoungAsset {
  column: number;
  /** 1 in each period with a return of its own. */
  isSeen: Uint8Array;
  regressors: Regressor[];
  /** The regressors are all of the older assets, and not a selection. */
  isFull: boolean;
  slopes: Vector;
  /** Those of the seen periods. */
  residuals: Vector;
  /**
   * Added to the filled returns, it leaves their mean as it is and gives them the error that this mean really has:
   * filled residuals then count for nothing, and seen ones n/s times.
   */
  correction: Vector;
}

/** Periods × assets, and the benchmark's series if there is one. */
export interface Panel {
  returns: Vector;
  size: number;
  benchmark?: Vector;
}

/** More regressors than this are too slow to fit on every resample. */
const MOST_REGRESSORS = 60;
const MOST_SELECTED = 12;

const rowsWhere = (isSeen: Uint8Array, wanted: number) => indices(isSeen.length).filter((t) => isSeen[t] === wanted);

function valuesOf({ returns, size, benchmark }: Panel, regressor: Regressor): Vector {
  if (benchmark && regressor[0] === size) return benchmark;
  const values = new Float64Array(returns.length / size);
  for (const i of regressor) for (let t = 0; t < values.length; t++) values[t] += returns[t * size + i];
  return regressor.length === 1 ? values : values.map((total) => total / regressor.length);
}

function centred(values: Vector): Vector {
  const mean = average(values);
  return values.map((value) => value - mean);
}

function slopesOf(y: Vector, xs: Vector[], rows: number[]): Vector {
  const [q, width] = [xs.length, xs.length + 1];
  const design = new Float64Array(rows.length * width);
  rows.forEach((t, k) => {
    for (let j = 0; j < q; j++) design[k * width + j] = xs[j][t];
    design[k * width + q] = y[k];
  });
  const { covariance } = weightedMoments(design, width, equalWeights(rows.length));
  // A regressor that is constant in these rows has only the variance of rounding.
  for (let j = 0; j < q; j++) if (covariance[j * width + j] < 1e-24) covariance[j * width + j] = 0;
  return solveFactored(cholesky(submatrix(covariance, width, indices(q)), q), covariance.slice(q * width, -1));
}

/** y − bᵀx, where y has a value for each of `rows`. */
function unexplained(y: Vector, xs: Vector[], rows: number[], slopes: Vector): Vector {
  const rest = y.slice();
  xs.forEach((x, j) => rows.forEach((t, k) => (rest[k] -= slopes[j] * x[t])));
  return rest;
}

/**
 * With few periods for each older asset the full regression would fit noise. This one starts from their average, and
 * adds an asset only where it explains more than the best of so many would by chance (Foster and George, 1994).
 */
function selected(panel: Panel, y: Vector, rows: number[], older: number[], complete: number[]): Regressor[] {
  const offered = [...(complete.length > 0 ? [complete] : []), ...older.map((i) => [i])];
  const xs = offered.map((regressor) => centred(pick(valuesOf(panel, regressor), rows)));
  const sizes = xs.map((x) => dot(x, x));
  const rest = centred(y);
  const chosen: Regressor[] = [];
  while (chosen.length < Math.min(MOST_SELECTED, rows.length / 4 - 1)) {
    const gains = xs.map((x, j) => (dot(x, x) > 1e-9 * sizes[j] ? dot(x, rest) ** 2 / dot(x, x) : 0));
    const isAverage = chosen.length === 0 && complete.length > 0 && gains[0] > 0;
    const next = isAverage ? 0 : gains.indexOf(Math.max(...gains));
    const noise = Math.max(0, dot(rest, rest) - gains[next]) / (rows.length - chosen.length - 2);
    if (!isAverage && !(gains[next] > (2 + 2 * Math.log(older.length)) * noise)) break;
    chosen.push(offered[next]);
    const taken = xs[next].slice();
    for (const x of [rest, ...xs]) {
      const slope = dot(x, taken) / dot(taken, taken);
      for (let k = 0; k < x.length; k++) x[k] -= slope * taken[k];
    }
  }
  return chosen;
}

/** Residuals for the missing rows, in the shape of the seen ones. */
function recycled(residuals: Vector, xs: Vector[], missing: number[]): Vector {
  const repeated = tabulate(missing.length, (k) => residuals[k % residuals.length]);
  // Fewer rows than this cannot be uncorrelated with every regressor.
  const hasRoom = missing.length > xs.length + 1;
  const rest = centred(hasRoom ? unexplained(repeated, xs, missing, slopesOf(repeated, xs, missing)) : repeated);
  const [wanted, found] = [(dot(residuals, residuals) / residuals.length) * missing.length, dot(rest, rest)];
  return rest.map((value) => (found > 1e-12 * wanted ? value * Math.sqrt(wanted / found) : 0));
}

/** Fills one column in place. With `borrowed` the slopes and residuals are given, and only the intercept is fitted. */
function fill(
  panel: Panel,
  { column, isSeen, regressors, isFull }: Omit<YoungAsset, "slopes" | "residuals" | "correction">,
  earlier: YoungAsset[],
  borrowed?: Pick<YoungAsset, "slopes" | "residuals">,
): YoungAsset {
  const { returns, size } = panel;
  const [seen, missing] = [rowsWhere(isSeen, 1), rowsWhere(isSeen, 0)];
  const xs = regressors.map((regressor) => valuesOf(panel, regressor));
  const y = tabulate(seen.length, (k) => returns[seen[k] * size + column]);
  const slopes = borrowed?.slopes ?? slopesOf(y, xs, seen);
  const rest = unexplained(y, xs, seen, slopes);
  // An asset of which nothing is seen is taken to earn only what its slopes explain.
  const intercept = seen.length > 0 ? average(rest) : 0;
  const own = rest.map((value) => value - intercept);
  const residuals = borrowed?.residuals ?? own;
  const correction = new Float64Array(isSeen.length);
  recycled(residuals, xs, missing).forEach((residual, k) => {
    const t = missing[k];
    returns[t * size + column] = xs.reduce((total, x, j) => total + slopes[j] * x[t], intercept + residual);
    correction[t] = -residual;
  });
  // Residuals are smaller than the errors that they stand for, by the degrees of freedom that the fit took.
  const weight = isSeen.length / Math.max(1, seen.length - xs.length - 1);
  seen.forEach((t, k) => (correction[t] = (weight - 1) * own[k]));
  for (const other of earlier) {
    const slope = slopes[regressors.findIndex((one) => one.length === 1 && one[0] === other.column)];
    if (slope) other.correction.forEach((value, t) => (correction[t] += slope * value));
  }
  return { column, isSeen, regressors, isFull, slopes, residuals, correction };
}

/** Fills the panel in place, the longest history first. `seen` marks the periods of each column that lacks some. */
export function extend(panel: Panel, seen: Map<number, Uint8Array>, riskless: number[]): YoungAsset[] {
  const complete = others(panel.size, [...riskless, ...seen.keys()]);
  const older = [...complete, ...(panel.benchmark ? [panel.size] : [])];
  const young: YoungAsset[] = [];
  for (const [column, isSeen] of [...seen].sort(([, a], [, b]) => sum(b) - sum(a))) {
    const rows = rowsWhere(isSeen, 1);
    const isFull = rows.length >= 2 * (older.length + 2) && older.length <= MOST_REGRESSORS;
    const regressors = isFull
      ? older.map((i) => [i])
      : selected(panel, pick(valuesOf(panel, [column]), rows), rows, older, complete);
    young.push(fill(panel, { column, isSeen, regressors, isFull }, young));
    older.push(column);
  }
  return young;
}

/** Fills a panel again in place. It holds these rows of the one that `young` was fitted on. */
export function extendAgain(panel: Panel, young: YoungAsset[], rows: ArrayLike<number>): YoungAsset[] {
  const again: YoungAsset[] = [];
  for (const asset of young) {
    const isSeen = Uint8Array.from(rows, (t) => asset.isSeen[t]);
    const distinct = new Set(Array.from(rows).filter((t) => asset.isSeen[t])).size;
    const isEnough = distinct >= 1.25 * asset.regressors.length + 4;
    again.push(fill(panel, { ...asset, isSeen }, again, isEnough ? undefined : asset));
  }
  return again;
}

/**
 * Stambaugh's moments, with the benchmark's series as the last column. Where only a few periods are missing, those of the
 * filled panel miss them a little. Undefined where some regression is on a selection.
 */
export function likeliestMoments({ returns, size, benchmark }: Panel, young: YoungAsset[]): Moments | undefined {
  if (!young.every(({ isFull }) => isFull)) return undefined;
  const [n, m] = [returns.length / size, benchmark ? size + 1 : size];
  const joint = benchmark ? tabulateMatrix(n, m, (t, i) => (i < size ? returns[t * size + i] : benchmark[t])) : returns;
  const { mean, covariance } = weightedMoments(joint, m, equalWeights(n));
  for (const { column, regressors, slopes, residuals } of young) {
    const older = regressors.flat();
    const explained = (k: number) => dot(slopes, pick(covariance.subarray(k * m), older));
    for (const k of older) covariance[column * m + k] = covariance[k * m + column] = explained(k);
    covariance[column * m + column] = explained(column) + dot(residuals, residuals) / residuals.length;
  }
  return { mean, covariance };
}
