// How a portfolio stands against its limits, each in its own unit.
import { brief, percentage, quantity, signed } from "../contract/format.js";
import type { ConstraintReport, MethodResult, OptimizeResult, Point } from "../contract/results.js";
import { count, joined, listOf } from "../contract/wording.js";
import { type Cell, figure, said, type Section, section, type Sentence, tabulate } from "./cells.js";
import { chosenPoint, isFixedMix } from "./comparison.js";
import { pointName, USUAL_CONFIDENCE } from "./phrases.js";
import { holdingsOf } from "./weights.js";

/** The key under `constraints`, at the top level or in a method. Cash's limits have none. */
const kindOf = ({ path }: ConstraintReport) =>
  path.includes("constraints") ? path[path.indexOf("constraints") + 1] : "";

/** These limit the risk in the window, which must not be taken for the expected one of the same name. */
export const isRiskCeiling = (report: ConstraintReport): boolean =>
  ["maxTrackingError", "maxVolatility", "maxCvar"].includes(String(kindOf(report)));

/** With the fewest decimals that tell the value from the limit, so that a slack limit never seems to bind. */
function inUnit({ unit, value, limit, status }: ConstraintReport, shown: number): string {
  if (unit === "count") return String(shown);
  const [format, least] = unit === "number" ? [quantity, 2] : [percentage, 1];
  const differ = (digits: number) => status === "binding" || format(value, digits) !== format(limit, digits);
  return format(shown, [least, least + 1, least + 2].find(differ) ?? least + 3);
}

/** A value that is one asset's weight reads as that weight does. */
function valueText(report: ConstraintReport, { weights }: Point): string {
  const { unit, value, limit, status } = report;
  const isApart = unit === "fraction" && status !== "binding" && Math.abs(value - limit) > 0.002;
  const holding = isApart && holdingsOf([], weights).find(({ weight }) => Math.abs(weight - value) < 1e-12);
  return holding ? holding.text : inUnit(report, value);
}

function distanceText(report: ConstraintReport): string {
  const distance = inUnit(report, Math.abs(report.value - report.limit));
  return distance.replace(/%$/, " points");
}

/** The assets, or the values of a column under `each`, that sit on the limit or break it. */
const namesAt = ({ status, values, assets }: ConstraintReport): string[] =>
  status === "slack" ? [] : (values ?? assets ?? []);

/** For a limit on every asset, the value is that of the nearest one. */
const EXTREMES: Partial<Record<string, string>> = {
  min: "smallest",
  max: "largest",
  minPosition: "smallest",
  maxActive: "largest",
  each: "nearest",
};

const statusText = (report: ConstraintReport) =>
  report.status === "slack" && isRiskCeiling(report) ? "does not bind" : report.status;

/** A limit on one line, the longest wording first. */
export function limitWordings(report: ConstraintReport, method: MethodResult): string[] {
  const { status, unit, values } = report;
  const [value, names] = [valueText(report, chosenPoint(method)), namesAt(report)];
  const extreme = EXTREMES[kindOf(report)];
  const expected = expectedValueOf(report, method);
  const beside = expected !== undefined && `${percentage(expected)} expected`;
  const full = () => {
    if (report.isDifference) return [status === "binding" ? status : `${status} by ${distanceText(report)}`];
    if (unit === "count") return [joined(`holds ${value}`, status)];
    if (names.length === 0) return [joined(extreme ? `${extreme} ${value}` : value, statusText(report), beside)];
    if (values) return [4, 2, 1].map((most) => `${status} on ${listOf(names, most)}`);
    return [joined(value, `${status} on ${count(names.length, "asset")}`)];
  };
  return [...full(), joined(statusText(report), beside), statusText(report)];
}

/** A limit on risk holds in the window. This is the risk to expect after it, which is usually higher. */
function expectedValueOf(report: ConstraintReport, method: MethodResult): number | undefined {
  const { expected, own, tail } = chosenPoint(method);
  // Assumptions alone have no tail, and leave nothing to estimate.
  if (!tail) return undefined;
  const risks: Record<string, number | null | undefined> = {
    maxVolatility: own?.volatility,
    maxTrackingError: method.objective === "excess" ? expected?.volatility : undefined,
    maxCvar: tail.confidence === USUAL_CONFIDENCE ? expected?.cvar : undefined,
  };
  return risks[kindOf(report)] ?? undefined;
}

