// assumptions: the user's own means, volatilities and correlations.
import { count, listOf } from "../contract/wording.js";
import { readCorrelations } from "../data/facts/correlations.js";
import { type Finding, finding, type KeyPath, Refusal, refuse } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { diagonal, largestSize, submatrix, tabulateMatrix, type Vector } from "../numerics/dense.js";
import type { Stated } from "../studies/outlook/stated.js";
import { figuresIn, isTableColumn, requireAll, tableWith } from "./columns.js";
import { type Expected, fraction } from "./fraction.js";
import { keyAt, type Names, unknownName } from "./names.js";
import { nearestCorrelation } from "./nearest-correlation.js";
import { firstDependent, matrixFrom, refuseIndefinite, symmetricFrom, vectorFrom } from "./tables.js";

type Assumptions = NonNullable<Strategy["assumptions"]>;
type ByAsset = NonNullable<Assumptions["mean"]>;

/** What one key states. */
interface Statement {
  /** The names that the strategy itself gives it. A table may have others, which nothing needs. */
  named: string[];
  covers(name: string): boolean;
  /** A vector or a matrix. Refuses an asset that is not covered. */
  over(assets: string[]): Vector;
}

/** How far the repair of a correlation matrix may move an entry. Rounding to two digits moves it by 0.005. */
const LARGEST_REPAIR = 0.02;
/** A repaired matrix keeps this eigenvalue, so that no mix of the assets becomes riskless. */
const LEAST_EIGENVALUE = 1e-6;

const at = (...path: KeyPath) => ["assumptions", ...path];

/** Without data and without a list of them, the assets are those that a map or a table names. */
export function assetsNamedIn({ mean, volatility, correlation }: Assumptions, names: Names): Map<string, KeyPath> {
  for (const [key, written] of Object.entries({ mean, volatility })) {
    if (written === undefined || Array.isArray(written)) continue;
    if (!isTableColumn(written, names)) return new Map(Object.keys(written).map((name) => [name, at(key, name)]));
    const table = tableWith(written, at(key), names);
    const filled = table.names.filter((name) => table.isFilled(name, written.column));
    return new Map(filled.map((name) => [name, at(key)]));
  }
  if (correlation === undefined || Array.isArray(correlation) || mean || volatility)
    refuse("missing-key", keyAt("assumptions"), "Add assets, with the names in the order that the lists follow.");
  const table = readCorrelations(names.tables, correlation, at("correlation"), new Set());
  return new Map(table.names.map((name) => [name, at("correlation")]));
}

/** `pick` takes the positions of the wanted assets in `named`. */
function writtenOut(key: string, named: string[], pick: (positions: number[]) => Vector): Statement {
  const positions = new Map(named.map((name, i) => [name, i]));
  const over = (assets: string[]) => {
    const lacking = assets.filter((asset) => !positions.has(asset));
    if (lacking.length > 0)
      refuse("wrong-size", at(key), `There is no entry for ${listOf(lacking)}. Give one for each asset.`);
    return pick(assets.map((asset) => positions.get(asset) ?? NaN));
  };
  return { named, covers: (name) => positions.has(name), over };
}

function figures(key: string, written: ByAsset, order: string[], names: Names, expected: Expected): Statement {
  if (isTableColumn(written, names)) {
    const column = figuresIn(written, at(key), names, expected);
    const over = (assets: string[]) => {
      requireAll(column, assets, names);
      return Float64Array.from(assets, column.of);
    };
    return { named: [], covers: (name) => column.table.isFilled(name, column.header), over };
  }
  const named = Array.isArray(written) ? order : Object.keys(written);
  const unknown = named.find((name) => !names.series.has(name) && !names.assets.has(name));
  if (unknown !== undefined) throw new Refusal(unknownName(unknown, keyAt(...at(key, unknown)), "asset", names.series));
  const values = vectorFrom(written, named, at(key), expected, names);
  return writtenOut(key, named, (positions) => Float64Array.from(positions, (i) => values[i]));
}

function correlations(written: NonNullable<Assumptions["correlation"]>, order: string[], names: Names): Statement {
  if (!Array.isArray(written)) {
    const table = readCorrelations(names.tables, written, at("correlation"), names.series);
    const listed = new Set(table.names);
    return { named: [], covers: (name) => listed.has(name), over: table.among };
  }
  written.forEach((row, i) =>
    row.forEach((entry, j) => {
      if (i === j ? Math.abs(entry - 1) <= 1e-9 : Math.abs(entry) <= 1) return;
      const message = `Expected ${i === j ? "1 on the diagonal" : "a correlation from −1 to 1"}, not ${entry}. Correlations are never in percent.`;
      refuse("invalid-matrix", at("correlation", i, j), message);
    }),
  );
  const matrix = symmetricFrom(written, order, at("correlation"));
  return writtenOut("correlation", order, (positions) => submatrix(matrix, order.length, positions));
}

