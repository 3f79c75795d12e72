// The mandate on the assets of one window.
import { type Account, cashShare, costRate } from "../../account/account.js";
import { LOOSE_CASH } from "../../account/verdict.js";
import { CASH } from "../../contract/wording.js";
import type { WindowData } from "../../estimators/window.js";
import { type Constraint, type Holdings, type Mandate, regionOf } from "../../rules/constraints/mandate.js";
import { type MandatePlan, UNINVESTED } from "../plan.js";
import { limitsOn } from "./limits.js";
import { vectorOf } from "./selection.js";

/** A trade's cost is spread over the periods until the next one. */
const costPerPeriod = (plan: MandatePlan, asset: string) => costRate(plan, asset) / plan.rebalance;

function holdingsOf(plan: MandatePlan, assets: string[], { weights }: Account): Holdings {
  const inside = new Set(assets);
  const holdings = { weights: vectorOf(weights, assets), forcedTurnover: 0, forcedCost: 0 };
  for (const [asset, weight] of weights) {
    if (inside.has(asset)) continue;
    holdings.forcedTurnover += Math.abs(weight);
    holdings.forcedCost += Math.abs(weight) * costPerPeriod(plan, asset);
  }
  return holdings;
}

/** Investing such an account turns all of it over, so a limit on turnover starts with the next trade. */
export const isAllCash = ({ weights }: Account, plan: MandatePlan): boolean =>
  cashShare(new Map([...weights].map(([asset, weight]) => [asset, Math.abs(weight)])), plan) >= 1 - LOOSE_CASH;

/** The limits without the bounds of one kind on some assets. */
function unbounded(constraints: Constraint[], kind: "min" | "max", columns: number[]): Constraint[] {
  if (columns.length === 0) return constraints;
  return constraints.flatMap((limit) => {
    if (limit.kind !== kind) return limit;
    const assets = limit.assets.filter((i) => !columns.includes(i));
    return assets.length > 0 ? { ...limit, assets } : [];
  });
}

/** What may not be sold has its weight as a floor. Where that is past its `max`, it stays as it is. */
function withFloors(mandate: Mandate, { noSell }: MandatePlan, assets: string[], held: Account): Mandate {
  const { lower, upper } = regionOf(mandate);
  const floors = noSell
    .map((asset) => ({ asset, i: assets.indexOf(asset), limit: held.weights.get(asset) ?? 0 }))
    .filter(({ i, limit }) => i >= 0 && limit > lower[i] && !mandate.fixed.has(i));
  const past = floors.filter(({ i, limit }) => limit > upper[i]);
  const limits = floors.map(({ asset, i, limit }): Constraint => ({
    ...{ kind: "min", assets: [i], onEveryAsset: false, limit },
    ...{ at: ["holdings", "noSell"], text: `no sale of ${asset}`, isHeld: true },
  }));
  return {
    ...mandate,
    constraints: [
      ...unbounded(
        mandate.constraints,
        "max",
        past.map(({ i }) => i),
      ),
      ...limits,
    ],
    fixed: new Map([...mandate.fixed, ...past.map(({ i, limit }) => [i, limit] as const)]),
  };
}

function withEmptyPlaces(
  constraints: Constraint[],
  { emptyPlaces }: MandatePlan,
  { assets, emptyShare = 0 }: WindowData,
) {
  if (!emptyPlaces) return constraints;
  const cash = assets.indexOf(CASH);
  return constraints.map((limit): Constraint => {
    if ((limit.kind !== "min" && limit.kind !== "max") || limit.assets[0] !== cash) return limit;
    const isMoved =
      limit.kind === "min" ? emptyPlaces.areCash && emptyShare > Math.max(limit.limit, 0) : emptyPlaces.areOnlyCash;
    const text = `cash ${limit.kind}: the places that are left empty`;
    return isMoved ? { ...limit, at: ["universe", "select", "above"], text, limit: emptyShare, implied: true } : limit;
  });
}

export function mandateOf(plan: MandatePlan, data: WindowData, held?: Account): Mandate {
  const { assets } = data;
  const excluded = (plan.excluded ?? []).filter((asset) => assets.includes(asset) && !plan.kept.includes(asset));
  const fixed = new Map(plan.kept.map((asset) => [assets.indexOf(asset), held?.weights.get(asset) ?? 0]));
  for (const asset of excluded)
    fixed.set(assets.indexOf(asset), (plan.noSell.includes(asset) && held?.weights.get(asset)) || 0);
  if (plan.cash.includes(UNINVESTED)) fixed.set(assets.indexOf(UNINVESTED), 1 - plan.budget);
  const isFirstPurchase = held !== undefined && isAllCash(held, plan);
  const limits = withEmptyPlaces(limitsOn(plan, data), plan, data).filter(
    ({ kind }) => kind !== "maxTurnover" || !isFirstPurchase,
  );
  const mandate: Mandate = {
    size: assets.length,
    cash: plan.cash.map((name) => assets.indexOf(name)),
    fixed,
    periodsPerYear: plan.periodsPerYear,
    constraints: unbounded(
      limits,
      "min",
      excluded.map((asset) => assets.indexOf(asset)),
    ),
    holdings: held && holdingsOf(plan, assets, held),
    costs: plan.costs && Float64Array.from(assets, (asset) => costPerPeriod(plan, asset)),
  };
  return held && plan.noSell.length > 0 ? withFloors(mandate, plan, assets, held) : mandate;
}

/** Whether the weights depend on what is held. */
export const holdingsMatter = ({ costs, constraints, noSell }: MandatePlan): boolean =>
  costs !== undefined || noSell.length > 0 || constraints.some(({ kind }) => kind === "maxTurnover");

export const withoutTradingLimits = (plan: MandatePlan): MandatePlan => ({
  ...plan,
  costs: undefined,
  noSell: [],
  constraints: plan.constraints.filter(({ kind }) => kind !== "maxTurnover"),
});
