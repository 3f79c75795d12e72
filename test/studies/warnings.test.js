// Where figures could be misread, the result says so.
import { expect, test } from "vitest";
import { weightsCsv } from "../../server/src/present/csv.ts";
import { chosenOf, codesOf, engineForTests, month, simulated } from "../support/engine.js";
import { range } from "../support/reference.js";

const { optimize, backtest, attempt } = engineForTests();
const { table } = simulated(6, 6, 60);
const quick = { method: "plug-in", lambda: 0.5, bootstrap: { samples: 10 } };
const findingOf = ({ diagnostics }, wanted) => diagnostics.find(({ code }) => code === wanted);

test("a risk limit that moves the weights puts their own figures first", async () => {
  const free = await optimize({ ...quick, constraints: { maxVolatility: "90%" } }, table);
  expect(chosenOf(free.methods[0]).estimatedBeforeLimits).toBeUndefined();

  const limited = await optimize({ ...quick, constraints: { maxVolatility: "15%" } }, table);
  expect(chosenOf(limited.methods[0]).estimatedBeforeLimits).toBe(true);
  expect(findingOf(limited, "limits-outside-bootstrap").message).toContain("the volatility 15%");
});

test("a backtest that loses everything says when", async () => {
  const returns = {
    Rising: range(30).map((t) => (t === 25 ? -0.5 : 0.03 + 0.01 * Math.sin(t))),
    Flat: range(30).map((t) => 0.01 * Math.cos(t)),
  };
  const strategy = { ...quick, data: { window: 20 }, constraints: { min: "-200%" }, backtest: {} };
  const result = await backtest(strategy, { dates: range(30).map(month), returns });
  expect(findingOf(result, "backtest-ruin").message).toContain(month(25));
});

test("a yardstick is not stopped by the limits that it ignores", async () => {
  const strategy = {
    data: { window: 12 },
    universe: { select: { top: 2, by: "information-ratio" } },
    method: "equal-weight",
    backtest: {},
  };
  const [free] = (await backtest(strategy, table)).methods;
  const [limited] = (await backtest({ ...strategy, constraints: { maxTurnover: "5%" } }, table)).methods;
  expect(free.turnover).toBeGreaterThan(1);
  expect(limited.returns).toEqual(free.returns);
});

const held = { holdings: { weights: { A000: 0.5, A001: 0.5 } }, costs: { trading: "1bp" } };

test("with costs, a target below the least variance's mean is a floor that is met", async () => {
  const result = await optimize({ ...quick, ...held, method: { target: "-50%" }, compare: ["min-variance"] }, table);
  const [floor, safest] = result.methods.map((method) => chosenOf(method).weights);
  expect(floor).toEqual(safest);
  expect(codesOf(result)).toContain("target-inefficient");
});

const total = { rule: "plug-in", objective: "total" };

test.each([
  ["mixed-figures", { method: total, benchmark: "A005", data: { window: 40 }, backtest: {} }],
  ["mixed-figures", { compare: [total], benchmark: { rate: "3%" }, simulation: { periods: 12 } }],
  [
    "means-over-cash",
    { method: { ...total, mean: "black-litterman" }, benchmark: "A005", blackLitterman: { equilibrium: "equal" } },
  ],
  ["missing-setting", { constraints: { maxTrackingError: "40%" } }],
])("%s is said of %j", async (code, settings) => {
  expect(codesOf(await optimize(quick, table))).not.toContain(code);
  expect(codesOf(await optimize({ ...quick, ...settings }, table))).toContain(code);
});

test("a cost says within what time a trade must pay, and warns where that is a day", async () => {
  const noticeAt = async (frequency, more) => {
    const result = await optimize({ ...quick, ...held, data: { frequency }, ...more }, { returns: table.returns });
    const { severity, message } = result.diagnostics.find(({ code }) => code === "cost-every-period");
    return [severity, /within ([^,]*),/.exec(message)[1]];
  };
  expect(await noticeAt("daily")).toEqual(["warning", "1 day"]);
  expect(await noticeAt("monthly")).toEqual(["info", "1 month"]);
  expect(await noticeAt("daily", { rebalance: { every: "year" } })).toEqual(["info", "a year"]);
});

test("cash that buys no share is pointed out", async () => {
  const prices = { A: range(20).map((t) => 100 + Math.sin(t)), B: range(20).map((t) => 90 + Math.cos(t)) };
  const result = await optimize({ ...quick, holdings: { cash: 25 } }, { dates: range(20).map(month), prices });
  expect(codesOf(result)).toContain("no-orders");
});

test("methods of one name get columns of their own", async () => {
  const result = await optimize({ ...quick, compare: [{ rule: "plug-in", covariance: "ledoit-wolf" }] }, table);
  expect(weightsCsv(result).split("\n")[0]).toBe("asset,plug-in,plug-in (covariance ledoit-wolf)");
});

test("an easing allows for the limit on positions", async () => {
  const { diagnostics } = await attempt("optimize", { constraints: { max: "10%", maxAssets: 2 } }, table);
  expect(diagnostics[0].message).toContain("Ease “max: 10%” to 50%.");
});

test("Michaud's rule says when it falls well short of its target", async () => {
  const { methods } = await optimize(quick, table);
  const highest = Math.max(...Object.values(methods[0].moments.mean));
  const result = await optimize({ ...quick, method: { rule: "michaud", target: 0.99 * highest } }, table);
  expect(codesOf(result)).toContain("target-missed");
});
