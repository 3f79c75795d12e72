import { describe, expect, test } from "vitest";
import {
  codesOf,
  days,
  errorIn,
  lines,
  load,
  monthEnds,
  noise,
  prices,
  returns,
  seriesIn,
  walk,
  wide,
} from "./support.js";

const rising = (length, rate = 0.01) => Array.from({ length }, (_, t) => 100 * (1 + rate) ** t);
const grown = (periods, rate = 0.01) => Number(((1 + rate) ** periods - 1).toFixed(10));

describe("gaps", () => {
  test("a local holiday is no zero, and the next return starts from the last price", () => {
    const files = {
      "us.csv": lines("Date,US", "2021-07-01,100", "2021-07-02,101", "2021-07-06,103.02"),
      "de.csv": lines("Date,DE", "2021-07-01,50", "2021-07-02,51", "2021-07-05,51", "2021-07-06,45.9"),
    };
    const loaded = load({ prices: ["us.csv", "de.csv"] }, files);
    expect(seriesIn(loaded)).toEqual({ US: [0.01, null, 0.02], DE: [0.02, 0, -0.1] });
    expect(loaded.findings).toEqual([]);
  });

  test("listings and delistings", () => {
    const text = wide(monthEnds(2020, 4), { Old: [10, 11], New: [null, null, 20, 22], All: rising(4) });
    expect(seriesIn(prices(text))).toMatchObject({ Old: [0.1, null, null], New: [null, null, 0.1] });
  });

  test("a missing month stays a period, and is warned of", () => {
    const loaded = prices(lines("Date,A", "2020-01,100", "2020-02,110", "2020-04,121", "2020-05,121"));
    expect(seriesIn(loaded).A).toEqual([0.1, null, 0.1, 0]);
    expect(loaded.findings).toMatchObject([{ code: "data-hole", origin: { line: 4 } }]);
  });

  test("a year without prices is not one day's return", () => {
    const loaded = prices(
      wide([...days("2019-01-07", 3), ...days("2020-01-06", 3)], { A: [100, 101, 102.01, 150, 151.5, 153.015] }),
    );
    expect(seriesIn(loaded).A.filter((value) => value !== null)).toEqual([0.01, 0.01, 0.01, 0.01]);
    expect(codesOf(loaded)).toContain("data-hole");
  });
});