/** A covariance matrix as its volatilities and correlations. A riskless asset is correlated with no other. */
function splitCovariance(written: number[][], order: string[], inPercent: boolean): [Statement, Statement] {
  const m = order.length;
  const covariance = matrixFrom(written, order, at("covariance"), false);
  const deviations = diagonal(covariance, m).map(Math.sqrt);
  const correlation = tabulateMatrix(m, m, (i, j) =>
    i === j ? 1 : deviations[i] * deviations[j] && covariance[i * m + j] / (deviations[i] * deviations[j]),
  );
  const volatility = (i: number) => deviations[i] / (inPercent ? 100 : 1);
  return [
    writtenOut("covariance", order, (positions) => Float64Array.from(positions, volatility)),
    writtenOut("covariance", order, (positions) => submatrix(correlation, m, positions)),
  ];
}

/** The matrix itself if returns could have these correlations, or else the nearest that they could have. */
function repaired(matrix: Vector, assets: string[], order: string[] | undefined, findings: Finding[]): Vector {
  const m = assets.length;
  const failing = firstDependent(matrix, m, false);
  if (failing < 0) return matrix;
  const nearest = nearestCorrelation(matrix, m, LEAST_EIGENVALUE);
  const moves = nearest.map((entry, k) => Math.abs(entry - matrix[k]));
  const largest = largestSize(moves);
  const k = moves.indexOf(largest);
  const pair = `${assets[Math.floor(k / m)]} and ${assets[k % m]}`;
  const move = `${Number(largest.toPrecision(2))}`;
  if (largest > LARGEST_REPAIR) {
    const remedy = `That is more than rounding explains: the nearest valid matrix moves ${pair} by ${move}. Check their rows for a slip.`;
    refuseIndefinite(
      assets,
      failing,
      at("correlation", ...(order ? [order.indexOf(assets[failing])] : [])),
      false,
      remedy,
    );
  }
  const message = `No returns could have all of these correlations among ${count(m, "asset")}, as happens when they are rounded. The nearest valid matrix is used: no correlation moves by more than ${move}, that of ${pair}.`;
  findings.push(finding("correlations-repaired", keyAt(...at("correlation")), message));
  return nearest;
}

function checkKeys(assumptions: Assumptions, hasData: boolean): void {
  const { mean, covariance, volatility, correlation } = assumptions;
  if (covariance && (volatility || correlation))
    refuse("incompatible-settings", at("covariance"), "Give either covariance, or volatility with correlation.");
  if (!hasData && !covariance && !(volatility && correlation))
    refuse("missing-setting", at(), "The assumptions need a covariance, or both volatility and correlation.");
  if (!(mean ?? covariance ?? volatility ?? correlation))
    refuse("missing-setting", at(), "The assumptions state nothing. Add mean, volatility or correlation.");
  for (const key of ["compound", "uncertainty"] as const) {
    if (!mean && assumptions[key])
      refuse("missing-setting", keyAt(...at(key)), `${key} is about the stated means. Add mean, or remove this.`);
  }
}

/** What is stated of the candidates, and after them of every other series that it covers. */
export function resolveStated(assumptions: Assumptions, names: Names, hasData: boolean, findings: Finding[]): Stated {
  checkKeys(assumptions, hasData);
  const { covariance, uncertainty } = assumptions;
  const order = assumptions.assets ?? (hasData ? names.candidates : [...names.series]);
  if (hasData) assumptions.assets?.forEach((name, i) => names.requireSeries(name, at("assets", i)));
  const inPercent = assumptions.units === "percent";
  const ofMean = { suspectFrom: 1, inPercent, unitsAt: at("units"), least: assumptions.compound ? -1 : undefined };
  const ofError = { ...ofMean, least: 0 };
  const mean = assumptions.mean && figures("mean", assumptions.mean, order, names, ofMean);
  const errors =
    typeof uncertainty === "object" ? figures("uncertainty", uncertainty, order, names, ofError) : undefined;
  const [volatility, correlation] = covariance
    ? splitCovariance(covariance, order, inPercent)
    : [
        assumptions.volatility &&
          figures("volatility", assumptions.volatility, order, names, { ...ofError, suspectFrom: 2 }),
        assumptions.correlation && correlations(assumptions.correlation, order, names),
      ];

  const all = [mean, errors, volatility, correlation].filter((one) => one !== undefined);
  // Beside data, the window supplies a volatility that is not stated.
  const needed = all.filter((one) => !hasData || one !== volatility || all.length === 1);
  const named = new Set(all.flatMap((one) => one.named));
  const others = [...new Set([...names.series, ...names.assets])].filter(
    (name) => named.has(name) || needed.every((one) => one.covers(name)),
  );
  const assets = [...new Set([...names.candidates, ...others])];
  const orNaN = ({ covers, over }: Statement) =>
    Float64Array.from(assets, (one) => (covers(one) ? over([one])[0] : NaN));
  const matrix = correlation?.over(assets);
  const rows = Array.isArray(assumptions.correlation) ? order : undefined;
  return {
    assets,
    mean: mean?.over(assets),
    isCompound: assumptions.compound ?? false,
    volatility: volatility && (hasData ? orNaN(volatility) : volatility.over(assets)),
    correlation: matrix && (covariance ? matrix : repaired(matrix, assets, rows, findings)),
    uncertainty:
      uncertainty === undefined || typeof uncertainty === "object"
        ? errors?.over(assets)
        : fraction(uncertainty, at("uncertainty"), ofError),
  };
}
