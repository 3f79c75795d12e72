import { describe, expect, test } from "vitest";
import { codesOf, days, errorIn, lines, monthEnds, noise, prices, seriesIn, walk, wide } from "./support.js";

const MONTHS = monthEnds(2015, 60);
const NAV = walk(60, 1, 0.06);
const times = (a, b, digits = 2) => a.map((value, t) => (value * (b[t] ?? b)).toFixed(digits));
const RETURNS = NAV.slice(1).map((price, t) => Number((price / NAV[t] - 1).toFixed(10)));
const toldOf = ({ findings }) => findings.map(({ code, severity }) => `${code} ${severity}`);

describe("a column beside a fund's price", () => {
  const units = walk(60, 2, 0.1);
  const trend = MONTHS.map((_, t) => 1 + t / 12);

  test.each([
    ["Actif net", times(NAV, units)],
    ["Patrimônio Líquido (R$)", times(NAV, units)],
    ["純資産総額（百万円）", times(NAV, units, 0)],
    ["Rahaston koko", times(times(NAV, units), 5000)],
    ["PL", times(times(NAV, units), 5000)],
    ["Koko (mln)", times(NAV, units)],
    ["Vaihto", noise(60, 3, 900).map((value) => Math.round(1000 + value))],
    ["Muutos", NAV.map((price, t) => (t ? (price - NAV[t - 1]).toFixed(4) : ""))],
    ["分配金", MONTHS.map((_, t) => (t % 12 ? 0 : 5))],
    ["Aika", trend.map((years) => (2014 + years).toFixed(2))],
    ["Jakso", MONTHS.map((date) => date.slice(0, 7).replace("-", ""))],
    ["Kuukausi", MONTHS.map((_, t) => (t % 12) + 1)],
  ])("%s is left out, and named", (header, values) => {
    const loaded = prices(wide(MONTHS, { Arvo: NAV, [header]: values }));
    expect(seriesIn(loaded)).toEqual({ Arvo: RETURNS });
    expect(loaded.findings).toMatchObject([{ code: "data-left-out", message: expect.stringContaining(header) }]);
  });

  test("a size that shows only in its steady flows is warned of", () => {
    const flows = MONTHS.map((_, t) => 2 + Math.sin(t / 6));
    expect(toldOf(prices(wide(MONTHS, { Arvo: NAV, Koko: times(NAV, flows) })))).toEqual(["data-left-out warning"]);
  });

  test.each([
    ["a word for a price", { NAV, Koko: times(NAV, walk(60, 2, 0.04)) }],
    ["the number of units", { Arvo: NAV, Osuudet: units, Koko: times(NAV, units) }],
  ])("a small size beside %s is warned of", (_, columns) =>
    expect(toldOf(prices(wide(MONTHS, columns)))).toEqual(["data-left-out warning"]),
  );

  test.each([
    ["Berkshire A", times(units, 6000, 0)],
    ["BTC-KRW", times(units, 1e6, 0)],
    ["Real Estate", units],
    ["Inflation-linked bonds", units],
    ["Gold", times(walk(60, 4, 0.002), 20.17)],
    ["Cash", trend.map((years) => (1.03 ** years).toFixed(4))],
  ])("%s is an asset", (header, values) => {
    const loaded = prices(wide(MONTHS, { Arvo: NAV, [header]: values }));
    expect([Object.keys(seriesIn(loaded)), loaded.findings]).toEqual([["Arvo", header], []]);
  });
});

describe("prices with inflation taken out", () => {
  const cpi = MONTHS.map((_, t) => Number((200 * 1.003 ** t).toFixed(3)));
  const real = NAV.map((price, t) => ((price * 250) / cpi[t]).toFixed(4));
  const dividends = walk(60, 5, 0.01).map((value) => (value / 40).toFixed(3));

  test.each([
    ["by name", wide(MONTHS, { SP500: NAV, Dividend: dividends, CPI: cpi, "Real Price": real })],
    ["by the values alone", wide(MONTHS, { P: NAV, D: dividends, I: cpi, Price: real, Dividend: dividends })],
    ["by the row above", `,,Real\n${wide(MONTHS, { P: NAV, Price: real })}`],
    ["in brackets", wide(MONTHS, { "Close (inflation-adjusted)": real, Close: NAV })],
  ])("give way to the plain ones, %s", (_, text) => expect(Object.values(seriesIn(prices(text)))).toEqual([RETURNS]));

  test("are no further assets", () => {
    const text = wide(MONTHS, { Stocks: NAV, Gold: walk(60, 2), CPI: cpi, "Real Stocks": real });
    expect(Object.keys(seriesIn(prices(text)))).toEqual(["Stocks", "Gold"]);
  });
});

