import { describe, expect, test } from "vitest";
import { codesOf, errorIn, lines, load, loadAs, prices, returns, seriesIn } from "./support.js";

describe("one asset", () => {
  const BARS = lines("Date,Open,Close,Adj Close,Volume", "2020-01,9,10,5,700", "2020-02,10.8,11,6,800");

  test("returns come from the adjusted close, and the price of a share from the close", () => {
    const loaded = prices(BARS);
    expect(seriesIn(loaded)).toEqual({ x: [0.2] });
    expect(seriesIn(loaded, "prices")).toEqual({ x: [11] });
    expect(loaded.catalog.sources[0]).toMatchObject({
      shape: "one asset",
      column: "Adj Close",
      frequency: "monthly",
      from: "2020-01",
      to: "2020-02",
      rows: 2,
      columns: ["Open", "Close", "Adj Close", "Volume"],
    });
  });

  test("column and name", () => {
    expect(seriesIn(prices(BARS, { column: "close", name: "KO" }))).toEqual({ KO: [0.1] });
    expect(errorIn(prices(BARS, { column: "Clos" }))).toMatchObject({
      code: "unknown-column",
      fixes: [{ edits: [{ value: "Close" }] }],
    });
  });

  test("an empty adjusted close gives way to the close", () => {
    expect(seriesIn(prices(lines("Date,Close,Adj Close", "2020-01,10,", "2020-02,11,")))).toEqual({ x: [0.1] });
  });

  test("a close of an unknown name is asked about", () => {
    const error = errorIn(prices(lines("Date,Open,High,Low,Fin", "2020-01,9,11,8,10", "2020-02,10,12,9,11")));
    expect(error.fixes[0].edits[0]).toEqual({ op: "set", path: ["data", "prices", "column"], value: "Fin" });
  });

  test("bars under unknown headers are recognised by their shape", () => {
    const text = lines(
      "Date,a,b,c,d",
      "2020-01,10,12,9,11",
      "2020-02,11,14,11,13",
      "2020-03,14,15,13,13",
      "2020-04,13,14,11,12",
    );
    expect(prices(text).findings).toMatchObject([
      { code: "looks-like-one-asset", fixes: [{ edits: [{ value: "d" }] }] },
    ]);
    expect(Object.keys(seriesIn(prices(text, { column: "d" })))).toEqual(["x"]);
  });
});

describe("wide", () => {
  test.each([
    [["LOW", "OPEN", "KO"]],
    [["Value", "Growth"]],
    [["Small Value", "Large Value"]],
    [["Low", "2", "3", "High"]],
    [["Stock", "Bond"]],
    [["DAY", "T", "NA", "NULL", "ON"]],
    [["0700", "7203", "1E5"]],
    [["2330", "2331", "2332", "2333"]],
    [["__proto__", "constructor", "=SUM(A1)", "<img onerror=x>", "\u001b[31m"]],
  ])("%j are names, as typed", (names) => {
    const row = (date, price) => `${date},${names.map((_, i) => price * (i + 1))}`;
    const loaded = prices(lines(`Date,${names}`, row("2020-01", 100), row("2020-02", 101), row("2020-03", 102)));
    expect(loaded.findings).toEqual([]);
    expect([...loaded.history.returns.keys()]).toEqual(names);
  });

  test("each series knows its place in the header", () => {
    const { series } = prices(lines("Title", "Date,A,BB", "2020-01,1,2", "2020-02,1.1,2.2")).catalog;
    expect(series[1]).toEqual({ name: "BB", kind: "returns", definedAt: { file: "/x.csv", line: 2, column: 8 } });
  });

  test.each([
    ["an empty column", lines("Date,A,B", "2020-01,1,", "2020-02,1.1,"), "data-left-out", '"B"'],
    ["a column of errors", lines("Date,A,B", "2020-01,1,#REF!", "2020-02,1.1,#REF!"), "data-left-out", '"B"'],
    ["a column without a name", lines("Date,,B", "2020-01,1,5", "2020-02,1.1,6"), "data-left-out", "column 2"],
    ["no header", lines("2020-01,1,5", "2020-02,1.1,6"), "no-header", "Column 2"],
  ])("%s is reported", (_, text, code, words) => {
    expect(prices(text).findings).toMatchObject([
      { code, severity: "warning", message: expect.stringContaining(words) },
    ]);
  });

  test("a row for each year and a column for each month", () => {
    const text = lines(
      "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,YTD",
      "2021,3%,,,,,,,,,,,,3%",
      "2020,,,,,,,,,,,1%,-2%,-1%",
    );
    expect(seriesIn(returns(text))).toEqual({ x: [0.01, -0.02, 0.03] });
  });
});

