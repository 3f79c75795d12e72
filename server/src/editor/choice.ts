// The edits that make a portfolio from the report the strategy's own answer.
import { brief } from "../contract/format.js";
import type { Choice } from "../contract/protocol.js";
import type { Edit, KeyPath } from "../findings/finding.js";
import type { Method, Strategy } from "../generated/strategy.js";
import { methodLongForm } from "../strategy/presets.js";
import { parseFraction } from "../strategy/fraction.js";
import type { StrategyDocument } from "../strategy/syntax/document.js";
import { valueAt } from "../strategy/syntax/schema.js";
import { LEVEL_KEYS } from "../strategy/targets.js";
import { type Analysis, type Declined, sameValue } from "./analysis.js";
import { changesFor } from "./edits/apply.js";
import type { Change } from "./edits/scalars.js";

/** The keys that say which of a method's portfolios is wanted. */
const SETTING_KEYS = ["target", ...LEVEL_KEYS, "lambda"];

const methodsOf = ({ method, compare = [] }: Strategy): (Method | undefined)[] => [method, ...compare];

const methodPath = (position: number): KeyPath => (position === 0 ? ["method"] : ["compare", position - 1]);

/** A number that was computed gets the digits that the report shows. One that was typed stays. */
const tidy = (value: number): number => (Number(brief(value, 6)) === value ? value : Number(brief(value)));

/** The key that a method follows: its own, or else the one at the top level, or else where `lambda` would go. */
function settingPath(strategy: unknown, position: number, keys: readonly string[]): KeyPath {
  const at = methodPath(position);
  const own = methodLongForm(valueAt(strategy, at) as Method | undefined);
  const ownKey = keys.find((key) => valueAt(own, [key]) !== undefined);
  return ownKey ? [...at, ownKey] : [keys.find((key) => valueAt(strategy, [key]) !== undefined) ?? "lambda"];
}

function lambdaEdits(strategy: unknown, position: number, lambda: number): Edit[] {
  const path = settingPath(strategy, position, [...LEVEL_KEYS, "lambda"]);
  const set: Edit = { op: "set", path: [...path.slice(0, -1), "lambda"], value: tidy(lambda) };
  // A simulation may have λ beside a level. Elsewhere it takes the level's place.
  return path.at(-1) === "lambda" || valueAt(strategy, set.path) !== undefined
    ? [set]
    : [{ op: "rename-key", path, to: "lambda" }, set];
}

/** Nothing, if the method no longer follows that kind of setting. */
function settingEdits(strategy: Strategy, position: number, { lambda, level, target }: Choice): Edit[] | undefined {
  const path = settingPath(strategy, position, level === undefined ? SETTING_KEYS : LEVEL_KEYS);
  const key = path.at(-1);
  const wanted = key === "lambda" ? lambda : key === "target" ? target : level;
  if (wanted === undefined) return (lambda ?? level ?? target) === undefined ? [] : undefined;
  if (key === "lambda") return level === undefined ? lambdaEdits(strategy, position, wanted) : undefined;
  const listed = [valueAt(strategy, path)].flat();
  const index = listed.findIndex((entry) => Math.abs(parseFraction(String(entry)) - wanted) < 1e-9);
  if (index < 0) return [{ op: "set", path, value: `${brief(100 * wanted)}%` }];
  if (key === "target") return [{ op: "set", path, value: listed[index] }];
  // The first level of a ladder is the chosen one, so the others can stay.
  return index === 0 ? [] : [{ op: "swap", path: [...path, 0], with: [...path, index] }];
}

/** Writes the λ of the main method. */
export const lambdaChanges = (document: StrategyDocument, lambda: number): Change[] | undefined =>
  changesFor(document, lambdaEdits(document.value, 0, lambda));

const CHANGED = { reason: "The file has changed since these results. Save it, and choose again." };

export function choiceChanges({ document, results }: Analysis, choice: Choice): Change[] | Declined | undefined {
  const [strategy, former, methods] = [document.strategy, results?.document.strategy, results?.optimize?.methods];
  const shown = methods?.[choice.method];
  if (!strategy) return undefined;
  if (!former || !shown || choice.method >= methodsOf(former).length) return CHANGED;
  // The list may have been reordered since.
  const isShown = (method: Method | undefined) => sameValue(method, methodsOf(former)[choice.method]);
  const written = methodsOf(strategy);
  const position = isShown(written[choice.method]) ? choice.method : written.findIndex(isShown);
  if (position < 0) return CHANGED;
  // A method's only portfolio needs no setting, and `max-sharpe` would lose its meaning by one.
  const edits = shown.points.length > 1 ? settingEdits(strategy, position, choice) : [];
  if (!edits) return CHANGED;
  if (position > 0) {
    if (strategy.method === undefined) edits.push({ op: "set", path: ["method"], value: methods[0].rule });
    edits.push({ op: "swap", path: ["method"], with: methodPath(position) });
  }
  return changesFor(document, edits);
}
