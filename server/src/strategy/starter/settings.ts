// The periods and the assets with which a first strategy solves, and solves quickly.
import { average } from "../../numerics/dense.js";
import type { History } from "../../studies/history.js";
import { type StartingPoint, startingPoint } from "../../studies/starting-point.js";
import { isKnown } from "../../studies/window/periods.js";
import { FEWEST_TO_EXTEND } from "../../studies/window/short-history.js";

export interface StarterSettings extends Pick<StartingPoint, "level" | "max"> {
  /** A bill fund, or its annual rate where it lacks returns in some of the periods. */
  cash?: { series: string } | { rate: number };
  /** Those that are left to choose from. */
  assets: string[];
  /** How many periods it learns from. */
  length: number;
  /** Whether those are the last of a longer history. Otherwise they are all from `from` on. */
  isWindow: boolean;
  from?: string;
  to?: string;
  missing?: "drop-period" | "extend";
  /** Too few periods for a sample covariance. */
  isShort: boolean;
  benchmark?: string;
  excluded: string[];
  /** Some of those are assets, excluded for their short history. There is then no backtest. */
  excludesAssets: boolean;
  backtest?: { from: string; rebalance: number };
}

/** What is known of the series beyond their returns. */
export interface SeriesRoles {
  /** These are never assets, and the first of them is the benchmark if the data has no index. */
  yields: string[];
  /** Where only some of the series may be held. */
  mayHold?: Set<string>;
  /** New rows will be downloaded, so the strategy must not end at today's last one. */
  isRefreshed?: boolean;
}

interface Span {
  name: string;
  values: Float64Array;
  /** Its first return, and the period after its last. */
  first: number;
  end: number;
}

const FEWEST_PERIODS = 3;
const INDEX = /^(index|benchmark|market|\^.+)$/i;
const FACTOR = /^(Mkt-RF|SMB|HML|RMW|CMA|Mom)$/;
const RISKLESS = /^(rf|risk.?free.*)$/i;
/** Assets squared × rebalances that take a few seconds. */
const QUICK_BACKTEST = 100_000;
/** Assets × periods up to which young assets are extended in a moment. */
const QUICK_EXTENSION = 12_000;
/** A history that is only this much longer than the usual window is used whole, as the rest is too short to test on. */
const SLACK = 1.25;

const usualWindow = (perYear: number) => perYear * (perYear > 1 ? 10 : 30);

/** The value that the given share of the numbers reach or exceed. */
const reachedBy = (share: number, numbers: number[]) =>
  numbers.toSorted((a, b) => b - a)[Math.ceil(share * numbers.length) - 1];

function sortSeries(all: Span[], { yields, mayHold }: SeriesRoles) {
  const indices = all.filter(({ name }) => INDEX.test(name) && !yields.includes(name));
  const rates = all.filter(({ name }) => RISKLESS.test(name) || yields.includes(name));
  const index = indices.length === 1 && all.length > 2 ? indices[0] : undefined;
  const others = all.filter((one) => one !== index && (all.length === rates.length || !rates.includes(one)));
  const factors = all.some(({ name }) => name === "Mkt-RF") ? all.filter(({ name }) => FACTOR.test(name)) : [];
  // Factors are in excess of the riskless rate already, so it must not be taken off again.
  if (others.every((one) => factors.includes(one))) return { holdable: others };
  const spare = rates.filter((one) => !others.includes(one));
  return {
    holdable: others.filter((one) => !factors.includes(one) && (mayHold?.has(one.name) ?? true)),
    benchmark: index ?? spare.find(({ name }) => yields.includes(name)),
    rate: spare.find(({ name }) => !yields.includes(name)),
  };
}

/** How far back to go: as far as all assets reach, or else most. Younger ones are extended where that is quick. */
function chooseReach(lengths: number[], perYear: number): { reach: number; isExtended: boolean } {
  const usual = usualWindow(perYear);
  const [ofAll, ofMost, ofMany, ofHalf] = [1, 0.8, 0.6, 0.5].map((share) => reachedBy(share, lengths));
  const wanted = Math.min(usual, ofHalf);
  if (ofAll >= usual || (ofAll >= 0.8 * wanted && ofAll >= usual / 3)) return { reach: ofAll, isExtended: false };
  const isYoung = (length: number) => length < 0.8 * wanted && length >= Math.max(2 * FEWEST_TO_EXTEND, perYear);
  if (lengths.some(isYoung) && lengths.length * wanted <= QUICK_EXTENSION) return { reach: ofHalf, isExtended: true };
  const reach = ofMost >= usual ? ofMost : ([ofAll, ofMost].find((length) => length >= usual / 3) ?? ofMany);
  return { reach, isExtended: false };
}

