import { finding, Refusal, refuse, setFix, type Finding } from "../../findings/finding.js";
import { coarsest, FREQUENCIES, isCoarser, isWeekend, PERIODS, type Frequency } from "../calendar.js";
import { countOf, spread } from "../grid.js";
import { findingIn, isTraded, quoted, seriesOf, type Series, type Source } from "../model.js";

const AT = ["data", "frequency"];
const fixTo = (frequency: Frequency) => setFix(`Set frequency: ${frequency}`, AT, frequency);

/** The sources that set the calendar. */
export function calendarSources(sources: Source[]): Source[] {
  const traded = sources.filter(isTraded);
  return traded.length > 0 ? traded : sources.filter(({ role }) => role === "prices" || role === "returns");
}

/** The length of a period: the one asked for, or else the one that all prices and returns share. */
export function chooseFrequency(sources: Source[], asked: Frequency | undefined): Frequency {
  const all = calendarSources(sources).flatMap((source) => seriesOf(source).map((series) => ({ source, series })));
  if (all.length === 0) refuse("no-returns", ["data"], "There is nothing to take returns from. Add prices or returns.");
  const known = all.flatMap(({ series }) => series.frequency ?? []);
  const longest = known.length > 0 ? coarsest(known) : undefined;
  const slowest = all.find(({ series }) => series.frequency === longest) ?? all[0];
  const describe = ({ name, input, frequency }: Series) => `${quoted(name)} in ${input.label} is ${frequency}`;
  if (asked) {
    if (!longest || !isCoarser(longest, asked)) return asked;
    const message = `The frequency cannot be ${asked}: ${describe(slowest.series)}. Choose ${longest} or longer, or use finer data.`;
    refuse("frequency-too-fine", AT, message, { fixes: [fixTo(longest)] });
  }
  const needed = ({ source, series }: (typeof all)[number], message: string, offers: readonly Frequency[]) =>
    new Refusal(findingIn(series.input, source.at, { code: "frequency-needed", message }, offers.map(fixTo)));
  if (!longest) {
    if (!slowest.source.tables[0].labels)
      refuse("no-returns", slowest.source.at, `${slowest.series.input.label} has only one date. Use a longer history.`);
    throw needed(slowest, "the rows have no dates. Set frequency, to say how long a period is.", FREQUENCIES);
  }
  const uneven = all.find(({ series }) => series.isUneven);
  if (uneven) {
    const offers = FREQUENCIES.filter((frequency) => !isCoarser(longest, frequency));
    throw needed(
      uneven,
      "the rows are not a day, a week, a month, a quarter or a year apart. Set frequency, to gather them into such periods.",
      offers,
    );
  }
  const faster = all.find(({ series }) => series.frequency && series.frequency !== longest);
  if (!faster) return longest;
  const message = `The series differ in frequency: ${describe(faster.series)}, and ${describe(slowest.series)}. Set frequency to ${longest} to join them.`;
  return refuse("frequency-needed", slowest.source.at, message, { fixes: [fixTo(longest)] });
}

/** Weeks straddle months, and a week that is dated on a weekend may be the one before or the one after. */
export function checkWeeks(sources: Source[], frequency: Frequency): Finding[] {
  const traded = sources.filter(isTraded);
  const isOnWeekends = ({ times }: Series) => 2 * countOf(spread(times, 21), isWeekend) > Math.min(21, times.length);
  return traded.flatMap((source) => {
    const weekly = seriesOf(source).find((series) => series.frequency === "weekly");
    if (!weekly) return [];
    const warn = (message: string) => [finding("period-mismatch", source.at, `${weekly.input.label}: ${message}`)];
    if (frequency !== "weekly")
      return warn(
        `weekly rows do not end where a ${PERIODS[frequency].noun} does. Each counts in the ${PERIODS[frequency].noun} of its date. Daily data would be exact.`,
      );
    if (
      !isOnWeekends(weekly) ||
      traded.flatMap(seriesOf).every((series) => series.frequency === "weekly" && isOnWeekends(series))
    )
      return [];
    return warn(
      "the rows are dated on weekends, and each counts in the week that follows. If they close the week before, date them by its Friday.",
    );
  });
}
