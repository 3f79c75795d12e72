import { expect, test } from "vitest";
import { historyFromArrays } from "../../server/src/data/memory.ts";
import { days, errorIn, prices, seriesIn, walk, wide } from "./support.js";

const dates = ["2020-01-31", "2020-02-29", "2020-03-31"];

test("arrays give the history that a file of them gives", () => {
  const [when, columns] = [days("2020-01-01", 130), { A: walk(130, 1), B: walk(130, 2).with(40, null) }];
  const settings = { frequency: "monthly", from: "2020-03" };
  const { history } = historyFromArrays(settings, { dates: when, prices: columns });
  expect(history.periods).toEqual(["2020-03", "2020-04", "2020-05", "2020-06"]);
  expect(history).toEqual(prices(wide(when, columns), settings).history);
});

test("every role, typed arrays, any order of dates, and any name", () => {
  const loaded = historyFromArrays(undefined, {
    dates: dates.toReversed(),
    prices: { A: Float64Array.of(121, 110, 100) },
    returns: JSON.parse('{ "__proto__": [0.02, null, -0.01] }'),
    predictors: { P: [3, 2, NaN] },
    marketCaps: { A: [30, 20, 10] },
  });
  expect(Object.entries(seriesIn(loaded))).toEqual([
    ["A", [null, 0.1, 0.1]],
    ["__proto__", [-0.01, null, 0.02]],
  ]);
  expect(seriesIn(loaded, "predictors")).toEqual({ P: [null, 2, 3] });
  expect(seriesIn(loaded, "marketCaps")).toEqual({ A: [10, 20, 30] });
});

test("rows without dates", () => {
  const returns = { A: [0.01, -0.02] };
  expect(historyFromArrays({ frequency: "weekly" }, { returns }).history.periods).toEqual(["1", "2"]);
  expect(historyFromArrays({ frequency: "weekly" }, { dates: ["T1", "T2"], returns }).history.periods).toEqual([
    "T1",
    "T2",
  ]);
});

test.each([
  ["no-returns", {}],
  ["no-table", { returns: { A: [] } }],
  ["frequency-needed", { returns: { A: [0.01, -0.02] } }],
  ["ragged-row", { dates, prices: { A: [1, 2] } }],
  ["ragged-row", { dates, prices: { A: null } }],
  ["bad-number", { dates, prices: { A: [1, "2", 3] } }],
  ["bad-number", { dates, prices: { A: [1, Infinity, 3] } }],
  ["bad-date", { dates: dates.with(1, "2020-02-30"), prices: { A: [1, 1, 1] } }],
  ["bad-date", { dates: dates.with(1, "NA"), prices: { A: [1, 1, 1] } }],
  ["bad-date", { dates: dates.map((date) => new Date(date)), prices: { A: [1, 1, 1] } }],
  ["conflicting-dates", { dates: dates.with(1, dates[0]), prices: { A: [1, 1.1, 1] } }],
  ["impossible-value", { dates, prices: { A: [1, 0, 1] } }],
  ["looks-like-prices", { dates, returns: { A: [100, 101, 99] } }],
  ["wrong-units", { dates, returns: { A: [2.5, -3.1, 1.2] } }],
  ["duplicate-series", { dates, prices: { A: [1, 1.1, 1] }, returns: { A: [0.01, 0, 0] } }],
])("%s (%#)", (code, table) => {
  const error = errorIn(historyFromArrays(undefined, table));
  expect(error.code).toBe(code);
  expect(error.origin).toBeUndefined();
  expect(error.message).not.toMatch(/\bfile\b|[Ss]et (units|dateFormat)/);
});
