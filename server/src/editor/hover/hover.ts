import { chosenPoint, lookUp } from "../../present/comparison.js";
import { percentage } from "../../contract/format.js";
import { answerText } from "../../present/answer.js";
import { meansSection } from "../../present/beliefs.js";
import { comparisonSection } from "../../present/methods.js";
import { signalsOf, signalsSection } from "../../present/signals.js";
import { stressSection } from "../../present/stress.js";
import type { OptimizeResult } from "../../contract/results.js";
import { count } from "../../contract/wording.js";
import type { KeyPath } from "../../findings/finding.js";
import { valueAt } from "../../strategy/syntax/schema.js";
import type { Span } from "../../strategy/syntax/tree.js";
import { type Analysis, type Computed, pathIs } from "../analysis.js";
import {
  constraintsAt,
  isAnswerSite,
  isSetting,
  methodAround,
  outcomeOf,
  settingMethod,
  viewAt,
  type WithResults,
} from "../hints/matching.js";
import { type Block, sectionProse } from "../prose.js";
import { groupOf, type Mention, mentionAt, type Site, siteAt } from "../sites.js";
import { attributeNamed, columnAt, tableAt } from "../tables.js";
import { holdingsProse, projectionProse, rebalanceProse } from "./account.js";
import { cashProse, constraintProse, priorProse } from "./constraints.js";
import { assetProse, groupProse, seriesProse, sourceAt, sourceProse } from "./data.js";
import { schemaHover } from "./keys.js";
import { methodProse, positionsProse, settingProse } from "./methods.js";
import { fitsProse } from "./models.js";
import { backtestProse, simulationProse } from "./studies.js";
import { columnProse, exposureProse, tableProse } from "./tables.js";

export interface Hover {
  span: Span;
  blocks: Block[];
}

/** The fits under a `model` key, at the top or in a method; of one group only, where the path names one. */
function modelProse(analysis: WithResults, path: KeyPath): Block[] {
  const { optimize } = analysis.results;
  const at = path.indexOf("model");
  if (!optimize) return [];
  const hasOwnModel = (i: number) =>
    valueAt(analysis.results.document.value, i === 0 ? ["method", "model"] : ["compare", i - 1, "model"]) !== undefined;
  const fitted =
    at === 0
      ? optimize.methods.find(({ fits }, i) => fits && !hasOwnModel(i))
      : methodAround(analysis, path)?.outcome.estimate;
  const name = String(path[at + 1]);
  const assets = lookUp(optimize.groups, name) ?? (optimize.assets.includes(name) ? [name] : undefined);
  return fitted ? fitsProse(optimize, fitted, assets) : [];
}

function viewProse(analysis: WithResults, path: KeyPath): Block[] {
  const found = viewAt(analysis, path.slice(0, 3));
  if (!found) return [];
  const [before, stated, after] = [found.equilibrium, found.view, found.posterior].map((mean) => percentage(mean, 2));
  return [
    `The equilibrium gives ${before} a year, and the view says ${stated}. With all views the estimate is ${after}.`,
    found.onlyIn && `The main method does not use the views. They count only in ${found.onlyIn}.`,
  ];
}

/** What the results say about the place at `path`. */
function resultProse(analysis: WithResults, path: KeyPath): Block[] {
  const { document, results } = analysis;
  const { optimize, backtest, simulate } = results;
  const { method, reports = [] } = constraintsAt(analysis, path) ?? {};
  if (method && reports.length > 0) return reports.flatMap((report) => constraintProse(report, method));
  const each = path.at(-2) === "each" && columnAt(analysis, path);
  if (optimize && each) return exposureProse(optimize, each.column);
  if (isSetting(path[0])) return settingProse(analysis, settingMethod(results, path[0]), path);
  const main = isAnswerSite(document, path) && outcomeOf(results, 0);
  if (main) return methodProse(results, main);
  switch (path[0]) {
    case "model":
      return modelProse(analysis, path);
    case "method":
    case "compare": {
      if (pathIs(path, "compare")) return optimize ? sectionProse(comparisonSection(optimize), Infinity) : [];
      const { outcome, inner = [] } = methodAround(analysis, path) ?? {};
      if (inner[0] === "model") return modelProse(analysis, path);
      if (isSetting(inner[0])) return settingProse(analysis, outcome, path);
      return outcome ? methodProse(results, outcome) : [];
    }
    case "assumptions":
      return optimize && path[1] === "mean" ? sectionProse(meansSection(optimize)) : [];
    case "stress":
      return optimize ? sectionProse(stressSection(optimize, path.length > 1 ? [String(path[1])] : undefined)) : [];
    case "signals": {
      const signals = optimize && signalsOf(optimize).filter(([name]) => path.length === 1 || name === path[1]);
      return optimize ? sectionProse(signalsSection(optimize, signals)) : [];
    }
    case "rebalance":
      return rebalanceProse(results);
    case "universe":
      if (optimize && path[1] === "attributes") return exposureProse(optimize);
      return optimize && path.length <= 2 ? positionsProse(chosenPoint(optimize.methods[0]), undefined, 30) : [];
    case "benchmark":
      return optimize && path.length === 1 ? [answerText(optimize)] : [];
    case "cash":
      return optimize ? cashProse(optimize) : [];
    case "blackLitterman":
      return viewProse(analysis, path);
    case "prior":
      return optimize ? priorProse(optimize) : [];
    case "holdings":
      return optimize && path.length <= 2 ? holdingsProse(optimize) : [];
    case "projection":
      return optimize ? projectionProse(optimize) : [];
    case "backtest":
      return backtest ? backtestProse(backtest) : [];
    case "simulation":
      return simulate ? simulationProse(simulate) : [];
    default:
      return [];
  }
}

