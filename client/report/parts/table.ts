import { count } from "../../../server/src/contract/wording.js";
import type { Table } from "../../../server/src/present/cells.js";
import type { View } from "../view.js";
import { button, type Child, fill, h, note } from "./dom.js";
import { shownCell } from "./text.js";

export interface Layout {
  /** The table must never be read in part. */
  whole?: boolean;
  /** By row: the shorter name of one that belongs to the row above it. */
  details?: readonly (string | undefined)[];
  /** By row: the heading of the rows that start there. */
  headings?: readonly (string | undefined)[];
}

const FIRST_ROWS = 25;
/** A row's name of up to this many letters stays on one line. */
const SHORT_NAME = 24;

/** The switch between the start of a long list and all of it. Its choice is kept under `key`. */
export function showAll(view: View, key: string): Child {
  const all = view.choices[key] === true;
  return button(key, all ? "Show fewer" : "Show all", () => view.choose({ [key]: !all }), { class: "link" });
}

/** The fewest parts of about equal length that fit, as lists of columns. Each starts with those that name the rows. */
function partsOf({ columns }: Table, widths: number[], room: number): number[][] {
  const all = [...columns.keys()];
  const firstFigure = Math.max(
    1,
    columns.findIndex(({ isNumeric }) => isNumeric),
  );
  const [names, rest] = [all.slice(0, firstFigure), all.slice(firstFigure)];
  const fits = (part: number[]) => part.reduce((total, column) => total + widths[column], 0) <= room;
  for (let parts = 2; ; parts++) {
    const size = Math.ceil(rest.length / parts);
    const split = rest.flatMap((_, k) => (k % size === 0 ? [[...names, ...rest.slice(k, k + size)]] : []));
    if (size <= 1 || split.every(fits)) return split;
  }
}

function tableElement({ columns, rows }: Table, shown: readonly number[], { details, headings }: Layout) {
  const classOf = (column: number) => columns[column].isNumeric && "number";
  const head = (column: number) => h("th", { class: classOf(column), scope: "col" }, columns[column].title);
  const body = rows.map((row, index) => {
    const name = details?.[index] ?? shownCell(row[0]);
    return [
      headings?.[index] && h("tr", { class: "heading" }, h("th", { colspan: shown.length }, headings[index])),
      h(
        "tr",
        { class: details?.[index] && "detail" },
        h("th", { class: classOf(0) || (name.length <= SHORT_NAME ? "short" : "long"), scope: "row" }, name),
        shown.slice(1).map((column) => h("td", { class: classOf(column) }, shownCell(row[column]))),
      ),
    ];
  });
  return h("table", {}, h("thead", {}, h("tr", {}, shown.map(head))), h("tbody", {}, body));
}

/** Columns that do not fit go on in another table, since a reader would not know that they had scrolled away. */
export function drawTable(view: View, id: string, title: string, table: Table, layout: Layout = {}): Child {
  if (table.columns.length === 0) return null;
  const key = `${id}-all-rows`;
  const isLong = !layout.whole && !view.isPrinting && table.rows.length > FIRST_ROWS;
  return view.following([key], () => {
    const rows = isLong && !view.choices[key] ? table.rows.slice(0, FIRST_ROWS) : table.rows;
    const part = (columns: readonly number[]) => tableElement({ ...table, rows }, columns, layout);
    const whole = part([...table.columns.keys()]);
    const element = h(
      "div",
      { id: `${id}-rows`, class: "rows", tabindex: 0, role: "group", "aria-label": title },
      whole,
    );
    view.fit(element, (width) => {
      if (!whole.isConnected) fill(element, whole);
      if (whole.offsetWidth <= width + 1 || table.columns.length <= 2) return;
      const widths = [...whole.rows[0].cells].map((cell) => cell.offsetWidth);
      fill(element, partsOf(table, widths, width).map(part));
    });
    return [element, isLong && note(`${rows.length} of ${count(table.rows.length, "row")}. `, showAll(view, key))];
  });
}
