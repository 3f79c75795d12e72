// Which sheet of a workbook a first strategy should read.
import { count } from "../../contract/wording.js";
import { fold } from "../../data/grid.js";
import type { Entry } from "./sources.js";

/** A sheet that a strategy could read. */
export interface SheetChoice {
  name: string;
  description: string;
}

const OF_HISTORY =
  /return|rendit|rendement|rendimiento|price|preis|kurs|cours|precio|prezz|clos(e|ing)|histor|perform|^nav/;
const OF_SOMETHING_ELSE =
  /signal|score|weight|volume|caps?$|dividend|descri|note|readme|summary|stat(s|istic)|correl|covar|holding|position|forecast|assumption|chart|calc|ratio|beta|rank/;

const nameOf = ({ settings }: Entry) => settings.sheet ?? "";

/** 1 if the sheet's name says that it holds a history, -1 if it says otherwise. */
const wordOf = (sheet: string) => (OF_SOMETHING_ELSE.test(fold(sheet)) ? -1 : Number(OF_HISTORY.test(fold(sheet))));
const nameSays = (entry: Entry) => wordOf(nameOf(entry));
export const isCalledHistory = (sheet: string): boolean => wordOf(sheet) > 0;

/** Each test outweighs all later ones. */
const meritsOf = (entry: Entry) => [
  Number(entry.report.frequency !== null),
  nameSays(entry),
  Number(entry.report.series.length > 1),
  -entry.doubts,
  entry.report.series.length,
];

/** The best first. Of two alike, the earlier in the workbook. */
export const rankSheets = (entries: Entry[]): Entry[] =>
  entries.toSorted((a, b) => {
    const [ofA, ofB] = [a, b].map(meritsOf);
    return ofB.map((merit, i) => merit - ofA[i]).find(Boolean) ?? 0;
  });

/** The best sheet, or all of them in a workbook that has a sheet for each asset. */
export function sheetsToRead(ranked: Entry[]): Entry[] {
  const histories = ranked.filter((entry) => entry.report.frequency !== null && nameSays(entry) >= 0);
  const isPerAsset = histories.every((entry) => entry.report.series.length === 1 && nameSays(entry) === 0);
  if (histories.length < 2 || !isPerAsset) return ranked.slice(0, 1);
  const names = histories.map(({ report }) => report.series[0]);
  return histories.map((entry) => {
    if (new Set(names).size === names.length) return entry;
    const name = nameOf(entry);
    return { ...entry, settings: { ...entry.settings, name }, report: { ...entry.report, series: [name] } };
  });
}

export function describeSheet(entry: Entry): SheetChoice {
  const { series, frequency, from, to } = entry.report;
  const span = frequency ? `${frequency}, ${from} to ${to}` : `${count(entry.report.rows, "row")} without dates`;
  return { name: nameOf(entry), description: `${series.length} series of ${entry.role}, ${span}` };
}
