// How far a limit must move for a portfolio to meet the whole mandate. What is offered has been solved, as it is written.
import { percent } from "../../contract/wording.js";
import type { Edit } from "../../findings/finding.js";
import { type Constraint, eased, isOnPath, type Mandate, replacing } from "./mandate.js";
import { hasPortfolio, type Risks } from "./program.js";

export interface Easing {
  member: Constraint;
  /** The limit once it has moved. */
  moved: Constraint;
  /** As in "to 20%". */
  words: string;
  /** Absent for a part of a chain that cannot move alone. */
  edit?: Edit;
}

const MOST_STEPS = 1e9;

/** Defaults, holdings and targets have no number of their own to change, and a floor of 0 forbids short sales. */
export const isMovable = ({ kind, limit, implied, isHeld, at }: Constraint): boolean =>
  !implied && !isHeld && at.length > 0 && !(kind === "min" && limit === 0);

/** The least whole number from `from` on that suffices, given that all larger ones do. */
function leastSteps(suffices: (steps: number) => boolean, from: number): number | undefined {
  let [short, enough] = [from - 1, from];
  for (; !suffices(enough); [short, enough] = [enough, enough + 8 * (enough - short)])
    if (enough > MOST_STEPS) return undefined;
  while (enough - short > 1) {
    const middle = Math.floor((short + enough) / 2);
    if (suffices(middle)) enough = middle;
    else short = middle;
  }
  return enough;
}

/** Without the noise of binary sums. */
const tidy = (value: number, step: number) => Number((Math.round(1e6 * (value / step)) * (step / 1e6)).toPrecision(14));

function easingTo(member: Constraint, limit: number, step: number): Easing {
  const form = member.kind === "linear" ? member.form : undefined;
  const isPlain = member.kind === "maxAssets" || form?.isNumber;
  const text = (value: number) => (isPlain ? String(tidy(value, step)) : `${tidy(100 * value, 100 * step)}%`);
  const [moved, path] = [{ ...member, limit }, member.at];
  if (!form)
    return {
      member,
      moved,
      words: `to ${text(limit)}`,
      edit: { op: "set", path, value: isPlain ? limit : text(limit) },
    };
  const { side } = form;
  const by = Math.abs(limit - member.limit);
  const rewritten = side?.isLoneNumber ? text(limit) : `${side?.text} ${limit > member.limit ? "+" : "-"} ${text(by)}`;
  const distance = isPlain ? text(by) : `${percent(by, 8).slice(0, -1)} percentage points`;
  return {
    ...{ member, moved, words: side?.isLoneNumber ? `to ${text(limit)}` : `by ${distance}` },
    edit: side && { op: "replace-span", path, span: side.span, text: rewritten },
  };
}

/** In basis points of the limit's scale, or in whole assets. Undefined if moving this limit alone is not enough. */
export function leastEasing(mandate: Mandate, risks: Risks, member: Constraint): Easing | undefined {
  if (!hasPortfolio(replacing(mandate, member), risks)) return undefined;
  const step = member.kind === "maxAssets" ? 1 : 1e-4 * (member.kind === "linear" ? (member.form?.scale ?? 1) : 1);
  const within = (scope: Mandate) => (steps: number) =>
    hasPortfolio(replacing(scope, member, eased(member, steps * step)), risks);
  // The linear limits are quick to solve, and usually they decide.
  const linear = { ...mandate, constraints: mandate.constraints.filter(isOnPath) };
  const steps = leastSteps(within(mandate), leastSteps(within(linear), 1) ?? 1);
  if (steps === undefined) return undefined;
  const by = steps * step;
  // An equality may have to move either way.
  const limits =
    member.kind === "linear"
      ? [...(member.above === 0 ? [member.limit + by] : []), ...(member.below === 0 ? [member.limit - by] : [])]
      : [member.kind === "minPosition" ? Math.max(0, member.limit - by) : eased(member, by).limit];
  // Short sales and borrowing are never offered as a remedy.
  return limits
    .map((limit) => easingTo(member, tidy(limit, step), step))
    .filter(({ moved }) => member.kind !== "min" || member.limit < 0 || moved.limit >= 0)
    .find(({ moved }) => hasPortfolio(replacing(mandate, member, moved), risks));
}