/** A step by which a limit of each unit may be eased. */
const STEPS: Record<ConstraintReport["unit"], { size: number; action: string; per: string }> = {
  fraction: { size: 0.01, action: "easing it by one percentage point", per: "a point" },
  number: { size: 0.01, action: "easing it by 0.01", per: "for 0.01" },
  count: { size: 1, action: "one more asset", per: "an asset" },
};

function shadowPriceText({ shadowPrice, status, unit }: ConstraintReport): Sentence {
  if (status === "slack") return "Easing it would change nothing.";
  if (!shadowPrice) return undefined;
  const { size, action } = STEPS[unit];
  const points = (change: number) => signed(brief(100 * size * change, 2));
  const reward = shadowPrice.reward === null ? "" : `reward by ${points(shadowPrice.reward)} and `;
  return `Shadow price: ${action} changes the textbook annual ${reward}volatility by ${points(shadowPrice.volatility)} percentage points.`;
}

const STANDINGS = { slack: "It does not bind", binding: "It binds", broken: "It is broken" };

export function limitSentences(report: ConstraintReport, method: MethodResult): string[] {
  const { status, limit } = report;
  const [names, expected] = [namesAt(report), expectedValueOf(report, method)];
  const standing = report.isDifference
    ? `the two sides ${status === "binding" ? "are equal" : `differ by ${distanceText(report)}`}`
    : `the ${said(EXTREMES[kindOf(report)], "value").join(" ")} is ${valueText(report, chosenPoint(method))}, and the limit ${inUnit(report, limit)}`;
  return said(
    `${STANDINGS[status]}: ${standing}.`,
    expected !== undefined && `That is in the window. Expect ${percentage(expected)}.`,
    names.length > 0 && `${status === "broken" ? "Past" : "At"} the limit: ${listOf(names)}.`,
    shadowPriceText(report),
  );
}

export function searchText({ search, lambda }: Point): Sentence {
  if (!search) return undefined;
  if (search.exact) return "The search over which assets to hold finished: no other choice is better.";
  const measure = lambda === null ? "rule's measure of risk" : "yearly reward";
  return `The search over which assets to hold stopped early. A better choice could improve the ${measure} by at most ${percentage(search.gap, 3)}.`;
}

/** A ban on short sales or on borrowing says nothing where it does not bind, and it cannot bind a fixed mix. */
function isIdle(report: ConstraintReport, method: MethodResult): boolean {
  const { status, limit, path } = report;
  const isBan = path.includes("cash") ? limit === 0 || limit === 1 : kindOf(report) === "min" && limit === 0;
  return isBan && (status === "slack" || (status === "binding" && isFixedMix(method)));
}

/** The main method's limits, or those of them in `reports`. */
export function limitsSection(
  { methods: [method] }: OptimizeResult,
  reports: ConstraintReport[] = method.constraints.filter((report) => !isIdle(report, method)),
): Section | undefined {
  const point = chosenPoint(method);
  const unlisted = method.constraints.filter(
    (report) => report.status === "slack" && !isIdle(report, method) && !reports.includes(report),
  ).length;
  const measure = reports.some(({ shadowPrice }) => shadowPrice?.reward != null) ? "reward" : "volatility";
  const eased = ({ status, shadowPrice, unit }: ConstraintReport): Cell => {
    const value = STEPS[unit].size * ((status === "binding" && shadowPrice?.[measure]) || 0);
    const text = `${signed(percentage(value, 3))} ${STEPS[unit].per}`;
    return Math.abs(value) < 5e-6 ? undefined : { value, unit: "finestPercent", text };
  };
  const status = (report: ConstraintReport) =>
    said(statusText(report), listOf(namesAt(report), 4)).join(report.status === "binding" ? " on " : " by ");
  return section(
    "constraints",
    `Limits on ${pointName(method, point)}`,
    tabulate(reports, [
      ["limit", ({ text }) => text],
      ["value", (report) => ({ value: report.value, unit: "number", text: valueText(report, point) })],
      ["expected", (report) => figure(expectedValueOf(report, method), "percent")],
      ["status", status],
      [`textbook ${measure} if eased`, eased],
    ]),
    reports.some(({ isDifference }) => isDifference) && "With names on both sides, the value is their difference.",
    reports.some((report) => expectedValueOf(report, method) !== undefined) &&
      "A ceiling on risk holds in the window, and the expected risk may pass it.",
    unlisted > 0 && `Not shown, with room to spare: ${count(unlisted, "more limit")}.`,
    point.search?.exact === false && searchText(point),
  );
}
