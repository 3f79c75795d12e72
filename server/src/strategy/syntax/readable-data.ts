// The data of a faulty strategy. Reading it gives completion its names, and shows which names are misspelt.
import type { Strategy } from "../../generated/strategy.js";
import { checkStrategy } from "./check.js";
import { respelled } from "./respelled.js";
import { isRecord, valueAt } from "./schema.js";

const ROLES = ["prices", "returns", "predictors", "marketCaps", "exchangeRates"];

const isValid = (data: object) => checkStrategy({ data }).length === 0;

/** A source with the settings that are valid as they stand. */
function tidySource(source: unknown): unknown {
  if (!isRecord(source)) return source;
  const fits = ([key, value]: [string, unknown]) => isValid({ prices: { file: "file", [key]: value } });
  return Object.fromEntries(Object.entries(source).filter(fits));
}

/** A valid data section, if any file can be made out. It `isWhole` if no source lost anything. */
export function readableData(strategy: unknown): { data: Strategy["data"]; isWhole: boolean } | undefined {
  const written = valueAt(respelled(strategy).value, ["data"]);
  let isWhole = true;
  const entries = Object.entries(isRecord(written) ? written : {}).flatMap(([key, value]): [string, unknown][] => {
    if (isValid({ [key]: value })) return [[key, value]];
    if (!ROLES.includes(key)) return [];
    isWhole = false;
    const sources = [value].flat().map(tidySource);
    const valid = sources.filter((source) => isValid({ [key]: [source] }));
    return valid.length > 0 ? [[key, valid]] : [];
  });
  return entries.some(([key]) => ROLES.includes(key)) ? { data: Object.fromEntries(entries), isWhole } : undefined;
}
