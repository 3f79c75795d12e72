// What an edit did to the main method's portfolio.
import type { Report } from "../contract/protocol.js";
import type { OptimizeResult } from "../contract/results.js";
import { formatted, said } from "./cells.js";
import { chosenPoint } from "./comparison.js";
import { settingText } from "./phrases.js";
import { holdingOf, holdingsOf, sum } from "./weights.js";

/** The largest change first. They are differences of the weights as shown, so that they add up as those do. */
export function changesSince(previous: NonNullable<Report["previous"]>, { methods: [main] }: OptimizeResult) {
  const point = chosenPoint(main);
  const rows = holdingsOf(Object.keys(previous.weights), point.weights)
    .map((after) => ({ asset: after.asset, before: holdingOf(previous.weights, after.asset), after }))
    .map((row) => ({ ...row, change: row.after.shown - row.before.shown }))
    .filter(({ change }) => change !== 0)
    .sort((a, b) => Math.abs(b.change) - Math.abs(a.change));
  const moved = sum(rows.map(({ change }) => Math.abs(change))) / 2;
  const went = (field: "mean" | "volatility") =>
    [previous, point].map(({ own }) => formatted(own?.[field], "percent")).join(" to ");
  const [before, after] = [previous, point].map((one) => settingText({ ...one, isBest: undefined }, main));
  return {
    rows,
    summary: `The last change moved ${formatted(moved, "percent")} of the portfolio`,
    sentences: said(
      previous.own &&
        point.own &&
        `${point.ifViewsHold ? "By history, the" : "The"} expected return went from ${went("mean")}, and the volatility from ${went("volatility")}.`,
      before && before !== after && `Before, the choice was ${before}.`,
    ),
  };
}
