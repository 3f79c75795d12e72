// Office Open XML workbooks, after ECMA-376. A part may have any name, and is found through the package's relationships.
import { posix } from "node:path";
import { SaxesParser } from "saxes";
import { remembered } from "../../numerics/once.js";
import { UNCALCULATED, type Grid } from "../grid.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { refuseFile, type Reading } from "../model.js";
import { utf16Order } from "./encodings.js";
import { decoding, ensure } from "./unpacking.js";
import { readSheet, styleOf, type SheetBuilder, type Style, type Workbook } from "./workbook.js";
import type { Archive } from "./zip.js";

type Attributes = Record<string, string | undefined>;

interface Visitor {
  open?(tag: string, attributes: Attributes): void;
  /** `text` is what lay directly inside the element. */
  close?(tag: string, text: string): void;
}

/** Visits the elements of a part, and returns whether there is such a part. */
type Walk = (part: string, visitor: Visitor) => boolean;

const SLICE = 65_536;

const withoutPrefix = (name: string) => name.slice(name.indexOf(":") + 1);
/** Names of parts are URIs, and their case does not count. */
const keyOf = (part: string) =>
  part
    .replace(/(%[\da-f]{2})+/gi, (escaped) => Buffer.from(escaped.replaceAll("%", ""), "hex").toString())
    .toLowerCase();
/** A character that XML cannot hold is written as in _x000D_. */
const unescaped = (text: string) =>
  text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

function walker(archive: Archive, { at, input }: Reading): Walk {
  const names = new Map(archive.names.map((name) => [keyOf(name), name]));
  return (part, visitor) => {
    const name = names.get(keyOf(part));
    if (name === undefined) return false;
    const parser = new SaxesParser({ position: false, xmlns: false });
    // A phonetic run spells out how the text beside it is read, and is no part of that text.
    let [text, depth, bytesSinceTag, isPhonetic] = ["", 0, 0, false];
    parser.on("opentag", ({ name, attributes }) => {
      checkLimit(++depth, DATA_LIMITS.xmlLevels, at, input.label, "levels of XML");
      const tag = withoutPrefix(name);
      [text, bytesSinceTag, isPhonetic] = ["", 0, isPhonetic || tag === "rPh"];
      visitor.open?.(tag, attributes);
    });
    parser.on("text", (more) => (text += more));
    parser.on("cdata", (more) => (text += more));
    parser.on("closetag", ({ name }) => {
      depth--;
      if (isPhonetic) isPhonetic = withoutPrefix(name) !== "rPh";
      else visitor.close?.(withoutPrefix(name), text);
    });
    const bytes = archive.read(name);
    const decoder = new TextDecoder(utf16Order(bytes));
    for (let from = 0; from < bytes.length; from += SLICE) {
      const slice = bytes.subarray(from, from + SLICE);
      bytesSinceTag += slice.length;
      parser.write(decoder.decode(slice, { stream: true }));
      checkLimit(bytesSinceTag, DATA_LIMITS.lineLength, at, input.label, "bytes in one cell");
    }
    ensure(depth === 0);
    return true;
  };
}

/** The parts that a part refers to. The package's own are those of "". */
function relationships(walk: Walk, part: string): { id?: string; type: string; part: string }[] {
  const folder = posix.dirname(part);
  const found: ReturnType<typeof relationships> = [];
  walk(posix.join(folder, "_rels", `${posix.basename(part)}.rels`), {
    open(_, { Id, Target, Type = "" }) {
      if (Target === undefined) return;
      const target = posix.resolve("/", folder, Target.replaceAll("\\", "/")).slice(1);
      found.push({ id: Id, type: posix.basename(Type), part: target });
    },
  });
  return found;
}

function readStyles(walk: Walk, part: string): Style[] {
  const codes = new Map<number, string | undefined>();
  const styles: Style[] = [];
  let list = "";
  walk(part, {
    open(tag, { numFmtId = "0", formatCode }) {
      if (/^(numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(tag)) list = tag;
      if (tag === "numFmt" && list !== "dxfs") codes.set(Number(numFmtId), formatCode);
      if (tag === "xf" && list === "cellXfs") styles.push(styleOf(Number(numFmtId), codes.get(Number(numFmtId))));
    },
  });
  return styles;
}

function readStrings(walk: Walk, part: string, { at, input }: Reading): string[] {
  const strings: string[] = [];
  let current = "";
  walk(part, {
    close(tag, text) {
      if (tag === "t") current += text;
      if (tag !== "si") return;
      checkLimit(strings.push(unescaped(current)), DATA_LIMITS.rows, at, input.label, "different texts");
      current = "";
    },
  });
  return strings;
}

/** "AB12" gives 27. */
function columnIndex(reference: string): number {
  let index = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++) index = 26 * index + (reference.charCodeAt(i) & 31);
  return index - 1;
}

