// A short, commented strategy for some files: a history, a table of forecasts, or both, and any positions beside them.
import { count, listOf } from "../contract/wording.js";
import type { TableSource } from "../data/facts/sheets.js";
import { fileNameOf, isDataFileName } from "../data/formats/file-names.js";
import { DataLoader } from "../data/load.js";
import { isYield } from "../data/model.js";
import type { Position } from "../data/positions/model.js";
import type { Files } from "../data/types.js";
import { type Finding, finding } from "../findings/finding.js";
import type { SourceSettings } from "../generated/strategy.js";
import { fallsIn } from "./starter/falls.js";
import { type Correlated, findForecasts, type Forecasts, withCorrelations } from "./starter/forecasts.js";
import { chooseHistory, FEW_PERIODS, type StarterHistory } from "./starter/history.js";
import { findAccount, MOST_BESIDE } from "./starter/positions.js";
import type { SheetChoice } from "./starter/sheets.js";
import { type Entry, findSources } from "./starter/sources.js";
import * as lines from "./starter/text.js";
import { matcher } from "./symbols.js";

export interface StarterOptions {
  /** The user's pick among the sheets of a lone workbook. */
  sheet?: string;
  /** The sources of a download, which are written as they are given. */
  data?: { prices: SourceSettings; exchangeRates?: SourceSettings; currency?: string };
}

export interface Starter {
  /** Absent after an error. */
  text?: string;
  findings: Finding[];
  /** Where a lone workbook has several sheets that could be read, and none was picked. The text reads the first. */
  sheets?: SheetChoice[];
  /** Where positions were found, but no history. */
  positions?: { file: string; rows: Position[] }[];
}

type Found = ReturnType<typeof findAccount>;

const MOST_FINDINGS = 10;
const { comment, scalar } = lines;
const GREETING = comment("Save this file to solve it. Hover over a key to see what it does.");

const warn = (code: Finding["code"], message: string) => finding(code, ["data"], message, { severity: "warning" });
const failure = (code: Finding["code"], message: string) => ({ findings: [finding(code, ["data"], message)] });

function fromForecasts(forecasts: Forecasts, point: Correlated): Starter {
  const { assets, source, volatility } = forecasts;
  if (volatility === undefined)
    return failure(
      "missing-setting",
      `${source.file} has no column of volatilities. Add one, or put a history beside it.`,
    );
  const names = assets.map(({ name }) => name);
  const rate = assets.find(({ name }) => name === point.cash)?.mean;
  const settings = { assets: names, level: point.level, cash: rate === undefined ? undefined : { rate } };
  const text = lines.textOf([
    [GREETING, comment(`Forecasts for ${count(names.length, "asset")}: ${listOf(names, 5)}`), "version: 1"],
    lines.forecastLines(forecasts, point.source),
    lines.excludeLines([...point.riskless, ...point.lacking], "cash, or without a volatility or correlations"),
    lines.aimLines(settings),
    lines.limitLines(point),
    lines.methodLines(settings, true),
  ]);
  const lack = `${source.file} needs correlations. Put a table of them beside it as correlations.csv.`;
  return { text, findings: point.source ? [] : [warn("missing-setting", lack)] };
}

function shortfallsOf({ settings: { assets, cash, length } }: StarterHistory, entries: Entry[]): string[] {
  const few = `The assets share only ${count(length, "period")}, too few to rely on: use a longer history.`;
  const lack = entries.every(isYield)
    ? "These are yields, which leave out what a bond gains or loses: list the prices of assets under data."
    : assets.length === 1 && !cash && "A portfolio needs more than one asset: list more files under data.";
  return [lack || [], length < FEW_PERIODS ? few : []].flat();
}

