import { readFileSync } from "node:fs";
import { strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { DATA_LIMITS } from "../../server/src/data/limits.ts";
import { double, oldWorkbook, record, streamedZip, words } from "./binary.js";
import { codesOf, errorIn, lines, load, prices, returns, seriesIn, workbook } from "./support.js";

const fixture = (name) => readFileSync(`test/fixtures/data/${name}`);
const CSV = lines("Date,A", "2020-01,100", "2020-02,110");
const rows = (name) => [
  ["Date", name],
  ["2020-01", 100],
  ["2020-02", 110],
];

describe("XLSX", () => {
  test("parts are found by their relationships", () => {
    const parts = unzipSync(workbook({ S: rows({ attributes: 't="s"', xml: "<v>0</v>" }) }));
    const related = (...all) =>
      strToU8(
        `<Relationships>${all.map(([id, type, to]) => `<Relationship Id="${id}" Type="x/${type}" Target="${to}"/>`).join("")}</Relationships>`,
      );
    const moved = zipSync({
      "_rels/.rels": related(["a", "officeDocument", "/Book/main.xml"]),
      "book/main.xml": parts["xl/workbook.xml"],
      "book/_rels/main.xml.rels": related(
        ["s0", "worksheet", "../my%20sheet.xml"],
        ["b", "sharedStrings", "texts.xml"],
      ),
      "book/texts.xml": Buffer.from("\ufeff<sst><si><t>A</t></si></sst>", "utf16le"),
      "my sheet.xml": parts["xl/worksheets/0.xml"],
    });
    expect(seriesIn(prices(moved))).toEqual({ A: [0.1] });
  });

  test.each([
    ["<t>Gold_x000D_\nFund</t>", "Gold Fund"],
    ["<t>A_x005F_x000D_</t>", "A_x000D_"],
    ["<r><t>任天</t></r><r><t>堂</t></r><rPh><t>ニンテンドウ</t></rPh>", "任天堂"],
  ])("%s is the name %s, inline or shared", (xml, name) => {
    const inline = workbook({ S: rows({ attributes: 't="inlineStr"', xml: `<is>${xml}</is>` }) });
    const parts = { "xl/sharedStrings.xml": `<sst><si>${xml}</si></sst>` };
    const shared = workbook({ S: rows({ attributes: 't="s"', xml: "<v>0</v>" }) }, { parts });
    for (const bytes of [inline, shared]) expect(seriesIn(prices(bytes))).toEqual({ [name]: [0.1] });
  });

  test("bare day numbers follow a workbook that counts from 1904", () => {
    const bytes = workbook(
      {
        S: [
          ["Date", "A"],
          [42399, 100],
          [42428, 110],
        ],
      },
      { properties: 'date1904="1"' },
    );
    expect(prices(bytes).history.periods).toEqual(["2020-02"]);
  });
});

describe("zips", () => {
  test("one that was written as a stream may hold any bytes", () => {
    const inner = streamedZip(unzipSync(workbook({ S: rows("A") })));
    expect(seriesIn(prices(streamedZip({ "a.xlsx": inner })))).toEqual({ A: [0.1] });
  });

  test("a changed digit is caught by the checksum", () => {
    const bytes = streamedZip({ "a.csv": CSV });
    bytes.write("9", bytes.indexOf("110"));
    expect(errorIn(prices(bytes)).code).toBe("file-unreadable");
  });

  test("a manifest beside tables is named, and not read", () => {
    const files = { "a.csv": CSV, "about.json": '{"made": "today"}' };
    for (const loaded of [prices(streamedZip(files)), load({ prices: "*" }, files)])
      expect([seriesIn(loaded), codesOf(loaded)]).toEqual([{ A: [0.1] }, ["data-left-out"]]);
  });
});

describe("XLS", () => {
  const number = (row, column, style, value) => record(0x203, words(row, column, style), double(value));
  const formula = (row, column, result) => record(0x06, words(row, column, 2), result, words(0, 0, 0, 0));
  const dates = [43861, 43890, 43921].map((day, i) => number(i + 1, 0, 1, day));

  test("formulas count as their results, and a chart's numbers do not count", () => {
    const cells = [
      formula(0, 1, words(0, 0, 0, 0xffff)),
      record(0x207, words(1), "\x00A"),
      ...dates,
      formula(1, 1, double(0.015)),
      formula(2, 1, words(2, 42, 0, 0xffff)),
      record(0x27e, words(3, 1, 2, (-2 << 2) | 3, -1)),
      ...[record(0x809, words(0x600, 0x20)), number(1, 1, 0, 7), record(0x0a)],
    ];
    expect(seriesIn(returns(oldWorkbook(cells), { units: "percent" }))).toEqual({ A: [0.015, null, -0.02] });
  });

  test("a text that goes on in the next record may change its width", () => {
    const globals = [record(0xfc, words(1, 0, 1, 0, 3), "\x00AB"), record(0x3c, "\x01", words(0x91d1))];
    const cells = [record(0xfd, words(0, 1, 0, 0, 0)), ...dates, number(1, 1, 0, 100), number(2, 1, 0, 110)];
    expect(seriesIn(prices(oldWorkbook(cells, { globals })))).toEqual({ AB金: [0.1] });
  });

  test("Excel 5 names its code page", () => {
    const cells = [record(0x204, words(0, 1, 0, 2), "\x8b\xe0"), ...dates, number(1, 1, 0, 100), number(2, 1, 0, 110)];
    const bytes = oldWorkbook(cells, { isExcel5: true, globals: [record(0x42, words(932))] });
    expect(seriesIn(prices(bytes))).toEqual({ 金: [0.1] });
  });

  test("a password is named", () =>
    expect(errorIn(prices(oldWorkbook([], { globals: [record(0x2f, words(0))] }))).message).toContain(
      "has a password",
    ));
});

describe("JSON", () => {
  const A = { A: [0.1] };
  const records = (close = "close") => [100, 110].map((price, i) => ({ date: `2020-0${i + 1}`, [close]: price }));

  test.each([
    ["lists of values", { Date: ["2020-01", "2020-02"], A: [100, 110] }, A],
    ["rows with a header", rows("A"), A],
    ["a wrapper with the ticker", { symbol: "A", historical: records() }, A],
    ["a table for each ticker", { A: records(), META: records() }, { ...A, META: [0.1] }],
    ["a list of wrappers", ["A", "B"].map((ticker) => ({ ticker, priceData: records() })), { ...A, B: [0.1] }],
    ["tickers that are numbers", { 1925: { "2020-01": 100, "2020-02": 110 } }, { 1925: [0.1] }],
    ["days before 1970", { A: { "-86400000": 100, 0: 110 } }, A],
  ])("%s", (_, json, expected) => expect(seriesIn(prices(JSON.stringify(json)))).toEqual(expected));

  test("Python's NaN is a gap", () => {
    const text = '{"Date": ["2020-01", "2020-02", "2020-03"], "NaN Inc": [100, NaN, 110]}';
    expect(seriesIn(prices(text))).toEqual({ "NaN Inc": [0.1] });
  });

  test("a reply names its asset", () =>
    expect(
      ["yahoo-chart", "alpha-vantage"].flatMap((name) =>
        Object.keys(seriesIn(prices(fixture(`one-asset/${name}.json`)))),
      ),
    ).toEqual(["AAA.AX", "AAA"]));

  test.each([
    ['{"Information": "Try again tomorrow"}', /Try again tomorrow/],
    ['{"chart": {"result": null, "error": {"description": "No data found"}}}', /No data found/],
    ['[{"date": "2020-01", "close": 100}, {"date": "2020', /stops before its end/],
    ['[{"date": "2020-01", "close": 100}, {"date": "2020-02", "close": "1O"}]', /row 2: "1O"/],
    [JSON.stringify({ prices: records(), volumes: records("volume") }), /several unlike/],
  ])("%s is refused", (text, message) => expect(errorIn(prices(text)).message).toMatch(message));

  test("too many values are refused before they are parsed", () =>
    expect(errorIn(prices(`[${"{},".repeat(DATA_LIMITS.jsonValues / 2)}{}]`)).code).toBe("limit-exceeded"));
});

test("half a Parquet file is refused", () =>
  expect(errorIn(prices(fixture("several-assets/pandas-zstd.parquet").subarray(0, 900))).code).toBe("file-unreadable"));

test("a young asset may be empty for a whole row group of Parquet", () =>
  expect(seriesIn(prices(fixture("parquet/young-asset.parquet"))).BBB).toEqual([null, null, -0.1]));

test.each(["long-dictionary", "long-prefixes"])("the repeated text of %s counts toward the limit", (name) =>
  expect(errorIn(prices(fixture(`parquet/${name}.parquet`))).code).toBe("limit-exceeded"),
);
