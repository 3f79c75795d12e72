// A table of forecasts has a row for each asset and no dates. Read as a history, its assets would become periods.
import { countOf, fold, type Grid } from "../grid.js";
import { isExchangeRate, isTraded, pasteable, type Reading, refuseFile } from "../model.js";
import { isDate } from "../parse/dates.js";
import { isNumber } from "../parse/numbers.js";
import { headOf } from "./layout.js";

const HEADER_ROWS = 30;
const MEAN =
  /return|rendite|rendement|rentabilidad|rendimento|^(mean|mu|er|expected|forecast|cagr)$|arith|geom|compound/;
const VOLATILITY = /volat|^(ann\w*|exp\w*)?(vol|risk|sd|sigma)%?$|st(an)?d(ard)?dev|^std?%?$|^risiko|ecarttype/;
const GROWTH_RATE = /geom|compound|cagr/;

/** The headers of the expected returns and the volatilities. An arithmetic mean is preferred, as it needs no converting. */
export function forecastColumns(
  headers: string[],
): { mean: string; volatility?: string; isCompound: boolean } | undefined {
  const having = (word: RegExp, among = headers) => among.filter((header) => word.test(fold(header.slice(0, 200))));
  const volatilities = having(VOLATILITY);
  const means = having(MEAN).filter((header) => !volatilities.includes(header) && !/ratio|sharpe/i.test(header));
  const mean = having(/arith/, means).at(0) ?? means.at(0);
  if (mean === undefined) return undefined;
  return { mean, volatility: volatilities.at(0), isCompound: having(GROWTH_RATE, [mean]).length > 0 };
}

/** T1 and "Week 3" label periods. */
const isName = (text: string) => /\p{L}/u.test(text) && !/^\D{0,7}\d+$/.test(text) && !isDate(text);

function adviceFor(header: string[], below: string[][], reading: Reading): string | undefined {
  const file = pasteable(reading.settings.file);
  const names = below.map((cells) => cells.find((cell) => cell !== "" && !isNumber(cell)) ?? "");
  if (names.length < 2 || 2 * countOf(names, isName) <= names.length) return undefined;
  if (countOf(names, (name) => header.includes(name)) > 0.8 * names.length)
    return `this is no history, but a matrix with a row and a column for each asset. Correlations belong under assumptions, as in correlation: { file: ${file} }.`;
  const found = forecastColumns(header.filter((_, c) => below.some((cells) => isNumber(cells[c] ?? ""))));
  // Beside returns alone, names may label scenarios.
  if (!found || (found.volatility === undefined && !/expect|forecast|erwart/i.test(found.mean))) return undefined;
  return `this is no history, but a table of forecasts, with a row for each asset. It belongs under assumptions, as in mean: { file: ${file}, column: ${pasteable(found.mean)} }.`;
}

/** Refuses such a file under prices or returns. */
export function checkNotForecasts(grid: Grid, reading: Reading): void {
  if (!isTraded(reading) || isExchangeRate(reading)) return;
  const head = headOf(grid);
  const start = head.slice(0, HEADER_ROWS).findIndex(({ cells }) => cells.some(isNumber));
  const below = head.slice(start, start + 20).flatMap(({ cells }) => (cells.some(isNumber) ? [cells] : []));
  if (start < 1 || below.some((cells) => cells.some((cell) => !/^\d{0,3}([.,]\d+)?$/.test(cell) && isDate(cell))))
    return;
  // A heading such as "Equities" may stand between the header and the first asset.
  for (const { index, cells } of head.slice(Math.max(0, start - 3), start).toReversed()) {
    const message = adviceFor(cells, below, reading);
    if (message) refuseFile(reading, "forecasts-as-history", message, { line: grid.line(index) });
  }
}
