// method, compare, model and lambda.
import { attempt, type Finding, finding, type KeyPath, Refusal, refuse, setFix } from "../findings/finding.js";
import type { Method, MethodSettings, ModelSettings, Strategy } from "../generated/strategy.js";
import { indices } from "../numerics/dense.js";
import { isBestAlone, methodLongForm, rulesThat, traitsOf } from "../rules/registry.js";
import type { Target } from "../rules/rule.js";
import { requireWithin } from "../studies/limits.js";
import type { BeliefsPlan, CovariancePlan, MethodPlan, ModelPlan } from "../studies/plan.js";
import { resolveBudgets } from "./budgets.js";
import { resolveConstraints } from "./constraints.js";
import { fraction } from "./fraction.js";
import { keyAt, type Names, unknownName } from "./names.js";
import { totalOf } from "./tables.js";

type LongForm = ReturnType<typeof methodLongForm>;
type Models = NonNullable<Strategy["model"]>;

const MODEL_PRESETS: Record<string, ModelSettings> = {
  iid: {},
  ar: { lags: 1 },
  srg: { lags: 1, regressors: ["benchmark"], variance: "garch" },
};

function modelOf(written: string | ModelSettings, at: KeyPath, strategy: Strategy, names: Names): ModelPlan {
  const { lags = 0, regressors = [], variance } = typeof written === "string" ? MODEL_PRESETS[written] : written;
  const { benchmark } = strategy;
  regressors.forEach((name, position) => {
    const place = typeof written === "string" ? at : [...at, "regressors", position];
    if (regressors.indexOf(name) < position) refuse("duplicate-name", place, `${name} is listed twice. Remove one.`);
    if (name !== "benchmark" && !names.series.has(name) && !names.predictors.has(name)) {
      throw new Refusal(unknownName(name, place, "series", ["benchmark", ...names.predictors, ...names.series]));
    }
    if (
      name === "benchmark" &&
      (benchmark === undefined || (typeof benchmark === "object" && benchmark.rate !== undefined))
    ) {
      const fixes = [
        setFix("Leave the benchmark out of the model", at, {
          lags,
          regressors: regressors.filter((other) => other !== name),
          variance,
        }),
      ];
      refuse(
        "missing-setting",
        place,
        "This model regresses on the benchmark, which is a constant rate here. Name a benchmark series, or leave it out of the model.",
        { fixes },
      );
    }
  });
  return { at, lags, regressors, garch: variance === "garch" };
}

/** The assets that are not i.i.d. */
function resolveModels(
  written: Models | undefined,
  at: KeyPath,
  strategy: Strategy,
  names: Names,
): Map<string, ModelPlan> {
  if (written === undefined) return new Map();
  const isOneModel =
    typeof written === "string" ||
    Object.keys(written).every((key) => ["lags", "regressors", "variance"].includes(key));
  const entries = (isOneModel ? [["default", written]] : Object.entries(written)) as [string, string | ModelSettings][];
  const models = entries.map(([name, model]): [string, ModelPlan] => [
    name,
    modelOf(model, isOneModel ? at : [...at, name], strategy, names),
  ]);
  const content = ({ lags, regressors, garch }: ModelPlan) => JSON.stringify([lags, regressors, garch]);
  const own = names.byAsset(
    models.filter(([name]) => name !== "default"),
    at,
    (a, b) => content(a) === content(b),
  );
  const otherwise = new Map(models).get("default");
  return new Map(
    names.candidates.flatMap((asset) => {
      const model = own.get(asset) ?? otherwise;
      return model && (model.lags > 0 || model.regressors.length > 0 || model.garch) ? [[asset, model] as const] : [];
    }),
  );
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
] as const;

/** Refuses the pairs that make no sense. */
function checkPairs({ at, rule, mean, covariance, scoring, models, settings }: MethodPlan): void {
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
          : mean === "shrunk" && "A shrunk mean";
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
}

/** What the top level of a strategy gives to each method. */
type Shared = Pick<MethodPlan, "prior" | "mandate"> & { beliefs: () => BeliefsPlan | undefined };

interface Scope extends Shared {
  strategy: Strategy;
  names: Names;
  models: Map<string, ModelPlan>;
  findings: Finding[];
}

function targetsOf(
  written: Method | undefined,
  settings: LongForm,
  at: KeyPath,
  { strategy, mandate }: Scope,
): Target[] {
  const { target, lambda } = settings;
  if (target !== undefined) {
    const targetAt = (point: number) => [...at, "target", ...(Array.isArray(target) ? [point] : [])];
    return [target].flat().map((annual, point) => ({
      lambda: null,
      mean: fraction(annual, targetAt(point), { suspectFrom: 1 }) / mandate.periodsPerYear,
    }));
  }
  if (!traitsOf(settings).usesLambda) return [{ lambda: null }];
  return lambdaTargets(lambda ?? strategy.lambda, lambda === undefined ? [] : at, isBestAlone(written));
}

