// Results as CSV. Figures are decimals at full precision; one that does not exist is an empty cell.
import Papa from "papaparse";
import type { BacktestResult, DataResult, OptimizeResult, SimulateResult, Trades } from "../contract/results.js";
import type { Table } from "./cells.js";

export type Cell = string | number | null | undefined;

/** Text that a spreadsheet would run. It gets a leading apostrophe; numbers never do. */
const FORMULA = /^\s*[=+\-@]/;

const withoutControls = (cell: Cell): Cell => (typeof cell === "string" ? cell.replace(/\p{Cc}/gu, "\uFFFD") : cell);

export function csv(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const lines = [header, ...rows].map((row) => row.map(withoutControls));
  return `${Papa.unparse(lines, { escapeFormulae: FORMULA, newline: "\n" })}\n`;
}

/** A table at full precision. A margin has a column of its own. */
export function tableCsv({ columns, rows }: Table): string {
  const parts = columns.flatMap(({ title }, k) => {
    const cells = rows.map((row) => row[k]);
    const values = cells.map((cell) => (typeof cell === "object" ? cell.value : cell));
    const margins = cells.map((cell) => (typeof cell === "object" ? cell.margin : undefined));
    return [{ title, values }, ...(margins.some(Boolean) ? [{ title: `${title} ±`, values: margins }] : [])];
  });
  return csv(
    parts.map(({ title }) => title),
    rows.map((_, row) => parts.map(({ values }) => values[row])),
  );
}

/** Methods may share a name, and columns may not: a repeat gets its place in the list. */
const namesOf = (methods: { name: string }[]): string[] =>
  methods.map(({ name }, k) => (methods.findIndex((other) => other.name === name) < k ? `${name} (${k + 1})` : name));

/** A row for each asset, and a column for each method's chosen portfolio. */
export function weightsCsv({ methods, ...result }: OptimizeResult): string {
  // A method with a window of its own may hold other assets.
  const assets = [...new Set([...result.assets, ...methods.flatMap(({ points }) => Object.keys(points[0].weights))])];
  return csv(
    ["asset", ...namesOf(methods)],
    assets.map((asset) => [asset, ...methods.map((method) => method.points[method.chosen].weights[asset])]),
  );
}

/** The order columns are there only where real prices were known. */
export function tradesCsv({ trades, money }: Trades): string {
  const orderHeader = money ? ["price", "held_shares", "shares", "value", "cost"] : [];
  return csv(
    ["asset", "held_weight", "target_weight", "final_weight", "weight_change", ...orderHeader],
    trades.map(({ asset, heldWeight, targetWeight, finalWeight, order }) => [
      asset,
      heldWeight,
      targetWeight,
      finalWeight,
      finalWeight - heldWeight,
      ...(money ? [order?.price, order?.heldShares, order?.shares, order?.value, order?.cost] : []),
    ]),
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
  return csv(
    ["method", "lambda", "target", "mean", "volatility", "reward", "standard_error"],
    methods.flatMap(({ points }, k) =>
      points.flatMap((p) =>
        (p.rewards ?? [p]).map((at) => [
          names[k],
          at.lambda,
          p.target,
          p.mean,
          p.volatility,
          at.reward,
          at.standardError,
        ]),
      ),
    ),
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
