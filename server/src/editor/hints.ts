import { percentage, signed } from "../contract/format.js";
import type { OptimizeResult, Trades } from "../contract/results.js";
import { count, listOf } from "../contract/wording.js";
import { valueAt } from "../strategy/syntax/schema.js";
import { childrenOf, type Located, nodeAt, standing } from "../strategy/syntax/tree.js";
import { type Analysis, named, pathIs } from "./analysis.js";
import { constraintHint } from "./constraint-figures.js";
import { afterColon } from "./edits/layout.js";
import {
  estimateText,
  joined,
  momentsText,
  oneLine,
  realizedText,
  settingText,
  simulatedText,
  stalenessOf,
  tradeText,
} from "./figures.js";
import {
  chosenPoint,
  constraintsAt,
  holdingsOf,
  lambdaMethod,
  methodAt,
  type MethodOutcome,
  outcomeOf,
  shownWeights,
  viewAt,
  type WithResults,
} from "./matching.js";
import { isWrittenHere, pathsOf, sitesOf } from "./sites.js";

export interface Hint {
  offset: number;
  label: string;
}

type Labelled = [Located, string | undefined];

const HOLDINGS_SHOWN = 5;
/** A longer list on one line counts as a grid: a hint on each would push the line off the screen. */
const LAMBDAS_ON_A_LINE = 5;

/** After the value; for a block, at the end of its first line. */
function hintOffset(text: string, located: Located): number {
  const { node, key } = located;
  if (node.alias || (node.kind === "scalar" ? node.span[0] < node.span[1] : node.flow)) return standing(node)[1];
  if (key) return afterColon(text, key);
  const [first] = childrenOf(located);
  return first ? hintOffset(text, first) : node.span[1];
}

function methodText({ estimate, tested, simulated = [], isExcess, isInSample }: MethodOutcome): string {
  const point = estimate && chosenPoint(estimate);
  const trial = simulated.at(estimate?.chosen ?? 0);
  const setting = point ?? trial;
  return joined(
    setting && settingText(setting),
    isInSample && "in-sample",
    point ? estimateText(point, isExcess, tested?.realized) : tested && `IR ${realizedText(tested.realized)} realised`,
    trial && `simulated ${trial.reward === null ? momentsText(trial, false) : `reward ${simulatedText(trial)}`}`,
  );
}

function lambdaHints({ document, results }: WithResults): Labelled[] {
  const written = nodeAt(document.root, ["lambda"]);
  const method = lambdaMethod(results);
  if (!written || !method) return [];
  const { estimate, tested, simulated, name, isMain, isExcess, isInSample } = method;
  const whose = !isMain && name;
  const { node } = written;
  const isLong = node.kind === "list" && node.items.length > LAMBDAS_ON_A_LINE;
  if (node.kind !== "list" || node.alias || (isLong && !/[\r\n]/.test(document.text.slice(...node.span)))) {
    const isChoice = estimate && estimate.points.length > 1;
    return [[written, joined(whose, `${isChoice ? "★ " : ""}${methodText(method)}`)]];
  }
  return childrenOf(written).map((item) => {
    const value = valueAt(document.value, item.path);
    const matches = ({ lambda }: { lambda: number | null }) => lambda !== null && lambda === value;
    const [point, trial] = [estimate?.points.find(matches), simulated?.find(matches)];
    const text = joined(
      point && estimateText(point, isExcess, tested?.fixed.find(matches)?.realized),
      trial && `simulated reward ${simulatedText(trial)}`,
    );
    const mark = estimate && point === chosenPoint(estimate) ? "★ " : "";
    return [item, text && mark + joined(whose, isInSample && "in-sample", text)];
  });
}

