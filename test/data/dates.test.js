import { describe, expect, test } from "vitest";
import { periodRange } from "../../server/src/data/periods.ts";
import { errorIn, lines, prices, returns } from "./support.js";

const table = (dates) =>
  lines(
    "Date;A",
    dates.map((date, i) => `${date};0.0${i + 1}`),
  );
const periodsOf = (dates, settings) => {
  const { history, findings } = returns(table(dates), settings);
  return history?.periods ?? findings;
};

describe("spellings", () => {
  test.each([
    ["2021-03-30", "2021-03-31"],
    ["2021/3/30", "2021/3/31"],
    ["20210330", "20210331"],
    ["30/03/2021", "31/03/2021"],
    ["3/30/21", "3/31/21"],
    ["30.03.21", "31.03.21"],
    ["30-Mar-21", "31-Mar-21"],
    ["30MAR2021", "31MAR2021"],
    ["Tuesday, March 30th, 2021", "Wednesday, March 31st, 2021"],
    ["30. März 2021", "31. März 2021"],
    ["mardi 30 mars 2021", "mercredi 31 mars 2021"],
    ["30 de marzo de 2021", "31 de marzo de 2021"],
    ["2021-03-30T23:30:00-08:00", "2021-03-31T00:30:00+13:00"],
    ["3/30/2021 4:00:00 PM", "3/31/2021 12:00:00 AM"],
    ["Tue Mar 30 2021 00:00:00 GMT+0200 (CEST)", "Wed Mar 31 2021 00:00:00 GMT+0200 (CEST)"],
    ["2021-03-30 00:00:00 America/New_York", "2021-03-31 00:00:00 America/New_York"],
    ["44285", "44286"],
    ["1617062400", "1617148800"],
  ])("%s", (...dates) => {
    expect(periodsOf(dates)).toEqual(["2021-03-30", "2021-03-31"]);
    expect(periodsOf(dates.toReversed())).toEqual(["2021-03-30", "2021-03-31"]);
  });

  test.each([
    [["202109", "202110"], "2021-09"],
    [["Sep-21", "Oct-21"], "2021-09"],
    [["09/2021", "10/2021"], "2021-09"],
    [["2021M09", "2021M10"], "2021-09"],
    [["2021.09", "2021.1"], "2021-09"],
    [["2021Q3", "2021Q4"], "2021-Q3"],
    [["Q3 2021", "Q4 2021"], "2021-Q3"],
    [["2021-W01", "2021-W02"], "2021-01-08"],
    [["2020", "2021"], "2020"],
  ])("%j", (dates, first) => expect(periodsOf(dates)[0]).toBe(first));

  test("years of two digits that start before 1950", () => {
    expect(periodsOf(["11/30/49", "12/31/49", "1/31/50"])).toEqual(["1949-11", "1949-12", "1950-01"]);
  });
});

describe("day first or month first", () => {
  test("the spacing decides", () => {
    expect(periodsOf(["11/01/2020", "12/01/2020", "01/01/2021"])).toEqual(["2020-11", "2020-12", "2021-01"]);
    expect(periodsOf(["01/11/2020", "01/12/2020", "01/01/2021"])).toEqual(["2020-11", "2020-12", "2021-01"]);
  });

  test("where it cannot, dateFormat does", () => {
    const dates = ["01/02/2021", "02/02/2021", "03/02/2021"];
    expect(errorIn(returns(table(dates)))).toMatchObject({
      code: "ambiguous-date",
      at: { path: ["data", "returns", "dateFormat"] },
    });
    expect(periodsOf(dates, { dateFormat: "DD/MM/YYYY" })[2]).toBe("2021-02-03");
    expect(periodsOf(dates, { dateFormat: "%m/%d/%Y" })[2]).toBe("2021-03");
  });

  test.each([
    [["30/03/2021", "03/31/2021", "29/03/2021"], {}, 3],
    [["2021-01-31", "2021-02-30", "2021-03-31"], {}, 3],
    [["2021-01-31", "2021-02-28", "2021-O3-31"], {}, 4],
    [["2021-O1-31", "2021-02-28", "2021-03-31"], {}, 2],
    [["2021-01-31", "", "2021-03-31"], {}, 3],
    [["2021-01", "2021", "2021-03"], {}, 3],
    [["30/03/2021", "31/03/2021"], { dateFormat: "MM/DD/YYYY" }, 2],
  ])("%j is refused at its row", (dates, settings, line) => {
    expect(errorIn(returns(table(dates), settings))).toMatchObject({ code: "bad-date", origin: { line } });
  });

  test("dates that cannot be read are not taken for labels", () => {
    expect(errorIn(prices(table(["31 Xyz 2021", "30 Xyz 2021"]), { frequency: "daily" })).code).toBe("bad-date");
  });
});

describe("periodRange", () => {
  const MONTHS = ["2009-11", "2009-12", "2010-01", "2010-02"];
  const DAYS = ["2009-12-30", "2009-12-31", "2010-01-04", "2010-04-01"];
  test.each([
    [MONTHS, undefined, undefined, [0, 4]],
    [MONTHS, "2009-12", "2010-01", [1, 3]],
    [MONTHS, "2010", undefined, [2, 4]],
    [MONTHS, "1990", "2009-Q4", [0, 2]],
    [MONTHS, "2009-12-31", "2010-01-01", [1, 3]],
    [DAYS, "2010-01-01", "2010-Q1", [2, 3]],
    [DAYS, undefined, 2009, [0, 2]],
    [["2009", "2010"], "2010-06", undefined, [1, 2]],
    [["T1", "T2", "T10"], "T2", "T10", [1, 3]],
  ])("%j from %s to %s", (periods, from, to, range) =>
    expect(periodRange(periods, from, to, ["backtest"])).toEqual(range),
  );

  test.each([
    [MONTHS, "2009-13", undefined, "bad-period", "from"],
    [MONTHS, undefined, "soon", "bad-period", "to"],
    [MONTHS, "2011", undefined, "empty-range", "from"],
    [MONTHS, "2005", "2008", "empty-range", "to"],
    [MONTHS, "2010-02", "2009-12", "empty-range", "from"],
    [["T1", "T2"], "2009", undefined, "bad-period", "from"],
    [Array.from({ length: 2000 }, (_, i) => String(i + 1)), "2009", undefined, "bad-period", "from"],
  ])("refusal %#", (periods, from, to, code, key) => {
    const findings = [expect.objectContaining({ code, at: { path: ["backtest", key] } })];
    expect(() => periodRange(periods, from, to, ["backtest"])).toThrow(expect.objectContaining({ findings }));
  });
});
