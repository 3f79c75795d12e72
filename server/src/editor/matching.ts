// Finds the result that belongs to a place. After an edit, list entries are matched by content, never by position.
import type { KeyPath } from "../findings/finding.js";
import { valueAt } from "../strategy/syntax/schema.js";
import { roundedWeights } from "../contract/format.js";
import type { BacktestMethod, ConstraintReport, MethodResult, OptimizeResult } from "../contract/results.js";
import type { Point, SimulatedPoint } from "../contract/results.js";
import { pathIs, sameValue, type Analysis, type Computed } from "./analysis.js";

export type WithResults = Analysis & { results: Computed };

/** Where the list entry that is now at `path` stood when the results were computed. */
function formerIndex({ document, results }: WithResults, path: KeyPath): number | undefined {
  const value = valueAt(document.value, path);
  const list = valueAt(results.document.value, path.slice(0, -1));
  const index = path.at(-1);
  if (!Array.isArray(list) || typeof index !== "number") return undefined;
  const former = sameValue(list[index], value) ? index : list.findIndex((entry) => sameValue(entry, value));
  return former < 0 ? undefined : former;
}

export interface MethodOutcome {
  name: string;
  estimate?: MethodResult;
  tested?: BacktestMethod;
  simulated?: SimulatedPoint[];
  /** Its means and volatilities are of the return over a benchmark. */
  isExcess: boolean;
  /** It optimised on estimates and is scored on the same ones, so it looks better than a bootstrapped method. */
  isInSample: boolean;
}

export const isExcessOf = ({ benchmark }: OptimizeResult, { objective }: MethodResult): boolean =>
  objective === "excess" && benchmark.name !== null;

export function outcomeOf({ optimize, backtest, simulate }: Computed, index: number): MethodOutcome | undefined {
  const [estimate, tested, simulated] = [optimize?.methods[index], backtest?.methods[index], simulate?.methods[index]];
  const name = (estimate ?? tested ?? simulated)?.name;
  const isExcess = optimize !== undefined && estimate !== undefined && isExcessOf(optimize, estimate);
  const { lambda = null, target, estimated } = estimate ? chosenPoint(estimate) : {};
  const isInSample = Boolean(optimize?.window) && estimated?.basis === "fitted" && (target ?? lambda) !== null;
  if (name === undefined) return undefined;
  return { name, estimate, tested, simulated: simulated?.points, isExcess, isInSample };
}

/** The outcome of `method`, or of an entry of `compare`. */
export function methodAt(analysis: WithResults, path: KeyPath): MethodOutcome | undefined {
  if (pathIs(path, "method")) return outcomeOf(analysis.results, 0);
  const index = pathIs(path, "compare", "*") ? formerIndex(analysis, path) : undefined;
  return index === undefined ? undefined : outcomeOf(analysis.results, index + 1);
}

/** The first method that uses λ: the main one, unless it has none. */
export function lambdaMethod(results: Computed): (MethodOutcome & { isMain: boolean }) | undefined {
  const methods: { points: { lambda: number | null }[] }[] = (results.optimize ?? results.simulate)?.methods ?? [];
  const index = methods.findIndex(({ points }) => points.some(({ lambda }) => lambda !== null));
  const outcome = index < 0 ? undefined : outcomeOf(results, index);
  return outcome && { ...outcome, isMain: index === 0 };
}

export function constraintsAt(analysis: WithResults, path: KeyPath): ConstraintReport[] {
  if (path[0] !== "constraints") return [];
  const former = pathIs(path, "constraints", "linear", "*") ? [path[0], path[1], formerIndex(analysis, path)] : path;
  return analysis.results.optimize?.methods[0].constraints.filter((report) => sameValue(report.path, former)) ?? [];
}

export function viewAt(analysis: WithResults, path: KeyPath): NonNullable<MethodResult["views"]>[number] | undefined {
  const index = pathIs(path, "blackLitterman", "views", "*") ? formerIndex(analysis, path) : undefined;
  return index === undefined
    ? undefined
    : analysis.results.optimize?.methods.find(({ views }) => views)?.views?.[index];
}

export const chosenPoint = ({ points, chosen }: MethodResult): Point => points[chosen];

/** Each asset's weight as a fraction, rounded for display so that the percentages add up. */
export function shownWeights({ assets }: OptimizeResult, { weights }: Point): Map<string, number> {
  const rounded = roundedWeights(
    assets.map((asset) => weights[asset]),
    1,
  );
  return new Map(assets.map((asset, i) => [asset, rounded[i] / 100]));
}

/** The assets that are held, the largest position first. */
export const holdingsOf = (result: OptimizeResult, point: Point): [string, number][] =>
  [...shownWeights(result, point)].filter(([, weight]) => weight !== 0).sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
