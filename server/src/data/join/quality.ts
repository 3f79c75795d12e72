import type { Finding } from "../../findings/finding.js";
import { count, listOf, percent } from "../../findings/wording.js";
import { isHole } from "./align.js";
import { isoDate, periodStart } from "../calendar.js";
import { groupBy } from "../grid.js";
import { findingIn, isTraded, quoted, seriesOf, type Remark, type Series, type Source } from "../model.js";
import type { Timeline } from "./timeline.js";
import { median } from "./units.js";

/** A doubt about one series. Of many alike, those with the greatest `weight` are spelled out. */
export interface Doubt {
  name: string;
  weight: number;
  finding: Finding;
}

/** The rows of a series that have a value and lie in the span in use. */
interface Stretch {
  series: Series;
  rows: number[];
  when(row: number): string;
}

type Check = (stretch: Stretch, source: Source, timeline: Timeline) => (Remark & { weight: number }) | undefined;

const SPELLED_OUT = 3;
const UNCHANGED_ROWS = { daily: 10, weekly: 8, monthly: 5, quarterly: 4, annual: 4 };
/** Beyond these, a price relative is no longer a number to compute with. */
const LARGEST_VALUE = 1e18;
const SMALLEST_PRICE = 1e-18;
const LARGEST_RETURN = 1e6;

const impossibleValue: Check = ({ series, rows, when }, source) => {
  const [least, most, rule] = !isTraded(source)
    ? [source.role === "marketCaps" ? 0 : -LARGEST_VALUE, LARGEST_VALUE, "a market cap cannot be negative"]
    : source.role === "prices"
      ? [SMALLEST_PRICE, LARGEST_VALUE, "a price cannot be zero or negative"]
      : [-1, LARGEST_RETURN, "a loss cannot exceed 100%"];
  const row = rows.find((i) => series.values[i] < least || series.values[i] > most);
  if (row === undefined) return undefined;
  const value = series.values[row];
  const reason = value > 0 || value < -LARGEST_VALUE ? "that is out of all proportion" : rule;
  const shown = source.role === "returns" && Math.abs(value) < LARGEST_RETURN ? percent(value) : value;
  const message = `${quoted(series.name)} is ${shown} on ${when(row)}, but ${reason}. Mend the cell, leave it empty, or start later with from.`;
  return { code: "impossible-value", line: series.lines[row], message, weight: 0 };
};

const priceJump: Check = ({ series, rows, when }) => {
  const { values, name } = series;
  const ratioAt = (k: number) => values[rows[k]] / values[rows[k - 1]];
  let [worst, factor] = [0, 1];
  for (let k = 1; k < rows.length; k++) {
    const ratio = ratioAt(k);
    const size = Math.max(ratio, 1 / ratio);
    // Three for two is within reach of a bad day, so it must be met closely.
    if (size > factor && (size > 1.8 || (ratio < 1 && Math.abs(size - 1.5) < 0.03))) [worst, factor] = [k, size];
  }
  if (worst === 0) return undefined;
  const usual = median(rows.slice(1).map((_, k) => Math.abs(Math.log(ratioAt(k + 1)))));
  if (rows.length > 3 && factor < 4 && Math.log(factor) < (factor > 1.8 ? 7 : 20) * usual) return undefined;
  const [ratio, row] = [ratioAt(worst), rows[worst]];
  const message = `${quoted(name)} jumps from ${values[rows[worst - 1]]} to ${values[row]} on ${when(row)} (${ratio > 1 ? "+" : ""}${percent(ratio - 1, 0)}), which looks like an unadjusted split or a wrong price. If it is one, use adjusted prices or leave the asset out.`;
  return { code: "price-jump", line: series.lines[row], message, weight: factor };
};

const stalePrices: Check = ({ series, rows, when }) => {
  let [longest, end] = [0, 0];
  for (let k = 1, run = 0; k < rows.length; k++) {
    run = series.values[rows[k]] === series.values[rows[k - 1]] ? run + 1 : 0;
    if (run > longest) [longest, end] = [run, k];
  }
  if (longest < UNCHANGED_ROWS[series.frequency ?? "weekly"]) return undefined;
  const [first, last] = [rows[end - longest], rows[end]];
  const message = `${quoted(series.name)} is unchanged at ${series.values[last]} for ${count(longest + 1, "row")}, from ${when(first)} to ${when(last)}. Stale prices understate risk: empty those cells, or leave the asset out.`;
  return { code: "stale-prices", line: series.lines[first], message, weight: longest };
};

