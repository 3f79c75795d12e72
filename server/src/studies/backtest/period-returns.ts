// What the assets and the benchmark earn in a test period. A move that spans a missing price counts once.
import { sum } from "../../numerics/dense.js";
import type { History } from "../history.js";
import type { Universe, Weights } from "../plan.js";
import { compounded, isDeferred } from "../window/gaps.js";
import { benchmarkSeries, isKnown, seriesOf } from "../window/periods.js";

export interface PeriodReturns {
  row: number;
  /** NaN where the benchmark has no return. Such a period is not scored, though weights drift through it. */
  benchmark: number;
  benchmarkWeights?: Weights;
  /** The benchmark's next return covers this period too, so the portfolio's must. */
  isCarried: boolean;
  /** NaN without one. */
  returnOf: (asset: string) => number;
  /** It has no return, and a later one will cover this period. */
  isAwaited: (asset: string) => boolean;
  /** Its return reaches back over periods without a price. */
  spansGap: (asset: string) => boolean;
  /** What an asset without a return earns: the benchmark's, less what it has had in the periods that this covers. */
  standInFor: (asset: string) => number;
}

const weighted = (members: [string, number][], returnOf: (name: string) => number) =>
  sum(members.map(([name, weight]) => weight * returnOf(name))) / sum(members.map(([, weight]) => weight));

/** Call the result for each test period in turn, with the weights of a benchmark that follows the window. */
export function returnsByPeriod(
  universe: Universe,
  history: History,
): (row: number, weights?: Weights) => PeriodReturns {
  const { benchmark: planned, candidates } = universe;
  const parts = benchmarkSeries(planned);
  const gapped = [...history.deferred.keys()];
  /** The growth that an asset has had from the benchmark since its last price. */
  let advanced = new Map<string, number>();
  let previous: PeriodReturns | undefined;
  let carried: PeriodReturns[] = [];
  let start = 0;

  function benchmarkIn(row: number, weights: Weights | undefined, returnOf: PeriodReturns["returnOf"]): number {
    if (planned.kind === "rate") return planned.rate;
    const sinceStart = (name: string) => compounded(seriesOf(history, name), start, row);
    if (planned.kind === "series") return sum(parts.map(sinceStart)) + (row + 1 - start) * (planned.rate ?? 0);
    if (typeof planned.weights !== "string") return weighted([...planned.weights], sinceStart);
    // A member without a return earns the benchmark's, which is that of the others.
    return weighted(
      [...(weights ?? [])].filter(([name]) => isKnown(returnOf(name))),
      returnOf,
    );
  }

  return (row, weights) => {
    // Between two test periods lie the days on which only other series, the benchmark perhaps, have a price.
    const wasClosed =
      previous && row > previous.row + 1 && candidates.some((name) => isDeferred(history, name, row - 1));
    if (!previous?.isCarried) start = previous && wasClosed ? previous.row + 1 : row;
    const already = advanced;
    const returnOf = (asset: string) => {
      const [own, growth] = [history.returns.get(asset)?.[row] ?? NaN, already.get(asset)];
      return growth === undefined ? own : (1 + own) / growth - 1;
    };
    const benchmark = benchmarkIn(row, weights, returnOf);
    const isCovered = (name: string) => isKnown(seriesOf(history, name)[row]) || isDeferred(history, name, row);
    const isCarried = !isKnown(benchmark) && parts.length > 0 && parts.every(isCovered);
    const covered = carried;
    const standInFor = (asset: string) =>
      isKnown(benchmark)
        ? covered
            .map(({ returnOf }) => returnOf(asset))
            .filter(isKnown)
            .reduce((rest, had) => (1 + rest) / (1 + had) - 1, benchmark)
        : 0;
    const isAwaited = (name: string) => isDeferred(history, name, row);
    const waiting = gapped.filter(isAwaited);
    advanced = new Map(waiting.map((name) => [name, (already.get(name) ?? 1) * (1 + standInFor(name))]));
    previous = {
      row,
      benchmark,
      benchmarkWeights: planned.kind === "weights" && typeof planned.weights !== "string" ? planned.weights : weights,
      isCarried,
      returnOf,
      standInFor,
      isAwaited,
      spansGap: (asset) => already.has(asset),
    };
    carried = isCarried ? [...covered, previous] : [];
    return previous;
  };
}
