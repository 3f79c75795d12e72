// benchmark.
import { CASH, percent } from "../contract/wording.js";
import { type Finding, refuse, setFix } from "../findings/finding.js";
import type { Strategy } from "../generated/strategy.js";
import type { History } from "../studies/history.js";
import { type BenchmarkPlan, type Weights } from "../studies/plan.js";
import { indexIn, isTableColumn } from "./columns.js";
import { fraction } from "./fraction.js";
import { keyAt, type Names } from "./names.js";
import { mixFrom, totalOf } from "./tables.js";

export const NO_BENCHMARK: BenchmarkPlan = { name: null, isRiskless: true, kind: "rate", rate: 0 };

/** With data, a benchmark may hold series that the universe does not. */
function scaledWeights(
  written: Parameters<typeof mixFrom>[0],
  names: Names,
  hasData: boolean,
  findings: Finding[],
): Weights {
  const at = ["benchmark", "weights"];
  if (isTableColumn(written, names)) return indexIn(written, at, names, hasData ? names.series : names.assets);
  const given = mixFrom(written, at, names, (name, place) =>
    hasData ? names.requireSeries(name, place) : names.requireAsset(name, place),
  );
  const total = totalOf(given, at, "scaled to 100%", findings);
  return new Map([...given].map(([name, weight]) => [name, weight / total]));
}

/** Also tells `names` what active limits need to know of it. */
export function resolveBenchmark(
  { benchmark, cash }: Strategy,
  names: Names,
  history: History | undefined,
  findings: Finding[],
): BenchmarkPlan {
  if (benchmark === undefined) return NO_BENCHMARK;
  names.hasBenchmark = true;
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
  const { series, weights, rate } = benchmark;
  if (weights !== undefined && (series ?? rate) !== undefined) {
    const other = series === undefined ? "rate" : "series";
    const message = `A benchmark of weights cannot have a ${other} too. Keep one; only a series and a rate add up.`;
    refuse("incompatible-settings", keyAt("benchmark", other), message);
  }
  const annual = fraction(rate ?? 0, ["benchmark", "rate"], { suspectFrom: 0.3, least: -1, most: 10 });
  const perPeriod = annual / (history?.periodsPerYear ?? 1);
  if (series !== undefined) {
    const parts = [series]
      .flat()
      .map((name, k) => names.requireSeries(name, ["benchmark", "series", ...(Array.isArray(series) ? [k] : [])]));
    const added = annual === 0 ? "" : ` ${annual < 0 ? "−" : "+"} ${percent(Math.abs(annual))} a year`;
    return {
      name: parts.join(" + ") + added,
      isRiskless: series === cash?.series && annual === 0,
      kind: "series",
      names: parts,
      rate: perPeriod,
    };
  }
  if (weights === undefined)
    return { name: `${percent(annual)} a year`, isRiskless: true, kind: "rate", rate: perPeriod };
  names.inBenchmark = [];
  if (typeof weights === "string") return { name: `${weights} weights`, isRiskless: false, kind: "weights", weights };
  const scaled = scaledWeights(weights, names, history !== undefined, findings);
  names.inBenchmark = [...scaled.keys()];
  return { name: "the benchmark weights", isRiskless: false, kind: "weights", weights: scaled };
}

export const cashAsBenchmark = (earns: number | string): BenchmarkPlan =>
  typeof earns === "number"
    ? { name: CASH, isRiskless: true, kind: "rate", rate: earns }
    : { name: CASH, isRiskless: true, kind: "series", names: [earns] };
