import { listOf } from "../../contract/wording.js";
import { stemOf } from "../formats/file-names.js";
import { fold, type Grid, groupBy, keysOf, knownRows, UNCALCULATED } from "../grid.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { detached, isExchangeRate, quoted, type Reading, refuseFile, type Series, type Table } from "../model.js";
import { currencyInCell, currencyInHeader, isCurrencyColumn } from "../parse/currencies.js";
import { isDate } from "../parse/dates.js";
import { isSignedPrice, isTickerWord } from "../parse/fields.js";
import { unitsOf } from "../units.js";
import { checkNotAccount } from "./account-exports.js";
import { faultIn, type Numbers, readColumns } from "./cells.js";
import { captionOf, type Column } from "./column.js";
import { unfoldCrossTable } from "./cross-table.js";
import { joinDateColumns } from "./date-columns.js";
import { keepOneField } from "./field-rows.js";
import { checkNotForecasts } from "./forecast-tables.js";
import { readHeader } from "./header.js";
import { findLayout } from "./layout.js";
import { toLocalDays } from "./local-days.js";
import { readRowTimes } from "./row-times.js";
import { findSection } from "./sections.js";
import { collect, type Ordering, orderRows, type RowTimes, settleFrequencies } from "./series.js";
import { chooseShape, type Selection, type Shape } from "./shapes.js";

type Read = (column: Column) => Numbers;

/** A selection's numbers for every row of the table. */
interface SeriesValues {
  values: Float64Array;
  closes?: Float64Array;
  caps?: Float64Array;
}

function seriesValues(
  { value, factor, close, delisting, shares, cap }: Selection,
  read: Read,
  reading: Reading,
): SeriesValues {
  // CRSP writes the midpoint of bid and ask as a negative price, and no price as zero.
  const valuesOf = (column: Column) => {
    const { values } = read(column);
    const isSigned = isSignedPrice(column.header) && (column !== value || reading.role !== "returns");
    return isSigned ? values.map((price) => Math.abs(price) || NaN) : values;
  };
  const times = (a: Float64Array, b: Float64Array) => a.map((x, i) => x * b[i]);
  let values = factor ? times(valuesOf(value), valuesOf(factor)) : valuesOf(value);
  if (factor) reading.notes.push(`|${value.header}| × ${factor.header}`);
  if (delisting) {
    const { divisor, isLog } = unitsOf({ header: captionOf(value), hasPercentSigns: read(value).isFraction }, reading);
    const [last, whole] = [valuesOf(delisting), isLog ? Infinity : divisor];
    values = values.map((r, i) =>
      Number.isNaN(last[i]) ? r : Number.isNaN(r) ? last[i] : r + last[i] + (r * last[i]) / whole,
    );
    reading.notes.push(`with the delisting returns in ${delisting.header}`);
  }
  const closes = close && valuesOf(close);
  const caps = cap ? valuesOf(cap) : closes && shares && times(closes, valuesOf(shares));
  // The returns stand even where the cap beside them is nonsense.
  return {
    values,
    closes: close === value ? undefined : closes,
    caps: caps?.map((size) => (size > 0 && size < Infinity ? size : NaN)),
  };
}

