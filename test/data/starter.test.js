import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { engine, folderWith, solve } from "./solving.js";
import { codesOf, days, lines, monthEnds, noise, walk, wide, workbook } from "./support.js";

const MONTHS = monthEnds(2015, 60);
const each = (names, make) => Object.fromEntries(names.map((name, i) => [name, make(i + 1)]));
const pricesOf = (names, dates = MONTHS) =>
  wide(
    dates,
    each(names, (seed) => walk(dates.length, seed)),
  );
const percents = (seed) => noise(60, seed, 8).map((value) => value.toFixed(2));
const closes = (seed) => wide(MONTHS, { Close: walk(60, seed) });
const yields = wide(MONTHS, { DGS10: walk(60, 9).map((value) => (value / 40).toFixed(2)) });

/** Writes a strategy for a folder of these files, and runs every study in it. */
async function start(contents, picked = "", options = {}) {
  const folder = folderWith(contents);
  const { text, findings, sheets } = await engine.starter(join(folder, picked), folder, options);
  if (text === undefined) return { findings };
  const strategy = parse(text);
  const quick = `${text}\nbootstrap: { samples: 20 }\n`;
  const backtest = strategy.backtest && (await solve("backtest", quick, folder));
  return { backtest, sheets, text, findings, strategy, result: await solve("optimize", quick, folder) };
}

describe("one file", () => {
  test("prices give a strategy with a backtest, against the index among them", async () => {
    const { strategy, result, findings } = await start({ "p.csv": pricesOf(["A", "B", "Index"]) });
    expect(findings).toEqual([]);
    expect(strategy).toMatchObject({ data: { prices: "p.csv" }, benchmark: "Index", backtest: { rebalance: 3 } });
    expect([strategy.method, ...strategy.compare]).toEqual(["npeb", "shrinkage", "min-variance", "equal-weight"]);
    expect(result.assets).toEqual(["A", "B"]);
  });

  test("returns in percent are told from prices", async () => {
    const { strategy } = await start({ "r.csv": wide(MONTHS, each(["A", "B"], percents)) });
    expect(strategy.data.returns).toEqual({ file: "r.csv", units: "percent" });
  });

  test("many years of days are gathered into months", async () => {
    const { result } = await start({ "p.csv": pricesOf(["A", "B"], days("2010-01-04", 2300)) });
    expect(result.periodsPerYear).toBe(12);
  });

  test("an asset listed late is left to each window", async () => {
    const late = (seed) => walk(60, seed).map((price, t) => (t < 55 ? null : price));
    const columns = { ...each(["A", "B", "C", "D"], (seed) => walk(60, seed)), NO: late(7), "0700": late(8) };
    const { strategy, result } = await start({ "a #1, b.csv": wide(MONTHS, columns) });
    expect(strategy.universe).toBeUndefined();
    expect(result.assets).toEqual(["A", "B", "C", "D"]);
  });

  test.each([
    ["one asset", [50]],
    ["half of the assets", [30, 40, 45]],
  ])("the backtest holds %s that stopped trading", async (_, ends) => {
    const until = (seed) => walk(60, seed).slice(0, ends[seed - 1]);
    const names = ["A", "B", "C", "D", "E", "F"];
    const { strategy, backtest } = await start({ "p.csv": wide(MONTHS, each(names, until)) });
    expect([strategy.universe, strategy.data.to]).toEqual([undefined, undefined]);
    expect(Object.keys(backtest.series)).toContain(names[ends.length - 1]);
  });

  test("markets with different holidays, and an asset that stopped, are gathered into weeks", async () => {
    const closed = (seed) => walk(900, seed).map((price, t) => (t % 50 === 7 * seed ? null : price));
    const columns = { ...each(["A", "B", "C", "D"], closed), E: walk(700, 5) };
    const { strategy } = await start({ "p.csv": wide(days("2020-01-06", 900), columns) });
    expect(strategy).toMatchObject({ data: { frequency: "weekly" }, backtest: {} });
    expect([strategy.universe, strategy.data.missing]).toEqual([undefined, undefined]);
  });

  test("more assets than periods get a shrunk covariance", async () => {
    const names = Array.from({ length: 30 }, (_, i) => `S${i}`);
    const { strategy, result } = await start({ "p.csv": pricesOf(names, MONTHS.slice(0, 26)) });
    expect(strategy.method.covariance).toBe("ledoit-wolf");
    expect(result.assets).toEqual(names);
  });

  test("the riskless rate is not taken off factors a second time", async () => {
    const columns = { ...each(["Mkt-RF", "SMB", "HML"], percents), RF: MONTHS.map((_, t) => 0.1 + (t % 3) / 100) };
    const { result } = await start({ "f.csv": wide(MONTHS, columns) });
    expect(result).toMatchObject({ assets: ["Mkt-RF", "SMB", "HML"], benchmark: { name: null } });
  });
});

