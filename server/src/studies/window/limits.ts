// The limits on the assets of one window.
import { listOf } from "../../contract/wording.js";
import type { WindowData } from "../../estimators/window.js";
import { type Finding, finding } from "../../findings/finding.js";
import { indices, sum } from "../../numerics/dense.js";
import { once } from "../../numerics/once.js";
import type { Constraint } from "../../rules/constraints/mandate.js";
import type { ConstraintPlan, MandatePlan, Weights } from "../plan.js";
import { vectorOf } from "./selection.js";

/** The weights of this window's benchmark, which may hold assets that the window lacks. */
const benchmarkIn = ({ assets, benchmark, benchmarkWeights }: WindowData): Weights =>
  benchmark.kind === "weights"
    ? new Map(assets.map((asset, i) => [asset, benchmark.weights[i]]))
    : (benchmarkWeights ?? new Map());

function onAssets(
  constraint: ConstraintPlan,
  plan: MandatePlan,
  assets: string[],
  benchmark: () => Weights,
): Constraint[] {
  const { at, text, limit, implied } = constraint;
  const written = { at, text, limit, implied };
  if (constraint.kind === "linear") {
    const { terms, activeTerms = [], below, above, form } = constraint;
    const offset = sum([...activeTerms].map(([asset, coefficient]) => coefficient * (benchmark().get(asset) ?? 0)));
    return [{ ...written, kind: "linear", coefficients: vectorOf(terms, assets), offset, below, above, form }];
  }
  if (constraint.kind === "each") {
    const { bound } = constraint;
    const groups = [...constraint.groups].map(([name, members]) => ({
      name,
      members: vectorOf(new Map(members.map((asset) => [asset, 1])), assets),
      offset: bound === "active" ? sum(members.map((asset) => benchmark().get(asset) ?? 0)) : 0,
    }));
    return [{ ...written, kind: "each", bound, groups }];
  }
  if (constraint.kind === "maxActive") {
    const [inside, excepted] = [new Set(assets), new Set([...plan.cash, ...plan.kept])];
    const [absent] = [...benchmark()]
      .flatMap(([name, weight]) => (inside.has(name) ? [] : { name, weight: Math.abs(weight) }))
      .sort((a, b) => b.weight - a.weight);
    const rest = indices(assets.length).filter((i) => !excepted.has(assets[i]));
    return [{ ...written, kind: "maxActive", assets: rest, benchmark: vectorOf(benchmark(), assets), absent }];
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

export function limitsOn(plan: MandatePlan, data: WindowData): Constraint[] {
  const benchmark = once(() => benchmarkIn(data));
  return plan.constraints.flatMap((constraint) => onAssets(constraint, plan, data.assets, benchmark));
}

export function constraintsOnAbsentAssets(plan: MandatePlan, assets: string[]): Finding[] {
  const inside = new Set(assets);
  return plan.constraints.flatMap((constraint) => {
    if (constraint.kind === "maxActive" && plan.kept.length > 0) {
      const message = `“${constraint.text}” does not hold for ${listOf(plan.kept)}, since a kept holding is not traded.`;
      return finding("kept-past-limit", constraint.at, message, { severity: "info" });
    }
    const named =
      "named" in constraint ? constraint.named : "asset" in constraint ? [constraint.asset ?? []].flat() : [];
    const absent = named.filter((asset) => !inside.has(asset));
    const message = `${listOf(absent)} cannot be held in this window, so “${constraint.text}” takes a weight of 0 there.`;
    return absent.length > 0 ? finding("outside-universe", constraint.at, message) : [];
  });
}