/** Figures never appear without their warning. */
function withWarning({ stale, optimize }: Computed, blocks: Block[]): Block[] {
  if (!blocks.some(Boolean)) return [];
  if (stale) return ["Stale: the strategy or its data has changed since these figures were computed.", ...blocks];
  const part = optimize?.provisional;
  return [part && `Provisional: ${part.resamples} of ${count(part.of, "resample")} so far.`, ...blocks];
}

/** What a name is, and what the results say of it. A listed group comes first, then a series, then an attribute. */
function meaningOf(analysis: Analysis, mention: Mention): [Block[], (result: OptimizeResult) => Block[]] {
  const { document } = analysis;
  const { name, kind, qualifier } = mention;
  const group = groupOf(document, mention);
  if (group) {
    const members = valueAt(document.value, group.site.path);
    const size = count(Array.isArray(members) ? members.length : 0, "asset");
    return [[`A group of ${size}.`], (result) => groupProse(result, name)];
  }
  const series = kind === "attribute" ? [] : seriesProse(analysis, name);
  const mayBeAttribute = !series.some(Boolean) && (kind === "either" || kind === "attribute");
  const column = mayBeAttribute && attributeNamed(analysis, name, qualifier);
  if (!column) return [series, (result) => assetProse(result, name)];
  const isValue = column.values.includes(name);
  return [
    isValue ? [`The assets whose ${column.name} is ${name}.`] : columnProse(column),
    (result) => [...exposureProse(result, column), ...(isValue ? groupProse(result, name) : [])],
  ];
}

function mentionProse(analysis: Analysis, mention: Mention): Block[] {
  const { document, results } = analysis;
  const { name, site, within } = mention;
  const [meaning, figuresIn] = meaningOf(analysis, mention);
  const isModelOfGroup = groupOf(document, mention) && site.path.includes("model");
  const figures = results?.optimize && [
    ...figuresIn(results.optimize),
    ...(within || isModelOfGroup ? resultProse({ ...analysis, results }, site.path) : []),
  ];
  const blocks = [...meaning, ...(results && figures ? withWarning(results, figures) : [])];
  return blocks.some(Boolean) ? [{ heading: name }, ...blocks] : [];
}

/** How the file or the column that is named at a site was read. */
function inputProse(analysis: Analysis, { path, form }: Site): Block[] {
  const column = columnAt(analysis, path)?.column;
  if (column) return columnProse(column);
  const owner = path.at(-1) === "file" ? path.slice(0, -1) : path;
  const source = form?.role === "path" && sourceAt(analysis, owner);
  if (source) return sourceProse(source);
  const table = form?.role === "path" && tableAt(analysis, owner);
  return table ? tableProse(table) : [];
}

function siteProse(analysis: Analysis, site: Site, onKey: boolean): Block[] {
  const { results } = analysis;
  const { path } = site;
  const input = inputProse(analysis, site);
  if (input.length > 0 && !onKey) return input;
  const isGroup = pathIs(path, "universe", "groups", "*");
  const meaning = isGroup ? [] : schemaHover(analysis, site, onKey);
  const figures = results ? withWarning(results, resultProse({ ...analysis, results }, path)) : [];
  if (figures.length === 0) return [...meaning, ...input];
  // A hover shows only its first few lines, so one sentence goes before the figures and the rest after them.
  const [, description, ...details] = meaning;
  return [description, ...figures, ...details];
}

export function hoverAt(analysis: Analysis, offset: number): Hover | undefined {
  const mention = mentionAt(analysis.document, offset);
  const ofName = mention ? mentionProse(analysis, mention) : [];
  if (mention && ofName.length > 0) return { span: mention.span, blocks: ofName };
  const found = siteAt(analysis.document, offset);
  const blocks = found ? siteProse(analysis, found.site, found.span === found.site.key?.span) : [];
  return found && blocks.some(Boolean) ? { span: found.span, blocks } : undefined;
}
