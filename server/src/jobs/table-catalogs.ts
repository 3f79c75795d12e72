import { catalogOfTable, type TableCatalog } from "../data/facts/catalog.js";
import type { DataCatalog } from "../data/types.js";
import type { StrategyDocument } from "../strategy/syntax/document.js";
import { valueAt } from "../strategy/syntax/schema.js";
import { diskFiles } from "./disk-files.js";
import type { TableRequest } from "./requests.js";

/** Describes each table once, however many of its columns are asked for. */
export function tableCatalogs(
  wanted: TableRequest[],
  folder: string,
  { value }: StrategyDocument,
  data: DataCatalog | undefined,
): TableCatalog[] {
  // These files are apart from the run's, so that a description adds nothing to what a result rests on.
  const files = diskFiles(folder);
  const assumed = [valueAt(value, ["assumptions", "assets"]) ?? []].flat().map(String);
  const known = new Set([...(data?.series.map(({ name }) => name) ?? []), ...assumed]);
  const distinct = <T>(all: T[]) => [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
  return distinct(distinct(wanted).flatMap((table) => catalogOfTable(files, table, known, table.column) ?? []));
}
