// The CSV file that a download writes: two lines of comment, then a row for each day and a column for each ticker.
import { closeSync, openSync, readSync, statSync } from "node:fs";
import Papa from "papaparse";
import { today } from "../jobs/provenance.js";
import type { Provider, Quotes } from "./provider.js";

const SIGNATURE = "downloaded by Frontier Lens";
const HEAD_BYTES = 64 * 1024;

export function tableText({ holds, name }: Provider, columns: Quotes[]): string {
  const days = [...new Set(columns.flatMap(({ byDay }) => [...byDay.keys()]))].sort();
  const currencies = columns.map(({ currency }) => currency ?? "");
  const lines = [
    `# ${holds} from ${name} - ${SIGNATURE} on ${today()}`,
    ...(currencies.some(Boolean) ? [["# Currency", ...currencies].join()] : []),
    Papa.unparse([["Date", ...columns.map((column) => column.name)]]),
    ...days.map((day) => [day, ...columns.map(({ byDay }) => byDay.get(day) ?? "")].join()),
  ];
  return `${lines.join("\n")}\n`;
}

/** The columns of a file that a download wrote. Undefined for any other file. */
export function downloadedColumns(path: string): string[] | undefined {
  const head = Buffer.alloc(HEAD_BYTES);
  try {
    if (!statSync(path).isFile()) return undefined;
    const handle = openSync(path, "r");
    readSync(handle, head);
    closeSync(handle);
  } catch {
    return undefined;
  }
  const lines = head.toString().split(/\r?\n/, 3);
  const header = lines.find((line) => line.startsWith("Date,"));
  const isOurs = lines[0].startsWith("# ") && lines[0].includes(SIGNATURE);
  return isOurs && header ? Papa.parse<string[]>(header, { delimiter: "," }).data[0].slice(1) : undefined;
}
