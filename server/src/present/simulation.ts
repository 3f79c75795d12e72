// What each method delivers when the truth is known.
import { signed } from "../contract/format.js";
import type { SimulatedPoint, SimulateResult } from "../contract/results.js";
import { count } from "../contract/wording.js";
import { type Figure, figure, formatted, type Section, section, tabulate, type Unit } from "./cells.js";
import { settingText } from "./phrases.js";

/** As many decimals as a standard error needs to show, from two to four. */
const unitFor = (standardError: number | null): Unit =>
  !standardError || standardError >= 1e-4 ? "finePercent" : standardError >= 1e-5 ? "finestPercent" : "tinyPercent";

/** One unit for a column: that which its smallest standard error needs. */
export const unitForAll = (errors: (number | null | undefined)[]): Unit =>
  unitFor(errors.reduce<number>((least, error) => (error ? Math.min(least, error) : least), 1));

export function errorCell(
  value: number | null,
  standardError: number | null,
  isDifference = false,
  unit = unitFor(standardError),
): Figure {
  return { value, unit, margin: standardError, text: isDifference ? signed(formatted(value, unit)) : undefined };
}

export const rewardCell = ({ reward, standardError }: Pick<SimulatedPoint, "reward" | "standardError">): Figure =>
  errorCell(reward, standardError);

/** A point without a λ of its own is scored at each λ of the grid, unless it aims at a target or a level. */
export const scoresOf = (point: SimulatedPoint): SimulatedPoint[] =>
  point.rewards && point.target === undefined && point.level === undefined
    ? point.rewards.map((score) => ({ ...point, versusMain: undefined, ...score }))
    : [point];

const TRUTHS = {
  assumptions: "your assumptions",
  prior: "means and covariances drawn anew from the prior each time",
  data: "the data's means and covariances",
};

export const simulationText = ({ runs, periods, truth }: SimulateResult): string =>
  `Each method learnt from ${count(runs, "simulated run")} of ${count(periods, "period")}, and was scored on the truth: ${TRUTHS[truth]}. Only the oracle knows it.`;

export function simulationSection(result: SimulateResult, methods = result.methods): Section | undefined {
  const rows = methods.flatMap((method) => method.points.flatMap(scoresOf).map((point) => ({ ...point, method })));
  const main = result.methods[0].name;
  const unit = unitForAll(rows.flatMap(({ standardError, versusMain }) => [standardError, versusMain?.standardError]));
  return section(
    "simulated-results",
    "What each method really delivers, a year",
    tabulate(rows, [
      ["method", ({ method }) => method.name],
      ["setting", (row) => settingText(row, row.method)],
      ["return", ({ mean }) => figure(mean, "finePercent")],
      ["volatility", ({ volatility }) => figure(volatility, "finePercent")],
      ["reward", ({ reward, standardError }) => reward !== null && errorCell(reward, standardError, false, unit)],
      [`gap to ${main}`, ({ versusMain: gap }) => gap && errorCell(gap.difference, gap.standardError, true, unit)],
    ]),
    "Where there is a benchmark, the figures are over it, unless the objective is total.",
    rows.some(({ reward }) => reward !== null) && "Reward is mean − λ · variance, ± one standard error.",
    rows.some(({ versusMain }) => versusMain) &&
      "The gap in reward is taken run by run, so its error is the one that tells two methods apart.",
  );
}
