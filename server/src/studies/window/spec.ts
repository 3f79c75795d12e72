// A planned method on the assets and periods of one window.
import { count, listOf } from "../../contract/wording.js";
import type { AssetModel, Beliefs, CovarianceChoice, MeanChoice, Prior } from "../../estimators/estimation.js";
import { SAMPLE } from "../../estimators/moments.js";
import { FEWEST_FOR_NONLINEAR } from "../../estimators/nonlinear.js";
import { longestLag } from "../../estimators/return-model.js";
import { periodsIn, type WindowData } from "../../estimators/window.js";
import { type KeyPath, refuse, setFix } from "../../findings/finding.js";
import { others, pick, sum, tabulateMatrix, type Vector } from "../../numerics/dense.js";
import { remembered } from "../../numerics/once.js";
import { MARKOWITZ, traitsOf } from "../../rules/registry.js";
import type { Spec } from "../../rules/rule.js";
import type { BeliefsPlan, BudgetPlan, MethodPlan, PriorPlan } from "../plan.js";
import { positionsIn, vectorOf, weightsOf } from "./selection.js";
import { extendFix } from "./short-history.js";

const FEWEST_FOR_GARCH = 20;

export function priorOf(prior: PriorPlan, assets: string[], n: number): Prior {
  const { kappa = n, n0, nu, psi } = prior;
  // Ψ describes all candidates. Its marginal on fewer keeps the same strength.
  const m = psi ? prior.assets.length : assets.length;
  const strength = n0 === undefined ? n : n0 - m - 1;
  if (strength <= 0) {
    const at = ["prior", "n0"];
    const message = `With ${count(m, "asset")}, n0 must be more than ${m + 1}, or the prior has no mean covariance.`;
    refuse("out-of-range", at, message, { fixes: [setFix(`Set n0 to ${m + 2}`, at, m + 2)] });
  }
  const positions = positionsIn(prior.assets, assets);
  const entry = (i: number, j: number) =>
    psi && positions[i] >= 0 && positions[j] >= 0 ? psi[positions[i] * m + positions[j]] / strength : NaN;
  const covariance = psi && tabulateMatrix(assets.length, assets.length, entry);
  return { kappa, strength, mean: nu && pick(nu, positions), covariance };
}

function beliefsOf(beliefs: BeliefsPlan, { assets, caps, added }: WindowData): Beliefs {
  const own = others(assets.length, added);
  const weights = weightsOf(
    beliefs.equilibrium,
    own.map((i) => assets[i]),
    caps && pick(caps, own),
  );
  const absent = [...weights.keys()].filter((asset) => !assets.includes(asset));
  if (absent.length > 0) {
    const message = `The equilibrium holds ${listOf(absent)}, which this window leaves out. Shorten the window, or give weights without that.`;
    refuse("missing-values", ["blackLitterman", "equilibrium"], message);
  }
  const equilibrium = vectorOf(weights, assets);
  const views = beliefs.views.map(({ at, terms, value, doubt }) => {
    const picked = new Float64Array(assets.length);
    for (const { name, members, coefficient } of terms) {
      const held = members.map((member) => assets.indexOf(member)).filter((i) => i >= 0);
      const shares = held.length === 1 ? Float64Array.of(1) : pick(equilibrium, held);
      if (held.length === 0) {
        const message = `This window leaves out ${name}, so the view cannot be used. Shorten the window, or remove the view.`;
        refuse("missing-values", at, message);
      }
      if (!(sum(shares) > 0)) {
        const message = `${name} has no weight in the equilibrium, so it has no weighted mean. Name its assets in the view.`;
        refuse("missing-values", at, message);
      }
      held.forEach((i, k) => (picked[i] += (coefficient * shares[k]) / sum(shares)));
    }
    return { pick: picked, value, doubt };
  });
  return { ...beliefs, equilibrium, views };
}

function requireSeries({ series, seriesGaps }: WindowData, name: string, at: KeyPath): void {
  if (series.has(name)) return;
  const gaps = seriesGaps?.get(name);
  if (!gaps) {
    const message = `A simulation has no series ${name}. Use a method that needs only the assets' returns.`;
    refuse("incompatible-settings", at, message);
  }
  const fixes = [setFix("Use the periods that all series have", ["data", "missing"], "drop-period")];
  const message = `${name} has no value in ${gaps}. Move the window with data.from or data.to, or set data.missing to drop-period.`;
  refuse("missing-values", at, message, { fixes });
}

const INDEPENDENT: AssetModel = { lags: 0, regressors: [], garch: false };
const modelSettings = new WeakMap<AssetModel, AssetModel>();

/** Without its place in the file. It is the same object in every fold, so that estimations are quickly compared. */
const settingsOf = (model: AssetModel): AssetModel =>
  remembered(modelSettings, model, () => ({ lags: model.lags, regressors: model.regressors, garch: model.garch }));

