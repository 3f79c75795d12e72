// Which periods of the history a window trains on.
import { count, listOf } from "../../contract/wording.js";
import { type Finding, finding, refuse, setFix } from "../../findings/finding.js";
import { indices, type Vector } from "../../numerics/dense.js";
import { required } from "../../numerics/once.js";
import type { History } from "../history.js";
import type { BenchmarkPlan, DataPlan, Universe } from "../plan.js";

export const isKnown = (value: number | undefined): value is number => value !== undefined && !Number.isNaN(value);

export const seriesOf = ({ returns, predictors }: History, name: string): Vector =>
  returns.get(name) ?? required(predictors, name);

/** The last value at or before `row`, and where it stands. */
export function lastKnown(
  series: Vector | undefined,
  row: number,
  earliest = 0,
): { value: number; row: number } | undefined {
  for (let t = row; series && t >= earliest; t--) if (isKnown(series[t])) return { value: series[t], row: t };
  return undefined;
}

/** The series without which a period has no benchmark return. */
export function benchmarkSeries(benchmark: BenchmarkPlan): string[] {
  if (benchmark.kind === "series") return benchmark.names;
  return benchmark.kind === "weights" && typeof benchmark.weights !== "string" ? [...benchmark.weights.keys()] : [];
}

/** For each period, whether it has a benchmark return, and whether any candidate has a return. */
export function coverageOf(
  { benchmark, candidates }: Universe,
  history: History,
): { hasBenchmark: Uint8Array; hasAsset: Uint8Array } {
  const hasBenchmark = new Uint8Array(history.periods.length).fill(1);
  const hasAsset = new Uint8Array(history.periods.length);
  for (const name of benchmarkSeries(benchmark))
    seriesOf(history, name).forEach((value, t) => (hasBenchmark[t] &= +isKnown(value)));
  for (const name of candidates) {
    const series = seriesOf(history, name);
    for (let t = 0; t < series.length; t++) if (!Number.isNaN(series[t])) hasAsset[t] = 1;
  }
  return { hasBenchmark, hasAsset };
}

export type Coverage = ReturnType<typeof coverageOf>;

export const labelled = ({ periods }: History, rows: number[]): string =>
  listOf(
    rows.map((t) => periods[t]),
    5,
  );

/** The window's periods before `end` that have a benchmark return and an asset's. */
export function trainingRows(
  data: DataPlan,
  coverage: Coverage,
  end: number,
  expanding: boolean,
  findings: Finding[],
): number[] {
  const { history, window, missing } = data;
  const { hasBenchmark, hasAsset } = coverage;
  const isUsable = (t: number) => hasBenchmark[t] === 1 && hasAsset[t] === 1;
  let [first, last] = [0, end - 1];
  while (last >= 0 && !isUsable(last)) last--;
  while (first <= last && !isUsable(first)) first++;
  if (last < 0) {
    const message = "No period has a return for both the benchmark and an asset. Check that their dates overlap.";
    refuse("missing-values", ["benchmark"], message);
  }

  // A date that only some other series has is no period of these assets.
  const span: number[] = [];
  const wanted = expanding ? Infinity : (window ?? Infinity);
  for (let t = last; t >= first && span.length < wanted; t--) if (hasAsset[t]) span.push(t);
  span.reverse();
  if (window && span.length < window) {
    const at = data.windowAt;
    const message = `The window asks for ${count(window, "period")}, and the data has ${span.length}, from ${history.periods[first]} to ${history.periods[last]}. Shorten the window, or add history.`;
    refuse("window-too-long", at, message, {
      fixes: span.length > 1 ? [setFix(`Use all ${span.length}`, at, span.length)] : [],
    });
  }

  const gaps = span.filter((t) => !hasBenchmark[t]);
  if (gaps.length > 0) {
    const lacks = `The benchmark has no return in ${count(gaps.length, "period")} of the window (${labelled(history, gaps)}).`;
    if (missing === "error")
      refuse("missing-values", ["benchmark"], `${lacks} Set data.missing to drop-period to leave them out.`);
    findings.push(finding("periods-left-out", ["benchmark"], `${lacks} They are left out.`));
  }
  if (hasAsset.subarray(last + 1, end).includes(1)) {
    const message = `The benchmark ends in ${history.periods[last]}, so the assets' later returns are not used. Update the benchmark's data, or set data.to.`;
    findings.push(finding("periods-left-out", ["benchmark"], message));
  }
  if (wanted === Infinity && hasAsset.subarray(0, first).includes(1)) {
    const message = `The benchmark starts in ${history.periods[first]}, so the assets' earlier returns are not used.`;
    findings.push(finding("periods-left-out", ["benchmark"], message, { severity: "info" }));
  }
  return span.filter((t) => hasBenchmark[t]);
}

/** The periods of the assets from the first of `rows` to the last, with or without a benchmark return. */
export const withBenchmarkGaps = (rows: number[], { hasAsset }: Coverage): number[] =>
  indices(rows[rows.length - 1] + 1 - rows[0])
    .map((k) => rows[0] + k)
    .filter((t) => hasAsset[t]);
