// Dates written as a year with a fraction: 2012.042 is the middle of January.
import { dayOf, spacingOf } from "../calendar.js";
import { countOf } from "../grid.js";
import type { ParsedDate } from "./dates.js";

export const isDecimalYear = (text: string): boolean => /^(1[6-9]|2[01])\d\d([.,]\d+)?$/.test(text);

/**
 * Undefined unless all texts are such dates, evenly spaced. The column decides, since 2012.04 alone could also be
 * April, as it is where most fractions are the numbers of months.
 */
export function readDecimalYears(texts: string[]): ParsedDate[] | undefined {
  if (texts.length < 3 || !texts.every(isDecimalYear)) return undefined;
  const digits = texts.reduce((most, text) => Math.max(most, text.length - 5), 0);
  if (digits < 2 || 2 * countOf(texts, (text) => /[.,](0[1-9]|1[012]?|[2-9])$/.test(text)) > texts.length) return;
  const values = texts.map((text) => Number(text.replace(",", ".")));
  // Whole twelfths count months from January at 0, as R and most statistics programs write them.
  const rounding = Math.max(0.51 * 10 ** -digits, 1e-6);
  const areTwelfths = values.every((value) => Math.abs(value - Math.round(12 * value) / 12) <= rounding);
  const dates = values.map((value): ParsedDate => {
    const [year, months] = [Math.floor(value), Math.round(12 * value)];
    if (areTwelfths) return { time: dayOf(Math.floor(months / 12), (months % 12) + 1, 1), grain: "monthly" };
    const start = dayOf(year, 1, 1);
    // A quarter of a day absorbs the rounding, whether the fraction marks the start of a day or its noon.
    return { time: start + Math.floor((value - year) * (dayOf(year + 1, 1, 1) - start) + 0.25) };
  });
  const spacing = spacingOf(dates.map(({ time }) => time).sort((a, b) => a - b));
  const isFineEnough = digits > 2 || (spacing?.frequency !== "daily" && spacing?.frequency !== "weekly");
  return spacing && isFineEnough && spacing.misfits <= spacing.gaps / 5 ? dates : undefined;
}
