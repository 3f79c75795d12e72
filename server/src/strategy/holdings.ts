// holdings.
import { nearest, percent } from "../contract/wording.js";
import { attempt, type Finding, finding, type Place, refuse } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { sum } from "../numerics/dense.js";
import type { History } from "../studies/history.js";
import { CASH } from "../studies/plan.js";
import type { HoldingsPlan } from "../studies/trades/plan.js";
import { keyAt, type Names, unknownName } from "./names.js";
import { weightsFrom } from "./tables.js";

type Written = NonNullable<Strategy["holdings"]>;

/** A name that the data lacks may be a real holding; one that is nearly an asset's is more likely a slip. */
function checkName(name: string, place: Place, names: Names, findings: Finding[]): void {
  if (names.series.has(name)) return;
  if (!names.groups.has(name) && !nearest(name, names.assets)) return;
  const doubts: Finding[] = [];
  attempt(doubts, () => names.requireAsset(name, place));
  findings.push(
    ...doubts.map((doubt): Finding => ({ ...doubt, severity: names.groups.has(name) ? "error" : "warning" })),
  );
}

function asWeights(written: NonNullable<Written["weights"]>, hasCash: boolean, names: Names, findings: Finding[]) {
  const at = ["holdings", "weights"];
  const weights = weightsFrom(written, at, (name, place) => checkName(name, place, names, findings));
  const total = sum([...weights.values()]);
  if (total > 1 + 1e-6) {
    const message = `These weights add up to ${percent(total, 4)}. What is over 100% is taken as borrowed, and is paid back.`;
    findings.push(finding("weights-sum", at, message));
  }
  // Cash is whatever the positions leave.
  if (hasCash) weights.delete(CASH);
  const places = new Map([...weights.keys()].map((name) => [name, keyAt(...at, name)]));
  return { kind: "weights", weights, places } as const;
}

function asShares({ shares: written = {}, cash = 0 }: Written, names: Names, findings: Finding[]) {
  const shares = new Map(Object.entries(written).filter(([, number]) => number !== 0));
  const places = new Map([...shares.keys()].map((name) => [name, keyAt("holdings", "shares", name)]));
  for (const [name, place] of places) checkName(name, place, names, findings);
  return { kind: "shares", shares, cash, places, statedPrices: new Map<string, number>() } as const;
}

/** `kept` are those that stay as they are in every window. */
export function resolveHoldings(
  { holdings: written, cash: cashSection }: Strategy,
  names: Names,
  history: History | undefined,
  findings: Finding[],
): { holdings?: HoldingsPlan; kept: string[] } {
  if (!written) return { kept: [] };
  const { shares, weights, cash, file, keep = [], others } = written;
  if (weights && (shares || file !== undefined || cash !== undefined)) {
    const message = "Give the holdings either as shares and cash, or as weights. What weights leave of 100% is cash.";
    refuse("incompatible-settings", keyAt("holdings", shares ? "shares" : file ? "file" : "cash"), message);
  }
  if (!weights && !shares && file === undefined && cash === undefined)
    refuse("missing-setting", keyAt("holdings"), "Say what is held: give a file, shares and cash, or weights.");
  const owned = weights
    ? asWeights(weights, cashSection !== undefined, names, findings)
    : asShares(written, names, findings);
  const held = [...owned.places.keys()];
  keep.forEach((name, position) => {
    if (!held.includes(name))
      findings.push(
        unknownName(name, ["holdings", "keep", position], "holding", held, "Only what is held can be kept."),
      );
  });
  const keepsOthers = others === "keep";
  const kept = held.filter((name) => keep.includes(name) || (keepsOthers && !names.assets.has(name)));
  for (const name of owned.kind === "shares" && history ? kept : []) {
    if (owned.kind !== "shares" || history?.prices.has(name) || owned.statedPrices.has(name)) continue;
    const message = `${name} is kept, but has no price, so the account's value, the weights and all figures leave it out. Add its prices under data.prices.`;
    findings.push(finding("holding-without-history", owned.places.get(name) ?? ["holdings"], message));
    owned.shares.delete(name);
    owned.places.delete(name);
  }
  return { holdings: { ...owned, keepsOthers }, kept: kept.filter((name) => owned.places.has(name)) };
}
