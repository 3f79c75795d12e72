import { refuse, type KeyPath } from "../findings/finding.js";
import { dayOf, periodEnd } from "./calendar.js";
import { quoted } from "./model.js";

const WRITTEN = /^(\d{4})(?:-?Q([1-4])|[-/.](\d\d?)(?:[-/.](\d\d?))?|(\d\d)(\d\d)?)?$/i;

/** The first and last day of 2009, 2009-Q4, 2009-12 or 2009-12-31. */
export function daysOf(text: string): [first: number, last: number] | undefined {
  const [, year, quarter, ...rest] = WRITTEN.exec(text.trim()) ?? [];
  const [month, day] = [rest[0] ?? rest[2], rest[1] ?? rest[3]];
  const first = dayOf(Number(year), quarter ? 3 * Number(quarter) - 2 : Number(month ?? 1), Number(day ?? 1));
  if (Number.isNaN(first)) return undefined;
  return [first, periodEnd(first, day ? "daily" : month ? "monthly" : quarter ? "quarterly" : "annual")];
}

/**
 * The positions of the periods from `from` to `to`, both included. A bound that is longer than a period takes in all of
 * its periods, and one that is shorter stands for the period that holds it. A week counts as its Friday.
 */
export function periodRange(
  periods: string[],
  from: string | number | undefined,
  to: string | number | undefined,
  at: KeyPath,
): [start: number, endExclusive: number] {
  const span = `${periods[0]} to ${periods.at(-1)}`;
  const isDated = periods.length > 0 && [periods[0], periods[periods.length - 1]].every(daysOf);
  const position = (key: "from" | "to", bound: string) => {
    const exact = periods.indexOf(bound);
    if (exact >= 0) return key === "from" ? exact : exact + 1;
    if (!isDated)
      refuse(
        "bad-period",
        [...at, key],
        `No row has the label ${quoted(bound)}. The rows have no dates, and run from ${span}.`,
      );
    const days =
      daysOf(bound) ??
      refuse(
        "bad-period",
        [...at, key],
        `${quoted(bound)} is not a period. Write a year, a quarter, a month or a day: 2009, 2009-Q4, 2009-12 or 2009-12-31.`,
      );
    const found = periods.findIndex((label) => {
      const [first, last] = daysOf(label) ?? [NaN, NaN];
      return key === "from" ? last >= days[0] : first > days[1];
    });
    return found < 0 ? periods.length : found;
  };
  const start = from === undefined ? 0 : position("from", String(from));
  const end = to === undefined ? periods.length : position("to", String(to));
  if (start >= end) {
    const asked = [from === undefined ? [] : `from ${from}`, to === undefined ? [] : `to ${to}`].flat().join(" ");
    const key = from === undefined || end === 0 ? "to" : "from";
    refuse("empty-range", [...at, key], `There is no period ${asked}. The returns run from ${span}.`);
  }
  return [start, end];
}
