import { SaxesParser } from "saxes";
import { listOf, nearest } from "../../contract/wording.js";
import type { Archive } from "./containers.js";
import { serialToText } from "../parse/dates.js";
import { gridOf, UNCALCULATED, type Cell, type Grid } from "../grid.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { quoted, refuseFile, type Reading } from "../model.js";

type Attributes = Record<string, string | undefined>;
/** A percent sign in quotes is only written after the number, which it does not scale. */
type Style = "date" | "percent" | "percent sign" | "plain";

interface Visitor {
  open?(tag: string, attributes: Attributes): void;
  /** `text` is what lay directly inside the element. */
  close?(tag: string, text: string): void;
}

const DAYS_FROM_1900_TO_1904 = 1462;
const DEEPEST_XML = 100;
const SLICE = 65_536;

const withoutPrefix = (name: string) => name.slice(name.indexOf(":") + 1);

function walk(archive: Archive, part: string, reading: Reading, visitor: Visitor): void {
  if (!archive.names.includes(part)) return;
  const parser = new SaxesParser({ position: false, xmlns: false });
  const decoder = new TextDecoder();
  let [text, depth, bytesSinceTag] = ["", 0, 0];
  parser.on("opentag", (tag) => {
    checkLimit(++depth, DEEPEST_XML, reading.at, reading.input.label, "levels of XML");
    text = "";
    bytesSinceTag = 0;
    visitor.open?.(withoutPrefix(tag.name), tag.attributes);
  });
  parser.on("text", (more) => (text += more));
  parser.on("cdata", (more) => (text += more));
  parser.on("closetag", (tag) => {
    depth--;
    visitor.close?.(withoutPrefix(tag.name), text);
  });
  archive.stream([part], (_, piece) => {
    for (let from = 0; from < piece.length; from += SLICE) {
      const slice = piece.subarray(from, from + SLICE);
      bytesSinceTag += slice.length;
      parser.write(decoder.decode(slice, { stream: true }));
      checkLimit(bytesSinceTag, DATA_LIMITS.lineLength, reading.at, reading.input.label, "bytes in one cell");
    }
  });
  if (depth > 0) refuseFile(reading, "file-unreadable", "the workbook is cut short. Save it again.");
}

function styleOf(id: number, code: string | undefined): Style {
  if (code === undefined) {
    if (id === 9 || id === 10) return "percent";
    return (id >= 14 && id <= 17) || id === 22 || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "date" : "plain";
  }
  const bare = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "");
  if (bare.includes("%")) return "percent";
  if (/" ?%"|\\%/.test(code)) return "percent sign";
  return /[dy]|mmm/i.test(bare) && !/[0#]/.test(bare.replace(/s\.0+/, "")) ? "date" : "plain";
}

function readStyles(archive: Archive, reading: Reading): Style[] {
  const codes = new Map<number, string | undefined>();
  const styles: Style[] = [];
  let inCellFormats = false;
  walk(archive, "xl/styles.xml", reading, {
    open(tag, { numFmtId = "0", formatCode }) {
      if (tag === "numFmt") codes.set(Number(numFmtId), formatCode);
      if (tag === "cellXfs") inCellFormats = true;
      if (tag === "xf" && inCellFormats) styles.push(styleOf(Number(numFmtId), codes.get(Number(numFmtId))));
    },
    close: (tag) => (inCellFormats &&= tag !== "cellXfs"),
  });
  return styles;
}

function readStrings(archive: Archive, reading: Reading): string[] {
  const strings: string[] = [];
  let [current, isPhonetic] = ["", false];
  walk(archive, "xl/sharedStrings.xml", reading, {
    open: (tag) => (isPhonetic ||= tag === "rPh"),
    close(tag, text) {
      if (tag === "t" && !isPhonetic) current += text;
      if (tag === "rPh") isPhonetic = false;
      if (tag !== "si") return;
      checkLimit(strings.push(current), DATA_LIMITS.rows, reading.at, reading.input.label, "different texts");
      current = "";
    },
  });
  return strings;
}

