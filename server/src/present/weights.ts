// Weights as they are shown. They are rounded here alone, so that one weight reads the same everywhere.
import { percentage, roundedWeights, signed } from "../contract/format.js";
import type { ByAsset, Exposures, OptimizeResult, Scored } from "../contract/results.js";
import { CASH, count } from "../contract/wording.js";
import { type Cell, type Column, type Figure, figure, formatted, type Section, section, tabulate } from "./cells.js";
import { chosenPoint, comparedPoint, lookUp } from "./comparison.js";

/** Among more assets than this, a tenth of a percent is too coarse. */
const MANY_ASSETS = 50;

const decimalsFor = (weights: ByAsset) => (Object.keys(weights).length > MANY_ASSETS ? 2 : 1);

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Smaller weights are the solver's rounding, not positions. */
export const isHeld = ({ weight }: { weight: number }): boolean => Math.abs(weight) > 1e-6;

export interface Holding {
  asset: string;
  weight: number;
  /** Rounded so that the portfolio's weights keep their sum. */
  shown: number;
  text: string;
}

const known = new WeakMap<ByAsset, Map<string, Holding>>();

function rounded(weights: ByAsset): Map<string, Holding> {
  const found = known.get(weights);
  if (found) return found;
  const decimals = decimalsFor(weights);
  const percents = roundedWeights(Object.values(weights), decimals);
  const holdings = new Map(
    Object.entries(weights).map(([asset, weight], i) => {
      const shown = percents[i] / 100;
      return [asset, { asset, weight, shown, text: percentage(shown, decimals) }];
    }),
  );
  known.set(weights, holdings);
  return holdings;
}

export const holdingOf = (weights: ByAsset, asset: string): Holding =>
  rounded(weights).get(asset) ?? { asset, weight: 0, shown: 0, text: "0.0%" };

/** Every asset, the largest position first, whether long or short. A kept holding may lie outside the universe. */
export const holdingsOf = (universe: readonly string[], weights: ByAsset): Holding[] =>
  [...new Set([...universe, ...Object.keys(weights)])]
    .map((asset) => holdingOf(weights, asset))
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));

export const positionsOf = ({ weights }: Pick<Scored, "weights">): Holding[] => holdingsOf([], weights).filter(isHeld);

export const weightCell = ({ weight, text }: Holding): Figure => ({ value: weight, unit: "percent", text });

/** Another weight of an asset, such as the one now held. Where it rounds as the portfolio's does, it reads the same. */
export function weightBeside(weights: ByAsset, asset: string, value: number): Figure {
  const holding = holdingOf(weights, asset);
  const [text, theirs] = [value, holding.weight].map((weight) => percentage(weight, decimalsFor(weights)));
  return { value, unit: "percent", text: text === theirs ? holding.text : text };
}

/** The weight of several assets. It is not a sum of rounded weights, which could seem to pass a limit on it. */
export function totalWeight(weights: ByAsset, assets: readonly string[]): Figure & { value: number } {
  const held = assets.map((asset) => holdingOf(weights, asset)).filter(isHeld);
  const value = sum(held.map(({ weight }) => weight));
  return { value, unit: "percent", text: held.length === 1 ? held[0].text : percentage(value) };
}

export const activeCell = (weights: ByAsset, value: number): Figure => ({
  value,
  unit: "signedPercent",
  text: signed(percentage(value, decimalsFor(weights))),
});

