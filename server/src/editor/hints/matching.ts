// Finds the result that belongs to a place. After an edit, list entries are matched by content, never by position.
import type { BacktestMethod, ConstraintReport, MethodResult, SimulatedPoint } from "../../contract/results.js";
import { listOf } from "../../contract/wording.js";
import type { KeyPath } from "../../findings/finding.js";
import type { Setting } from "../../present/phrases.js";
import { methodLongForm } from "../../strategy/presets.js";
import type { StrategyDocument } from "../../strategy/syntax/document.js";
import { valueAt } from "../../strategy/syntax/schema.js";
import { type Analysis, type Computed, pathIs, sameValue } from "../analysis.js";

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
}

export function outcomeOf({ optimize, backtest, simulate }: Computed, index: number): MethodOutcome | undefined {
  const [estimate, tested, simulated] = [optimize?.methods[index], backtest?.methods[index], simulate?.methods[index]];
  const name = (estimate ?? tested ?? simulated)?.name;
  return name === undefined ? undefined : { name, estimate, tested, simulated: simulated?.points };
}

/** The outcome of the method in which `path` lies, where that method stood, and the rest of the path. */
export function methodAround(
  analysis: WithResults,
  path: KeyPath,
): { outcome: MethodOutcome; former: KeyPath; inner: KeyPath } | undefined {
  const index = path[0] === "compare" ? formerIndex(analysis, path.slice(0, 2)) : undefined;
  if (path[0] !== "method" && index === undefined) return undefined;
  const former = index === undefined ? ["method"] : ["compare", index];
  const outcome = outcomeOf(analysis.results, index === undefined ? 0 : index + 1);
  return outcome && { outcome, former, inner: path.slice(former.length) };
}

/** With no `method` line to stand on, the answer goes on the section that it follows from. */
export function isAnswerSite({ value }: StrategyDocument, path: KeyPath): boolean {
  const section = valueAt(value, ["assumptions"]) === undefined ? "data" : "assumptions";
  return pathIs(path, section) && valueAt(value, ["method"]) === undefined;
}

/** The keys that say how much risk to take, at the top level or in a method. */
export const isSetting = (key: unknown): boolean =>
  ["lambda", "target", "targetVolatility", "targetTrackingError"].includes(String(key));

/** The first method that follows the top level's `key`: the main one, unless it takes no such setting, or has its own. */
export function settingMethod(results: Computed, key: unknown): (MethodOutcome & { isMain: boolean }) | undefined {
  const methods: { points: Setting[] }[] = (results.optimize ?? results.simulate)?.methods ?? [];
  const { method, compare = [] } = results.document.strategy ?? {};
  const written = [method, ...compare];
  const follows = ({ lambda, level }: Setting) => (key === "lambda" ? lambda !== null : level !== undefined);
  const index = methods.findIndex(
    ({ points }, k) => points.some(follows) && !Object.keys(methodLongForm(written[k])).some(isSetting),
  );
  const outcome = index < 0 ? undefined : outcomeOf(results, index);
  return outcome && { ...outcome, isMain: index === 0 };
}

/** The point that the item at `path` asks for. A level or a target is written in many ways, so its former place counts. */
export function listedPoint<P extends Setting>(analysis: WithResults, path: KeyPath, points: P[] = []): P | undefined {
  const value = valueAt(analysis.document.value, path);
  if (path.at(-2) === "lambda") return points.find(({ lambda }) => lambda !== null && lambda === value);
  // An entry of `compare` is matched as a whole, so its list has not changed.
  const index = path[0] === "compare" ? Number(path.at(-1)) : formerIndex(analysis, path);
  return index === undefined ? undefined : points.at(index);
}

/** The reports on the limit at `path`: those of the method that it is written in, or else of the main one. */
export function constraintsAt(
  analysis: WithResults,
  path: KeyPath,
): { method: MethodResult; reports: ConstraintReport[] } | undefined {
  const { outcome = outcomeOf(analysis.results, 0), former = [], inner = path } = methodAround(analysis, path) ?? {};
  const method = outcome?.estimate;
  if (!method || (inner[0] !== "constraints" && inner[0] !== "cash")) return undefined;
  // An entry of `compare` is matched as a whole, so its list has not changed.
  const mayHaveMoved = former[0] !== "compare" && pathIs(inner, "constraints", "linear", "*");
  const was = [...former, ...(mayHaveMoved ? [inner[0], inner[1], formerIndex(analysis, path)] : inner)];
  return { method, reports: method.constraints.filter((report) => sameValue(report.path, was)) };
}

/** `onlyIn` names the methods that use the view, where the main one does not. */
export function viewAt(
  analysis: WithResults,
  path: KeyPath,
): (NonNullable<MethodResult["views"]>[number] & { onlyIn?: string }) | undefined {
  const index = pathIs(path, "blackLitterman", "views", "*") ? formerIndex(analysis, path) : undefined;
  const methods = analysis.results.optimize?.methods ?? [];
  const users = methods.filter(({ views }) => views);
  const view = index === undefined ? undefined : users.at(0)?.views?.[index];
  return view && { ...view, onlyIn: users[0] === methods[0] ? undefined : listOf(users.map(({ name }) => name)) };
}
