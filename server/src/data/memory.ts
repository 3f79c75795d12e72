import { count } from "../contract/wording.js";
import { attempt, type Finding, hasError } from "../findings/finding.js";
import { catalogOf } from "./catalog.js";
import { keysOf } from "./grid.js";
import { assemble } from "./join/assemble.js";
import { checkLimit, DATA_LIMITS } from "./limits.js";
import { type DataSettings, quoted, type Reading, refuseFile, ROLES, type Source, type Table } from "./model.js";
import { isDate } from "./parse/dates.js";
import { newReading } from "./read-file.js";
import { findingsOf } from "./sources.js";
import { toLocalDays } from "./tables/local-days.js";
import { timesFromDates, timesFromLabels } from "./tables/row-times.js";
import { collect, orderRows, type RowTimes, settleFrequencies } from "./tables/series.js";
import type { LoadedData } from "./types.js";
import { summarize, USES_ALL } from "./usage.js";

/** Series by name. null or NaN is a gap. */
export type Columns = Record<string, ArrayLike<number | null>>;

/** Data in memory. Every array has one entry for each row. */
export interface DataTable {
  /** Such as 2009-12-31 or 2009-12, in any order. Without them the rows are taken in order, and need a frequency. */
  dates?: readonly string[];
  prices?: Columns;
  /** In decimals: 0.05 is 5%. */
  returns?: Columns;
  predictors?: Columns;
  marketCaps?: Columns;
}

function rowTimes(dates: DataTable["dates"], length: number, reading: Reading): RowTimes {
  checkLimit(length, DATA_LIMITS.rows, reading.at, "The table", "rows");
  const lines = new Int32Array(length).map((_, row) => row + 1);
  if (!dates) return timesFromLabels(undefined, lines, reading);
  const rows = Array.from(lines, (line) => line - 1);
  const odd = rows.find((row) => typeof dates[row] !== "string" || dates[row].trim() === "");
  if (odd !== undefined)
    refuseFile(reading, "bad-date", "the date is not text. Write it as in 2009-12-31.", { line: odd + 1 });
  const keys = keysOf(rows, (row) => dates[row].trim());
  if (!keys.texts.some(isDate) && !/\d\D+\d/.test(keys.texts[0].slice(0, 99)))
    return timesFromLabels(keys, lines, reading);
  const [times] = timesFromDates([keys], lines, reading);
  const undated = times.times.findIndex(Number.isNaN);
  if (undated >= 0)
    refuseFile(reading, "bad-date", `${quoted(dates[undated])} is not a date. Mend it.`, { line: undated + 1 });
  return times;
}

function numbersOf(
  name: string,
  given: ArrayLike<number | null> | undefined,
  length: number,
  reading: Reading,
): Float64Array {
  if (given?.length !== length)
    refuseFile(
      reading,
      "ragged-row",
      `${quoted(name)} has ${count(given?.length ?? 0, "value")}, where ${length} are expected. Use null for a gap.`,
    );
  return new Float64Array(length).map((_, row) => {
    const value: unknown = given[row] ?? NaN;
    if (typeof value === "number" && Math.abs(value) !== Infinity) return value;
    const shown = typeof value === "number" ? value : `a value of type ${typeof value}`;
    return refuseFile(
      reading,
      "bad-number",
      `${quoted(name)} has ${shown}, which is not a finite number. Use null for a gap.`,
      { line: row + 1 },
    );
  });
}

function tableOf(columns: Columns, dates: DataTable["dates"], length: number, reading: Reading): Table {
  const { input, notes, remarks } = reading;
  if (length === 0) refuseFile(reading, "no-table", "there are no rows. Give each series an array of values.");
  checkLimit(Object.keys(columns).length, DATA_LIMITS.series, reading.at, "The table", "series");
  checkLimit(length * Object.keys(columns).length, DATA_LIMITS.cells, reading.at, "The table", "values");
  const rows = rowTimes(dates, length, reading);
  const order = orderRows(
    rows.lines.map((_, row) => row),
    rows,
  );
  const written = Object.entries(columns).map(([name, given]) => {
    const values = collect(numbersOf(name, given, length, reading), order, rows, reading, name);
    return { name, input, times: order.times, lines: order.lines, values };
  });
  const series = toLocalDays(written, rows.clock, reading);
  if (series.every(({ values }) => values.every(Number.isNaN)))
    refuseFile(reading, "no-table", "every value is a gap.");
  const frequency = rows.labels ? undefined : settleFrequencies(series, rows.grain);
  return {
    input,
    shape: "arrays",
    column: null,
    rows: length,
    series,
    labels: rows.labels,
    frequency,
    notes,
    remarks,
  };
}

/** The history of data in memory, checked and joined as that of files is. */
export function historyFromArrays(
  data: Pick<DataSettings, "frequency" | "from" | "to" | "realJumps" | "currency"> | undefined,
  table: DataTable,
): LoadedData {
  const findings: Finding[] = [];
  const given = ROLES.map((role) => ({ role, columns: table[role] ?? {} })).filter(
    ({ columns }) => Object.keys(columns).length > 0,
  );
  const length = table.dates?.length ?? Object.values(given[0]?.columns ?? {})[0]?.length ?? 0;
  const sources = given.map(({ role, columns }): Source => {
    const source = { role, at: ["data", role], settings: { file: role } };
    const read = attempt(findings, () => tableOf(columns, table.dates, length, newReading(source, { label: role })));
    return { ...source, tables: read ? [read] : [] };
  });
  findings.push(...sources.flatMap((source) => findingsOf(source, {})));
  const catalog = catalogOf(sources.map((source) => ({ source })));
  if (hasError(findings)) return { findings, catalog };
  const { history, seriesFindings, findings: more } = assemble(sources, data ?? {}, () => []);
  findings.push(...more, ...summarize(seriesFindings, USES_ALL));
  return { findings, catalog, ...(history && !hasError(findings) ? { history } : {}) };
}
