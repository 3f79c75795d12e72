// The simulated rewards as in the paper's tables: a row for each λ, and a column for each method.
import type { SimulatedPoint, SimulateResult } from "../contract/results.js";
import { listOf } from "../contract/wording.js";
import { type Column, type Section, section, tabulate } from "./cells.js";
import { settingText } from "./phrases.js";
import { errorCell, scoresOf, unitForAll } from "./simulation.js";

/** `details` has the shorter name of each row that belongs to the one above it. */
export function rewardsSection({
  methods,
}: SimulateResult): (Section & { details: (string | undefined)[] }) | undefined {
  const isAtLambda = ({ lambda, reward, level }: SimulatedPoint) =>
    lambda !== null && reward !== null && level === undefined;
  const columns = methods.map(({ name, points }) => ({ name, scores: points.flatMap(scoresOf).filter(isAtLambda) }));
  const all = columns.flatMap(({ scores }) => scores);
  const lambdas = [...new Set(all.flatMap(({ lambda }) => lambda ?? []))].sort((a, b) => a - b);
  const gap = `gap to ${methods[0].name}`;
  const rows = lambdas.flatMap((lambda) => [
    { lambda, detail: undefined },
    ...(all.some((score) => score.lambda === lambda && score.versusMain) ? [{ lambda, detail: gap }] : []),
  ]);
  const unit = unitForAll(all.flatMap(({ standardError, versusMain }) => [standardError, versusMain?.standardError]));
  const columnOf = ({ name, scores }: (typeof columns)[number]): Column<(typeof rows)[number]> => [
    name,
    ({ lambda, detail }) => {
      const score = scores.find((one) => one.lambda === lambda);
      if (!detail) return score && errorCell(score.reward, score.standardError, false, unit);
      return score?.versusMain && errorCell(score.versusMain.difference, score.versusMain.standardError, true, unit);
    },
  ];
  const absent = columns.filter(({ scores }) => scores.length === 0).map(({ name }) => name);
  const rewards = section(
    "simulated-results",
    "Actual reward of each method, a year",
    tabulate(rows, [
      ["risk aversion", ({ lambda, detail }) => settingText({ lambda }) + (detail ? `, ${detail}` : "")],
      ...columns.map(columnOf),
    ]),
    "Reward is mean − λ · variance, ± one standard error.",
    rows.length > lambdas.length &&
      "A difference is taken run by run, so its error is the one that tells two methods apart.",
    absent.length > 0 && `Not shown, for want of a λ: ${listOf(absent)}.`,
  );
  return rewards && { ...rewards, details: rows.map(({ detail }) => detail) };
}
