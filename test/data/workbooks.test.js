import { readFileSync } from "node:fs";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { double, oldWorkbook, record, words } from "./binary.js";
import { errorIn, load, monthEnds, prices, returns, seriesIn, styled, workbook } from "./support.js";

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

const sheetWith = (rows, after) => {
  const parts = unzipSync(workbook({ S: rows }));
  const append = (part, end, xml) => (parts[part] = strToU8(strFromU8(parts[part]).replace(end, xml + end)));
  append("xl/worksheets/0.xml", "</worksheet>", after.sheet ?? "");
  append("xl/workbook.xml", "</workbook>", after.workbook ?? "");
  return zipSync(parts);
};
const merged = (rows, ...ranges) =>
  sheetWith(rows, { sheet: ranges.map((range) => `<mergeCell ref="${range}"/>`).join("") });

describe("merged cells", () => {
  const expected = { A: [0.1], B: [-0.5] };

  test("a date, a name or a code holds for each of its rows", () => {
    const [first, second] = MONTHS;
    const byDate = [
      ["Date", "Ticker", "Close"],
      [first, "A", 10],
      [null, "B", 8],
      [second, "A", 11],
      [null, "B", 4],
    ];
    expect(seriesIn(prices(merged(byDate, "A2:A3", "A4:A5")))).toEqual(expected);
    const byName = [
      ["Ticker", "Date", "Close"],
      ["A", first, 10],
      [null, second, 11],
      [7203, first, 8],
      [null, second, 4],
    ];
    expect(seriesIn(prices(merged(byName, "A2:A3", "A4:A5")))).toEqual({ A: [0.1], 7203: [-0.5] });
  });

  test("in an old workbook too", () => {
    const number = (row, c, value) => record(0x203, words(row, c, c === 0 ? 1 : 0), double(value));
    const label = (row, c, text) => record(0x204, words(row, c, 0, text.length), `\0${text}`);
    const cells = [
      ...["Date", "Ticker", "Close"].map((text, c) => label(0, c, text)),
      ...[10, 8, 11, 4].flatMap((price, i) => [label(i + 1, 1, "AB"[i % 2]), number(i + 1, 2, price)]),
      number(1, 0, 43861),
      number(3, 0, 43890),
      record(0xe5, words(2, 1, 2, 0, 0, 3, 4, 0, 0)),
    ];
    expect(seriesIn(prices(oldWorkbook(cells)))).toEqual(expected);
  });

  test("a return does not", () => {
    const rows = [["Date", "A", "B"], ...MONTHS.map((date, t) => [date, t === 0 ? 0.03 : null, -0.01])];
    expect(seriesIn(returns(merged(rows, "B2:B4"))).A).toEqual([0.03, null, null]);
  });
});

describe("formulas that are saved as zero", () => {
  const formulas = (...values) => column(values.map((value) => ({ xml: `<f>C1</f><v>${value}</v>` })));
  const toCalculate = { workbook: '<calcPr fullCalcOnLoad="1"/>' };

  test("were never calculated, where the workbook asks for that", () => {
    expect(errorIn(returns(sheetWith(formulas(0, 0, 0), toCalculate))).message).toContain("never calculated");
  });

  test("are zeros among other results, or in a calculated workbook", () => {
    expect(seriesIn(returns(sheetWith(formulas(0, -0.01, 0), toCalculate))).A).toEqual([0, -0.01, 0]);
    expect(seriesIn(returns(sheetWith(formulas(0, 0, 0), {}))).A).toEqual([0, 0, 0]);
  });
});

describe("text under the ending .xls", () => {
  const fixture = (name) => readFileSync(`test/fixtures/data/several-assets/${name}.xls`, "utf8");
  const read = (text) => load({ prices: "x.xls" }, { "x.xls": text });

  test("a percent format makes a fraction", () => {
    const row = (date, value) =>
      `<Row><Cell><Data ss:Type="String">${date}</Data></Cell><Cell ss:StyleID="p"><Data ss:Type="Number">${value}</Data></Cell></Row>`;
    const text = `<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style>
      <Worksheet ss:Name="S">${row(MONTHS[0], 0.01)}${row(MONTHS[1], -0.02)}</Worksheet></Workbook>`;
    expect(seriesIn(returns(text, { units: "percent" }))).toEqual({ x: [0.01, -0.02] });
  });

  test.each([
    ["excel-2003-xml", "file-unreadable"],
    ["web-table", "file-incomplete"],
  ])("%s is refused when it is cut short", (name, code) => {
    expect(errorIn(read(fixture(name).slice(0, -90))).code).toBe(code);
  });

  test("a page without a table, or under another ending, is no workbook", () => {
    expect(errorIn(read("<html><body>Please sign in</body></html>")).code).toBe("unsupported-format");
    expect(errorIn(prices(fixture("web-table"))).code).toBe("unsupported-format");
  });
});
