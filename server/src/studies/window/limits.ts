// The limits on the assets of one window.
import { listOf } from "../../contract/wording.js";
import type { WindowData } from "../../estimators/window.js";
import { type Finding, finding } from "../../findings/finding.js";
import { indices } from "../../numerics/dense.js";
import type { Constraint } from "../../rules/constraints/mandate.js";
import type { ConstraintPlan, MandatePlan } from "../plan.js";
import { vectorOf } from "./selection.js";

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

export const limitsOn = (plan: MandatePlan, { assets }: WindowData): Constraint[] =>
  plan.constraints.flatMap((constraint) => onAssets(constraint, plan, assets));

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
