// Forecasts, weights and costs that come from tables.
import { expect, test } from "vitest";
import { lines } from "../data/support.js";
import { simulated } from "../support/engine.js";
import { expectClose } from "../support/reference.js";
import { runBeside } from "./folder.js";

const { table } = simulated(3, 3, 60);
const FILES = {
  "cma.csv": lines(
    "Asset,Return,Risk,Cost (bp),Mix,Value",
    "A000,6,15,10,50,300",
    "A001,4,10,20,,100",
    "A002,5,12,30,50,0",
  ),
  "corr.csv": lines(",A000,A001,A002", "A000,1", "A001,0.2,1", "A002,0.5,0.1,1"),
};
const from = (column) => ({ file: "cma.csv", column });
const byAsset = (...values) => Object.fromEntries(values.map((value, i) => [`A00${i}`, value]));
const base = { method: "plug-in", lambda: 3, bootstrap: { samples: 2 } };
const inTables = {
  units: "percent",
  mean: from("Return"),
  volatility: from("Risk"),
  correlation: { file: "corr.csv" },
};

test("tables give what the same figures give when written out, and are watched", async () => {
  const covariance = [
    [0.0225, 0.003, 0.009],
    [0.003, 0.01, 0.0012],
    [0.009, 0.0012, 0.0144],
  ];
  const written = await runBeside({}, { ...base, assumptions: { mean: byAsset(0.06, 0.04, 0.05), covariance } });
  const read = await runBeside(FILES, { ...base, assumptions: inTables });
  expectClose(read.method.moments.covariance, covariance, 1e-15);
  expectClose(read.point.weights, written.point.weights, 1e-10);
  expect(read.inputs.map((path) => path.replace(/.*[\\/]/, ""))).toEqual(["cma.csv", "corr.csv"]);
});

test.each([
  ["costs", { trading: from("Cost") }, { trading: byAsset("10bp", "20bp", "30bp") }],
  ["costs", { fees: from("Cost") }, { fees: byAsset("10bp", "20bp", "30bp") }],
  ["benchmark", { weights: from("Value") }, { weights: byAsset(0.75, 0.25) }],
  ["method", { weights: from("Mix") }, { weights: byAsset(0.5, 0, 0.5) }],
  ["prior", { units: "percent", nu: from("Return") }, { nu: byAsset(0.06, 0.04, 0.05) }],
  ["blackLitterman", { equilibrium: from("Value") }, { equilibrium: byAsset(0.75, 0.25) }],
])("%s: %j is the map of that column", async (key, column, map) => {
  const method = { prior: "bayes", blackLitterman: "black-litterman" }[key] ?? "plug-in";
  const strategy = { ...base, method, holdings: { weights: byAsset(0.2, 0.3, 0.5) } };
  const [read, written] = [
    await runBeside(FILES, { ...strategy, [key]: column }, table),
    await runBeside({}, { ...strategy, [key]: map }, table),
  ];
  expect(read.errors).toEqual([]);
  expect(read.point).toEqual(written.point);
});

test("bare percentages are refused at their row, and the fix reads them", async () => {
  const { errors, mended } = await runBeside(FILES, { ...base, assumptions: { ...inTables, units: undefined } });
  expect(errors).toMatchObject([{ code: "likely-percentage", origin: { line: 2 } }]);
  expectClose((await runBeside(FILES, mended(errors[0].fixes[0]))).method.moments.mean, [0.06, 0.04, 0.05]);
});

test.each([
  [{ mean: byAsset(0.05, 0.05) }, "no entry for A002"],
  [{ mean: { file: "cma.csv", column: "Mix" }, units: "percent" }, 'nothing under "Mix" for A001'],
  [{ mean: { column: "Return" } }, "add file here, or universe.attributes"],
  [{ volatility: byAsset(0.1), uncertainty: "1%" }, "Add mean"],
])("beside data, %j is refused", async (assumptions, words) => {
  const { errors } = await runBeside(FILES, { ...base, assumptions }, table);
  expect(errors).toMatchObject([{ message: expect.stringContaining(words) }]);
});

test("an index's members that the data lacks are left out aloud", async () => {
  const files = { "index.csv": lines("Ticker,Weight", "A000,30", "Gone,20", "A001,50", "Total,100") };
  const benchmark = { weights: { file: "index.csv", column: "Weight" } };
  const { result, findings } = await runBeside(files, { ...base, benchmark }, table);
  expect(result.benchmark.weights).toEqual(byAsset(0.375, 0.625));
  expect(findings.filter(({ code }) => code === "weights-left-out").map(({ message }) => message)).toEqual([
    expect.stringContaining("no row for A002"),
    expect.stringContaining('20% of "Weight" is in Gone'),
  ]);
});

test("correlations are repaired as far as rounding explains, and no further", async () => {
  const run = (ac) => {
    const correlation = [
      [1, 0.9, ac],
      [0.9, 1, 0.9],
      [ac, 0.9, 1],
    ];
    return runBeside(
      {},
      { ...base, assumptions: { mean: byAsset(0.05, 0.05, 0.05), volatility: [0.1, 0.1, 0.1], correlation } },
    );
  };
  // The determinant is 0 where the third correlation is 2 · 0.9² − 1 = 0.62.
  expect((await run(0.63)).findings.map(({ code }) => code)).not.toContain("correlations-repaired");
  const { findings, method } = await run(0.61);
  const [ab, ac] = ["A001", "A002"].map((asset) => 100 * method.moments.covariance.A000[asset]);
  expect(ac).toBeCloseTo(2 * ab ** 2 - 1, 4);
  expect(findings.find(({ code }) => code === "correlations-repaired").message).toContain(
    `more than ${(0.9 - ab).toPrecision(2)}`,
  );
  expect((await run(0.4)).errors).toMatchObject([{ code: "invalid-matrix" }]);
});

test("a rate adds to a benchmark's series, and to nothing else", async () => {
  const meanOver = async (benchmark) =>
    (await runBeside({}, { ...base, method: "equal-weight", benchmark }, table)).point.fitted.mean;
  expect((await meanOver("A002")) - (await meanOver({ series: "A002", rate: "4%" }))).toBeCloseTo(0.04, 12);
  const { errors } = await runBeside({}, { benchmark: { weights: "equal", rate: "4%" } }, table);
  expect(errors).toMatchObject([{ code: "incompatible-settings", at: { path: ["benchmark", "rate"] } }]);
});

test("a contribution in percent is mended to spending, and a year is a span of stress", async () => {
  const strategy = { ...base, projection: { years: 1, start: 100, contribution: "-4%" }, stress: { Rates: 2002 } };
  const { errors, mended } = await runBeside({}, strategy, table);
  expect(errors[0].fixes).toHaveLength(1);
  const { result, point } = await runBeside({}, mended(errors[0].fixes[0]), table);
  const paid = result.projection.spending["50"][1];
  expect(paid / (paid + result.projection.percentiles["50"][1])).toBeCloseTo(0.04, 9);
  const growth = (asset) => table.returns[asset].slice(24, 36).reduce((total, r) => total * (1 + r), 1);
  const held = Object.entries(point.weights).reduce((total, [asset, weight]) => total + weight * growth(asset), 0);
  expect(point.stress.Rates).toBeCloseTo(held - 1, 12);
});
