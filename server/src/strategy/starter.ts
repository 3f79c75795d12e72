import { stringify } from "yaml";
import { isDataFileName } from "../data/formats/containers.js";
import { DataLoader } from "../data/load.js";
import { stemOf, type DataSettings } from "../data/model.js";
import type { Files, LoadedData } from "../data/types.js";
import { finding, hasError, type Finding } from "../findings/finding.js";
import { count, listOf } from "../findings/wording.js";
import type { SourceSettings } from "../generated/strategy.js";
import type { History } from "../studies/history.js";
import { planStudy, type StudyPlan } from "./starter-plan.js";

type Frequency = NonNullable<DataSettings["frequency"]>;

interface Entry {
  role: "prices" | "returns";
  settings: SourceSettings;
  /** What had to be assumed, for a comment. */
  guess?: string;
  loaded: LoadedData;
}

const FREQUENCIES: Frequency[] = ["daily", "weekly", "monthly", "quarterly", "annual"];
/** Daily data that is long enough is gathered into months, where markets' different holidays do not matter. */
const MONTHS_TO_GATHER = 96;
const FILES_FOR_A_GLOB = 4;

/** Safe both after a key and inside braces. */
const scalar = (text: string) =>
  /^[\p{L}_][\p{L}\p{N}_./ -]*(?<! )$/u.test(text)
    ? stringify(text, { version: "1.1", lineWidth: 0 }).trimEnd()
    : JSON.stringify(text);
const comment = (text: string) => `# ${text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ")}`;
const errorOf = ({ findings }: LoadedData) => findings.find(({ severity }) => severity === "error");

function frequencyIn(paths: string[]): Frequency | undefined {
  const text = paths.join(" ").toLowerCase();
  return FREQUENCIES.find((frequency) => text.includes(frequency.replace(/(?<!dai)ly$/, "")));
}

/** Finds the role and the settings of one file by following what the reader objects to. */
function probe(file: string, files: Files, loader: DataLoader): Entry {
  const entry: Omit<Entry, "loaded"> = { role: "prices", settings: { file } };
  let frequency: Frequency | undefined;
  for (let tries = 0; ; tries++) {
    const loaded = loader.load({ [entry.role]: entry.settings, frequency }, files);
    const find = (code: Finding["code"]) => loaded.findings.find((one) => one.code === code);
    const offered = (code: Finding["code"]) =>
      find(code)?.fixes?.[0].edits.flatMap((edit) => (edit.op === "set" ? [String(edit.value)] : []))[0];
    const holdsReturns =
      find("looks-like-returns")?.severity === "error" ||
      find("unadjusted-prices") ||
      (find("impossible-value") && /ret/i.test(stemOf(file)));
    if (tries > 5) return { ...entry, loaded };
    if (entry.role === "prices" && holdsReturns) entry.role = "returns";
    else if (offered("wrong-units") === "percent" && !entry.settings.units) {
      entry.settings = { ...entry.settings, units: "percent" };
      entry.guess = "the size of the values says percent";
    } else if (offered("looks-like-one-asset"))
      entry.settings = { ...entry.settings, column: offered("looks-like-one-asset") };
    else if (find("frequency-needed") && !frequency)
      frequency = FREQUENCIES.find((one) => one === offered("frequency-needed"));
    else return { ...entry, loaded };
    if (frequency && loaded.catalog.sources[0].frequency === null) frequency = frequencyIn([file]) ?? "monthly";
  }
}

/** One glob in place of many files, where it names just those, so that new files join in. */
function asGlob(entries: Entry[], files: Files, loader: DataLoader): Entry[] {
  const globOf = ({ role, settings }: Entry) => ({
    [role]: { ...settings, file: settings.file.replace(/[^/]*?(\.\w+(\.gz)?)$/, "*$1") },
  });
  const [first] = entries;
  const data = globOf(first);
  if (
    entries.length < FILES_FOR_A_GLOB ||
    entries.some((entry) => JSON.stringify(globOf(entry)) !== JSON.stringify(data))
  )
    return entries;
  const { sources } = loader.load(data, files).catalog;
  const rows = entries.reduce((sum, { loaded }) => sum + loaded.catalog.sources[0].rows, 0);
  return sources[0].rows === rows ? [{ ...first, settings: data[first.role] }] : entries;
}

/** Files of one series under one header, such as "Kurs", go by their stems. */
function nameApart(entries: Entry[]): Entry[] {
  const namesOf = ({ loaded }: Entry) => loaded.catalog.sources[0].series;
  const all = entries.flatMap(namesOf);
  const clashes = (entry: Entry) =>
    namesOf(entry).length === 1 && all.indexOf(namesOf(entry)[0]) !== all.lastIndexOf(namesOf(entry)[0]);
  return entries.map((entry) =>
    clashes(entry) ? { ...entry, settings: { ...entry.settings, name: stemOf(entry.settings.file) } } : entry,
  );
}

function sourceLines(entries: Entry[]): string[] {
  const written = ({ settings, guess }: Entry) => {
    const pairs = Object.entries(settings).map(([key, value]) => `${key}: ${scalar(String(value))}`);
    return `${pairs.length > 1 ? `{ ${pairs.join(", ")} }` : scalar(settings.file)}${guess ? ` ${comment(guess)}` : ""}`;
  };
  return ["prices", "returns"].flatMap((role) => {
    const own = entries.filter((entry) => entry.role === role);
    if (own.length <= 1) return own.map((entry) => `  ${role}: ${written(entry)}`);
    return [`  ${role}:`, ...own.map((entry) => `    - ${written(entry)}`)];
  });
}

