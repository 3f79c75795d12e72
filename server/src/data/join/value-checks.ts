// What can be wrong with the values of one series. Returns are in decimals by now.
import { count, percent } from "../../contract/wording.js";
import { isCoarser, PERIODS, periodStart } from "../calendar.js";
import { countOf, median } from "../grid.js";
import { isTraded, quoted, type Series, type Source } from "../model.js";
import { mayBeYield } from "../parse/header-units.js";
import { isHole, isOpenOn } from "./align.js";
import { worstFromEachStart, type Check, type Weighted } from "./check.js";
import { priceJump, returnJump } from "./jumps.js";

const UNCHANGED_ROWS = { daily: 10, weekly: 8, monthly: 5, quarterly: 4, annual: 4 };
/** Beyond these, a price relative is no longer a number to compute with. */
const LARGEST_VALUE = 1e18;
const SMALLEST_PRICE = 1e-18;
const LARGEST_RETURN = 1e6;
/** Weekdays in a row. A market with holidays of its own may keep a whole week of them. */
const LONGEST_HOLIDAY = { sharedCalendar: 2, ownCalendar: 6 };
const OWN_HOLIDAYS_A_YEAR = 3;
const FOR_YIELDS = "If it is a yield, list it under returns with units: annual-percent, or under predictors.";
/** As Yahoo, Stooq and FRED call them. Even their adjusted closes leave out dividends. */
const PRICE_INDEX =
  /^(\^(GSPC|SPX|DJI|IXIC|NDX|RUT|FTSE|N225|STOXX(50E)?|FCHI|IBEX|AEX|SSMI|HSI|GSPTSE|AXJO|NSEI|BSESN)|SP500|DJIA|NASDAQ(COM|100)|NIKKEI225)$/;

/** The runs of at least `least` positions that pass the test, each with its last position. */
function runsOf(rows: number[], least: number, test: (k: number) => boolean): (Weighted & { k: number })[] {
  const runs = [];
  for (let k = 0, run = 0; k <= rows.length; k++) {
    if (k < rows.length && test(k)) run++;
    else {
      if (run >= least) runs.push({ k: k - 1, row: rows[k - 1], weight: run });
      run = 0;
    }
  }
  return worstFromEachStart(runs);
}

export const impossibleValue: Check = ({ series, rows, when }, { source }) => {
  const [least, most, rule] = !isTraded(source)
    ? [source.role === "marketCaps" ? 0 : -LARGEST_VALUE, LARGEST_VALUE, "a market cap cannot be negative"]
    : source.role === "prices"
      ? [SMALLEST_PRICE, LARGEST_VALUE, "a price cannot be zero or negative"]
      : [-1, LARGEST_RETURN, "a loss cannot exceed 100%"];
  const row = rows.find((i) => series.values[i] < least || series.values[i] > most);
  if (row === undefined) return [];
  const value = series.values[row];
  const reason = value > 0 || value < -LARGEST_VALUE ? "that is out of all proportion" : rule;
  const shown = source.role === "returns" && Math.abs(value) < LARGEST_RETURN ? percent(value) : value;
  // Emptying the cell alone would hide the loss.
  const isLast = source.role === "prices" && rows.every((i) => i < row || series.values[i] === 0);
  const worthless = isLast ? " If the asset became worthless, write a tiny price here, and empty the later cells." : "";
  const remedy =
    source.role === "prices" && mayBeYield(series.name, series.values)
      ? FOR_YIELDS
      : `Mend the cell, leave it empty, or start later with from.${worthless}`;
  const message = `${quoted(series.name)} is ${shown} on ${when(row)}, but ${reason}. ${remedy}`;
  return [{ code: "impossible-value", line: series.lines[row], message, row, weight: 0 }];
};

const stalePrices: Check = ({ series: { values, name, lines, frequency }, rows, when }) =>
  runsOf(rows, UNCHANGED_ROWS[frequency ?? "weekly"], (k) => values[rows[k]] === values[rows[k - 1]]).map(
    ({ k, row, weight }) => {
      const first = rows[k - weight];
      const message = `${quoted(name)} is unchanged at ${values[row]} for ${count(weight + 1, "row")}, from ${when(first)} to ${when(row)}. Stale prices understate risk: empty those cells, or leave the asset out.`;
      return { code: "stale-prices", line: lines[first], message, row, weight };
    },
  );

/** A riskless rate may rest at zero for years, but it hardly ever loses. */
function isRiskless({ values, name }: Series): boolean {
  const moves = values.filter((value) => value < 0 || value > 0);
  if (moves.length === 0) return /^(rf|cash|risk.?free.*)$/i.test(name);
  return moves.filter((value) => value < 0).length < 0.15 * moves.length || median(moves.map(Math.abs)) < 0.0003;
}

const zeroReturns: Check = ({ series, rows, when }) => {
  const runs = runsOf(rows, UNCHANGED_ROWS[series.frequency ?? "weekly"], (k) => series.values[rows[k]] === 0);
  if (runs.length === 0 || isRiskless(series)) return [];
  return runs.map(({ k, row, weight }) => {
    const first = rows[k - weight + 1];
    const message = `${quoted(series.name)} returns exactly 0 for ${count(weight, "row")}, from ${when(first)} to ${when(row)}. Zeros that stand for missing returns understate risk: empty those cells, or leave the asset out.`;
    return { code: "stale-prices", line: series.lines[first], message, row, weight };
  });
};

