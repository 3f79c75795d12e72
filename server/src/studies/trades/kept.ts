// Holdings that stay as they are: which those are in a window, and what that means for the limits.
import { count, listOf, percent, sentences } from "../../contract/wording.js";
import { type Finding, finding, type Fix, setFix } from "../../findings/finding.js";
import { sum } from "../../numerics/dense.js";
import type { Mandate } from "../../rules/constraints/mandate.js";
import {
  type ConstraintPlan,
  isComparedMix,
  type MandatePlan,
  type MethodPlan,
  type Universe,
  type Weights,
} from "../plan.js";
import { type Selection, withAdded } from "../window/selection.js";
import { FEWEST_TO_EXTEND, isEnough, seenIn } from "../window/short-history.js";
import type { HoldingsPlan } from "./plan.js";

export const namesHeld = (holdings: HoldingsPlan | undefined): string[] => [...(holdings?.places.keys() ?? [])];

/** Under `others: keep` or `noSell`, a holding that the window leaves out is a column of it all the same. */
export const withKept = (selection: Selection, holdings: HoldingsPlan | undefined): Selection =>
  withAdded(selection, holdings?.keepsOthers ? namesHeld(holdings) : (holdings?.noSell ?? []));

export function keptIn({ added }: Selection, { kept, cash }: MandatePlan): string[] {
  return [...new Set([...kept, ...added.filter((name) => !cash.includes(name))])];
}

const isBound = (constraint: ConstraintPlan): constraint is ConstraintPlan & { kind: "min" | "max" } =>
  constraint.kind === "min" || constraint.kind === "max";

/** The method with the window's kept holdings fixed. Their own bounds give way, since no rule could meet them. */
export function keeping(method: MethodPlan, selection: Selection): MethodPlan {
  const kept = keptIn(selection, method.mandate);
  if (kept.length === 0 || isComparedMix(method)) return method;
  const constraints = method.mandate.constraints.filter(
    (constraint) => !(isBound(constraint) && kept.includes(constraint.asset ?? "")),
  );
  return { ...method, mandate: { ...method.mandate, kept, constraints } };
}

export function keptPastBounds({ constraints, noSell }: MandatePlan, kept: string[], held: Weights): Finding[] {
  return [...new Set([...kept, ...noSell])].flatMap((asset) =>
    (kept.includes(asset) ? (["min", "max"] as const) : (["max"] as const)).flatMap((kind) => {
      const ofKind = constraints.filter(isBound).filter((constraint) => constraint.kind === kind);
      const bound = ofKind.find((one) => one.asset === asset) ?? ofKind.find((one) => one.asset === undefined);
      const weight = held.get(asset) ?? 0;
      if (!bound || (kind === "max" ? weight - bound.limit : bound.limit - weight) < 1e-9) return [];
      const message = `${asset} is kept at ${percent(weight)}, which breaks “${bound.text}”. The limit holds for the other assets. To meet it, let ${asset} be traded.`;
      return finding("kept-past-limit", bound.implied ? ["holdings"] : bound.at, message);
    }),
  );
}

/** A holding that may not be sold stays as it is where it is past its limit against the benchmark. */
export function unsoldPastActive(
  { noSell }: MandatePlan,
  { constraints, fixed }: Mandate,
  assets: string[],
): Finding[] {
  return constraints.flatMap((limit) => {
    if (limit.kind !== "maxActive") return [];
    const past = limit.assets.filter(
      (i) => noSell.includes(assets[i]) && (fixed.get(i) ?? -Infinity) > limit.benchmark[i] + limit.limit,
    );
    const message = `${listOf(past.map((i) => assets[i]))} may not be sold, which breaks “${limit.text}”. The limit holds for the other assets.`;
    return past.length > 0 ? finding("kept-past-limit", limit.at, message) : [];
  });
}

/** The returns that a holding has in the window: all of them, some, or too few to say anything. */
export function historyOf({ data, stated }: Universe, { rows, merged }: Selection, asset: string) {
  if (!data || !rows) return { isUsable: stated?.assets.includes(asset) === true, lacks: 0 };
  const isSeen = seenIn(data.history, asset, { rows, merged });
  return { isUsable: isEnough(isSeen), lacks: rows.length - sum(isSeen) };
}

/** More holdings than this that fare alike share one finding. */
const MOST_TOLD_APART = 3;

const keepFixes = (assets: string[]): Fix[] => [
  ...assets.slice(0, MOST_TOLD_APART).map((asset): Fix => ({
    title: `Keep ${asset}`,
    edits: [{ op: "append", path: ["holdings", "keep"], value: asset }],
  })),
  setFix("Keep every holding outside the universe", ["holdings", "others"], "keep"),
];

