import type { History } from "../studies/history.js";
import { isKnown } from "../studies/window/periods.js";

/** The settings under which a first strategy solves, and solves quickly. */
export interface StarterSettings {
  /** How many are left to choose from. */
  assets: number;
  window: number;
  to?: string;
  dropsPeriods: boolean;
  /** Too few periods for a sample covariance. */
  isShort: boolean;
  benchmark?: string;
  excluded: string[];
  /** Some of those are assets, excluded for their short history. There is then no backtest. */
  excludesAssets: boolean;
  backtest?: { from: string; rebalance: number };
}

const FEWEST_PERIODS = 3;
const INDEX = /^(index|benchmark|market|\^.+)$/i;
const FACTOR = /^(Mkt-RF|SMB|HML|RMW|CMA|Mom)$/;
const RISKLESS = /^(rf|risk.?free.*)$/i;
/** Assets squared × rebalances that take a few seconds. */
const QUICK_BACKTEST = 100_000;

/** Ten years of months, five of weeks, three of days. */
const usualWindow = (perYear: number) => perYear * (perYear > 52 ? 3 : perYear > 12 ? 5 : perYear > 1 ? 10 : 30);

/** The value that the given share of the numbers reach or exceed. */
const reachedBy = (share: number, numbers: number[]) =>
  numbers.toSorted((a, b) => b - a)[Math.ceil(share * numbers.length) - 1];

/** `yields` are never assets, and the first of them is the benchmark if the data has no index. */
export function chooseSettings(
  { returns, periods, periodsPerYear }: History,
  yields: string[],
): StarterSettings | undefined {
  const all = [...returns].map(([name, values]) => ({
    name,
    values,
    first: values.findIndex(isKnown),
    end: values.findLastIndex(isKnown) + 1,
  }));
  const indices = all.filter(({ name }) => INDEX.test(name) && !yields.includes(name));
  const rates = all.filter(({ name }) => RISKLESS.test(name) || yields.includes(name));
  const candidate =
    indices.length === 1 && all.length > 2 ? indices[0] : all.length > rates.length ? rates.at(0) : undefined;
  const factors = returns.has("Mkt-RF") ? all.filter(({ name }) => FACTOR.test(name)) : [];
  const others = all.filter((one) => one !== candidate && !(candidate && rates.includes(one)));
  const holdsFactors = others.every((one) => factors.includes(one));
  const holdable = holdsFactors ? others : others.filter((one) => !factors.includes(one));
  const series = holdable.filter((one) => one.end - one.first >= FEWEST_PERIODS);
  if (series.length === 0) return undefined;

  // End where most of the last year's series still run. Those that stopped before it say nothing of stale files.
  const latest = series.reduce((most, one) => Math.max(most, one.end), 0);
  const end = reachedBy(
    0.6,
    series.map((one) => one.end).filter((own) => own >= latest - periodsPerYear),
  );
  // Go back as far as most of those reach.
  const alive = series.filter((one) => one.end >= end && end - one.first >= FEWEST_PERIODS);
  if (alive.length === 0) return undefined;
  const lengths = alive.map(({ first }) => end - first);
  const usual = usualWindow(periodsPerYear);
  const reaches = [1, 0.8].map((share) => reachedBy(share, lengths));
  const reach =
    reaches.find((length) => length >= usual) ??
    reaches.find((length) => length >= usual / 3) ??
    reachedBy(0.6, lengths);
  // A third of a short history is kept back for the backtest.
  const window = Math.min(usual, reach >= Math.max(45, usual / 3) ? Math.floor((2 * reach) / 3) : reach);
  const kept = alive.filter(({ first }) => end - first >= window);

  const isWhole = ({ values }: (typeof all)[number], from: number) => values.subarray(from, end).every(isKnown);
  const complete = (among: typeof all, from: number) =>
    periods.slice(from, end).filter((_, t) => among.every(({ values }) => isKnown(values[from + t]))).length;
  const whole = kept.filter((one) => isWhole(one, end - window));
  // Under drop-period one series that starts late or stops early takes periods from all, so it would have to be
  // excluded. A backtest without the assets that failed would flatter, so drop-asset is kept wherever it leaves enough.
  const areAllKept = kept.length === holdable.length;
  const dropsPeriods =
    whole.length < kept.length &&
    (whole.length === 0 ||
      (complete(kept, end - window) >= 0.8 * window && (areAllKept || 2 * whole.length < kept.length)));
  const excludesAssets = dropsPeriods && !areAllKept;
  const assets = dropsPeriods ? kept : whole;
  const rows = complete(assets, end - window);
  if (rows < FEWEST_PERIODS) return undefined;

  const rebalance = Math.max(1, Math.round(periodsPerYear / (periodsPerYear > 12 ? 12 : 4)));
  const rebalances = Math.min(40, Math.floor(QUICK_BACKTEST / assets.length ** 2));
  const tested = Math.min(reach - window, rebalances * rebalance);
  const hasBacktest =
    assets.length > 1 &&
    !excludesAssets &&
    tested >= 12 &&
    tested >= 4 * rebalance &&
    (dropsPeriods || assets.some((one) => isWhole(one, end - window - tested)));
  // Factors are in excess of the riskless rate already, so it must not be taken off again.
  const isCovered = candidate && !holdsFactors && isWhole(candidate, end - window - (hasBacktest ? tested : 0));
  const inUse = new Set([...assets, ...(isCovered ? [candidate] : [])]);
  const unused = all.filter((one) => !inUse.has(one));
  return {
    assets: assets.length,
    window,
    to: end < periods.length ? periods[end - 1] : undefined,
    dropsPeriods,
    isShort: rows < 2 * assets.length,
    benchmark: isCovered ? candidate.name : undefined,
    excludesAssets,
    // Under drop-asset, each window leaves out and names the assets that lack a return in it.
    excluded: unused.filter((one) => dropsPeriods || !holdable.includes(one)).map(({ name }) => name),
    backtest: hasBacktest ? { from: periods[end - tested], rebalance } : undefined,
  };
}
