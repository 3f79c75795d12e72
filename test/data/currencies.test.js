import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { expectClose } from "../support/reference.js";
import { folderWith, solve } from "./solving.js";
import { codesOf, days, errorIn, lines, load, monthEnds, seriesIn, walk, wide } from "./support.js";

const MONTHS = monthEnds(2015, 37);
const [HOME, ABROAD] = [walk(37, 1), walk(37, 2)];
const RATE = walk(37, 3).map((value) => value / 80);
const changes = (levels) => levels.slice(1).map((level, t) => level / levels[t] - 1);
const IN_DOLLARS = ABROAD.map((price, t) => price * RATE[t]);
const FILES = { "h.csv": wide(MONTHS, { Home: HOME }), "a.csv": wide(MONTHS, { Abroad: ABROAD }) };
const DATA = { currency: "USD", prices: ["h.csv", { file: "a.csv", currency: "EUR" }], exchangeRates: "fx.csv" };
const withRates = (rates, data = {}, files = {}) =>
  load({ ...DATA, ...data }, { ...FILES, "fx.csv": wide(MONTHS, rates), ...files });
const optimize = (strategy, files) =>
  solve("optimize", stringify({ method: "equal-weight", ...strategy }), folderWith(files));
const orderOf = ({ trades }, name) => trades.trades.find(({ asset }) => asset === name).order;

describe("conversion", () => {
  test.each([
    ["a direct pair", { "EURUSD=X": RATE }],
    ["an inverse pair", { "USD/EUR": RATE.map((rate) => 1 / rate) }],
    ["a third currency", { EURCHF: RATE.map((rate, t) => rate * HOME[t]), USDCHF: HOME }],
  ])("returns and prices, by %s", (_, rates) => {
    const loaded = withRates(rates);
    expect(Object.keys(seriesIn(loaded))).toEqual(["Home", "Abroad"]);
    expectClose(seriesIn(loaded).Abroad, changes(IN_DOLLARS), 1e-9);
    expectClose(seriesIn(loaded).Home, changes(HOME), 1e-9);
    expectClose(seriesIn(loaded, "prices").Abroad, IN_DOLLARS.slice(1), 1e-8);
    expectClose(loaded.history.latestPrices.get("Abroad").value, IN_DOLLARS[36]);
  });

  test("a file of returns, from its first period", () => {
    const data = { prices: undefined, returns: { file: "r.csv", currency: "EUR" } };
    const loaded = withRates({ EURUSD: RATE }, data, { "r.csv": wide(MONTHS.slice(1), { Abroad: changes(ABROAD) }) });
    expectClose(seriesIn(loaded).Abroad, changes(IN_DOLLARS), 1e-9);
  });

  test("a return over a missing price takes the rate's move over the same span", () => {
    const loaded = withRates({ EURUSD: RATE }, {}, { "a.csv": wide(MONTHS, { Abroad: ABROAD.with(5, undefined) }) });
    expectClose(seriesIn(loaded).Abroad[5], IN_DOLLARS[6] / IN_DOLLARS[4] - 1, 1e-9);
  });

  test("a missing rate is a gap, and is named", () => {
    const loaded = withRates({ EURUSD: RATE.map((rate, t) => (t < 3 ? undefined : rate)) });
    expect(
      seriesIn(loaded)
        .Abroad.slice(0, 4)
        .map((value) => value === null),
    ).toEqual([true, true, true, false]);
    expect(codesOf(loaded)).toContain("exchange-rate-gaps");
  });

  test("market caps", () => {
    const loaded = withRates({ EURUSD: RATE }, { marketCaps: { file: "a.csv", currency: "EUR" } });
    expectClose(seriesIn(loaded, "marketCaps").Abroad, IN_DOLLARS.slice(1), 1e-8);
  });

  test("a sign that leaves no doubt is converted, with a notice", () => {
    const both = wide(MONTHS, { Home: HOME.map((price) => `$${price}`), Abroad: ABROAD.map((price) => `€${price}`) });
    const loaded = withRates({ EURUSD: RATE }, { prices: "b.csv" }, { "b.csv": both });
    expectClose(seriesIn(loaded).Abroad, changes(IN_DOLLARS), 1e-9);
    expect(codesOf(loaded)).toEqual(["currency-converted"]);
  });

  test.each([
    ["no such pair", { GBPUSD: RATE }, {}, "no-exchange-rate"],
    ["no pair in the name", { Rate: RATE }, {}, "no-exchange-rate"],
    ["no currency to convert into", { EURUSD: RATE }, { currency: undefined }, "missing-setting"],
    ["no such currency", { EURUSD: RATE }, { currency: "UDS" }, "unknown-currency"],
  ])("is refused with %s", (_, rates, data, code) => expect(errorIn(withRates(rates, data)).code).toBe(code));

  test("orders for shares in pence are in the account's money", async () => {
    const files = { ...FILES, "fx.csv": wide(MONTHS, { GBPUSD: RATE }) };
    const prices = ["h.csv", { file: "a.csv", currency: "GBp" }];
    const holdings = { shares: { Abroad: 1000 } };
    const { trades } = await optimize({ data: { ...DATA, prices }, holdings }, files);
    expectClose(trades.money.value, 10 * IN_DOLLARS[36]);
    const atHome = await optimize({ data: { currency: "GBP", prices }, holdings }, files);
    expect(atHome.trades.money.currency).toBe("GBP");
    expectClose(orderOf(atHome, "Abroad").price, ABROAD[36] / 100);
  });
});

