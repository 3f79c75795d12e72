// holdings.
import { nearest, percent } from "../contract/wording.js";
import { attempt, type Finding, finding, refuse } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { sum } from "../numerics/dense.js";
import type { Plan } from "../studies/plan.js";
import { keyAt, type Names } from "./names.js";
import { weightsFrom } from "./tables.js";

export function resolveHoldings({ holdings }: Strategy, names: Names, findings: Finding[]): Plan["holdings"] {
  if (!holdings) return undefined;
  const { shares, weights: written, cash } = holdings;
  if (written && (shares || cash !== undefined)) {
    const message = "Give the holdings either as shares and cash, or as weights. What weights leave of 100% is cash.";
    refuse("incompatible-settings", keyAt("holdings", shares ? "shares" : "cash"), message);
  }
  // A name that the data lacks may be a real holding, which is sold; one that is nearly an asset's is more likely a slip.
  const checkName = (name: string, place: ReturnType<typeof keyAt>) => {
    if (names.series.has(name)) return;
    if (!names.groups.has(name) && !nearest(name, names.assets)) return;
    const doubts: Finding[] = [];
    attempt(doubts, () => names.requireAsset(name, place));
    findings.push(
      ...doubts.map((doubt): Finding => ({ ...doubt, severity: names.groups.has(name) ? "error" : "warning" })),
    );
  };
  if (!written) {
    const held = Object.entries(shares ?? {}).filter(([, number]) => number !== 0);
    for (const [name] of held) checkName(name, keyAt("holdings", "shares", name));
    return { kind: "shares", shares: new Map(held), cash: cash ?? 0 };
  }
  const at = ["holdings", "weights"];
  const weights = weightsFrom(written, at, checkName);
  const total = sum([...weights.values()]);
  if (total > 1 + 1e-6) {
    const message = `These weights add up to ${percent(total, 4)}. What is over 100% is taken as borrowed, and is paid back.`;
    findings.push(finding("weights-sum", at, message));
  }
  return { kind: "weights", weights };
}
