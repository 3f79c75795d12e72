// Why no portfolio meets a mandate.
import { count, listOf, percent, sentences } from "../../contract/wording.js";
import { type Edit, finding, type Fix, Refusal } from "../../findings/finding.js";
import { checkpoint } from "../../numerics/checkpoint.js";
import { sum, type Vector } from "../../numerics/dense.js";
import { feasiblePoint } from "../../solver/feasibility.js";
import { type Easing, isMovable, leastEasing } from "./easing.js";
import { type Constraint, isOnPath, largestUnheld, type Mandate, measure, regionOf, replacing } from "./mandate.js";
import { hasPortfolio, mayBeFeasible, type Risks } from "./program.js";

/** How many smaller sets are tried, once one with no spare member is known. */
const MOST_SUBSETS = 1500;
/** More rows than this are narrowed down before each is tried. */
const MANY_ROWS = 30;
const MOST_REMEDIES = 4;
const MOST_MARKED = 12;

function* subsets<T>(items: T[], size: number, from = 0): Generator<T[]> {
  if (size === 0) yield [];
  else
    for (let i = from; i <= items.length - size; i++)
      for (const rest of subsets(items, size - 1, i + 1)) yield [items[i], ...rest];
}

/** Fewer linear limits that still conflict: the row that is most broken joins them, until no portfolio is left. */
function narrowed(mandate: Mandate, limits: Constraint[]): Constraint[] {
  const waiting = new Set(limits.filter(({ kind }) => kind === "linear"));
  if (waiting.size <= MANY_ROWS) return limits;
  for (let w: Vector | undefined; ;) {
    checkpoint();
    const constraints = limits.filter((limit) => !waiting.has(limit));
    const found = feasiblePoint(regionOf({ ...mandate, constraints }), w);
    if (!found || waiting.size === 0) return constraints;
    const slacks = [...waiting].map((limit) => ({ limit, slack: measure(limit, found, mandate, () => 0).slack }));
    waiting.delete(slacks.reduce((worst, one) => (one.slack < worst.slack ? one : worst)).limit);
    w = found;
  }
}

/** A set that no portfolio meets, and that one does without any single member. */
function smallestConflict(mandate: Mandate, risks: Risks): Constraint[] {
  const conflicts = (constraints: Constraint[]) => {
    checkpoint();
    return !mayBeFeasible({ ...mandate, constraints }, risks);
  };
  const onPath = mandate.constraints.filter(isOnPath);
  const isLinear = conflicts(onPath);
  const suspects = isLinear ? narrowed(mandate, onPath) : mandate.constraints;
  let members = suspects;
  for (const suspect of suspects) {
    const without = members.filter((member) => member !== suspect);
    if (conflicts(without)) members = without;
  }
  let allowance = isLinear ? MOST_SUBSETS * Math.min(1, (60 / mandate.size) ** 2) : 30;
  for (let size = 1; size < members.length && members.length <= MOST_MARKED; size++) {
    for (const subset of subsets(suspects, size)) {
      if (allowance-- <= 0) return members;
      if (conflicts(subset)) return subset;
    }
  }
  return members;
}

/** Where no one limit can cure the conflict: a member of each conflict in turn, each eased as little as it can be. */
function jointEasing(mandate: Mandate, risks: Risks, first: Constraint[]): Easing[] {
  const dropped: Constraint[] = [];
  let rest = mandate;
  while (dropped.length === 0 || !hasPortfolio(rest, risks)) {
    const members = dropped.length === 0 ? first : mayBeFeasible(rest, risks) ? [] : smallestConflict(rest, risks);
    const member = members.findLast(isMovable);
    if (!member || dropped.length === MOST_REMEDIES || members.length > MOST_MARKED) return [];
    dropped.push(member);
    rest = replacing(rest, member);
  }
  const easings: Easing[] = [];
  for (const member of dropped.toReversed()) {
    rest = { ...rest, constraints: [...rest.constraints, member] };
    if (hasPortfolio(rest, risks)) continue;
    const easing = leastEasing(rest, risks, member);
    if (!easing) return [];
    rest = replacing(rest, member, easing.moved);
    easings.unshift(easing);
  }
  return easings;
}

const quoted = ({ text }: Constraint) => `“${text}”`;
const inWords = ({ member, words }: Easing) => `${quoted(member)} ${words}`;

