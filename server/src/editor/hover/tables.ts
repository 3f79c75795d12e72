// Hovers on tables of facts about the assets, and on their columns.
import type { OptimizeResult } from "../../contract/results.js";
import { count, listOf } from "../../contract/wording.js";
import type { TableCatalog } from "../../data/facts/catalog.js";
import { exposureSections } from "../../present/weights.js";
import { type Block, sectionProse, table } from "../prose.js";
import type { TableColumn } from "../tables.js";

const contentOf = ({ kind, values }: TableColumn) => (kind === "number" ? "numbers" : listOf(values, 4));

export const tableProse = ({ file, columns, rows, notes }: TableCatalog): Block[] => [
  { heading: file },
  `${count(rows.length, "row")}: ${listOf(rows.map(({ name }) => name))}.`,
  ...table(
    ["column", "holds"],
    columns.map((column) => [column.name, contentOf(column)]),
  ),
  notes.join(" "),
];

export const columnProse = (column: TableColumn): Block[] => [
  column.kind === "number"
    ? `${column.name} is a column of numbers.`
    : `${column.name} is a column of text, with ${count(column.values.length, "value")}: ${listOf(column.values)}.`,
];

/** The portfolio's exposure to one column of the attributes, or to all. */
export const exposureProse = (result: OptimizeResult, column?: TableColumn): Block[] =>
  exposureSections(result, column && [column.name]).flatMap((section) => sectionProse(section));
