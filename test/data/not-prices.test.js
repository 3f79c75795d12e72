import { describe, expect, test } from "vitest";
import { DataLoader } from "../../server/src/data/load.ts";
import { codesOf, errorIn, lines, memoryFiles, monthEnds, noise, prices, returns, seriesIn } from "./support.js";
import { walk, wide } from "./support.js";

const MONTHS = monthEnds(2015, 48);
const WHOLE = walk(48, 1, 0.06);
/** The price of the same fund after it pays out a share every so many months. */
const plainPrice = (share, every) => WHOLE.map((value, t) => (value * (1 - share) ** Math.floor(t / every)).toFixed(2));
const namesIn = ({ history }) => [...history.returns.keys()];

describe("one fund's plain and reinvested prices", () => {
  const expected = seriesIn(prices(wide(MONTHS, { A: WHOLE }))).A;

  test.each([
    ["基準価額", "分配金再投資基準価額"],
    ["基準価額(円)", "基準価額（分配金再投資）(円)"],
    ["单位净值", "复权单位净值"],
    ["NAV", "NAV with dividends reinvested"],
    ["Fund", "Fund TR"],
    ["Pay arvo", "Tuottoindeksi"],
  ])("%s and %s are one asset, which costs the plain price", (plain, whole) => {
    for (const columns of [plainPrice(0.02, 12), plainPrice(0.003, 1)].map((own) => ({
      [plain]: own,
      [whole]: WHOLE,
    }))) {
      const [header, ...rows] = wide(MONTHS, columns).trimEnd().split("\n");
      for (const loaded of [rows, rows.toReversed()].map((ordered) => prices(lines(header, ordered)))) {
        expect(Object.values(seriesIn(loaded))).toEqual([expected]);
        expect(Object.values(seriesIn(loaded, "prices"))[0].at(-1)).toBe(Number(columns[plain].at(-1)));
      }
    }
  });

  test("without a word that says so, it is a warning, and the universe can ask for both", () => {
    const files = { "x.csv": wide(MONTHS, { Income: plainPrice(0.02, 12), Other: walk(48, 2), Growing: WHOLE }) };
    const loaded = prices(files["x.csv"]);
    expect([namesIn(loaded), loaded.findings]).toMatchObject([["Other", "Growing"], [{ severity: "warning" }]]);
    const use = { isUsed: () => true, isSupporting: () => false, isAskedFor: (name) => name === "Income" };
    const asked = new DataLoader().load({ prices: "x.csv" }, memoryFiles(files), use);
    expect([namesIn(asked), asked.findings]).toEqual([["Income", "Other", "Growing"], []]);
  });

  test("two tickers stay two assets", () => {
    const loaded = prices(wide(MONTHS, { AAA: plainPrice(0.02, 12), BBB: WHOLE }));
    expect([namesIn(loaded), loaded.findings]).toMatchObject([["AAA", "BBB"], [{ severity: "info" }]]);
  });

  test("funds that track one index stay apart", () => {
    for (let seed = 2; seed < 40; seed++) {
      const tracker = walk(48, seed, 0.002).map((error, t) => ((WHOLE[t] * error) / 100).toFixed(3));
      expect(namesIn(prices(wide(MONTHS, { "One fund": WHOLE, "Another fund": tracker })))).toHaveLength(2);
    }
  });
});

describe("prices that leave out dividends", () => {
  const payouts = MONTHS.map((_, t) => (t % 12 === 11 ? 1.5 : 0));
  const volumes = noise(48, 3).map((value) => Math.round(1e6 * (1 + 20 * value)));

  test.each([
    ["warning", { "Close/Last": WHOLE, Volume: volumes }],
    ["warning", { NAV: WHOLE, "Ex-Dividends": payouts }],
    ["warning", { 基準価額: WHOLE, 分配金: payouts }],
    ["info", { PX_LAST: WHOLE }],
    ["info", { Price: WHOLE, "Vol.": volumes, "Change %": noise(48, 4) }],
    ["info", { "^GSPC": WHOLE, A: walk(48, 2) }],
  ])("draw a %s: %#", (severity, columns) => {
    expect(prices(wide(MONTHS, columns)).findings).toMatchObject([{ code: "unadjusted-prices", severity }]);
  });

  test.each([
    ["yfinance's adjusted close", { Close: WHOLE, Dividends: payouts, "Stock Splits": payouts.map(() => 0) }],
    ["a fund that paid nothing", { NAV: WHOLE, Dividends: payouts.map(() => 0) }],
    ["an index that counts them", { "^GDAXI": WHOLE, "^SP500TR": walk(48, 2) }],
    ["a column that was asked for", { "Close/Last": WHOLE }, { column: "Close/Last" }],
  ])("but not %s", (_, columns, settings) => {
    expect(prices(wide(MONTHS, columns), settings).findings).toEqual([]);
  });
});

describe("yields under prices", () => {
  const low = walk(48, 5).map((value) => (value / 30).toFixed(2));

  test.each(["3 Mo", "1.5 Month", "10 Yr", "10Y", "US10Y", "2-year", "10 Jahre", "5 ans", "SVENY10", "BC_10YEAR"])(
    "%s",
    (name) => expect(codesOf(prices(wide(MONTHS, { [name]: low })))).toEqual(["wrong-units"]),
  );

  test.each([
    ["3M", low],
    ["7-10 Year Treasury ETF", low],
    ["10 Year", WHOLE],
  ])("%s is a price", (name, values) => expect(codesOf(prices(wide(MONTHS, { [name]: values })))).toEqual([]));

  test("a yield of zero is not called a bad price", () => {
    expect(errorIn(prices(wide(MONTHS, { "1 Mo": low.with(9, 0) }))).message).toContain("annual-percent");
  });
});

test("a central bank's rates are no assets", () => {
  const loaded = prices(wide(MONTHS, { USD: walk(48, 1), JPY: walk(48, 2) }));
  expect(loaded.findings).toMatchObject([{ severity: "warning", message: expect.stringContaining("exchangeRates") }]);
});

describe("forecasts under data", () => {
  test.each([
    ['column: "Return"', "Asset,Return,Volatility", "Stocks,7%,16%", "Bonds,4%,5%", "Gold,3%,15%"],
    [
      'column: "Arithmetic"',
      "Outlook",
      "Class,Geometric,Arithmetic,Std dev",
      "Equities,,,",
      "US,6,7,16",
      "Asia,7,9,21",
    ],
    ['column: "Mean"', "Mean,Risk,Asset", "7%,16%,Stocks", "4%,5%,Bonds"],
    ['column: "Expected return"', "Asset,Expected return", "Stocks,0.07", "Bonds,0.04"],
    ["correlation: {", ",Stocks,Bonds,Gold", "Stocks,1,,", "Bonds,0.2,1,", "Gold,0.1,0.3,1"],
  ])("say where they belong: %s", (advice, ...rows) => {
    for (const read of [prices, returns])
      expect(errorIn(read(lines(rows)))).toMatchObject({
        code: "forecasts-as-history",
        message: expect.stringContaining(advice),
      });
  });

  test("portfolios called after return and volatility are a history", () => {
    const rows = noise(12, 1).map((value, t) => `Week ${t + 1},${value},${-value / 2}`);
    const loaded = returns(lines("Period,Absolute return,Low volatility", rows), { frequency: "weekly" });
    expect(namesIn(loaded)).toEqual(["Absolute return", "Low volatility"]);
  });
});
