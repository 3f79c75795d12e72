import { FREQUENCIES, type Frequency, PERIODS } from "../../data/calendar.js";
import type { TableSource } from "../../data/facts/sheets.js";
import { stemOf } from "../../data/formats/file-names.js";
import { countOf } from "../../data/grid.js";
import type { DataLoader } from "../../data/load.js";
import { mayBeYield } from "../../data/parse/header-units.js";
import type { DataCatalog, Files, LoadedData } from "../../data/types.js";
import { type Finding, finding } from "../../findings/finding.js";
import type { SourceSettings } from "../../generated/strategy.js";
import { describeSheet, isCalledHistory, rankSheets, type SheetChoice, sheetsToRead } from "./sheets.js";

/** A source for a first strategy. */
export interface Entry {
  role: "prices" | "returns";
  settings: SourceSettings;
  /** The settings that the data left open. */
  guesses: { code: Finding["code"]; text: string }[];
  report: DataCatalog["sources"][number];
  /** How many warnings its reading draws. */
  doubts: number;
}

export interface Skipped {
  file: string;
  error: Finding;
}

const FILES_FOR_A_GLOB = 4;
const MOST_SHEETS = 100;
/** Faults whose first fix is a fair guess. */
const OPEN_QUESTIONS = new Set([
  "ambiguous-date",
  "ambiguous-decimal",
  "unknown-column",
  "looks-like-one-asset",
  "wrong-units",
]);
const NOT_PRICES =
  /(^|[^a-z])((market.?|mkt.?|m)caps?|caps|volumes?|shares.?outstanding|dividends|weights|holdings)([^a-z]|$)/i;

/** For rows without dates: by the files' names, or else so that the rows span at most fifty years. */
export function guessFrequency(paths: string[], rows: number): Frequency {
  const text = paths.map(stemOf).join(" ").toLowerCase();
  const named = FREQUENCIES.find((frequency) => text.includes(frequency.replace(/(?<!dai)ly$/, "")));
  return named ?? (["monthly", "weekly"] as const).find((one) => rows <= 50 * PERIODS[one].perYear) ?? "daily";
}

function offerOf({ fixes }: Finding): { key: string; value: string } | undefined {
  const edit = fixes?.[0].edits[0];
  return edit?.op === "set" ? { key: String(edit.path.at(-1)), value: String(edit.value) } : undefined;
}

const isWarning = ({ severity }: Finding) => severity === "warning";

function isYieldFile({ catalog, history }: LoadedData): boolean {
  const { series } = catalog.sources[0];
  return series.length > 0 && series.every((name) => mayBeYield(name, history?.prices.get(name) ?? new Float64Array()));
}

/** Finds the role and the settings of one file by following what the reader objects to. */
function probe(given: SourceSettings, files: Files, loader: DataLoader): Entry | Skipped {
  const { file } = given;
  let role: Entry["role"] = "prices";
  let settings = given;
  let frequency: Frequency | undefined;
  const guesses: Entry["guesses"] = [];
  // Each round settles one more setting, and there are only so many.
  for (;;) {
    const loaded = loader.load({ [role]: settings, frequency }, files);
    const [report] = loaded.catalog.sources;
    const error = loaded.findings.find(({ severity }) => severity === "error");
    const has = (code: Finding["code"]) => loaded.findings.find((one) => one.code === code);
    const question = loaded.findings.find(
      (one) => OPEN_QUESTIONS.has(one.code) && !((offerOf(one)?.key ?? "file") in settings),
    );
    const offer = question && offerOf(question);
    const objection = error ?? has("not-a-history");
    const unsettled = has("frequency-needed");
    const unadjusted = has("unadjusted-prices");
    const better = unadjusted && offerOf(unadjusted);
    if (role === "prices" && (has("looks-like-returns")?.severity === "error" || (unadjusted?.fixes && !better)))
      role = "returns";
    else if (better && !settings.column) {
      settings = { ...settings, column: better.value };
      guesses.push({ code: "unadjusted-prices", text: `column ${better.value} is a guess, as it counts dividends` });
    } else if (role === "prices" && isYieldFile(loaded)) {
      [role, settings] = ["returns", { ...settings, units: "annual-percent" }];
      guesses.push({ code: "wrong-units", text: "its name suggests a yield, in percent a year" });
    } else if (question && offer) {
      settings = { ...settings, [offer.key]: offer.value };
      // Returns too large to be decimals leave no doubt.
      if (question !== error || offer.key !== "units")
        guesses.push({ code: question.code, text: `${offer.key} ${offer.value} is a guess` });
    } else if (unsettled && !frequency)
      frequency = FREQUENCIES.findLast((one) => report.frequency?.includes(one)) ?? guessFrequency([file], report.rows);
    else if (objection) return { file, error: { ...objection, severity: "error" } };
    else return { role, settings, guesses, report, doubts: countOf(loaded.findings, isWarning) };
  }
}

interface Probed {
  /** What the file gives a strategy, or why it gives nothing. */
  found: (Entry | Skipped)[];
  /** Where it has several sheets, those that hold a history, the best first. */
  usable?: Entry[];
  /** Where it has a row for each asset: forecasts or correlations. */
  tables: TableSource[];
}

