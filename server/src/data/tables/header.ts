import { currencyNamed, isCurrencyColumn } from "../parse/currencies.js";
import { isDate } from "../parse/dates.js";
import { areFields, fieldOf, idRank, isDateWord } from "../parse/fields.js";
import { best, countOf, fold, groupBy, spread, textsOf, type Grid } from "../grid.js";
import { hasNumbers, type Column } from "./column.js";
import type { Layout } from "./layout.js";
import { isGap, isNumber } from "../parse/numbers.js";
import { joinAssetNames, splitAssetNames } from "./split-headers.js";
import type { Section, TextRow } from "./sections.js";

export interface Header {
  columns: Column[];
  /** The number of cells in the header. Absent where there is none. */
  width?: number;
}

const HEADER_ROWS = 15;
const SAMPLED_ROWS = 200;
const SAMPLED_CELLS = 100_000;
const SCALE = /^[([]?(in )?(%|[Pp]er ?cent|bps?|[Bb]asis points)[)\]]?$/;

const cellsOver = (row: TextRow, columns: Column[]) => columns.map(({ index }) => row.cells[index] ?? "");
const areDistinct = (texts: string[]) => new Set(texts).size === texts.length;

/** "# Currency, USD, GBp", as in a download's head. The header of a long table may start with that word too. */
const isCurrencyRow = ({ cells: [label, ...cells] }: TextRow) =>
  isCurrencyColumn(fold(label)) && 2 * countOf(cells, currencyNamed) > countOf(cells, (cell) => !isGap(cell));

/** A merged cell is written once, over the first of its columns. */
export function fillMerged(texts: string[]): string[] {
  let last = "";
  return texts.map((text) => (last = text || last));
}

/** R, and text aligned by spaces, write no header cell over the dates. */
function shiftIfShort(rows: TextRow[], body: string[][], key: number | undefined): TextRow[] {
  const last = rows.at(-1);
  if (!last || key === undefined || last.cells[0] === "" || isDateWord(last.cells[key] ?? "")) return rows;
  const isShort = body.every((cells) => cells.length === last.cells.length + 1) && body.some((cells) => cells.at(-1));
  return isShort ? [...rows.slice(0, -1), { ...last, cells: ["", ...last.cells] }] : rows;
}

/** Of the rows that span the values, the one most like a row of names: not a title, units or currencies. */
function mainRow(rows: TextRow[], valued: Column[], key: number | undefined): TextRow | undefined {
  const merit = (row: TextRow) => {
    const names = cellsOver(row, valued).filter((cell) => cell !== "");
    const label = key === undefined ? "" : (row.cells[key] ?? "");
    if (names.length === 0) return -Infinity;
    const spans = 2 * names.length > valued.length ? 8 : 0;
    const announced = isDateWord(label) ? 3 : idRank(label) >= 0 ? 2 : label === "" ? 1 : 0;
    return spans + (2 * new Set(names).size > names.length + 1 || names.length === 1 ? 4 : 0) + announced;
  };
  return best(rows.toReversed(), merit);
}

/** One row of names and one of fields, in either order, as pandas and Bloomberg write them. */
function twoLevels(rows: TextRow[], columns: Column[], key: number | undefined, bodyWidth: number): Header | undefined {
  const isFields = (row: TextRow) => areFields(cellsOver(row, columns));
  const fieldRow = rows.findLast(isFields);
  if (!fieldRow) return undefined;
  const named = columns
    .filter(({ index }) => index < Math.max(bodyWidth, fieldRow.cells.length))
    .filter(
      (column) =>
        fieldOf(fieldRow.cells[column.index] ?? "") ||
        (column.index > (key ?? -1) && (hasNumbers(column) || column.sample.length === 0)),
    )
    .filter(({ index }) => rows.some((row) => row.cells[index]));
  const fields = fillMerged(cellsOver(fieldRow, named));
  const assetsIn = (row: TextRow) =>
    fillMerged(
      cellsOver(row, named).map((cell, i) => cell || (i === 0 && key !== undefined ? (row.cells[key] ?? "") : "")),
    );
  const fits = (row: TextRow) => {
    const [cells, assets] = [cellsOver(row, named), assetsIn(row)];
    if (isFields(row) || assets[0] === "" || cells.every((cell) => cell === "")) return false;
    if (!areDistinct(assets.map((asset, i) => `${asset}\n${fields[i]}`))) return false;
    // One asset's fields need no second row, so there a row of names must say that it is one.
    if (areDistinct(fields))
      return /^(ticker|symbol)s?$/.test(fold(row.cells[key ?? 0] ?? "")) && new Set(cells).size === 1;
    return new Set(assets).size * new Set(fields).size <= 2 * named.length;
  };
  const fitting = rows.filter(fits);
  const nameRow = fitting.findLast((row) => idRank(row.cells[key ?? 0] ?? "") >= 0) ?? fitting.at(-1);
  if (!nameRow) return undefined;
  const assets = assetsIn(nameRow);
  return {
    columns: named.map((column, i) => ({ ...column, header: fields[i], asset: assets[i], namedIn: nameRow.index })),
    width: Math.max(fieldRow.cells.length, nameRow.cells.length),
  };
}

