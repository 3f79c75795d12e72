// What each portfolio would return in the scenarios under `stress`.
import type { OptimizeResult } from "../contract/results.js";
import { listOf } from "../contract/wording.js";
import { type Column, figure, type Section, section, tabulate } from "./cells.js";
import { comparedPortfolios, lookUp } from "./comparison.js";

/** A row for each scenario, or for those in `names`. */
export function stressSection(result: OptimizeResult, names = Object.keys(result.stress ?? {})): Section | undefined {
  const scenarios = Object.entries(result.stress ?? {}).filter(([name]) => names.includes(name));
  type Row = (typeof scenarios)[number];
  return section(
    "stress",
    "Return under stress",
    tabulate(scenarios, [
      ["scenario", ([name]) => name],
      ["span", ([, { span }]) => span && (span.from === span.to ? span.from : `${span.from} to ${span.to}`)],
      ...comparedPortfolios(result).map(({ name: title, scored }): Column<Row> => [
        title,
        ([name]) => figure(lookUp(scored.stress, name), "signedPercent"),
      ]),
    ]),
    scenarios.some(([, { span }]) => span) && "A span of history is bought and held, and its return is not annual.",
    scenarios.some(([, { span, estimated }]) => !span && estimated.length > 0) &&
      "A shock carries over to the other assets by their covariances.",
    ...scenarios.map(
      ([name, { span, estimated }]) =>
        span &&
        estimated.length > 0 &&
        `In ${name}, the returns of ${listOf(estimated, 4)} are estimated from the others'.`,
    ),
  );
}
