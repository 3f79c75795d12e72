// Returns for the periods that a young asset lacks, after Stambaugh (1997), "Analyzing investments whose histories
// differ in length".
//
// An asset y that is seen in s of n periods is regressed there on the q assets x with longer histories: y = a + bᵀx + e,
// with ω the variance of e. The moments of greatest likelihood are E[y] = a + bᵀE[x], Cov(y, x) = bᵀCov(x) and
// Var(y) = bᵀCov(x)b + ω, where those of x come from all n periods. Rules read a window as scenarios, so each missing
// period is filled with a + bᵀx and one of the residuals, as in Page (2013). The residuals that are used are made
// uncorrelated with x and given the variance ω, so that the filled window has just those moments.
//
// The filled values are no evidence. Each resample and each fold repeats the regression on the seen periods that it has:
// see extend-again.ts.
import { addScaled, average, dot, indices, others, pick, sum, tabulateMatrix, type Vector } from "../numerics/dense.js";
import { remembered } from "../numerics/once.js";
import { type SplitMatrix, splitMatrix } from "../numerics/split-regression.js";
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

export function valuesOf({ returns, size, benchmark }: Panel, regressor: Regressor): Vector {
  if (benchmark && regressor[0] === size) return benchmark;
  const values = new Float64Array(returns.length / size);
  for (const i of regressor) for (let t = 0; t < values.length; t++) values[t] += returns[t * size + i];
  return regressor.length === 1 ? values : values.map((total) => total / regressor.length);
}