/** The sources in one file. Of a workbook, every visible sheet is weighed. */
function probeFile(given: SourceSettings, files: Files, loader: DataLoader): Probed {
  const { sheets, hiddenSheets } = loader.load({ prices: given }, files).catalog.sources[0];
  const visible = sheets.filter((sheet) => !hiddenSheets?.includes(sheet)).slice(0, MOST_SHEETS);
  const isOpen = visible.length > 1 && given.sheet === undefined;
  const sources = isOpen ? visible.map((sheet) => ({ ...given, sheet })) : [given];
  const probed = sources.map((source) => probe(source, files, loader));
  const failsWith = (one: Entry | Skipped, code: Finding["code"]) => "error" in one && one.error.code === code;
  const tables = sources.filter((_, i) => failsWith(probed[i], "forecasts-as-history"));
  if (!isOpen) return { found: probed, tables };
  const usable = rankSheets(probed.filter((one) => "report" in one));
  // A fault in the sheet that is called "Returns" is for the user to mend, and no reason to read another.
  const meant = probed.filter((_, i) => isCalledHistory(visible[i]));
  const isFaulty = (one: Entry | Skipped) => "error" in one && !failsWith(one, "no-table");
  if (meant.length > 0 && meant.every(isFaulty)) return { found: [meant[0]], tables };
  return { found: usable.length > 0 ? sheetsToRead(usable) : [probed.find(isFaulty) ?? probed[0]], usable, tables };
}

/** One glob in place of many files, where it names just those, so that new files join in. */
function asGlob(entries: Entry[], files: Files, loader: DataLoader): Entry[] | undefined {
  const globOf = ({ role, settings }: Entry) => ({
    [role]: { ...settings, file: settings.file.replace(/[^/]*?(\.\w+(\.gz)?)$/, "*$1") },
  });
  if (entries.length < FILES_FOR_A_GLOB) return undefined;
  const [first] = entries;
  const data = globOf(first);
  if (entries.some((entry) => JSON.stringify(globOf(entry)) !== JSON.stringify(data))) return undefined;
  const { catalog, findings } = loader.load(data, files);
  const isJustThose = catalog.sources[0].rows === entries.reduce((sum, { report }) => sum + report.rows, 0);
  const isSound = findings.every(({ severity, code }) => severity !== "error" || code === "frequency-needed");
  return isJustThose && isSound ? [{ ...first, settings: data[first.role], report: catalog.sources[0] }] : undefined;
}

/** Files of one series under one header, such as "Kurs", go by their stems. */
function nameApart(entries: Entry[]): Entry[] {
  const all = entries.flatMap(({ report }) => report.series);
  return entries.map((entry) => {
    const { settings, report } = entry;
    if (report.series.length > 1 || all.indexOf(report.series[0]) === all.lastIndexOf(report.series[0])) return entry;
    const name = stemOf(settings.file);
    return { ...entry, settings: { ...settings, name }, report: { ...report, series: [name] } };
  });
}

/** The sources among these files that can be used together, and why each of the others cannot. */
export function findSources(
  paths: string[],
  files: Files,
  loader: DataLoader,
  given?: SourceSettings,
): { entries: Entry[]; skipped: Skipped[]; tables: TableSource[]; sheets?: SheetChoice[] } {
  const inFiles = paths.map((file) => probeFile(file === given?.file ? given : { file }, files, loader));
  const probed = inFiles.flatMap(({ found }) => found);
  const tables = inFiles.flatMap((one) => one.tables);
  const usable = (paths.length === 1 && probed.length === 1 && inFiles[0].usable) || [];
  const readable = probed.filter((one) => "report" in one);
  const skipped = probed.filter((one) => "error" in one);
  const isPrices = ({ settings }: Entry) => !NOT_PRICES.test(stemOf(settings.file));
  const globbed = readable.every(isPrices) ? asGlob(readable, files, loader) : undefined;
  if (globbed) return { entries: globbed, skipped, tables };

  const entries: Entry[] = [];
  const taken = new Set<string>();
  const isDated = ({ report }: Entry) => report.frequency !== null;
  const objection = (entry: Entry) => {
    if (!isPrices(entry) && readable.some(isPrices))
      return "its name suggests that it holds neither prices nor returns";
    if (!isDated(entry) && (entries.length > 0 || readable.some(isDated)))
      return "it has no dates to join the others on";
    const twice = entry.report.series.find((name) => taken.has(name));
    return twice === undefined ? undefined : `an earlier file has a series called ${twice} too`;
  };
  for (const entry of nameApart(readable)) {
    const { file } = entry.settings;
    const reason = objection(entry);
    if (reason) {
      skipped.push({ file, error: finding("data-left-out", ["data"], `${file}: ${reason}.`) });
      continue;
    }
    entries.push(entry);
    for (const name of entry.report.series) taken.add(name);
  }
  return { entries, skipped, tables, sheets: usable.length > 1 ? usable.map(describeSheet) : undefined };
}
