import { fold } from "../grid.js";

const ENGLISH = "january february march april may june july august september october november december".split(" ");
const WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split(" ");
const LANGUAGES = "de de-AT fr es it pt nl sv da nb pl cs fi hu ro tr ru".split(" ");

let foreign: Map<string, number> | undefined;

/** Built only when a word is not English, since loading the locales takes a while. */
function foreignMonths(): Map<string, number> {
  const months = new Map([["mrz", 3]]);
  const forms = [{ month: "long" }, { month: "short" }, { month: "long", day: "numeric" }] as const;
  for (const language of LANGUAGES)
    for (const form of forms) {
      const format = new Intl.DateTimeFormat(language, { ...form, timeZone: "UTC" });
      for (let month = 1; month <= 12; month++) {
        const parts = format.formatToParts(Date.UTC(2001, month - 1, 15));
        const name = fold(parts.find((part) => part.type === "month")?.value ?? "");
        if (name.length >= 3 && !months.has(name)) months.set(name, month);
      }
    }
  return months;
}

/** From 1 to 12. The word is folded. */
export function englishMonth(word: string): number | undefined {
  return word.length < 3 ? undefined : ENGLISH.findIndex((name) => name.startsWith(word)) + 1 || undefined;
}

export function monthNamed(word: string): number | undefined {
  return word.length < 3 ? undefined : (englishMonth(word) ?? (foreign ??= foreignMonths()).get(word));
}

let weekdays: Set<string> | undefined;

export function isForeignWeekday(word: string): boolean {
  const week = (language: string) => {
    const format = new Intl.DateTimeFormat(language, { weekday: "long", timeZone: "UTC" });
    return WEEKDAYS.map((_, day) => fold(format.format(Date.UTC(2001, 0, 1 + day))));
  };
  return (weekdays ??= new Set(LANGUAGES.flatMap(week))).has(word);
}

export const isWeekdayName = (word: string): boolean =>
  (word.length >= 3 && WEEKDAYS.some((name) => name.startsWith(word))) || /^(mo|di|mi|do|fr|sa|so)$/.test(word);
