// A method as it is written, in its long form. A preset of the schema that is missing here fails to compile.
import type { Method, MethodSettings, Preset, Rule } from "../generated/strategy.js";
import { MARKOWITZ } from "../rules/registry.js";

export type LongForm = MethodSettings & { rule: Rule };

const PRESETS: Record<Preset, LongForm> = {
  "ledoit-wolf": { rule: "plug-in", covariance: "ledoit-wolf" },
  "black-litterman": { rule: "plug-in", mean: "black-litterman" },
  shrinkage: { rule: "plug-in", mean: "shrunk", covariance: "shrunk" },
  "max-sharpe": { rule: "plug-in", lambda: "best" },
  "min-cvar": { rule: "min-risk", risk: "cvar" },
  "min-cdar": { rule: "min-risk", risk: "cdar" },
  "min-semivariance": { rule: "min-risk", risk: "semivariance" },
};

const isPreset = (word: string | undefined): word is Preset => word !== undefined && Object.hasOwn(PRESETS, word);

/** The word that stands for a rule with settings, if the method has one. */
export function presetOf(written: Method | undefined): Preset | undefined {
  const word = typeof written === "object" ? written.rule : written;
  return isPreset(word) ? word : undefined;
}

export function methodLongForm(written: Method | undefined, hasAssumptions = false): LongForm {
  const { rule, ...settings }: MethodSettings = typeof written === "string" ? { rule: written } : (written ?? {});
  if (isPreset(rule)) return { name: rule, ...PRESETS[rule], ...settings };
  const otherwise = settings.weights ? "fixed" : hasAssumptions || settings.target !== undefined ? MARKOWITZ : "npeb";
  return { rule: rule ?? otherwise, ...settings };
}
