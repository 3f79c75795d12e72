// Where a backtest's return came from.
import type { BacktestMethod } from "../contract/results.js";
import { count } from "../contract/wording.js";
import { cellText, figure, said, type Section, section, tabulate } from "./cells.js";
import { sum } from "./weights.js";

const share = (value: number) => figure(value, "signedFinePercent");

/** The largest gain first, and the largest loss last. What was never held is left out. */
const rankedContributions = (contributions: Record<string, number> = {}): [string, number][] =>
  Object.entries(contributions)
    .filter(([, value]) => Math.abs(value) > 1e-9)
    .sort((a, b) => b[1] - a[1]);

const contributionTable = (noun: string, rows: [string, number][]) =>
  tabulate(rows, [
    [noun, ([name]) => name],
    ["contribution", ([, value]) => share(value)],
  ]);

export function contributionsSection({ name, contributions }: BacktestMethod): Section | undefined {
  const rows = rankedContributions(contributions);
  if (rows.length === 0) return undefined;
  return section(
    "contributions",
    `Where the return came from: ${name}`,
    contributionTable("asset", [...rows, ["all", sum(rows.map(([, value]) => value))]]),
    "Each is the mean of weight × return, a year. They add up to the mean return before costs.",
  );
}

/** The `most` largest gains and losses in their order, and what the others and all of them come to. */
export function largestContributions({ contributions }: BacktestMethod, most: number) {
  const all = rankedContributions(contributions);
  const rest = all.toSorted((a, b) => Math.abs(b[1]) - Math.abs(a[1])).slice(most);
  const total = (rows: typeof all) => cellText(share(sum(rows.map(([, value]) => value))));
  return {
    rows: all.filter((row) => !rest.includes(row)).map(([asset, value]) => ({ asset, value })),
    sentences: said(
      rest.length > 0 && `${count(rest.length, "smaller one")}: ${total(rest)}.`,
      `In all: ${total(all)}.`,
    ),
  };
}

/** Groups may overlap or leave assets out, so they have no total. */
export const groupContributionsSection = ({ name, groupContributions }: BacktestMethod): Section | undefined =>
  section(
    "group-contributions",
    `Each group's contribution a year: ${name}`,
    contributionTable("group", rankedContributions(groupContributions)),
  );

/** The split of Brinson and Fachler, for each way of grouping the assets. */
export function attributionSections({ name, attribution = {} }: BacktestMethod): Section[] {
  return Object.entries(attribution).flatMap(([grouping, groups]) => {
    const rows = Object.entries(groups).map(([group, effects]) => ({ group, ...effects }));
    const total = (field: "allocation" | "selection") => sum(rows.map((row) => row[field]));
    const both = ({ allocation, selection }: (typeof rows)[number]) => allocation + selection;
    const all = { group: "all", allocation: total("allocation"), selection: total("selection") };
    const table = tabulate(rows.length > 0 ? [...rows.sort((a, b) => both(b) - both(a)), all] : [], [
      [grouping, ({ group }) => group],
      ["allocation", ({ allocation }) => share(allocation)],
      ["selection", ({ selection }) => share(selection)],
      ["together", (row) => share(both(row))],
    ]);
    return (
      section(
        `attribution-${grouping}`,
        `The active return a year, by ${grouping}: ${name}`,
        table,
        "Allocation is from holding more or less of a group than the benchmark, and selection from the choice within it.",
        "They add up to the return over the benchmark, before costs.",
      ) ?? []
    );
  });
}