const chosenIn = ({ methods: [main] }) => main.points[main.chosen];
const warningsIn = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === "warning");
const returnsOf = (names, length, size = 0.08) => each(names, (seed) => noise(length, seed, size));
const billsOf = (length) => noise(length, 99, 0.001).map((value) => (0.002 + value).toFixed(6));

describe("the first answer", () => {
  const NAMES = [..."ABCDEFGH"];

  test("has a level, a cap and the bill fund as cash", async () => {
    const columns = returnsOf(NAMES, 60);
    const { strategy, result } = await start({ "r.csv": wide(MONTHS, { ...columns, Bills: billsOf(60) }) });
    const equal = MONTHS.map((_, t) => NAMES.reduce((sum, name) => sum + columns[name][t] / 8, 0));
    const mean = equal.reduce((a, b) => a + b) / 60;
    const volatility = Math.sqrt((12 * equal.reduce((sum, value) => sum + (value - mean) ** 2, 0)) / 59);
    const level = Math.round(85 * volatility);
    expect(strategy).toMatchObject({
      targetVolatility: `${level}%`,
      constraints: { max: "35%" },
      cash: { series: "Bills" },
    });
    expect(100 * chosenIn(result).own.volatility).toBeCloseTo(level, 1);
    expect(warningsIn(result)).toEqual([]);
  });

  test("a second bill fund is left out, and one that is too young gives a rate", async () => {
    const young = billsOf(60).fill("", 0, 30);
    const both = await start({ "r.csv": wide(MONTHS, { ...returnsOf(NAMES, 60), Young: young, Old: billsOf(60) }) });
    expect(both.strategy).toMatchObject({ cash: { series: "Old" }, universe: { exclude: ["Young"] } });
    const alone = await start({ "r.csv": wide(MONTHS, { ...returnsOf(NAMES, 60), Young: young }) });
    expect(alone.strategy.cash.rate).toMatch(/^2\.\d+%$/);
  });

  test("assets that move together get a level that they can reach", async () => {
    const market = noise(60, 20, 0.08);
    const alike = each(["A", "B", "C"], (seed) => noise(60, seed, 0.02).map((own, t) => (own + market[t]).toFixed(6)));
    const { strategy, result } = await start({ "r.csv": wide(MONTHS, alike) });
    expect([typeof strategy.targetVolatility, warningsIn(result)]).toEqual(["string", []]);
  });

  test("where the calm assets did best, the level stays on the frontier", async () => {
    const columns = each(["Calm", "Wild", "Wilder"], (seed) =>
      noise(60, seed, seed === 1 ? 0.06 : 0.25).map((value) => (value + (seed === 1 ? 0.02 : -0.04)).toFixed(6)),
    );
    const { strategy, result } = await start({ "r.csv": wide(MONTHS, columns) });
    expect(parseFloat(strategy.targetVolatility)).toBeLessThan(16);
    expect(chosenIn(result).own.volatility / (parseFloat(strategy.targetVolatility) / 100)).toBeCloseTo(1, 1);
  });

  test("ten years or less are all learnt from, and a longer history keeps a window", async () => {
    const short = await start({ "p.csv": pricesOf(["A", "B", "C"], days("2016-01-04", 1700)) });
    expect([short.result.window.periods, short.strategy.backtest.expanding]).toEqual([1699, true]);
    const long = await start({ "p.csv": pricesOf(["A", "B", "C"], monthEnds(2000, 240)) });
    expect([long.strategy.data.window, long.strategy.backtest.expanding]).toEqual([120, undefined]);
  });

  test("a young fund costs the others none of their history", async () => {
    const columns = returnsOf(["A", "B", "C"], 120);
    columns.C.fill("", 0, 80);
    const { result } = await start({ "r.csv": wide(monthEnds(2010, 120), columns) });
    expect([result.assets, result.window.periods]).toEqual([["A", "B", "C"], 120]);
  });

  test.each([
    ["months", monthEnds(2005, 192), ["Financial crisis", "Euro crisis", "Late 2018", "Covid"]],
    ["months that start inside a fall", monthEnds(2008, 60), ["Euro crisis"]],
    ["days", days("2019-06-03", 600), ["Covid"]],
    ["years", Array.from({ length: 30 }, (_, t) => 1994 + t), ["Dot-com bust", "Financial crisis", "Rising rates"]],
    ["calm years", monthEnds(2012, 60), []],
  ])("lists the falls that %s cover", async (_, dates, falls) => {
    const { result } = await start({ "r.csv": wide(dates, returnsOf(["A", "B", "C"], dates.length, 0.03)) });
    expect(Object.keys(chosenIn(result).stress ?? {})).toEqual(falls);
    expect(result.diagnostics.filter(({ code }) => code.startsWith("stress"))).toEqual([]);
  });

  test("a download starts where its exchange rates do, and is not pinned to its last row", async () => {
    const dates = monthEnds(2000, 240);
    const columns = each(["A", "B", "C"], (seed) => walk(seed === 3 ? 240 : 237, seed));
    const contents = {
      "p.csv": `# Currency,USD,USD,EUR\n${wide(dates, columns)}`,
      "fx.csv": wide(dates.slice(20), { EURUSD: walk(220, 7).map((value) => (value / 90).toFixed(4)) }),
    };
    const data = {
      prices: { file: "p.csv", tickers: ["A", "B", "C"], provider: "yahoo" },
      exchangeRates: { file: "fx.csv" },
      currency: "USD",
    };
    const { strategy, result } = await start(contents, "p.csv", { data });
    expect(strategy.data).toEqual({
      ...data,
      prices: { file: "p.csv", tickers: ["A", "B", "C"] },
      exchangeRates: "fx.csv",
      from: "2001-10",
      window: 120,
    });
    expect(result.diagnostics.map(({ code }) => code)).not.toContain("exchange-rate-gaps");
  });
});