function readContents(archive: Archive, reading: Reading) {
  const parts = new Map<string | undefined, string>();
  walk(archive, "xl/_rels/workbook.xml.rels", reading, {
    open(_, { Id, Target = "", Type = "" }) {
      if (!Type.endsWith("chartsheet")) parts.set(Id, Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`);
    },
  });
  const sheets: { name: string; part: string; isHidden: boolean }[] = [];
  let dayShift = 0;
  walk(archive, "xl/workbook.xml", reading, {
    open(tag, attributes) {
      if (tag === "workbookPr" && /^(1|true)$/.test(attributes.date1904 ?? "")) dayShift = DAYS_FROM_1900_TO_1904;
      const id = Object.keys(attributes).find((key) => key.endsWith(":id"));
      const part = id && parts.get(attributes[id]);
      const isHidden = /hidden/i.test(attributes.state ?? "");
      if (tag === "sheet" && part) sheets.push({ name: attributes.name ?? "", part, isHidden });
    },
  });
  return { sheets, dayShift };
}

/** "AB12" gives 27. */
function columnIndex(reference: string): number {
  let index = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++) index = 26 * index + (reference.charCodeAt(i) & 31);
  return index - 1;
}

function readSheet(archive: Archive, part: string, dayShift: number, reading: Reading): Grid {
  const [strings, styles] = [readStrings(archive, reading), readStyles(archive, reading)];
  const [rows, lines]: [Cell[][], number[]] = [[], []];
  let row: Cell[] = [];
  let cell: Attributes = {};
  let value: string | undefined;
  let [line, column, cells, emptyCells, hasFormula] = [0, -1, 0, 0, false];

  const cellOf = (text: string): Cell => {
    if (cell.t === "s") return strings[Number(text)] ?? "";
    if (cell.t === "b") return text === "1" ? "TRUE" : "FALSE";
    const number = Number(text);
    if ((cell.t ?? "n") !== "n" || !Number.isFinite(number)) return text;
    const style = styles[Number(cell.s ?? 0)];
    if (style === "percent") return { fraction: number };
    if (style === "percent sign") return `${number}%`;
    return (style === "date" && serialToText(number + dayShift)) || number;
  };
  const store = (content: Cell) => {
    checkLimit(column + 1, DATA_LIMITS.columns, reading.at, reading.input.label, "columns");
    cells += Math.max(1, column + 1 - row.length);
    emptyCells += Math.max(0, column - row.length);
    checkLimit(emptyCells, DATA_LIMITS.emptyCells, reading.at, reading.input.label, "empty cells within its rows");
    checkLimit(cells, DATA_LIMITS.cells, reading.at, reading.input.label, "cells");
    while (row.length < column) row.push("");
    row[column] = content;
  };
  walk(archive, part, reading, {
    open(tag, attributes) {
      if (tag === "row") [row, line, column] = [[], Number(attributes.r) || line + 1, -1];
      if (tag === "f") hasFormula = true;
      if (tag !== "c") return;
      [cell, value, hasFormula] = [attributes, undefined, false];
      column = attributes.r ? Math.max(0, columnIndex(attributes.r)) : column + 1;
    },
    close(tag, text) {
      if (tag === "v" || tag === "t") value = (value ?? "") + text;
      if (tag === "c" && value) store(cellOf(value));
      else if (tag === "c" && hasFormula && cell.t !== "str") store(UNCALCULATED);
      if (tag !== "row" || row.length === 0) return;
      checkLimit(rows.push(row), DATA_LIMITS.rows, reading.at, reading.input.label, "rows");
      lines.push(line);
    },
  });
  return gridOf(rows, lines);
}

/** The chosen sheet, with cached values for formulas, and ISO text for cells that are shown as dates. */
export function readWorkbook(archive: Archive, reading: Reading): Grid {
  const { sheets, dayShift } = readContents(archive, reading);
  const names = (reading.choices.sheets = sheets.map((sheet) => sheet.name));
  const wanted = reading.settings.sheet?.trim().toLowerCase();
  const sheet = sheets.find(({ name, isHidden }) => (wanted ? name.trim().toLowerCase() === wanted : !isHidden));
  if (!sheet && !wanted) refuseFile(reading, "no-table", "the workbook has no visible sheet.");
  if (!sheet) {
    const typed = reading.settings.sheet ?? "";
    const near = nearest(typed, names);
    const message = `there is no sheet ${quoted(typed)}. It has ${listOf(names.map(quoted))}.`;
    refuseFile(reading, "unknown-sheet", message, { setting: "sheet", offers: near ? [near] : names.slice(0, 5) });
  }
  reading.notes.push(`sheet ${quoted(sheet.name)}${names.length > 1 ? `, one of ${names.length}` : ""}`);
  return { ...readSheet(archive, sheet.part, dayShift, reading), sheet: sheet.name };
}
