// Whether the sections of a strategy fit together.
import { type Finding, finding, type Fix, type KeyPath, setFix } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { traitsOf, withMembers } from "../rules/registry.js";
import { NO_CVAR_WITHOUT_DATA, NO_RISK_WITHOUT_DATA } from "../rules/scenarios.js";
import { needsNoWindow } from "../studies/backtest/test-periods.js";
import type { Plan as AnyPlan } from "../studies/plan.js";
import type { WrittenMethod } from "./methods.js";
import { misreadings } from "./misreadings.js";
import { settingsWithoutEffect } from "./no-effect.js";

type Plan = AnyPlan<WrittenMethod>;
type Report = (at: KeyPath, message: string, ...fixes: Fix[]) => void;

function withoutData(strategy: Strategy, plan: Plan, lacks: Report): void {
  const { simulation, methods } = plan;
  const { stated, benchmark, select } = plan.universe;
  if (select)
    lacks(
      ["universe", "select"],
      "Selection needs data to rank the assets by. List them under universe.assets instead.",
    );
  if (strategy.backtest) lacks(["backtest"], "A backtest needs data. Without it, use a simulation.");
  if (strategy.cash?.series !== undefined) lacks(["cash", "series"], "A series needs data. Give cash a rate.");
  else if (benchmark.kind === "series")
    lacks(["benchmark"], "A benchmark series needs data. Write it as weights or as a rate.");
  if (plan.holdings?.kind === "shares" && plan.holdings.shares.size > 0)
    lacks(["holdings", "shares"], "Shares need prices. Give the holdings as weights.");
  for (const { at, rule, mean, covariance, models } of methods) {
    const usesViews = mean === "black-litterman";
    const { needsResamples, isBayesian } = traitsOf({ rule });
    const estimates =
      needsResamples && (isBayesian || stated?.uncertainty === undefined)
        ? rule
        : mean !== "sample" && !usesViews
          ? `The ${mean} mean`
          : covariance.kind !== "sample"
            ? "This covariance"
            : models.size > 0 && "A time-series model";
    if (estimates && !simulation) {
      lacks(
        at,
        `${estimates} works from data, and assumptions leave nothing to estimate. Use plug-in, which is then Markowitz's solution, or add ${estimates === rule && !isBayesian ? "assumptions.uncertainty or " : ""}a simulation.`,
        setFix("Use plug-in", at, "plug-in"),
      );
    }
    if (stated && !stated.mean && (!usesViews || simulation?.truth === "assumptions")) {
      const viewFix =
        strategy.blackLitterman && !simulation ? [setFix("Use Black–Litterman", at, "black-litterman")] : [];
      lacks(
        simulation ? ["assumptions"] : at,
        "The assumptions give no mean. Add assumptions.mean, or let Black–Litterman supply it.",
        ...viewFix,
      );
    }
  }
}

function withoutCaps(strategy: Strategy, { universe: { select, benchmark }, methods }: Plan, lacks: Report): void {
  const needs = (what: string) => `${what} needs market caps. Add data.marketCaps`;
  if (select?.by === "market-cap") lacks(["universe", "select", "by"], `${needs("This selection")}.`);
  if (benchmark.kind === "weights" && benchmark.weights === "market-cap")
    lacks(["benchmark", "weights"], `${needs("This benchmark")}, or give the weights.`);
  for (const { rule, at } of methods) if (traitsOf({ rule }).needsCaps) lacks(at, `${needs("This rule")}.`);
  const believer = methods.find(({ beliefs }) => beliefs?.equilibrium === "market-cap");
  if (believer) {
    const at = ["blackLitterman", "equilibrium"];
    lacks(
      strategy.blackLitterman ? at : believer.at,
      `${needs("Black–Litterman's equilibrium")}, or set blackLitterman.equilibrium to equal or to a map of weights.`,
      setFix("Use equal weights", at, "equal"),
    );
  }
}

function withoutScenarios({ methods, simulation }: Plan): Finding[] {
  const limits = new Set(
    methods.flatMap(({ mandate }) => mandate.constraints.filter(({ kind }) => kind === "maxCvar")),
  );
  const rules = simulation ? [] : methods.filter((method) => traitsOf(method).usesScenarios);
  return [
    ...rules.map(({ at }) =>
      finding("no-scenarios", at, NO_RISK_WITHOUT_DATA, { fixes: [setFix("Use min-variance", at, "min-variance")] }),
    ),
    ...[...limits].map(({ at }) => finding("no-scenarios", at, NO_CVAR_WITHOUT_DATA)),
  ];
}

export function coherenceFindings(strategy: Strategy, whole: Plan): Finding[] {
  const findings = misreadings(strategy, whole);
  // The members of a blend need and use settings as any method does.
  const plan = { ...whole, methods: whole.methods.flatMap(withMembers) };
  const lacks: Report = (at, message, ...fixes) =>
    void findings.push(finding("missing-setting", at, message, { fixes }));
  const { simulation } = plan;
  const { data, stated, signals } = plan.universe;

  if (!data) withoutData(strategy, plan, lacks);
  if (!data) findings.push(...withoutScenarios(plan));
  if (!data?.history.marketCaps.size) withoutCaps(strategy, plan, lacks);
  if (simulation?.truth === "assumptions" && !stated)
    lacks(["simulation", "truth"], "There are no assumptions to take as the truth. Add them, or set truth to prior.");
  if (simulation?.truth === "data" && !data)
    lacks(["simulation", "truth"], "There is no data to take as the truth. Add it, or set truth to assumptions.");
  if (simulation && signals) {
    const message = "A simulated history has no signals. Use a backtest, or remove the signals.";
    findings.push(finding("incompatible-settings", { path: ["simulation"], part: "key" }, message));
  }
  const learnsFromAll = plan.backtest?.expanding && plan.backtest.from !== undefined;
  if (
    data &&
    plan.backtest &&
    !data.window &&
    !learnsFromAll &&
    !needsNoWindow(plan.universe, whole.methods, plan.backtest)
  ) {
    const window = Math.max(2, Math.min(10 * plan.periodsPerYear, data.history.periods.length >> 1));
    lacks(
      ["backtest"],
      "A backtest needs data.window: the number of periods that each decision trains on. Or give it expanding: true with a from.",
      setFix(`Train on ${window} periods`, ["data", "window"], window),
    );
  }

  return [...findings, ...settingsWithoutEffect(strategy, plan)];
}
