// Why no portfolio meets a mandate.
import { count, listOf, percent } from "../../contract/wording.js";
import { type Finding, finding, Refusal, setFix } from "../../findings/finding.js";
import { checkpoint } from "../../numerics/checkpoint.js";
import { sum } from "../../numerics/dense.js";
import { type Constraint, eased, isOnPath, type Mandate, regionOf, replacing } from "./mandate.js";
import { mayBeFeasible, type Risks } from "./program.js";

/** How many smaller sets are tried, once one with no spare member is known. */
const MOST_SUBSETS = 1500;
const MOST_REMEDIES = 4;

function* subsets<T>(items: T[], size: number, from = 0): Generator<T[]> {
  if (size === 0) yield [];
  else
    for (let i = from; i <= items.length - size; i++)
      for (const rest of subsets(items, size - 1, i + 1)) yield [items[i], ...rest];
}

/** A set that no portfolio meets, and that one does without any single member. */
function smallestConflict(mandate: Mandate, risks: Risks): Constraint[] {
  const conflicts = (constraints: Constraint[]) => {
    checkpoint();
    return !mayBeFeasible({ ...mandate, constraints }, risks);
  };
  const onPath = mandate.constraints.filter(isOnPath);
  const isLinear = conflicts(onPath);
  const suspects = isLinear ? onPath : mandate.constraints;
  let members = suspects;
  for (const suspect of suspects) {
    const without = members.filter((member) => member !== suspect);
    if (conflicts(without)) members = without;
  }
  let allowance = isLinear ? MOST_SUBSETS * Math.min(1, (60 / mandate.size) ** 2) : 30;
  for (let size = 1; size < members.length; size++) {
    for (const subset of subsets(suspects, size)) {
      if (allowance-- <= 0) return members;
      if (conflicts(subset)) return subset;
    }
  }
  return members;
}

/** The least easing, in basis points or whole assets, that lets a portfolio through. */
function leastEasing(mandate: Mandate, risks: Risks, member: Constraint): number | undefined {
  const unit = member.kind === "maxAssets" ? 1 : 1e-4;
  const suffices = (steps: number) => mayBeFeasible(replacing(mandate, member, eased(member, steps * unit)), risks);
  let [short, enough] = [0, 1];
  for (; !suffices(enough); [short, enough] = [enough, enough * 8]) if (enough > 1e9) return undefined;
  while (enough - short > 1) {
    const middle = (short + enough) >>> 1;
    if (suffices(middle)) enough = middle;
    else short = middle;
  }
  return enough * unit;
}

const quoted = ({ text }: Constraint) => `“${text}”`;

function remedy(member: Constraint, by: number): Pick<Finding, "fixes"> & { words: string } {
  if (member.kind === "linear") return { words: `${quoted(member)} by ${percent(by).slice(0, -1)} percentage points` };
  const { limit } = eased(member, by);
  const value = member.kind === "maxAssets" ? limit : percent(limit, 4);
  return { words: `${quoted(member)} to ${value}`, fixes: [setFix(`Change it to ${value}`, member.at, value)] };
}

function cause(mandate: Mandate, members: Constraint[]): string {
  const region = regionOf({ ...mandate, constraints: members });
  const [lower, upper] = [region.lower, region.upper].map((limits) => limits.filter((_, i) => !mandate.fixed.has(i)));
  const [names, assets] = [listOf(members.map(quoted)), count(lower.length, "asset")];
  const hasKept = [...mandate.fixed.keys()].some((i) => !mandate.cash.includes(i));
  const total = `${percent(1 - sum([...mandate.fixed.values()]))}${hasKept ? " beside the kept holdings" : ""}`;
  if (members.every(({ kind }) => kind === "max")) {
    return `Under ${names}, ${assets} can hold at most ${percent(sum(upper))}, and weights must add up to ${total}.`;
  }
  if (members.every(({ kind }) => kind === "min")) {
    return `Under ${names}, ${assets} must hold at least ${percent(sum(lower))}, and weights must add up to ${total}.`;
  }
  const sold = mandate.holdings?.forcedTurnover ?? 0;
  const sales = sold > 0 && members.some(({ kind }) => kind === "maxTurnover");
  const note = sales ? ` Selling what is held outside the universe takes ${percent(sold)} of turnover.` : "";
  const portfolio = mandate.fixed.size > 0 ? `portfolio whose weights add up to ${total}` : "fully invested portfolio";
  return `No ${portfolio} meets ${names}${members.length > 1 ? " together" : ""}.${note}`;
}

/** Marks each line of a smallest conflict. `withoutRemedies` leaves out the remedies, which take many more solves. */
export function conflictRefusal(
  mandate: Mandate,
  risks: Risks,
  withoutRemedies: boolean,
  isPartOfMandate = false,
): Refusal {
  const members = smallestConflict(mandate, risks);
  const written = members.filter((member) => !member.implied);
  const movable = withoutRemedies ? [] : written.slice(0, MOST_REMEDIES);
  const curing = movable.filter((member) => mayBeFeasible(replacing(mandate, member), risks));
  const scope = curing.length > 0 ? mandate : { ...mandate, constraints: members };
  const remedies = (curing.length > 0 ? curing : movable).flatMap((member) => {
    const by = leastEasing(scope, risks, member);
    return by === undefined ? [] : { member, ...remedy(member, by) };
  });
  const advice = remedies.length > 0 ? ` Ease ${remedies.map(({ words }) => words).join(", or ")}.` : "";
  const more =
    remedies.length > 0 && (curing.length === 0 || isPartOfMandate) ? " Other constraints may conflict too." : "";
  const message = cause(mandate, members) + advice + more;
  return new Refusal(
    ...(written.length > 0 ? written : members).map((member) => {
      const fixes = remedies.find((entry) => entry.member === member)?.fixes;
      return finding("constraints-conflict", member.at, message, fixes && { fixes });
    }),
  );
}
