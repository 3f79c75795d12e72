// What a portfolio holds of each attribute.
import type { Exposures } from "../../contract/results/limits.js";
import { CASH } from "../../contract/wording.js";
import { sum } from "../../numerics/dense.js";
import { UNINVESTED } from "../plan.js";
import type { AttributesPlan } from "./limit-plan.js";

/**
 * Cash has no attributes: it adds nothing to a sum, and is in no group. A column is
 * left out if it lacks a value for an asset that is held.
 */
export function exposuresOf({ groupings, numbers }: AttributesPlan, weights: ReadonlyMap<string, number>): Exposures {
  const held = [...weights].filter(([, weight]) => weight !== 0);
  const isCash = (asset: string) => asset === CASH || asset === UNINVESTED;
  const weightIn = (members: string[]) => sum(members.map((asset) => weights.get(asset) ?? 0));
  const ofGroups = [...groupings].flatMap(([header, groups]) => {
    const grouped = new Set([...groups.values()].flat());
    if (!held.every(([asset]) => grouped.has(asset) || isCash(asset))) return [];
    return [[header, Object.fromEntries([...groups].map(([value, members]) => [value, weightIn(members)]))]];
  });
  const ofNumbers = [...numbers]
    .map(([header, { values }]) => [
      header,
      sum(held.map(([asset, weight]) => weight * (values.get(asset) ?? (isCash(asset) ? 0 : NaN)))),
    ])
    .filter(([, total]) => !Number.isNaN(total));
  return Object.fromEntries([...ofGroups, ...ofNumbers]);
}

/** For each column of numbers, whether its table gives it in percent. */
export const exposureUnitsOf = ({ numbers }: AttributesPlan): Record<string, "fraction" | "number"> =>
  Object.fromEntries([...numbers].map(([header, { isFraction }]) => [header, isFraction ? "fraction" : "number"]));
