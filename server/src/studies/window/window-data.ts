// The numbers of a selection: its returns, its benchmark, and the other series that the methods read.
import { feeRate } from "../../account/account.js";
import { count } from "../../contract/wording.js";
import { extended } from "../../estimators/rows.js";
import type { Benchmark, WindowData } from "../../estimators/window.js";
import { refuse } from "../../findings/finding.js";
import { average, indices, sum, type Vector } from "../../numerics/dense.js";
import type { History } from "../history.js";
import { knownMoments, withAssumptions } from "../outlook/assumptions.js";
import { unsmoothed } from "../outlook/smoothing.js";
import type { Universe } from "../plan.js";
import { type Stretches, valuesOver } from "./gaps.js";
import { isKnown, labelled, seriesOf } from "./periods.js";
import { benchmarkOver, benchmarkWeightsOf, positionsIn, type Selection, vectorOf } from "./selection.js";
import { isEnough, seenIn, seenValues } from "./short-history.js";
import { scoresBefore, signalsOf } from "./signals.js";

function benchmarkOf(
  { benchmark, data }: Universe,
  { assets, rows = [], merged, benchmarkWeights }: Selection,
): Benchmark {
  if (benchmark.kind === "rate") return { kind: "rate", rate: benchmark.rate };
  const weights = benchmarkWeights && vectorOf(benchmarkWeights, assets);
  const isWithin = weights && sum(weights.map((weight) => Number(weight !== 0))) === benchmarkWeights.size;
  if (isWithin) return { kind: "weights", weights };
  if (!data) throw new Error("A benchmark outside the assets needs data.");
  const returns = benchmarkOver(benchmark, data.history, { rows, merged }, benchmarkWeights);
  return benchmark.isRiskless ? { kind: "rate", rate: average(returns) } : { kind: "series", returns };
}

/** Constant but for the rounding of prices that grow at a fixed rate. */
const isConstant = (values: Vector) => values.every((value) => Math.abs(value - values[0]) <= 1e-12);

/** Copies a column that has no gap and is not constant, as nearly all are. False for any other. */
function copiedWhole(series: Vector | undefined, rows: number[], { returns, assets }: WindowData, i: number): boolean {
  if (!series) return false;
  const [m, first] = [assets.length, series[rows[0]]];
  let spread = 0;
  for (let k = 0, at = i; k < rows.length; k++, at += m) spread += Math.abs((returns[at] = series[rows[k]]) - first);
  return spread > rows.length * 1e-12 && spread < Infinity;
}

function gapsOf(history: History, name: string, rows: number[]): string | undefined {
  const series = seriesOf(history, name);
  const gaps = rows.filter((t) => !isKnown(series[t]));
  return gaps.length > 0 ? `${count(gaps.length, "period")} of the window (${labelled(history, gaps)})` : undefined;
}

/** The next period's rate is not in doubt, so cash earns the average of its series in every period of a window. */
function cashRate(cashReturn: number | string, history: History, periods: Stretches): number {
  if (typeof cashReturn === "number") return cashReturn;
  const gaps = gapsOf(history, cashReturn, periods.rows);
  if (gaps)
    refuse(
      "missing-values",
      ["cash", "series"],
      `${cashReturn} has no value in ${gaps}. Move the window, or give cash a rate.`,
    );
  return average(valuesOver(history, cashReturn, periods));
}

function screenOf(universe: Universe, selection: Selection): WindowData["screen"] {
  const { benchmark, select } = universe;
  const { screened, added, caps } = selection;
  if (!screened || !select) return undefined;
  const assets = [...new Set([...screened, ...added])].sort();
  const benchmarkWeights = benchmarkWeightsOf(benchmark, screened, caps);
  const scores = select.by === "signal" && universe.signals?.get(select.signal);
  return {
    candidates: windowDataOf(universe, {
      ...selection,
      assets,
      added: [...new Set([...added, ...universe.added.filter((name) => assets.includes(name))])],
      benchmarkWeights,
      screened: undefined,
      emptyShare: undefined,
    }),
    top: select.top,
    benchmarkFollows: !scores && benchmark.kind === "weights" && typeof benchmark.weights === "string",
    signal: scores
      ? { name: select.signal, scores: scoresBefore(scores, { ...selection, assets }), above: select.above }
      : undefined,
  };
}

export function windowDataOf(universe: Universe, selection: Selection): WindowData {
  const { assets, rows = [], merged, caps } = selection;
  const [m, history, periods] = [assets.length, universe.data?.history, { rows, merged }];
  const { stated, fees } = universe;
  const known = stated && !history ? knownMoments(stated, assets, Number(universe.cashReturn)) : undefined;
  const data: WindowData = {
    assets,
    returns: new Float64Array(rows.length * m),
    known,
    added: positionsIn(assets, selection.added),
    riskless: known ? indices(m).filter((i) => known.covariance[i * m + i] === 0) : [],
    benchmark: benchmarkOf(universe, selection),
    series: new Map(),
    seriesGaps: new Map(),
    caps: caps && vectorOf(caps, assets),
    fees:
      fees &&
      Float64Array.from(
        assets,
        (asset) => feeRate({ fees, cash: universe.cash }, asset) / (history?.periodsPerYear ?? 1),
      ),
    emptyShare: selection.emptyShare,
    screen: screenOf(universe, selection),
  };
  if (data.benchmark.kind === "series") data.benchmarkWeights = selection.benchmarkWeights;
  if (!history || rows.length === 0) return known ? withAssumptions(data, universe) : data;
  const seen = new Map<number, Uint8Array>();
  assets.forEach((asset, i) => {
    const isPlain = !merged && !universe.cash.includes(asset) && !universe.data?.unsmooth.includes(asset);
    if (isPlain && copiedWhole(history.returns.get(asset), rows, data, i)) return;
    const isSeen = seenIn(history, asset, periods);
    // A holding of which too little is known counts as cash, and a diagnostic says so.
    const isCash = universe.cash.includes(asset) || !isEnough(isSeen);
    const reported = isCash
      ? new Float64Array(rows.length).fill(cashRate(universe.cashReturn, history, periods))
      : seenValues(history, asset, periods, isSeen);
    const values = universe.data?.unsmooth.includes(asset) ? unsmoothed(reported) : reported;
    const own = isSeen.includes(0) ? values.filter(isKnown) : values;
    if (isConstant(own)) {
      data.riskless.push(i);
      if (own.length < values.length) values.fill(own[0]);
    } else if (own.length < values.length) seen.set(i, isSeen);
    for (let row = 0; row < rows.length; row++) data.returns[row * m + i] = values[row];
  });
  for (const name of universe.series) {
    const gaps = gapsOf(history, name, rows);
    if (gaps) data.seriesGaps?.set(name, gaps);
    else data.series.set(name, valuesOver(history, name, periods));
  }
  const whole = withAssumptions(extended(data, seen), universe);
  return { ...whole, signals: signalsOf(universe, selection, whole) };
}