const hole: Check = ({ series, rows, when }, { source: { role }, index }) => {
  const { times, frequency } = series;
  const holes = [];
  for (let k = 1; k < rows.length; k++) {
    // A return that is marked as missing misleads nobody, unless it is compounded with others.
    const before = times[role === "prices" || frequency !== index.frequency ? rows[k - 1] : rows[k] - 1];
    const after = times[rows[k]];
    if (frequency ? isHole(before, after, frequency) : rows[k] - rows[k - 1] > 1 && role === "prices")
      holes.push({ k, row: rows[k], weight: after - before });
  }
  const effect =
    role === "prices"
      ? "The next return spans the gap, or is left out if the gap is long."
      : "The returns between are unknown, so a period that ends among them is incomplete.";
  return worstFromEachStart(holes).map(({ k, row, weight }) => {
    const message = `${quoted(series.name)} has nothing between ${when(rows[k - 1])} and ${when(row)}. ${effect} Get the missing rows, or start after them with from.`;
    return { code: "data-hole", line: series.lines[row], message, row, weight };
  });
};

/** Compounding passes over a day without a return, which is right only if the market was closed. */
const skippedDays: Check = ({ series, rows, when }, { index, openDays }) => {
  const { times, frequency, name, lines } = series;
  if (frequency !== "daily" || !isCoarser(index.frequency, frequency)) return [];
  const open = openDays();
  const gaps = [];
  for (let k = 1, next = 0; k < rows.length; k++) {
    const [before, after] = [Math.floor(times[rows[k - 1]]), Math.floor(times[rows[k]])];
    if (after - before < 2 || isHole(before, after, frequency)) continue;
    // A row of blanks says that a return was due, as does a value in another series.
    const due = new Set(times.subarray(rows[k - 1] + 1, rows[k]).map(Math.floor));
    for (; open[next] < after; next++) if (open[next] > before) due.add(open[next]);
    const weight = countOf([...due], isOpenOn);
    if (weight > 0) gaps.push({ k, row: rows[k], weight });
  }
  const holidays = countOf(gaps, ({ weight }) => weight <= LONGEST_HOLIDAY.sharedCalendar);
  const hasOwn = holidays >= OWN_HOLIDAYS_A_YEAR * Math.max(1, rows.length / PERIODS.daily.perYear);
  const longest = LONGEST_HOLIDAY[hasOwn ? "ownCalendar" : "sharedCalendar"];
  return worstFromEachStart(gaps.filter(({ weight }) => weight > longest)).map(({ k, row, weight }) => {
    const message = `${quoted(name)} has no return on ${count(weight, "trading day")} between ${when(rows[k - 1])} and ${when(row)}, so its ${PERIODS[index.frequency].noun} lacks their moves. Fill them in, with 0 if its market was closed, or use prices, or leave the asset out.`;
    return { code: "data-hole", line: lines[rows[k - 1] + 1], message, row, weight };
  });
};

/** Two rows in one period, where there should be one. Vendors add today's price after the last full period. */
const twoRowsInPeriod: Check = ({ series, rows, when }, { source: { role } }) => {
  const { times, frequency, name } = series;
  if (!frequency || frequency === "daily" || series.isUneven) return [];
  const judged = role === "prices" ? rows.slice(1, -1) : rows;
  const isCrowded = (row: number, i: number) => i > 0 && periodStart(times[row], frequency) <= times[judged[i - 1]];
  const k = judged.findIndex(isCrowded);
  if (k < 0) return [];
  const both = `${quoted(name)} is ${frequency}, but has rows for both ${when(judged[k - 1])} and ${when(judged[k])}.`;
  const place = { line: series.lines[judged[k]], row: judged.findLast(isCrowded) ?? judged[k], weight: 0 };
  if (role === "returns" && frequency !== "weekly")
    return [{ ...place, code: "conflicting-dates", message: `${both} Remove the wrong one, or mend its date.` }];
  const effect = role === "prices" ? "The later one counts" : "They are compounded";
  return [{ ...place, code: "period-mismatch", message: `${both} ${effect}. Check the dates.` }];
};

const yieldAsPrice: Check = ({ series: { name, header = name, values, definedAt, input }, rows }) => {
  const telling = [header, name].find((text) => mayBeYield(text, values));
  if (telling === undefined || rows.length === 0 || !input.file) return [];
  const message = `${quoted(telling)} is read as the price of an asset, but its name and size suggest a yield. ${FOR_YIELDS} If not, rename it.`;
  return [
    { code: "wrong-units", severity: "warning", line: definedAt?.line, message, row: rows[rows.length - 1], weight: 0 },
  ];
};

const priceIndex: Check = ({ series: { name, definedAt }, rows }) => {
  if (!PRICE_INDEX.test(name) || rows.length === 0) return [];
  const message = `${quoted(name)} is a price index, so its return lacks the dividends, and is too easy to beat. Use its total-return index, or the adjusted prices of a fund that tracks it.`;
  const row = rows[rows.length - 1];
  return [{ code: "unadjusted-prices", severity: "info", line: definedAt?.line, message, row, weight: 0 }];
};

export function checksFor(source: Source): Check[] {
  if (!isTraded(source)) return [];
  return source.role === "prices"
    ? [yieldAsPrice, priceIndex, priceJump, stalePrices, hole, twoRowsInPeriod]
    : [returnJump, zeroReturns, hole, skippedDays, twoRowsInPeriod];
}
