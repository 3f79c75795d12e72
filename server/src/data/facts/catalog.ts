// What the editor needs in order to explain and complete a table of facts.
import { attempt, type FilePlace } from "../../findings/finding.js";
import type { Files } from "../types.js";
import { readFacts } from "./fact-table.js";
import type { TableSource } from "./sheets.js";

/** `file` and `sheet` are as written. */
export interface TableCatalog extends TableSource {
  sheets: string[];
  /** `values` are the distinct ones of a text column. */
  columns: { name: string; kind: "text" | "number"; values: string[]; definedAt?: FilePlace }[];
  /** By the series' name, where a row is matched with one. */
  rows: { name: string; definedAt?: FilePlace }[];
  notes: string[];
}

/** Undefined if the table cannot be read. `known` are the series; `column` finds the sheet where none is named. */
export function catalogOfTable(
  files: Files,
  { file, sheet }: TableSource,
  known: ReadonlySet<string>,
  column?: string,
): TableCatalog | undefined {
  const read = (wanted?: string) =>
    attempt([], () => readFacts({ files, findings: [] }, { file, sheet }, [], known, wanted));
  const table = read(column) ?? read();
  if (!table) return undefined;
  const { names } = table;
  const columns = table.headers.map((name) => {
    const kind = table.holdsNumbers(name) ? ("number" as const) : ("text" as const);
    const values = kind === "text" ? names.flatMap((asset) => attempt([], () => table.text(asset, name)) ?? []) : [];
    return { name, kind, values: [...new Set(values)], definedAt: table.placeOf(undefined, name) };
  });
  const rows = names.map((name) => ({ name, definedAt: table.placeOf(name) }));
  return { file, sheet, sheets: table.sheet.sheets, columns, rows, notes: table.sheet.notes };
}
