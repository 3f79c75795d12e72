// A web page's tables under the ending .xls. Excel opens such a file as one sheet, so sites hand it out as a workbook.
import type { Grid } from "../grid.js";
import { type Reading, refuseFile } from "../model.js";
import { decode } from "./encodings.js";
import { readSheet, type SheetBuilder } from "./workbook.js";

const ENTITIES = new Map(
  Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'", nbsp: " ", euro: "€", pound: "£", minus: "-" }),
);
const MOST_SPANNED = 1000;

function textOfMarkup(markup: string): string {
  const character = (entity: string, name: string) => {
    const code = name[0] === "#" ? Number(`0${name.slice(1)}`) : NaN;
    return code <= 0x10ffff ? String.fromCodePoint(code) : (ENTITIES.get(name) ?? entity);
  };
  return markup
    .replace(/<br[^<>]*>/gi, " ")
    .replace(/<[^<>]*>/g, "")
    .replace(/&(#?\w{1,8});/g, character)
    .replace(/\s+/g, " ")
    .trim();
}

/** A cell runs to the next tag of a table, since HTML lets its own closing tag be left out. */
function readCells(html: string, { store, merge }: SheetBuilder): void {
  /** For each column, the last line that a cell from above reaches into. */
  const covered: number[] = [];
  let [line, column] = [0, 0];
  let cell: { from: number; attributes: string } | undefined;
  for (const { 0: tag, 1: name, 2: attributes, index } of html.matchAll(/<(\/?t(?:able|[rdh]))\b([^<>]*)>/gi)) {
    if (cell) {
      const [across, down] = [/colspan\W{1,4}(\d+)/i, /rowspan\W{1,4}(\d+)/i].map((span) =>
        Math.min(MOST_SPANNED, Number(span.exec(cell?.attributes ?? "")?.[1]) || 1),
      );
      while (covered[column] >= line) column++;
      store(line, column, textOfMarkup(html.slice(cell.from, index)));
      if (down > 1) merge(line, line + down - 1, column);
      for (let c = column; down > 1 && c < column + across; c++) covered[c] = line + down - 1;
      column += across;
    }
    if (/^tr$/i.test(name)) [line, column] = [line + 1, 0];
    cell = /^t[dh]$/i.test(name) ? { from: index + tag.length, attributes } : undefined;
  }
}

export function readHtmlWorkbook(bytes: Uint8Array, reading: Reading): Grid {
  const html = decode(bytes, reading);
  if (!/<table/i.test(html))
    refuseFile(reading, "unsupported-format", "it is a web page, not a table. Download or save it as CSV or XLSX.");
  if (!/<\/table/i.test(html.slice(html.toLowerCase().lastIndexOf("<tr"))))
    refuseFile(reading, "file-incomplete", "the file stops inside its table. Get it again.");
  const sheet = { name: "Table", isHidden: false, read: (to: SheetBuilder) => readCells(html, to) };
  return readSheet({ sheets: [sheet], countsFrom1904: false }, reading);
}