describe("CRSP", () => {
  const CRSP = lines(
    "PERMNO,date,TICKER,DLRET,PRC,RET,SHROUT",
    "10001,20010131,OLD,,10,C,500",
    "10001,20010228,NEW,,-10.5,0.05,500",
    "10001,20010330,NEW,-0.5,8.4,-0.2,600",
    "10002,20010131,B,,20,0.01,90",
    "10002,20010228,B,,0,-66,90",
    "10002,20010330,B,S,21,0.03,90",
    "10002,20010330,B,S,21,0.03,90",
    "10002,20010430,B,-0.3,,,90",
  );

  test("codes, delisting returns, prices and caps", () => {
    const loaded = returns(CRSP);
    expect(seriesIn(loaded)).toEqual({ 10001: [null, 0.05, -0.6, null], 10002: [0.01, null, 0.03, -0.3] });
    expect(seriesIn(loaded, "prices")).toEqual({ 10001: [10, 10.5, 8.4, null], 10002: [20, null, 21, null] });
    expect(seriesIn(loaded, "marketCaps")).toEqual({
      10001: [5000, 5250, 5040, null],
      10002: [1800, null, 1890, null],
    });
  });

  test("under marketCaps it gives the same caps", () => {
    const loaded = load({ returns: "x.csv", marketCaps: "x.csv" }, { "x.csv": CRSP });
    expect(seriesIn(loaded, "marketCaps")).toEqual(seriesIn(returns(CRSP), "marketCaps"));
  });

  test("under prices it warns, and offers to use the returns", () => {
    const warning = prices(CRSP).findings.find(({ code }) => code === "unadjusted-prices");
    expect(warning.fixes[0].edits).toEqual([{ op: "rename-key", path: ["data", "prices"], to: "returns" }]);
  });
});

describe("titled tables", () => {
  const FRENCH = lines(
    "Simulated returns, for 2 portfolios.",
    "Missing data are shown as -99.99.",
    "",
    "  Value Weighted -- Monthly",
    ",Food ,Toys",
    "202011,   1.50, -99.99",
    "202012,  -2.00,   3.00",
    "",
    "  Equal Weighted -- Monthly",
    ",Food ,Toys",
    "202011,   2.50,   1.00",
    "202012,  -3.00,   4.00",
    "",
    "  Value Weighted -- Annual",
    ",Food ,Toys",
    "  2019,  12.00, -10.00",
    "  2020,  -5.00,  20.00",
    "",
    "Copyright 2021",
  );
  const section = (title, text = FRENCH) => returns(text, { units: "percent", section: title });

  test.each([
    ["commas", FRENCH],
    ["spaces", FRENCH.replaceAll(",", " ")],
  ])("the first, or the one named, with %s", (_, text) => {
    expect(seriesIn(section(undefined, text))).toEqual({ Food: [0.015, -0.02], Toys: [null, 0.03] });
    expect(seriesIn(section("equal weighted", text)).Food).toEqual([0.025, -0.03]);
    expect(section("Value Weighted -- Annual", text).history).toMatchObject({
      periods: ["2019", "2020"],
      periodsPerYear: 1,
    });
  });

  test.each(["Value Weighted", "Sizes"])("%s names no one table", (title) => {
    const loaded = section(title);
    expect(errorIn(loaded).code).toBe("unknown-section");
    expect(loaded.catalog.sources[0].sections).toHaveLength(3);
  });
});

describe("without dates", () => {
  const LABELLED = lines("Set,A,B", "T1,10,20", "T2,11,19", "T3,12.1,19");

  test("the rows are taken in order, and need a frequency", () => {
    expect(errorIn(prices(LABELLED)).code).toBe("frequency-needed");
    const loaded = prices(LABELLED, { frequency: "weekly" });
    expect(seriesIn(loaded)).toEqual({ A: [0.1, 0.1], B: [-0.05, 0] });
    expect(loaded.history).toMatchObject({ periods: ["T2", "T3"], periodsPerYear: 52 });
    expect(prices(LABELLED, { frequency: "weekly", from: "T3" }).history.periods).toEqual(["T3"]);
  });

  test.each([
    ["no labels", lines("A,B", "10,20", "11,19")],
    ["row numbers", lines(",A,B", "0,10,20", "1,11,19")],
    ["a header that says Date", lines("Date,A,B", "1,10,20", "2,11,19")],
    ["labels of two numbers", lines("Period,A,B", "Week 1,10,20", "Week 2,11,19")],
  ])("%s", (_, text) => expect(seriesIn(prices(text, { frequency: "monthly" }))).toEqual({ A: [0.1], B: [-0.05] }));

  test("files join on their labels, and never with dates", () => {
    const files = {
      "p.csv": LABELLED,
      "r.csv": lines("Set,C", "T2,0.01", "T3,-0.02"),
      "d.csv": lines("Date,D", "2020-01,0.01"),
      "o.csv": lines("Set,E", "W1,0.01", "W2,-0.01"),
    };
    const beside = (file) => load({ prices: "p.csv", returns: file, frequency: "monthly" }, files);
    expect(seriesIn(beside("r.csv")).C).toEqual([0.01, -0.02]);
    expect(codesOf(beside("d.csv"))).toEqual(["no-overlap"]);
    expect(codesOf(beside("o.csv"))).toEqual(["no-overlap"]);
  });
});

test("blocks with their own dates join on them", () => {
  const text = lines("A,2020-01-31,10,,B,2020-02-29,20", ",2020-02-29,11,,,2020-03-31,22", ",2020-03-31,12.1,,,,");
  expect(seriesIn(prices(text))).toEqual({ A: [0.1, 0.1], B: [null, 0.1] });
});

test.each([
  ["prices", { timing: "start" }],
  ["prices", { units: "percent" }],
  ["prices", { name: "Z" }],
  ["prices", { sheet: "One" }],
])("a setting without effect is reported: %s %j", (role, settings) => {
  expect(codesOf(loadAs(role, lines("Date,A,B", "2020-01,1,2", "2020-02,1.1,2.2"), settings))).toEqual([
    "setting-unused",
  ]);
});