function studyLines(plan: StudyPlan, history: History): string[] {
  const { assets, window, isShort, backtest, benchmark, excluded } = plan;
  const list = (names: string[]) => `[${names.map(scalar).join(", ")}]`;
  const years = Number((window / history.periodsPerYear).toFixed(1));
  return [
    ...(plan.to ? [`  to: ${scalar(plan.to)} ${comment("some series stop here")}`] : []),
    `  window: ${window} ${comment(`learn from the last ${count(window, "period")}, about ${count(years, "year")}`)}`,
    ...(plan.dropsPeriods ? [`  missing: drop-period ${comment("use the periods that all assets have")}`] : []),
    ...(excluded.length > 0 ? ["", "universe:", `  exclude: ${list(excluded)} ${comment("too short a history")}`] : []),
    "",
    comment("What to beat: a series in the data, or a riskless rate a year."),
    benchmark ? `benchmark: ${scalar(benchmark)}` : "# benchmark: { rate: 3% }",
    "",
    comment(
      "npeb allows for the error in estimated means and covariances. plug-in is Markowitz's rule, which does not.",
    ),
    ...(isShort
      ? [
          `method: { rule: npeb, covariance: ledoit-wolf } ${comment("shrunk, as the history is short for so many assets")}`,
          "compare: [{ rule: plug-in, covariance: ledoit-wolf }, equal-weight]",
        ]
      : ["method: npeb", "compare: [plug-in, equal-weight]"]),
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

/** A short, commented strategy that works on these data files. Their paths start from the strategy's folder. */
export function starterText(relativePaths: string[], files: Files): { text?: string; findings: Finding[] } {
  const given = relativePaths.map((path) => path.replaceAll("\\", "/")).sort();
  const paths = given.length === 1 ? given : given.filter((path) => isDataFileName(path.replace(/^.*\//, "")));
  if (paths.length === 0)
    return { findings: [finding("file-not-found", ["data"], "There is no CSV, TSV, TXT or XLSX file there.")] };
  const loader = new DataLoader();
  const probed = paths.map((path) => probe(path, files, loader));
  const readable = probed.filter(({ loaded }) => loaded.history);
  const errors = probed.flatMap(({ loaded }) => errorOf(loaded) ?? []);
  if (readable.length === 0) return { findings: errors.slice(0, 10) };

  const globbed = asGlob(readable, files, loader);
  const entries = globbed === readable ? nameApart(readable) : globbed;
  const load = (frequency: Frequency | undefined) => {
    const under = (role: string) => entries.filter((entry) => entry.role === role).map(({ settings }) => settings);
    return loader.load({ prices: under("prices"), returns: under("returns"), frequency }, files);
  };
  const written = readable.map(({ loaded }) => loaded.catalog.sources[0].frequency ?? "");
  const native = FREQUENCIES.findLast((one) => written.some((text) => text.includes(one)));
  let [frequency, reason]: [Frequency | undefined, string] = [undefined, ""];
  if (!native)
    [frequency, reason] = [frequencyIn(paths) ?? "monthly", "CHECK THIS: the rows have no dates, so it is a guess"];
  else if (load(undefined).findings.some(({ code }) => code === "frequency-needed"))
    [frequency, reason] = [native, "the longest among the series"];
  else if (native === "daily" && (load("monthly").history?.periods.length ?? 0) >= MONTHS_TO_GATHER)
    [frequency, reason] = ["monthly", "the daily rows are gathered into months"];
  const { history, findings } = load(frequency);
  if (!history || hasError(findings)) return { findings };
  const plan = planStudy(history);
  if (!plan)
    return {
      findings: [
        finding(
          "no-returns",
          ["data"],
          "The data is too short: no series has three returns in a row. Use a longer history.",
        ),
      ],
    };

  const names = [...history.returns.keys()];
  const skipped = probed.filter(({ loaded }) => !loaded.history).map(({ settings }) => settings.file);
  const lines = [
    comment("Save this file to solve it. Hover over a key to see what it does."),
    comment(`${names.length} series, ${history.periods[0]} to ${history.periods.at(-1)}: ${listOf(names, 5)}`),
    ...(plan.assets === 1 ? [comment("A portfolio needs more than one asset: list more files under data.")] : []),
    ...(skipped.length > 0 ? [comment(`Could not be read, and left out: ${listOf(skipped)}`)] : []),
    "version: 1",
    "",
    "data:",
    ...sourceLines(entries),
    ...(frequency ? [`  frequency: ${frequency} ${comment(reason)}`] : []),
    ...studyLines(plan, history),
  ];
  const warnings = errors.map((error): Finding => ({
    ...error,
    severity: "warning",
    fixes: undefined,
    message: `Left out ${error.message}`,
  }));
  if (!native)
    warnings.push(
      finding(
        "frequency-needed",
        ["data", "frequency"],
        `The rows have no dates, so frequency: ${frequency} is a guess. Check it.`,
        { severity: "warning" },
      ),
    );
  return { text: `${lines.join("\n")}\n`, findings: warnings.slice(0, 10) };
}
