import { expect, test } from "vitest";
import { engineForTests, month } from "../support/engine.js";
import { expectClose, mean, range, total } from "../support/reference.js";

const { backtest } = engineForTests();

test("the tear sheet follows its definitions", async () => {
  const index = [0, 0.01, ...range(22).map((t) => [0.1, -0.2, 0.05, 0.3, -0.05, 0.02][t] ?? (t === 20 ? -0.1 : 0.01))];
  const fund = index.map((value) => 0.002 + 0.003 + 0.5 * (value - 0.002));
  const table = { dates: index.map((_, t) => month(t)), returns: { fund, index } };
  const strategy = {
    data: { window: 2 },
    method: "equal-weight",
    benchmark: "index",
    cash: { rate: 0.024 },
    backtest: {},
  };
  const { methods, benchmarkPerformance, benchmarkWorstDrawdowns, riskFree } = await backtest(strategy, table);
  const returns = fund.slice(2);
  const growth = (values) => values.reduce((value, earned) => value * (1 + earned), 1);
  const deviation = Math.sqrt(total(returns.map((value) => (value - mean(returns)) ** 2)) / 21);
  const shortfall = Math.sqrt(mean(returns.map((value) => Math.min(value - 0.002, 0) ** 2)));
  const cagr = growth(returns) ** (12 / 22) - 1;
  const { performance, calendarYears } = methods[0];
  const expected = {
    cagr,
    volatility: Math.sqrt(12) * deviation,
    sharpe: (Math.sqrt(12) * (mean(returns) - 0.002)) / deviation,
    sortino: (Math.sqrt(12) * (mean(returns) - 0.002)) / shortfall,
    calmar: cagr / 0.096,
    beta: 0.5,
    alpha: 0.036,
    var: 0.046,
    cvar: (0.096 + 0.1 * 0.046) / 1.1,
    downCapture: (Math.cbrt(0.904 * 0.979 * 0.954) - 1) / (Math.cbrt(0.8 * 0.95 * 0.9) - 1),
  };
  expectClose(
    Object.keys(expected).map((key) => performance[key]),
    expected,
    1e-10,
  );
  expectClose(calendarYears, [growth(returns.slice(0, 10)) - 1, growth(returns.slice(10)) - 1]);
  expect(riskFree).toBe("2.4% a year");
  expectClose([benchmarkPerformance.beta, benchmarkPerformance.upCapture], [1, 1]);
  expect(benchmarkWorstDrawdowns.slice(0, 2)).toEqual([
    { from: "2000-04", trough: "2000-04", to: "2000-06", depth: expect.closeTo(0.2, 10) },
    { from: "2001-11", trough: "2001-11", to: null, depth: expect.closeTo(0.1, 10) },
  ]);
});
