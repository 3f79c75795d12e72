// The constraints as the user wrote them, on the assets of one window.
import type { KeyPath } from "../../findings/finding.js";
import { dot, sum, tabulate, type Vector } from "../../numerics/dense.js";
import { budgetRow, type Region, traded } from "../../solver/region.js";
import { TOLERANCES } from "../../solver/tolerances.js";

export interface WrittenLimit {
  /** The floor that holdings.noSell puts at the weight that is held. */
  isHeld?: true;
  at: KeyPath;
  text: string;
  /** As the user writes it: volatilities are annual, and a CVaR is per period. */
  limit: number;
  /** A default, which no line states. */
  implied?: boolean;
}

export type PortfolioLimit = "maxGross" | "maxTurnover" | RiskKind | "maxAssets" | "minPosition";
export type RiskKind = "maxVolatility" | "maxTrackingError" | "maxCvar";

export type EachBound = "min" | "max" | "active";

/** How a line of constraints.linear is written. */
export interface LinearForm {
  /** Its value is a plain number, such as a duration, and not a share of the capital. */
  isNumber: boolean;
  isDifference: boolean;
  /** The power of ten nearest to the size of the attributes that it sums. */
  scale: number;
  /** The side of the line that holds the limit. */
  side?: { span: readonly [number, number]; text: string; isLoneNumber: boolean };
}

export type Constraint = WrittenLimit &
  (
    | { kind: "min" | "max"; assets: number[]; onEveryAsset: boolean }
    /** limit − below ≤ coefficientsᵀw + charges·|w − held| − offset ≤ limit + above. The offset is the benchmark's sum. */
    | {
        kind: "linear";
        coefficients: Vector;
        charges?: Vector;
        offset?: number;
        below: number;
        above: number;
        form?: LinearForm;
      }
    /** On the weight of each group, or with "active" on its distance from the offset. */
    | { kind: "each"; bound: EachBound; groups: { name: string; members: Vector; offset: number }[] }
    /** |w − benchmark| ≤ limit for `assets`. `absent` is the benchmark's largest member that the window lacks. */
    | { kind: "maxActive"; assets: number[]; benchmark: Vector; absent?: { name: string; weight: number } }
    | { kind: PortfolioLimit }
  );

export interface Holdings {
  weights: Vector;
  /** What is held outside the window's assets must be sold: its size, and the cost per period. */
  forcedTurnover: number;
  forcedCost: number;
}

export interface Mandate {
  size: number;
  periodsPerYear: number;
  constraints: Constraint[];
  /** Absent for a first purchase, which is free of costs and of the turnover limit. */
  holdings?: Holdings;
  /** Per unit traded, spread over the rebalance interval. */
  costs?: Vector;
  /** Cash, and what a budget leaves uninvested. These are no positions: they trade for free, and count in no total. */
  cash: number[];
  /** Weights that no rule may change: what a budget leaves uninvested, and kept holdings. */
  fixed: Map<number, number>;
}

export const isRiskLimit = (kind: Constraint["kind"]): kind is RiskKind =>
  kind === "maxVolatility" || kind === "maxTrackingError" || kind === "maxCvar";

export const isDiscrete = ({ kind }: Constraint): boolean => kind === "maxAssets" || kind === "minPosition";

/** Whether the path, and so the bootstrap, takes it into account. */
export const isOnPath = (constraint: Constraint): boolean => !isRiskLimit(constraint.kind) && !isDiscrete(constraint);

export const limitOf = ({ constraints }: Mandate, kind: PortfolioLimit): number | undefined =>
  constraints.find((constraint) => constraint.kind === kind)?.limit;

export const costOf = ({ holdings, costs }: Mandate, w: Vector): number =>
  holdings ? traded(w, holdings.weights, costs) + holdings.forcedCost : 0;

/** The column of cash, if a rule may choose its weight. */
export const freeCashOf = ({ cash, fixed }: Mandate): number | undefined => cash.find((i) => !fixed.has(i));

export const forcedCostOf = ({ holdings }: Mandate): number => holdings?.forcedCost ?? 0;

type ActiveLimit = Extract<Constraint, { kind: "maxActive" }>;

/** The benchmark's largest weight in an asset that cannot be held. */
export const largestUnheld = ({ assets, benchmark, absent }: ActiveLimit, fixed: Mandate["fixed"]): number =>
  assets.reduce((most, i) => (fixed.get(i) === 0 ? Math.max(most, Math.abs(benchmark[i])) : most), absent?.weight ?? 0);

/** Each asset's distance from the benchmark. It is NaN for a holding that cannot be traded, which the limit spares. */
export const activeSizes = (
  { assets, benchmark }: ActiveLimit,
  w: Vector,
  { fixed }: Pick<Mandate, "fixed">,
): number[] => assets.map((i) => (fixed.get(i) ? NaN : Math.abs(w[i] - benchmark[i])));

/** What the limit is set against, for each group. */
export const groupSizes = ({ bound, groups }: Extract<Constraint, { kind: "each" }>, w: Vector): number[] =>
  groups.map(({ members, offset }) => (bound === "active" ? Math.abs(dot(members, w) - offset) : dot(members, w)));

