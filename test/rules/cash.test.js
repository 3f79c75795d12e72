// Cash, budgets, the best λ and variants, against closed forms and quadprog.
import { describe, expect, test } from "vitest";
import { chosenOf, codesOf, engineForTests, errorsOf, simulated, tableOf } from "../support/engine.js";
import { expectClose, form, inner, mean, momentsOf, quadprog, range, scaled, total } from "../support/reference.js";

const { optimize, backtest, attempt } = engineForTests();
const bootstrap = { samples: 30 };
const textbook = {
  assets: ["Bonds", "Stocks"],
  mean: [0.08, 0.13],
  volatility: [0.12, 0.2],
  correlation: [
    [1, 0.3],
    [0.3, 1],
  ],
};
const { rows, table } = simulated(11, 5, 80);
const { mu, sigma } = momentsOf(rows);
const pointOf = async (strategy, data = table) =>
  chosenOf((await optimize({ bootstrap, ...strategy }, data)).methods[0]);

describe("the best λ", () => {
  test.each([
    [{ benchmark: { rate: 0.05 } }, []],
    [{ cash: { rate: 0.05 } }, [0]],
    [{ cash: { rate: 0.05, min: "none" } }, [0]],
  ])("the textbook pair gives 40/60 with %j", async (more, cash) => {
    const { methods } = await optimize({ assumptions: textbook, method: "max-sharpe", ...more });
    expectClose(
      methods[0].points.map(({ weights }) => weights),
      [[0.4, 0.6, ...cash]],
      1e-6,
    );
  });

  test.each(["plug-in", "npeb"])(
    "no λ gives %s a better ratio, and its own λ gives the same weights",
    async (method) => {
      const ratioOf = (point) => (method === "npeb" ? point.estimated : point.fitted).informationRatio;
      for (const seed of range(5)) {
        const [data, strategy] = [simulated(seed, 8, 60).table, { method, constraints: { max: "40%" } }];
        const best = await pointOf({ ...strategy, lambda: "best" }, data);
        const { points } = (await optimize({ ...strategy, bootstrap, lambda: { base: 1.15, from: -40, to: 60 } }, data))
          .methods[0];
        expect(Math.max(...points.map(ratioOf))).toBeLessThanOrEqual(ratioOf(best) + 1e-9);
        expectClose((await pointOf({ ...strategy, lambda: best.lambda }, data)).weights, best.weights, 1e-6);
      }
    },
  );

  test("a better ratio beyond the default grid is pointed out", async () => {
    const calm = tableOf(
      rows.map((row) => row.map((value, i) => 0.002 + 0.0003 * i + (value - mu[i]) / (60 - 12 * i))),
    );
    expect(codesOf(await optimize({ method: "plug-in", bootstrap }, calm))).toContain("grid-too-short");
    expect(codesOf(await optimize({ method: "plug-in", bootstrap }, table))).not.toContain("grid-too-short");
  });

  test("a longer grid is not advised where it leads into bills", async () => {
    const withBills = tableOf(
      rows.map(([a, b, c]) => [0.0017 + (a - mu[0]) / 40, 0.006 + (b - mu[1]) / 7, 0.01 + c - mu[2]]),
    );
    const { diagnostics } = await optimize({ method: "plug-in", bootstrap }, withBills);
    const found = diagnostics.find(({ code }) => code === "grid-too-short");
    expect(found.message).toMatch(/But lambda: best would put \d+% into/);
  });
});

