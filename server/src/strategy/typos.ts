// A fault in a key stops the check of names, and one unknown name hides the next. This reports them all together.
import { CASH, nearest } from "../contract/wording.js";
import type { DataUse, LoadedData } from "../data/types.js";
import { attempt, type Finding, type Place } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import type { History } from "../studies/history.js";
import { parseComparisons } from "./comparison.js";
import { unknownName } from "./names.js";
import { isWellFormed, type StrategyDocument } from "./syntax/document.js";
import { SYNTAX_LIMITS } from "./syntax/limits.js";
import { readableData } from "./syntax/readable-data.js";
import { respelled, type RoleText } from "./syntax/respelled.js";
import { isRecord, valueAt } from "./syntax/schema.js";

/** Only the names are wanted, so no fault in a series may stop the reading. */
const NAMES_ONLY: DataUse = { isUsed: () => false, isSupporting: () => false };

/** What can be read of a faulty strategy's data. It has a history only if every source was read as it was meant. */
export function dataOfFaulty(
  document: StrategyDocument,
  load: (data: Strategy["data"], use: DataUse) => LoadedData,
): LoadedData | undefined {
  const readable = readableData(document.value);
  if (!readable) return undefined;
  const { catalog, history, findings } = load(readable.data, NAMES_ONLY);
  const isSure = readable.isWhole && isWellFormed(document);
  const isMisspeltPath = ({ code, at }: Finding) =>
    isSure && code === "file-not-found" && valueAt(document.value, at.path) !== undefined;
  return { catalog, history: isSure ? history : undefined, findings: findings.filter(isMisspeltPath) };
}

const NOUNS: Partial<Record<string, string>> = {
  seriesName: "series",
  regressorName: "series",
  assetName: "asset",
  assetOrGroupName: "asset or group",
  linearConstraint: "asset or group",
  view: "asset or group",
};

function namesIn({ role, text, at }: RoleText, isKnown: (name: string) => boolean): { name: string; at: Place }[] {
  if (role !== "linearConstraint" && role !== "view") return [{ name: text, at }];
  const comparisons = attempt([], () => parseComparisons(text, at.path, isKnown, role === "view")) ?? [];
  return comparisons.flatMap(({ terms }) =>
    terms.flatMap(({ name, qualifier, span }) => (qualifier ? [] : { name, at: { ...at, span } })),
  );
}

const keysIn = (value: unknown) => (isRecord(value) ? Object.keys(value) : []);

const placeKey = ({ path, span }: Place) => JSON.stringify([path, span]);

/** The names that are nowhere defined, other than those that `found` reports. */
export function furtherUnknownNames(
  document: StrategyDocument,
  history: History | undefined,
  found: readonly Finding[],
): Finding[] {
  const stoppedAtName = found.some(({ code, severity }) => code === "unknown-name" && severity === "error");
  if (document.strategy ? !stoppedAtName : !isWellFormed(document)) return [];
  const { value, texts } = respelled(document.value);
  const part = (...path: string[]) => valueAt(value, path);
  const assumed = part("assumptions", "assets");
  if (!history && !Array.isArray(assumed)) return [];

  const series = history ? [...history.returns.keys()] : [assumed].flat().map(String);
  const groups = keysIn(part("universe", "groups"));
  const others = [...(history?.predictors.keys() ?? []), "benchmark", CASH];
  const held = [...keysIn(part("holdings", "shares")), ...keysIn(part("holdings", "weights"))];
  const known = new Set([...series, ...groups, ...others, ...held]);
  const reported = new Set(found.filter(({ severity }) => severity === "error").map(({ at }) => placeKey(at)));

  const unknown: Finding[] = [];
  for (const text of texts) {
    const noun = NOUNS[text.role];
    // A holding may have no history.
    if (noun === undefined || text.at.path[0] === "holdings") continue;
    // The table of attributes has groups and columns that are not seen here.
    if (noun === "asset or group" && part("universe", "attributes") !== undefined) continue;
    const candidates = noun === "asset or group" ? [...groups, ...series] : series;
    // A broker's file, or a column that the reader skips, may supply a name that is not seen here.
    const mayBeUnseen = part("holdings", "file") !== undefined || text.at.path[1] === "exclude";
    for (const { name, at } of namesIn(text, (one) => known.has(one))) {
      if (known.has(name) || reported.has(placeKey(at)) || (mayBeUnseen && !nearest(name, candidates))) continue;
      if (/^(asset|group)\(/.test(name)) continue;
      // A rate in the place of a series has a message of its own.
      if (at.path[0] === "benchmark" && /\d *(%|bp)$/.test(name)) continue;
      reported.add(placeKey(at));
      if (unknown.push(unknownName(name, at, noun, candidates)) === SYNTAX_LIMITS.findings) return unknown;
    }
  }
  return unknown;
}
