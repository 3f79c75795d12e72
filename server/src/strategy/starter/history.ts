// The history of a first strategy: the length of its periods, and where it starts.
import { FREQUENCIES, type Frequency } from "../../data/calendar.js";
import type { DataLoader } from "../../data/load.js";
import { type DataSettings, isYield } from "../../data/model.js";
import type { Files, LoadedData } from "../../data/types.js";
import { type Finding, finding } from "../../findings/finding.js";
import type { History } from "../../studies/history.js";
import { isKnown } from "../../studies/window/periods.js";
import { chooseSettings, type SeriesRoles, type StarterSettings } from "./settings.js";
import { type Entry, guessFrequency } from "./sources.js";

interface FrequencyChoice {
  frequency?: Frequency;
  reason?: string;
  isGuess?: boolean;
  /** The rows could also be left as they are. */
  isOptional?: boolean;
}

export interface StarterHistory extends FrequencyChoice {
  history: History;
  settings: StarterSettings;
}

export const FEW_PERIODS = 24;
/** Daily data that is long enough is gathered into months, where markets' different holidays do not matter. */
const MONTHS_TO_GATHER = 96;
const MOST_STARTS_TRIED = 20;

function chooseFrequency(entries: Entry[], load: (frequency?: Frequency) => LoadedData): FrequencyChoice {
  const traded = entries.every(isYield) ? entries : entries.filter((entry) => !isYield(entry));
  const written = traded.map(({ report }) => report.frequency ?? "");
  const longest = FREQUENCIES.findLast((one) => written.some((text) => text.includes(one)));
  if (!longest)
    return {
      frequency: guessFrequency(
        entries.map(({ settings }) => settings.file),
        entries[0].report.rows,
      ),
      reason: "CHECK THIS: the rows have no dates, so it is a guess",
      isGuess: true,
    };
  if (load().findings.some(({ code }) => code === "frequency-needed"))
    return { frequency: longest, reason: "the shortest period that all series fill" };
  const isLong = longest === "daily" && (load("monthly").history?.periods.length ?? 0) >= MONTHS_TO_GATHER;
  return isLong ? { frequency: "monthly", reason: "the daily rows are gathered into months", isOptional: true } : {};
}

/** Where prices are older than their exchange rates, the first period from which all of them convert. */
function firstWithRates(load: (from?: string) => LoadedData): string | undefined {
  const lacksRates = (from?: string) => load(from).findings.some(({ code }) => code === "exchange-rate-gaps");
  const { history } = load();
  if (!history || !lacksRates()) return undefined;
  const firsts = new Set([...history.returns.values()].map((values) => values.findIndex(isKnown)));
  const starts = [...firsts].sort((a, b) => a - b).flatMap((t) => history.periods[t] ?? []);
  return starts.slice(0, MOST_STARTS_TRIED).find((from) => !lacksRates(from));
}

/** `more` are further keys under `data`. Gives the errors where the sources make no history. */
export function chooseHistory(
  entries: Entry[],
  more: DataSettings,
  roles: Omit<SeriesRoles, "yields">,
  files: Files,
  loader: DataLoader,
): StarterHistory | Finding[] {
  const under = (role: string) => entries.filter((entry) => entry.role === role).map(({ settings }) => settings);
  const load = (frequency?: Frequency, from?: string) =>
    loader.load({ prices: under("prices"), returns: under("returns"), frequency, from, ...more }, files);
  const tryWith = (choice: FrequencyChoice): StarterHistory | Finding[] => {
    const from = more.exchangeRates && firstWithRates((start) => load(choice.frequency, start));
    const { history, findings, catalog } = load(choice.frequency, from);
    if (!history) return findings;
    const yields = catalog.sources.flatMap(({ units, series }) => (units === "annual-percent" ? series : []));
    const settings = chooseSettings(history, { ...roles, yields });
    if (settings) return { ...choice, history, settings: { ...settings, from: settings.from ?? from } };
    const message = "The data is too short: its series have no three returns in common. Use a longer history.";
    return [finding("no-returns", ["data"], message)];
  };
  const choice = chooseFrequency(entries, load);
  let tried = tryWith(choice);
  // It may be only a few of the assets that reach back so far.
  if (choice.isOptional && !Array.isArray(tried) && tried.settings.length < MONTHS_TO_GATHER / 2) tried = tryWith({});
  if (Array.isArray(tried) || !tried.settings.excludesAssets || tried.history.periodsPerYear <= 52 || tried.isGuess)
    return tried;
  // Holidays leave no gaps in weeks, so each window can then choose its own assets.
  const weekly = tryWith({ frequency: "weekly", reason: "the markets have different holidays" });
  const isBetter = !Array.isArray(weekly) && !weekly.settings.excludesAssets && weekly.settings.length >= FEW_PERIODS;
  return isBetter ? weekly : tried;
}
