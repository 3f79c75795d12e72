import * as Plot from "@observablehq/plot";
import type { OptimizeResult, Projection } from "../../../server/src/contract/results.js";
import { roughly } from "../../../server/src/contract/format.js";
import { count, sentences } from "../../../server/src/contract/wording.js";
import { type Child, h } from "../parts/dom.js";
import { chart } from "../parts/figure.js";
import { brief, compact, whole, wholePercent } from "../parts/format.js";
import { GREY, INK, type Key, lineLook } from "../parts/palette.js";
import { axis, logAxis, plot, stroked, tooltip } from "../parts/plot.js";
import { numbers, tabulate } from "../parts/table.js";
import type { View } from "../view.js";

const { color } = lineLook(0);
const MEDIAN: Key = { name: "Median", shape: "line", color };
const HALF: Key = { name: "Half of outcomes", shape: "band", color, opacity: 0.35 };
const MOST: Key = { name: "Nine in ten", shape: "band", color, opacity: 0.15 };
const NOW: Key = { name: "Holding on", shape: "line", color: INK, dash: "4 3" };
const GOAL: Key = { name: "Goal", shape: "line", color: GREY };
const LEVELS = ["5", "25", "50", "75", "95"] as const;

/** Simulated paths cannot show that something is certain or impossible. */
const chance = (share: number) => (share < 0.01 ? "under 1%" : share > 0.99 ? "over 99%" : wholePercent(share));

function outcomeText({ percentiles, goal, chanceOfGoal, chanceOfRuin }: Projection, current?: Projection): string {
  const years = percentiles[50].length - 1;
  const [low, median, high] = ([5, 50, 95] as const).map((level) => roughly(percentiles[level][years]));
  const holdingOn = (share?: number | null) => (share == null ? "" : ` (holding on: ${chance(share)})`);
  return sentences(
    `After ${count(years, "year")} the median is ${median}, and nine outcomes in ten lie between ${low} and ${high}.`,
    current && `Holding on gives a median of ${roughly(current.percentiles[50][years])}.`,
    goal !== null &&
      chanceOfGoal !== null &&
      `The chance of reaching ${whole(goal)} is ${chance(chanceOfGoal)}${holdingOn(current?.chanceOfGoal)}.`,
    (chanceOfRuin > 0 || Boolean(current?.chanceOfRuin)) &&
      `The chance of running out is ${chance(chanceOfRuin)}${holdingOn(current?.chanceOfRuin)}.`,
  );
}

export function wealthSection(
  view: View,
  result: OptimizeResult,
  projection: NonNullable<OptimizeResult["projection"]>,
): Child {
  const { percentiles, goal, current } = projection;
  const years = [...percentiles[50].keys()];
  const amounts = [projection, current]
    .flatMap((of) => (of ? Object.values(of.percentiles).flat() : []))
    .concat(goal ?? []);
  // The best outcomes would flatten the rest, but a logarithmic scale has no place for running out.
  const isLogarithmic =
    Math.min(...amounts) > 0.01 * percentiles[50][0] && Math.max(...amounts) > 10 * Math.min(...amounts);
  const x = (year: number) => year;
  const lines = (year: number) => [
    `Year ${year}`,
    ...LEVELS.toReversed().map((level) => `${level}th percentile ${roughly(percentiles[level][year])}`),
    current && `Median if holding on ${roughly(current.percentiles[50][year])}`,
  ];
  const columns = (of: Projection | undefined, prefix: string) =>
    LEVELS.map((level) =>
      numbers(`${prefix}${level}th percentile`, (year: number) => of?.percentiles[level][year], whole),
    );
  return [
    h("p", {}, outcomeText(projection, current)),
    chart(view, {
      id: "projection",
      title: `Simulated wealth in today’s money${isLogarithmic ? ", on a log scale" : ""}`,
      about: result.window
        ? "It rests on the expected figures, and counts the chance that the expected return is wrong."
        : "It takes your assumptions for the truth.",
      legend: [MEDIAN, HALF, MOST, ...(current ? [NOW] : []), ...(goal === null ? [] : [GOAL])],
      height: 250,
      draw: (size) =>
        plot(size, {
          marginTop: 10,
          x: {
            ...axis("Years from now", brief),
            nice: false,
            grid: false,
            interval: years.length < 12 ? 1 : undefined,
          },
          y: isLogarithmic ? logAxis(amounts) : { ...axis(null, compact), zero: true },
          marks: [
            Plot.areaY(years, { x, y1: percentiles[5], y2: percentiles[95], fill: color, fillOpacity: MOST.opacity }),
            Plot.areaY(years, { x, y1: percentiles[25], y2: percentiles[75], fill: color, fillOpacity: 0.24 }),
            goal === null ? null : Plot.ruleY([goal], stroked(GOAL)),
            current &&
              ([5, 50, 95] as const).map((level) =>
                Plot.line(years, {
                  x,
                  y: current.percentiles[level],
                  ...stroked(NOW),
                  strokeWidth: level === 50 ? 1.5 : 0.75,
                }),
              ),
            Plot.line(years, { x, y: percentiles[50], ...stroked(MEDIAN) }),
            tooltip(years, { x, y: (year) => percentiles[50][year] }, lines, "x"),
          ],
        }),
      table: () =>
        tabulate(years, [numbers("Year", x, brief), ...columns(projection, ""), ...columns(current, "Holding on, ")]),
    }),
  ];
}
