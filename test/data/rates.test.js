import { describe, expect, test } from "vitest";
import { codesOf, errorIn, lines, load, monthEnds, seriesIn, wide } from "./support.js";

const MONTHS = monthEnds(2020, 3);
const FLAT = wide(MONTHS, { A: [50, 50, 50] });

/** A price that stays at 50 in one currency, as an account in another sees it. */
const converted = (from, to, rates, settings) =>
  load(
    { currency: to, prices: { file: "p.csv", currency: from }, exchangeRates: { file: "r.csv", ...settings } },
    { "p.csv": FLAT, "r.csv": wide(MONTHS, rates) },
  );

describe("the names of exchange rates", () => {
  test.each([
    ["FXUSDCAD", "USD", "CAD"],
    ["DEXUSEU", "EUR", "USD"],
    ["DEXSZUS", "USD", "CHF"],
    ["EXCAUS", "USD", "CAD"],
    ["EUR=X", "USD", "EUR"],
    ["GBPUSD=X", "GBP", "USD"],
    ["EUR=", "EUR", "USD"],
    ["CHF=", "USD", "CHF"],
    ["US dollar/Euro (EXR.D.USD.EUR.SP00.A)", "EUR", "USD"],
    ["BBEX3.D.USD.EUR.BB.AC.000", "EUR", "USD"],
    ["A$1=USD", "AUD", "USD"],
    ["FXRUSD", "AUD", "USD"],
    ["USD per EUR", "EUR", "USD"],
    ["EUR to USD", "EUR", "USD"],
  ])("%s is the price of one %s in %s", (name, from, to) => {
    const loaded = converted(from, to, { [name]: [1.25, 1.5, 1.2] });
    expect([seriesIn(loaded).A, seriesIn(loaded, "prices").A, loaded.findings]).toEqual([[0.2, -0.2], [75, 60], []]);
  });

  const ECB = { USD: [1.25, 1, 1.25], JPY: [125, 150, 100], CYP: ["N/A", "N/A", "N/A"] };

  test("under a base, a column is its price, and other currencies cross through it", () => {
    const direct = converted("USD", "EUR", ECB, { base: "EUR" });
    expect([seriesIn(direct, "prices").A, direct.findings]).toEqual([[50, 40], []]);
    expect(seriesIn(converted("USD", "JPY", ECB, { base: "eur" }), "prices").A).toEqual([7500, 4000]);
  });

  test("an amount in the header says that the column is its price", () => {
    const loaded = converted("JPY", "PLN", { "1USD": [4, 4, 4], "100JPY": [3, 3.2, 2.8] }, { base: "PLN" });
    expect(seriesIn(loaded, "prices").A).toEqual([1.6, 1.4]);
  });

  test("without a base, one is asked for", () => {
    const { code, fixes } = errorIn(converted("USD", "JPY", ECB));
    expect([code, fixes.map(({ title }) => title)]).toEqual(["no-exchange-rate", ["Set base: EUR"]]);
  });

  test("a rate that is upside down is warned of", () => {
    const { findings } = converted("USD", "NOK", { USD: [9.5, 10.2, 10.4] }, { base: "NOK" });
    expect(findings).toMatchObject([{ severity: "warning", message: expect.stringContaining("head it USDNOK") }]);
  });

  test("a base on prices has no effect", () => {
    expect(codesOf(load({ prices: { file: "p.csv", base: "EUR" } }, { "p.csv": FLAT }))).toEqual(["setting-unused"]);
  });

  test("rates that start late are warned of only where the strategy starts earlier", () => {
    const files = {
      "p.csv": wide(monthEnds(2019, 15), { A: monthEnds(2019, 15).map((_, t) => 50 + t) }),
      "r.csv": wide(MONTHS, { EURUSD: [1.25, 1.5, 1.2] }),
    };
    const data = { currency: "USD", prices: { file: "p.csv", currency: "EUR" }, exchangeRates: "r.csv" };
    expect(codesOf(load(data, files))).toEqual(["exchange-rate-gaps"]);
    expect(codesOf(load({ ...data, from: "2020-02" }, files))).toEqual([]);
  });
});

describe("a row of currencies above the header", () => {
  const marksIn = (...head) => {
    const rows = MONTHS.map((date, t) => [date, 10 + t, 20 - t, 30 + t * t].slice(0, head.at(-1).split(",").length));
    const loaded = load({ prices: "p.csv" }, { "p.csv": lines(head, rows.map(String)) });
    expect(loaded.findings).toEqual([]);
    return Object.fromEntries(loaded.history.currencies.ofSeries);
  };

  test("gives each column its own", () => {
    const title = "# Adjusted prices, downloaded on 2020-04-01";
    expect(marksIn(title, "# Currency,THB,,GBp", "Date,A,B,C")).toEqual({ A: "THB", C: "GBp" });
    expect(marksIn(title, "# Currency,USD", "Date,A")).toEqual({ A: "USD" });
  });
});
