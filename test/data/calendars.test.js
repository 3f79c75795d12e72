import { describe, expect, test } from "vitest";
import { dayOf, periodStart } from "../../server/src/data/calendar.ts";
import { historyFromArrays } from "../../server/src/data/memory.ts";
import { codesOf, days, lines, load, monthEnds, noise, prices, returns, seriesIn, walk, wide } from "./support.js";

/** The days of some years that fall on these days of the week. 0 is Sunday. */
const on = (weekdays, years = 2, first = "2021-01-01") =>
  days(first, Math.round(365.25 * years), 1).filter((day) => weekdays.includes(new Date(day).getUTCDay()));
const pricesOn = (dates, settings) => prices(wide(dates, { A: walk(dates.length, 1) }), settings);
const changes = (values) => values.slice(1).map((value, t) => Number((value / values[t] - 1).toFixed(10)));

test("every day lies in the month that the calendar gives it", () => {
  for (let day = dayOf(1600, 1, 1); day <= dayOf(2200, 12, 31); day++) {
    const first = day + 1 - new Date(day * 86_400_000).getUTCDate();
    if (periodStart(day + 0.9, "monthly") !== first) expect.fail(`Day ${day} is in another month.`);
  }
  expect([dayOf(2000, 2, 29), dayOf(1900, 2, 29)]).toEqual([Date.UTC(2000, 1, 29) / 86_400_000, NaN]);
});

describe("the days in a year", () => {
  test.each([
    ["Monday to Friday", [1, 2, 3, 4, 5], 252, []],
    ["Sunday to Thursday", [0, 1, 2, 3, 4], 252, []],
    ["Saturday to Wednesday", [6, 0, 1, 2, 3], 252, []],
    ["Monday to Saturday", [1, 2, 3, 4, 5, 6], (365.25 * 6) / 7, ["days-per-year"]],
    ["Saturday to Thursday", [6, 0, 1, 2, 3, 4], (365.25 * 6) / 7, ["days-per-year"]],
    ["three days a week", [1, 3, 5], (365.25 * 3) / 7, ["days-per-year"]],
    ["every day", [0, 1, 2, 3, 4, 5, 6], 365, ["seven-day-data"]],
  ])("%s", (_, weekdays, expected, codes) => {
    for (const years of [0.3, 2]) {
      const loaded = pricesOn(on(weekdays, years));
      expect(Math.abs(loaded.history.periodsPerYear / expected - 1)).toBeLessThan(0.015);
      expect(codesOf(loaded)).toEqual(codes);
    }
  });

  test("neither a long holiday nor a hole makes a week of five days another", () => {
    expect(pricesOn(days("2021-01-04", 45).toSpliced(20, 7)).history.periodsPerYear).toBe(252);
    expect(pricesOn(days("2021-01-04", 900).toSpliced(300, 250)).history.periodsPerYear).toBe(252);
  });

  test("a week that lost its Saturday is warned of, and `from` and `to` choose the count", () => {
    const dates = [...on([1, 2, 3, 4, 5, 6], 6, "1946-01-01"), ...on([1, 2, 3, 4, 5], 3, "1952-01-02")];
    expect(pricesOn(dates).findings).toMatchObject([{ code: "days-per-year", severity: "warning" }]);
    expect(pricesOn(dates, { from: 1952 })).toMatchObject({ history: { periodsPerYear: 252 }, findings: [] });
    expect(pricesOn(dates, { to: 1951 }).history.periodsPerYear).toBe(313);
  });

  test("a yield earns its annual rate in a year of six-day weeks", () => {
    const dates = on([1, 2, 3, 4, 5, 6], 1);
    const { history } = load(
      { prices: "p.csv", returns: { file: "y.csv", units: "annual-percent" } },
      { "p.csv": wide(dates, { A: walk(313, 1) }), "y.csv": wide(dates, { Y: dates.map(() => 5) }) },
    );
    expect(history.returns.get("Y").reduce((a, b) => a + b)).toBeCloseTo(0.05, 3);
  });
});

