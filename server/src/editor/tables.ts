// The tables of facts that a strategy names, as the engine last read them.
import type { FilePlace, KeyPath } from "../findings/finding.js";
import { isRecord, slotAt, valueAt } from "../strategy/syntax/schema.js";
import type { Analysis } from "./analysis.js";

export interface TableCatalog {
  file: string;
  sheet?: string;
  sheets: string[];
  columns: { name: string; kind: "text" | "number"; values: string[]; definedAt?: FilePlace }[];
  rows: { name: string; definedAt?: FilePlace }[];
  notes: string[];
}

export type TableColumn = TableCatalog["columns"][number];

const ATTRIBUTES = ["universe", "attributes"];

const takesTable = (path: KeyPath) =>
  slotAt(undefined, path)?.forms.some(({ role }) => role === "tableColumn" || role === "tableFile");

/** The table that is written at `path`, such as ["assumptions", "mean"]. Without a file it is that of the attributes. */
export function tableAt(analysis: Analysis, path: KeyPath): TableCatalog | undefined {
  const written = valueAt(analysis.document.value, path);
  const isAttributes = path.join() === ATTRIBUTES.join();
  if (!takesTable(path)) return undefined;
  const { file, sheet, column } = isRecord(written) ? written : { file: isAttributes ? written : undefined };
  if (file === undefined && !isAttributes) return tableAt(analysis, ATTRIBUTES);
  const ofFile = analysis.tables?.filter((table) => table.file === file) ?? [];
  const hasColumn = ({ columns }: TableCatalog) => columns.some(({ name }) => name === column);
  return ofFile.find((table) => (sheet ? table.sheet === sheet : hasColumn(table))) ?? ofFile.at(0);
}

export const attributesOf = (analysis: Analysis): TableCatalog | undefined => tableAt(analysis, ATTRIBUTES);

/** The column that is named at `path`: by the key `column` of a table, or by a key under `each`. */
export function columnAt(analysis: Analysis, path: KeyPath): { table: TableCatalog; column: TableColumn } | undefined {
  const isEach = path.at(-2) === "each" && path.at(-3) === "constraints";
  if (!isEach && path.at(-1) !== "column") return undefined;
  const table = isEach ? attributesOf(analysis) : tableAt(analysis, path.slice(0, -1));
  const wanted = isEach ? path.at(-1) : valueAt(analysis.document.value, path);
  const column = table?.columns.find(({ name }) => name === wanted);
  return table && column && { table, column };
}

/** The attribute that a name in a limit stands for: a column, or the text column that has it as a value. */
export function attributeNamed(analysis: Analysis, wanted: string): TableColumn | undefined {
  const columns = attributesOf(analysis)?.columns ?? [];
  return columns.find(({ name }) => name === wanted) ?? columns.find(({ values }) => values.includes(wanted));
}
