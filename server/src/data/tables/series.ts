import { isoDate, spacingOf, type Frequency, type Spacing } from "../calendar.js";
import { best, groupBy } from "../grid.js";
import { placeIn, quoted, refuseFile, type Reading, type Series } from "../model.js";
import type { Clock } from "../parse/dates.js";

/** When each row of a table is, and where it stands in the file. */
export interface RowTimes {
  /** NaN for a row that has none. */
  times: Float64Array;
  lines: Int32Array;
  /** Set where the dates name whole months, say. */
  grain?: Frequency;
  clock?: Clock;
  labels?: string[];
}

/** Some of a table's rows in time order, as runs that share a time. */
export interface Ordering {
  rows: Int32Array;
  /** Where each run starts, and after them where the last one ends. */
  runs: Int32Array;
  times: Float64Array;
  lines: Int32Array;
}

const GAPS_TO_JUDGE_BY = 8;

export function orderRows(members: Int32Array, { times, lines }: RowTimes): Ordering {
  let rows = members;
  let isSorted = true;
  for (let i = 0; i < rows.length && isSorted; i++) isSorted = times[rows[i]] >= times[rows[Math.max(0, i - 1)]];
  if (!isSorted) rows = rows.filter((row) => !Number.isNaN(times[row])).sort((a, b) => times[a] - times[b] || a - b);
  const order = {
    runs: new Int32Array(rows.length + 1),
    times: new Float64Array(rows.length),
    lines: new Int32Array(rows.length),
  };
  let length = 0;
  for (let i = 0; i < rows.length; i++) {
    if (length > 0 && times[rows[i]] === order.times[length - 1]) continue;
    order.times[length] = times[rows[i]];
    order.lines[length] = lines[rows[i]];
    order.runs[length++] = i;
  }
  order.runs[length] = rows.length;
  return {
    rows,
    runs: order.runs.subarray(0, length + 1),
    times: order.times.subarray(0, length),
    lines: order.lines.subarray(0, length),
  };
}

/** One value for each time. Rows may repeat, but not disagree; without a `name`, the first of them counts. */
export function collect(
  column: Float64Array,
  { rows, runs }: Ordering,
  table: RowTimes,
  reading: Reading,
  name?: string,
): Float64Array {
  const values = new Float64Array(runs.length - 1).fill(NaN);
  for (let run = 0; run < values.length; run++)
    for (let i = runs[run], taken = -1; i < runs[run + 1]; i++) {
      const row = rows[i];
      if (Number.isNaN(column[row])) continue;
      if (taken < 0) values[run] = column[(taken = row)];
      else if (name !== undefined && column[row] !== values[run]) {
        const when = table.labels ? quoted(table.labels[table.times[row]]) : isoDate(table.times[row]);
        // One slip repeats a date or two. Where many repeat, the rows belong to several series.
        const remedy =
          rows.length - values.length >= Math.max(3, rows.length / 5)
            ? 'Many dates repeat, as in a long table of several assets. Head the one column that tells them apart "Ticker".'
            : "Remove the wrong one.";
        const message = `${quoted(name)} has two values for ${when}: ${column[row]} in this duplicate row, and ${values[run]} in ${placeIn(reading.input, table.lines[taken])}. ${remedy}`;
        refuseFile(reading, "conflicting-dates", message, { line: table.lines[row] });
      }
    }
  return values;
}

/** Rows that hold no value, such as those of dividends between monthly prices, count only if they keep the step. */
function spacingOfRows(times: Float64Array, members: Series[]): Spacing | undefined {
  const ofAll = spacingOf(times);
  if (!ofAll?.misfits) return ofAll;
  const ofFilled = spacingOf(times.filter((_, i) => members.some(({ values }) => !Number.isNaN(values[i]))));
  const isEvener = ofFilled && ofFilled.gaps > 1 && ofFilled.misfits / ofFilled.gaps < ofAll.misfits / ofAll.gaps;
  return isEvener ? ofFilled : ofAll;
}

/**
 * Gives each series its frequency, and returns the table's. A series has that of its rows, unless its own values
 * plainly keep to a longer one, as in a monthly column of a daily table.
 */
export function settleFrequencies(all: Series[], grain: Frequency | undefined): Frequency | undefined {
  const byRows = [...groupBy(all, ({ times }) => times)].map(([times, members]) => ({
    members,
    spacing: spacingOfRows(times, members),
  }));
  const votes = groupBy(
    byRows.flatMap(({ spacing }) => spacing ?? []),
    ({ frequency }) => frequency,
  );
  const usual = best([...votes], ([, spacings]) => spacings.reduce((sum, { gaps }) => sum + gaps, 0))?.[0] ?? grain;
  const isPlain = (spacing: Spacing | undefined) =>
    spacing && spacing.gaps >= GAPS_TO_JUDGE_BY && spacing.misfits <= spacing.gaps / 10;
  for (const { members, spacing } of byRows)
    for (const series of members) {
      const own = series.values.some(Number.isNaN)
        ? spacingOf(series.times.filter((_, i) => !Number.isNaN(series.values[i])))
        : spacing;
      series.frequency = [own, spacing].find(isPlain)?.frequency ?? usual;
      series.isUneven =
        byRows.length === 1 &&
        spacing !== undefined &&
        2 * spacing.misfits > spacing.gaps &&
        grain !== spacing.frequency;
    }
  return usual;
}