interface Shared {
  strings: string[];
  styles: Style[];
  /** The workbook asks to be calculated when it is opened. */
  isUncalculated: boolean;
}

/** The lines of a column's formulas that are saved as 0, and whether any has another result. */
interface Formulas {
  zeros: number[];
  hasResults: boolean;
}

/** Programs that cannot calculate save 0 for every formula. Among real results, a few zeros are real too. */
function markUncalculated(columns: Map<number, Formulas>, { store }: SheetBuilder): void {
  const least = [...columns.values()].some(({ hasResults }) => hasResults) ? 3 : 1;
  for (const [column, { zeros, hasResults }] of columns)
    if (!hasResults && zeros.length >= least) for (const line of zeros) store(line, column, UNCALCULATED);
}

function readCells(walk: Walk, part: string, { strings, styles, isUncalculated }: Shared, builder: SheetBuilder): void {
  const formulas = new Map<number, Formulas>();
  let cell: Attributes = {};
  let [line, column, value, hasFormula] = [0, -1, "", false];
  const contentOf = (): string | number => {
    if (value === "") return hasFormula && cell.t !== "str" ? UNCALCULATED : "";
    if (cell.t === "b") return value === "1" ? "TRUE" : "FALSE";
    if (cell.t !== "s")
      return (cell.t ?? "n") === "n" && Number.isFinite(Number(value)) ? Number(value) : unescaped(value);
    ensure(Number(value) in strings);
    return strings[Number(value)];
  };
  const isThere = walk(part, {
    open(tag, attributes) {
      if (tag === "row") [line, column] = [Number(attributes.r) || line + 1, -1];
      if (tag === "f") hasFormula = true;
      const merged = tag === "mergeCell" && /^([A-Z]+)(\d+):[A-Z]+(\d+)$/.exec(attributes.ref ?? "");
      if (merged) builder.merge(Number(merged[2]), Number(merged[3]), columnIndex(merged[1]));
      if (tag !== "c") return;
      [cell, value, hasFormula] = [attributes, "", false];
      column = attributes.r ? Math.max(0, columnIndex(attributes.r)) : column + 1;
    },
    close(tag, text) {
      if (tag === "v" || tag === "t") value += tag === "v" && cell.t !== "str" ? text.trim() : text;
      if (tag !== "c") return;
      builder.store(line, column, contentOf(), styles[Number(cell.s ?? 0)]);
      if (!hasFormula || !isUncalculated) return;
      const own = remembered(formulas, column, () => ({ zeros: [], hasResults: false }));
      if (value === "0") own.zeros.push(line);
      else own.hasResults ||= value !== "";
    },
  });
  ensure(isThere);
  markUncalculated(formulas, builder);
}

function openXlsx(archive: Archive, reading: Reading): Workbook {
  const walk = walker(archive, reading);
  const main = relationships(walk, "").find(({ type }) => type === "officeDocument")?.part ?? "xl/workbook.xml";
  if (/\.bin$|^(word|ppt)\//i.test(main))
    refuseFile(reading, "unsupported-format", "it is an Office file, but no XLSX workbook. Save it as CSV or XLSX.");
  const related = relationships(walk, main);
  const partOf = (type: string) => related.find((one) => one.type === type)?.part ?? `xl/${type}.xml`;
  const sheetParts = new Map(related.filter(({ type }) => type !== "chartsheet").map(({ id, part }) => [id, part]));
  const workbook: Workbook = { countsFrom1904: false, sheets: [] };
  let isUncalculated = false;
  const shared = () => ({
    strings: readStrings(walk, partOf("sharedStrings"), reading),
    styles: readStyles(walk, partOf("styles")),
    isUncalculated,
  });
  walk(main, {
    open(tag, attributes) {
      if (tag === "workbookPr" && /^(1|true)$/.test(attributes.date1904 ?? "")) workbook.countsFrom1904 = true;
      if (tag === "calcPr") isUncalculated = /^(1|true)$/.test(attributes.fullCalcOnLoad ?? "");
      const id = Object.keys(attributes).find((key) => key.endsWith(":id"));
      const part = tag === "sheet" && id && sheetParts.get(attributes[id]);
      if (!part) return;
      workbook.sheets.push({
        name: unescaped(attributes.name ?? ""),
        isHidden: /hidden/i.test(attributes.state ?? ""),
        read: (builder) => readCells(walk, part, shared(), builder),
      });
    },
  });
  return workbook;
}

export const readXlsx = (archive: Archive, reading: Reading): Grid =>
  decoding("workbook", reading, () => readSheet(openXlsx(archive, reading), reading));
