import { type Cell, csv } from "../../../server/src/present/csv.js";
import type { View } from "../view.js";
import { button, type Child, h, note } from "./dom.js";
import { amount, type Format, orDash } from "./format.js";

export interface Column<Row> {
  title: string;
  numeric: boolean;
  value(row: Row): Cell;
  show(row: Row): string;
}

export interface Table {
  columns: { title: string; numeric: boolean }[];
  length: number;
  shownRow(index: number): string[];
  /** The row belongs to the one above it. */
  isDetail?(index: number): boolean;
  csv(): string;
}

export const words = <Row>(title: string, value: (row: Row) => string | undefined): Column<Row> => ({
  title,
  numeric: false,
  value,
  show: (row) => value(row) ?? "",
});

/** Shown through `format`; exported as the bare number. */
export const numbers = <Row>(
  title: string,
  value: (row: Row) => number | null | undefined,
  format: Format | { show(row: Row): string },
): Column<Row> => ({
  title,
  numeric: true,
  value,
  show: typeof format === "function" ? (row) => orDash(value(row), format) : format.show,
});

/** A column with no value in any row is left out. */
export function tabulate<Row>(rows: readonly Row[], wanted: readonly Column<Row>[]): Table {
  const columns = wanted.filter((column) => rows.some((row) => column.value(row) != null));
  return {
    columns,
    length: rows.length,
    shownRow: (index) => columns.map((column) => column.show(rows[index])),
    csv: () =>
      csv(
        columns.map((column) => column.title),
        rows.map((row) => columns.map((column) => column.value(row))),
      ),
  };
}

const FIRST_ROWS = 25;
/** More columns than this do not fit on paper, and go on in another table. */
const PRINTED_COLUMNS = 9;
/** A row's name of up to this many letters stays on one line. */
const SHORT_NAME = 28;

/** The switch between the start of a long list and all of it. Its choice is kept under `key`. */
export function showAll(view: View, key: string): Child {
  const all = view.choices[key] === true;
  return button(key, all ? "Show fewer" : "Show all", () => view.choose({ [key]: !all }), { class: "link" });
}

/** The positions of the columns in each part of a table. Every part starts with the rows' names. */
function partsOf({ columns }: Table, most: number): number[][] {
  const [first, ...rest] = columns.keys();
  const size = Math.ceil(rest.length / Math.ceil(rest.length / (most - 1))) || 1;
  return Array.from({ length: Math.max(1, Math.ceil(rest.length / size)) }, (_, part) => [
    first,
    ...rest.slice(part * size, (part + 1) * size),
  ]);
}

export function drawTable(view: View, id: string, title: string, table: Table, whole = false): Child {
  if (table.columns.length === 0) return null;
  const key = `${id}-all-rows`;
  const classOf = (column: number) => (table.columns[column].numeric ? "number" : undefined);
  const cell = (text: string, column: number) =>
    column === 0
      ? h("th", { class: classOf(column) ?? (text.length <= SHORT_NAME && "short"), scope: "row" }, text)
      : h("td", { class: classOf(column) }, text);
  const head = (column: number) => h("th", { class: classOf(column), scope: "col" }, table.columns[column].title);
  const isLong = !whole && !view.isPrinting && table.length > FIRST_ROWS;

  return view.following([key], () => {
    const length = isLong && !view.choices[key] ? FIRST_ROWS : table.length;
    const texts = Array.from({ length }, (_, index) => table.shownRow(index));
    const parts = partsOf(table, view.isPrinting ? PRINTED_COLUMNS : table.columns.length).map((columns) => {
      const rows = texts.map((row, index) =>
        h(
          "tr",
          { class: table.isDetail?.(index) && "detail" },
          columns.map((column) => cell(row[column], column)),
        ),
      );
      return h("table", {}, h("thead", {}, h("tr", {}, columns.map(head))), h("tbody", {}, rows));
    });
    return [
      h("div", { id: `${id}-rows`, class: "rows", tabindex: 0, role: "group", "aria-label": title }, parts),
      isLong && note(`${amount(length)} of ${amount(table.length)} shown. `, showAll(view, key)),
    ];
  });
}
