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

const DATES = monthEnds(2015, 60);
const table = (names, make) => wide(DATES, Object.fromEntries(names.map((name, i) => [name, make(60, i + 1)])));
const namesIn = (loaded) => Object.keys(seriesIn(loaded));
const scaled = (values, factor) => values.map((value) => (value * factor).toFixed(4));
const CLOSE = walk(60, 1);
const GROWN = CLOSE.map((price, t) => (price * 1.002 ** t).toFixed(4));

describe("names that are also words for fields", () => {
  test.each([
    [["US Value", "US Mid", "US High Yield"]],
    [["MSCI Value", "MSCI Low Vol", "MSCI Yield", "MSCI Mid"]],
    [["Small Value", "Small Mid", "Large Value", "Large Mid"]],
    [["Low", "Mid", "High"]],
    [["LOW", "OPEN", "NAV"]],
    [["Total Return", "Value", "Growth"]],
    [["US Total Return", "US Value", "EU Total Return", "EU Value"]],
    [["Value (US)", "Value (EU)", "Growth (US)", "Growth (EU)"]],
  ])("%j stay whole, as returns and as prices from a common start", (names) => {
    for (const loaded of [returns(table(names, noise)), prices(table(names, walk))]) {
      expect(namesIn(loaded)).toEqual(names);
      expect(loaded.findings).toEqual([]);
    }
  });

  test("in a long table, and under a row of groups", () => {
    const rows = ["Low", "Mid", "High"].flatMap((name, i) =>
      noise(60, i + 1).map((r, t) => `${DATES[t]},${name},${r}`),
    );
    expect(namesIn(returns(lines("Date,Portfolio,Return", rows)))).toEqual(["Low", "Mid", "High"]);
    const grouped = table(["a", "b", "c", "d"], noise).replace(
      "Date,a,b,c,d",
      ",Small,,Big,\nDate,Value,Mid,Value,Mid",
    );
    expect(namesIn(returns(grouped))).toEqual(["Small Value", "Small Mid", "Big Value", "Big Mid"]);
  });

  test("they are fields where the values lie close", () => {
    const bars = { Low: scaled(CLOSE, 0.99), Mid: CLOSE, High: scaled(CLOSE, 1.01) };
    expect(prices(wide(DATES, bars)).catalog.sources[0]).toMatchObject({ column: "Mid", series: ["x"] });
    expect(namesIn(prices(wide(DATES, { "Gold Low": bars.Low, "Gold Mid": CLOSE })))).toEqual(["Gold"]);
  });
});

describe("one field for several assets", () => {
  test.each([
    [
      ["Adj Close (SPY)", "Adj Close (AGG)"],
      ["SPY", "AGG"],
    ],
    [
      ["Price [LOW]", "Price [BP]"],
      ["LOW", "BP"],
    ],
    [
      ["Close", "Close.1"],
      ["Close", "Close.1"],
    ],
  ])("%j", (headers, names) => expect(namesIn(prices(table(headers, walk)))).toEqual(names));

  test.each([[["Close", "SPY"]], [["Close (USD)", "Close (EUR)"]]])("%j is asked about", (headers) => {
    const text = table(headers, walk);
    expect(prices(text).findings).toMatchObject([
      { code: "data-left-out", message: expect.stringContaining(headers[1]) },
    ]);
    expect(prices(text, { column: headers[0] }).findings).toEqual([]);
  });
});

