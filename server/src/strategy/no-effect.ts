// Keys that are valid, but change nothing in this strategy.
import { count } from "../contract/wording.js";
import { type Finding, finding, type Fix, type KeyPath, setFix } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { traitsOf } from "../rules/registry.js";
import { type MethodPlan, type Plan, usesPrior } from "../studies/plan.js";
import type { WrittenMethod } from "./methods.js";
import { keyAt } from "./names.js";
import { valueAt } from "./syntax/schema.js";
import { LEVEL_KEYS } from "./targets.js";

const compareWith = (method: string): Fix => ({
  title: `Compare with ${method}`,
  edits: [{ op: "append", path: ["compare"], value: method }],
});

export function settingsWithoutEffect(
  strategy: Strategy,
  { methods, simulation, universe, lambdas }: Plan<WrittenMethod>,
): Finding[] {
  const { prior, blackLitterman, holdings, backtest } = strategy;
  const findings: Finding[] = [];
  const say = (at: KeyPath, message: string, fixes: Fix[] = []) =>
    void findings.push(finding("unused-setting", keyAt(...at), message, { fixes }));
  /** Reports a key that is written, if it has no effect. */
  const check = (at: KeyPath, hasNoEffect: unknown, reason: string) => {
    const key = at[at.length - 1];
    if (hasNoEffect && valueAt(strategy, at) !== undefined)
      say(at, `${key} has no effect: ${reason}`, [{ title: `Remove ${key}`, edits: [{ op: "remove", path: at }] }]);
  };

  const drawsFromPrior = simulation?.truth === "prior";
  if (prior && !methods.some(usesPrior) && !drawsFromPrior) {
    say(["prior"], "No method uses the prior. Use the bayes rule, or bayes as a method's mean or covariance.", [
      compareWith("bayes"),
    ]);
  } else if (!drawsFromPrior) {
    const onlyMeans = methods.every(({ covariance }) => covariance.kind !== "bayes");
    for (const key of ["n0", "psi"])
      check(["prior", key], onlyMeans, "it shapes the prior's covariance, and the methods use only its mean.");
  }
  check(["prior", "units"], !methods[0].prior.nu && !methods[0].prior.psi, "neither nu nor psi is written out.");

  const beliefs = methods.find((method) => method.beliefs)?.beliefs;
  if (blackLitterman && !beliefs) {
    say(["blackLitterman"], "No method uses these views. Use black-litterman as the method, or as a method's mean.", [
      setFix("Use the views in the main method", ["method"], { ...methods[0].settings, mean: "black-litterman" }),
      compareWith("black-litterman"),
    ]);
  }
  const tauCancels = beliefs?.views.every(({ doubt }) => "confidence" in doubt || doubt.variance === 0);
  check(
    ["blackLitterman", "tau"],
    tauCancels,
    "it weighs the equilibrium against a view's uncertainty, and no view has one. A confidence already sets that weight.",
  );

  const isFirstPurchase = !holdings && !backtest;
  const free = "without holdings there is only a first purchase, which is free of it. Add holdings or a backtest.";
  check(strategy.costs?.fees === undefined ? ["costs"] : ["costs", "trading"], isFirstPurchase, free);
  check(["rebalance"], isFirstPurchase, "without holdings or a backtest there is nothing to rebalance.");
  for (const key of LEVEL_KEYS) {
    const hasOwnAim = ({ settings, mix }: WrittenMethod) =>
      mix ??
      [settings.lambda, settings.target, ...LEVEL_KEYS.map((own) => settings[own])].some((aim) => aim !== undefined);
    check([key], methods.every(hasOwnAim), "every method is a fixed mix, or has an aim of its own.");
  }
  for (const name of Object.keys(strategy.signals ?? {}))
    check(
      ["signals", name],
      !universe.signals?.has(name),
      "no method has mean: signals, and universe.select does not rank by it.",
    );
  const isHeldSomewhere = (name: string) => universe.candidates.includes(name) || holdings !== undefined;
  universe.data?.unsmooth.forEach(
    (name, k) =>
      isHeldSomewhere(name) ||
      say(["data", "unsmooth", k], `${name} is no asset of the universe, so it is used as it is.`),
  );
  check(["constraints", "maxTurnover"], isFirstPurchase, free);

  const takesLambda = (method: MethodPlan) => method.targets.some(({ lambda, isBest }) => lambda !== null || isBest);
  // A simulation scores every method at each λ, and holdings are weighed against the proposal at one.
  const usesGrid =
    simulation ||
    (holdings && lambdas.length === 1) ||
    methods.some((method) => takesLambda(method) && method.settings.lambda === undefined);
  check(["lambda"], !usesGrid, "no method takes its λ from here.");
  check(
    ["bootstrap"],
    !universe.data && !simulation && !strategy.projection && universe.stated?.uncertainty === undefined,
    "assumptions leave nothing to resample.",
  );
  check(
    ["model"],
    methods.every(({ settings }) => settings.model !== undefined),
    "every method has a model of its own.",
  );
  check(
    ["data", "predictors"],
    !universe.series.some((name) => universe.data?.history.predictors.has(name)),
    "no model lists one of them among its regressors.",
  );
  check(
    ["universe", "select"],
    (universe.select?.top ?? 0) >= universe.candidates.length && strategy.universe?.select?.above === undefined,
    `there are only ${count(universe.candidates.length, "asset")} to choose from.`,
  );
  for (const method of methods) {
    const { at, rule } = method;
    check(
      [...at, "lambda"],
      !takesLambda(method),
      method.settings.target === undefined ? `${rule} takes no λ.` : "a target stands in its place.",
    );
    check([...at, "confidence"], !universe.data && !simulation, "assumptions have no tail.");
    const { usesScenarios, hasMembers } = traitsOf(method);
    const limitsVolatility = method.mandate.constraints.some(
      ({ kind }) => kind === "maxVolatility" || kind === "maxTrackingError",
    );
    const ofFigures = "Here it changes only the in-sample figures.";
    check(
      [...at, "covariance"],
      usesScenarios && !limitsVolatility,
      `${rule} measures risk in the periods themselves. ${ofFigures}`,
    );
    for (const key of ["mean", "model"]) {
      check(
        [...at, key],
        usesScenarios && !limitsVolatility && method.settings.target === undefined,
        `without a target ${rule} uses no mean. ${ofFigures}`,
      );
    }
    for (const key of limitsVolatility ? ["mean"] : ["mean", "covariance", "model"]) {
      check([...at, key], hasMembers, `each member makes its own estimates, so set it on those. ${ofFigures}`);
    }
    check(
      [...at, "mean"],
      universe.data && universe.stated?.mean && method.mean !== "black-litterman",
      "a stated mean is used as given.",
    );
    check([...at, "rebalance"], isFirstPurchase, "without holdings or a backtest there is nothing to rebalance.");
    check([...at, "window"], !universe.data, "assumptions have no window.");
    check([...at, "constraints", "maxTurnover"], isFirstPurchase, free);
    for (const key of ["mean", "covariance", "model"])
      check(
        [...at, key],
        traitsOf(method).ignoresReturns,
        `the weights of ${rule} do not depend on estimates. Only its in-sample figures do.`,
      );
  }
  return findings;
}
