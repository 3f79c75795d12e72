import { describe, expect, test } from "vitest";
import { DataLoader } from "../../server/src/data/load.ts";
import { starterText } from "../../server/src/strategy/starter.ts";
import {
  codesOf,
  days,
  errorIn,
  lines,
  memoryFiles,
  monthEnds,
  noise,
  prices,
  returns,
  seriesIn,
  walk,
  wide,
} from "./support.js";

const MONTHS = monthEnds(2015, 60);
const DAYS = days("2022-01-03", 129);
const [A, B] = [noise(60, 1), noise(60, 2)];
const times = (values, factor) => values.map((value) => Number((value * factor).toFixed(6)));
const withRun = (values, from, length, cell) =>
  values.map((value, t) => (t >= from && t < from + length ? cell : value));

describe("units in a header", () => {
  test.each([
    ["Return (%)", times(A, 100)],
    ["Fund in %", times(A, 100)],
    ["Return (bp)", times(A, 10_000)],
    ["log_return", A.map(Math.log1p)],
    ["Top 10%", A],
    ["pct_change", A],
    ["BP", A],
  ])("%s", (header, values) => {
    const loaded = returns(wide(MONTHS, { [header]: values }));
    expect([Object.values(seriesIn(loaded)), loaded.findings]).toEqual([[A], []]);
  });

  test("in a row of units; and -66 basis points is no code for a gap", () => {
    expect(seriesIn(returns(lines("Date,Return", ",bp", "2020-01,-66", "2020-02,-99")))).toEqual({
      x: [-0.0066, -0.0099],
    });
  });

  test("a first strategy follows the header", () => {
    const files = memoryFiles({ "x.csv": wide(MONTHS, { "A (%)": times(A, 8), "B (%)": times(B, 8) }) });
    expect(starterText(["x.csv"], files).text).toContain("returns: x.csv\n");
  });

  test("basis points are not sent to percent", () => {
    const points = times(A, 10_000);
    expect(errorIn(returns(wide(MONTHS, { A: points }))).message).toContain('"(bp)"');
    const error = errorIn(returns(wide(MONTHS, { "A (bp)": points }), { units: "percent" }));
    expect(error.fixes[0].title).toBe("Remove units");
  });
});

describe("files of returns", () => {
  test("a run of blank days is not a holiday", () => {
    const blank = (length) =>
      returns(wide(DAYS, { A: withRun(noise(129, 1), 50, length, ""), B: noise(129, 2) }), { frequency: "monthly" });
    expect(blank(2).findings).toEqual([]);
    expect(blank(5).findings).toMatchObject([{ code: "data-hole", origin: { line: 52 } }]);
  });

  test("nor is a run of rows that only one asset lacks", () => {
    const rows = ["A", "B"].flatMap((name) => noise(129, 1).map((r, t) => `${DAYS[t]},${name},${r}`));
    expect(codesOf(returns(lines("Date,Ticker,Return", rows.toSpliced(50, 5)), { frequency: "monthly" }))).toEqual([
      "data-hole",
    ]);
  });

  test("a run of zeros, unless the rate is riskless", () => {
    expect(codesOf(returns(wide(MONTHS, { A: withRun(A, 0, 20, 0), B })))).toEqual(["stale-prices"]);
    expect(
      codesOf(
        returns(
          wide(MONTHS, {
            Bills: withRun(
              A.map(() => 0.002),
              0,
              20,
              0,
            ),
            B,
          }),
        ),
      ),
    ).toEqual([]);
  });

  test.each([2.5, -0.5])("a lone return of %d", (jump) => {
    expect(codesOf(returns(wide(MONTHS, { A: withRun(A, 30, 1, jump), B })))).toEqual(["price-jump"]);
  });

  test("cumulative returns", () => {
    const levels = walk(129, 1);
    const error = errorIn(returns(wide(DAYS, { A: levels.map((level) => (level / levels[0] - 1).toFixed(6)) })));
    expect(error.message).toContain("cumulative");
  });
});

