import { type KeyPath, refuse, setFix } from "../findings/finding.js";
import { percent } from "../contract/wording.js";

/** "5%", "500bp" or "0.05". The point is moved in the text, so that 7% is exactly 0.07. */
export function parseFraction(text: string): number {
  const [, digits, exponent = "0", unit] = /^([^eE%b\s]*)(?:[eE]([+-]?\d+))?\s*(%|b)?/.exec(text) ?? [];
  const places = unit === "%" ? 2 : unit === "b" ? 4 : 0;
  return Number(`${digits}e${Math.max(-999, Math.min(999, Number(exponent))) - places}`);
}

export interface Expected {
  /** A bare number of at least this size is surely a percentage. */
  suspectFrom: number;
  least?: number;
  most?: number;
  /** The section says that bare numbers are in percent. */
  inPercent?: boolean;
  /** Where a section's `units` could be set instead. */
  unitsAt?: KeyPath;
}

export const LARGEST = 1000;

export const likelyPercentage = (bare: string): string =>
  `${bare} means ${percent(Number(bare))} here. Write ${bare}% if that is meant, or ${percent(Number(bare))} if it really is that large.`;

export function fraction(written: number | string, at: KeyPath, expected: Expected): number {
  const { suspectFrom, least = -LARGEST, most = LARGEST, inPercent, unitsAt } = expected;
  if (typeof written === "number" && !inPercent && Math.abs(written) >= suspectFrom) {
    const fixes = [
      ...(unitsAt ? [setFix("Read this section in percent", unitsAt, "percent")] : []),
      setFix(`Write ${written}%`, at, `${written}%`),
      ...(at[0] === "costs" ? [setFix(`Write ${written}bp`, at, `${written}bp`)] : []),
    ];
    refuse("likely-percentage", at, likelyPercentage(String(written)), { fixes });
  }
  const value = typeof written === "string" ? parseFraction(written) : inPercent ? written / 100 : written;
  if (!(value >= least)) refuse("out-of-range", at, `Expected at least ${percent(least, 6)}, not ${written}.`);
  if (!(value <= most)) refuse("out-of-range", at, `Expected at most ${percent(most)}, not ${written}.`);
  return value;
}