describe("a workbook", () => {
  const sheetOf = (columns) => [
    ["Date", ...Object.keys(columns)],
    ...MONTHS.map((date, t) => [date, ...Object.values(columns).map((values) => values[t])]),
  ];
  const ABOUT = [
    ["Ticker", "Name", "Shares"],
    ["A", "Alder fund", 100],
    ["B", "Birch fund", 250],
  ];
  const signals = sheetOf(each(["A", "B", "C"], (seed) => walk(60, seed + 10)));

  test("is read at its best sheet, and offers the others", async () => {
    const contents = {
      "w.xlsx": workbook({ About: ABOUT, Signals: signals, Returns: sheetOf(returnsOf(["A", "B"], 60)) }),
    };
    const { strategy, sheets } = await start(contents, "w.xlsx");
    expect([strategy.data.returns, strategy.holdings]).toEqual([{ file: "w.xlsx", sheet: "Returns" }, undefined]);
    expect(sheets).toEqual([
      { name: "Returns", description: "2 series of returns, monthly, 2015-01 to 2019-12" },
      { name: "Signals", description: "3 series of prices, monthly, 2015-01 to 2019-12" },
    ]);
    const picked = await start(contents, "w.xlsx", { sheet: "Signals" });
    expect([picked.result.assets, picked.sheets]).toEqual([["A", "B", "C"], undefined]);
  });

  test("with a sheet for each asset is read whole, but for hidden sheets", async () => {
    const book = workbook(
      each(["Oak", "Elm", "Old"], (seed) => sheetOf({ Close: walk(60, seed) })),
      { hidden: ["Old"] },
    );
    expect((await start({ "w.xlsx": book })).result.assets).toEqual(["Oak", "Elm"]);
  });

  test("with a fault in its returns is not read at another sheet", async () => {
    const faulty = sheetOf(returnsOf(["A", "B"], 60)).with(9, [MONTHS[8], "#DIV/0!", 0.01]);
    expect(codesOf(await start({ "w.xlsx": workbook({ Signals: signals, Returns: faulty }) }))).toEqual(["bad-number"]);
  });
});

