// Hovers on backtests and simulations.
import { brief, percentage } from "../../contract/format.js";
import { benchmarkName, EXPECTED_IN_A_BACKTEST, riskFreeText } from "../../present/phrases.js";
import type { BacktestResult, SimulateResult } from "../../contract/results.js";
import { performanceTable, tracksTable } from "../../present/tables.js";
import { backtestVerdicts } from "../../present/verdicts.js";
import { count } from "../../contract/wording.js";
import { simulatedText } from "../figures.js";
import { type Block, table, tableOf } from "../prose.js";

export function backtestProse(result: BacktestResult): Block[] {
  const { periods, methods, benchmark } = result;
  return [
    `${count(periods.length, "test period")}, ${periods[0]} to ${periods.at(-1)}. Expected → realised, per year over ${benchmarkName(benchmark)} and after costs:`,
    ...tableOf(
      tracksTable(
        benchmark,
        methods.map((method) => [method.name, method]),
      ),
    ),
    EXPECTED_IN_A_BACKTEST,
    ...backtestVerdicts(result),
    `Each portfolio's own return. ${riskFreeText(result)}`,
    ...tableOf(performanceTable(result)),
  ];
}

export function simulationProse({ runs, periods, truth, methods }: SimulateResult): Block[] {
  const rows = methods.flatMap(({ name, points }) =>
    points.flatMap((point) =>
      (point.rewards ?? [point]).map((scored) => [
        point.target === undefined ? name : `${name}, target ${percentage(point.target, 2)}`,
        brief(scored.lambda),
        simulatedText(scored),
        percentage(point.mean, 2),
        percentage(point.volatility, 2),
      ]),
    ),
  );
  return [
    `${count(runs, "simulated run")} of ${count(periods, "period")}, with the ${truth} as the truth. ± is one standard error.`,
    ...table(["method", "λ", "reward", "mean", "volatility"], rows, 60),
  ];
}
