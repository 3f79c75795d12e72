// What each asset earns in a span of history, or when some of them take a shock.
import type { OptimizeResult } from "../contract/results.js";
import { listOf } from "../contract/wording.js";
import { carryOver } from "../estimators/stated.js";
import type { WindowData } from "../estimators/window.js";
import { type Finding, finding } from "../findings/finding.js";
import { indices, tabulate, type Vector } from "../numerics/dense.js";
import { remembered } from "../numerics/once.js";
import { labeller } from "./figures.js";
import type { History } from "./history.js";
import { type StressPlan, UNINVESTED, type Weights } from "./plan.js";
import { isDeferred } from "./window/gaps.js";
import type { Selection } from "./window/selection.js";

export interface Scenario {
  plan: StressPlan;
  returns: Vector;
  /** The columns whose returns follow from those of the others. */
  estimated: number[];
}

/** Each asset is bought and held. Where it has no return, it moves with those that have, as it does in the window. */
function overSpan(
  from: number,
  to: number,
  { assets, riskless, returns }: WindowData,
  covariance: Vector,
  history: History,
) {
  const m = assets.length;
  const [growth, estimated] = [new Float64Array(m).fill(1), new Set<number>()];
  const followers = new Map<string, (moves: Vector) => Vector>();
  const isCovered = (i: number, t: number): boolean =>
    isDeferred(history, assets[i], t) && history.returns.get(assets[i])?.subarray(t, to).some(Number.isFinite) === true;
  for (let t = from; t < to; t++) {
    const own = tabulate(m, (i) => history.returns.get(assets[i])?.[t] ?? NaN);
    const given = indices(m).filter((i) => !Number.isNaN(own[i]));
    // A later return within the span covers a period without a price.
    const lacking = indices(m).filter((i) => Number.isNaN(own[i]) && !isCovered(i, t));
    if (given.every((i) => riskless.includes(i)) && lacking.every((i) => isDeferred(history, assets[i], t))) continue;
    const followed =
      lacking.length > 0 ? remembered(followers, String(given), () => carryOver(covariance, m, given))(own) : own;
    for (const i of given) growth[i] *= 1 + own[i];
    for (const i of lacking) {
      growth[i] *= 1 + Math.max(-1, riskless.includes(i) ? returns[i] : followed[i]);
      if (assets[i] !== UNINVESTED) estimated.add(i);
    }
  }
  return { returns: growth.map((value) => value - 1), estimated: [...estimated] };
}

function underShocks(shocks: Weights, { assets, riskless }: WindowData, covariance: Vector) {
  const m = assets.length;
  const given = indices(m).filter((i) => shocks.has(assets[i]));
  const returns = carryOver(covariance, m, given)(tabulate(m, (i) => shocks.get(assets[i]) ?? 0));
  const estimated = indices(m).filter((i) => !given.includes(i) && !riskless.includes(i));
  return { returns: returns.map((value) => Math.max(-1, value)), estimated };
}

/** `covariance` is the method's, of the assets' own returns. */
export const scenariosOn = (plans: StressPlan[], data: WindowData, covariance: Vector, history?: History): Scenario[] =>
  plans.flatMap((plan) => {
    if ("shocks" in plan) return { plan, ...underShocks(plan.shocks, data, covariance) };
    return history ? { plan, ...overSpan(plan.from, plan.to, data, covariance, history) } : [];
  });

export function stressOf(scenarios: Scenario[], weights: Vector): Record<string, number> | undefined {
  const earned = ({ plan, returns }: Scenario) => [
    plan.name,
    weights.reduce((total, weight, i) => total + weight * returns[i], 0),
  ];
  return scenarios.length > 0 ? Object.fromEntries(scenarios.map(earned)) : undefined;
}

export function stressResult(
  scenarios: Scenario[],
  selection: Selection,
  history: History | undefined,
): OptimizeResult["stress"] {
  const entries = scenarios.map(({ plan, returns, estimated }) => {
    const span =
      "from" in plan && history ? { from: history.periods[plan.from], to: history.periods[plan.to - 1] } : null;
    return [
      plan.name,
      { span, returns: labeller(selection)((i) => returns[i]), estimated: estimated.map((i) => selection.assets[i]) },
    ];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function estimatedInSpans({ scenarios, selection }: { scenarios: Scenario[]; selection: Selection }): Finding[] {
  return scenarios.flatMap(({ plan, estimated }) => {
    const names = estimated.map((i) => selection.assets[i]);
    const message = `${listOf(names)} ${names.length > 1 ? "lack" : "lacks"} returns in some or all of ${plan.name}. Those are estimated from the other assets', by how they move together in the window, which can understate a loss.`;
    return "from" in plan && names.length > 0
      ? finding("stress-estimated", { path: plan.at, part: "key" }, message)
      : [];
  });
}
