// A portfolio's positions, each with what its weight may be set beside.
import type { ByAsset, OptimizeResult, Point } from "../contract/results.js";
import { count } from "../contract/wording.js";
import { type Figure, figure, formatted, said, type Sentence, type Table, tabulate } from "./cells.js";
import { lookUp } from "./comparison.js";
import { activeCell, holdingOf, holdingsOf, isHeld, sum, weightBeside, weightCell } from "./weights.js";

/** Every asset, the largest position first. */
export function positionsBeside({ assets, benchmark, current }: OptimizeResult, point: Point) {
  const { weights } = point;
  return holdingsOf([...assets, ...Object.keys(current?.weights ?? {})], weights).map((holding) => {
    const { asset, weight } = holding;
    const [now, inBenchmark] = [current, benchmark].map((one) => one?.weights && (lookUp(one.weights, asset) ?? 0));
    const beside = (other?: number) => (other === undefined ? undefined : weightBeside(weights, asset, other));
    return {
      ...holding,
      /** An asset that is sold in full, or left out of a benchmarked portfolio, is news too. */
      size: Math.max(...[weight, now ?? 0, inBenchmark ?? 0].map(Math.abs)),
      range: lookUp(point.weightRanges, asset),
      riskShare: lookUp(point.riskContributions, asset),
      now: beside(now),
      inBenchmark: beside(inBenchmark),
      active: inBenchmark === undefined ? undefined : activeCell(weights, weight - inBenchmark),
    };
  });
}

export type Position = ReturnType<typeof positionsBeside>[number];

export const positionsTable = (rows: readonly Position[]): Table =>
  tabulate(rows, [
    ["asset", ({ asset }) => asset],
    ["weight", weightCell],
    ["now", ({ now }) => now],
    ["5th percentile", ({ range }) => figure(range?.[0], "percent")],
    ["95th percentile", ({ range }) => figure(range?.[1], "percent")],
    ["benchmark", ({ inBenchmark }) => inBenchmark],
    ["active", ({ active }) => active],
    ["share of risk", ({ riskShare }) => figure(riskShare, "percent")],
  ]);

/** What the rows on show leave out. */
export function restSentences(
  { leftOut, current, benchmark }: OptimizeResult,
  all: Position[],
  shown: Position[],
): Sentence[] {
  const rest = all.filter((row) => !shown.includes(row));
  const smaller = rest.filter(isHeld);
  const shorts = all.filter((row) => isHeld(row) && row.weight < 0);
  const total = (rows: Position[]) => formatted(sum(rows.map((row) => row.shown)), "percent");
  const other = shown.every(isHeld) ? "asset" : "other asset";
  const hidesLarger = smaller.some((row) => shown.some(({ weight }) => Math.abs(weight) < Math.abs(row.weight)));
  const elsewhere = said(current && "now", benchmark.weights && "in the benchmark").join(" or ");
  return [
    hidesLarger && `Those shown are the largest, here or ${elsewhere}.`,
    smaller.length > 0 && `${count(smaller.length, "more position")}: ${total(smaller)}.`,
    shorts.length > 0 && `${count(shorts.length, "short position")}: ${total(shorts)}.`,
    rest.length > smaller.length && `${count(rest.length - smaller.length, other)} at zero.`,
    leftOut.length > 0 && `${leftOut.length} left out: see the appendix.`,
  ];
}

/** The positions that have a share of the risk, the largest share first. */
export const byRiskShare = (all: Position[]) =>
  all
    .filter(isHeld)
    .flatMap(({ riskShare, ...row }) => (riskShare === undefined ? [] : { ...row, riskShare }))
    .sort((a, b) => Math.abs(b.riskShare) - Math.abs(a.riskShare));

export const riskSentences = ({ limitsMovedRisk = 0 }: Point, rest: { riskShare: number }[]): Sentence[] => [
  limitsMovedRisk >= 0.0005 &&
    `The limits moved ${formatted(limitsMovedRisk, "percent")} of the risk away from the rule's own shares.`,
  rest.length > 0 &&
    `${count(rest.length, "smaller share")}: ${formatted(sum(rest.map(({ riskShare }) => riskShare)), "percent")}.`,
];

/** The weight of the assets that a table gathers. It is a sum of the weights as shown, so that the table adds up. */
export function gatheredWeight(weights: ByAsset, assets: readonly string[]): Figure {
  const holdings = assets.map((asset) => holdingOf(weights, asset));
  if (holdings.length === 1) return weightCell(holdings[0]);
  const total = (field: "weight" | "shown") => sum(holdings.map((holding) => holding[field]));
  return { value: total("weight"), unit: "percent", text: formatted(total("shown"), "percent") };
}
