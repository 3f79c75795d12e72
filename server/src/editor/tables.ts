// The tables of facts that a strategy names, as the engine last read them.
import type { TableCatalog } from "../data/facts/catalog.js";
import { columnsCalled } from "../data/facts/fact-table.js";
import type { KeyPath } from "../findings/finding.js";
import type { TableRequest } from "../jobs/requests.js";
import type { StrategyDocument } from "../strategy/syntax/document.js";
import { type Slot, slotAt, valueAt } from "../strategy/syntax/schema.js";
import { type Analysis, pathIs } from "./analysis.js";
import { sitesOf } from "./sites.js";

export type TableColumn = TableCatalog["columns"][number];

const ATTRIBUTES = ["universe", "attributes"];

function columnCalled({ columns }: TableCatalog, wanted: unknown): TableColumn | undefined {
  const headers = columns.map(({ name }) => name);
  return typeof wanted === "string" ? columns[columnsCalled(headers, wanted)[0]] : undefined;
}

const takesTable = (slot?: Slot) => slot?.forms.some(({ role }) => role === "tableColumn" || role === "tableFile");

/** What is written at a place that takes a table. Without a file, that of the attributes is meant. */
function requestAt(strategy: unknown, path: KeyPath): TableRequest | undefined {
  const textAt = (...steps: string[]) => {
    const value = valueAt(strategy, [...path, ...steps]);
    return typeof value === "string" && value !== "" ? value : undefined;
  };
  const isAttributes = pathIs(path, ...ATTRIBUTES);
  const file = textAt("file") ?? (isAttributes ? textAt() : undefined);
  const [sheet, column] = [textAt("sheet"), textAt("column")];
  if (file !== undefined) return { file, sheet, column };
  const attributes = isAttributes ? undefined : requestAt(strategy, ATTRIBUTES);
  return attributes && { file: attributes.file, sheet: sheet ?? attributes.sheet, column };
}

/** The tables to describe. A half-typed text names them too, and needs them most. */
export const tablesNamedIn = (document: StrategyDocument): TableRequest[] =>
  sitesOf(document).flatMap(({ slot, path }) => (takesTable(slot) && requestAt(document.value, path)) || []);

/** The table that is written at `path`, such as ["assumptions", "mean"]. */
export function tableAt({ document, tables = [] }: Analysis, path: KeyPath): TableCatalog | undefined {
  const wanted = takesTable(slotAt(undefined, path)) ? requestAt(document.value, path) : undefined;
  const ofFile = tables.filter(({ file }) => file === wanted?.file);
  const ofSheet = ofFile.filter(({ sheet }) => sheet === wanted?.sheet);
  return ofSheet.find((table) => columnCalled(table, wanted?.column)) ?? ofSheet.at(0) ?? ofFile.at(0);
}

export const attributesOf = (analysis: Analysis): TableCatalog | undefined => tableAt(analysis, ATTRIBUTES);

/** The column that is named at `path`: by the key `column` of a table, or by a key under `each`. */
export function columnAt(analysis: Analysis, path: KeyPath): { table: TableCatalog; column: TableColumn } | undefined {
  const isEach = path.at(-2) === "each" && path.at(-3) === "constraints";
  if (!isEach && path.at(-1) !== "column") return undefined;
  const table = isEach ? attributesOf(analysis) : tableAt(analysis, path.slice(0, -1));
  const wanted = isEach ? path.at(-1) : valueAt(analysis.document.value, path);
  const column = table && columnCalled(table, wanted);
  return table && column && { table, column };
}

/** The attribute that a name in a limit stands for: a column, or the text column that has it as a value. */
export function attributeNamed(analysis: Analysis, wanted: string, qualifier?: string): TableColumn | undefined {
  const columns = attributesOf(analysis)?.columns ?? [];
  if (qualifier) return columns.find(({ name }) => name === (qualifier === "column" ? wanted : qualifier));
  const hasValue = ({ name, values }: TableColumn) =>
    values.some((value) => value === wanted || `${name}(${value})` === wanted);
  return columns.find(({ name }) => name === wanted) ?? columns.find(hasValue);
}
