import { checkStrategy, parseStrategy, type StrategyDocument } from "../strategy/syntax/document.js";
import { isRecord, valueAt } from "../strategy/syntax/schema.js";
import { flowText } from "./edits/scalars.js";

/** A source with the settings that are valid as they stand. */
function tidySource(source: unknown): unknown {
  if (!isRecord(source)) return source;
  const fits = (entry: [string, unknown]) => isValid({ prices: { file: "file", [entry[0]]: entry[1] } });
  return Object.fromEntries(Object.entries(source).filter(fits));
}

/** The first check is for blanks, which would read back as the name "null". */
const isValid = (data: object) =>
  checkStrategy({ data }).length === 0 && parseStrategy(flowText({ data })).strategy !== undefined;

/**
 * A valid strategy that names the same data files as a faulty one, if any can be made out.
 * Reading it gives completion the names in the data while the file is half typed.
 */
export function dataOnlyText({ value }: StrategyDocument): string | undefined {
  const entries = ["prices", "returns", "predictors", "marketCaps"].flatMap((role): [string, unknown][] => {
    const written = valueAt(value, ["data", role]);
    if (isValid({ [role]: written ?? null })) return [[role, written]];
    const sources = [written ?? []].flat().map(tidySource);
    const valid = sources.filter((source) => isValid({ [role]: [source] }));
    return valid.length > 0 ? [[role, valid]] : [];
  });
  const frequency = valueAt(value, ["data", "frequency"]);
  const settings = frequency && isValid({ frequency }) ? { frequency } : {};
  return entries.length > 0 ? flowText({ data: { ...Object.fromEntries(entries), ...settings } }) : undefined;
}
