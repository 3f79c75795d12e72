import { describe, expect, test } from "vitest";
import { errorIn, monthEnds, prices, returns, seriesIn, styled, workbook } from "./support.js";

const MONTHS = monthEnds(2020, 3);
const percent = (value) => styled(2, value);
const column = (cells) => [["Date", "A"], ...cells.map((cell, t) => [MONTHS[t], cell])];

describe("percent formats", () => {
  test("one in a footer says nothing of the numbers above it", () => {
    const book = workbook({ S: [...column([3, 6, 12]), ["Average", percent(0.07)]] });
    expect(seriesIn(prices(book))).toEqual({ A: [1, 1] });
    expect(seriesIn(returns(book, { units: "annual-percent" }))).toEqual({ A: [0.0025, 0.005, 0.01] });
  });

  test("they stay with their cells where the dates run along the top", () => {
    const book = workbook({
      S: [
        ["Fund", ...MONTHS],
        ["A", null, percent(0.01), percent(-0.02)],
      ],
    });
    expect(seriesIn(returns(book, { units: "percent" })).A.slice(-2)).toEqual([0.01, -0.02]);
  });

  test("a sign that is only written after the number", () => {
    const styles = `<styleSheet><numFmt numFmtId="164" formatCode='0.00"%"'/><cellXfs><xf/><xf numFmtId="164"/></cellXfs></styleSheet>`;
    const read = (cells) => returns(workbook({ S: column(cells) }, { parts: { "xl/styles.xml": styles } }));
    expect(seriesIn(read([styled(1, 0.1), styled(1, -0.05)]))).toEqual({ A: [0.001, -0.0005] });
    expect(errorIn(read([styled(1, 0.1), -0.05])).message).toContain("no percent sign");
  });
});

test.each([
  ["values", (date, t) => [date, 10 + t, { xml: "<f>B2</f>" }]],
  ["dates", (_, t) => [{ xml: "<f>A2+1</f>" }, 10.5 + t, 20.5 + t]],
])("a whole column of %s that were never calculated", (_, row) => {
  const error = errorIn(prices(workbook({ S: [["Date", "A", "B"], ...MONTHS.map(row)] })));
  expect(error).toMatchObject({ message: expect.stringContaining("save it again"), origin: { line: 2 } });
});
