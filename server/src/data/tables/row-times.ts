import { readDates } from "../parse/date-order.js";
import { clockOf } from "../parse/dates.js";
import { keysOf, textOf, TO_CALCULATE, UNCALCULATED, type Cell, type Grid, type Keys } from "../grid.js";
import type { Layout } from "./layout.js";
import { checkLimit, DATA_LIMITS } from "../limits.js";
import { quoted, refuseFile, type Reading } from "../model.js";
import { isGap } from "../parse/numbers.js";
import type { RowTimes } from "./series.js";

/** Reads columns of dates, all in one format. A row whose date is a gap gets no time. */
export function timesFromDates(columns: Keys[], lines: Int32Array, reading: Reading): RowTimes[] {
  const written = columns.map(({ texts, ofRow }) => {
    const kept = [...texts.keys()].filter((position) => !isGap(texts[position]));
    return {
      kept,
      texts: kept.map((position) => texts[position]),
      lineOf: (i: number) => lines[ofRow.indexOf(kept[i])],
    };
  });
  return readDates(written, reading).map((stamps, c) => {
    const byText = new Float64Array(columns[c].texts.length).fill(NaN);
    stamps.forEach(({ time }, i) => (byText[written[c].kept[i]] = time));
    const times = new Float64Array(lines.length).map((_, row) => byText[columns[c].ofRow[row]]);
    const grain = stamps.at(0)?.grain;
    const odd = stamps.findIndex((stamp) => stamp.grain !== grain);
    if (odd >= 0) {
      const [first, other] = [0, odd].map((i) => quoted(written[c].texts[i]));
      const message = `${other} names a period of another length than ${first} does. Mend it, or remove the row.`;
      refuseFile(reading, "bad-date", message, { line: written[c].lineOf(odd) });
    }
    return { times, lines, grain, clock: clockOf(stamps, written[c].texts) };
  });
}

/** T120, T119, … are likely newest first. T-3, T-2, … count up to the present. */
function countsDown(labels: string[]): boolean {
  const numbers = labels.map((label) => Number((/^t?\s*(-\d+)$/i.exec(label) ?? /^\D*(\d+)\D*$/.exec(label))?.[1]));
  return numbers.length > 2 && numbers.every((number, i) => i === 0 || number < numbers[i - 1]);
}

/** Rows without dates are taken in order. Those without labels too are numbered from 1. */
export function timesFromLabels(labels: Keys | undefined, lines: Int32Array, reading: Reading): RowTimes {
  if (labels?.texts.includes(UNCALCULATED)) {
    const line = lines[labels.ofRow.indexOf(labels.texts.indexOf(UNCALCULATED))];
    refuseFile(reading, "bad-date", `the row starts with ${UNCALCULATED}. ${TO_CALCULATE}`, { line });
  }
  const repeated = labels?.ofRow.findIndex((position, row) => position !== row) ?? -1;
  if (labels && repeated >= 0) {
    const message = `the rows have no dates, and ${quoted(labels.texts[labels.ofRow[repeated]])} labels more than one. Add dates, or give each row its own label.`;
    refuseFile(reading, "conflicting-dates", message, { line: lines[repeated] });
  }
  if (labels && countsDown(labels.texts)) {
    const [first, last] = [labels.texts[0], labels.texts[labels.texts.length - 1]].map(quoted);
    const message = `the rows count down from ${first} to ${last}, but are taken in order, with ${first} as the oldest. If it is the newest, reverse the rows; if not, number them upward.`;
    reading.remarks.push({ code: "period-mismatch", line: lines[0], message });
  }
  const times = new Float64Array(lines.length).map((_, row) => row);
  return { times, lines, labels: labels?.texts ?? Array.from(times, (row) => String(row + 1)) };
}

const datesIn = (cells: Cell[], columns: number[]) => columns.map((column) => textOf(cells[column]));

/** The times that go with each column of dates or labels, and the dates as written where there is one column of them. */
export function readRowTimes(
  grid: Grid,
  rows: number[],
  layout: Layout,
  reading: Reading,
): { byKey: Map<number | undefined, RowTimes>; dates?: Keys } {
  const lines = new Int32Array(rows.length).map((_, i) => grid.line(rows[i]));
  const keysIn = (column: number) => keysOf(rows, (row) => grid.text(row, column));
  if (layout.kind === "undated") {
    const { labelColumn } = layout;
    return {
      byKey: new Map([
        [labelColumn, timesFromLabels(labelColumn === undefined ? undefined : keysIn(labelColumn), lines, reading)],
      ]),
    };
  }
  checkLimit(rows.length * layout.columns.length, DATA_LIMITS.rows, reading.at, reading.input.label, "dates");
  // Blocks may be many, so each row is split once for all of them.
  const cells = layout.columns.length > 1 ? rows.map((row) => datesIn(grid.row(row), layout.columns)) : undefined;
  const columns = layout.columns.map((column, c) =>
    cells ? keysOf([...rows.keys()], (i) => cells[i][c]) : keysIn(column),
  );
  const times = timesFromDates(columns, lines, reading);
  return {
    byKey: new Map(layout.columns.map((column, i) => [column, times[i]])),
    dates: columns.length === 1 ? columns[0] : undefined,
  };
}
