// Tells a broker's positions from histories, among the files that a first strategy is made from.
import { stemOf } from "../../data/formats/file-names.js";
import type { DataLoader } from "../../data/load.js";
import { loadPositions } from "../../data/positions/load.js";
import type { Position } from "../../data/positions/model.js";
import type { Files } from "../../data/types.js";
import type { SourceSettings } from "../../generated/strategy.js";
import { findSources } from "./sources.js";

/** Among more files than this, nothing is looked for beside the one that was picked. */
export const MOST_BESIDE = 30;
/** Such a list has tickers and numbers of shares too. */
const OF_COMPANIES = /caps?([^a-z]|$)|outstanding/i;

/** The sources among `paths`, and the positions. Either may come from the files beside them. */
export function findAccount(
  paths: string[],
  beside: string[],
  files: Files,
  loader: DataLoader,
  given?: SourceSettings,
) {
  const positionsAmong = (some: string[]) =>
    some.flatMap((file): { file: string; rows: Position[]; isPicked: boolean }[] => {
      const rows = OF_COMPANIES.test(stemOf(file)) ? undefined : loadPositions({ file }, files, [])?.rows;
      return rows?.some(({ quantity }) => quantity !== undefined)
        ? [{ file, rows, isPicked: paths.includes(file) }]
        : [];
    });
  const sources = findSources(paths, files, loader, given);
  const undated = sources.entries.filter(({ report }) => report.frequency === null).map(({ settings }) => settings);
  const positions = positionsAmong([...sources.skipped, ...undated].map(({ file }) => file));
  if (positions.length === 0)
    return { ...sources, positions: beside.length <= MOST_BESIDE ? positionsAmong(beside) : [] };
  const histories = [...paths, ...beside].filter((path) => positions.every(({ file }) => file !== path));
  return { ...findSources(histories, files, loader, given), positions };
}