/** A column for each method. Beyond `most` assets, the smaller positions share a row. */
export function weightsSection(result: OptimizeResult, most = Infinity): Section | undefined {
  const { methods, activeWeights } = result;
  const portfolios = methods.map((method) => comparedPoint(result, method).weights);
  const [main] = portfolios;
  // A method with a window of its own may hold other assets.
  const assets = holdingsOf(portfolios.flatMap(Object.keys), main).map(({ asset }) => asset);
  const active = (asset: string) => lookUp(activeWeights, asset) ?? 0;
  const held = assets.filter((asset) => active(asset) || portfolios.some((one) => isHeld(holdingOf(one, asset))));
  const size = (asset: string) => Math.max(...portfolios.map((one) => Math.abs(holdingOf(one, asset).weight)));
  const largest = held.toSorted((a, b) => size(b) - size(a)).slice(0, most);
  // A row for one or two more would be no shorter than they are.
  const isShown = (asset: string) => held.length <= most + 2 || asset === CASH || largest.includes(asset);
  const [shown, rest] = [held.filter(isShown), held.filter((asset) => !isShown(asset))];
  const cell = (weights: ByAsset, names: string[]): Cell => {
    const holdings = names.map((asset) => holdingOf(weights, asset));
    const [value, total] = (["weight", "shown"] as const).map((field) => sum(holdings.map((one) => one[field])));
    return { value, unit: "percent", text: holdings.some(isHeld) ? percentage(total, decimalsFor(weights)) : "-" };
  };
  return section(
    "weights",
    rest.length > 0 ? "Largest weights" : "Weights",
    tabulate(
      [...shown.map((asset) => [asset]), ...(rest.length > 0 ? [rest] : [])],
      [
        ["asset", (names) => (names === rest ? `${rest.length} more` : names[0])],
        ...methods.map(({ name }, k): Column<string[]> => [name, (names) => cell(portfolios[k], names)]),
        activeWeights && [
          methods.length > 1 ? `${methods[0].name}, active` : "active",
          (names) => activeCell(main, sum(names.map(active))),
        ],
      ],
    ),
    held.length < assets.length && `Not held: ${count(assets.length - held.length, "other asset")}.`,
  );
}

/** One figure of the proposal, beside the same of the holdings and of the benchmark. */
function besideBenchmark(
  result: OptimizeResult,
  noun: string,
  names: string[],
  of: (portfolio: Partial<Scored>, name: string) => Figure | undefined,
) {
  const { methods, current, benchmark } = result;
  const point = chosenPoint(methods[0]);
  const active = (name: string): Cell => {
    const [ours, theirs] = [point, benchmark].map((portfolio) => of(portfolio, name));
    if (ours?.value == null || theirs?.value == null) return undefined;
    const value = ours.value - theirs.value;
    return { value, unit: ours.unit, text: signed(formatted(value, ours.unit)) };
  };
  return tabulate(names, [
    [noun, (name) => name],
    ["proposed", (name) => of(point, name)],
    current && ["now", (name) => of(current, name)],
    ["benchmark", (name) => of(benchmark, name)],
    ["active", active],
  ]);
}

const valuesIn = (exposures: Exposures | undefined, column: string): ByAsset | undefined => {
  const exposure = lookUp(exposures, column);
  return typeof exposure === "object" ? exposure : undefined;
};

/** The groups that the strategy lists. Those of a table of attributes are in `exposureSections`. */
export function groupsSection(result: OptimizeResult): Section | undefined {
  const { exposures = {} } = chosenPoint(result.methods[0]);
  const ofTable = new Set(Object.keys(exposures).flatMap((column) => Object.keys(valuesIn(exposures, column) ?? {})));
  const names = Object.keys(result.groups).filter((name) => !ofTable.has(name));
  const of = ({ weights }: Partial<Scored>, name: string) => weights && totalWeight(weights, result.groups[name]);
  return section("groups", "Groups", besideBenchmark(result, "group", names, of));
}

/** The weighted sums of the columns of numbers, then a table for each column of text. */
export function exposureSections(result: OptimizeResult, only?: string[]): Section[] {
  const { exposures = {} } = chosenPoint(result.methods[0]);
  const columns = Object.keys(exposures).filter((column) => only?.includes(column) ?? true);
  const sumOf = (portfolio: Partial<Scored>, column: string) => {
    const exposure = lookUp(portfolio.exposures, column);
    const unit = lookUp(result.exposureUnits, column) === "fraction" ? "finePercent" : "quantity";
    return typeof exposure === "number" ? figure(exposure, unit) : undefined;
  };
  const ofText = columns.map((column) => {
    const byValue = valuesIn(exposures, column);
    if (!byValue) return undefined;
    const names = Object.keys({ ...byValue, ...valuesIn(result.benchmark.exposures, column) });
    const of = (portfolio: Partial<Scored>, name: string) => {
      const weights = valuesIn(portfolio.exposures, column);
      return weights && figure(lookUp(weights, name) ?? 0, "percent");
    };
    names.sort((a, b) => (lookUp(byValue, b) ?? 0) - (lookUp(byValue, a) ?? 0));
    return section(`exposure-${column}`, `Weights by ${column}`, besideBenchmark(result, column, names, of));
  });
  const ofNumbers = columns.filter((column) => !valuesIn(exposures, column));
  return [section("exposures", "Exposures", besideBenchmark(result, "column", ofNumbers, sumOf)), ...ofText].filter(
    (one) => one !== undefined,
  );
}