/** A block's name stands over its values, over its dates, or to the left of its first row. */
function nameBlock(key: number, columns: Column[], rows: TextRow[], first: TextRow): Column[] {
  const isName = (text = "") => text !== "" && !isGap(text) && !isDateWord(text) && !fieldOf(text) && !isDate(text);
  const places = rows
    .toReversed()
    .flatMap((row) => [key, ...columns.map(({ index }) => index)].map((c) => ({ row, c })));
  const beside = [first, ...rows.toReversed()].map((row) => ({ row, c: key - 1 }));
  const isLabel = ({ row, c }: (typeof beside)[number]) => isName(row.cells[c]) && !isNumber(first.cells[c] ?? "");
  const label = places.find(({ row, c }) => isName(row.cells[c])) ?? beside.find(isLabel);
  return columns.map((column) => {
    const row = rows.findLast(({ cells }) => cells[column.index]);
    const header = row?.cells[column.index] ?? "";
    // pandas numbers repeated headers: PX_LAST, PX_LAST.1.
    const field = header.replace(/\.\d+$/, "");
    if (header !== "" && !fieldOf(field)) return { ...column, header, namedIn: row?.index };
    return {
      ...column,
      header: field || "Value",
      asset: label?.row.cells[label.c] ?? `Column ${key + 2}`,
      namedIn: label?.row.index,
    };
  });
}

/** What each column is called, apart from those of dates or labels. */
export function readHeader(grid: Grid, section: Section, layout: Layout): Header {
  const keys = layout.kind === "dated" ? layout.columns : layout.labelColumn === undefined ? [] : [layout.labelColumn];
  const first = { index: section.rows[0], cells: textsOf(grid, section.rows[0]) };
  const most = Math.max(10, Math.min(SAMPLED_ROWS, Math.floor(SAMPLED_CELLS / first.cells.length)));
  const body = spread(section.rows, most).map((index) => textsOf(grid, index));
  const above = section.above.slice(-HEADER_ROWS);
  const ofCurrencies = above.findLast(isCurrencyRow);
  const rows = shiftIfShort(
    above.filter((row) => row !== ofCurrencies),
    body,
    keys.length > 1 ? undefined : keys[0],
  );
  const bodyWidth = Math.max(...body.map((cells) => cells.length));
  const width = Math.max(bodyWidth, ...rows.map(({ cells }) => cells.length));
  const columns: Column[] = [];
  for (let index = 0, passed = 0; index < width; index++) {
    const cells = body.map((row) => row[index] ?? "");
    const sample = cells.filter((cell) => !isGap(cell));
    const unit = rows.slice(1).find((row) => SCALE.test(row.cells[index] ?? ""))?.cells[index];
    const currency = currencyNamed(ofCurrencies?.cells[index] ?? "");
    if (index === keys[passed]) passed++;
    else columns.push({ index, key: keys.at(Math.max(0, passed - 1)), header: "", unit, currency, cells, sample });
  }

  if (keys.length > 1) {
    const valued = groupBy(
      columns.filter((column) => column.index > keys[0] && hasNumbers(column)),
      ({ key }) => key,
    );
    return { columns: keys.flatMap((key) => nameBlock(key, valued.get(key) ?? [], rows, first)) };
  }
  const levels = twoLevels(rows, columns, keys[0], bodyWidth);
  if (levels) return { ...levels, columns: joinAssetNames(levels.columns) };
  const valued = countOf(columns, hasNumbers) > 0 ? columns.filter(hasNumbers) : columns;
  const main = mainRow(rows, valued, keys[0]);
  if (!main)
    return {
      columns: columns.map((column) => ({
        ...column,
        header: column.sample.length > 0 ? `Column ${column.index + 1}` : "",
      })),
    };
  const named = columns.map((column) => ({
    ...column,
    header: (main.cells[column.index] ?? "").replace(/\s+/g, (space) => (space.includes("\n") ? " " : space)),
    above: rows.flatMap((row) => (row.index < main.index && row.cells[column.index]) || []).join(" "),
    namedIn: main.index,
  }));
  return { columns: splitAssetNames(named), width: main.cells.length };
}
