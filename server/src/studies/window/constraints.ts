// The mandate on the assets of one window.
import type { WindowData } from "../../estimators/window.js";
import type { Holdings, Mandate } from "../../rules/constraints/mandate.js";
import { type MandatePlan, UNINVESTED, type Weights } from "../plan.js";
import { limitsOn } from "./limits.js";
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

export function mandateOf(plan: MandatePlan, data: WindowData, held?: Weights): Mandate {
  const { assets } = data;
  const fixed = new Map(plan.kept.map((asset) => [assets.indexOf(asset), held?.get(asset) ?? 0]));
  if (plan.cash.includes(UNINVESTED)) fixed.set(assets.indexOf(UNINVESTED), 1 - plan.budget);
  return {
    size: assets.length,
    cash: plan.cash.map((name) => assets.indexOf(name)),
    fixed,
    periodsPerYear: plan.periodsPerYear,
    constraints: limitsOn(plan, data),
    holdings: holdingsOf(plan, assets, held),
    costs: plan.costs && Float64Array.from(assets, (asset) => costPerPeriod(plan, asset)),
  };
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