describe("dates as years with a fraction", () => {
  test.each([
    ["the start of the month", (t) => (2015 + t / 12).toFixed(3)],
    ["the same to two places", (t) => Number((2015 + t / 12).toFixed(2))],
    ["the middle of the month", (t) => (2015 + (t + 0.5) / 12).toFixed(2)],
    ["the last day", (t) => (1970 + (Date.parse(MONTHS[t]) / 864e5 - 0.4) / 365.25).toFixed(4)],
    ["the number of the month", (t) => Number(MONTHS[t].slice(0, 7).replace("-", "."))],
  ])("%s", (_, date) => {
    const loaded = prices(wide([...MONTHS.keys()].map(date), { A: NAV }));
    expect([seriesIn(loaded), loaded.history.periods[0]]).toEqual([{ A: RETURNS }, "2015-02"]);
  });
});

describe("a broker's exports", () => {
  const dates = days("2020-01-06", 300).filter((_, t) => (t * t) % 37 < 4);
  const rows = (row) =>
    dates.map((date, t) => row(date, ["AAA", "BBB", "CCC"][t % 3], 10 + ((7 * t) % 23), NAV[t % 60], t));

  test.each([
    ["Date,Action,Symbol,Quantity,Price", (d, s, n, p, t) => [d, t % 2 ? "Buy" : "Sell", s, n, p]],
    ["Datum,Typ,ISIN,Stück,Kurs", (d, s, n, p) => [d, "Kauf", s, n, p]],
    ["Date,Symbol,Qty,Price", (d, s, n, p, t) => [d, s, t % 2 ? n : -n, p]],
    ["Date,Quantity,Price", (d, _, n, p) => [d, n, p]],
    ["Päivä,Nimi,Määrä,Kurssi,Summa", (d, s, n, p) => [d, s, n, p, (n * p + 1).toFixed(2)]],
  ])("%s is a list of trades", (header, row) => {
    const text = lines(
      header,
      rows((...cells) => row(...cells).join()),
    );
    expect(errorIn(prices(text))).toMatchObject({ code: "not-a-history", message: expect.stringContaining("trades") });
  });

  test.each([
    ["Symbol,Description,Qty,Price,Value", "AAA,A CORP,12,96.5,1158", "BBB,B INC,40,80.1,3204"],
    ["Symbol,Shares", "AAA,12", "BBB,40"],
    ["Ticker,Weight,Value", "AAA,0.3,30", "BBB,0.7,70"],
    ["Date,Symbol,Shares,Last Price", "2024-05-31,AAA,12,96.5", "2024-05-31,BBB,40,80.1"],
  ])("%s is a list of positions", (...all) =>
    expect(errorIn(prices(lines(all))).message).toMatch(/positions.*holdings/),
  );

  test("a history with quantities is read", () => {
    const row = (date, t) => ["A", "B"].map((name) => `${date},${name},${10 + t},${NAV[t]},${(10 + t) * NAV[t]}`);
    const loaded = prices(lines("Date,Symbol,Quantity,Price,Amount", MONTHS.flatMap(row)));
    expect(seriesIn(loaded)).toEqual({ A: RETURNS, B: RETURNS });
  });
});

describe("a long table with an unknown key", () => {
  const long = (header, row) =>
    lines(
      header,
      MONTHS.flatMap((date, t) => [1, 2].map((k) => row(date, k, k * NAV[t]))),
    );

  test.each([
    ["CNPJ,Date,Price", (date, k, price) => `00.017.02${k}/0001-53,${date},${price}`],
    ["Date,Price,Tunnus", (date, k, price) => `${date},${price},${7200 + k}`],
  ])("%s is read", (header, row) => {
    const loaded = prices(long(header, row));
    expect([Object.values(seriesIn(loaded)), codesOf(loaded)]).toEqual([[RETURNS, RETURNS], []]);
  });

  test("a key that cannot be told from a value is asked for", () => {
    const text = long("Date,Kuponki,Price", (date, k, price) => `${date},${k}.25,${price}`);
    expect(errorIn(prices(text)).message).toMatch(/long table.*"Ticker"/);
  });
});