function weightHints({ document }: WithResults, result: OptimizeResult): Labelled[] {
  const point = chosenPoint(result.methods[0]);
  const weights = shownWeights(result, point);
  const leftOut = new Set(result.leftOut.map(({ asset }) => asset));
  const trades = new Map(result.trades?.trades.map((trade) => [trade.asset, trade]));

  function label({ path, node }: Located): string | undefined {
    const step = String(path.at(-1));
    if (pathIs(path, "universe", "groups", "*")) {
      const members = named(result.groups, step);
      return members && percentage(members.reduce((sum, asset) => sum + (named(point.weights, asset) ?? 0), 0));
    }
    const trade = pathIs(path, "holdings", "*", "*") && trades.get(step);
    if (trade) return `${tradeText(trade)} → ${percentage(trade.finalWeight)}`;
    const isListed = pathIs(path, "universe", "assets", "*") || pathIs(path, "assumptions", "assets", "*");
    if (!isListed || node.kind !== "scalar") return undefined;
    if (!weights.has(node.text)) return leftOut.has(node.text) ? "left out" : undefined;
    const active = named(result.activeWeights, node.text);
    return joined(percentage(weights.get(node.text)), active !== undefined && `${signed(percentage(active))} active`);
  }

  const hints = sitesOf(document).map((site): Labelled => [site, label(site)]);
  const listsAssets = ["universe", "assumptions"].some((section) => nodeAt(document.root, [section, "assets"]));
  const source = pathsOf(document).find(({ site }) => site.path[1] === "prices" || site.path[1] === "returns");
  const line = source && nodeAt(document.root, source.site.path.slice(0, 2));
  if (listsAssets || !line) return hints;
  const held = holdingsOf(result, point);
  const largest = held.slice(0, HOLDINGS_SHOWN).map(([asset, weight]) => `${asset} ${percentage(weight)}`);
  return [...hints, [line, joined(...largest, held.length > largest.length && `${held.length - largest.length} more`)]];
}

/** What is not held yet has no line of its own, so its purchase is named here. */
function tradesText({ trades, turnover }: Trades): string {
  const made = trades.filter((trade) => tradeText(trade) !== "keep");
  const opened = made.filter(({ heldWeight }) => heldWeight === 0).map(({ asset }) => asset);
  return joined(
    count(made.length, "trade"),
    `turnover ${percentage(turnover)}`,
    opened.length > 0 && `new: ${listOf(opened, HOLDINGS_SHOWN)}`,
  );
}

function entryText(analysis: WithResults, { path }: Located): string | undefined {
  const method = methodAt(analysis, path);
  if (method) return methodText(method);
  const view = viewAt(analysis, path);
  if (view) return `equilibrium ${percentage(view.equilibrium, 2)} → posterior ${percentage(view.posterior, 2)}`;
  const { optimize, backtest, simulate } = analysis.results;
  if (optimize?.trades && pathIs(path, "holdings")) return tradesText(optimize.trades);
  if (backtest && pathIs(path, "backtest")) {
    const { periods, methods } = backtest;
    const span = `${count(periods.length, "period")}, ${periods[0]} to ${periods.at(-1)}`;
    return joined(span, `IR ${realizedText(methods[0].realized)} realised`);
  }
  if (simulate && pathIs(path, "simulation")) {
    return `${count(simulate.runs, "run")} of ${count(simulate.periods, "period")}`;
  }
  // A range gives a report for each of its ends.
  const reports = constraintsAt(analysis, path);
  const report = reports.find(({ status }) => status !== "slack") ?? reports.at(0);
  return report && constraintHint(report);
}

/** With no `method` line to stand on, the answer goes on the first section. */
function defaultMethodHint({ document, results }: WithResults): Labelled[] {
  const section = nodeAt(document.root, ["data"]) ?? nodeAt(document.root, ["assumptions"]);
  const main = outcomeOf(results, 0);
  return section && main && !nodeAt(document.root, ["method"]) ? [[section, joined(main.name, methodText(main))]] : [];
}

export function hintsOf({ results, ...rest }: Analysis): Hint[] {
  if (!results) return [];
  const analysis = { ...rest, results };
  const { document } = analysis;
  const labelled = [
    ...defaultMethodHint(analysis),
    ...lambdaHints(analysis),
    ...(results.optimize ? weightHints(analysis, results.optimize) : []),
    ...sitesOf(document).map((site): Labelled => [site, entryText(analysis, site)]),
  ];
  return labelled
    .filter(([located, label]) => label && isWrittenHere(located))
    .map(([located, label]) => ({
      offset: hintOffset(document.text, located),
      label: oneLine(joined(stalenessOf(results), label)),
    }))
    .sort((a, b) => a.offset - b.offset);
}