function centred(values: Vector): Vector {
  const mean = average(values);
  return values.map((value) => value - mean);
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

export type Unfitted = Pick<YoungAsset, "column" | "isSeen" | "regressors" | "isFull"> & {
  /** Where too few periods are seen, these are given, and only the intercept is fitted. */
  borrowed?: Pick<YoungAsset, "slopes" | "residuals">;
};

/** With the residuals of its own seen periods, those that its missing ones were given, and their returns. */
type Filled = Omit<YoungAsset, "correction"> & { own: Vector; used: Vector; filled: Vector };

/** Columns for an intercept, for each regressor, and for each of these assets. The last one has the most regressors. */
export function designOf(panel: Panel, assets: Unfitted[], averageOf: (regressor: Regressor) => Vector): SplitMatrix {
  const { returns, size } = panel;
  const { regressors, column } = assets[assets.length - 1];
  const n = returns.length / size;
  const design = splitMatrix(n, regressors.length + 2);
  const { values, width } = design;
  const sources = Int32Array.of(...regressors.map(([first]) => Math.min(first, size - 1)), column);
  const count = sources.length;
  for (let from = 0, to = 0; to < n * width; from += size, to += width) {
    values[to] = 1;
    // A period that is yet to be filled is NaN. It enters no fit, but would spoil the sums.
    for (let j = 0; j < count; j++) {
      const value = returns[from + sources[j]];
      values[to + 1 + j] = Number.isNaN(value) ? 0 : value;
    }
    for (let j = count + 1; j < width; j++) values[to + j] = 0;
  }
  regressors.forEach((regressor, j) => {
    if (regressor.length === 1 && regressor[0] < size) return;
    const series = averageOf(regressor);
    for (let t = 0; t < n; t++) values[t * width + 1 + j] = series[t];
  });
  design.reset(n);
  return design;
}

/**
 * Residuals for the missing rows, in the shape of the seen ones and with that `variance`. They are given as coefficients
 * on the design, whose column y is overwritten there.
 */
function recycled(residuals: Vector, variance: number, design: SplitMatrix, y: number): Vector {
  const missing = design.outside;
  design.write(missing, y, residuals);
  // Fewer rows than this cannot be uncorrelated with every regressor.
  const terms = missing.count > y ? y : 1;
  const rest = residualOf(design.fit(missing, terms, missing.products.subarray(y * design.width)), y);
  const [wanted, found] = [variance * missing.count, design.sumOfSquares(missing, rest)];
  const scale = found > 1e-12 * wanted ? Math.sqrt(wanted / found) : 0;
  for (let j = 0; j <= y; j++) rest[j] *= scale;
  return rest;
}

/** The coefficients of what a fit leaves of column y. */
function residualOf(fitted: Vector, y: number): Vector {
  const left = new Float64Array(fitted.length);
  addScaled(left, -1, fitted);
  left[y] = 1;
  return left;
}

const NONE = new Float64Array();

/** Fills one column of the design, which comes right after its regressors. A resample needs only the `filled` returns. */
export function fill(design: SplitMatrix, { borrowed, ...asset }: Unfitted, isResample = false): Filled {
  const { inside: seen, outside: missing, width } = design;
  const y = asset.regressors.length + 1;
  design.split(asset.isSeen);
  const fitted = borrowed ? new Float64Array(width) : design.fit(seen, y, seen.products.subarray(y * width));
  if (borrowed) fitted.set(borrowed.slopes, 1);
  // An asset of which nothing is seen is taken to earn only what its slopes explain.
  if (seen.count > 0) fitted[0] += (seen.products[y] - dot(fitted, seen.products)) / seen.count;
  const left = residualOf(fitted, y);
  const given = borrowed?.residuals;
  const variance = given ? dot(given, given) / given.length : design.sumOfSquares(seen, left) / seen.count;
  const own = isResample ? NONE : design.predict(seen, left).slice();
  const residuals = given ?? (isResample ? design.predict(seen, left, Math.min(seen.count, missing.count)) : own);
  const rest = recycled(residuals, variance, design, y);
  const used = isResample ? NONE : design.predict(missing, rest).slice();
  addScaled(rest, 1, fitted);
  const filled = design.predict(missing, rest).slice();
  design.write(missing, y, filled);
  return { ...asset, slopes: fitted.slice(1, y), residuals: given ?? own, own, used, filled };
}

export function writeInto({ returns, size }: Panel, { column, isSeen, filled }: Filled): void {
  for (let t = 0, k = 0; k < filled.length; t++) if (!isSeen[t]) returns[t * size + column] = filled[k++];
}

/** The full regressions come first, and each adds one regressor to those before it. So they share one design. */
export function fillInTurn(panel: Panel, assets: Unfitted[]): Filled[] {
  const averages = new Map<string, Vector>();
  const averageOf = (regressor: Regressor) => remembered(averages, `${regressor}`, () => valuesOf(panel, regressor));
  const groups = [assets.filter(({ isFull }) => isFull), ...assets.filter(({ isFull }) => !isFull).map((one) => [one])];
  return groups.flatMap((group) => {
    const design = group.length > 0 ? designOf(panel, group, averageOf) : undefined;
    const filled = design ? group.map((asset) => fill(design, asset)) : [];
    for (const one of filled) writeInto(panel, one);
    return filled;
  });
}

export function withCorrections(filled: Filled[]): YoungAsset[] {
  const young: YoungAsset[] = [];
  for (const { column, isSeen, regressors, isFull, slopes, residuals, own, used } of filled) {
    // Residuals are smaller than the errors that they stand for, by the degrees of freedom that the fit took.
    const weight = isSeen.length / Math.max(1, own.length - regressors.length - 1);
    const correction = new Float64Array(isSeen.length);
    for (let t = 0, k = 0; t < isSeen.length; t++) correction[t] = isSeen[t] ? (weight - 1) * own[k++] : -used[t - k];
    for (const other of young) {
      const slope = slopes[regressors.findIndex((one) => one.length === 1 && one[0] === other.column)];
      if (slope) addScaled(correction, slope, other.correction);
    }
    young.push({ column, isSeen, regressors, isFull, slopes, residuals, correction });
  }
  return young;
}

/** Fills the panel in place, the longest history first. `seen` marks the periods of each column that lacks some. */
export function extend(panel: Panel, seen: Map<number, Uint8Array>, riskless: number[]): YoungAsset[] {
  const complete = others(panel.size, [...riskless, ...seen.keys()]);
  const older = [...complete, ...(panel.benchmark ? [panel.size] : [])];
  const filled: Filled[] = [];
  const waiting: Unfitted[] = [];
  for (const [column, isSeen] of [...seen].sort(([, a], [, b]) => sum(b) - sum(a))) {
    const rows = indices(isSeen.length).filter((t) => isSeen[t]);
    const isFull = rows.length >= 2 * (older.length + 2) && older.length <= MOST_REGRESSORS;
    // A selection looks at the older assets' filled returns.
    if (!isFull) filled.push(...fillInTurn(panel, waiting.splice(0)));
    const regressors = isFull
      ? older.map((i) => [i])
      : selected(panel, pick(valuesOf(panel, [column]), rows), rows, older, complete);
    waiting.push({ column, isSeen, regressors, isFull });
    older.push(column);
  }
  return withCorrections([...filled, ...fillInTurn(panel, waiting)]);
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
    const explained = (k: number) => older.reduce((total, i, j) => total + slopes[j] * covariance[k * m + i], 0);
    for (const k of older) covariance[column * m + k] = covariance[k * m + column] = explained(k);
    covariance[column * m + column] = explained(column) + dot(residuals, residuals) / residuals.length;
  }
  return { mean, covariance };
}
