import { count, listOf, sentences } from "../../../server/src/contract/wording.js";
import type { ConstraintReport, OptimizeResult } from "../../../server/src/contract/results.js";
import { type Child, note } from "../parts/dom.js";
import { tableFigure } from "../parts/figure.js";
import { amount, finePercent, finestPercent, type Format, percent, shorten, signedPercent } from "../parts/format.js";
import { numbers, tabulate, words } from "../parts/table.js";
import { chosenPoint, lookUp, pointName, sum } from "../reading.js";
import type { View } from "../view.js";

/** These limit an in-sample figure, which must not be taken for the expected one of the same name. */
const RISK_LIMITS: unknown[] = ["maxTrackingError", "maxVolatility", "maxCvar"];
const limitsRisk = ({ path }: ConstraintReport) => RISK_LIMITS.includes(path.at(-1));

const STATUS = { slack: "Room to spare", binding: "At its limit", broken: "BROKEN" };

function statusText({ status, assets = [] }: ConstraintReport): string {
  const names = assets.map((asset) => shorten(asset, 16));
  return names.length > 0 ? `${STATUS[status]}: ${listOf(names, 4)}` : STATUS[status];
}

/** With enough digits that a value off its limit does not read as on it. */
function valueText({ unit, value, limit, status }: ConstraintReport): string {
  if (unit === "count") return amount(value);
  const tellsApart = (format: Format) => status === "binding" || format(value) !== format(limit);
  return ([percent, finePercent].find(tellsApart) ?? finestPercent)(value);
}

function constraints(view: View, result: OptimizeResult): Child {
  const [method] = result.methods;
  if (method.constraints.length === 0) return null;
  const point = chosenPoint(method);
  const perStep = (row: ConstraintReport, figure: "reward" | "volatility") => {
    const perUnit = row.shadowPrice?.[figure];
    return perUnit == null ? null : row.unit === "count" ? perUnit : perUnit / 100;
  };
  const byReward = method.constraints.some((row) => perStep(row, "reward") !== null);
  const figure = byReward ? "reward" : "volatility";
  const { search } = point;
  const orAsset = method.constraints.some(({ unit }) => unit === "count") ? ", or per asset" : "";
  return [
    tableFigure(view, {
      id: "constraints",
      title: `Limits on ${pointName(method, point)}`,
      about: sentences(
        method.constraints.some((row) => row.shadowPrice) &&
          `“If eased” is the in-sample change in yearly ${figure} per percentage point${orAsset}, for small steps.`,
        method.constraints.some(({ path, limit }) => path.includes("linear") && limit === 0) &&
          "With names on both sides, the value is their difference.",
        result.window &&
          method.constraints.some(limitsRisk) &&
          "A limit on risk holds in sample; the expected risk may pass it.",
      ),
      whole: true,
      table: tabulate(method.constraints, [
        words("Constraint", (row) => (result.window && limitsRisk(row) ? `${row.text} (in sample)` : row.text)),
        numbers("Value", (row) => row.value, { show: valueText }),
        words("Status", statusText),
        numbers("If eased", (row) => perStep(row, figure), finestPercent),
      ]),
    }),
    search &&
      note(
        search.exact
          ? "The search over which assets to hold finished: no other choice is better."
          : `The search over which assets to hold stopped after ${count(search.nodes, "step")}. ` +
              `A better choice could improve the ${point.lambda === null ? "rule’s measure of risk" : "yearly reward"} by at most ${finestPercent(search.gap)}.`,
      ),
  ];
}

function groups(view: View, { groups, benchmark, methods: [method] }: OptimizeResult): Child {
  const rows = Object.entries(groups);
  if (rows.length === 0) return null;
  const point = chosenPoint(method);
  const total = (members: string[], weights: Record<string, number>) =>
    sum(members.map((asset) => lookUp(weights, asset) ?? 0));
  const active = (members: string[]) =>
    benchmark.weights && total(members, point.weights) - total(members, benchmark.weights);
  return tableFigure(view, {
    id: "groups",
    title: "Groups",
    table: tabulate(rows, [
      words("Group", ([name]) => name),
      numbers("Assets", ([, members]) => members.length, amount),
      numbers("Weight", ([, members]) => total(members, point.weights), percent),
      numbers("Active weight", ([, members]) => active(members), signedPercent),
    ]),
  });
}

export function mandateSection(view: View, result: OptimizeResult): Child {
  const parts = [constraints(view, result), groups(view, result)];
  return parts.some(Boolean) && parts;
}
