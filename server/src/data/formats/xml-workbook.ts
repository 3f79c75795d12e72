// Excel 2003's XML workbooks, which fund companies hand out under the ending .xls. The format is Microsoft's "XML
// Spreadsheet Reference".
import { SaxesParser } from "saxes";
import { type Grid, UNCALCULATED } from "../grid.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import type { Reading } from "../model.js";
import { decode } from "./encodings.js";
import { decoding, ensure } from "./unpacking.js";
import { readSheet, type Sheet, type SheetBuilder, type Style, styleOf } from "./workbook.js";

type Attributes = Record<string, string | undefined>;

interface Visitor {
  open(tag: string, attributes: Attributes): void;
  /** `text` is all that lay inside the last Data or Visible element. */
  close(tag: string, text: string): void;
}

const withoutPrefix = (name: string) => name.slice(name.indexOf(":") + 1);

/** Such files are pasted together from text, so bare ampersands and other slips are passed over. */
function walk(xml: string, visitor: Visitor, { at, input }: Reading): void {
  const parser = new SaxesParser({ position: false, xmlns: false });
  let [text, depth, isInComment, isWhole] = ["", 0, false, false];
  parser.on("error", () => undefined);
  parser.on("opentag", ({ name, attributes }) => {
    checkLimit(++depth, DATA_LIMITS.xmlLevels, at, input.label, "levels of XML");
    const tag = withoutPrefix(name);
    if (tag === "Comment") isInComment = true;
    if (tag === "Data" || tag === "Visible") text = "";
    const bare = Object.entries(attributes).map(([key, value]) => [withoutPrefix(key), value]);
    if (!isInComment) visitor.open(tag, Object.fromEntries(bare));
  });
  parser.on("text", (more) => (text += more));
  parser.on("cdata", (more) => (text += more));
  parser.on("closetag", ({ name }) => {
    depth--;
    const tag = withoutPrefix(name);
    isWhole ||= tag === "Workbook";
    if (isInComment) isInComment = tag !== "Comment";
    else visitor.close(tag, text);
  });
  parser.write(xml.slice(xml.indexOf("<")).replace(/&(?!(amp|lt|gt|quot|apos|#x?[\da-f]{1,8});)/gi, "&amp;"));
  ensure(isWhole);
}

function namedStyle(format = "General"): Style {
  if (format === "Percent") return "percent";
  if (/^[A-Z][a-z]+ Date$/.test(format)) return "date";
  return /^(Standard|Fixed|(Euro )?Currency|Yes\/No)$/.test(format) ? "plain" : styleOf(0, format);
}

function readCells(xml: string, wanted: number, { store, merge }: SheetBuilder, reading: Reading): void {
  const styles = new Map<string | undefined, Style>();
  const ofColumns = new Map<number, string | undefined>();
  let [sheet, line, column, nextColumn] = [-1, 0, 0, 0];
  let [row, cell, style]: Attributes[] = [{}, {}, {}];
  let [type, content]: (string | undefined)[] = [];
  const open = (tag: string, attributes: Attributes) => {
    if (tag === "Style") styles.set((style = attributes).ID, styles.get(attributes.Parent) ?? "plain");
    if (tag === "NumberFormat" && sheet < 0) styles.set(style.ID, namedStyle(attributes.Format));
    if (tag === "Worksheet") sheet++;
    if (sheet !== wanted) return;
    if (tag === "Row") [row, line, nextColumn] = [attributes, Number(attributes.Index) || line + 1, 0];
    if (tag === "Data") type = attributes.Type;
    if (tag !== "Cell" && tag !== "Column") return;
    column = attributes.Index ? Number(attributes.Index) - 1 : nextColumn;
    nextColumn = column + 1 + Number(attributes.MergeAcross ?? attributes.Span ?? 0);
    ensure(Number.isInteger(column) && column >= 0 && nextColumn > column && nextColumn <= DATA_LIMITS.columns);
    if (tag === "Cell") [cell, content] = [attributes, undefined];
    else for (let c = column; c < nextColumn && !ofColumns.has(c); c++) ofColumns.set(c, attributes.StyleID);
  };
  const contentOf = (text: string) => {
    if (type === "DateTime") return text.replace(/(T00:00:00)?(\.\d+)?$/, "");
    if (type === "Boolean") return text === "1" ? "TRUE" : "FALSE";
    return type === "Number" && text !== "" && Number.isFinite(Number(text)) ? Number(text) : text;
  };
  const close = (tag: string, text: string) => {
    if (tag === "Data") content = text.trim();
    if (tag !== "Cell" || sheet !== wanted) return;
    const shown = styles.get(cell.StyleID ?? row.StyleID ?? ofColumns.get(column));
    store(line, column, content === undefined ? (cell.Formula ? UNCALCULATED : "") : contentOf(content), shown);
    if (cell.MergeDown) merge(line, line + Number(cell.MergeDown), column);
  };
  walk(xml, { open, close }, reading);
}

function sheetsIn(xml: string, reading: Reading): Sheet[] {
  const sheets: Sheet[] = [];
  const open = (tag: string, { Name: name = "" }: Attributes) => {
    const position = sheets.length;
    if (tag === "Worksheet")
      sheets.push({ name, isHidden: false, read: (to) => readCells(xml, position, to, reading) });
  };
  const close = (tag: string, text: string) => {
    if (tag === "Visible" && /Hidden/.test(text)) sheets[sheets.length - 1].isHidden = true;
  };
  walk(xml, { open, close }, reading);
  return sheets;
}

export const readXmlWorkbook = (bytes: Uint8Array, reading: Reading): Grid =>
  decoding("workbook", reading, () =>
    readSheet({ sheets: sheetsIn(decode(bytes, reading), reading), countsFrom1904: false }, reading),
  );