export function regionOf({ size: m, constraints, holdings, costs, cash, fixed }: Mandate): Region {
  const filled = (value: number) => new Float64Array(m).fill(value);
  const region: Region = { lower: filled(-Infinity), upper: filled(Infinity), rows: [budgetRow(m)] };
  const positions = tabulate(m, (i) => Number(!cash.includes(i)));
  const open = { linear: filled(0), lower: -Infinity };
  for (const constraint of constraints) {
    const { kind, limit } = constraint;
    if (kind === "min" || kind === "max") {
      for (const i of constraint.assets) region[kind === "min" ? "lower" : "upper"][i] = limit;
    } else if (kind === "linear") {
      const { coefficients, charges, offset = 0, below, above, form } = constraint;
      // The solver's tolerances suit rows whose entries are near 1.
      const scale = form?.scale ?? 1;
      const [lower, upper] = [limit + offset - below, limit + offset + above].map((end) => end / scale);
      region.rows.push({
        linear: scale === 1 ? coefficients : coefficients.map((entry) => entry / scale),
        trade: charges,
        lower,
        upper,
      });
    } else if (kind === "each") {
      const { bound, groups } = constraint;
      const [lower, upper] = { min: [limit, Infinity], max: [-Infinity, limit], active: [-limit, limit] }[bound];
      for (const { members, offset } of groups)
        region.rows.push({ linear: members, lower: offset + lower, upper: offset + upper });
    } else if (kind === "maxGross") {
      region.rows.push({ ...open, gross: positions, upper: limit });
    } else if (kind === "maxTurnover" && holdings) {
      region.rows.push({ ...open, trade: positions, upper: limit - holdings.forcedTurnover });
    }
  }
  // It narrows the bounds, so it comes after them.
  for (const constraint of constraints) {
    if (constraint.kind !== "maxActive") continue;
    const { assets, benchmark, limit } = constraint;
    for (const i of assets) {
      region.lower[i] = Math.max(region.lower[i], benchmark[i] - limit);
      region.upper[i] = Math.min(region.upper[i], benchmark[i] + limit);
      if (Math.abs(region.lower[i] - region.upper[i]) < TOLERANCES.tie) region.upper[i] = region.lower[i];
    }
    const forced = largestUnheld(constraint, fixed);
    if (forced > limit + TOLERANCES.tie) region.rows.push({ ...open, upper: limit - forced });
  }
  for (const [i, weight] of fixed) region.lower[i] = region.upper[i] = weight;
  if (holdings && costs?.some((cost) => cost > 0)) region.costs = costs;
  if (region.costs || region.rows.some((row) => row.trade)) region.held = holdings?.weights;
  return region;
}

/** An equality is eased on both sides. */
export function eased(constraint: Constraint, by: number): Constraint {
  if (constraint.kind === "linear")
    return { ...constraint, below: constraint.below + by, above: constraint.above + by };
  const isFloor =
    constraint.kind === "min" ||
    constraint.kind === "minPosition" ||
    (constraint.kind === "each" && constraint.bound === "min");
  return { ...constraint, limit: constraint.limit + (isFloor ? -by : by) };
}

export const replacing = (mandate: Mandate, old: Constraint, replacement?: Constraint): Mandate => ({
  ...mandate,
  constraints: mandate.constraints.flatMap((constraint) => (constraint === old ? (replacement ?? []) : constraint)),
});

/** A constraint's present value, and how far inside its limit that is. */
export function measure(
  constraint: Constraint,
  w: Vector,
  { holdings, cash, fixed }: Mandate,
  riskOf: (kind: RiskKind) => number,
): { value: number; slack: number } {
  const { limit } = constraint;
  const atMost = (value: number) => ({ value, slack: limit - value });
  const atLeast = (value: number) => ({ value, slack: value - limit });
  const positions = (but = cash) => w.filter((weight, i) => weight !== 0 && !but.includes(i)).map(Math.abs);
  const changes = (held: Vector) => w.map((weight, i) => (cash.includes(i) ? 0 : Math.abs(weight - held[i])));
  switch (constraint.kind) {
    case "min":
      return atLeast(constraint.assets.reduce((least, i) => Math.min(least, w[i]), Infinity));
    case "max":
      return atMost(constraint.assets.reduce((most, i) => Math.max(most, w[i]), -Infinity));
    case "linear": {
      const value =
        dot(constraint.coefficients, w) + traded(w, holdings?.weights, constraint.charges) - (constraint.offset ?? 0);
      return { value, slack: Math.min(value - limit + constraint.below, limit + constraint.above - value) };
    }
    case "each": {
      const sizes = groupSizes(constraint, w);
      return constraint.bound === "min" ? atLeast(Math.min(...sizes)) : atMost(Math.max(...sizes));
    }
    case "maxActive":
      return atMost(
        activeSizes(constraint, w, { fixed }).reduce(
          (most, size) => (size > most ? size : most),
          constraint.absent?.weight ?? 0,
        ),
      );
    case "maxGross":
      return atMost(sum(positions()));
    case "maxTurnover":
      return atMost(holdings ? sum(changes(holdings.weights)) + holdings.forcedTurnover : 0);
    case "maxAssets":
      return atMost(positions().length);
    case "minPosition": {
      const sizes = positions([...cash, ...fixed.keys()]);
      return sizes.length > 0 ? atLeast(Math.min(...sizes)) : { value: 0, slack: limit };
    }
    default:
      return atMost(riskOf(constraint.kind));
  }
}
