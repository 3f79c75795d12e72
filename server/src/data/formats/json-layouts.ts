// Finds the table in parsed JSON, by its structure. Only Yahoo's reply is known by its keys.
import { countOf, spread } from "../grid.js";
import { isDate } from "../parse/dates.js";
import { isDateWord } from "../parse/fields.js";
import { clockIn, type NamedColumn } from "./columns.js";

type Dictionary = Record<string, unknown>;
/** Refuses a table past the limits, before its cells are laid out. */
type CheckSize = (rows: number, columns: number) => void;
type Table = NamedColumn[] | undefined;

const DEEPEST = 4;
const DAY_MS = 86_400_000;

const isDictionary = (value: unknown): value is Dictionary =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isScalar = (value: unknown) => typeof value !== "object" || value === null;
const isList = (value: unknown): value is unknown[] => Array.isArray(value);
const valueAt = (value: unknown, ...path: (string | number)[]): unknown =>
  path.reduce(
    (inner, key) => (isScalar(inner) || !Object.hasOwn(inner as object, key) ? undefined : (inner as Dictionary)[key]),
    value,
  );
const listAt = (value: unknown, ...path: (string | number)[]) => [valueAt(value, ...path)].find(isList) ?? [];
/** META is a ticker. */
const isMetadata = (key: string) => /^(meta|schema|[Mm]eta[ _]?[Dd]ata)$/.test(key);
const isFlat = (value: unknown): value is Dictionary => isDictionary(value) && Object.values(value).every(isScalar);

/** pandas writes dates as milliseconds. Midnights are written out, as those before 1974 would not pass for Unix times. */
function withDates(values: ArrayLike<unknown>): ArrayLike<unknown> {
  const all = Array.from(values);
  const areDays = all.every((value) => /^-?\d+$/.test(String(value)) && Number(value) % DAY_MS === 0);
  return areDays && all.some(Number) ? all.map(Number).map(clockIn()) : values;
}

/** How well keys would label the rows: 2 for dates, 1 for row numbers. Tickers can be numbers, but not 0. */
function rankAsRows(keys: string[]): number {
  const tried = Array.from(withDates(spread(keys, 20)), String);
  if (tried.length > 0 && countOf(tried, isDate) === tried.length) return tried[0].length > 5 ? 2 : 0.5;
  return keys[0] === "0" ? 1 : 0;
}

const indexOf = (values: unknown[], name = ""): NamedColumn => ({ name, values: withDates(values) });

function fromRecords(records: Dictionary[], checkSize: CheckSize): NamedColumn[] {
  const names = new Set<string>();
  for (const record of records) for (const name in record) names.add(name);
  checkSize(records.length, names.size);
  // Alpha Vantage numbers its fields, as in "4. close".
  return [...names].map((name) => ({
    name: name.replace(/^\d[ab]?\. /, ""),
    values: records.map((record) => valueAt(record, name)),
  }));
}

function fromRows(rows: unknown[][], names: unknown[], checkSize: CheckSize): Table {
  const width = rows[0]?.length ?? 0;
  if (rows.some((row) => row.length !== width) || (names.length > 0 && names.length !== width)) return undefined;
  checkSize(rows.length, width);
  // A column with two levels of names is written as pandas does in its other layouts.
  const nameOf = (name: unknown = "") =>
    isList(name) ? `('${name.filter(isScalar).join("', '")}')` : isScalar(name) ? String(name) : "";
  return Array.from({ length: width }, (_, c) => ({ name: nameOf(names[c]), values: rows.map((row) => row[c]) }));
}

/** pandas' "split": the names, the index and the rows, each in a list. A series has a name and plain values. */
function fromSplit(json: Dictionary, checkSize: CheckSize): Table {
  const [data, index] = [listAt(json, "data"), listAt(json, "index")];
  const names = listAt(json, Object.keys(json).find((key) => /^column(s|_names)$/.test(key)) ?? "");
  if (data.length === 0 || (index.length > 0 ? index.length !== data.length : names.length === 0)) return undefined;
  const columns = data.every(isList)
    ? fromRows(data, names, checkSize)
    : fromRows(
        data.map((value) => [value]),
        [json.name ?? "Value"],
        checkSize,
      );
  const levels =
    fromRows(
      index.map((label) => [label].flat()),
      [],
      checkSize,
    ) ?? [];
  return (
    columns && [
      ...levels.map(({ values }, i) => indexOf(Array.from(values), levels.length > 1 ? `level_${i}` : "")),
      ...columns,
    ]
  );
}

/** Rows by their labels and then columns by their names, or the other way round. */
function fromNested(json: Record<string, Dictionary>, checkSize: CheckSize): Table {
  const [outer, inner] = [Object.keys(json), new Set<string>()];
  for (const one of Object.values(json)) for (const key in one) inner.add(key);
  const [outerRank, innerRank] = [outer, [...inner]].map(rankAsRows);
  if (outerRank > innerRank) return [indexOf(outer), ...fromRecords(Object.values(json), checkSize)];
  if (innerRank === 0 && inner.size <= outer.length) return undefined;
  checkSize(inner.size, outer.length);
  return [
    indexOf([...inner]),
    ...outer.map((name) => ({ name, values: [...inner].map((key) => valueAt(json[name], key)) })),
  ];
}

const withName = (table: NamedColumn[], name: unknown): NamedColumn[] =>
  typeof name !== "string" || table.some((column) => /^(ticker|symbol)$/i.test(column.name))
    ? table
    : [...table, { name: "Ticker", values: Array(table[0].values.length).fill(name) }];