describe("adjusted prices", () => {
  const TOOLTIP = "Adj Close Adjusted close price adjusted for splits and dividend distributions.";

  test.each(["Cours de clôture ajusté**", "Adj. Schlusskurs", "Split Adjusted Close", "adjustedNav", TOOLTIP])(
    "%s is taken",
    (header) => {
      const { catalog, findings } = prices(wide(DATES, { Close: CLOSE, [header]: GROWN }));
      expect([catalog.sources[0].column, findings]).toEqual([header, []]);
    },
  );

  test("a total-return index is offered", () => {
    const text = wide(DATES, { NAV: CLOSE, "Total Return Index": GROWN });
    expect(prices(text).findings).toMatchObject([
      { code: "unadjusted-prices", fixes: [{ edits: [{ value: "Total Return Index" }] }] },
    ]);
    expect(prices(text, { column: "Total Return Index" }).findings).toEqual([]);
    expect(prices(wide(DATES, { NAV: CLOSE, "Total Return Index": scaled(CLOSE, 2) })).findings).toEqual([]);
  });

  test("a factor is mentioned if it changes, and an adjusted beta never", () => {
    const beside = (header, values) =>
      codesOf(prices(wide(DATES, { Open: CLOSE, High: CLOSE, Close: CLOSE, [header]: values })));
    expect(
      beside(
        "Adj Factor",
        CLOSE.map((_, t) => (t < 30 ? 1.1 : 1)),
      ),
    ).toEqual(["unadjusted-prices"]);
    expect(
      beside(
        "Adj Factor",
        CLOSE.map(() => 1),
      ),
    ).toEqual([]);
    expect(beside("Adj Beta", walk(60, 9))).toEqual([]);
  });

  test("a long header is offered whole", () => {
    const text = wide(DATES, { Close: CLOSE, [TOOLTIP]: GROWN });
    expect(errorIn(prices(text, { column: "Nothing" })).message).toContain(TOOLTIP);
  });
});

describe("columns that are not assets", () => {
  test("volumes, and returns over the year", () => {
    const loaded = prices(wide(DATES, { A: CLOSE, B: GROWN, Volume: CLOSE.map((price) => Math.round(1000 * price)) }));
    expect([namesIn(loaded), codesOf(loaded)]).toEqual([
      ["A", "B"],
      ["data-left-out", "looks-like-one-asset"],
    ]);
    expect(namesIn(returns(table(["Fund", "YTD Return", "Volume"], noise)))).toEqual(["Fund", "Volume"]);
  });

  test("prices beside their returns can be listed under either key", () => {
    const text = wide(DATES, { A: CLOSE, "A Return": noise(60, 1) });
    expect([namesIn(prices(text)), namesIn(returns(text))]).toEqual([["A"], ["A Return"]]);
  });

  test.each([prices, returns])("other mixtures are not sent back and forth", (read) => {
    const error = errorIn(read(wide(DATES, { A: CLOSE, B: noise(60, 2) })));
    expect([error.fixes, error.message]).toEqual([undefined, expect.stringContaining("files of their own")]);
  });

  test("a yield among prices", () => {
    const low = (name) => codesOf(prices(wide(days("2022-01-03", 60), { A: CLOSE, [name]: scaled(CLOSE, 0.04) })));
    expect([low("10Y Yield"), low("US High Yield")]).toEqual([["wrong-units"], []]);
  });
});

test("titled tables of one asset can each be given a name", () => {
  const text = ["AAA", "BBB"].map((title) => `${title}\n${table(["Close"], walk)}`).join("\n");
  const sources = ["AAA", "BBB"].map((section) => ({ file: "x.csv", section, name: section }));
  expect(namesIn(load({ prices: sources }, { "x.csv": text }))).toEqual(["AAA", "BBB"]);
});

test("a value beside its own return is one asset, also where the header ends in a percent sign", () => {
  const loaded = returns(wide(DATES, { Value: CLOSE, "Return %": scaled(noise(60, 1), 100) }));
  expect([seriesIn(loaded), loaded.findings]).toEqual([{ x: noise(60, 1) }, []]);
});

test("predictors whose names are words for fields are all read", () => {
  const names = ["Price", "Dividend", "Rate"];
  const loaded = load(
    { prices: "p.csv", predictors: "q.csv" },
    { "p.csv": table(["A"], walk), "q.csv": table(names, walk) },
  );
  expect(Object.keys(seriesIn(loaded, "predictors"))).toEqual(names);
});

test("caps that do not read are refused, and the prices beside them are not taken instead", () => {
  const files = {
    "p.csv": table(["A", "B"], walk),
    "c.csv": lines("Symbol,Price,Market Cap", "A,12.5,1.2T", "B,33.1,340B"),
  };
  expect(errorIn(load({ prices: "p.csv", marketCaps: "c.csv" }, files)).message).toContain('"1.2T" under "Market Cap"');
});
