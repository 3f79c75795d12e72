// Settings that work together, but whose figures do not mean what they seem to.
import { listOf, percent } from "../contract/wording.js";
import { type Finding, finding, type KeyPath, setFix } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import { RULES, traitsOf } from "../rules/registry.js";
import type { BenchmarkPlan, MethodPlan, Plan } from "../studies/plan.js";
import type { WrittenMethod } from "./methods.js";
import { keyAt } from "./names.js";
import { valueAt } from "./syntax/schema.js";

/** From these sizes on, a bare number may well have been meant as a percentage. */
const DOUBTFUL: [KeyPath, number][] = [
  [["costs", "trading"], 0.01],
  [["costs", "fees"], 0.04],
  [["rebalance", "band"], 0.5],
  [["projection", "spending"], 0.5],
  [["targetTrackingError"], 0.25],
  [["constraints", "maxTurnover"], 1],
  [["constraints", "maxTrackingError"], 0.25],
  [["constraints", "minPosition"], 0.5],
  [["benchmark", "rate"], 0.2],
  [["cash", "rate"], 0.2],
  [["projection", "inflation"], 0.2],
];

/** Such a number keeps its meaning as a fraction. */
function ambiguousNumbers(strategy: Strategy, methods: MethodPlan[]): Finding[] {
  const check = (at: KeyPath, from: number): Finding[] => {
    const value = valueAt(strategy, at);
    if (typeof value === "object" && value) return Object.keys(value).flatMap((key) => check([...at, key], from));
    if (typeof value !== "number" || value < from) return [];
    const [read, meant] = [percent(value, 6), `${value}%`];
    const message = `${value} means ${read} here. Write ${meant} if that is meant, or ${read} to confirm it.`;
    return [
      finding("ambiguous-number", at, message, {
        fixes: [meant, read].map((text) => setFix(`Write ${text}`, at, text)),
      }),
    ];
  };
  return [[], ...methods.map(({ at }) => at)].flatMap((within) =>
    DOUBTFUL.flatMap(([at, from]) => check([...within, ...at], from)),
  );
}

/** A rule that seeks low risk alone, on returns over a risky benchmark, finds the portfolio that is most like it. */
function indexTrackers(methods: WrittenMethod[], benchmark: BenchmarkPlan): Finding[] {
  return methods.flatMap(({ at, name, rule, objective, settings }) => {
    const { traits, path } = RULES[rule];
    // Against weights, the rules that share out risk use the assets' own returns.
    const isOverBenchmark = objective === "excess" && !benchmark.isRiskless && (path || benchmark.kind === "series");
    if (!isOverBenchmark || traits.usesLambda || traits.ignoresReturns || settings.objective !== undefined) return [];
    const message = `Beside a benchmark, ${name} seeks a low tracking error, which makes it an index tracker. For low risk of its own set objective: total. To track, set objective: excess.`;
    const fixes = ["total", "excess"].map((word) =>
      setFix(`Set objective: ${word}`, at, { ...settings, objective: word }),
    );
    return finding("tracks-benchmark", at, message, { fixes });
  });
}

export function misreadings(
  strategy: Strategy,
  { methods, universe: { benchmark, data }, simulation }: Plan<WrittenMethod>,
): Finding[] {
  const findings = [...ambiguousNumbers(strategy, methods), ...indexTrackers(methods, benchmark)];
  if (strategy.cash && strategy.constraints?.budget !== undefined) {
    const message =
      "The budget counts cash among the weights. To fix what the other assets add up to, remove the budget, and set cash.min and cash.max to the rest.";
    findings.push(finding("incompatible-settings", ["constraints", "budget"], message, { severity: "warning" }));
  }
  const total = methods.filter(({ objective }) => objective === "total");
  const [first] = total;
  const names = listOf(total.map(({ name }) => name));
  const rewarded = total.filter((method) => traitsOf(method).usesLambda && !method.level);
  if (rewarded.length > 0 && benchmark.name !== null && strategy.backtest) {
    const message = `In the backtest, the reward of ${listOf(rewarded.map(({ name }) => name))} is that of the total return. Its mean, volatility and ratio are over the benchmark, as every method's are.`;
    findings.push(finding("mixed-figures", [...rewarded[0].at, "objective"], message));
  }
  if (first && benchmark.name !== null && simulation && total.length < methods.length) {
    const message = `The simulation scores ${names} on the total return, and the other methods over the benchmark, so their rewards cannot be compared. The oracle goes with ${methods[0].name}.`;
    findings.push(finding("mixed-figures", [...first.at, "objective"], message, { severity: "warning" }));
  }
  const believer = total.find(({ mean }) => mean === "black-litterman");
  if (believer && !benchmark.isRiskless) {
    const message = `Black–Litterman's means are over cash, so the total return of ${believer.name} leaves out what cash earns. To include it, make the benchmark a rate.`;
    findings.push(finding("means-over-cash", [...believer.at, "objective"], message));
  }
  if (strategy.assumptions && data && strategy.backtest && methods.some(({ mix }) => !mix)) {
    const message =
      "The backtest uses today's forecasts at every past date, when they were not known. That is hindsight, so read it as what these portfolios would have earned, and not as a test of the forecasts.";
    findings.push(finding("forecasts-are-hindsight", keyAt("backtest"), message));
  }
  if (strategy.constraints?.maxTrackingError !== undefined && benchmark.name === null) {
    const message =
      "There is no benchmark to track, so this limits the portfolio's own volatility. Add a benchmark, or write maxVolatility.";
    findings.push(finding("missing-setting", ["constraints", "maxTrackingError"], message, { severity: "warning" }));
  }
  return findings;
}