function modelsOf({ models }: MethodPlan, data: WindowData, n: number): AssetModel[] | undefined {
  if (models.size === 0) return undefined;
  const planned = data.assets.map((asset) => models.get(asset));
  const distinct = [...new Set(planned)].filter((model) => model !== undefined);
  for (const { at, lags, regressors, garch } of distinct) {
    for (const name of regressors) if (name !== "benchmark") requireSeries(data, name, at);
    const needed = longestLag(distinct) + Math.max(lags + regressors.length + 3, garch ? FEWEST_FOR_GARCH : 0);
    if (n < needed) {
      const message = `This model needs at least ${needed} periods, and the window has ${n}. Lengthen the window, or use a simpler model.`;
      refuse("too-few-periods", at, message);
    }
  }
  return distinct.length > 0 ? planned.map((model) => (model ? settingsOf(model) : INDEPENDENT)) : undefined;
}

function covarianceOf({ at, covariance, rule, prior }: MethodPlan, data: WindowData, n: number): CovarianceChoice {
  const m = data.assets.length;
  if (covariance.kind === "bayes")
    return { kind: "bayes", prior: priorOf(prior, data.assets, n), predictive: traitsOf({ rule }).isBayesian === true };
  if (covariance.kind === "pca" && covariance.components > m) {
    const message = `${count(m, "asset")} have at most ${m} principal components. Keep fewer.`;
    refuse("out-of-range", [...at, "covariance", "pca"], message);
  }
  if (covariance.kind === "nonlinear" && n < FEWEST_FOR_NONLINEAR) {
    const message = `Nonlinear shrinkage needs at least ${FEWEST_FOR_NONLINEAR} periods, and the window has ${n}. Lengthen the window, or set covariance to ledoit-wolf.`;
    refuse("too-few-periods", [...at, "covariance"], message);
  }
  if (covariance.kind !== "factors") return covariance;
  const where = [...at, "covariance", "factors"];
  if (n < covariance.names.length + 2) {
    const message = `These factors need at least ${covariance.names.length + 2} periods, and the window has ${n}. Lengthen the window.`;
    refuse("too-few-periods", where, message);
  }
  covariance.names.forEach((name, k) => requireSeries(data, name, [...where, k]));
  return covariance;
}

function meanOf({ at, mean, covariance, prior, beliefs }: MethodPlan, data: WindowData, n: number): MeanChoice {
  const needed = data.assets.length + 3;
  if (mean === "jorion" && covariance.kind === "sample" && n < needed) {
    const message = `Jorion's mean needs at least ${needed} periods for ${count(needed - 3, "asset")}, and the window has ${n}. Lengthen the window, or set covariance to ledoit-wolf.`;
    refuse("too-few-periods", [...at, "mean"], message);
  }
  if (mean === "bayes") return { kind: mean, prior: priorOf(prior, data.assets, n) };
  if (mean !== "black-litterman") return { kind: mean };
  if (!beliefs) throw new Error("Black–Litterman was not checked.");
  return { kind: mean, beliefs: beliefsOf(beliefs, data) };
}

function budgetsOf(budgets: BudgetPlan[], { assets, riskless, added }: WindowData): Vector {
  const result = new Float64Array(assets.length);
  for (const budget of budgets) {
    const bearers = positionsIn(assets, budget.assets).filter(
      (i) => i >= 0 && !riskless.includes(i) && !added.includes(i),
    );
    for (const i of bearers) result[i] = budget.share / bearers.length;
  }
  return result;
}

function mixOf({ at, mix }: MethodPlan, { assets }: WindowData): Vector | undefined {
  const absent = [...(mix?.keys() ?? [])].filter((asset) => !assets.includes(asset));
  if (absent.length > 0) {
    const message = `The mix holds ${listOf(absent)}, which this window leaves out for its gaps. Shorten the window, or set data.missing to extend.`;
    refuse("missing-values", [...at, "weights"], message, { fixes: [extendFix()] });
  }
  return mix && vectorOf(mix, assets);
}

/** `n` is the number of periods to learn from. It is 0 where the moments are known, and need no estimate. */
export function specOf(method: MethodPlan, data: WindowData, n = periodsIn(data)): Spec {
  const { rule, scoring, targets, objective, beliefs, confidence, risk, shares } = method;
  const mean = n > 0 || beliefs ? meanOf(method, data, n) : SAMPLE;
  const budgets = method.budgets && budgetsOf(method.budgets, data);
  const members = method.members?.map((member) => specOf(member, data, n));
  const settings = { scoring, targets, confidence, risk, budgets, members, shares, mix: mixOf(method, data) };
  if (n === 0) {
    const estimation = { objective, mean, covariance: SAMPLE };
    const { needsResamples, isBayesian } = traitsOf(method);
    const hasNothingToResample = needsResamples && (isBayesian || !data.meanErrors);
    return { ...settings, scoring: "bootstrap", rule: hasNothingToResample ? MARKOWITZ : rule, estimation };
  }
  const estimation = { objective, mean, covariance: covarianceOf(method, data, n), models: modelsOf(method, data, n) };
  return { ...settings, rule, estimation };
}
