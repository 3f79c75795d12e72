// A constraint's value, in the terms in which it was written.
import { chosenPoint } from "../present/comparison.js";
import { fixed, percentage } from "../contract/format.js";
import type { ConstraintReport, MethodResult } from "../contract/results.js";
import { count, joined } from "../contract/wording.js";
import { DEFAULT_CONFIDENCE } from "../numerics/tail.js";
import { tokenize } from "../strategy/expression.js";

/** The key under `constraints`, at the top level or in a method. Cash's limits have none. */
const kindOf = ({ path }: ConstraintReport) =>
  path.includes("constraints") ? path[path.indexOf("constraints") + 1] : "";

/** "relative" has names on both sides; "score" is a weighted sum against a bare number, such as a beta or a duration. */
function formOf(report: ConstraintReport): "relative" | "score" | "plain" {
  if (kindOf(report) !== "linear") return "plain";
  const tokens = tokenize(report.text);
  const sides = tokens
    .map(({ kind, text: word }) => (kind === "name" ? "n" : kind === "operator" && /[<>=≤≥]/.test(word) ? "|" : ""))
    .join("");
  if (/n\|+n/.test(sides)) return "relative";
  const numbers = tokens.filter(({ kind }) => kind === "number");
  const isWeighted = numbers.length > sides.split("|").length - 1;
  return isWeighted && numbers.every(({ text: number }) => /[\d.]$/.test(number)) ? "score" : "plain";
}

/** The fewest decimals that tell the value from the limit, so that a slack constraint never seems to sit on it. */
function decimalsFor({ value, limit, status }: ConstraintReport, scale: number, least: number): number {
  const differ = (digits: number) => fixed(scale * value, digits) !== fixed(scale * limit, digits);
  return status === "binding" ? least : ([least, least + 1, least + 2].find(differ) ?? least + 3);
}

function figureOf(report: ConstraintReport, value: number): string {
  if (report.unit === "count") return String(value);
  return formOf(report) === "score"
    ? fixed(value, decimalsFor(report, 1, 2))
    : percentage(value, decimalsFor(report, 100, 1));
}

function distanceOf(report: ConstraintReport): string {
  const distance = Math.abs(report.value - report.limit);
  return fixed(100 * distance, decimalsFor({ ...report, value: distance, limit: 0 }, 100, 1));
}

/** For a limit on every asset, the value is that of the nearest one. */
const EXTREMES: Partial<Record<string, string>> = { min: "smallest", max: "largest", minPosition: "smallest" };

export function constraintHint(report: ConstraintReport): string {
  const { status, value, assets = [] } = report;
  if (formOf(report) === "relative") return status === "binding" ? status : `${status} by ${distanceOf(report)} points`;
  const figure = figureOf(report, value);
  if (report.unit === "count") return joined(`holds ${figure}`, status);
  if (status === "binding" && assets.length > 0) return joined(figure, `binding on ${count(assets.length, "asset")}`);
  const extreme = EXTREMES[kindOf(report)];
  return joined(extreme ? `${extreme} ${figure}` : figure, status);
}

const STATUS = { slack: "It does not bind", binding: "It binds", broken: "It is broken" };

export function standingText(report: ConstraintReport): string {
  const { status, value, limit } = report;
  if (formOf(report) === "relative") {
    return `${STATUS[status]}: the two sides ${status === "binding" ? "are equal" : `differ by ${distanceOf(report)} percentage points`}.`;
  }
  const extreme = EXTREMES[kindOf(report)];
  const what = extreme ? `${extreme} weight` : "value";
  return `${STATUS[status]}: the ${what} is ${figureOf(report, value)}, and the limit ${figureOf(report, limit)}.`;
}

/** A step by which the limit may be eased, in words and in its own unit. */
export function easingOf(report: ConstraintReport): [string, number] {
  if (report.unit === "count") return ["one more asset", 1];
  return [`easing it by ${formOf(report) === "score" ? "0.01" : "one percentage point"}`, 0.01];
}

export const constraintFigure = (report: ConstraintReport): string => figureOf(report, report.value);

/** What easing a limit that binds would add to the in-sample reward. */
export function easingGain(report: ConstraintReport): string {
  const gain = report.status === "binding" && report.shadowPrice?.reward;
  const [, step] = easingOf(report);
  const unit = report.unit === "count" ? "an asset" : formOf(report) === "score" ? "for 0.01" : "a point";
  return gain ? `${percentage(step * gain, 3)} ${unit}` : "";
}

/** A limit on risk holds in the window. This is the risk to expect after it, which is usually higher. */
export function expectedValueOf(report: ConstraintReport, method: MethodResult): number | undefined {
  const { expected, own, tail } = chosenPoint(method);
  // Assumptions have no tail, and leave nothing to estimate.
  if (!tail) return undefined;
  const risks: Record<string, number | null | undefined> = {
    maxVolatility: own?.volatility,
    maxTrackingError: method.objective === "excess" ? expected?.volatility : undefined,
    maxCvar: tail.confidence === DEFAULT_CONFIDENCE ? expected?.cvar : undefined,
  };
  return risks[kindOf(report)] ?? undefined;
}
