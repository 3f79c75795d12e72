import { finding, refuse, type Finding } from "../../findings/finding.js";
import { isoDate, PERIODS } from "../calendar.js";
import { isTraded, seriesOf, type Source } from "../model.js";
import { daysOf } from "../periods.js";
import { isRowDue } from "./align.js";
import type { PeriodIndex } from "./period-index.js";

const AT = ["data", "to"];

/** Where `to` lies inside the last period, that period is left out if it would use later rows. Returns the new end. */
export function endByDay(
  sources: Source[],
  index: PeriodIndex,
  [start, end]: [number, number],
  to: string | number | undefined,
  findings: Finding[],
): number {
  const day = to === undefined || !index.isDated ? undefined : daysOf(String(to))?.[1];
  const last = index.lastDays[end - 1];
  if (day === undefined || !isRowDue(day, "daily", last)) return end;
  const latest = sources
    .filter(isTraded)
    .flatMap(seriesOf)
    .map(({ times, values }) => times.findLast((time, i) => time < last + 1 && !Number.isNaN(values[i])) ?? -Infinity)
    .reduce((a, b) => Math.max(a, Math.floor(b)), -Infinity);
  const period = `the ${PERIODS[index.frequency].noun} ${index.labels[end - 1]}`;
  if (latest <= day || !isRowDue(day, "daily", latest)) {
    if (latest < day)
      findings.push(
        finding(
          "period-under-way",
          AT,
          `${to} lies inside ${period}, whose row of ${isoDate(latest)} counts for all of it.`,
        ),
      );
    return end;
  }
  const problem = `${to} lies inside ${period}, whose data runs on to ${isoDate(latest)}`;
  const remedy = `Set to: ${index.labels[end - 1]} to use all of it.`;
  if (end - 1 === start) refuse("empty-range", AT, `${problem}, and no earlier period is asked for. ${remedy}`);
  findings.push(finding("period-under-way", AT, `${problem}, so it is left out. ${remedy}`));
  return end - 1;
}
