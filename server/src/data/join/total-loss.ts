import { isoDate } from "../calendar.js";
import { findingIn, isTraded, quoted, type Series, type Source } from "../model.js";
import type { SeriesFinding } from "./quality.js";

/**
 * Ends a series of decimal returns at a loss of 100%. Files often go on with zeros, which would make the dead asset look
 * like a riskless one.
 */
export function endAtTotalLoss(
  series: Series,
  source: Source,
  labels: string[] | undefined,
  found: SeriesFinding[],
): Series {
  const { name, input, times, values, lines } = series;
  const row = source.role === "returns" && isTraded(source) ? values.indexOf(-1) : -1;
  if (row < 0 || values.subarray(row + 1).every(Number.isNaN)) return series;
  const when = labels ? labels[times[row]] : isoDate(times[row]);
  const message = `${quoted(name)} loses 100% on ${when}, so its later returns are left out, and it cannot be bought again. If it did not lose everything, mend that cell.`;
  // The loss removes the asset from every later window, so it is told however long ago it was.
  found.push({
    name,
    when,
    weight: 0,
    age: 0,
    finding: findingIn(input, source.at, { code: "total-loss", line: lines[row], message }),
  });
  return { ...series, values: values.slice().fill(NaN, row + 1) };
}