describe("a table of forecasts", () => {
  const ROWS = [
    ["Asset class", "Compound return", "Volatility"],
    ["Stocks", 7, 16],
    ["Abroad", 8, 19],
    ["Bonds", 4, 5],
    ["Bills", 3, 0.5],
  ];
  const TRIANGLE = [
    ["", "Stocks", "Abroad", "Bonds", "Bills"],
    ["Stocks", 1, "", "", ""],
    ["Abroad", 0.8, 1, "", ""],
    ["Bonds", 0.1, 0.1, 1, ""],
    ["Bills", 0, 0, 0.2, 1],
  ];
  const csv = (rows) => lines(rows.map(String));
  const TABLES = { "cma.csv": csv(ROWS), "matrix.csv": csv(TRIANGLE), "other.csv": pricesOf(["A", "B"]) };

  test.each([
    ["with its correlations beside it", TABLES, "cma.csv"],
    ["from its correlations", TABLES, "matrix.csv"],
    ["from its folder", TABLES, ""],
    [
      "in a workbook",
      { "w.xlsx": workbook({ Notes: [["Read me"]], Returns: ROWS, Correlations: TRIANGLE }) },
      "w.xlsx",
    ],
    [
      "with its correlations in the same rows",
      { "t.csv": csv(ROWS.map((row, i) => [...row, ...TRIANGLE[i].slice(1)])) },
      "t.csv",
    ],
  ])("gives assumptions %s", async (_, contents, picked) => {
    const { strategy, result, findings } = await start(contents, picked);
    // Equal weights in the three have a volatility of √(256 + 361 + 25 + 486.4 + 16 + 19) / 3 = 11.4%.
    expect(strategy).toMatchObject({
      assumptions: { units: "percent", compound: true, mean: { column: "Compound return" } },
      targetVolatility: "10%",
      cash: { rate: "3%" },
    });
    expect([strategy.data, findings, warningsIn(result)]).toEqual([undefined, [], []]);
    expect(chosenIn(result).own.volatility).toBeCloseTo(0.1, 3);
  });

  test("takes its risks from a history beside it", async () => {
    const history = wide(MONTHS, returnsOf(["Stocks", "Abroad", "Bonds", "Gold"], 60));
    const { strategy, result } = await start({ "cma.csv": csv(ROWS), "history.csv": history }, "cma.csv");
    expect([result.basis, result.assets]).toEqual(["assumptions", ["Stocks", "Abroad", "Bonds"]]);
    expect([strategy.assumptions.volatility, strategy.backtest]).toEqual([undefined, undefined]);
  });

  test("alone, it asks for correlations and invents none", async () => {
    const folder = folderWith({ "cma.csv": csv(ROWS) });
    const { text, findings } = await engine.starter(join(folder, "cma.csv"), folder);
    expect(text).toContain("correlation: { file: correlations.csv } # CHECK THIS");
    expect(findings).toMatchObject([{ severity: "warning", message: expect.stringContaining("correlations") }]);
  });
});

describe("what it cannot know, it says", () => {
  test("the frequency of rows without dates", async () => {
    const rows = wide(
      MONTHS.map((_, t) => `T${t + 1}`),
      each(["A", "B"], (seed) => walk(60, seed)),
    );
    const started = await start({ "weekly.csv": rows.replace("Date", "Set") });
    expect(codesOf(started)).toEqual(["frequency-needed"]);
    expect(started.text).toMatch(/frequency: weekly # CHECK THIS/);
  });

  test("a yield alone has dates, but makes no portfolio", async () => {
    expect(codesOf(await start({ "y.csv": yields }))).toEqual(["wrong-units", "little-data"]);
  });

  test("a few periods are too few", async () => {
    const { findings } = await start({ "p.csv": pricesOf(["A", "B"], MONTHS.slice(0, 9)) });
    expect(findings).toMatchObject([{ code: "little-data", message: expect.stringContaining("8 periods") }]);
  });

  test.each([
    ["no-returns", { "p.csv": pricesOf(["A", "B"], MONTHS.slice(0, 3)) }],
    ["bad-number", { "p.csv": lines("Date,A", "2020-01,1.5", "2020-02,1O", "2020-03,1.6") }],
    ["file-not-found", { "a.pdf": "", "b.pdf": "" }],
  ])("nothing is written after %s", async (code, contents) => {
    const started = await start(contents);
    expect(started.text).toBeUndefined();
    expect(codesOf(started)).toEqual([code]);
  });
});

describe("a folder", () => {
  test("many files alike become a glob", async () => {
    const { strategy, result } = await start(each(["A.csv", "B.csv", "C.csv", "D.csv"], closes));
    expect(strategy.data.prices).toBe("*.csv");
    expect(result.assets).toEqual(["A", "B", "C", "D"]);
  });

  test("exchange rates are not taken for assets", async () => {
    const { result, text } = await start({ "p.csv": pricesOf(["A", "B"]), "fx.csv": pricesOf(["USD", "JPY"]) });
    expect([result.assets, text]).toEqual([["A", "B"], expect.stringContaining("left out: fx.csv")]);
  });

  test("a yield is the benchmark, and caps and broken files are named and left out", async () => {
    const others = { "y.csv": yields, "market-caps.csv": pricesOf(["A", "B"]), "broken.csv": "words" };
    const { text, result } = await start({ "A.csv": closes(1), "B.csv": closes(2), ...others });
    expect(result).toMatchObject({ assets: ["A", "B"], benchmark: { name: "DGS10" } });
    expect(text).toContain("left out: broken.csv and market-caps.csv");
  });

  test("files of different frequency are joined on the longer", async () => {
    const { strategy } = await start({ "A.csv": closes(1), "B.csv": pricesOf(["B"], days("2015-01-01", 1304)) });
    expect(strategy.data.frequency).toBe("monthly");
  });
});

test.each(["one-asset", "several-assets"])("every layout of %s gives a strategy that solves", async (kind) => {
  const folder = join("test/fixtures/data", kind);
  for (const name of readdirSync(folder)) {
    const { result } = await start({ [name]: readFileSync(join(folder, name)) });
    expect(result?.assets, name).toHaveLength(kind === "one-asset" ? 1 : 2);
  }
});
