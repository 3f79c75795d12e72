// The part of a window in which an asset has returns of its own.
import { type Fix, setFix } from "../../findings/finding.js";
import { indices, placed, sum, type Vector } from "../../numerics/dense.js";
import type { History } from "../history.js";
import { isDeferred, type Stretches, valuesOver } from "./gaps.js";
import { isKnown } from "./periods.js";

/** With fewer returns of its own, too little is known of an asset to extend its history. */
export const FEWEST_TO_EXTEND = 12;

export const extendFix = (): Fix =>
  setFix("Keep young assets, and let their estimates borrow from the older ones", ["data", "missing"], "extend");

/** 1 for each row with a return. After a gap, a return that covers several periods is no single period's. */
export function seenIn(history: History, asset: string, { rows, merged }: Stretches): Uint8Array {
  const series = history.returns.get(asset);
  const isSeen = new Uint8Array(rows.length);
  for (let k = 0; series && k < rows.length; k++) isSeen[k] = Number(isKnown(series[rows[k]]));
  if (!isSeen.includes(0)) return isSeen;
  return isSeen.map((seen, k) => (isDeferred(history, asset, (merged?.starts[k] ?? rows[k]) - 1) ? 0 : seen));
}

export const isEnough = (isSeen: Uint8Array): boolean => !isSeen.includes(0) || sum(isSeen) >= FEWEST_TO_EXTEND;

/** NaN in the rows that are not seen. */
export function seenValues(history: History, asset: string, periods: Stretches, isSeen: Uint8Array): Vector {
  if (!isSeen.includes(0)) return valuesOver(history, asset, periods);
  const { rows, merged } = periods;
  const seen = indices(rows.length).filter((k) => isSeen[k]);
  const values = valuesOver(history, asset, {
    rows: seen.map((k) => rows[k]),
    merged: merged && { ...merged, starts: seen.map((k) => merged.starts[k]) },
  });
  return placed(new Float64Array(rows.length).fill(NaN), values, seen);
}
