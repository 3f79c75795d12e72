// Workbooks of Excel 5 to 2003, after Microsoft's [MS-XLS]. One is a run of records, each with a type and a length.
import type { Grid } from "../grid.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { refuseFile, type Reading } from "../model.js";
import { readStream } from "./compound-file.js";
import { decodeCodePage } from "./encodings.js";
import { decoding, ensure } from "./unpacking.js";
import { readSheet, styleOf, type SheetBuilder, type Style, type Workbook } from "./workbook.js";

/** The types of record that matter here, by their names in the specification. */
const RECORD = {
  Formula: 0x06,
  EOF: 0x0a,
  Date1904: 0x22,
  FilePass: 0x2f,
  Continue: 0x3c,
  CodePage: 0x42,
  BoundSheet: 0x85,
  MulRk: 0xbd,
  RString: 0xd6,
  XF: 0xe0,
  MergeCells: 0xe5,
  SST: 0xfc,
  LabelSst: 0xfd,
  Number: 0x203,
  Label: 0x204,
  BoolErr: 0x205,
  String: 0x207,
  RK: 0x27e,
  Format: 0x41e,
  BOF: 0x809,
};
const [EXCEL_5, EXCEL_97] = [0x500, 0x600];
const ERRORS = new Map([
  [7, "#DIV/0!"],
  [15, "#VALUE!"],
  [23, "#REF!"],
  [29, "#NAME?"],
  [36, "#NUM!"],
  [42, "#N/A"],
]);

interface BiffRecord {
  type: number;
  data: Buffer;
  /** The Continue records after it, which hold what did not fit. */
  more: Buffer[];
}

/** The records from the BOF at `start` to its EOF, without those of a chart inside. */
function* recordsFrom(stream: Buffer, start: number): Generator<BiffRecord> {
  let at = start;
  const next = () => stream.subarray(at + 4, (at += 4 + stream.readUInt16LE(at + 2)));
  ensure(stream.readUInt16LE(at) === RECORD.BOF);
  for (let depth = 0; ;) {
    const record: BiffRecord = { type: stream.readUInt16LE(at), data: next(), more: [] };
    if (record.type === RECORD.BOF) depth++;
    if (record.type === RECORD.EOF && --depth === 0) return;
    while (stream.readUInt16LE(at) === RECORD.Continue) record.more.push(next());
    if (depth === 1) yield record;
  }
}

/** Reads strings one after another, on into the records that continue this one. `codePage` is set before Excel 97. */
function stringReader({ data, more }: BiffRecord, start: number, codePage: number | undefined) {
  let [piece, at, pieces] = [data, start, 0];
  const turnOver = () => {
    while (at >= piece.length) {
      ensure(pieces < more.length);
      [at, piece] = [at - piece.length, more[pieces++]];
    }
  };
  const number = (bytes: number) => {
    turnOver();
    return piece.readUIntLE((at += bytes) - bytes, bytes);
  };
  const read = (lengthBytes: 1 | 2): string => {
    let left = number(lengthBytes);
    if (codePage !== undefined) return decodeCodePage(piece.subarray(at, (at += left)), codePage);
    let flags = number(1);
    // Runs of formatting and phonetic data follow the characters.
    const trailing = (flags & 8 ? 4 * number(2) : 0) + (flags & 4 ? number(4) : 0);
    let text = "";
    while (left > 0) {
      // Where characters go on in the next record, it says afresh how wide they are.
      if (at >= piece.length) flags = number(1);
      const width = flags & 1 ? 2 : 1;
      const taken = Math.min(left, Math.ceil((piece.length - at) / width));
      text += piece.toString(width === 2 ? "utf16le" : "latin1", at, (at += taken * width));
      left -= taken;
    }
    at += trailing;
    return text;
  };
  return { read, isDone: () => at >= piece.length && pieces === more.length };
}

const DOUBLE = Buffer.alloc(8);

/** A number in 30 bits: a whole number or the top of a double, which may have been multiplied by 100. */
function fromRk(rk: number): number {
  DOUBLE.writeInt32LE(rk & ~3, 4);
  return (rk & 2 ? rk >> 2 : DOUBLE.readDoubleLE()) / (rk & 1 ? 100 : 1);
}

const flagText = (value: number, isError: boolean) =>
  isError ? (ERRORS.get(value) ?? "#NULL!") : value ? "TRUE" : "FALSE";