/** Yahoo stamps a row with an instant, which counts for its day at the exchange. */
function fromYahoo(json: Dictionary): Table {
  const { timestamp, indicators, meta } = json;
  if (!isList(timestamp) || !isDictionary(indicators)) return undefined;
  const zone = valueAt(meta, "exchangeTimezoneName");
  let clock: ReturnType<typeof clockIn>;
  try {
    clock = clockIn(typeof zone === "string" ? zone : "unknown");
  } catch {
    const [inUtc, offset] = [clockIn(), Number(valueAt(meta, "gmtoffset")) || 0];
    // The offset is that of the day of the download, so a midnight may be off by an hour of summer time.
    clock = (milliseconds) => inUtc(milliseconds + 1000 * (offset + 3600));
  }
  const fields = [valueAt(indicators, "quote", 0), valueAt(indicators, "adjclose", 0)]
    .filter(isDictionary)
    .flatMap(Object.entries);
  const columns = fields.flatMap(([name, values]) => (isList(values) ? [{ name, values }] : []));
  if (columns.some(({ values }) => values.length !== timestamp.length)) return undefined;
  const dates = timestamp.map((seconds) => (typeof seconds === "number" ? clock(1000 * seconds) : ""));
  return withName([{ name: "Date", values: dates }, ...columns], valueAt(meta, "symbol"));
}

/** Tables of several assets, one below the other. */
function stacked(tables: NamedColumn[][], checkSize: CheckSize): Table {
  const headerOf = (table: NamedColumn[]) =>
    table
      .map(({ name }) => name)
      .sort()
      .join();
  if (tables.length === 0 || tables.some((table) => headerOf(table) !== headerOf(tables[0]))) return undefined;
  checkSize(
    tables.reduce((sum, [{ values }]) => sum + values.length, 0),
    tables[0].length,
  );
  const byName = tables.map((table) => new Map(table.map(({ name, values }) => [name, values])));
  return tables[0].map(({ name }) => ({ name, values: byName.flatMap((own) => Array.from(own.get(name) ?? [])) }));
}

/** The ticker that a reply states beside its table, or in its metadata. */
function tickerIn(json: Dictionary): unknown {
  const entries = [
    json,
    ...Object.entries(json).flatMap(([key, value]) => (isMetadata(key) && isFlat(value) ? [value] : [])),
  ].flatMap(Object.entries);
  return entries.find(([key]) => /^(\d\. )?(ticker|symbol|digital currency code)$/i.test(key))?.[1];
}

/** A reply that wraps its table, or holds one for each asset under the asset's name. */
function fromWrapper(json: Dictionary, checkSize: CheckSize, depth: number): Table {
  const found = Object.entries(json).flatMap(([key, value]) => {
    const table = isMetadata(key) ? undefined : find(value, checkSize, depth + 1);
    return table ? [{ key, table }] : [];
  });
  if (found.length !== 1)
    return stacked(
      found.map(({ key, table }) => withName(table, key)),
      checkSize,
    );
  const [{ key, table }] = found;
  return withName(table, tickerIn(json) ?? (/^[A-Z][A-Z\d.-]{0,9}$/.test(key) ? key : undefined));
}

function find(json: unknown, checkSize: CheckSize, depth: number): Table {
  if (depth > DEEPEST || isScalar(json)) return undefined;
  const table = isList(json) ? fromList(json, checkSize, depth) : fromDictionary(json as Dictionary, checkSize, depth);
  return table?.[0]?.values.length ? table : undefined;
}

function fromList(json: unknown[], checkSize: CheckSize, depth: number): Table {
  if (json.every(isList)) return fromRows(json, [], checkSize);
  if (!json.every(isDictionary)) return undefined;
  const inner = (record: Dictionary) => (isFlat(record) ? undefined : find(record, checkSize, depth + 1));
  if (!inner(json[0])) return fromRecords(json, checkSize);
  const tables = json.map(inner);
  return tables.every((table) => table !== undefined) ? stacked(tables, checkSize) : undefined;
}

function fromDictionary(json: Dictionary, checkSize: CheckSize, depth: number): Table {
  const [keys, values] = [Object.keys(json), Object.values(json)];
  if (values.every(isScalar)) return rankAsRows(keys) === 2 ? [indexOf(keys), { name: "Value", values }] : undefined;
  const known = fromYahoo(json) ?? fromSplit(json, checkSize);
  if (known) return known;
  if (values.every(isFlat) && !keys.some(isMetadata)) return fromNested(json as Record<string, Dictionary>, checkSize);
  const lists = Object.entries(json).flatMap(([name, list]) =>
    isList(list) && list.every(isScalar) ? [{ name, values: list }] : [],
  );
  const areColumns = lists.length > 1 && lists.every((list) => list.values.length === lists[0].values.length);
  return areColumns ? lists : fromWrapper(json, checkSize, depth);
}

/** Undefined if there is no table, or there are several that do not belong together. */
export function tableIn(json: unknown, checkSize: CheckSize): Table {
  return find(json, checkSize, 0)?.map(({ name, values }) => ({
    name,
    values: isDateWord(name) || name === "index" ? withDates(values) : values,
  }));
}

/** What a vendor replied in place of data. */
export function complaintIn(json: unknown): string | undefined {
  const keys = ["Error Message", "Note", "Information", "detail", "message", "error"];
  const said = [valueAt(json, "chart", "error", "description"), ...keys.map((key) => valueAt(json, key))];
  return said.find((text) => typeof text === "string");
}
