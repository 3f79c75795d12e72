// A table of forecasts among the files of a first strategy, and the correlations that go with it.
import { readCorrelations } from "../../data/facts/correlations.js";
import { readFacts } from "../../data/facts/fact-table.js";
import type { TableSource } from "../../data/facts/sheets.js";
import { median } from "../../data/grid.js";
import { forecastColumns } from "../../data/tables/forecast-tables.js";
import type { Files } from "../../data/types.js";
import { attempt, type Finding, refuse } from "../../findings/finding.js";
import { tabulateMatrix } from "../../numerics/dense.js";
import { type StartingPoint, statedStartingPoint } from "../../studies/starting-point.js";

export interface Forecasts {
  source: TableSource;
  /** The headers of the two columns. */
  mean: string;
  volatility?: string;
  isCompound: boolean;
  /** Bare numbers are in percent. */
  inPercent: boolean;
  /** Those that have a mean, with their annual figures as fractions. */
  assets: { name: string; mean: number; volatility: number }[];
}

export interface Correlated extends StartingPoint {
  /** Absent where no table of correlations was found. */
  source?: TableSource;
  /** The assets that lack a volatility or correlations. */
  lacking: string[];
}

const AT = ["assumptions"];
/** No forecast has means or volatilities of this many times the capital. */
const LARGEST_FRACTION = { mean: 0.5, volatility: 1 };

function readForecasts(source: TableSource, files: Files): Forecasts | undefined {
  const table = readFacts({ files, findings: [] }, source, AT, new Set());
  const found = forecastColumns(table.headers.filter((header) => table.holdsNumbers(header)));
  if (!found) return undefined;
  const names = table.names.filter((name) => table.isFilled(name, found.mean));
  const [means, volatilities] = [found.mean, found.volatility].map((header) =>
    header === undefined ? undefined : table.numbers(header),
  );
  const isLarge = (column: typeof means, most: number) =>
    column?.isFraction === false && median(names.map((name) => Math.abs(column.of(name) || 0))) > most;
  const inPercent = isLarge(means, LARGEST_FRACTION.mean) || isLarge(volatilities, LARGEST_FRACTION.volatility);
  const figure = (column: typeof means, name: string) =>
    column ? column.of(name) / (inPercent && !column.isFraction ? 100 : 1) : NaN;
  const assets = names.map((name) => ({ name, mean: figure(means, name), volatility: figure(volatilities, name) }));
  if (assets.length < 2) refuse("no-table", AT, `${source.file} has forecasts for fewer than two assets.`);
  return { source, ...found, inPercent, assets };
}

/** The first of these tables that holds forecasts. The faults of those before it go into `findings`. */
export function findForecasts(tables: TableSource[], files: Files, findings: Finding[]): Forecasts | undefined {
  for (const source of tables) {
    const found = attempt(findings, () => readForecasts(source, files));
    if (found) return found;
  }
  return undefined;
}

/** Looks for the assets' correlations among `tables`, and takes the one that covers the most. */
export function withCorrelations({ assets }: Forecasts, tables: TableSource[], files: Files): Correlated {
  const stated = assets.filter(({ volatility }) => volatility >= 0);
  const known = new Set(stated.map(({ name }) => name));
  const [found] = tables
    .flatMap(
      (source) =>
        attempt([], () => {
          const table = readCorrelations({ files, findings: [] }, source, AT, known);
          const covered = stated.filter(({ name }) => table.names.includes(name));
          return covered.length > 1 ? { source, covered, matrix: table.among(covered.map(({ name }) => name)) } : [];
        }) ?? [],
    )
    .sort((a, b) => b.covered.length - a.covered.length);
  const covered = found?.covered ?? stated;
  const m = covered.length;
  // Until there are correlations, the level is a placeholder, for which one half will do.
  const correlation = (i: number, j: number) => found?.matrix[i * m + j] ?? (i === j ? 1 : 0.5);
  const covariance = tabulateMatrix(m, m, (i, j) => correlation(i, j) * covered[i].volatility * covered[j].volatility);
  const names = covered.map(({ name }) => name);
  return {
    ...statedStartingPoint(names, covariance),
    source: found?.source,
    lacking: assets.map(({ name }) => name).filter((name) => !names.includes(name)),
  };
}
