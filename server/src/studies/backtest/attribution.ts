// Where a backtest's return came from: by asset, by group, and against a benchmark of weights (Brinson and Fachler, 1985).
//
// In each period a group has the weight W and earns C of the portfolio's return. The benchmark, whose return is R, has
// the weight B in it, and earns r there. Allocation is (W − B)(r − R), and selection is C − Wr. Over all groups they add
// up to the active return.
import type { BacktestMethod } from "../../contract/results.js";
import { CASH } from "../../contract/wording.js";
import { sum } from "../../numerics/dense.js";
import { remembered } from "../../numerics/once.js";
import { type Groupings, UNINVESTED, type Weights } from "../plan.js";
import { isKnown } from "../window/periods.js";
import type { PeriodReturns } from "./period-returns.js";

const OTHER = "other";

interface Part {
  weight: number;
  earned: number;
}

type Effects = Map<string, { allocation: number; selection: number }>;

function addTo(parts: Map<string, Part>, name: string, weight: number, earned: number): void {
  const part = remembered(parts, name, () => ({ weight: 0, earned: 0 }));
  part.weight += weight;
  part.earned += earned;
}

export class Attribution {
  private readonly contributions: Weights = new Map();
  private readonly effects = new Map<string, Effects>();
  private readonly groupOf: Map<string, Map<string, string>>;
  /** Of the period under way, with any that are scored together with it. */
  private open = new Map<string, Part>();

  constructor(groupings: Groupings) {
    const byAsset = (groups: Map<string, string[]>) =>
      new Map([...groups].flatMap(([group, assets]) => assets.map((asset) => [asset, group] as const)));
    this.groupOf = new Map([...groupings].map(([name, groups]) => [name, byAsset(groups)]));
  }

  add(asset: string, weight: number, earned: number): void {
    addTo(this.open, asset === UNINVESTED ? CASH : asset, weight, earned);
  }

  close(period: PeriodReturns): void {
    if (period.isCarried) return this.open.forEach((part) => (part.weight = 0));
    if (isKnown(period.benchmark)) {
      for (const [asset, { earned }] of this.open)
        this.contributions.set(asset, (this.contributions.get(asset) ?? 0) + earned);
      if (period.benchmarkWeights)
        for (const [name, groupOf] of this.groupOf)
          this.split(
            period,
            period.benchmarkWeights,
            groupOf,
            remembered(this.effects, name, () => new Map()),
          );
    }
    this.open = new Map();
  }

  /** `scale` turns a sum over the periods into a figure for a year. */
  result(
    groups: Map<string, string[]>,
    scale: number,
  ): Pick<BacktestMethod, "contributions" | "groupContributions" | "attribution"> {
    const of = (asset: string) => scale * (this.contributions.get(asset) ?? 0);
    const annual = (effects: Effects) =>
      Object.fromEntries(
        [...effects].map(([group, { allocation, selection }]) => [
          group,
          { allocation: scale * allocation, selection: scale * selection },
        ]),
      );
    return {
      contributions: Object.fromEntries([...this.contributions.keys()].map((asset) => [asset, of(asset)])),
      groupContributions:
        groups.size > 0
          ? Object.fromEntries([...groups].map(([group, assets]) => [group, sum(assets.map(of))]))
          : undefined,
      attribution:
        this.effects.size > 0
          ? Object.fromEntries([...this.effects].map(([name, effects]) => [name, annual(effects)]))
          : undefined,
    };
  }

  private split(
    { benchmark, returnOf }: PeriodReturns,
    weights: Weights,
    groupOf: Map<string, string>,
    effects: Effects,
  ): void {
    const group = (asset: string) => groupOf.get(asset) ?? (asset === CASH ? CASH : OTHER);
    const [ours, theirs] = [new Map<string, Part>(), new Map<string, Part>()];
    for (const [asset, { weight, earned }] of this.open) addTo(ours, group(asset), weight, earned);
    const idle = 1 - sum([...ours.values()].map(({ weight }) => weight));
    if (Math.abs(idle) > 1e-9) addTo(ours, CASH, idle, 0);
    for (const [asset, weight] of weights)
      addTo(theirs, group(asset), weight, weight * (isKnown(returnOf(asset)) ? returnOf(asset) : benchmark));
    // After a gap the benchmark's return covers more than its members' do, and all groups share the difference.
    const rest = benchmark - sum([...theirs.values()].map(({ earned }) => earned));
    for (const name of new Set([...theirs.keys(), ...ours.keys()])) {
      const [own, neutral] = [ours, theirs].map((parts) => parts.get(name) ?? { weight: 0, earned: 0 });
      // To hold a group that the benchmark lacks is all allocation.
      const earns =
        neutral.weight !== 0 ? neutral.earned / neutral.weight + rest : own.weight !== 0 ? own.earned / own.weight : 0;
      const effect = remembered(effects, name, () => ({ allocation: 0, selection: 0 }));
      effect.allocation += (own.weight - neutral.weight) * (earns - benchmark);
      effect.selection += own.earned - own.weight * earns;
    }
  }
}
