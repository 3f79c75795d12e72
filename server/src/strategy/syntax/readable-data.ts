import { checkStrategy } from "../strategy/syntax/check.js";
import { parseStrategy, type StrategyDocument } from "../strategy/syntax/document.js";
import { isRecord, valueAt } from "../strategy/syntax/schema.js";
import { flowText } from "./edits/scalars.js";

const isValid = (data: object) => checkStrategy({ data }).length === 0;

/** A source with the settings that are valid as they stand. */
function tidySource(source: unknown): unknown {
  if (!isRecord(source)) return source;
  const fits = ([key, value]: [string, unknown]) => isValid({ prices: { file: "file", [key]: value } });
  return Object.fromEntries(Object.entries(source).filter(fits));
}

/**
 * A valid strategy that names the same data files as a faulty one, if any can be made out.
 * Reading it gives completion the names in the data while the file is half typed.
 */
export function dataOnlyText({ value }: StrategyDocument): string | undefined {
  const entries = ["prices", "returns", "predictors", "marketCaps"].flatMap((role): [string, unknown][] => {
    const written = valueAt(value, ["data", role]);
    if (written === undefined) return [];
    if (isValid({ [role]: written })) return [[role, written]];
    const sources = [written].flat().map(tidySource);
    const valid = sources.filter((source) => isValid({ [role]: [source] }));
    return valid.length > 0 ? [[role, valid]] : [];
  });
  const frequency = valueAt(value, ["data", "frequency"]);
  const settings = frequency && isValid({ frequency }) ? { frequency } : {};
  const text = flowText({ data: { ...Object.fromEntries(entries), ...settings } });
  return entries.length > 0 && parseStrategy(text).strategy ? text : undefined;
}
