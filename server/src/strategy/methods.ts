// method and compare.
import { isDeepStrictEqual } from "node:util";
import { CASH } from "../contract/wording.js";
import { attempt, type Finding, finding, type KeyPath, refuse, setFix } from "../findings/finding.js";
import type { Method, MethodSettings, Strategy } from "../generated/strategy.js";
import { sum } from "../numerics/dense.js";
import { rulesThat, traitsOf } from "../rules/registry.js";
import {
  type BeliefsPlan,
  type BenchmarkPlan,
  type CovariancePlan,
  type MandatePlan,
  type MethodPlan,
  type ModelPlan,
} from "../studies/plan.js";
import { resolveBudgets } from "./budgets.js";
import { resolveConstraints } from "./constraints.js";
import { fraction } from "./fraction.js";
import { resolveModels } from "./models.js";
import { keyAt, type Names } from "./names.js";
import { type LongForm, methodLongForm, presetOf } from "./presets.js";
import { resolvePolicy } from "./rebalance.js";
import { valueAt } from "./syntax/schema.js";
import { mixFrom, totalOf } from "./tables.js";
import { aimOf } from "./targets.js";

/** A method's plan beside its long form, which only this folder reads. */
export interface WrittenMethod extends MethodPlan {
  settings: LongForm;
  members?: WrittenMethod[];
}

function covariancePlan(written: NonNullable<MethodSettings["covariance"]>, at: KeyPath, names: Names): CovariancePlan {
  if (written === "ledoit-wolf") return { kind: written, target: "constant-correlation" };
  if (typeof written === "string") return { kind: written };
  const { ledoitWolf, factors, pca, halfLife, ...rest } = written;
  if (ledoitWolf) return { kind: "ledoit-wolf", target: ledoitWolf };
  if (factors)
    return { kind: "factors", names: factors.map((name, k) => names.requireSeries(name, [...at, "factors", k])) };
  if (pca) return { kind: "pca", components: pca };
  if (halfLife) return { kind: "half-life", periods: halfLife };
  // A key of the schema that is not read above fails to compile here.
  throw new Error(`Unknown covariance ${JSON.stringify(rest satisfies Record<string, never>)}.`);
}

const KEYS_OF_ONE_RULE = [
  ["risk", "usesScenarios"],
  ["budgets", "takesBudgets"],
  ["of", "hasMembers"],
  ["weights", "isWritten"],
] as const;

/** Refuses the pairs that make no sense. */
function checkPairs(
  { at, rule, mean, covariance, scoring, models, settings }: WrittenMethod,
  { assumptions, signals, universe }: Strategy,
  hasData: boolean,
): void {
  const traits = traitsOf({ rule });
  const { takesTarget, takesScoring, isBayesian } = traits;
  const clash = (key: string, message: string, fix?: [string, Record<string, unknown>]) =>
    refuse("incompatible-settings", [...at, key], message, {
      fixes: fix ? [setFix(fix[0], at, { ...settings, ...fix[1] })] : [],
    });
  for (const [key, trait] of KEYS_OF_ONE_RULE) {
    const owner = rulesThat(trait);
    if (settings[key] !== undefined && !traits[trait])
      clash(key, `The key ${key} goes with ${owner}, not with ${rule}.`, [`Use ${owner}`, { rule: owner }]);
  }
  if (settings.target !== undefined && !takesTarget)
    clash("target", `A target mean goes with ${rulesThat("takesTarget")}, not with ${rule}.`, [
      "Use the plug-in rule",
      { rule: "plug-in" },
    ]);
  if (scoring === "out-of-bag" && !takesScoring)
    clash("scoring", `Out-of-bag scoring goes with npeb, not with ${rule}.`, ["Use npeb", { rule: "npeb" }]);
  if (isBayesian && (mean !== "bayes" || covariance.kind !== "bayes")) {
    clash(
      mean !== "bayes" ? "mean" : "covariance",
      "The Bayes rule takes its mean and covariance from the posterior. For other estimates use npeb.",
      ["Use npeb", { rule: "npeb" }],
    );
  }
  const needsIndependence =
    scoring === "out-of-bag"
      ? "Out-of-bag scoring"
      : mean === "bayes" || covariance.kind === "bayes"
        ? "The posterior"
        : mean === "jorion"
          ? "Jorion's mean"
          : mean === "shrunk" || mean === "signals"
            ? "A shrunk mean"
            : universe?.select && Object.hasOwn(signals ?? {}, universe.select.by) && "Selection by a signal";
  const independent: [string, Record<string, unknown>] = ["Use the i.i.d. model for this method", { model: "iid" }];
  if (needsIndependence && models.size > 0)
    clash(
      "model",
      `${needsIndependence} takes periods as independent, so it cannot go with a time-series model. Set model: iid on this method.`,
      independent,
    );
  if (mean === "black-litterman" && [...models.values()].some(({ lags, regressors }) => lags + regressors.length > 0)) {
    clash(
      "model",
      "Black–Litterman and the time-series model would both supply the mean. Set model: iid on this method.",
      independent,
    );
  }
  if (mean === "signals" && !signals)
    refuse(
      "missing-setting",
      [...at, "mean"],
      "There are no signals to forecast from. Add some, such as signals: { trend: { momentum: 12 } }.",
    );
  if (!assumptions || !hasData) return;
  if (models.size > 0)
    clash(
      "model",
      "A time-series model and the assumptions would both say what the next period holds. Set model: iid on this method.",
      independent,
    );
  if (mean === "bayes" || covariance.kind === "bayes")
    clash(
      "rule",
      "A prior and the assumptions would both state what is believed. Use npeb with assumptions.uncertainty, or remove the assumptions.",
    );
  if (mean === "signals" && assumptions.mean)
    clash("mean", "The signals and assumptions.mean would both supply the mean. Remove one of them.");
}