interface Globals {
  strings: string[];
  styles: Style[];
  codePage?: number;
}

function readCells(
  records: Iterable<BiffRecord>,
  { strings, styles, codePage }: Globals,
  { store, merge }: SheetBuilder,
): void {
  let formula: Buffer | undefined;
  const put = (cell: Buffer, content: string | number, styleAt = 4, right = 0) =>
    store(cell.readUInt16LE(0) + 1, cell.readUInt16LE(2) + right, content, styles[cell.readUInt16LE(styleAt)]);
  for (const record of records) {
    const { type, data } = record;
    if (type === RECORD.Number) put(data, data.readDoubleLE(6));
    else if (type === RECORD.RK || type === RECORD.MulRk)
      for (let i = 0; 6 * i + 10 <= data.length; i++) put(data, fromRk(data.readInt32LE(6 * i + 6)), 6 * i + 4, i);
    else if (type === RECORD.LabelSst) {
      ensure(data.readUInt32LE(6) in strings);
      put(data, strings[data.readUInt32LE(6)]);
    } else if (type === RECORD.Label || type === RECORD.RString) put(data, stringReader(record, 6, codePage).read(2));
    else if (type === RECORD.BoolErr) put(data, flagText(data.readUInt8(6), data.readUInt8(7) === 1));
    else if (type === RECORD.String && formula) put(formula, stringReader(record, 0, codePage).read(2));
    else if (type === RECORD.MergeCells)
      for (let at = 2; at + 8 <= data.length; at += 8)
        merge(data.readUInt16LE(at) + 1, data.readUInt16LE(at + 2) + 1, data.readUInt16LE(at + 4));
    else if (type === RECORD.Formula) {
      // A result that is no number ends in FFFF and starts with its kind. Text follows in a record of its own.
      const kind = data.readUInt16LE(12) === 0xffff ? data[6] : undefined;
      formula = kind === 0 ? data : undefined;
      if (kind === undefined) put(data, data.readDoubleLE(6));
      else if (kind === 1 || kind === 2) put(data, flagText(data[8], kind === 2));
    }
  }
}

function openXls(bytes: Uint8Array, reading: Reading): Workbook {
  const unsupported = (what: string) => refuseFile(reading, "unsupported-format", `${what}. Save it as CSV or XLSX.`);
  const stream = readStream(bytes, ["workbook", "book"]) ?? unsupported("it has a password, or is no workbook");
  const version = stream.readUInt16LE(4);
  if (version !== EXCEL_5 && version !== EXCEL_97) unsupported("it is a workbook from before Excel 5");
  const globals: Globals = { strings: [], styles: [], codePage: version === EXCEL_5 ? 1252 : undefined };
  const workbook: Workbook = { countsFrom1904: false, sheets: [] };
  const [codes, formats] = [new Map<number, string>(), [] as number[]];
  for (const record of recordsFrom(stream, 0)) {
    const { type, data } = record;
    const stringAt = (at: number) => stringReader(record, at, globals.codePage);
    if (type === RECORD.FilePass) unsupported("the workbook has a password");
    else if (type === RECORD.Date1904) workbook.countsFrom1904 = data.readUInt16LE(0) === 1;
    else if (type === RECORD.CodePage && version === EXCEL_5) globals.codePage = data.readUInt16LE(0);
    else if (type === RECORD.Format) codes.set(data.readUInt16LE(0), stringAt(2).read(version === EXCEL_5 ? 1 : 2));
    else if (type === RECORD.XF) formats.push(data.readUInt16LE(2));
    else if (type === RECORD.SST)
      for (const reader = stringAt(8); !reader.isDone() && globals.strings.length < data.readUInt32LE(4);)
        checkLimit(
          globals.strings.push(reader.read(2)),
          DATA_LIMITS.rows,
          reading.at,
          reading.input.label,
          "different texts",
        );
    // The other kinds of sheet are charts and macros.
    else if (type === RECORD.BoundSheet && data[5] === 0)
      workbook.sheets.push({
        name: stringAt(6).read(1),
        isHidden: (data[4] & 3) !== 0,
        read: (builder) => readCells(recordsFrom(stream, data.readUInt32LE(0)), globals, builder),
      });
  }
  globals.styles = formats.map((id) => styleOf(id, codes.get(id)));
  return workbook;
}

export const readXls = (bytes: Uint8Array, reading: Reading): Grid =>
  decoding("workbook", reading, () => readSheet(openXls(bytes, reading), reading));
