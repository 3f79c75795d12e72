// Vectors, matrices and weights as the user writes them.
import { count, listOf, percent } from "../contract/wording.js";
import { type Finding, finding, type KeyPath, Refusal, refuse } from "../findings/finding.js";
import type { TableColumn } from "../generated/strategy.js";
import {
  cholesky,
  dependentColumn,
  diagonal,
  largestSize,
  sum,
  tabulateMatrix,
  type Vector,
} from "../numerics/dense.js";
import type { Weights } from "../studies/plan.js";
import { figuresIn, isTableColumn, knownIn, mixIn, requireAll } from "./columns.js";
import { type Expected, fraction } from "./fraction.js";
import { keyAt, type Names, unknownName } from "./names.js";

type Written = number | string;

/** One number for all, a list in the order of `assets`, a map by name, or a table's column. */
export function vectorFrom(
  written: Written | Written[] | Record<string, Written> | TableColumn,
  assets: string[],
  at: KeyPath,
  expected: Expected,
  names: Names,
): Vector {
  if (isTableColumn(written, names)) {
    const column = figuresIn(written, at, names, expected);
    requireAll(column, assets, names);
    return Float64Array.from(assets, column.of);
  }
  if (typeof written !== "object") return new Float64Array(assets.length).fill(fraction(written, at, expected));
  if (Array.isArray(written)) {
    if (written.length !== assets.length) {
      const message = `This lists ${count(written.length, "number")} for ${count(assets.length, "asset")}. Give one for each of ${listOf(assets)}, in that order.`;
      refuse("wrong-size", at, message);
    }
    return Float64Array.from(written, (entry, i) => fraction(entry, [...at, i], expected));
  }
  const entries = new Map(Object.entries(written));
  const known = new Set(assets);
  for (const name of entries.keys())
    if (!known.has(name)) throw new Refusal(unknownName(name, keyAt(...at, name), "asset", assets));
  const lacking = assets.filter((asset) => !entries.has(asset));
  if (lacking.length > 0)
    refuse("wrong-size", at, `There is no entry for ${listOf(lacking)}. Give one for each asset.`);
  return Float64Array.from(assets, (asset) => fraction(entries.get(asset) ?? NaN, [...at, asset], expected));
}

export function symmetricFrom(rows: number[][], assets: string[], at: KeyPath): Vector {
  const m = assets.length;
  const order = `for each of ${listOf(assets)}, in that order`;
  if (rows.length !== m) {
    const message = `The matrix has ${count(rows.length, "row")} for ${count(m, "asset")}. Give a row ${order}.`;
    refuse("wrong-size", at, message);
  }
  rows.forEach((row, i) => {
    if (row.length !== m) {
      const message = `The row of ${assets[i]} has ${count(row.length, "number")}. Give one ${order}.`;
      refuse("wrong-size", [...at, i], message);
    }
    const huge = row.findIndex((entry) => !(Math.abs(entry) <= 1e30));
    if (huge >= 0) refuse("out-of-range", [...at, i, huge], "This number is too large. Check its units.");
    if (row[i] < 0) {
      const message = `The diagonal entry of ${assets[i]} is negative. A variance is 0 or more.`;
      refuse("invalid-matrix", [...at, i, i], message);
    }
  });
  return tabulateMatrix(m, m, (i, j) => {
    if (j < i && Math.abs(rows[i][j] - rows[j][i]) > 1e-9 * Math.sqrt(rows[i][i] * rows[j][j])) {
      const message = `The matrix must be symmetric, but for ${assets[i]} and ${assets[j]} it has both ${rows[i][j]} and ${rows[j][i]}. Make them equal.`;
      refuse("invalid-matrix", [...at, i, j], message);
    }
    return (rows[i][j] + rows[j][i]) / 2;
  });
}

/** The first asset that gives some mix a negative variance, or with `definite` one of zero; else −1. */
export function firstDependent(matrix: Vector, m: number, definite: boolean): number {
  const leeway = definite ? 0 : 1e-9 * (largestSize(diagonal(matrix, m)) || 1);
  const eased = matrix.map((entry, k) => (k % (m + 1) === 0 ? entry + leeway : entry));
  return dependentColumn(cholesky(eased, m), m);
}

export function refuseIndefinite(
  assets: string[],
  failing: number,
  at: KeyPath,
  definite: boolean,
  remedy: string,
): never {
  const mix = failing === 0 ? assets[0] : `some mix of ${listOf(assets.slice(0, failing + 1), 5)}`;
  const message = `The matrix is not positive ${definite ? "definite" : "semidefinite"}: ${mix} would have ${definite ? "no" : "a negative"} variance. ${remedy}`;
  return refuse("invalid-matrix", at, message);
}

/** A symmetric matrix over `assets`, with no negative variance in any direction; with `definite`, none of zero. */
export function matrixFrom(rows: number[][], assets: string[], at: KeyPath, definite: boolean): Vector {
  const matrix = symmetricFrom(rows, assets, at);
  const failing = firstDependent(matrix, assets.length, definite);
  if (failing < 0) return matrix;
  const remedy = `Check the row of ${assets[failing]} for a slip, or give more digits.`;
  return refuseIndefinite(assets, failing, [...at, failing], definite, remedy);
}

/** A portfolio by name, without its zeros. */
export function weightsFrom(
  written: Record<string, Written>,
  at: KeyPath,
  requireName: (name: string, at: ReturnType<typeof keyAt>) => void,
): Weights {
  const weights = Object.entries(written).map(([name, weight]): [string, number] => {
    requireName(name, keyAt(...at, name));
    return [name, fraction(weight, [...at, name], { suspectFrom: 3 })];
  });
  return new Map(weights.filter(([, weight]) => weight !== 0));
}

/** A portfolio as a map or a column, without its zeros. `requireName` refuses a name that may not be held. */
export function mixFrom(
  written: Record<string, Written> | TableColumn,
  at: KeyPath,
  names: Names,
  requireName: Parameters<typeof weightsFrom>[2] = (name, place) => names.requireAsset(name, place),
): Weights {
  return isTableColumn(written, names)
    ? mixIn(written, at, names, (name) => requireName(name, { path: at }))
    : weightsFrom(written, at, requireName);
}

/** Figures for some of the series, as a map or a column, with their zeros. A table's other rows are passed over. */
export function figuresFrom(
  written: Record<string, Written> | TableColumn,
  at: KeyPath,
  names: Names,
  expected: Expected,
): Map<string, number> {
  if (isTableColumn(written, names)) {
    const column = figuresIn(written, at, names, expected);
    const found = knownIn(column, new Set([...names.series, ...names.assets]));
    if (found.size === 0)
      throw new Refusal(column.table.lacking(names.candidates, column.header, "Give at least one."));
    return found;
  }
  return new Map(
    Object.entries(written).map(([name, figure]) => [
      names.assets.has(name) ? name : names.requireSeries(name, keyAt(...at, name)),
      fraction(figure, [...at, name], expected),
    ]),
  );
}

/** Refuses a sum that rounding cannot explain. */
export function totalOf(weights: Weights, at: KeyPath, treatment: string, findings: Finding[]): number {
  const total = sum([...weights.values()]);
  const says = `These weights add up to ${percent(total, 4)}`;
  if (Math.abs(total - 1) > 0.0101)
    refuse("weights-sum", at, `${says}. Make them add up to 100%.`, { severity: "error" });
  if (Math.abs(total - 1) > 1e-6) findings.push(finding("weights-sum", at, `${says}, and are ${treatment}.`));
  return total;
}