const hole: Check = ({ series, rows, when }, { role }, timeline) => {
  const { times, frequency } = series;
  let [widest, end] = [0, 0];
  for (let k = 1; k < rows.length; k++) {
    // A return that is marked as missing misleads nobody, unless it is compounded with others.
    const before = times[role === "prices" || frequency !== timeline.frequency ? rows[k - 1] : rows[k] - 1];
    const after = times[rows[k]];
    if (
      after - before > widest &&
      (frequency ? isHole(before, after, frequency) : rows[k] - rows[k - 1] > 1 && role === "prices")
    )
      [widest, end] = [after - before, k];
  }
  if (end === 0) return undefined;
  const effect =
    role === "prices"
      ? "The next return spans the gap, or is left out if the gap is long."
      : "The returns between are unknown, so a period that ends among them is incomplete.";
  const message = `${quoted(series.name)} has nothing between ${when(rows[end - 1])} and ${when(rows[end])}. ${effect} Get the missing rows, or start after them with from.`;
  return { code: "data-hole", line: series.lines[rows[end]], message, weight: widest };
};

/** Two rows in one period, where there should be one. Vendors add today's price after the last full period. */
const crowding: Check = ({ series, rows, when }, { role }) => {
  const { times, frequency, name } = series;
  if (!frequency || frequency === "daily" || series.isUneven) return undefined;
  const judged = role === "prices" ? rows.slice(1, -1) : rows;
  const k = judged.findIndex((row, i) => i > 0 && periodStart(times[row], frequency) <= times[judged[i - 1]]);
  if (k < 0) return undefined;
  const both = `${quoted(name)} is ${frequency}, but has rows for both ${when(judged[k - 1])} and ${when(judged[k])}.`;
  const place = { line: series.lines[judged[k]], weight: 0 };
  if (role === "returns" && frequency !== "weekly")
    return { ...place, code: "conflicting-dates", message: `${both} Remove the wrong one, or mend its date.` };
  const effect = role === "prices" ? "The later one counts" : "They are compounded";
  return { ...place, code: "period-mismatch", message: `${both} ${effect}. Check the dates.` };
};

/** Looks for bad values between two days. Returns are in decimals by now. */
export function findDoubts(source: Source, timeline: Timeline, [first, last]: [number, number]): Doubt[] {
  const checks = !isTraded(source)
    ? []
    : source.role === "prices"
      ? [priceJump, stalePrices, hole, crowding]
      : [hole, crowding];
  return seriesOf(source).flatMap((series) => {
    const { times, values, name, origin } = series;
    const rows: number[] = [];
    for (let i = 0; i < times.length && times[i] < last + 1; i++) {
      if (Number.isNaN(values[i])) continue;
      // The last price before the span is the base of its first return.
      if (times[i] < first) rows.length = 0;
      if (times[i] >= first || source.role === "prices") rows.push(i);
    }
    const stretch = {
      series,
      rows,
      when: (row: number) => (timeline.isDated ? isoDate(times[row]) : timeline.labels[times[row]]),
    };
    const impossible = impossibleValue(stretch, source, timeline);
    const remarks = impossible ? [impossible] : checks.flatMap((check) => check(stretch, source, timeline) ?? []);
    return remarks.map((remark) => ({ name, weight: remark.weight, finding: findingIn(origin, source.at, remark) }));
  });
}

/** A few findings of each kind, the last of which names the other series. Unused series raise no warning. */
export function summarize(doubts: Doubt[], isUsed: (name: string) => boolean): Finding[] {
  const relevant = doubts.filter(({ name, finding }) => finding.severity === "error" || isUsed(name));
  return [...groupBy(relevant, ({ finding }) => finding.code).values()].flatMap((alike) => {
    const sorted = alike.toSorted((a, b) => b.weight - a.weight);
    const others = sorted.slice(SPELLED_OUT).map(({ name }) => quoted(name));
    return sorted
      .slice(0, SPELLED_OUT)
      .map(({ finding }, i) =>
        i === SPELLED_OUT - 1 && others.length > 0
          ? { ...finding, message: `${finding.message} Likewise ${listOf(others, 30)}.` }
          : finding,
      );
  });
}
