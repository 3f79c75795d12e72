// Every rule and preset of the schema. A name that is missing here fails to compile.
import type { Method, MethodSettings, Preset } from "../generated/strategy.js";
import { blend } from "./methods/blend.js";
import { equalWeight } from "./methods/equal-weight.js";
import { hrp } from "./methods/hrp.js";
import { inverseVolatility } from "./methods/inverse-volatility.js";
import { marketCap } from "./methods/market-cap.js";
import { maxDiversification } from "./methods/max-diversification.js";
import { michaud } from "./methods/michaud.js";
import { minRisk } from "./methods/min-risk.js";
import { bayes, npeb } from "./methods/npeb.js";
import { minVariance, plugIn } from "./methods/plug-in.js";
import { riskParity } from "./methods/risk-parity.js";
import type { Portfolio, Problem, Rule, RuleName, RuleTraits, Spec } from "./rule.js";

export const RULES: Record<RuleName, Rule> = {
  npeb,
  bayes,
  "plug-in": plugIn,
  michaud,
  "min-variance": minVariance,
  "equal-weight": equalWeight,
  "market-cap": marketCap,
  "risk-parity": riskParity,
  hrp,
  "inverse-volatility": inverseVolatility,
  "min-risk": minRisk,
  "max-diversification": maxDiversification,
  blend,
};

const PRESETS: Record<Preset, MethodSettings & { rule: RuleName }> = {
  "ledoit-wolf": { rule: "plug-in", covariance: "ledoit-wolf" },
  "black-litterman": { rule: "plug-in", mean: "black-litterman" },
  shrinkage: { rule: "plug-in", mean: "shrunk", covariance: "shrunk" },
  "max-sharpe": { rule: "plug-in", lambda: "best" },
  "min-cvar": { rule: "min-risk", risk: "cvar" },
  "min-cdar": { rule: "min-risk", risk: "cdar" },
  "min-semivariance": { rule: "min-risk", risk: "semivariance" },
};

/** This preset leaves out the grid that `lambda: best` comes with. */
export const isBestAlone = (written: Method | undefined): boolean => written === "max-sharpe";

/** With known moments there is no estimation risk, and every resampling rule is this one. */
export const MARKOWITZ = "plug-in";

export const traitsOf = ({ rule }: { rule: RuleName }): RuleTraits => RULES[rule].traits;

export const fit = ({ spec, window, context }: Problem): Portfolio[] => RULES[spec.rule].fit(spec, window, context);

/** A method as written, in the long form and with its rule. */
export function methodLongForm(
  written: Method | undefined,
  hasAssumptions = false,
): MethodSettings & { rule: RuleName } {
  if (typeof written !== "string")
    return { rule: hasAssumptions || written?.target !== undefined ? MARKOWITZ : "npeb", ...written };
  return written in PRESETS ? { name: written, ...PRESETS[written as Preset] } : { rule: written as RuleName };
}

/** The names of the rules with a trait, for a message. */
export const rulesThat = (trait: keyof RuleTraits): string =>
  Object.entries(RULES)
    .flatMap(([name, { traits }]) => (traits[trait] ? name : []))
    .join(", ")
    .replace(/, ([^,]*)$/, " or $1");

/** A spec or a planned method, and all that it is made of. */
export const withMembers = <T extends { members?: T[] }>(method: T): T[] => [
  method,
  ...(method.members ?? []).flatMap(withMembers),
];

/** Otherwise resamples serve only the in-sample figures. With several targets, those choose among them. */
export const weightsNeedResamples = (spec: Spec): boolean =>
  withMembers(spec).some((one) => one.targets.length > 1 || traitsOf(one).needsResamples);
