// The fetch command.
import { existsSync } from "node:fs";
import { relative, resolve } from "node:path";
import type { DownloadControl, Downloaded, ProviderName } from "../contract/protocol.js";
import { listOf } from "../contract/wording.js";
import { readTables, splitTickers, writeTables } from "../downloads/download.js";
import { refresh } from "../downloads/refresh.js";
import { downloadedColumns } from "../downloads/table.js";
import { type Finding, Refusal } from "../findings/finding.js";
import { toDiagnostics } from "../jobs/diagnostics.js";
import { sourceFile } from "../jobs/outcome.js";
import { parseStrategy } from "../strategy/syntax/document.js";
import { diagnosticLine, print, progressLine, table } from "./terminal.js";
import { looksLikePath, WrongUsage } from "./usage.js";

export interface FetchFlags {
  provider?: ProviderName;
  output?: string;
}

const plainLines = (findings: Finding[]) => findings.map(({ code, message }) => `error ${code}: ${message}`);

export function printWritten(files: Downloaded[]): void {
  for (const { path, series } of files) {
    const rows = series.map(({ name, currency = "", from, to }) => [name, currency, `${from} to ${to}`]);
    print(process.stdout, [`Wrote ${relative(".", path)}.`, ...table(rows, [0, 1, 2])]);
  }
}

/** Shows the notices and the progress of a download. A refusal is printed, and gives undefined. */
export async function downloading<T>(
  work: (control: DownloadControl) => Promise<T>,
  linesOf = plainLines,
): Promise<T | undefined> {
  const { onProgress, clear } = progressLine("download");
  const announce = (_: ProviderName, notice: string) => {
    clear();
    print(process.stderr, [notice]);
  };
  try {
    return await work({ announce, onProgress }).finally(clear);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return void print(process.stderr, linesOf(error.findings));
  }
}

function fetchStrategy(file: string) {
  const { text, folder } = sourceFile(file);
  const document = parseStrategy(typeof text === "string" ? text : "");
  return downloading(
    (control) => (typeof text === "string" ? refresh(text, folder, control) : Promise.reject(new Refusal(text))),
    (findings) => toDiagnostics(document, findings, file).map(diagnosticLine),
  );
}

function fetchTickers(tickers: string[], { provider = "yahoo", output }: FetchFlags) {
  const file = output ?? (provider === "ecb" ? "rates.csv" : "prices.csv");
  const path = resolve(file);
  const checkTarget = () => {
    const columns = existsSync(path) ? downloadedColumns(path) : [];
    if (!columns)
      throw new WrongUsage(
        `${file} was not written by a download, and is left as it is. Name another file with --output.`,
      );
    const lost = columns.filter((name) => !tickers.some((ticker) => name === ticker || name === `EUR${ticker}`));
    if (lost.length > 0 && output === undefined)
      throw new WrongUsage(`${file} would lose ${listOf(lost)}. Name it or another file with --output.`);
  };
  checkTarget();
  return downloading(async (control) => {
    const tables = await readTables([{ path, provider, tickers }], control);
    // A file may have appeared during the download.
    checkTarget();
    return writeTables(tables);
  });
}

export async function fetchCommand(words: string[], flags: FetchFlags): Promise<number> {
  const [path] = words.filter(looksLikePath);
  if (path !== undefined && (words.length > 1 || !/\.ya?ml$/i.test(path)))
    throw new WrongUsage(
      `${path} is no ticker. Give tickers, or one strategy file. For a broker's positions, use init.`,
    );
  if (path !== undefined && (flags.provider ?? flags.output) !== undefined)
    throw new WrongUsage("A strategy names its own files and providers. Leave out --output and --provider.");
  const written = await (path === undefined ? fetchTickers(splitTickers(words.join(" ")), flags) : fetchStrategy(path));
  printWritten(written ?? []);
  return written ? 0 : 1;
}
