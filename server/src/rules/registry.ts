// Every rule of the schema. A name that is missing here fails to compile.
import { sum, tabulate } from "../numerics/dense.js";
import { freeCashOf } from "./constraints/mandate.js";
import { frontierOf } from "./frontier.js";
import { blend } from "./methods/blend.js";
import { equalWeight } from "./methods/equal-weight.js";
import { fixed } from "./methods/fixed.js";
import { hrp } from "./methods/hrp.js";
import { inverseVolatility } from "./methods/inverse-volatility.js";
import { marketCap } from "./methods/market-cap.js";
import { maxDiversification } from "./methods/max-diversification.js";
import { michaud } from "./methods/michaud.js";
import { minRisk } from "./methods/min-risk.js";
import { bayes, npeb } from "./methods/npeb.js";
import { minVariance, plugIn } from "./methods/plug-in.js";
import { riskParity } from "./methods/risk-parity.js";
import { aboveFloors, withoutFloors } from "./no-sell.js";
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
  fixed,
};

/** With known moments there is no estimation risk, and every resampling rule is this one. */
export const MARKOWITZ = "plug-in";

export const traitsOf = ({ rule }: { rule: RuleName }): RuleTraits => RULES[rule].traits;

/** Where no asset qualified under universe.select, all that is not kept is cash. */
function allCash({ spec, context: { mandate } }: Problem): Portfolio[] {
  const [cash, rest] = [freeCashOf(mandate), 1 - sum([...mandate.fixed.values()])];
  const weights = tabulate(mandate.size, (i) => mandate.fixed.get(i) ?? (i === cash ? rest : 0));
  return spec.targets.map((target) => ({ target, weights }));
}

/** `parts` are the portfolios of the method's members. */
export function fit(problem: Problem, parts?: Portfolio[]): Portfolio[] {
  const { spec, window, context } = problem;
  const { mandate } = context;
  const rule = RULES[spec.rule];
  if (window.data.emptyShare === 1 && !rule.traits.isWritten) return allCash(problem);
  if (rule.traits.honoursConstraints || !mandate.constraints.some(({ isHeld }) => isHeld))
    return rule.fit(spec, window, context, parts);
  return rule.fit(spec, window, { ...context, mandate: withoutFloors(mandate) }, parts).map((portfolio) => {
    const weights = aboveFloors(portfolio.weights, mandate);
    // The floors alone take more than there is, and this says so.
    if (sum(weights) > sum(portfolio.weights) + 1e-7) frontierOf(problem).feasible();
    return { ...portfolio, weights };
  });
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

interface Aims extends Pick<Spec, "rule" | "targets"> {
  members?: Aims[];
}

/** Otherwise resamples serve only the in-sample figures. With several λs or targets, those choose among them. */
export const weightsNeedResamples = (spec: Aims): boolean =>
  withMembers(spec).some(
    (one) => (one.targets.length > 1 && one.targets[0].level === undefined) || traitsOf(one).needsResamples,
  );

/** A resample of a rule that is mixed with cash would need its own search for the level, so there are none. */
export const isResampled = ({ rule, targets }: Aims): boolean =>
  targets[0].level === undefined || RULES[rule].traits.usesLambda === true;
