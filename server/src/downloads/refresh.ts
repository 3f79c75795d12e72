// Downloads the sources of a strategy that name `tickers`. Naming them allows their files to be replaced.
import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import type { DownloadControl, Downloaded } from "../contract/protocol.js";
import { isExchangeRate, isYield, type Source } from "../data/model.js";
import { Refusal, refuse } from "../findings/finding.js";
import { expandedPath } from "../jobs/disk-files.js";
import { parseGlob } from "../jobs/globs.js";
import { tickerSources } from "../jobs/ticker-sources.js";
import { parseStrategy } from "../strategy/syntax/document.js";
import { type Download, readTables, writeTables } from "./download.js";

/** A strategy may come from someone else, so neither its text nor a link may lead a download to another kind of file. */
const isCsv = (path: string) =>
  [path, existsSync(path) ? realpathSync(path) : path].every((one) => /\.csv$/i.test(one));

function downloadOf(source: Source, folder: string): Download & { path: string } {
  const { at, role, settings } = source;
  const { file, tickers = [], provider = "yahoo" } = settings;
  const path = resolve(folder, expandedPath(file));
  if (parseGlob(expandedPath(file), folder) || /^\w{2,}:\//.test(file) || !isCsv(path))
    refuse("bad-download", [...at, "file"], "A download writes one CSV file on disk. Name one, such as prices.csv.");
  if (role === "marketCaps" || (role === "returns" && !isYield(source)))
    refuse("bad-download", [...at, "tickers"], `A download gives prices, not ${role}. List this source under prices.`);
  // There are funds called USD and EUR, whose prices would pass for rates.
  if (isExchangeRate(source) && provider !== "ecb" && !tickers.every((ticker) => /=X$/i.test(ticker))) {
    const message =
      "These are not exchange rates. Set provider: ecb for currencies, or name Yahoo's pairs, like EURUSD=X.";
    refuse("bad-download", [...at, "tickers"], message);
  }
  return { path, provider, tickers, at };
}

export async function refresh(text: string, folder: string, control: DownloadControl): Promise<Downloaded[]> {
  const { strategy, findings } = parseStrategy(text);
  if (!strategy) throw new Refusal(...findings);
  const downloads = tickerSources(strategy).map((source) => downloadOf(source, folder));
  if (downloads.length === 0) {
    const message = "No source names tickers. Write one like prices: { file: prices.csv, tickers: [VTI, BND] }.";
    refuse("bad-download", ["data"], message);
  }
  // Windows and macOS take names that differ only in case for one file.
  const names = downloads.map(({ path }) => path.toLowerCase());
  const twice = downloads.find((_, k) => names.indexOf(names[k]) < k);
  if (twice) refuse("bad-download", twice.at ?? [], "An earlier source downloads into this file. Give each its own.");
  const positions = [strategy.holdings?.file ?? []].flat().map((file) => resolve(folder, expandedPath(file)));
  return writeTables(await readTables(downloads, control), positions);
}
