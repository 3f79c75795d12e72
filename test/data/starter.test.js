import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { engine, folderWith, solve } from "./solving.js";
import { codesOf, days, lines, monthEnds, noise, walk, wide } from "./support.js";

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
async function start(contents) {
  const folder = folderWith(contents);
  const { text, findings } = await engine.starter(folder, folder);
  if (text === undefined) return { findings };
  const strategy = parse(text);
  const quick = `${text}\nbootstrap: { samples: 20 }\n`;
  const backtest = strategy.backtest && (await solve("backtest", quick, folder));
  return { backtest, text, findings, strategy, result: await solve("optimize", quick, folder) };
}

describe("one file", () => {
  test("prices give a strategy with a backtest, against the index among them", async () => {
    const { strategy, result, findings } = await start({ "p.csv": pricesOf(["A", "B", "Index"]) });
    expect(findings).toEqual([]);
    expect(strategy).toMatchObject({ data: { prices: "p.csv" }, benchmark: "Index", backtest: { rebalance: 3 } });
    expect(strategy.compare).toEqual([
      "plug-in",
      "shrinkage",
      { rule: "min-variance", objective: "total" },
      "equal-weight",
    ]);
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
