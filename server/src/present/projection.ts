// The wealth to come, and what is paid out of it.
import { amount, roughly } from "../contract/format.js";
import type { OptimizeResult, Projection, Projections } from "../contract/results.js";
import { capitalized, count } from "../contract/wording.js";
import { basisName, beliefName, BY_HISTORY } from "./beliefs.js";
import { type Column, DITTO, figure, formatted, said, type Section, section, tabulate } from "./cells.js";
import { chosenPoint, comparedPortfolios, HOLDINGS } from "./comparison.js";
import { comparedName } from "./methods.js";

/** A projection on each basis, named. The user's belief leads. */
export function projectionsOf<P extends Projection>(
  result: OptimizeResult,
  projection: (P & { ifViewsHold?: P }) | undefined,
  method = result.methods[0],
): (P & { basis: string })[] {
  if (!projection) return [];
  const { ifViewsHold } = projection;
  return [
    ...(ifViewsHold ? [{ ...ifViewsHold, basis: beliefName(method) }] : []),
    { ...projection, basis: basisName(result) },
  ];
}

export const lastYear = ({ percentiles }: Projection): number => percentiles[50].length - 1;

/** The 5th, 50th and 95th percentile in one year, as text. */
export const rangeIn = (percentiles: Projection["percentiles"], year: number): string[] =>
  ([5, 50, 95] as const).map((level) => roughly(percentiles[level][year]));

function outcomeSentences(projection: Projections): string[] {
  const { percentiles, spending, goal, chanceOfGoal, chanceOfRuin, current } = projection;
  const years = lastYear(projection);
  const [low, median, high] = rangeIn(percentiles, years);
  const paid = spending && rangeIn(spending, years);
  const chances = (proposed: number, held?: number | null) =>
    formatted(proposed, "chance") + (held == null ? "" : ` (holding on: ${formatted(held, "chance")})`);
  return said(
    `after ${count(years, "year")} the median is ${median}, and nine outcomes in ten lie between ${low} and ${high}.`,
    paid && `That year pays out ${paid[1]}, or between ${paid[0]} and ${paid[2]}.`,
    current && `Holding on gives a median of ${roughly(current.percentiles[50][years])}.`,
    goal !== null &&
      chanceOfGoal !== null &&
      `The chance of reaching ${amount(goal)} is ${chances(chanceOfGoal, current?.chanceOfGoal)}.`,
    (chanceOfRuin > 0 || Boolean(current?.chanceOfRuin)) &&
      `The chance of running out is ${chances(chanceOfRuin, current?.chanceOfRuin)}.`,
  );
}

/** The main method's outcome on each basis. */
export function projectionSentences(result: OptimizeResult): string[] {
  const all = projectionsOf(result, result.projection);
  const isNamed = all.length > 1 || result.basis === "assumptions";
  return all.flatMap((projection) => {
    const [first, ...rest] = outcomeSentences(projection);
    return [capitalized(isNamed ? `${projection.basis}, ${first}` : first), ...rest];
  });
}

type Dated = { projection: Projection; year: number };

const LEVELS = { 5: "low (5%)", 50: "median", 95: "high (95%)" };

const rangeColumns = <Row extends Dated>(field: "percentiles" | "spending", prefix = ""): Column<Row>[] =>
  ([5, 50, 95] as const).map((level) => [
    prefix + LEVELS[level],
    ({ projection, year }) => figure(projection[field]?.[level][year], "wealth"),
  ]);

/** The main method's wealth at the end, and at up to three dates on the way. */
export function projectionSection(result: OptimizeResult): Section | undefined {
  const all = projectionsOf(result, result.projection);
  if (all.length === 0) return undefined;
  const [projection] = all;
  const years = new Set([1, 2, 3, 4].map((quarter) => Math.ceil((quarter * lastYear(projection)) / 4)));
  return section(
    "projection",
    `Wealth in today's money${all.length > 1 ? `, ${projection.basis}` : ""}`,
    tabulate(
      [...years].map((year) => ({ projection, year })),
      [["year", ({ year }) => String(year)], ...rangeColumns("percentiles"), ...rangeColumns("spending", "paid out, ")],
    ),
    ...projectionSentences(result),
  );
}

/** Every portfolio's projection on each basis. A method is projected at its own choice, which its name then shows. */
export function comparedProjections(result: OptimizeResult) {
  const ofMain = projectionsOf(result, result.projection);
  const held = ofMain.flatMap(({ current, basis }) => (current ? [{ ...current, basis }] : []));
  return comparedPortfolios(result).flatMap((portfolio, k) => {
    const { method, point } = portfolio;
    const name = point ? comparedName(result, { ...portfolio, point: chosenPoint(method) }) : HOLDINGS;
    const all = !point ? held : k === 0 ? ofMain : projectionsOf(result, method.projection, method);
    return all.map((projection, i) => ({ name, method, isHoldings: !point, isFirst: i === 0, projection }));
  });
}

/** Every portfolio's wealth at the end, side by side. There is no such table for one projection alone. */
export function projectionsSection(result: OptimizeResult): Section | undefined {
  const rows = comparedProjections(result).map((row) => ({ ...row, year: lastYear(row.projection) }));
  if (rows.length < 2) return undefined;
  const [{ year, projection: first }] = rows;
  const isMixed = rows.some(({ projection }) => projection.basis !== first.basis);
  type Row = (typeof rows)[number];
  return section(
    "projections",
    `Wealth after ${count(year, "year")}, in today's money${isMixed || first.basis === BY_HISTORY ? "" : `, ${first.basis}`}`,
    tabulate(rows, [
      ["portfolio", ({ name, isFirst }) => (isFirst ? name : DITTO)],
      isMixed && ["basis", ({ projection }) => projection.basis],
      ...rangeColumns<Row>("percentiles"),
      ...rangeColumns<Row>("spending", "paid out, ").slice(0, 2),
      first.goal !== null && [
        `chance of ${amount(first.goal)}`,
        ({ projection }) => figure(projection.chanceOfGoal, "chance"),
      ],
      rows.some(({ projection }) => projection.chanceOfRuin > 0) && [
        "chance of running out",
        ({ projection }) => figure(projection.chanceOfRuin, "chance"),
      ],
    ]),
    first.spending && "What is paid out is that of the last year.",
  );
}