/** Why one limit cannot hold, where that is more than its size. */
function obstacle(member: Constraint, { fixed }: Mandate): string[] {
  if (member.kind === "maxActive") {
    const weight = largestUnheld(member, fixed);
    const name = member.absent?.weight === weight ? member.absent.name : "An asset that is excluded";
    return weight > member.limit ? [`${name} has ${percent(weight)} of the benchmark, and cannot be held.`] : [];
  }
  if (member.kind !== "each") return [];
  const { bound, groups, limit } = member;
  const needs = (offset: number) => bound !== "max" && (bound === "min" ? limit : offset - limit) > 0;
  const empty = groups.filter(({ members, offset }) => needs(offset) && !members.includes(1)).map(({ name }) => name);
  if (empty.length > 0) return [`No asset in ${listOf(empty)} can be held.`];
  const total = groups.length * limit;
  const isOff = bound === "max" ? total < 1 : bound === "min" && total > 1;
  return isOff ? [`${count(groups.length, "group")} of ${percent(limit)} come to ${percent(total)}.`] : [];
}

function cause(mandate: Mandate, members: Constraint[]): string {
  const region = regionOf({ ...mandate, constraints: members });
  const [lower, upper] = [region.lower, region.upper].map((limits) => limits.filter((_, i) => !mandate.fixed.has(i)));
  const [names, assets] = [
    listOf(members.map(quoted), members.length > MOST_MARKED ? 3 : MOST_MARKED),
    count(lower.length, "asset"),
  ];
  const hasKept = [...mandate.fixed].some(([i, weight]) => weight !== 0 && !mandate.cash.includes(i));
  const total = `${percent(1 - sum([...mandate.fixed.values()]))}${hasKept ? " beside the kept holdings" : ""}`;
  if (members.every(({ kind }) => kind === "max")) {
    return `Under ${names}, ${assets} can hold at most ${percent(sum(upper))}, and weights must add up to ${total}.`;
  }
  if (members.every(({ kind }) => kind === "min")) {
    return `Under ${names}, ${assets} must hold at least ${percent(sum(lower))}, and weights must add up to ${total}.`;
  }
  const sold = mandate.holdings?.forcedTurnover ?? 0;
  const sales = sold > 0 && members.some(({ kind }) => kind === "maxTurnover");
  const note = sales ? `Selling what is held outside the universe takes ${percent(sold)} of turnover.` : "";
  const notes = [note, ...members.flatMap((member) => obstacle(member, mandate))];
  const portfolio = mandate.fixed.size > 0 ? `portfolio whose weights add up to ${total}` : "fully invested portfolio";
  return sentences(`No ${portfolio} meets ${names}${members.length > 1 ? " together" : ""}.`, ...notes);
}

/** Marks each line of a smallest conflict. `withoutRemedies` leaves out the remedies, which take many more solves. */
export function conflictRefusal(mandate: Mandate, risks: Risks, withoutRemedies: boolean): Refusal {
  const members = smallestConflict(mandate, risks);
  const movable = withoutRemedies ? [] : members.filter(isMovable).slice(0, MOST_REMEDIES);
  const alone = movable.flatMap((member) => leastEasing(mandate, risks, member) ?? []);
  const joint = alone.length === 0 && movable.length > 0 ? jointEasing(mandate, risks, members) : [];
  const fixesFor = (member: Constraint): Fix[] => {
    const easings = joint.length > 0 ? joint : alone.filter((easing) => easing.member === member);
    // An edit late in a line goes first, so that it does not shift the place of an earlier one.
    const start = (edit: Edit) => (edit.op === "replace-span" ? edit.span[0] : 0);
    const edits = easings.flatMap(({ edit }) => edit ?? []).sort((a, b) => start(b) - start(a));
    if (edits.length === 0 || edits.length < easings.length) return [];
    const [{ words }] = easings;
    const title =
      joint.length > 0
        ? `Ease ${listOf(joint.map(inWords))}`
        : `${words.startsWith("to") ? "Change" : "Ease"} it ${words}`;
    return [{ title, edits }];
  };
  const message = sentences(
    cause(mandate, members),
    alone.length > 0 && `Ease ${alone.map(inWords).join(", or ")}.`,
    joint.length > 0 &&
      `${joint.length > 1 ? "Other constraints conflict too. " : ""}Ease ${listOf(joint.map(inWords))}.`,
    // A target has no line among the limits, and whether it is in reach is checked only once they can be met.
    alone.length + joint.length > 0 &&
      members.some(({ kind, at, implied }) => kind === "linear" && at.length === 0 && !implied) &&
      "Other constraints may still keep the target out of reach.",
    movable.length > 0 && alone.length + joint.length === 0 && "Several limits will have to be eased or removed.",
  );
  const written = members.filter((member) => !member.implied);
  return new Refusal(
    ...(written.length > 0 ? written : members).slice(0, MOST_MARKED).map((member) => {
      const fixes = fixesFor(member);
      return finding("constraints-conflict", member.at, message, fixes.length > 0 ? { fixes } : {});
    }),
  );
}