describe("frequency", () => {
  // 31 December 2020 to 31 March 2021: 21, 20 and 23 weekdays.
  const QUARTER = days("2020-12-31", 65);

  test("a period's price is its last, and returns compound", () => {
    const expected = { A: [grown(21), grown(20), grown(23)] };
    expect(seriesIn(prices(wide(QUARTER, { A: rising(65) }), { frequency: "monthly" }))).toEqual(expected);
    expect(seriesIn(returns(wide(QUARTER.slice(1), { A: Array(64).fill(0.01) }), { frequency: "monthly" }))).toEqual(
      expected,
    );
    expect(prices(wide(QUARTER, { A: rising(65) }), { frequency: "quarterly" }).history.periods).toEqual(["2021-Q1"]);
  });

  test("weeks are labelled by their Friday", () => {
    const { history } = prices(wide(days("2021-01-04", 3, 7), { A: rising(3) }));
    expect(history).toMatchObject({ periods: ["2021-01-15", "2021-01-22"], periodsPerYear: 52 });
  });

  test("a last period under way is left out, with a notice", () => {
    const text = wide(QUARTER.slice(0, -1), { A: rising(64) });
    const loaded = prices(text, { frequency: "monthly" });
    expect(loaded.history.periods).toEqual(["2021-01", "2021-02"]);
    expect(codesOf(loaded)).toEqual(["period-under-way"]);
    expect(codesOf(prices(text, { frequency: "monthly", to: "2021-02" }))).toEqual([]);
  });

  test.each([
    ["a weekend", "2021-07-30"],
    ["Good Friday", "2024-03-28"],
    ["Memorial Day", "2021-05-28"],
  ])("a month that ends in %s is complete", (_, last) => {
    const dates = days(`${last.slice(0, 4)}-01-04`, 200).filter((day) => day <= last);
    expect(prices(wide(dates, { A: rising(200) }), { frequency: "monthly" }).history.periods.at(-1)).toBe(
      last.slice(0, 7),
    );
  });

  test("part of a period's returns never passes quietly for the whole", () => {
    const part = returns(wide(QUARTER.slice(8), { A: Array(57).fill(0.01) }), { frequency: "monthly" });
    expect(part.history.periods).toEqual(["2021-02", "2021-03"]);
    const values = [0.01, null, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, null, 0.01, 0.01, 0.01];
    const loaded = returns(wide(monthEnds(2020, 12), { A: values, B: Array(12).fill(0.01) }), {
      frequency: "quarterly",
    });
    expect(seriesIn(loaded).A).toEqual([null, grown(3), grown(2), grown(3)]);
    expect(codesOf(loaded)).toEqual(["data-hole"]);
  });

  test("sources join on the period, not on the date", () => {
    const files = {
      "a.csv": lines("Date,A", "2020-01-01,10", "2020-02-01,11"),
      "b.csv": lines("Date,B", "2020-01-31,10", "2020-02-28,9"),
    };
    expect(seriesIn(load({ prices: ["a.csv", "b.csv"] }, files))).toEqual({ A: [0.1], B: [-0.1] });
  });

  const MIXED = {
    "d.csv": wide(QUARTER, { D: rising(65) }),
    "m.csv": wide(monthEnds(2021, 3), { M: [0.01, -0.02, 0.03] }),
  };
  test.each([
    [undefined, "frequency-needed"],
    ["weekly", "frequency-too-fine"],
  ])("daily beside monthly, with frequency %s", (frequency, code) => {
    const error = errorIn(load({ prices: "d.csv", returns: "m.csv", frequency }, MIXED));
    expect(error).toMatchObject({ code, fixes: [{ edits: [{ path: ["data", "frequency"], value: "monthly" }] }] });
    expect(load({ prices: "d.csv", returns: "m.csv", frequency: "monthly" }, MIXED).history.periods).toHaveLength(3);
  });

  test("rows a fortnight apart have no frequency of their own", () => {
    expect(errorIn(prices(wide(days("2021-01-01", 9, 14), { A: rising(9) }))).code).toBe("frequency-needed");
  });

  test("weekly rows do not make exact months", () => {
    expect(codesOf(prices(wide(days("2021-01-01", 18, 7), { A: rising(18) }), { frequency: "monthly" }))).toContain(
      "period-mismatch",
    );
  });

  test("rows within a day give its last price", () => {
    const text = lines(
      "Time,A",
      "2021-01-04 10:00,9",
      "2021-01-04 16:00,10",
      "2021-01-05 16:00,11",
      "2021-01-05 09:30,12",
    );
    expect(seriesIn(prices(text)).A).toEqual([0.1]);
  });

  test("seven days a week are 365 a year alone, and fold into Monday beside shares", () => {
    const files = {
      "coin.csv": wide(days("2021-01-01", 43, 1), { Coin: rising(43) }),
      "share.csv": wide(days("2021-01-01", 31), { Share: rising(31) }),
    };
    expect(load({ prices: "coin.csv" }, files).history.periodsPerYear).toBe(365);
    const both = load({ prices: ["coin.csv", "share.csv"] }, files);
    expect(both.history.periodsPerYear).toBe(252);
    expect(seriesIn(both).Coin.slice(0, 2)).toEqual([grown(3), 0.01]);
    expect(seriesIn(both).Share).not.toContain(null);
    expect(codesOf(both)).toEqual(["seven-day-data"]);
  });
});

