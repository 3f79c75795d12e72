// A constraint's value, in the terms in which it was written.
import { fixed, percentage } from "../contract/format.js";
import type { ConstraintReport } from "../contract/results.js";
import { count } from "../contract/wording.js";
import { tokenize } from "../strategy/expression.js";
import { joined } from "./figures.js";

/** "relative" has names on both sides; "score" is a weighted sum against a bare number, such as a beta or a duration. */
function formOf({ path, text }: ConstraintReport): "relative" | "score" | "plain" {
  if (path[1] !== "linear") return "plain";
  const tokens = tokenize(text);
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
  return `${fixed(100 * distance, decimalsFor({ ...report, value: distance, limit: 0 }, 100, 1))} percentage points`;
}

/** For a limit on every asset, the value is that of the nearest one. */
const EXTREMES: Partial<Record<string, string>> = { min: "smallest", max: "largest", minPosition: "smallest" };

export function constraintHint(report: ConstraintReport): string {
  const { path, status, value, assets = [] } = report;
  if (formOf(report) === "relative") return status === "binding" ? status : `${status} by ${distanceOf(report)}`;
  const figure = figureOf(report, value);
  // A bare count would run into the limit that it follows.
  if (report.unit === "count") return joined(`holds ${figure}`, status);
  if (status === "binding" && assets.length > 0) return joined(figure, `binding on ${count(assets.length, "asset")}`);
  const extreme = EXTREMES[path[1]];
  return joined(extreme ? `${extreme} ${figure}` : figure, status);
}

const STATUS = { slack: "It does not bind", binding: "It binds", broken: "It is broken" };

export function standingText(report: ConstraintReport): string {
  const { path, status, value, limit } = report;
  if (formOf(report) === "relative") {
    return `${STATUS[status]}: the two sides ${status === "binding" ? "are equal" : `differ by ${distanceOf(report)}`}.`;
  }
  const extreme = EXTREMES[path[1]];
  const what = extreme ? `${extreme} weight` : "value";
  return `${STATUS[status]}: the ${what} is ${figureOf(report, value)}, and the limit ${figureOf(report, limit)}.`;
}

/** A step by which the limit may be eased, in words and in its own unit. */
export function easingOf(report: ConstraintReport): [string, number] {
  if (report.unit === "count") return ["one more asset", 1];
  return [`easing it by ${formOf(report) === "score" ? "0.01" : "one percentage point"}`, 0.01];
}
