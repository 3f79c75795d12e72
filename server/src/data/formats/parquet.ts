// Parquet files, with what pandas and Arrow note in them about the index, time zones and periods.
import { parquetMetadata, parquetSchema, type FileMetaData, type SchemaElement } from "hyparquet";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { listOf } from "../../contract/wording.js";
import { isoDate } from "../calendar.js";
import type { Grid } from "../grid.js";
import { quoted, refuseFile, type Reading } from "../model.js";
import { arrowZones } from "./arrow-schema.js";
import { checkSize, clockIn, gridOfColumns, strictJson, type NamedColumn } from "./columns.js";
import { CODECS, readPages, type Decoder } from "./parquet-pages.js";
import { checkRoom, decoding, ensure } from "./unpacking.js";

interface PandasNotes {
  index_columns?: unknown[];
  columns?: { field_name?: string; numpy_type?: string; metadata?: { timezone?: string } | null }[];
}

const DAY_MS = 86_400_000;
/** Dates and names pack very well, and are bounded by the limit on cells. */
const SHORT_TEXT = 100;
const NUMERIC = /^(DOUBLE|FLOAT|INT32|INT64)$/;

/** pandas stores a period as its number, counted from the start of 1970. */
const PERIOD_LABELS: Record<string, ((number: number) => string) | undefined> = {
  "period[D]": isoDate,
  "period[M]": (months) => `${1970 + Math.floor(months / 12)}-${(((months % 12) + 12) % 12) + 1}`,
  "period[Q-DEC]": (quarters) => `${1970 + Math.floor(quarters / 4)}-Q${(((quarters % 4) + 4) % 4) + 1}`,
  "period[A-DEC]": (years) => String(1970 + years),
  "period[Y-DEC]": (years) => String(1970 + years),
};

const noteOf = ({ key_value_metadata: notes }: FileMetaData, name: string) =>
  notes?.find(({ key }) => key === name)?.value;

/** Dates become text. An instant counts in the zone that its column names, and else is marked as UTC. */
function parsersFor({ logical_type: type }: SchemaElement, zone: string | undefined): Decoder["parsers"] {
  const clock = clockIn(zone);
  const isUtc = /^(UTC|Etc\/UTC|\+00:00)$/.test(zone ?? "UTC") && type?.type === "TIMESTAMP" && type.isAdjustedToUTC;
  const time = (perMillisecond: bigint) => (ticks: bigint) => {
    const text = clock(Number(ticks / perMillisecond));
    return isUtc ? `${text.padEnd(19, "T00:00:00")}Z` : text;
  };
  return {
    ...DEFAULT_PARSERS,
    timestampFromMilliseconds: time(1n),
    timestampFromMicroseconds: time(1000n),
    timestampFromNanoseconds: time(1_000_000n),
    dateFromDays: (days: number) => clock(days * DAY_MS),
  };
}

function readColumns(bytes: Uint8Array, reading: Reading): NamedColumn[] {
  const unsupported = (what: string) => refuseFile(reading, "unsupported-format", what);
  const metadata = parquetMetadata(bytes, { geoparquet: false });
  const [root, rows] = [parquetSchema(metadata), Number(metadata.num_rows)];
  const notes = JSON.parse(strictJson(noteOf(metadata, "pandas") ?? "{}")) as PandasNotes;
  const arrowSchema = noteOf(metadata, "ARROW:schema");
  const hasInstants = metadata.schema.some(({ logical_type: type }) => type?.type === "TIMESTAMP");
  const zones = hasInstants && arrowSchema ? arrowZones(arrowSchema) : undefined;
  const flat = root.children.filter(
    ({ children, element }) => children.length === 0 && element.repetition_type !== "REPEATED",
  );
  checkSize(rows, root.children.length, reading);
  ensure(metadata.row_groups.reduce((sum, group) => sum + Math.abs(Number(group.num_rows)), 0) === rows);
  if (flat.length < root.children.length) {
    const names = listOf(
      root.children.filter((column) => !flat.includes(column)).map(({ element }) => quoted(element.name)),
    );
    reading.remarks.push({
      code: "data-left-out",
      message: `left out ${names}, where each cell is a list or a record.`,
    });
  }
  const noted = new Map(notes.columns?.map((column) => [column.field_name, column]));
  const groups = metadata.row_groups.map(({ num_rows, columns }) => ({
    length: Number(num_rows),
    chunks: new Map(columns.map(({ meta_data }) => [meta_data?.path_in_schema.join("\n"), meta_data])),
  }));
  let unpacked = 0;
  const spend = (size: number) => checkRoom((unpacked += size), bytes, reading);

  const columns = flat.map((column) => {
    const { element } = column;
    const { name, type, converted_type, logical_type } = element;
    const { numpy_type: pandasType = "", metadata: more } = noted.get(name) ?? {};
    const label = PERIOD_LABELS[pandasType];
    if (pandasType.startsWith("period") && !label)
      unsupported(`${quoted(name)} is of the type ${pandasType}. Save it as timestamps.`);
    const parsers = parsersFor(element, zones?.get(name) ?? more?.timezone);
    // Some writers mark a date or a decimal only in the newer of the two ways, which hyparquet passes over.
    if (logical_type?.type === "DATE") element.converted_type = "DATE";
    if (logical_type?.type === "DECIMAL")
      Object.assign(element, { converted_type: "DECIMAL", scale: logical_type.scale });
    const isNumeric = NUMERIC.test(type ?? "") && !converted_type && !logical_type && !label && type !== "INT64";
    const values = isNumeric ? new Float64Array(rows) : new Array<unknown>(rows);
    let row = 0;
    const take = (page: ArrayLike<unknown>) => {
      for (let i = 0; i < page.length; i++) {
        // A gap is null. Undefined comes from an index past the end of the dictionary.
        const value = page[i];
        ensure(value !== undefined);
        // A dictionary holds a text once, however many rows repeat it.
        if (typeof value === "string" && value.length > SHORT_TEXT) spend(value.length - SHORT_TEXT);
        values[row++] = value === null ? NaN : label ? label(Number(value)) : value;
      }
    };
    for (const { length, chunks } of groups) {
      const chunk = chunks.get(name);
      ensure(chunk && chunk.type === type);
      if (!CODECS[chunk.codec]) unsupported(`it is packed with ${chunk.codec}. Save it with snappy, gzip or zstd.`);
      const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
      const decoder = {
        pathInSchema: [name],
        type: chunk.type,
        element,
        schemaPath: [root, column],
        codec: chunk.codec,
        parsers,
      };
      readPages(bytes.subarray(start, start + Number(chunk.total_compressed_size)), length, decoder, spend, take);
    }
    return { name, values };
  });
  // pandas writes its index last, under a made-up name if it had none.
  const isIndex = ({ name }: NamedColumn) => notes.index_columns?.includes(name) ?? false;
  return [...columns.filter(isIndex), ...columns.filter((column) => !isIndex(column))].map(({ name, values }) => ({
    name: name === "__index_level_0__" && notes.index_columns?.length === 1 ? "" : name,
    values,
  }));
}

export function readParquet(bytes: Uint8Array, reading: Reading): Grid {
  reading.notes.push("Parquet");
  return gridOfColumns(
    decoding("Parquet file", reading, () => readColumns(bytes, reading)),
    reading,
  );
}
