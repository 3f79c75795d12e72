// rebalance.
import { SPANS_PER_YEAR } from "../account/policy.js";
import { daysOf } from "../data/periods.js";
import { type KeyPath, refuse, setFix } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import type { MandatePlan } from "../studies/plan.js";
import { fraction } from "./fraction.js";

/** `own` is that of the method at `methodAt`, which replaces the top level's key by key. */
export function resolvePolicy(
  { rebalance, backtest }: Strategy,
  periodsPerYear: number,
  periods: string[] | undefined,
  own: NonNullable<Strategy["rebalance"]> = {},
  methodAt: KeyPath = [],
): Pick<MandatePlan, "policy" | "rebalance"> {
  const at = (key: "every" | "band") => [...(key in own ? methodAt : []), "rebalance", key];
  if (rebalance?.every !== undefined && backtest?.rebalance !== undefined) {
    const path = ["backtest", "rebalance"];
    refuse(
      "incompatible-settings",
      path,
      "rebalance.every already says when to trade, today and in the backtest. Remove this one.",
      {
        fixes: [{ title: "Remove backtest.rebalance", edits: [{ op: "remove", path }] }],
      },
    );
  }
  const { every = backtest?.rebalance ?? 1, band } = { ...rebalance, ...own };
  const policy = {
    every,
    band: band === undefined ? undefined : fraction(band, at("band"), { suspectFrom: 1, least: 0, most: 1 }),
  };
  if (typeof every === "number") return { policy, rebalance: every };

  const length = periodsPerYear / SPANS_PER_YEAR[every];
  if (periods && length < 1) {
    const message = `The data has fewer than one period a ${every}. Choose a longer time, or use data with shorter periods.`;
    refuse("frequency-too-fine", at("every"), message, { fixes: [setFix("Trade every period", at("every"), 1)] });
  }
  if (periods && backtest && !daysOf(periods[0])) {
    const message = `The rows have no dates, so a ${every} cannot be found in them. Give a number of periods.`;
    refuse("bad-period", at("every"), message, {
      fixes: [setFix(`Write ${Math.round(length)}`, at("every"), Math.round(length))],
    });
  }
  return { policy, rebalance: length };
}