describe("units, yields, predictors and caps", () => {
  const MONTHS = monthEnds(2020, 4);
  const RETURNS = wide(MONTHS, { A: [0.01, -0.02, 0.03, 0.01], B: [0.02, 0.01, -0.01, 0] });
  const CAPS = wide(MONTHS, { A: [1, 2, 3, 4], B: [10, 20, null, 40] });
  const withCaps = (marketCaps, more, files) =>
    load({ returns: "r.csv", marketCaps, ...more }, { "r.csv": RETURNS, "c.csv": CAPS, ...files });

  test("logarithmic returns", () => {
    expect(
      seriesIn(returns(wide(MONTHS.slice(0, 2), { A: [Math.log(1.1), Math.log(0.3)] }), { units: "log" })).A,
    ).toEqual([0.1, -0.7]);
  });

  test("a yield earns its mean over the period, and adds no periods", () => {
    const dates = days("2019-06-03", 300);
    const files = {
      "r.csv": RETURNS,
      "y.csv": wide(dates, { Y: dates.map((day) => (day < "2020-02-17" ? 2.4 : 4.8)) }),
    };
    const loaded = load({ returns: ["r.csv", { file: "y.csv", units: "annual-percent" }] }, files);
    expect(seriesIn(loaded).Y).toEqual([0.002, 0.003, 0.004, 0.004]);
  });

  test("a yield still accrues on its own holiday", () => {
    const dates = days("2021-11-09", 4);
    const files = { "p.csv": wide(dates, { A: rising(4) }), "y.csv": wide(dates, { Y: [2.52, 5.04, ".", 2.52] }) };
    expect(seriesIn(load({ prices: "p.csv", returns: { file: "y.csv", units: "annual-percent" } }, files)).Y).toEqual([
      0.0002, 0.0002, 0.0001,
    ]);
  });

  test("a predictor is as written, and a slower one counts only once its period has ended", () => {
    const files = {
      "r.csv": RETURNS,
      "q.csv": lines("Date,GDP", "2019-07-01,-1", "2019-10-01,-2.5", "2020-01-01,3", "2020-04-01,9"),
    };
    const loaded = load({ returns: "r.csv", predictors: "q.csv" }, files);
    expect(seriesIn(loaded, "predictors")).toEqual({ GDP: [-2.5, -2.5, 3, 3] });
    expect(codesOf(loaded)).toEqual(["values-held"]);
  });

  test("caps at the start of a period are known at the end of the one before, also past `to`", () => {
    expect(seriesIn(withCaps("c.csv"), "marketCaps").B).toEqual([10, 20, null, 40]);
    expect(seriesIn(withCaps({ file: "c.csv", timing: "start" }), "marketCaps")).toEqual({
      A: [2, 3, 4, 4],
      B: [20, null, 40, 40],
    });
    expect(seriesIn(withCaps({ file: "c.csv", timing: "start" }, { to: "2020-02" }), "marketCaps").A).toEqual([2, 3]);
  });

  test("a product of sources is matched by name", () => {
    const loaded = withCaps(
      { multiply: ["c.csv", "n.csv"] },
      {},
      { "n.csv": wide(MONTHS, { Z: [1, 1, 1, 1], B: [2, 2, 2, 3] }) },
    );
    expect(seriesIn(loaded, "marketCaps")).toEqual({ B: [20, 40, null, 120] });
    expect(codesOf(loaded)).toEqual(["data-left-out"]);
  });

  test.each([
    lines("Ticker,Market Cap", "A,300", "B,100"),
    lines("Symbol,Name,Price,Market Cap", "A,Alpha Inc,12.5,300", "B,Beta Ltd,7.25,100"),
    lines("A,B", "300,100"),
  ])("caps without dates count for the last period only: %j", (text) => {
    const loaded = withCaps("s.csv", {}, { "s.csv": text });
    expect(seriesIn(loaded, "marketCaps")).toEqual({ A: [null, null, null, 300], B: [null, null, null, 100] });
  });
});