/** What becomes of each holding that the rule may not choose, and what the figures know of it. */
export function holdingsOutside(
  holdings: HoldingsPlan,
  held: Weights,
  universe: Universe,
  selection: Selection,
): Finding[] {
  const n = selection.rows?.length ?? 0;
  const share = (asset: string) => `${asset} (${percent(held.get(asset) ?? 0)} of the portfolio)`;
  const placeOf = (asset: string) => holdings.places.get(asset) ?? ["holdings"];
  const outside = namesHeld(holdings).filter(
    (asset) => !selection.assets.includes(asset) || selection.added.includes(asset),
  );
  const kept = outside.filter((asset) => selection.added.includes(asset));
  const sold = outside.filter((asset) => !kept.includes(asset));
  for (const some of [kept, sold]) some.sort((a, b) => Math.abs(held.get(b) ?? 0) - Math.abs(held.get(a) ?? 0));

  const ofOne = (asset: string) => {
    const at = placeOf(asset);
    const { isUsable, lacks } = historyOf(universe, selection, asset);
    const isKept = kept.includes(asset);
    const figures = isKept ? "All figures" : "The figures of the current portfolio";
    const said: Finding[] = [];
    if (!isKept) {
      const message = `${share(asset)} is not among the assets that can be held, so it is ${(held.get(asset) ?? 0) > 0 ? "sold" : "bought back"}.`;
      said.push(finding("holding-sold", at, message, { fixes: keepFixes([asset]) }));
    }
    if (!isUsable) {
      const has = !universe.data
        ? "no assumptions"
        : lacks === n
          ? "no history in the window"
          : `only ${count(n - lacks, "return")} in the window, where ${FEWEST_TO_EXTEND} are needed`;
      const message = `${share(asset)} ${isKept ? "is kept, but " : ""}has ${has}. ${figures} leave out its risk and return, and count it as cash. Add ${universe.data ? "its prices under data.prices" : "it to the assumptions"}.`;
      said.push(finding("holding-without-history", at, message));
    } else if (lacks > 0) {
      const message = `${asset} has returns in ${n - lacks} of the window's ${n} periods. ${figures} estimate the rest from how it moved with the older assets.`;
      said.push(finding("history-extended", at, message));
    }
    return said;
  };
  const ofMany = (assets: string[]) => {
    const size = (some: string[]) => percent(sum(some.map((asset) => Math.abs(held.get(asset) ?? 0))));
    const named = (some: string[]) => `${listOf(some, 6)} (${size(some)} of the portfolio)`;
    const unknown = assets.filter((asset) => !historyOf(universe, selection, asset).isUsable);
    const young = assets.filter((asset) => !unknown.includes(asset) && historyOf(universe, selection, asset).lacks > 0);
    const at = placeOf(assets[0]);
    const figures = assets === kept ? "All figures" : "The figures of the current portfolio";
    const asCash = `${figures} count ${unknown.length < assets.length || assets === kept ? named(unknown) : "them"} as cash, for lack of ${universe.data ? "a history" : "assumptions"}.`;
    const closed = `${named(assets)} are not among the assets that can be held, so they are sold, or bought back if short.`;
    const extended = `${figures} estimate the earlier returns of ${listOf(young)} from the older assets.`;
    return [
      assets === sold &&
        finding("holding-sold", at, sentences(closed, unknown.length > 0 && asCash), { fixes: keepFixes(assets) }),
      assets === kept && unknown.length > 0 && finding("holding-without-history", at, asCash),
      young.length > 0 && finding("history-extended", at, extended),
    ].filter((one) => one !== false);
  };
  const findings = [sold, kept].flatMap((some) => (some.length > MOST_TOLD_APART ? ofMany(some) : some.flatMap(ofOne)));
  const { data, stated } = universe;
  const inferred = outside.filter(
    (asset) =>
      data &&
      stated?.mean &&
      Number.isNaN(stated.mean[stated.assets.indexOf(asset)] ?? NaN) &&
      historyOf(universe, selection, asset).isUsable,
  );
  if (inferred.length > 0) {
    const message = `The assumptions have no mean for ${listOf(inferred.map(share), 6)}. The figures take that of the window, moved as the forecasts move the assets that it follows. Add a forecast.`;
    findings.push(finding("forecast-inferred", placeOf(inferred[0]), message));
  }
  if (holdings.keepsOthers && kept.length > 0) {
    const message = `${listOf(kept.map(share), 20)} ${kept.length > 1 ? "are" : "is"} outside the universe, and neither bought nor sold.`;
    findings.push(finding("holding-kept", ["holdings", "others"], message));
  }
  return findings;
}