describe("cash", () => {
  const withCash = [...sigma.map((row) => [...row, 0]), [0, 0, 0, 0, 0, 1e-13]];

  test("is lent and borrowed within its own limits, and outside those of the assets", async () => {
    for (const lambda of [0.5, 30]) {
      const { weights } = await pointOf({
        method: "plug-in",
        lambda,
        cash: { rate: "2.4%", min: "-20%" },
        constraints: { max: "40%" },
      });
      const limits = { min: [0, 0, 0, 0, 0, -0.2], max: [0.4, 0.4, 0.4, 0.4, 0.4, 1] };
      expectClose(
        weights,
        quadprog(
          withCash.map((row) => row.map((value) => value + 1)),
          scaled([...mu, 0.002], 1 / (2 * lambda)),
          limits,
        ),
        1e-6,
      );
    }
  });

  test.each([[{ ledoitWolf: "identity" }], ["shrunk"], [{ pca: 2 }]])(
    "is never shrunk by %j, and nor is a constant column",
    async (covariance) => {
      const strategy = { method: { rule: "plug-in", covariance, mean: "jorion" }, lambda: 8, bootstrap };
      const momentsWith = async (more, data) => (await optimize({ ...strategy, ...more }, data)).methods[0].moments;
      const risky = await momentsWith({}, table);
      const expected = [
        [...Object.values(risky.mean), 0.024],
        Object.values(risky.covariance).map((row) => [...Object.values(row), 0]),
        range(6).map(() => 0),
      ];
      for (const { mean, covariance } of [
        await momentsWith({ cash: { rate: 0.024 }, benchmark: { rate: 0 } }, table),
        await momentsWith({}, tableOf(rows.map((row) => [...row, 0.002]))),
      ])
        expectClose([mean, covariance], expected, 1e-10);
    },
  );

  test("gives a line through the tangency portfolio, and asks for a λ or a volatility", async () => {
    const strategy = { assumptions: textbook, cash: { rate: 0.05, min: "none" } };
    const outcome = await optimize(strategy);
    const { tangency, frontier } = outcome.methods[0];
    expectClose(tangency.weights, [0.4, 0.6, 0], 1e-6);
    for (const { fitted } of frontier) expect(fitted.informationRatio).toBeCloseTo(tangency.fitted.informationRatio, 6);
    expect(codesOf(outcome)).toContain("choose-lambda");
    const aimed = await optimize({ ...strategy, constraints: { maxVolatility: "9%" } });
    expect(chosenOf(aimed.methods[0]).own.volatility).toBeCloseTo(0.09, 7);
    expect(codesOf(aimed)).not.toContain("choose-lambda");
  });

  test("is no position: it trades for free, and counts toward no limit", async () => {
    const constraints = { maxAssets: 2, maxTurnover: "30%", maxGross: "90%" };
    const { weights } = await pointOf({
      method: "plug-in",
      lambda: 1,
      cash: { rate: 0 },
      constraints,
      holdings: { weights: { A000: 0.1 } },
    });
    const { cash, ...risky } = weights;
    expect(Object.values(risky).filter(Boolean).length).toBe(2);
    expect(cash).toBeCloseTo(0.6, 8);
  });

  test("earns its series in a backtest", async () => {
    const bills = rows.map((_, t) => 0.001 + t / 1e5);
    const strategy = {
      data: { window: 70 },
      method: "equal-weight",
      cash: { series: "bills", min: "50%" },
      backtest: {},
      bootstrap,
    };
    const [{ returns, excessReturns }] = (await backtest(strategy, { ...table, returns: { ...table.returns, bills } }))
      .methods;
    expectClose(
      returns,
      range(10).map((t) => (mean(rows[70 + t]) + bills[70 + t]) / 2),
    );
    expectClose(
      excessReturns,
      range(10).map((t) => returns[t] - bills[70 + t]),
    );
  });
});

describe("a budget", () => {
  test.each([0, 0.6])(
    "of %d is what the weights add up to, and the rest earns the benchmark's rate",
    async (budget) => {
      const { weights, fitted } = await pointOf({
        method: "plug-in",
        lambda: 8,
        benchmark: { rate: 0.024 },
        constraints: { budget, min: "-20%", max: "30%" },
      });
      const pinned = { min: [...range(5).map(() => -0.2), 1 - budget], max: [...range(5).map(() => 0.3), 1 - budget] };
      const matrix = [...sigma.map((row) => [...row, 0]), [0, 0, 0, 0, 0, 1]];
      const w = quadprog(matrix, scaled([...mu, 0], 1 / 16), pinned).slice(0, 5);
      expectClose(weights, w, 1e-6);
      expectClose(
        [fitted.mean, fitted.volatility],
        [12 * (inner(w, mu) - 0.002 * budget), Math.sqrt(12 * form(sigma, w))],
        1e-6,
      );
    },
  );

  test("is named in a conflict", async () => {
    const [{ message }] = errorsOf(await attempt("optimize", { constraints: { budget: "80%", max: "10%" } }, table));
    expect(message).toContain("5 assets can hold at most 50%, and weights must add up to 80%");
  });
});

describe("a variant", () => {
  const base = {
    data: { window: 40 },
    method: "plug-in",
    lambda: 4,
    constraints: { min: "5%", max: "60%" },
    bootstrap,
  };
  const own = { rule: "plug-in", name: "variant", window: 60, lambda: 2, constraints: { max: "30%" } };
  const alone = { ...base, data: { window: 60 }, lambda: 2, constraints: { min: "5%", max: "30%" } };

  test("gives what a file of its own would", async () => {
    const { methods } = await optimize({ ...base, compare: [own] }, table);
    expectClose(chosenOf(methods[1]).weights, (await pointOf(alone)).weights, 1e-10);
    expect(methods[1].window.periods).toBe(60);
    expect(total(Object.values(chosenOf(methods[0]).weights).map((weight) => Number(weight > 0.3)))).toBeGreaterThan(0);
  });

  test("shares its test periods with the others", async () => {
    const both = await backtest({ ...base, compare: [own], backtest: {} }, table);
    expectClose(both.methods[1].returns, (await backtest({ ...alone, backtest: {} }, table)).methods[0].returns, 1e-10);
    expectClose(
      both.methods[0].returns,
      (await backtest({ ...base, backtest: {} }, table)).methods[0].returns.slice(20),
      1e-10,
    );
  });

  test("has its faults on its own lines", async () => {
    const text = "compare:\n  - rule: plug-in\n    window: 500\n";
    expect(errorsOf(await attempt("optimize", text, table))).toMatchObject([{ code: "window-too-long", line: 3 }]);
  });
});