/** What the top level of a strategy gives to each method. */
interface Shared extends Pick<MethodPlan, "prior" | "mandate"> {
  beliefs: () => BeliefsPlan | undefined;
  benchmark: BenchmarkPlan;
  /** The labels of the history's periods, where there is data. */
  periods?: string[];
}

interface Scope extends Shared {
  strategy: Strategy;
  names: Names;
  models: Map<string, ModelPlan>;
  findings: Finding[];
  isMember?: boolean;
}

/** The weights of a fixed mix. What cash is named among them, it has. */
function mixOf(
  { weights }: LongForm,
  at: KeyPath,
  mandate: MandatePlan,
  { names, findings }: Scope,
): MethodPlan["mix"] {
  if (!weights)
    refuse("missing-setting", at, "A fixed mix needs its weights, such as weights: { Stocks: 60%, Bonds: 40% }.");
  const mix = mixFrom(weights, [...at, "weights"], names, (name, place) => {
    if (name === CASH && !mandate.cash.includes(CASH) && !names.assets.has(name))
      refuse("missing-setting", place, "Say what cash earns: add a cash section with a rate or a series.", {
        fixes: [setFix("Let cash earn nothing", ["cash", "rate"], "0%")],
      });
    if (name !== CASH) names.requireAsset(name, place);
  });
  if (Math.abs(sum([...mix.values()]) - mandate.budget) < 1e-9) return mix;
  const total = totalOf(mix, [...at, "weights"], "scaled to 100%", findings);
  return new Map([...mix].map(([asset, weight]) => [asset, weight / total]));
}

/** The top level's mandate itself where the method changes nothing, so that methods share what follows from it. */
function mandateOf(
  settings: LongForm,
  at: KeyPath,
  { strategy, names, mandate, periods, findings }: Scope,
): MandatePlan {
  const { constraints, rebalance, exclude } = settings;
  const { honoursConstraints, isWritten } = traitsOf(settings);
  const own = {
    ...(constraints && resolveConstraints(strategy, names, findings, constraints, at)),
    ...(rebalance && resolvePolicy(strategy, mandate.periodsPerYear, periods, rebalance, at)),
    ...(isWritten && at[0] === "compare" && at.length === 2 && strategy.holdings && { kept: [], noSell: [] }),
    ...(exclude && { excluded: exclude.flatMap((name, k) => names.members(name, [...at, "exclude", k])) }),
    ...(mandate.emptyPlaces &&
      !honoursConstraints && { emptyPlaces: isWritten ? undefined : { ...mandate.emptyPlaces, areCash: true } }),
  };
  if (own.excluded && isWritten)
    refuse(
      "incompatible-settings",
      keyAt(...at, "exclude"),
      "A fixed mix holds what its weights name. Leave the asset out of those.",
    );
  if (own.excluded && names.candidates.every((asset) => own.excluded?.includes(asset)))
    refuse("no-assets", [...at, "exclude"], "This leaves the method no asset to hold. Exclude fewer.");
  return Object.keys(own).length > 0 ? { ...mandate, ...own } : mandate;
}

/** The members share the blend's window and mandate. */
function membersOf(
  { of }: LongForm,
  blend: WrittenMethod,
  scope: Scope,
): Pick<WrittenMethod, "members" | "shares" | "models"> {
  const at = [...blend.at, "of"];
  if (!of) refuse("missing-setting", blend.at, "A blend needs its members. Add of: [{ method: npeb, share: 50% }, …].");
  const members = of.map(({ method }, k) => {
    const member = planOf(method, [...at, k, "method"], { ...scope, mandate: blend.mandate, isMember: true });
    for (const key of [
      "window",
      "constraints",
      "exclude",
      "rebalance",
      "targetVolatility",
      "targetTrackingError",
    ] as const) {
      const message = `The members of a blend share its ${key}. Move this up to the blend.`;
      if (member.settings[key] !== undefined) refuse("incompatible-settings", keyAt(...member.at, key), message);
    }
    return member;
  });
  const shares = of.map(({ share }, k) =>
    fraction(share, [...at, k, "share"], { suspectFrom: 1.000001, least: 0, most: 1 }),
  );
  const total = totalOf(new Map(shares.map((share, k) => [String(k), share])), at, "scaled to 100%", scope.findings);
  // Cross-validation must keep the periods in order if any member forecasts from them.
  const { models } = [blend, ...members].find((method) => method.models.size > 0) ?? blend;
  return { members, shares: shares.map((share) => share / total), models };
}

