// Which files in a folder or an archive are taken for data. How one is read depends on its content alone.
import { listOf } from "../../contract/wording.js";

const TABLES = "csv|tsv|txt|tab|dat|prn|xlsx|xlsm|xls";
/** These often lie beside tables as a manifest or as a second copy. */
const OTHERS = "parquet|pq|json|jsonl|ndjson";
const NOT_DATA = /(^|\/)(\.|~\$|__MACOSX\/|(read.?me|licen[cs]e|metadata)[^/]*$)/i;

const endsIn = (endings: string) => {
  const pattern = new RegExp(`\\.((${endings})(\\.gz)?|zip)$`, "i");
  return (name: string) => pattern.test(name) && !NOT_DATA.test(name);
};
const isTableName = endsIn(TABLES);
export const isDataFileName = endsIn(`${TABLES}|${OTHERS}`);

/** The files of a glob or a zip that are read, and a notice if JSON or Parquet files are passed over for tables. */
export function dataFilesAmong(paths: string[], nameOf = (path: string) => path): { kept: string[]; notice?: string } {
  const data = paths.filter((path) => isDataFileName(nameOf(path)));
  const tables = data.filter((path) => isTableName(nameOf(path)));
  if (tables.length === 0 || tables.length === data.length) return { kept: data };
  const names = listOf(data.map(nameOf).filter((name) => !isTableName(name)));
  return {
    kept: tables,
    notice: `left out ${names}. Beside text and workbooks, JSON and Parquet need a source of their own.`,
  };
}

const ENDINGS = new RegExp(`(?<=.)(\\.(${TABLES}|(snappy\\.|zstd\\.|gz\\.)?(${OTHERS})))?(\\.(gz|zip))?$`, "i");

export const fileNameOf = (path: string): string => path.split(/[\\/]/).at(-1) ?? "";

/** A file's name without its folder and its endings: BRK.B for prices/BRK.B.csv.gz. */
export const stemOf = (path: string): string => fileNameOf(path).replace(ENDINGS, "");
