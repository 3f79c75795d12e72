import { describe, expect, test } from "vitest";
import { DataLoader } from "../../server/src/data/load.ts";
import { seriesInUse } from "../../server/src/strategy/universe.ts";
import {
  codesOf,
  days,
  errorIn,
  lines,
  memoryFiles,
  monthEnds,
  noise,
  returns,
  seriesIn,
  walk,
  wide,
} from "./support.js";

const MONTHS = monthEnds(2015, 60);
const DAYS = days("2020-01-06", 200);
const run = (text, { data, ...strategy } = {}) =>
  new DataLoader().load({ prices: "x.csv", ...data }, memoryFiles({ "x.csv": text }), seriesInUse(strategy));

describe("a bad cell", () => {
  const long = (cell) =>
    lines(
      "Date,Ticker,Close",
      MONTHS.flatMap((date, t) => [`${date},A,${100 + t}`, `${date},B,${t === 9 ? cell : 50 + t}`]),
    );
  const table = (cell) => wide(MONTHS, { A: walk(60, 1), B: walk(60, 2).with(9, cell) });

  test.each([table("see note"), table("5%"), table(0), long("#REF!")])(
    "stops only a run that uses its series",
    (text) => {
      expect(seriesIn(run(text, { universe: { assets: ["A"] } })).A).not.toContain(null);
      expect(run(text).history).toBeUndefined();
      expect(run(text, { universe: { exclude: ["B"] }, benchmark: "B" }).history).toBeUndefined();
      expect(run(text, { universe: { assets: ["A"] }, holdings: { shares: { B: 1 } } }).history).toBeUndefined();
    },
  );

  test("is told at its own line", () => expect(errorIn(run(long("x"))).origin.line).toBe(21));
});

describe("a loss of 100%", () => {
  test("ends the series", () => {
    const loaded = returns(wide(MONTHS, { A: noise(60, 1), B: noise(60, 2, 0.2).fill(0, 30).with(30, -1) }));
    expect(seriesIn(loaded).B.slice(30)).toEqual([-1, ...Array(29).fill(null)]);
    expect(loaded.findings).toMatchObject([{ code: "total-loss", origin: { line: 32 } }]);
  });

  test("in percent, on a day, ends it with that month", () => {
    const text = wide(DAYS, { A: noise(200, 1, 2), B: noise(200, 2, 2).fill(0, 30).with(30, -100) });
    expect(seriesIn(returns(text, { units: "percent", frequency: "monthly" })).B.slice(0, 3)).toEqual([-1, null, null]);
  });
});

describe("jumps", () => {
  const falling = (seed, row, factor, length = 200) =>
    walk(length, seed, 0.01).map((price, t) => (t < row ? price : price / factor).toFixed(4));

  test("before a backtest's first window are not told", () => {
    const text = wide(MONTHS, { A: falling(1, 10, 2, 60), B: walk(40, 2) });
    const codes = (backtest) => codesOf(run(text, { data: { window: 12 }, backtest }));
    expect([
      codes({ from: "2018-01" }),
      codes({ from: "2016-06" }),
      codes({ from: "2018-01", expanding: true }),
    ]).toEqual([[], ["price-jump"], ["price-jump"]]);
  });

  test("a crash is told from a split, and from a wrong price", () => {
    const severity = (values) => run(wide(DAYS, { A: values })).findings.map((found) => found.severity);
    const wrong = walk(200, 1, 0.01).map((price, t) => (t === 50 ? price / 2.25 : price));
    expect([falling(1, 50, 2), falling(1, 50, 2.25), wrong].map(severity)).toEqual([
      ["warning"],
      ["info"],
      ["warning"],
    ]);
  });

  test("take one line, whose fixes mark them as real", () => {
    const text = wide(DAYS, { A: falling(1, 50, 3), B: falling(2, 60, 2) });
    const { findings } = run(text);
    expect(findings).toMatchObject([{ message: expect.stringContaining(`Likewise "B" (${DAYS[60]})`) }]);
    const realJumps = Object.fromEntries(findings[0].fixes.map(({ edits: [{ path, value }] }) => [path[2], value]));
    expect(realJumps).toEqual({ A: [DAYS[50]], B: [DAYS[60]] });
    expect(run(text, { data: { realJumps } }).findings).toEqual([]);
    const others = { A: [DAYS[50].slice(0, 7)], B: [DAYS[61]], C: [2020] };
    expect(codesOf(run(text, { data: { realJumps: others } }))).toEqual(["setting-unused", "price-jump"]);
  });
});

test("a coin's returns are not taken for percent, while a calm fund's are", () => {
  const codes = (dates) => codesOf(returns(wide(dates, { A: noise(200, 1, 0.125), B: noise(200, 2, 0.125) })));
  expect([codes(days("2020-01-06", 200, 1)), codes(DAYS)]).toEqual([["seven-day-data"], ["wrong-units"]]);
});