describe("Unix times", () => {
  const at = (dates, hours) =>
    wide(
      dates.map((date) => Date.parse(date) / 1000 + 3600 * hours),
      { A: walk(dates.length, 1) },
    );

  test.each([-1, -9, 0, 5, 14.5, 21])("weekdays at %d hours from midnight in UTC keep their day", (hours) => {
    const { history, findings } = prices(at(DAYS, hours));
    expect(history.periods).toEqual(DAYS.slice(1));
    expect(findings.map(({ severity }) => severity)).toEqual(hours < 0 ? ["info"] : []);
  });

  test("months that start at a local midnight", () => {
    expect(
      prices(
        at(
          MONTHS.map((date) => `${date.slice(0, 8)}01`),
          -1,
        ),
      ).history.periods[0],
    ).toBe("2015-02");
  });

  test("seven days a week cannot tell", () => {
    expect(codesOf(prices(at(days("2022-01-03", 60, 1), -8)))).toContain("period-mismatch");
  });
});

describe("`to` inside a period", () => {
  const ending = (dates, to) => {
    const loaded = prices(wide(dates, { A: walk(dates.length, 1) }), { frequency: "monthly", to });
    return [loaded.history.periods.at(-1), ...codesOf(loaded)];
  };

  test("later rows are not used", () => {
    expect(ending(DAYS, "2022-04-14")).toEqual(["2022-03", "period-under-way"]);
    expect(ending(MONTHS, "2019-06-14")).toEqual(["2019-05", "period-under-way"]);
  });

  test("the last trading day, and a row dated the 1st, count", () => {
    expect(ending(DAYS, "2022-04-29")).toEqual(["2022-04"]);
    expect(ending(MONTHS, "2019-06-28")).toEqual(["2019-06"]);
    expect(
      ending(
        MONTHS.map((date) => `${date.slice(0, 8)}01`),
        "2019-06-01",
      ),
    ).toEqual(["2019-06"]);
  });
});

test.each([
  [["T3", "T2", "T1"], ["period-mismatch"]],
  [["3", "2", "1"], ["period-mismatch"]],
  [["T-3", "T-2", "T-1"], []],
])("rows labelled %j", (labels, codes) => {
  expect(codesOf(prices(wide(labels, { A: [10.5, 11, 12] }).replace("Date", "T"), { frequency: "daily" }))).toEqual(
    codes,
  );
});

describe("dates that do not read", () => {
  test.each([
    ["YYMMDD", (date) => date.slice(2).replaceAll("-", "")],
    ["DDMMYYYY", (date) => date.split("-").reverse().join("")],
  ])("%s is offered at the first row, and works", (dateFormat, write) => {
    const text = wide(DAYS.map(write), { A: walk(129, 1) });
    expect(errorIn(prices(text))).toMatchObject({ origin: { line: 2 }, fixes: [{ edits: [{ value: dateFormat }] }] });
    expect(prices(text, { dateFormat }).history.periods).toEqual(DAYS.slice(1));
  });

  test("no format is offered where none helps", () => {
    const years = MONTHS.map((_, t) => `${2015 + t}~a`);
    expect(errorIn(prices(wide(years, { A: walk(60, 1) }))).message).not.toContain("dateFormat");
  });
});

test("a study of the window alone hears of the worst jump within it", () => {
  const split = walk(60, 1).map((price, t) => price / (t < 10 ? 1 : t < 40 ? 10 : 20));
  const files = memoryFiles({ "x.csv": wide(MONTHS, { A: split }) });
  const linesFor = (window, usesWindowOnly) =>
    new DataLoader()
      .load({ prices: "x.csv", window }, files, undefined, usesWindowOnly)
      .findings.map(({ origin }) => origin.line);
  expect([linesFor(30, false), linesFor(30, true), linesFor(10, true)]).toEqual([[12], [42], []]);
});