describe("several currencies that nothing converts", () => {
  const long = (rows) =>
    lines(
      "Date,Ticker,Currency,Close",
      MONTHS.flatMap((date, t) => rows.map(([name, code, prices]) => `${date},${name},${code},${prices[t]}`)),
    );
  test.each([
    ["signs", wide(MONTHS, { A: HOME.map((price) => `$${price}`), B: ABROAD.map((price) => `¥${price}`) })],
    ["headers", wide(MONTHS, { "A (GBP)": HOME, "B (GBp)": ABROAD })],
    [
      "a column",
      long([
        ["A", "USD", HOME],
        ["B", "EUR", ABROAD],
      ]),
    ],
  ])("shown by %s give a warning and no orders", async (_, text) => {
    const { diagnostics, trades } = await optimize(
      { data: { prices: "p.csv" }, holdings: { cash: 1e4 } },
      { "p.csv": text },
    );
    expect(diagnostics.filter(({ code }) => code === "mixed-currencies")).toHaveLength(1);
    expect([trades.money, trades.trades[0].order]).toEqual([null, null]);
  });

  test("do not count in a series that is not used, or inside a fund's name", async () => {
    const text = wide(MONTHS, { "Euro € Bond (USD)": HOME, "EUR Hedged Fund": RATE, "C (JPY)": ABROAD });
    const strategy = { data: { prices: "p.csv" }, universe: { exclude: ["C (JPY)"] }, holdings: { cash: 1e4 } };
    expect((await optimize(strategy, { "p.csv": text })).trades.money.currency).toBe("USD");
  });
});

describe("the prices of orders", () => {
  const DAYS = days("2015-01-05", 790);
  const [first, second] = [walk(790, 1, 0.01), walk(790, 2, 0.01)];
  const run = (data, B = second) =>
    optimize(
      { data: { prices: "p.csv", frequency: "monthly", ...data }, holdings: { cash: 1e4 } },
      { "p.csv": wide(DAYS, { A: first, B }) },
    );
  const warnings = ({ diagnostics }) =>
    diagnostics.filter(({ code, message }) => code === "stale-price" && message.includes("is older than"));

  test("are the latest, though their month is under way", async () => {
    const outcome = await run({});
    expect([outcome.window.to, outcome.trades.money.pricedAt]).toEqual(["2017-12", "2018-01-12"]);
    expect([orderOf(outcome, "A").price, warnings(outcome)]).toEqual([first[789], []]);
    expect(outcome.diagnostics.find(({ code }) => code === "stale-price").message).toContain("Update them");
  });

  test.each([
    ["2017-06-18", "2017-06-16"],
    ["2017-06", "2017-06-30"],
  ])("end with data.to: %s", async (to, date) => {
    const outcome = await run({ to });
    expect([outcome.trades.money.pricedAt, orderOf(outcome, "A").price]).toEqual([date, first[DAYS.indexOf(date)]]);
  });

  test("are named where one is older than the rest", async () => {
    expect(warnings(await run({}, second.slice(0, 782)))[0].message).toContain("B (2018-01-02)");
    expect(warnings(await run({}, second.slice(0, 789)))).toEqual([]);
  });
});
