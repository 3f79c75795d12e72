import { stringify } from "yaml";
import { count, listOf } from "../contract/wording.js";
import { FREQUENCIES, type Frequency } from "../data/calendar.js";
import { fileNameOf, isDataFileName } from "../data/formats/file-names.js";
import { DataLoader } from "../data/load.js";
import { isYield } from "../data/model.js";
import type { Position } from "../data/positions/model.js";
import type { Files, LoadedData } from "../data/types.js";
import { type Finding, finding } from "../findings/finding.js";
import type { SourceSettings } from "../generated/strategy.js";
import type { History } from "../studies/history.js";
import { findAccount } from "./starter-positions.js";
import { chooseSettings, type StarterSettings } from "./starter-settings.js";
import type { SheetChoice } from "./starter-sheets.js";
import { type Entry, frequencyFromNames } from "./starter-sources.js";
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

const MOST_FINDINGS = 10;
const FEW_PERIODS = 24;
/** Daily data that is long enough is gathered into months, where markets' different holidays do not matter. */
const MONTHS_TO_GATHER = 96;

/** Safe both after a key and inside braces. */
const scalar = (text: string) =>
  /^(\.{0,2}\/)*[\p{L}_][\p{L}\p{N}_./* -]*(?<! )$/u.test(text)
    ? stringify(text, { version: "1.1", lineWidth: 0 }).trimEnd()
    : JSON.stringify(text);
const comment = (text: string) => `# ${text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ")}`;

const list = (names: string[]) => `[${names.map(scalar).join(", ")}]`;

function sourceText(settings: SourceSettings): string {
  const pairs = Object.entries(settings).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${Array.isArray(value) ? list(value) : scalar(value)}`,
  );
  return pairs.length > 1 ? `{ ${pairs.join(", ")} }` : scalar(settings.file);
}

function sourceLines(entries: Entry[]): string[] {
  const written = ({ settings, guesses }: Entry) => {
    const guessed = guesses.map(({ text }) => text).join("; ");
    return `${sourceText(settings)}${guessed ? ` ${comment(`CHECK THIS: ${guessed}`)}` : ""}`;
  };
  return ["prices", "returns"].flatMap((role) => {
    const own = entries.filter((entry) => entry.role === role);
    if (own.length <= 1) return own.map((entry) => `  ${role}: ${written(entry)}`);
    return [`  ${role}:`, ...own.map((entry) => `    - ${written(entry)}`)];
  });
}

function studyLines(chosen: StarterSettings, history: History): string[] {
  const { assets, window, isShort, backtest, benchmark, excluded } = chosen;
  const method = (rule: string, ...settings: string[]) =>
    settings.some(Boolean) ? `{ rule: ${[rule, ...settings.filter(Boolean)].join(", ")} }` : rule;
  const covariance = isShort ? "covariance: ledoit-wolf" : "";
  // Beside a benchmark, min-variance would otherwise seek the least tracking error and not the least risk.
  const leastRisk = method("min-variance", benchmark ? "objective: total" : "", covariance);
  const compared = [method("plug-in", covariance), "shrinkage", leastRisk, "equal-weight"];
  const years = Number((window / history.periodsPerYear).toFixed(1));
  return [
    ...(chosen.to ? [`  to: ${scalar(chosen.to)} ${comment("some series stop here")}`] : []),
    `  window: ${window} ${comment(`learn from the last ${count(window, "period")}, about ${count(years, "year")}`)}`,
    ...(chosen.dropsPeriods ? [`  missing: drop-period ${comment("use the periods that all assets have")}`] : []),
    ...(excluded.length > 0
      ? [
          "",
          "universe:",
          `  exclude: ${list(excluded)} ${comment(chosen.excludesAssets ? "too short a history, or no asset; a backtest without them would flatter. missing: extend can keep young ones" : "not assets to hold")}`,
        ]
      : []),
    "",
    comment("What to beat: a series in the data, or a riskless rate a year."),
    benchmark ? `benchmark: ${scalar(benchmark)}` : "# benchmark: { rate: 3% }",
    "",
    comment(
      "npeb allows for the error in estimated means and covariances. plug-in is Markowitz's rule, which does not.",
    ),
    isShort
      ? `method: { rule: npeb, covariance: ledoit-wolf } ${comment("shrunk, as the history is short for so many assets")}`
      : "method: npeb",
    `compare: [${compared.join(", ")}]`,
    ...(assets > 100 ? [`bootstrap: { samples: 100 } ${comment("more is steadier, and slower")}`] : []),
    "",
    "constraints:",
    `  min: 0 ${comment("no short sales")}`,
    `  # max: ${Math.min(100, Math.max(10, 5 * Math.ceil(40 / assets)))}% ${comment("the most in any one asset")}`,
    ...(backtest
      ? [
          "",
          comment("Replays the past: each portfolio is chosen from earlier data only."),
          "backtest:",
          `  from: ${scalar(backtest.from)}`,
          `  rebalance: ${backtest.rebalance} ${comment("periods between trades")}`,
        ]
      : []),
  ];
}

function chooseFrequency(
  entries: Entry[],
  load: (frequency?: Frequency) => LoadedData,
): { frequency?: Frequency; reason: string; isGuess?: boolean } {
  const traded = entries.every(isYield) ? entries : entries.filter((entry) => !isYield(entry));
  const written = traded.map(({ report }) => report.frequency ?? "");
  const longest = FREQUENCIES.findLast((one) => written.some((text) => text.includes(one)));
  if (!longest)
    return {
      frequency: frequencyFromNames(entries.map(({ settings }) => settings.file)),
      reason: "CHECK THIS: the rows have no dates, so it is a guess",
      isGuess: true,
    };
  if (load().findings.some(({ code }) => code === "frequency-needed"))
    return { frequency: longest, reason: "the shortest period that all series fill" };
  const isLong = longest === "daily" && (load("monthly").history?.periods.length ?? 0) >= MONTHS_TO_GATHER;
  return { frequency: isLong ? "monthly" : undefined, reason: "the daily rows are gathered into months" };
}

const holdingsLines = (file: string) => [
  "",
  "holdings:",
  `  file: ${scalar(file)} ${comment("what you own; the report lists the orders from there")}`,
  `  others: keep ${comment("what is not among the assets is never sold")}`,
  `# costs: { trading: 10bp } ${comment("what a trade costs you")}`,
  `# projection: { years: 20, inflation: 2% } ${comment("what it may grow to")}`,
];

/**
 * A short, commented strategy that works on these data files. The files `beside` a lone one may hold its positions, or
 * its prices. All paths start from the strategy's folder.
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
    return {
      findings: [
        finding("file-not-found", ["data"], "There is no CSV, TSV, TXT, XLSX, XLS, Parquet or JSON file there."),
      ],
    };
  const loader = new DataLoader();
  const picked = given?.prices ?? (sheet === undefined ? undefined : { file: paths[0], sheet });
  const { entries, skipped, positions, sheets } = findAccount(paths, dataAmong(beside), files, loader, picked);
  if (entries.length === 0 && positions.length > 0) {
    const message =
      "This lists positions, and a strategy needs their histories too. Put files of prices in the same folder.";
    return { findings: [finding("no-returns", ["data"], message)], positions };
  }
  if (entries.length === 0) return { findings: skipped.slice(0, MOST_FINDINGS).map(({ error }) => error) };

  const under = (role: string) => entries.filter((entry) => entry.role === role).map(({ settings }) => settings);
  const exchange = { currency: given?.currency, exchangeRates: given?.exchangeRates };
  const load = (frequency?: Frequency) =>
    loader.load({ prices: under("prices"), returns: under("returns"), frequency, ...exchange }, files);
  const tryWith = (choice: ReturnType<typeof chooseFrequency>) => {
    const { history, findings, catalog } = load(choice.frequency);
    const yields = catalog.sources.flatMap(({ units, series }) => (units === "annual-percent" ? series : []));
    return { ...choice, history, findings, chosen: history && chooseSettings(history, yields) };
  };
  let tried = tryWith(chooseFrequency(entries, load));
  // Holidays leave no gaps in weeks, so each window can then choose its own assets.
  if (tried.chosen?.excludesAssets && (tried.history?.periodsPerYear ?? 0) > 52 && !tried.isGuess) {
    const weekly = tryWith({ frequency: "weekly", reason: "the markets have different holidays" });
    if (weekly.chosen && !weekly.chosen.excludesAssets && weekly.chosen.window >= FEW_PERIODS) tried = weekly;
  }
  const { frequency, reason, isGuess, history, findings, chosen } = tried;
  if (!history) return { findings };
  if (!chosen)
    return {
      findings: [
        finding(
          "no-returns",
          ["data"],
          "The data is too short: its series have no three returns in common. Use a longer history.",
        ),
      ],
    };

  const names = [...history.returns.keys()];
  // Positions that merely lie in the same folder count only if the data has some of them.
  const match = matcher(names);
  const owned = positions.filter(({ file, rows }) => paths.includes(file) || rows.some(match));
  const choice = "Several files list positions. Name one as holdings.file.";
  const shortfalls = [
    ...(chosen.assets === 1 ? ["A portfolio needs more than one asset: list more files under data."] : []),
    ...(chosen.window < FEW_PERIODS
      ? [`The assets share only ${count(chosen.window, "period")}, too few to rely on: use a longer history.`]
      : []),
  ];
  const lines = [
    comment("Save this file to solve it. Hover over a key to see what it does."),
    comment(`${names.length} series, ${history.periods[0]} to ${history.periods.at(-1)}: ${listOf(names, 5)}`),
    ...shortfalls.map(comment),
    ...(skipped.length > 0 ? [comment(`Files that are left out: ${listOf(skipped.map(({ file }) => file))}`)] : []),
    "version: 1",
    "",
    "data:",
    ...sourceLines(entries),
    ...(sheets ? [`  ${comment(`Other sheets: ${listOf(sheets.slice(1).map(({ name }) => name))}`)}`] : []),
    ...(exchange.currency
      ? [`  currency: ${scalar(exchange.currency)} ${comment("your account's currency: change it if it is another")}`]
      : []),
    ...(exchange.exchangeRates ? [`  exchangeRates: ${sourceText(exchange.exchangeRates)}`] : []),
    ...(frequency ? [`  frequency: ${frequency} ${comment(reason)}`] : []),
    ...studyLines(chosen, history),
    ...(owned.length === 1 ? holdingsLines(owned[0].file) : owned.length > 1 ? ["", comment(choice)] : []),
  ];
  const warn = (code: Finding["code"], message: string) => finding(code, ["data"], message, { severity: "warning" });
  const warnings = [
    ...(isGuess
      ? [warn("frequency-needed", `The rows have no dates, so frequency: ${frequency} is a guess. Check it.`)]
      : []),
    ...entries.flatMap(({ settings, guesses }) =>
      guesses.map(({ code, text }) => warn(code, `${settings.file}: ${text}. Check it.`)),
    ),
    ...(owned.length > 1 ? [warn("bad-positions", choice)] : []),
    ...shortfalls.map((text) => warn("little-data", text)),
    ...skipped.map(({ error }) => warn(error.code, `Left out ${error.message}`)),
  ];
  return { text: `${lines.join("\n")}\n`, findings: warnings.slice(0, MOST_FINDINGS), ...(sheets && { sheets }) };
}
