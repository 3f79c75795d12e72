// The sources that name `tickers`. A run never downloads, so it says where a file is not what its source asks for.
import { listOf } from "../contract/wording.js";
import { isExchangeRate, type Source } from "../data/model.js";
import { listSources } from "../data/sources.js";
import type { LoadedData } from "../data/types.js";
import { type Finding, finding, type KeyPath } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";

const HOW = "run frontier-lens fetch on this strategy, or “Download prices” in the editor";

const isWithin = (path: KeyPath, parent: KeyPath) => parent.every((key, i) => path[i] === key);

export const tickerSources = ({ data = {} }: Strategy): Source[] =>
  listSources(data).filter(({ settings }) => settings.tickers);

function changedTickers(source: Source, series: string[]): Finding[] {
  const { file, tickers = [], name, column, provider } = source.settings;
  // These series are not called after their tickers.
  if (series.length === 0 || name || column || provider === "ecb" || isExchangeRate(source)) return [];
  const lacking = tickers.filter((ticker) => !series.includes(ticker));
  const unlisted = series.filter((one) => !tickers.includes(one));
  const faults = [
    ...(lacking.length > 0 ? [`has no ${listOf(lacking)}`] : []),
    ...(unlisted.length > 0 ? [`still holds ${listOf(unlisted)}`] : []),
  ];
  if (faults.length === 0) return [];
  const message = `${file} ${faults.join(", and ")}. A run uses the file as it is. To replace it with these tickers, ${HOW}.`;
  return [finding("tickers-changed", [...source.at, "tickers"], message)];
}

/** The findings of the data, with the download as the remedy where it is one. */
export function withDownloadAdvice(strategy: Strategy, { findings, catalog }: LoadedData): Finding[] {
  const sources = tickerSources(strategy);
  const reworded = findings.map((found) => {
    const source = found.code === "file-not-found" && sources.find(({ at }) => isWithin(found.at.path, at));
    if (!source) return found;
    return finding("not-downloaded", found.at, `${source.settings.file} is not there yet. To download it, ${HOW}.`);
  });
  const seriesOf = ({ at }: Source) => catalog.sources.find(({ path }) => isWithin(path, at))?.series ?? [];
  return [...reworded, ...sources.flatMap((source) => changedTickers(source, seriesOf(source)))];
}