function fromHistory(
  chosen: StarterHistory,
  found: Found,
  given: StarterOptions["data"],
  forecasts?: Forecasts,
): Starter {
  const { history, settings, frequency, reason = "", isGuess } = chosen;
  const { entries, skipped, positions, sheets } = found;
  const { periods, periodsPerYear } = history;
  const names = [...history.returns.keys()];
  // Positions that merely lie in the same folder count only if the data has some of them.
  const match = matcher(names);
  const owned = positions.filter(({ isPicked, rows }) => isPicked || rows.some(match));
  const choice = owned.length > 1 && "Several files list positions. Name one, or a list of accounts, as holdings.file.";
  const shortfalls = shortfallsOf(chosen, entries);
  const leftOut = skipped.filter(({ file }) => file !== forecasts?.source.file);
  const whyExcluded = settings.excludesAssets
    ? "too short a history, or no asset; a backtest without them would flatter. missing: extend can keep young ones"
    : `not assets to hold${forecasts ? ", or without a forecast" : ""}`;
  const text = lines.textOf([
    [
      GREETING,
      comment(`${names.length} series, ${periods[0]} to ${periods.at(-1)}: ${listOf(names, 5)}`),
      ...shortfalls.map(comment),
      leftOut.length > 0 && comment(`Files that are left out: ${listOf(leftOut.map(({ file }) => file))}`),
      "version: 1",
    ],
    [
      "data:",
      ...["prices", "returns"].flatMap((key) =>
        lines.sourceLines(
          key,
          entries.filter(({ role }) => role === key),
        ),
      ),
      sheets && `  ${comment(`Other sheets: ${listOf(sheets.slice(1).map(({ name }) => name))}`)}`,
      given?.currency &&
        `  currency: ${scalar(given.currency)} ${comment("your account's; change it if it is another")}`,
      ...lines.sourceLines("exchangeRates", given?.exchangeRates ? [{ settings: given.exchangeRates }] : []),
      frequency && `  frequency: ${frequency} ${comment(reason)}`,
      ...lines.periodLines(settings, periodsPerYear),
    ],
    forecasts ? lines.forecastLines(forecasts, "history") : [],
    lines.excludeLines(settings.excluded, whyExcluded),
    lines.aimLines(settings),
    lines.limitLines(settings),
    lines.methodLines(settings, forecasts !== undefined),
    lines.stressLines(isGuess || entries.every(isYield) ? [] : fallsIn(history, settings)),
    // Today's forecasts were not known in the past.
    forecasts ? [] : lines.backtestLines(settings),
    owned.length === 1 ? lines.holdingsLines(owned[0].file) : [choice && comment(choice)],
  ]);
  const warnings = [
    ...(isGuess
      ? [warn("frequency-needed", `The rows have no dates, so frequency: ${frequency} is a guess. Check it.`)]
      : []),
    ...entries.flatMap(({ settings, guesses }) =>
      guesses.map(({ code, text }) => warn(code, `${settings.file}: ${text}. Check it.`)),
    ),
    ...(choice ? [warn("bad-positions", choice)] : []),
    ...shortfalls.map((text) => warn("little-data", text)),
    ...leftOut.map(({ error }) => warn(error.code, `Left out ${error.message}`)),
  ];
  return { text, findings: warnings.slice(0, MOST_FINDINGS), ...(sheets && { sheets }) };
}

/** The sources that have a series for some of the forecasts, if there are at least two such series. */
function historiesOf({ assets }: Forecasts, entries: Entry[]): Entry[] {
  const names = new Set(assets.map(({ name }) => name));
  const covered = ({ report }: Entry) => report.series.filter((name) => names.has(name));
  return entries.flatMap(covered).length > 1 ? entries.filter((entry) => covered(entry).length > 0) : [];
}

/**
 * The files `beside` a lone one may hold what goes with it: its positions or its prices, its correlations or its
 * forecasts. All paths start from the strategy's folder.
 */
export function starterText(
  relativePaths: string[],
  files: Files,
  beside: string[] = [],
  { sheet, data: given }: StarterOptions = {},
): Starter {
  const tidied = (all: string[]) => all.map((path) => path.replaceAll("\\", "/")).sort();
  const dataAmong = (all: string[]) => tidied(all).filter((path) => isDataFileName(fileNameOf(path)));
  const paths = relativePaths.length === 1 ? tidied(relativePaths) : dataAmong(relativePaths);
  if (paths.length === 0)
    return failure("file-not-found", "There is no CSV, TSV, TXT, XLSX, XLS, Parquet or JSON file there.");
  const loader = new DataLoader();
  const picked = given?.prices ?? (sheet === undefined ? undefined : { file: paths[0], sheet });
  const found = findAccount(paths, dataAmong(beside), files, loader, picked);
  const withHistory = (entries: Entry[], forecasts?: Forecasts) => {
    const mayHold = forecasts && new Set(forecasts.assets.map(({ name }) => name));
    const exchange = { currency: given?.currency, exchangeRates: given?.exchangeRates };
    const chosen = chooseHistory(entries, exchange, { mayHold, isRefreshed: given !== undefined }, files, loader);
    return Array.isArray(chosen) ? { findings: chosen } : fromHistory(chosen, { ...found, entries }, given, forecasts);
  };

  const faults: Finding[] = [];
  const isLoneTable = found.entries.length === 0 && found.tables.length > 0;
  const near = findSources(isLoneTable ? dataAmong(beside).slice(0, MOST_BESIDE) : [], files, loader);
  const tables: TableSource[] = [...found.tables, ...near.tables];
  const forecasts = findForecasts(tables, files, faults);
  if (forecasts) {
    const correlated = withCorrelations(forecasts, tables, files);
    const histories = historiesOf(forecasts, correlated.source ? found.entries : [...found.entries, ...near.entries]);
    if (histories.length > 0) return withHistory(histories, forecasts);
    if (correlated.source || found.entries.length === 0) return fromForecasts(forecasts, correlated);
  }
  if (found.entries.length > 0) return withHistory(found.entries);
  if (found.positions.length > 0 && !isLoneTable) {
    const message =
      "This lists positions, and a strategy needs their histories too. Put files of prices in the same folder.";
    return { ...failure("no-returns", message), positions: found.positions };
  }
  return { findings: [...faults, ...found.skipped.map(({ error }) => error)].slice(0, MOST_FINDINGS) };
}
