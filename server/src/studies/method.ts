// A planned method on the assets and periods of one window.
import type { AssetModel, Beliefs, CovarianceChoice, MeanChoice, Prior } from "../estimators/choices.js";
import { longestLag } from "../estimators/return-model.js";
import { type Finding, type KeyPath, Refusal, refuse, setFix } from "../findings/finding.js";
import { count, listOf } from "../contract/wording.js";
import { pick, submatrix, sum, type Vector } from "../numerics/dense.js";
import type { Method } from "../rules/situation.js";
import { Breakdown } from "../solver/kkt-inverse.js";
import { valuesOver } from "./gaps.js";
import { isKnown, labelled, seriesOf } from "./periods.js";
import type { BeliefsPlan, MethodPlan, Plan } from "./plan.js";
import { positionsIn, vectorOf, weightsOf, type Window } from "./window.js";

const FEWEST_FOR_GARCH = 20;

export function priorOf(plan: Plan, window: Window, n: number): Prior {
  const { kappa = n, n0, nu, psi } = plan.prior;
  // Ψ describes all candidates. Its marginal on fewer keeps the same strength.
  const m = psi ? plan.candidates.length : window.assets.length;
  const strength = n0 === undefined ? n : n0 - m - 1;
  if (strength <= 0) {
    const at = ["prior", "n0"];
    const message = `With ${count(m, "asset")}, n0 must be more than ${m + 1}, or the prior has no mean covariance.`;
    refuse("out-of-range", at, message, { fixes: [setFix(`Set n0 to ${m + 2}`, at, m + 2)] });
  }
  const positions = positionsIn(plan, window);
  const covariance = psi && submatrix(psi, m, positions).map((value) => value / strength);
  return { kappa, strength, mean: nu && pick(nu, positions), covariance };
}

function beliefsOf(beliefs: BeliefsPlan, { assets, caps }: Window): Beliefs {
  const weights = weightsOf(beliefs.equilibrium, assets, caps);
  const absent = [...weights.keys()].filter((asset) => !assets.includes(asset));
  if (absent.length > 0) {
    refuse(
      "missing-values",
      ["blackLitterman", "equilibrium"],
      `The equilibrium holds ${listOf(absent)}, which this window leaves out. Shorten the window, or give weights without that.`,
    );
  }
  const equilibrium = vectorOf(weights, assets);
  const views = beliefs.views.map(({ at, terms, value, doubt }) => {
    const picked = new Float64Array(assets.length);
    for (const { name, members, coefficient } of terms) {
      const held = members.map((member) => assets.indexOf(member)).filter((i) => i >= 0);
      const shares = held.length === 1 ? Float64Array.of(1) : pick(equilibrium, held);
      if (held.length === 0)
        refuse(
          "missing-values",
          at,
          `This window leaves out ${name}, so the view cannot be used. Shorten the window, or remove the view.`,
        );
      if (!(sum(shares) > 0))
        refuse(
          "missing-values",
          at,
          `${name} has no weight in the equilibrium, so it has no weighted mean. Name its assets in the view.`,
        );
      held.forEach((i, k) => (picked[i] += (coefficient * shares[k]) / sum(shares)));
    }
    return { pick: picked, value, doubt };
  });
  return { ...beliefs, equilibrium, views };
}

function valuesOf({ past }: Plan, { rows, merged }: Window, name: string, at: KeyPath): Vector {
  if (!past || !rows)
    refuse(
      "incompatible-settings",
      at,
      `A simulation has no series ${name}. Use a method that needs only the assets' returns.`,
    );
  const series = seriesOf(past.history, name);
  const gaps = rows.filter((t) => !isKnown(series[t]));
  if (gaps.length > 0) {
    const fixes = [setFix("Use the periods that all series have", ["data", "missing"], "drop-period")];
    refuse(
      "missing-values",
      at,
      `${name} has no value in ${count(gaps.length, "period")} of the window (${labelled(past.history, gaps)}). Move the window with data.from or data.to, or set data.missing to drop-period.`,
      { fixes },
    );
  }
  return valuesOver(past.history, name, { rows, merged });
}

