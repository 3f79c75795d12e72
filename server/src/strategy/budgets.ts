// A method's risk budgets.
import { listOf } from "../contract/wording.js";
import { type Finding, type KeyPath, refuse } from "../findings/finding.js";
import type { MethodSettings } from "../generated/strategy.js";
import type { BudgetPlan } from "../studies/plan.js";
import { fraction } from "./fraction.js";
import { keyAt, type Names } from "./names.js";
import { totalOf } from "./tables.js";

/** Every asset comes under one entry: its own, else its group's, else `default`. */
export function resolveBudgets(
  written: NonNullable<MethodSettings["budgets"]>,
  at: KeyPath,
  names: Names,
  findings: Finding[],
): BudgetPlan[] {
  const shares = new Map(
    Object.entries(written).map(([name, share = 0]) => [
      name,
      fraction(share, [...at, name], { suspectFrom: 1.000001, least: 0, most: 1 }),
    ]),
  );
  const named = [...shares.keys()].filter((name) => name !== "default" || names.isKnown(name));
  const entries = named.map((name): [string, string] => [name, name]);
  const entryOf = names.byAsset(entries, at, (a, b) => a === b);
  const without = shares.has("default") ? [] : names.candidates.filter((asset) => !entryOf.has(asset));
  if (without.length > 0) {
    const message = `No risk budget is given for ${listOf(without)}. Name ${without.length > 1 ? "them" : "it"}, or add a default, which the other assets share. A budget of 0 leaves an asset out.`;
    refuse("missing-setting", keyAt(...at), message);
  }
  const total = totalOf(shares, at, "scaled to 100%", findings);
  return [...shares].map(([name, share]) => {
    const assets = names.candidates.filter((asset) => (entryOf.get(asset) ?? "default") === name);
    if (assets.length === 0 && share > 0) {
      const message = `No asset is left to bear the budget of ${name}, since each comes under another entry. Remove this one.`;
      refuse("incompatible-settings", keyAt(...at, name), message);
    }
    return { assets, share: share / total };
  });
}
