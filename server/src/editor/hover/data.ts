// Hovers on data files, assets and groups.
import { fixed, percentage } from "../../contract/format.js";
import { sensitivityText } from "../../present/beliefs.js";
import { cellText } from "../../present/cells.js";
import { chosenPoint, comparedPoint, lookUp } from "../../present/comparison.js";
import { tradeText } from "../../present/trading.js";
import { activeCell, holdingOf, totalWeight, weightBeside } from "../../present/weights.js";
import type { OptimizeResult } from "../../contract/results.js";
import { count, listOf } from "../../contract/wording.js";
import type { DataCatalog } from "../../data/types.js";
import type { KeyPath } from "../../findings/finding.js";
import { valueAt } from "../../strategy/syntax/schema.js";
import { type Analysis, sameValue } from "../analysis.js";
import { writtenPath } from "../edits/insert.js";
import { type Block, table } from "../prose.js";
import { fitProse } from "./models.js";

type CatalogSource = DataCatalog["sources"][number];

/** The source that is written at `path`. One file may be listed twice, with other settings. */
export function sourceAt({ document, catalog }: Analysis, path: KeyPath): CatalogSource | undefined {
  const written = valueAt(document.value, path);
  const file = typeof written === "string" ? written : valueAt(written, ["file"]);
  const ofFile = catalog?.sources.filter((source) => source.file === file && source.path[1] === path[1]) ?? [];
  return ofFile.find((source) => sameValue(writtenPath(document.value, source.path), path)) ?? ofFile.at(0);
}

export function sourceProse(source: CatalogSource): Block[] {
  const { file, shape, column, units, frequency, from, to, rows, series, notes } = source;
  const facts = {
    shape,
    column,
    units: units === source.role ? undefined : units,
    frequency,
    span: from && `${from} to ${to}`,
    rows: rows.toLocaleString("en-US"),
  };
  return [
    { heading: file },
    ...table(
      ["read as", source.role],
      Object.entries(facts).flatMap(([fact, value]) => (value ? [[fact, value]] : [])),
    ),
    `${series.length.toLocaleString("en-US")} series: ${listOf(series)}.`,
    notes.length > 0 && `Notes: ${notes.map((note) => note.replace(/\.$/, "")).join("; ")}.`,
  ];
}

export function seriesProse({ catalog }: Analysis, name: string): Block[] {
  const source = catalog?.sources.find(({ role, series }) => role !== "marketCaps" && series.includes(name));
  return [source && `From ${source.file}, read as ${source.role}.`];
}

const pValue = (p: number) => (p < 0.001 ? "below 0.001" : fixed(p, 3));

export function assetProse(result: OptimizeResult, name: string): Block[] {
  const reason = result.leftOut.find(({ asset }) => asset === name)?.reason;
  const trade = result.trades?.trades.find(({ asset }) => asset === name);
  const point = chosenPoint(result.methods[0]);
  const beside = (weight: number) => cellText(weightBeside(point.weights, name, weight));
  const order =
    trade && `Trade: ${tradeText(trade)}, from ${beside(trade.heldWeight)} to ${beside(trade.finalWeight)}.`;
  const isAssumed = result.basis === "assumptions";
  const figures = lookUp(result.assetFigures, name);
  if (!figures || !result.assets.includes(name)) return [reason && `Left out: ${reason}`, order];
  // The engine counts a kept holding without history as cash, and its zeros are no estimates.
  if (trade?.isKept && figures.volatility < 1e-9)
    return ["It has no history here, so every figure counts it as cash.", order];
  const range = lookUp(point.weightRanges, name);
  const risk = lookUp(point.riskContributions, name);
  const active = lookUp(result.activeWeights, name);
  const test = lookUp(result.ljungBox, name);
  const rows = [
    [isAssumed ? "assumed mean, per year" : "past mean, per year", percentage(figures.mean)],
    ["volatility, per year", percentage(figures.volatility)],
    ...result.methods.map((method) => [
      `weight (${method.name})`,
      holdingOf(comparedPoint(result, method).weights, name).text,
    ]),
    range && ["weight in 90% of resamples", `${percentage(range[0])} to ${percentage(range[1])}`],
    active !== undefined && ["active weight", cellText(activeCell(point.weights, active))],
    risk !== undefined && ["share of the risk", percentage(risk)],
    test && ["autocorrelation, Ljung–Box p", pValue(test.returns)],
    test && ["volatility clusters, Ljung–Box p", pValue(test.squares)],
  ].filter((row) => Array.isArray(row));
  const { window } = result;
  return [
    ...table(["figure", "value"], rows, Infinity),
    window
      ? `History used: ${count(window.periods, "period")}, ${window.from} to ${window.to}.`
      : "The mean and volatility are as assumed.",
    sensitivityText(result.methods[0], name),
    order,
    ...fitProse(result, name),
  ];
}

export function groupProse(result: OptimizeResult, name: string): Block[] {
  const members = lookUp(result.groups, name);
  if (!members) return [];
  const { weights } = chosenPoint(result.methods[0]);
  const rows = members.map((asset) => [
    asset,
    lookUp(weights, asset) === undefined ? "left out" : holdingOf(weights, asset).text,
  ]);
  return [`Together ${cellText(totalWeight(weights, members))} of the portfolio.`, ...table(["asset", "weight"], rows)];
}