/** Text beside the numbers, such as a currency, is no series. Anything that might have been one is reported. */
function dropEmpty(shape: Shape, read: Read, reading: Reading): Selection[] {
  const groups = groupBy(shape.selections, ({ value }) => {
    const { count, firstFault: fault } = read(value);
    if (count > 0 || (fault && !shape.isWide) || fault === UNCALCULATED) return "kept";
    return fault && (!/[\d#]/.test(fault) || isDate(fault)) ? "text" : "empty";
  });
  const names = (kind: "text" | "empty") =>
    listOf((groups.get(kind) ?? []).map(({ name, value }) => quoted(name ?? value.header)));
  const kept = groups.get("kept");
  if (!kept) {
    const example = shape.selections.map(({ value }) => read(value).firstFault).find((text) => text && /\d/.test(text));
    const message = `there are no numbers under ${names("empty") || names("text")}${example ? `, only the like of ${quoted(example)}` : ""}. Check the file, or get it again.`;
    refuseFile(reading, "no-table", message);
  }
  if (groups.has("text"))
    reading.remarks.push({
      code: "data-left-out",
      severity: "info",
      message: `left out ${names("text")}, where there is only text.`,
    });
  // Central banks keep a column for each currency that they once quoted.
  if (groups.has("empty") && !isExchangeRate(reading))
    reading.remarks.push({ code: "data-left-out", message: `left out ${names("empty")}, where there are no numbers.` });
  return kept;
}

function checkDated(values: Float64Array, { times, lines }: RowTimes, name: string, reading: Reading): void {
  const row = times.findIndex((time, i) => Number.isNaN(time) && !Number.isNaN(values[i]));
  if (row >= 0)
    refuseFile(reading, "bad-date", `${quoted(name)} has a value but no date. Mend the row.`, { line: lines[row] });
}

/** The rows of each name in a long table. */
function rowsByName(grid: Grid, rows: number[], id: Column, reading: Reading): [string, Int32Array][] {
  const { texts, ofRow } = keysOf(rows, (row) => grid.text(row, id.index).normalize());
  checkLimit(texts.length, DATA_LIMITS.series, reading.at, reading.input.label, "series");
  const sizes = new Int32Array(texts.length);
  for (const position of ofRow) sizes[position]++;
  const members = Array.from(sizes, (size) => new Int32Array(size));
  for (let row = ofRow.length - 1; row >= 0; row--) members[ofRow[row]][--sizes[ofRow[row]]] = row;
  const nameless = members[texts.indexOf("")];
  if (nameless) {
    const message = `rows with nothing under ${quoted(id.header)} are left out: ${nameless.length} in all.`;
    reading.remarks.push({ code: "data-left-out", line: grid.line(rows[nameless[0]]), message });
  }
  return texts.flatMap((name, i) => (name === "" ? [] : [[name.replace(/(?<=^\d+)\.0$/, ""), members[i]]]));
}

/** Two names that differ only in case or punctuation, and never share a date, are likely one asset. */
function checkSimilarNames(series: Series[], reading: Reading): void {
  for (const alike of groupBy(series, ({ name }) => fold(name.normalize("NFKC"))).values()) {
    if (alike.length < 2) continue;
    const [usual, rare] = alike
      .map(({ name, times, lines, values }) => ({ name, times, lines, rows: knownRows(values) }))
      .sort((a, b) => b.rows.length - a.rows.length);
    const times = new Set(usual.rows.map((row) => usual.times[row]));
    if (rare.rows.some((row) => times.has(rare.times[row]))) continue;
    const message = `${quoted(rare.name)} and ${quoted(usual.name)} are read as two assets. If they are one, spell them alike.`;
    reading.remarks.push({ code: "similar-names", line: rare.lines[rare.rows[0] ?? 0], message });
  }
}

function refuseNoTable(grid: Grid, reading: Reading): never {
  const { sheets } = reading.choices;
  const problem = grid.length === 0 ? "is empty" : "has no rows of numbers";
  if (sheets.length < 2)
    refuseFile(reading, "no-table", `it ${problem}. A table has a row for each date and a column for each series.`);
  const offers = sheets.filter((name) => name !== grid.sheet).slice(0, 6);
  const message = `the sheet ${quoted(grid.sheet ?? "")} ${problem}. Set sheet to another, such as ${quoted(offers[0] ?? "")}.`;
  return refuseFile(reading, "no-table", message, { setting: "sheet", offers });
}

/** Cells to series: finds the table, its dates and its header, and reads the columns that its shape calls for. */
export function readTable(raw: Grid, reading: Reading): Table {
  const grid = joinDateColumns(raw) ?? unfoldCrossTable(raw, reading) ?? raw;
  checkNotForecasts(grid, reading);
  checkNotAccount(grid, reading);
  const layout = findLayout(grid, reading);
  const section = layout && findSection(grid, layout, reading);
  if (!layout || !section) refuseNoTable(raw, reading);
  const { rows, header } = keepOneField(grid, section, readHeader(grid, section, layout), reading);
  const { byKey, dates } = readRowTimes(grid, rows, layout, reading);
  const [first] = byKey.values();
  const shape = chooseShape({ grid, rows, header, dates, times: dates && first.times }, reading);
  // One asset's cap is in units of its own, which need not be those of the next file.
  if (!shape.id) for (const selection of shape.selections) selection.cap = selection.shares = undefined;
  const used = shape.selections.flatMap(({ value, factor, close, delisting, shares, cap }) => [
    value,
    factor,
    close,
    delisting,
    cap ?? shares,
  ]);
  const numbers = readColumns(grid, rows, header, [...new Set(used.filter((column) => column !== undefined))], reading);
  const read = (column: Column) => numbers.get(column) as Numbers;
  const selections = dropEmpty(shape, read, reading);
  /** `members` are the rows of one name in a long table. */
  const faultOf = ({ value, factor, delisting }: Selection, members?: Int32Array) => {
    for (const column of [value, factor ?? [], delisting ?? []].flat()) {
      const { faults, mixedSigns } = read(column);
      const own = members && faults.size > 0 ? [...members].filter((i) => faults.has(i)) : [...faults];
      if (own.length > 0 || mixedSigns) return mixedSigns ?? faultIn(column, own, grid, rows);
    }
    return undefined;
  };

  // Beside several assets, a column of currencies does not say whose they are.
  const ofCurrency = header.columns.find((column) => isCurrencyColumn(fold(column.header)));
  const currencyOf = (column: Column, members?: Int32Array) => {
    const last = members?.findLast((i) => !Number.isNaN(read(column).values[i]));
    const cellIn = ({ index, sample }: Column) =>
      (last === undefined ? sample.at(-1) : grid.text(rows[last], index)) ?? "";
    const beside = ofCurrency && selections.length === 1 ? currencyInCell(cellIn(ofCurrency)) : undefined;
    return beside ?? column.currency ?? currencyInCell(cellIn(column)) ?? currencyInHeader(captionOf(column));
  };

  const orderings = new Map<RowTimes, Ordering>();
  const positions = new Map<number, number[] | undefined>();
  const placeOf = ({ namedIn = rows[0], index }: Column) => {
    if (!positions.has(namedIn)) positions.set(namedIn, grid.positions?.(namedIn));
    return { line: grid.line(namedIn), column: positions.get(namedIn)?.[index] };
  };
  const written = selections.flatMap((selection) => {
    const table = byKey.get(selection.value.key) ?? first;
    const { values, closes, caps } = seriesValues(selection, read, reading);
    const build = (name: string, order: Ordering, definedAt: Series["definedAt"], members?: Int32Array): Series => ({
      name: detached(name.normalize()),
      input: reading.input,
      times: order.times,
      lines: order.lines,
      values: collect(values, order, table, reading, name),
      closes: closes && collect(closes, order, table, reading),
      caps: caps && collect(caps, order, table, reading),
      hasPercentSigns: read(selection.value).isFraction,
      header: detached(captionOf(selection.value)),
      currency: currencyOf(selection.value, members),
      fault: faultOf(selection, members),
      definedAt,
    });
    const stem = stemOf(reading.input.label);
    if (shape.id) {
      const groups = rowsByName(grid, rows, shape.id, reading);
      const isOneAsset = groups.length === 1 && !isTickerWord(shape.id.header);
      return groups.map(([name, members]) =>
        build(isOneAsset ? stem : name, orderRows(members, table), { line: table.lines[members[0]] }, members),
      );
    }
    const name = selection.name ?? stem;
    checkDated(values, table, name, reading);
    const order =
      orderings.get(table) ??
      orderRows(
        table.lines.map((_, row) => row),
        table,
      );
    orderings.set(table, order);
    return [build(name, order, placeOf(selection.value))];
  });
  const series = toLocalDays(written, [...byKey.values()].find(({ clock }) => clock)?.clock, reading);
  if (series.length === 0) refuseFile(reading, "no-table", "no row says which asset it belongs to.");
  checkSimilarNames(series, reading);

  const chosen = [...new Set(selections.map(({ value }) => value.header))];
  const others = shape.isWide ? [] : reading.choices.columns.filter((column) => !chosen.includes(column));
  if (others.length > 0) reading.notes.push(`other columns: ${listOf(others, 8)}`);
  return {
    input: reading.input,
    shape: `${shape.isWide && series.length === 1 ? "one asset" : shape.name}${first.labels ? ", without dates" : ""}`,
    column: shape.isWide ? null : detached(listOf(chosen, 3)),
    rows: rows.length,
    series,
    labels: first.labels?.map(detached),
    frequency: first.labels ? undefined : settleFrequencies(series, first.grain),
    skipped: reading.skipped?.map(detached),
    notes: [...new Set(reading.notes)].map(detached),
    remarks: reading.remarks.map((remark) => ({ ...remark, message: detached(remark.message) })),
  };
}
