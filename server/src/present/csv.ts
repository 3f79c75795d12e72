// Results as CSV. Figures are decimals at full precision; one that does not exist is an empty cell.
import Papa from "papaparse";
import type {
  BacktestResult,
  Current,
  DataResult,
  OptimizeResult,
  SimulateResult,
  Trades,
} from "../contract/results.js";
import { DITTO, type Table } from "./cells.js";
import { comparedPoint, lookUp } from "./comparison.js";
import { type Order, ordersIn, ordersOf, purposeOf } from "./trading.js";

export type Cell = string | number | null | undefined;

/** Text that a spreadsheet would run. It gets a leading apostrophe; numbers never do. */
const FORMULA = /^\s*[=+\-@]/;

const withoutControls = (cell: Cell): Cell => (typeof cell === "string" ? cell.replace(/\p{Cc}/gu, "\uFFFD") : cell);

export function csv(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const lines = [header, ...rows].map((row) => row.map(withoutControls));
  const text = `${Papa.unparse(lines, { escapeFormulae: FORMULA, newline: "\n" })}\n`;
  // Without a byte-order mark, Excel takes UTF-8 for the local code page.
  return /\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text;
}

/** A table at full precision. A margin has a column of its own. */
export function tableCsv({ columns, rows }: Table): string {
  const parts = columns.flatMap(({ title }, k) => {
    const cells = rows.map((row) => row[k]);
    let above = "";
    const values = cells.map((cell) => {
      if (typeof cell !== "string") return cell?.value;
      return cell.startsWith(DITTO) ? above + cell.slice(DITTO.length) : (above = cell);
    });
    const margins = cells.map((cell) => (typeof cell === "object" ? cell.margin : undefined));
    return [{ title, values }, ...(margins.some(Boolean) ? [{ title: `${title}, margin`, values: margins }] : [])];
  });
  return csv(
    parts.map(({ title }) => title),
    rows.map((_, row) => parts.map(({ values }) => values[row])),
  );
}

/** Methods may share a name, and columns may not: a repeat gets its place in the list. */
const namesOf = (methods: { name: string }[]): string[] =>
  methods.map(({ name }, k) => (methods.findIndex((other) => other.name === name) < k ? `${name} (${k + 1})` : name));

/** A row for each asset, and a column for the portfolio that stands for each method. */
export function weightsCsv(result: OptimizeResult): string {
  const portfolios = result.methods.map((method) => comparedPoint(result, method).weights);
  // A method with a window of its own may hold other assets.
  const assets = [...new Set([...result.assets, ...portfolios.flatMap(Object.keys)])];
  return csv(
    ["asset", ...namesOf(result.methods)],
    assets.map((asset) => [asset, ...portfolios.map((weights) => lookUp(weights, asset))]),
  );
}

/**
 * A row for each asset, and one more for each further account that trades it. What is of the whole portfolio stands in
 * an asset's first row alone, so that every column adds up. Orders that the verdict advises against say so.
 */
export function tradesCsv(trades: Trades, current?: Current): string {
  const { money, accounts } = trades;
  const rows = trades.trades.flatMap((trade) => {
    const own = ordersIn(trades, trade);
    return (own.length > 0 ? own : [{ ...trade.order, trade, change: 0 }]).map((order: Order, k) => ({
      ...order,
      whole: k === 0 ? trade : undefined,
    }));
  });
  type Columns = Record<string, (row: (typeof rows)[number]) => Cell>;
  const priced: Columns = {
    price: ({ trade }) => trade.order?.price,
    held_shares: ({ whole }) => whole?.order?.heldShares,
    shares: ({ trade, change }) => trade.order && change,
    value: ({ value }) => value,
    cost: ({ cost }) => cost,
  };
  const columns: Columns = {
    asset: ({ trade }) => trade.asset,
    held_weight: ({ whole }) => whole?.heldWeight,
    target_weight: ({ whole }) => whole?.targetWeight,
    final_weight: ({ whole }) => whole?.finalWeight,
    weight_change: ({ whole }) => whole && whole.finalWeight - whole.heldWeight,
    ...(money && priced),
    ...(accounts && { account: ({ account }) => account }),
    ...(money?.gain != null && { gain: ({ gain }) => gain }),
    ...(money?.tax != null && { tax: ({ tax }) => tax }),
    ...(current?.verdict === "hold" && ordersOf(trades).length > 0 && { verdict: () => `hold: ${purposeOf(current)}` }),
  };
  return csv(
    Object.keys(columns),
    rows.map((row) => Object.values(columns).map((cell) => cell(row))),
  );
}

export function backtestReturnsCsv({ periods, methods, benchmarkReturns }: BacktestResult): string {
  return csv(
    ["period", "benchmark", ...namesOf(methods).flatMap((name) => [`${name} return`, `${name} excess`])],
    periods.map((period, t) => [
      period,
      benchmarkReturns[t],
      ...methods.flatMap((method) => [method.returns[t], method.excessReturns[t]]),
    ]),
  );
}

/** A row for each position at each rebalance. A rebalance that holds no asset keeps one row. */
export function backtestWeightsCsv({ methods }: BacktestResult): string {
  const names = namesOf(methods);
  const rows = methods.flatMap(({ rebalances }, k) =>
    rebalances.flatMap(({ period, lambda, weights, fallback }) => {
      const held = Object.entries(weights);
      const positions: Cell[][] = held.length > 0 ? held : [[null, null]];
      return positions.map((position) => [names[k], period, lambda, ...position, fallback]);
    }),
  );
  return csv(["method", "period", "lambda", "asset", "weight", "fallback"], rows);
}

/** A point without a λ of its own has a row for its reward at each λ of the grid. */
export function simulationCsv({ methods }: SimulateResult): string {
  const names = namesOf(methods);
  const rows = methods.flatMap(({ points }, k) =>
    points.flatMap((point) => (point.rewards ?? [point]).map((score) => ({ name: names[k], ...point, ...score }))),
  );
  const [hasLevels, hasPairs] = [rows.some((row) => row.level !== undefined), rows.some((row) => row.versusMain)];
  return csv(
    [
      ...["method", "lambda", "target", "mean", "volatility", "reward", "standard_error"],
      ...(hasLevels ? ["level"] : []),
      ...(hasPairs ? ["reward_less_main", "paired_standard_error"] : []),
    ],
    rows.map(({ name, lambda, target, mean, volatility, reward, standardError, level, versusMain }) => [
      ...[name, lambda, target, mean, volatility, reward, standardError],
      ...(hasLevels ? [level] : []),
      ...(hasPairs ? [versusMain?.difference, versusMain?.standardError] : []),
    ]),
  );
}

/** The returns per period, in a form that `data.returns` reads back. */
export function dataCsv({ periods, series }: DataResult): string {
  const columns = Object.entries(series);
  return csv(
    ["period", ...columns.map(([name]) => name)],
    periods.map((period, t) => [period, ...columns.map(([, values]) => values[t])]),
  );
}