describe("two exchanges' midnights in one table", () => {
  const DAYS = days("2022-01-03", 60);
  const [west, east] = [walk(60, 1), walk(60, 2)];
  const expected = { US: changes(west), Abroad: changes(east) };
  const STAMPS = {
    "in UTC": (time) => new Date(time).toISOString(),
    "as Unix times": (time) => time / 1000,
    "without their zone": (time) => new Date(time).toISOString().slice(0, 19),
  };
  /** Summer time starts after 50 days. */
  const rowsAt = (offset, write) =>
    DAYS.flatMap((day, t) => {
      const midnight = (hours) => write(Date.parse(day) - 3_600_000 * (hours + Number(t >= 50)));
      return [
        [midnight(offset), "Abroad", east[t]],
        [midnight(-5), "US", west[t]],
      ];
    });
  const inColumns = ([time, name, price]) => (name === "US" ? `${time},${price},` : `${time},,${price}`);

  describe.each(Object.entries(STAMPS))("%s", (_, write) => {
    test.each([0, 1, 5.5, 9])("at %d hours east, wide or long", (offset) => {
      const rows = rowsAt(offset, write);
      for (const text of [lines("Date,US,Abroad", rows.map(inColumns)), lines("Date,Ticker,Close", rows.map(String))]) {
        const loaded = prices(text);
        expect(seriesIn(loaded)).toEqual(expected);
        expect(loaded.history.periods).toEqual(DAYS.slice(1));
        expect(loaded.findings).toMatchObject([{ severity: "info", message: expect.stringContaining('"Abroad"') }]);
      }
    });
  });

  test("filled forward", () => {
    const last = {};
    const filled = rowsAt(1, STAMPS["in UTC"]).map(([time, name, price]) => {
      last[name] = price;
      return `${time},${last.US ?? ""},${last.Abroad}`;
    });
    expect(seriesIn(prices(lines("Date,US,Abroad", filled)))).toEqual(expected);
  });

  test("in memory", () => {
    const rows = rowsAt(1, STAMPS["in UTC"]);
    const own = (wanted) => rows.map(([, name, price]) => (name === wanted ? price : null));
    const table = { dates: rows.map(([time]) => time), prices: { US: own("US"), Abroad: own("Abroad") } };
    expect(seriesIn(historyFromArrays({}, table))).toEqual(expected);
  });

  test.each([
    ["closes in UTC", DAYS.map((day) => `${day}T21:00:00Z`)],
    ["closes of a market that opens on Sundays", on([0, 1, 2, 3, 4], 0.3).map((day) => `${day} 15:00:00`)],
    ["bars through the day", on([0, 1, 2, 3, 4], 0.3).flatMap((day) => [`${day}T10:00Z`, `${day}T22:00Z`])],
  ])("%s keep their day", (_, stamps) => {
    const loaded = pricesOn(stamps);
    expect(loaded.history.periods).toEqual([...new Set(stamps.map((stamp) => stamp.slice(0, 10)))].slice(1));
    expect(loaded.findings).toEqual([]);
  });
});

describe("rows that are no periods", () => {
  test.each([1, 2, 5])("an empty row after every %d months", (step) => {
    const values = walk(30, 1);
    const rows = monthEnds(2020, 30).flatMap((date, t) => [
      `${date.slice(0, 8)}01,${values[t]}`,
      ...(t % step === 0 ? [`${date.slice(0, 8)}17,`] : []),
    ]);
    const loaded = prices(lines("Date,A", rows));
    expect([loaded.history.periodsPerYear, seriesIn(loaded).A, loaded.findings]).toEqual([12, changes(values), []]);
  });

  test("months with empty rows between do not pass for days in the other order", () => {
    const rows = walk(36, 1).flatMap((value, t) => {
      const month = `${(t % 12) + 1}/${2020 + Math.floor(t / 12)}`;
      return [`1/${month},${value}`, ...(t % 2 === 0 ? [`12/${month},`] : [])];
    });
    expect(codesOf(prices(lines("Date,A", rows)))).toEqual(["ambiguous-date"]);
    expect(prices(lines("Date,A", rows), { dateFormat: "DD/MM/YYYY" }).history.periodsPerYear).toBe(12);
  });

  const values = noise(20, 1, 0.2);
  const YEARS = values.map((value, t) => `${1993 + t},${value}`);
  test.each([
    [["1993-2012,0.05", "2003 – 2012,0.06"]],
    [["", "Arithmetic average,", "1993-12,0.05", "2003-12,0.06", "Geometric average,", "2003-12,0.04"]],
    [["5 years,0.05", "10 Yr,0.06", "Since 1993,0.07"]],
    [["Geometric mean,0.05", "Standard deviation,0.16", "CAGR,0.05", "Annualized return,0.05"]],
  ])("%j under a table", (footer) => {
    const loaded = returns(lines("Year,A", YEARS, footer));
    expect([seriesIn(loaded).A, loaded.findings]).toEqual([values, []]);
    expect(loaded.catalog.sources[0].notes.join()).toContain("without data");
  });

  test("a standard deviation under rows without dates is no return", () => {
    const rows = values.map((value, t) => `T${t + 1},${value}`);
    const loaded = returns(lines("Period,A", rows, "Standard deviation,0.16"), { frequency: "annual" });
    expect(seriesIn(loaded).A).toEqual(values);
  });

  test.each([
    ["a mistyped last date", [...YEARS, "20133,0.05x", "2O14,0.05"]],
    ["a span among the years", YEARS.toSpliced(9, 1, "2002-2003,0.05")],
  ])("%s is still an error", (_, rows) => {
    expect(codesOf(returns(lines("Year,A", rows)))).toEqual(["bad-date"]);
  });
});
