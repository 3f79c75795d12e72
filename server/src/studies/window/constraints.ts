// The mandate on the assets of one window.
import { listOf } from "../../contract/wording.js";
import { type Finding, finding } from "../../findings/finding.js";
import { indices } from "../../numerics/dense.js";
import type { Constraint, Holdings, Mandate } from "../../rules/constraints/mandate.js";
import { type ConstraintPlan, type MandatePlan, UNINVESTED, type Weights } from "../plan.js";
import { vectorOf } from "./selection.js";

export const costRate = ({ costs, cash }: MandatePlan, asset: string): number =>
  cash.includes(asset) ? 0 : (costs?.byAsset.get(asset) ?? costs?.otherwise ?? 0);

/** A trade's cost is spread over the periods until the next one. */
const costPerPeriod = (plan: MandatePlan, asset: string) => costRate(plan, asset) / plan.rebalance;

function holdingsOf(plan: MandatePlan, assets: string[], held: Weights | undefined): Holdings | undefined {
  if (!held || held.size === 0) return undefined;
  const inside = new Set(assets);
  const holdings = { weights: vectorOf(held, assets), forcedTurnover: 0, forcedCost: 0 };
  for (const [asset, weight] of held) {
    if (inside.has(asset)) continue;
    holdings.forcedTurnover += Math.abs(weight);
    holdings.forcedCost += Math.abs(weight) * costPerPeriod(plan, asset);
  }
  return holdings;
}

function onAssets(constraint: ConstraintPlan, plan: MandatePlan, assets: string[]): Constraint[] {
  const { at, text, limit, implied } = constraint;
  const written = { at, text, limit, implied };
  if (constraint.kind === "linear") {
    const { terms, below, above } = constraint;
    return [{ ...written, kind: "linear", coefficients: vectorOf(terms, assets), below, above }];
  }
  if (constraint.kind !== "min" && constraint.kind !== "max") return [{ ...written, kind: constraint.kind }];
  const { kind, asset } = constraint;
  if (!Number.isFinite(limit)) return [];
  if (asset === undefined) {
    const withOwn = plan.constraints.map((other) => (other.kind === kind ? other.asset : undefined));
    const excepted = new Set([...withOwn, ...plan.cash, ...plan.kept]);
    const rest = indices(assets.length).filter((i) => !excepted.has(assets[i]));
    return rest.length > 0 ? [{ ...written, kind, assets: rest, onEveryAsset: true }] : [];
  }
  if (assets.includes(asset)) return [{ ...written, kind, assets: [assets.indexOf(asset)], onEveryAsset: false }];
  // An asset that cannot be held has a weight of 0, which the limit may forbid.
  const [below, above] = kind === "min" ? [0, Infinity] : [Infinity, 0];
  return [{ ...written, kind: "linear", coefficients: new Float64Array(assets.length), below, above }];
}

export function mandateOf(plan: MandatePlan, assets: string[], held?: Weights): Mandate {
  const fixed = new Map(plan.kept.map((asset) => [assets.indexOf(asset), held?.get(asset) ?? 0]));
  if (plan.cash.includes(UNINVESTED)) fixed.set(assets.indexOf(UNINVESTED), 1 - plan.budget);
  return {
    size: assets.length,
    cash: plan.cash.map((name) => assets.indexOf(name)),
    fixed,
    periodsPerYear: plan.periodsPerYear,
    constraints: plan.constraints.flatMap((constraint) => onAssets(constraint, plan, assets)),
    holdings: holdingsOf(plan, assets, held),
    costs: plan.costs && Float64Array.from(assets, (asset) => costPerPeriod(plan, asset)),
  };
}

export function constraintsOnAbsentAssets(plan: MandatePlan, assets: string[]): Finding[] {
  const inside = new Set(assets);
  return plan.constraints.flatMap((constraint) => {
    const named =
      "named" in constraint ? constraint.named : "asset" in constraint ? [constraint.asset ?? []].flat() : [];
    const absent = named.filter((asset) => !inside.has(asset));
    const message = `${listOf(absent)} cannot be held in this window, so “${constraint.text}” takes a weight of 0 there.`;
    return absent.length > 0 ? finding("outside-universe", constraint.at, message) : [];
  });
}

export const holdingsMatter = ({ costs, constraints }: Pick<MandatePlan, "costs" | "constraints">): boolean =>
  costs !== undefined || constraints.some(({ kind }) => kind === "maxTurnover");

/**
 * The mandate for the expected figures of an optimisation. The move from the holdings is made once, so a year's figures
 * bear its cost once, however often the portfolio is rebalanced after that.
 */
export function withCostOnce(mandate: Mandate, { rebalance, periodsPerYear }: MandatePlan): Mandate {
  const share = Math.min(1, rebalance / periodsPerYear);
  const { costs, holdings } = mandate;
  return {
    ...mandate,
    costs: costs?.map((cost) => share * cost),
    holdings: holdings && { ...holdings, forcedCost: share * holdings.forcedCost },
  };
}
