// The size and behaviour of a series' numbers, by which its kind and its units are judged.
import { PERIODS, type Frequency } from "../calendar.js";
import { countOf, knownRows, median, spread } from "../grid.js";
import { quoted, type Series, type Source } from "../model.js";
import { unitsOf } from "../units.js";

const SAMPLED = 500;
export const ENOUGH = 12;
/** The median size of a return, scaled to a year. Shares have about 0.2, and most coins under 0.7. */
export const SIZE = {
  wildestCoin: 1.6,
  surelyPercent: 1.1,
  perhapsPercent: 0.75,
  perhapsDecimal: 0.004,
  despiteHeader: 0.002,
};
/** No riskless rate is this high, so a series that never falls below zero and stays above it is a level. */
const HIGHEST_RATE = 0.4;
export const FOR_RATES = " For a yield set units to annual-percent, and for a riskless return in percent, to percent.";

export function profile(series: Series, source: Source, fallback: Frequency) {
  const { scale, divisor } = unitsOf(series, source);
  const values = spread(knownRows(series.values), SAMPLED).map((row) => series.values[row] / divisor);
  const { perYear } = PERIODS[series.frequency ?? fallback];
  const typical = median(values.map(Math.abs));
  const step = median(values.slice(1).map((value, i) => Math.abs(value - values[i])));
  const negatives = countOf(values, (value) => value < 0);
  const isSteady = negatives <= 0.02 * values.length && step < 0.35 * typical && typical * perYear > HIGHEST_RATE;
  const isLevel = isSteady && (typical > 0.5 || (values.length >= ENOUGH && typical > 0.05));
  // A return owes little to the one before it. Only a riskless rate does, and that is small.
  const wanders = values.length >= 2 * ENOUGH && step > 0 && step < 0.5 * typical && typical * perYear > HIGHEST_RATE;
  const size = typical * Math.sqrt(perYear);
  return { series, scale, values, typical, step, negatives, isSteady, isLevel, wanders, size };
}
export type Profile = ReturnType<typeof profile>;

export const example = ({ series }: Profile, test: (value: number) => boolean) => {
  const row = Math.max(0, series.values.findIndex(test));
  return { line: series.lines[row], text: `${quoted(series.name)} has ${series.values[row]}` };
};

/** One negative among steady prices is a bad cell, and is reported as that. */
export const isLikeReturns = ({ series, values, negatives, step, typical }: Profile) =>
  series.hasPercentSigns ||
  (negatives >= Math.max(values.length < 8 ? 1 : 2, 0.1 * values.length) && step > 0.35 * typical);