/** The members share the blend's window and mandate. */
function membersOf(
  { of }: LongForm,
  blend: MethodPlan,
  scope: Scope,
): Pick<MethodPlan, "members" | "shares" | "models"> {
  const at = [...blend.at, "of"];
  if (!of) refuse("missing-setting", blend.at, "A blend needs its members. Add of: [{ method: npeb, share: 50% }, …].");
  const members = of.map(({ method }, k) => {
    const member = planOf(method, [...at, k, "method"], { ...scope, mandate: blend.mandate });
    for (const key of ["window", "constraints"]) {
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

function planOf(written: Method | undefined, at: KeyPath, scope: Scope): MethodPlan {
  const { strategy, names, prior, mandate, findings } = scope;
  const settings = methodLongForm(written, strategy.assumptions !== undefined);
  const traits = traitsOf(settings);
  const ofRule = traits.isBayesian ? "bayes" : "sample";
  const {
    rule,
    model,
    risk,
    confidence,
    budgets,
    objective = traits.objective ?? "excess",
    scoring = "bootstrap",
    mean = ofRule,
  } = settings;
  const method: MethodPlan = {
    at,
    name: settings.name ?? rule,
    rule,
    objective,
    scoring,
    mean,
    prior,
    beliefs: mean === "black-litterman" ? scope.beliefs() : undefined,
    mandate: settings.constraints
      ? { ...mandate, ...resolveConstraints(strategy, names, findings, settings.constraints, at) }
      : mandate,
    window: settings.window,
    written,
    covariance: covariancePlan(settings.covariance ?? ofRule, [...at, "covariance"], names),
    models: model === undefined ? scope.models : resolveModels(model, [...at, "model"], strategy, names),
    targets: targetsOf(written, settings, at, scope),
    risk,
    confidence:
      confidence === undefined
        ? undefined
        : fraction(confidence, [...at, "confidence"], { suspectFrom: 1.000001, least: 0.5, most: 0.9999 }),
    budgets: budgets && traits.takesBudgets ? resolveBudgets(budgets, [...at, "budgets"], names, findings) : undefined,
    settings: { ...settings },
  };
  attempt(findings, () => checkPairs(method));
  return traits.hasMembers ? { ...method, ...membersOf(settings, method, scope) } : method;
}

export function resolveMethods(strategy: Strategy, names: Names, shared: Shared, findings: Finding[]): MethodPlan[] {
  const models =
    attempt(findings, () => resolveModels(strategy.model, ["model"], strategy, names)) ?? new Map<string, ModelPlan>();
  const scope = { ...shared, strategy, names, models, findings };
  const taken = new Set(strategy.simulation ? ["oracle"] : []);
  return [strategy.method, ...(strategy.compare ?? [])].flatMap((method, position) => {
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
}

function lambdaTargets(written: Strategy["lambda"], within: KeyPath, isAlone: boolean): Target[] {
  const grid = isAlone ? [] : resolveLambdas(written, within).map((lambda) => ({ lambda }));
  return written === "best" ? [...grid, { lambda: null, isBest: true }] : grid;
}

export const hasOwnWindows = ({ method, compare = [] }: Strategy = {}): boolean =>
  [method, ...compare].some((one) => typeof one === "object" && one.window !== undefined);

/** The grid that is written under `within`. */
export function resolveLambdas(lambda: Strategy["lambda"] = {}, within: KeyPath = []): number[] {
  if (typeof lambda === "number" || Array.isArray(lambda)) return [lambda].flat();
  const { base = 2, from = -3, to = 6 } = lambda === "best" ? {} : lambda;
  if (to < from) {
    const message = `The powers run from ${from} to ${to}, so the grid is empty. Make to at least as large as from.`;
    refuse("out-of-range", keyAt(...within, "lambda"), message);
  }
  const size = Math.floor(to - from + 1e-9) + 1;
  requireWithin("lambdas", size, "The values of λ", [...within, "lambda"], "Narrow the grid.");
  const grid = indices(size).map((step) => base ** (from + step));
  if (grid[0] < 0.999e-6 || grid[size - 1] > 1e6)
    refuse("out-of-range", keyAt(...within, "lambda"), "λ must lie between 0.000001 and 1,000,000. Narrow the grid.");
  return grid;
}
