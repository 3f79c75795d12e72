import { type Cell, csv } from "../../../server/src/contract/csv.js";
import type { View } from "../view.js";
import { button, type Child, h } from "./dom.js";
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

export const FIRST_ROWS = 25;
/** A row's name of up to this many letters stays on one line. */
const SHORT_NAME = 14;

/** The switch between the first rows of a long list and all of them. Its choice is kept under `key`. */
export function showAll(view: View, key: string, shown: number, length: number): Child {
  const all = view.choices[key] === true;
  if (length <= FIRST_ROWS || (!all && shown >= length)) return null;
  return h(
    "p",
    { class: "note" },
    !all && `${amount(shown)} of ${amount(length)} shown. `,
    button(key, all ? "Show fewer" : "Show all", () => view.choose({ [key]: !all }), { class: "link" }),
  );
}

export function drawTable(view: View, id: string, title: string, table: Table, whole = false): HTMLElement {
  const key = `${id}-all-rows`;
  const classOf = (column: number) => (table.columns[column].numeric ? "number" : undefined);
  const cell = (text: string, column: number) =>
    column === 0
      ? h("th", { class: classOf(column) ?? (text.length <= SHORT_NAME && "short"), scope: "row" }, text)
      : h("td", { class: classOf(column) }, text);
  const head = () => table.columns.map(({ title }, column) => h("th", { class: classOf(column), scope: "col" }, title));

  return view.following([key], () => {
    const length = whole || view.choices[key] ? table.length : Math.min(FIRST_ROWS, table.length);
    const rows = Array.from({ length }, (_, index) => h("tr", {}, table.shownRow(index).map(cell)));
    const element = h("table", {}, h("thead", {}, h("tr", {}, head())), h("tbody", {}, rows));
    return [
      h("div", { id: `${id}-rows`, class: "rows", tabindex: 0, role: "group", "aria-label": title }, element),
      showAll(view, key, length, table.length),
    ];
  });
}