describe("mistakes", () => {
  const MONTHS = monthEnds(2015, 60);
  const DECIMALS = { A: noise(60, 1, 0.08), B: noise(60, 2, 0.05) };
  const scaled = (factor, shift = 0) =>
    wide(
      MONTHS,
      Object.fromEntries(
        Object.entries(DECIMALS).map(([name, values]) => [name, values.map((value) => shift + value * factor)]),
      ),
    );
  const LEVELS = { A: walk(60, 1), B: walk(60, 2) };
  const changed = (change) => wide(MONTHS, { ...LEVELS, B: LEVELS.B.map(change) });
  const rename = (from, to) => [{ op: "rename-key", path: ["data", from], to }];
  const setUnits = (value) => [{ op: "set", path: ["data", "returns", "units"], value }];

  test.each([
    ["returns as prices", prices(scaled(1)), "looks-like-returns", "error", rename("prices", "returns")],
    ["prices as returns", returns(wide(MONTHS, LEVELS)), "looks-like-prices", "error", rename("returns", "prices")],
    ["percent as decimal", returns(scaled(100)), "wrong-units", "error", setUnits("percent")],
    ["calm percent as decimal", returns(scaled(11, 0.3)), "wrong-units", "error", setUnits("percent")],
    ["decimal as percent", returns(scaled(1), { units: "percent" }), "wrong-units", "warning", setUnits("decimal")],
    ["1 + return as prices", prices(scaled(1, 1)), "looks-like-returns", "warning", undefined],
  ])("%s", (_, { findings }, code, severity, edits) => {
    expect(findings).toMatchObject([{ code, severity }]);
    expect(findings[0].fixes?.[0].edits).toEqual(edits);
  });

  test("one column in other units is named", () => {
    const among = (C) => errorIn(returns(wide(MONTHS, { ...DECIMALS, C })));
    expect(among(walk(60, 3))).toMatchObject({ code: "looks-like-prices", message: expect.stringContaining('"C"') });
    expect(among(noise(60, 3, 8))).toMatchObject({ code: "wrong-units", message: expect.stringContaining('"C"') });
  });

  test("a yield given as returns offers annual-percent", () => {
    const { fixes } = errorIn(returns(wide(MONTHS, { Y: walk(60, 1).map((level) => level / 25) })));
    expect(fixes.map(({ edits }) => edits)).toContainEqual(setUnits("annual-percent"));
  });

  test("wild and riskless returns pass", () => {
    expect(returns(wide(MONTHS, { Coin: noise(60, 1, 0.35) })).findings).toEqual([]);
    expect(
      returns(wide(MONTHS, { RF: walk(60, 1).map((level) => level / 300) }), { units: "percent" }).findings,
    ).toEqual([]);
  });

  test.each([0, -5])("a price of %d is refused at its row, unless it lies before `from`", (bad) => {
    const text = changed((price, t) => (t === 10 ? bad : price));
    expect(errorIn(prices(text))).toMatchObject({ code: "impossible-value", origin: { line: 12 } });
    expect(prices(text, { from: "2017" }).findings).toEqual([]);
  });

  test("a loss of more than everything is refused", () => {
    expect(errorIn(returns(wide(MONTHS, { A: DECIMALS.A.with(5, -1.2) }))).code).toBe("impossible-value");
  });

  test.each([
    ["a split", (price, t) => (t < 30 ? price : price / 2), "price-jump", 32],
    ["a reverse split", (price, t) => (t < 30 ? price : price * 10), "price-jump", 32],
    ["stale prices", (price, t) => (t >= 20 && t < 30 ? 100 : price), "stale-prices", 22],
  ])("%s is a warning", (_, change, code, line) => {
    expect(prices(changed(change)).findings).toMatchObject([{ code, severity: "warning", origin: { line } }]);
  });

  test("a repeated row is harmless, and a conflicting one is not", () => {
    const text = lines("Date,A", "2020-01-31,10", "2020-02-29,11");
    expect(seriesIn(prices(`${text}2020-01-31,10\n`)).A).toEqual([0.1]);
    expect(errorIn(prices(`${text}2020-01-31,12\n`))).toMatchObject({ code: "conflicting-dates", origin: { line: 4 } });
  });

  test("two returns for one month are not compounded", () => {
    const text = wide([...MONTHS, "2019-12-30"], { A: [...DECIMALS.A, 0.01] });
    expect(errorIn(returns(text)).code).toBe("conflicting-dates");
  });

  test("one name twice", () => {
    expect(errorIn(prices(lines("Date,A,A", "2020-01,1,2", "2020-02,1,2"))).code).toBe("duplicate-series");
    const error = errorIn(
      load({ prices: "a.csv", returns: "b.csv" }, { "a.csv": wide(MONTHS, { A: LEVELS.A }), "b.csv": scaled(1) }),
    );
    expect(error).toMatchObject({ code: "duplicate-series", at: { path: ["data", "returns"] } });
  });

  test.each(["returns", "predictors", "marketCaps"])("%s of other years", (role) => {
    const files = { "a.csv": wide(MONTHS, LEVELS), "b.csv": wide(monthEnds(2021, 2), { C: [0.01, 0.02] }) };
    expect(errorIn(load({ prices: "a.csv", [role]: "b.csv" }, files)).code).toBe("no-overlap");
  });

  test("nothing to take a return from", () => {
    expect(errorIn(prices("Date,A\n2020-01-31,10\n")).code).toBe("no-returns");
    expect(errorIn(prices("Date,A\n2020-01-31,10\n", { frequency: "monthly" })).code).toBe("no-returns");
    expect(errorIn(load({}, {})).code).toBe("no-returns");
  });
});