function planOf(written: Method | undefined, at: KeyPath, scope: Scope): WrittenMethod {
  const { strategy, names, prior, findings } = scope;
  const settings = methodLongForm(written, strategy.assumptions !== undefined);
  const traits = traitsOf(settings);
  const ofRule = traits.isBayesian ? "bayes" : "sample";
  // A fixed mix estimates nothing, so it is shown under the views of the main method too.
  const hasViews =
    traits.isWritten &&
    methodLongForm(strategy.method).mean === "black-litterman" &&
    scope.models.size === 0 &&
    !settings.model;
  const {
    rule,
    model,
    risk,
    confidence,
    budgets,
    scoring = "bootstrap",
    mean = hasViews ? "black-litterman" : ofRule,
  } = settings;
  const mandate = mandateOf(settings, at, scope);
  const method: WrittenMethod = {
    at,
    name: settings.name ?? rule,
    rule,
    preset: presetOf(written),
    ...aimOf(written, settings, at, { ...scope, mandate }),
    scoring,
    mean,
    prior,
    beliefs: mean === "black-litterman" ? scope.beliefs() : undefined,
    mandate,
    mix: traits.isWritten ? mixOf(settings, at, mandate, scope) : undefined,
    window: settings.window,
    covariance: covariancePlan(settings.covariance ?? ofRule, [...at, "covariance"], names),
    models: model === undefined ? scope.models : resolveModels(model, [...at, "model"], strategy, names),
    risk,
    confidence:
      confidence === undefined
        ? undefined
        : fraction(confidence, [...at, "confidence"], { suspectFrom: 1.000001, least: 0.5, most: 0.9999 }),
    budgets: budgets && traits.takesBudgets ? resolveBudgets(budgets, [...at, "budgets"], names, findings) : undefined,
    settings,
  };
  attempt(findings, () => checkPairs(method, strategy, scope.periods !== undefined));
  return traits.hasMembers ? { ...method, ...membersOf(settings, method, scope) } : method;
}

/** A setting in a few words, such as "window 60" or "max 20%". */
function inWords(key: string, value: unknown): string[] {
  if (typeof value !== "object" || value === null) return [`${key} ${value}`];
  if (key === "of")
    return [
      (value as NonNullable<LongForm["of"]>)
        .map(({ method }) => presetOf(method) ?? methodLongForm(method).rule)
        .join(" + "),
    ];
  if (Array.isArray(value)) return [`${key} ${value.join(" ")}`];
  return Object.entries(value).flatMap(([inner, part]) => inWords(inner, part));
}

const LONGEST_DIFFERENCE = 48;

/** A variant without a name that would share one is named by its settings as well. */
function namedApart(methods: WrittenMethod[]): WrittenMethod[] {
  return methods.map((method, position) => {
    const { name, settings, preset } = method;
    const alike = methods.filter((other) => other.name === name);
    if (position === 0 || alike.length < 2 || (settings.name !== undefined && settings.name !== preset)) return method;
    const differs = ([key, value]: [string, unknown]) =>
      alike.some((other) => !isDeepStrictEqual(valueAt(other.settings, [key]), value));
    const words = Object.entries(settings)
      .filter(differs)
      .flatMap(([key, value]) => inWords(key, value))
      .join(", ");
    const brief = words.length > LONGEST_DIFFERENCE ? `${words.slice(0, LONGEST_DIFFERENCE - 1)}…` : words;
    return brief ? { ...method, name: `${name} (${brief})` } : method;
  });
}

export function resolveMethods(strategy: Strategy, names: Names, shared: Shared, findings: Finding[]): WrittenMethod[] {
  const models =
    attempt(findings, () => resolveModels(strategy.model, ["model"], strategy, names)) ?? new Map<string, ModelPlan>();
  const scope = { ...shared, strategy, names, models, findings };
  const taken = new Set(strategy.simulation ? ["oracle"] : []);
  const methods = [strategy.method, ...(strategy.compare ?? [])].flatMap((method, position) => {
    const at = position === 0 ? ["method"] : ["compare", position - 1];
    const { rule, name = rule } = methodLongForm(method, strategy.assumptions !== undefined);
    if (typeof method === "object" && method.name !== undefined && taken.has(name)) {
      findings.push(
        finding("duplicate-name", [...at, "name"], `Another method is named ${name}. Rename one, to tell them apart.`, {
          severity: "warning",
        }),
      );
    }
    taken.add(name);
    return attempt(findings, () => planOf(method, at, scope)) ?? [];
  });
  return namedApart(methods);
}

export const hasOwnWindows = ({ method, compare = [] }: Strategy = {}): boolean =>
  [method, ...compare].some((one) => typeof one === "object" && one.window !== undefined);
