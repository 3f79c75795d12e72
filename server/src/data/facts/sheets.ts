// The cells of a table that a strategy names outside `data`, remembered until its file changes.
import { LRUCache } from "lru-cache";
import { type Finding, type KeyPath, orRefusal, Refusal } from "../../findings/finding.js";
import { indices } from "../../numerics/dense.js";
import { type Content, unpack } from "../formats/containers.js";
import { readDelimited } from "../formats/delimited.js";
import { fileNameOf } from "../formats/file-names.js";
import { decodeText, isJson } from "../formats/text.js";
import { countOf, type Grid } from "../grid.js";
import { checkLimit, DATA_LIMITS, MEGABYTE } from "../limits.js";
import { findingIn, type Reading, refuseFile } from "../model.js";
import { newReading, readGrid } from "../read-file.js";
import type { Files } from "../types.js";
import { Sheet } from "./sheet.js";

export interface TableSource {
  file: string;
  sheet?: string;
}

/** Where tables come from, and where notices about them go. */
export interface TableAccess {
  files: Files;
  findings: Finding[];
}

/** In order of preference. */
const SEPARATORS = ["\t", ";", "|", ","];
const MOST_SHEETS_TRIED = 30;
const BYTES_PER_CELL = 80;

const recent = new LRUCache<string, { version: string; value: object }>({ maxSize: 96 * MEGABYTE });

/** Reads the one file that a source names, unless that version of it was read in the same `way` before. */
export function readOnce<T extends object>(
  files: Files,
  settings: TableSource & { column?: string },
  at: KeyPath,
  way: unknown,
  read: (bytes: Uint8Array, reading: Reading) => { value: T; bytes: number },
): T {
  const [file, ...more] = files.find(settings.file, at);
  const reading = newReading({ role: "predictors", at, settings }, { file, label: fileNameOf(file) });
  if (more.length > 0) refuseFile(reading, "bad-table", `${settings.file} names several files. Name one.`);
  const opened = files.open(file, at);
  const key = JSON.stringify([file, settings.sheet, settings.column, way]);
  const known = recent.get(key);
  if (known?.version === opened.version) return known.value as T;
  const fresh = orRefusal(() => read(opened.read(), reading));
  if (fresh instanceof Refusal) throw new Refusal(...fresh.findings.map((one) => withOwnSettings(one, at)));
  const size = Math.min(recent.maxSize, 1000 + fresh.bytes);
  recent.set(key, { version: opened.version, value: fresh.value }, { size });
  return fresh.value;
}

/** A table has fewer settings than a data source, so a fix may not write the others. */
function withOwnSettings(found: Finding, at: KeyPath): Finding {
  const setting = found.at.path[at.length];
  return setting === "sheet" || setting === "column" ? found : { ...found, at: { path: at }, fixes: undefined };
}

/** These tables may hold only text, so the separator is the one that most lines have. Commas also occur in numbers. */
function commonSeparator(lines: string[]): string {
  const unquoted = lines.map((line) => line.replace(/"[^"]*"/g, ""));
  const counts = SEPARATORS.map((separator) => countOf(unquoted, (line) => line.includes(separator)));
  return SEPARATORS[counts.findIndex((lines) => lines >= 0.6 * Math.max(...counts))];
}

function gridIn(content: Content, reading: Reading): Grid {
  if (content.format !== "text" || isJson(content.bytes)) return readGrid(content, reading);
  if (reading.settings.sheet !== undefined)
    reading.remarks.push({ code: "setting-unused", message: "it is text, and has no sheets. Remove sheet." });
  return readDelimited(decodeText(content.bytes, reading), reading, commonSeparator);
}

const openSheet = (files: Files, source: TableSource, at: KeyPath): Sheet =>
  readOnce(files, source, at, "cells", (bytes, reading) => {
    const { label } = reading.input;
    const [content, ...others] = unpack(label, bytes, reading);
    if (others.length > 0) refuseFile(reading, "bad-table", "it holds several files. Unpack it, and name one.");
    const grid = gridIn(content, reading);
    checkLimit(grid.length, DATA_LIMITS.series + DATA_LIMITS.textRows, at, label, "rows");
    let cells = 0;
    const rows = indices(grid.length).map((index) => {
      const row = grid.row(index);
      checkLimit((cells += row.length), DATA_LIMITS.jsonValues, at, label, "cells");
      return row;
    });
    return { value: new Sheet(grid, rows, reading), bytes: cells * BYTES_PER_CELL };
  });

/** Reads the sheet that is named, or else the first that `read` accepts. If none is, the first one's fault is told. */
export function fromSheet<T>(
  { files, findings }: TableAccess,
  { file, sheet }: TableSource,
  at: KeyPath,
  read: (sheet: Sheet) => T,
): T {
  const readNoting = (one: Sheet) => {
    const value = read(one);
    findings.push(...one.remarks.map((remark) => findingIn(one.input, at, remark)));
    return value;
  };
  const first = openSheet(files, { file, sheet }, at);
  const outcome = orRefusal(() => readNoting(first));
  if (!(outcome instanceof Refusal)) return outcome;
  const isElsewhere = sheet === undefined && ["no-table", "unknown-column"].includes(outcome.findings[0].code);
  for (const name of isElsewhere ? first.sheets.slice(0, MOST_SHEETS_TRIED) : []) {
    const other = orRefusal(() => readNoting(openSheet(files, { file, sheet: name }, at)));
    if (!(other instanceof Refusal)) return other;
    if (!["no-table", "unknown-column"].includes(other.findings[0].code)) throw other;
  }
  throw outcome;
}
