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
import { average, dot, indices, others, pick, sum, tabulateMatrix, type Vector } from "../numerics/dense.js";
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

type Unfitted = Pick<YoungAsset, "column" | "isSeen" | "regressors" | "isFull"> & {
  /** Where too few periods are seen, these are given, and only the intercept is fitted. */
  borrowed?: Pick<YoungAsset, "slopes" | "residuals">;
};

/** With the residuals of its own seen periods, and those that its missing ones were given. */
type Filled = Omit<YoungAsset, "correction"> & { own: Vector; used: Vector };

/** Each row of `to` gets a 1, those columns of the same row of `from`, and then zeros. */
function copyColumns(from: Vector, size: number, columns: Int32Array, to: Vector, width: number): void {
  const count = columns.length;
  for (let source = 0, target = 1, end = from.length; source < end; source += size, target += width) {
    to[target - 1] = 1;
    // A period that is yet to be filled is NaN. It enters no fit, but would spoil the sums.
    for (let j = 0; j < count; j++) {
      const value = from[source + columns[j]];
      to[target + j] = Number.isNaN(value) ? 0 : value;
    }
    for (let j = count; j < width - 1; j++) to[target + j] = 0;
  }
}

/** Columns for an intercept, for each regressor, and for each of these assets. The last one has the most regressors. */
function designOf(panel: Panel, assets: Unfitted[], averageOf: (regressor: Regressor) => Vector): SplitMatrix {
  const { returns, size } = panel;
  const { regressors, column } = assets[assets.length - 1];
  const n = returns.length / size;
  const design = splitMatrix(n, regressors.length + 2);
  const { values, width } = design;
  const sources = Int32Array.of(...regressors.map(([first]) => Math.min(first, size - 1)), column);
  copyColumns(returns, size, sources, values, width);
  regressors.forEach((regressor, j) => {
    if (regressor.length === 1 && regressor[0] < size) return;
    const series = averageOf(regressor);
    for (let t = 0; t < n; t++) values[t * width + 1 + j] = series[t];
  });
  design.reset();
  return design;
}

/** Residuals for the missing rows, in the shape of the seen ones. */
function recycled(residuals: Vector, design: SplitMatrix, q: number): Vector {
  const missing = design.outside;
  const rest = new Float64Array(missing.count);
  for (let k = 0; k < rest.length && residuals.length > 0; k += residuals.length)
    rest.set(residuals.subarray(0, rest.length - k), k);
  // Fewer rows than this cannot be uncorrelated with every regressor.
  const terms = missing.count > q + 1 ? q + 1 : 1;
  const explained = design.predict(missing, design.fit(missing, terms, design.productsWith(missing, rest)));
  for (let k = 0; k < rest.length; k++) rest[k] -= explained[k];
  const [wanted, found] = [(dot(residuals, residuals) / residuals.length) * missing.count, dot(rest, rest)];
  const scale = found > 1e-12 * wanted ? Math.sqrt(wanted / found) : 0;
  for (let k = 0; k < rest.length; k++) rest[k] *= scale;
  return rest;
}

/** Fills one column in place. In the design it comes right after its regressors. */
function fill({ returns, size }: Panel, design: SplitMatrix, { borrowed, ...asset }: Unfitted): Filled {
  const { inside: seen, outside: missing, width } = design;
  const y = asset.regressors.length + 1;
  design.split(asset.isSeen);
  const fitted = borrowed ? new Float64Array(width) : design.fit(seen, y, seen.products.subarray(y * width));
  if (borrowed) fitted.set(borrowed.slopes, 1);
  // An asset of which nothing is seen is taken to earn only what its slopes explain.
  if (seen.count > 0) fitted[0] += (seen.products[y] - dot(fitted, seen.products)) / seen.count;
  const own = design.predict(
    seen,
    fitted.map((coefficient, j) => (j === y ? 1 : -coefficient)),
  );
  const residuals = borrowed?.residuals ?? own;
  const used = recycled(residuals, design, y - 1);
  const filled = design.predict(missing, fitted);
  for (let k = 0; k < missing.count; k++) returns[missing.rows[k] * size + asset.column] = filled[k] += used[k];
  design.write(missing, y, filled);
  return { ...asset, slopes: fitted.slice(1, y), residuals, own, used };
}

/** The full regressions come first, and each adds one regressor to those before it. So they share one design. */
function fillInTurn(panel: Panel, assets: Unfitted[]): Filled[] {
  const averages = new Map<string, Vector>();
  const averageOf = (regressor: Regressor) => remembered(averages, `${regressor}`, () => valuesOf(panel, regressor));
  const groups = [assets.filter(({ isFull }) => isFull), ...assets.filter(({ isFull }) => !isFull).map((one) => [one])];
  return groups.flatMap((group) => {
    const design = group.length > 0 ? designOf(panel, group, averageOf) : undefined;
    return design ? group.map((asset) => fill(panel, design, asset)) : [];
  });
}

function withCorrections(filled: Filled[]): YoungAsset[] {
  const young: YoungAsset[] = [];
  for (const { own, used, ...asset } of filled) {
    const { isSeen, regressors, slopes } = asset;
    // Residuals are smaller than the errors that they stand for, by the degrees of freedom that the fit took.
    const weight = isSeen.length / Math.max(1, own.length - regressors.length - 1);
    const correction = new Float64Array(isSeen.length);
    for (let t = 0, k = 0; t < isSeen.length; t++) correction[t] = isSeen[t] ? (weight - 1) * own[k++] : -used[t - k];
    for (const other of young) {
      const slope = slopes[regressors.findIndex((one) => one.length === 1 && one[0] === other.column)];
      if (slope) for (let t = 0; t < correction.length; t++) correction[t] += slope * other.correction[t];
    }
    young.push({ ...asset, correction });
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

/** Fills a panel again in place. It holds these rows of the one that `young` was fitted on. */
export function fillAgain(panel: Panel, young: YoungAsset[], rows: ArrayLike<number>): Filled[] {
  const isDrawn = new Uint8Array(young[0]?.isSeen.length ?? 0);
  for (let k = 0; k < rows.length; k++) isDrawn[rows[k]] = 1;
  const assets = young.map((asset): Unfitted => {
    const { column, regressors, isFull, isSeen: wasSeen } = asset;
    const isSeen = new Uint8Array(rows.length);
    for (let k = 0; k < rows.length; k++) isSeen[k] = wasSeen[rows[k]];
    const needed = 1.25 * regressors.length + 4;
    let distinct = 0;
    for (let t = wasSeen.length - 1; t >= 0 && distinct < needed; t--) distinct += isDrawn[t] & wasSeen[t];
    return { column, isSeen, regressors, isFull, borrowed: distinct >= needed ? undefined : asset };
  });
  return fillInTurn(panel, assets);
}

/** The same, for rows that are to be a window of their own. */
export const extendAgain = (panel: Panel, young: YoungAsset[], rows: ArrayLike<number>): YoungAsset[] =>
  withCorrections(fillAgain(panel, young, rows));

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
