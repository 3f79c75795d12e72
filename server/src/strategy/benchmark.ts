// benchmark.
import { percent } from "../contract/wording.js";
import { type Finding, refuse, setFix } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import type { History } from "../studies/history.js";
import { type BenchmarkPlan, CASH } from "../studies/plan.js";
import { indexIn, isTableColumn } from "./columns.js";
import { fraction } from "./fraction.js";
import type { Names } from "./names.js";
import { totalOf, weightsFrom } from "./tables.js";

export const NO_BENCHMARK: BenchmarkPlan = { name: null, isRiskless: true, kind: "rate", rate: 0 };

export function resolveBenchmark(
  { benchmark, cash }: Strategy,
  names: Names,
  history: History | undefined,
  findings: Finding[],
): BenchmarkPlan {
  if (benchmark === undefined) return NO_BENCHMARK;
  if (typeof benchmark === "string" && /^-?[\d.]+ *(%|bp)$/.test(benchmark) && !names.series.has(benchmark)) {
    refuse("invalid-value", ["benchmark"], `A rate is written benchmark: { rate: ${benchmark} }.`, {
      fixes: [setFix("Write it as a rate", ["benchmark"], { rate: benchmark })],
    });
  }
  if (typeof benchmark === "string")
    return {
      name: benchmark,
      isRiskless: benchmark === cash?.series,
      kind: "series",
      names: [names.requireSeries(benchmark, ["benchmark"])],
    };
  const { series, weights, rate = 0 } = benchmark;
  if (series !== undefined) {
    const parts = [series]
      .flat()
      .map((name, k) => names.requireSeries(name, ["benchmark", "series", ...(Array.isArray(series) ? [k] : [])]));
    return { name: parts.join(" + "), isRiskless: series === cash?.series, kind: "series", names: parts };
  }
  if (weights === undefined) {
    const annual = fraction(rate, ["benchmark", "rate"], { suspectFrom: 0.3, least: -1, most: 10 });
    return {
      name: `${percent(annual)} a year`,
      isRiskless: true,
      kind: "rate",
      rate: annual / (history?.periodsPerYear ?? 1),
    };
  }
  if (typeof weights === "string") return { name: `${weights} weights`, isRiskless: false, kind: "weights", weights };
  const at = ["benchmark", "weights"];
  if (isTableColumn(weights, names)) {
    const scaled = indexIn(weights, at, names, history ? names.series : names.assets);
    return { name: "the benchmark weights", isRiskless: false, kind: "weights", weights: scaled };
  }
  const given = weightsFrom(weights, at, (name, place) =>
    history ? names.requireSeries(name, place) : names.requireAsset(name, place),
  );
  const total = totalOf(given, at, "scaled to 100%", findings);
  return {
    name: "the benchmark weights",
    isRiskless: false,
    kind: "weights",
    weights: new Map([...given].map(([name, weight]) => [name, weight / total])),
  };
}

export const cashAsBenchmark = (earns: number | string): BenchmarkPlan =>
  typeof earns === "number"
    ? { name: CASH, isRiskless: true, kind: "rate", rate: earns }
    : { name: CASH, isRiskless: true, kind: "series", names: [earns] };