/** How many of the last periods to test on. A rolling window needs its own length before them, and a growing one half. */
function chooseTest(reach: number, window: number | undefined, assets: number, perYear: number) {
  const rebalance = Math.max(1, Math.round(perYear / (perYear > 12 ? 12 : 4)));
  const rebalances = Math.min(40, Math.floor(QUICK_BACKTEST / assets ** 2));
  const length = Math.min(reach - (window ?? Math.max(30, perYear, Math.ceil(reach / 2))), rebalances * rebalance);
  return length >= Math.max(12, 4 * rebalance) ? { length, rebalance } : undefined;
}

export function chooseSettings(history: History, roles: SeriesRoles): StarterSettings | undefined {
  const { returns, periods, periodsPerYear } = history;
  const all = [...returns].map(([name, values]) => ({
    name,
    values,
    first: values.findIndex(isKnown),
    end: values.findLastIndex(isKnown) + 1,
  }));
  const { holdable, benchmark, rate } = sortSeries(all, roles);
  const series = holdable.filter((one) => one.end - one.first >= FEWEST_PERIODS);
  if (series.length === 0) return undefined;

  // End where most of the last year's series still run. Those that stopped before it say nothing of stale files.
  const latest = series.reduce((most, one) => Math.max(most, one.end), 0);
  const ends = series.map((one) => one.end).filter((own) => own >= latest - periodsPerYear);
  const end = roles.isRefreshed ? latest : reachedBy(0.6, ends);
  const alive = series.filter((one) => one.end >= end && end - one.first >= FEWEST_PERIODS);
  if (alive.length === 0) return undefined;
  const { reach, isExtended } = chooseReach(
    alive.map(({ first }) => end - first),
    periodsPerYear,
  );
  const window = reach > SLACK * usualWindow(periodsPerYear) ? usualWindow(periodsPerYear) : undefined;
  const length = window ?? reach;
  const start = end - length;
  const kept = alive.filter(({ first }) => end - first >= (isExtended ? FEWEST_TO_EXTEND : length));

  const isWhole = ({ values }: Span, from = start) => values.subarray(from, end).every(isKnown);
  const complete = (among: Span[]) =>
    periods.slice(start, end).filter((_, t) => among.every(({ values }) => isKnown(values[start + t]))).length;
  const whole = kept.filter((one) => isWhole(one));
  // Under drop-period one series that starts late or stops early takes periods from all, so it would have to be
  // excluded. A backtest without the assets that failed would flatter, so drop-asset is kept wherever it leaves enough.
  const areAllKept = kept.length === holdable.length;
  const dropsPeriods =
    whole.length < kept.length &&
    (whole.length === 0 ||
      (!isExtended && complete(kept) >= 0.8 * length && (areAllKept || 2 * whole.length < kept.length)));
  const excludesAssets = dropsPeriods && !areAllKept;
  const usable = dropsPeriods || isExtended ? kept : whole;
  const rows = complete(isExtended && !dropsPeriods ? whole : usable);
  if (rows < FEWEST_PERIODS) return undefined;

  const offered = [...usable, ...(rate && isWhole(rate) ? [rate] : [])];
  const { riskless, level, max } = startingPoint(
    new Map(offered.map(({ name, values }) => [name, values.subarray(start, end)])),
    periodsPerYear,
  );
  const assets = usable.filter(({ name }) => !riskless.includes(name));
  const bills = riskless.flatMap((name) => offered.filter((one) => one.name === name));
  const cash = bills.find((one) => isWhole(one));
  const billRate = () => ({ rate: periodsPerYear * average(bills[0].values.subarray(start, end).filter(isKnown)) });
  const cashReach = cash ? end - 1 - cash.values.subarray(0, end).findLastIndex(Number.isNaN) : Infinity;
  const test = chooseTest(Math.min(reach, cashReach), window, assets.length, periodsPerYear);
  const firstUsed = window && test ? start - test.length : start;
  const hasBacktest =
    test && usable.length > 1 && !excludesAssets && (dropsPeriods || assets.some((one) => isWhole(one, firstUsed)));
  const isCovered = benchmark && isWhole(benchmark, hasBacktest ? firstUsed : start);
  const inUse = new Set([...assets, cash, isCovered ? benchmark : undefined]);
  // Under drop-asset, each window leaves out and names the assets that lack a return in it.
  const isExcluded = (one: Span) => dropsPeriods || !holdable.includes(one) || riskless.includes(one.name);
  return {
    level,
    max,
    cash: cash ? { series: cash.name } : bills.length > 0 ? billRate() : undefined,
    assets: assets.map(({ name }) => name),
    length,
    isWindow: window !== undefined,
    from: window === undefined && start > 0 ? periods[start] : undefined,
    to: end < periods.length && !roles.isRefreshed ? periods[end - 1] : undefined,
    missing: dropsPeriods ? "drop-period" : isExtended ? "extend" : undefined,
    isShort: rows < 2 * assets.length,
    benchmark: isCovered ? benchmark.name : undefined,
    excludesAssets,
    excluded: all.filter((one) => !inUse.has(one) && isExcluded(one)).map(({ name }) => name),
    backtest: hasBacktest ? { from: periods[end - test.length], rebalance: test.rebalance } : undefined,
  };
}
