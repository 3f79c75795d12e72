// Vendors stamp a daily row with its exchange's midnight. East of Greenwich that falls on the day before in UTC, so
// taking such a time at face value would date the series a day earlier than the others.
import { isoDate, periodStart, spacingOf, weekday } from "../calendar.js";
import { countOf, knownRows } from "../grid.js";
import { listOf } from "../../contract/wording.js";
import { quoted, type Reading, type Series } from "../model.js";
import type { Clock } from "../parse/dates.js";

const MINUTES_A_DAY = 1440;
/** The earliest time in UTC at which it is midnight anywhere that has a market: New Zealand, in summer. */
const EARLIEST_MINUTE = 11 * 60;
/** No market that opens on Sundays closes this late by its own clock. */
const LATE_MINUTE = 21 * 60;
const SUMMER_TIME = 120;

/** From 1 to 1440, so that London's midnight lies next to its summer one. */
const minuteOf = (time: number) => Math.round((time - Math.floor(time)) * 86_400) / 60 || MINUTES_A_DAY;

/** The rows of a series that keeps to one time of day. A value that was filled forward from one of them is left out. */
function ownRows({ times, values }: Series): { rows: number[]; minutes: number[] } | undefined {
  const known = knownRows(values);
  const changing = known.filter((row, k) => values[row] !== values[known[k - 1]]);
  const minutes = [...new Set(changing.map((row) => minuteOf(times[row])))];
  const isOwn = (minute: number) => Math.abs(minute - minutes[0]) <= SUMMER_TIME;
  if (changing.length < 2 || !minutes.every(isOwn)) return undefined;
  return { rows: known.filter((row) => isOwn(minuteOf(times[row]))), minutes };
}

/** Whether the rows fit the calendar better on the next day, or as well. */
function judge(times: number[]): "next weekday" | "next month" | "open" | "same" {
  const [days, nextDays] = [Math.floor, Math.ceil].map((round) => times.map((time) => round(time)));
  const on = (all: number[], day: number) => countOf(all, (one) => weekday(one) === day);
  const [saturdays, sundays] = [on(days, 6), on(days, 0)];
  const frequency = spacingOf(days)?.frequency;
  if (frequency !== "daily" && nextDays.every((day) => day === periodStart(day, "monthly")))
    return saturdays + sundays > 0 ? "next month" : "open";
  // Some markets open on Sundays, but none on Saturdays alone.
  if (on(nextDays, 6) === 0 && on(nextDays, 0) === saturdays && saturdays + sundays > 0) return "next weekday";
  return frequency === "daily" && saturdays > 0 && sundays > 0 ? "open" : "same";
}

/** `isBesideWest`: another series of the table has a midnight that needs no moving, so the clock is not this one's. */
function actionFor(times: number[], minutes: number[], clock: Clock, isBesideWest: boolean) {
  const isEast = minutes.every((minute) => minute >= EARLIEST_MINUTE && minute % 15 === 0);
  if (!isEast || minutes.every((minute) => minute === MINUTES_A_DAY)) return undefined;
  const verdict = judge(times);
  if (verdict === "same") return undefined;
  if (clock === "unix") return verdict === "open" ? "warn" : "move";
  if (verdict === "open") return undefined;
  if (isBesideWest || (verdict === "next weekday" && (clock === "utc" || minutes[0] >= LATE_MINUTE))) return "move";
  // A month's last day may as well be written with the time of its close.
  return clock === "utc" ? "warn" : undefined;
}

function withRows(series: Series, rows: number[], timeOf: (time: number) => number): Series {
  const picked = (values: Float64Array) => Float64Array.from(rows, (row) => values[row]);
  return {
    ...series,
    times: picked(series.times).map(timeOf),
    lines: Int32Array.from(rows, (row) => series.lines[row]),
    values: picked(series.values),
    closes: series.closes && picked(series.closes),
    caps: series.caps && picked(series.caps),
  };
}

/** Moves each series whose times are plainly local midnights to its local days. */
export function toLocalDays(all: Series[], clock: Clock | undefined, reading: Reading): Series[] {
  if (!clock) return all;
  const owned = all.map(ownRows);
  const isBesideWest = owned.some((own) => own?.minutes.every((minute) => minute % MINUTES_A_DAY < EARLIEST_MINUTE));
  const actions = owned.map((own, i) => {
    const times = own?.rows.map((row) => all[i].times[row]) ?? [];
    const isOncePerDay = new Set(times.map(Math.ceil)).size === times.length;
    return own && isOncePerDay ? actionFor(times, own.minutes, clock, isBesideWest) : undefined;
  });
  for (const action of new Set(actions)) {
    if (!action) continue;
    const first = actions.indexOf(action);
    const { times, lines } = all[first];
    const row = owned[first]?.rows.find((one) => times[one] % 1 !== 0) ?? 0;
    const [day, next] = [isoDate(times[row]), isoDate(times[row] + 1)];
    const names = listOf(all.flatMap(({ name }, i) => (actions[i] === action ? quoted(name) : [])));
    const message =
      action === "move"
        ? `the times of ${names} are midnights further east, so the row late on ${day} counts as ${next}. If ${day} is meant, write dates without times.`
        : `the row of ${names} counts as ${day}, as in UTC, but may be the local midnight that starts ${next}. Then every row is early: write the local dates, as in ${next}.`;
    const severity = action === "move" ? "info" : "warning";
    reading.remarks.push({ code: "period-mismatch", line: lines[row], message, severity });
  }
  if (!actions.includes("move")) return all;
  return all.map((series, i) => {
    const rows = owned[i]?.rows;
    return rows ? withRows(series, rows, actions[i] === "move" ? Math.ceil : Math.floor) : series;
  });
}