function modelsOf(plan: Plan, window: Window, method: MethodPlan, n: number): AssetModel[] | undefined {
  const planned = window.assets.map((asset) => method.models.get(asset));
  const distinct = [...new Set(planned)].filter((model) => model !== undefined);
  const bound = distinct.map(({ at, lags, regressors, garch }) => ({
    lags,
    garch,
    regressors: regressors.map((name) => ({
      name,
      values: name === "benchmark" ? undefined : valuesOf(plan, window, name, at),
    })),
  }));
  for (const { at, lags, regressors, garch } of distinct) {
    const needed = longestLag(bound) + Math.max(lags + regressors.length + 3, garch ? FEWEST_FOR_GARCH : 0);
    if (n < needed)
      refuse(
        "too-few-periods",
        at,
        `This model needs at least ${needed} periods, and the window has ${n}. Lengthen the window, or use a simpler model.`,
      );
  }
  const independent = { lags: 0, regressors: [], garch: false };
  return distinct.length > 0
    ? planned.map((model) => (model ? bound[distinct.indexOf(model)] : independent))
    : undefined;
}

function covarianceOf(plan: Plan, window: Window, { at, covariance, rule }: MethodPlan, n: number): CovarianceChoice {
  const m = window.assets.length;
  if (covariance.kind === "bayes")
    return { kind: "bayes", prior: priorOf(plan, window, n), predictive: rule === "bayes" };
  if (covariance.kind === "pca" && covariance.components > m) {
    refuse(
      "out-of-range",
      [...at, "covariance", "pca"],
      `${count(m, "asset")} have at most ${m} principal components. Keep fewer.`,
    );
  }
  if (covariance.kind !== "factors") return covariance;
  const where = [...at, "covariance", "factors"];
  if (n < covariance.names.length + 2)
    refuse(
      "too-few-periods",
      where,
      `These factors need at least ${covariance.names.length + 2} periods, and the window has ${n}. Lengthen the window.`,
    );
  return { kind: "factors", factors: covariance.names.map((name, k) => valuesOf(plan, window, name, [...where, k])) };
}

function meanOf(plan: Plan, window: Window, { at, mean, covariance }: MethodPlan, n: number): MeanChoice {
  const needed = window.assets.length + 3;
  if (mean === "jorion" && covariance.kind === "sample" && n < needed) {
    refuse(
      "too-few-periods",
      [...at, "mean"],
      `Jorion's mean needs at least ${needed} periods for ${count(needed - 3, "asset")}, and the window has ${n}. Lengthen the window, or set covariance to ledoit-wolf.`,
    );
  }
  if (mean === "bayes") return { kind: mean, prior: priorOf(plan, window, n) };
  if (mean !== "black-litterman") return { kind: mean };
  if (!plan.beliefs) throw new Error("Black–Litterman was not checked.");
  return { kind: mean, beliefs: beliefsOf(plan.beliefs, window) };
}

/** `n` is the number of periods to learn from; undefined where the moments are known and need no estimate. */
export function methodOf(plan: Plan, window: Window, planned: MethodPlan, n = window.rows?.length): Method {
  const { rule, scoring, targets, objective } = planned;
  const capWeights =
    rule === "market-cap" ? vectorOf(weightsOf(rule, window.assets, window.caps), window.assets) : undefined;
  const sample = { kind: "sample" } as const;
  const estimation =
    n === undefined
      ? {
          objective,
          covariance: sample,
          mean: planned.mean === "black-litterman" ? meanOf(plan, window, planned, 0) : sample,
        }
      : {
          objective,
          mean: meanOf(plan, window, planned, n),
          covariance: covarianceOf(plan, window, planned, n),
          models: modelsOf(plan, window, planned, n),
        };
  return { rule, scoring, targets, capWeights, estimation };
}

/** Puts the findings that have no place of their own on the method's line. */
export const placedOn = ({ at }: Pick<MethodPlan, "at">, findings: Finding[]): Finding[] =>
  findings.map((found) => (found.at.path.length === 0 ? { ...found, at: { path: at } } : found));

/** Says which method the findings are about, where their line may serve several. */
export const namedFor = ({ methods }: Plan, { name }: MethodPlan, findings: Finding[]): Finding[] =>
  methods.length > 1 ? findings.map((found) => ({ ...found, message: `${name}: ${found.message}` })) : findings;

/** The findings of an error that bad input explains. Any other is thrown on. */
export function findingsOf(error: unknown): Finding[] {
  if (error instanceof Refusal) return error.findings;
  if (!(error instanceof Breakdown)) throw error;
  const message =
    "Rounding kept the solver from a portfolio. Remove assets or constraints that nearly repeat each other, and check for returns or limits of extreme size.";
  return [{ code: "ill-conditioned", severity: "error", message, at: { path: [] } }];
}
