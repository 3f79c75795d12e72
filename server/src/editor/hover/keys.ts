// What the schema says about a key or a word.
import { brief } from "../../contract/format.js";
import { lookUp } from "../../present/comparison.js";
import { either, slotText } from "../../strategy/syntax/describe.js";
import { type Slot, valueAt } from "../../strategy/syntax/schema.js";
import { type Analysis } from "../analysis.js";
import { flowText } from "../edits/scalars.js";
import type { Block } from "../prose.js";
import type { Site } from "../sites.js";

const PERIODS = "periods of the data";

const KEYS_BY_UNIT: Record<string, string[]> = {
  [PERIODS]: ["window", "rebalance", "periods", "lags", "halfLife", "kappa", "n0", "momentum", "skip"],
  "a return per year": ["mean", "nu", "target", "uncertainty", "views", "view"],
  "a volatility per year": [
    "volatility",
    "maxVolatility",
    "maxTrackingError",
    "targetVolatility",
    "targetTrackingError",
  ],
  "a loss in one period of the data": ["maxCvar"],
  "a rise in prices per year": ["inflation"],
  "squared returns per year": ["covariance", "psi"],
  "a share of the portfolio's value": [
    "min",
    "max",
    "linear",
    "budget",
    "maxGross",
    "maxTurnover",
    "minPosition",
    "weights",
    "share",
    "maxActive",
    "active",
    "band",
  ],
  "a share of the portfolio's variance": ["budgets"],
  "a share of the value held, per year": ["fees", "spending"],
  "a share of the value traded": ["trading"],
  "the portfolio's currency": ["cash", "start", "goal", "minOrder"],
  "the portfolio's currency, per year": ["contribution"],
  "none; it is the same at every frequency": ["lambda", "riskAversion"],
};

function unitOf(key: string, { forms }: Slot): string | undefined {
  // A method's `mean` and `covariance` name an estimator, not a figure.
  if (forms.some((form) => form.enum?.includes("sample"))) return undefined;
  // These sections share their names with a figure under `holdings` and one under `backtest`.
  if (["cash", "rebalance"].includes(key) && forms.some((form) => form.properties)) return undefined;
  return Object.keys(KEYS_BY_UNIT).find((unit) => lookUp(KEYS_BY_UNIT, unit)?.includes(key));
}

/** A key's meaning, what it takes, its unit and its default. */
export function keyProse(key: string, slot: Slot): Block[] {
  const { description, default: fallback } = slot.schema;
  const unit = unitOf(key, slot);
  const keys = slot.forms.length === 1 ? Object.keys(slot.forms[0].properties ?? {}) : [];
  return [
    description,
    [
      `Takes ${keys.length > 0 ? either(keys) : slotText(slot)}.`,
      unit && `Unit: ${unit}.`,
      fallback !== undefined && `Default: ${flowText(fallback)}.`,
    ]
      .filter(Boolean)
      .join(" "),
  ];
}

export function wordMeaning({ forms }: Slot, word: unknown): string | undefined {
  const form = forms.find((candidate) => candidate.enum?.some((listed) => listed === word));
  return form?.enumDescriptions?.[form.enum?.indexOf(String(word)) ?? -1];
}

export function schemaHover({ document, results }: Analysis, site: Site, onKey: boolean): Block[] {
  const value = valueAt(document.value, site.path);
  const meaning = wordMeaning(site.slot, value);
  if (meaning && !onKey) return [{ heading: String(value) }, meaning];
  const key = site.key?.text;
  if (key === undefined || site.keyRole) return [];
  const perYear = results?.stale ? undefined : results?.optimize?.periodsPerYear;
  const isLength = perYear && perYear > 1 && typeof value === "number" && unitOf(key, site.slot) === PERIODS;
  return [
    { heading: key },
    ...keyProse(key, site.slot),
    isLength ? `In years: ${brief(value / perYear)}, at ${perYear} periods a year.` : undefined,
    meaning && `${String(value)}: ${meaning}`,
  ];
}
