import { gzipSync } from "node:zlib";
import { strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { codesOf, days, errorIn, lines, load, prices, returns, seriesIn, styled, workbook } from "./support.js";

const TEXT = lines("Date,Société €,B", "2020-01-31,1000,50", "2020-02-29,1100.5,45", "2020-03-31,990.45,54");
const EXPECTED = { "Société €": [0.1005, -0.1], B: [-0.1, 0.2] };
const utf16 = (text) => Buffer.from(text, "utf16le");

describe("one table, saved in many ways", () => {
  test.each(
    Object.entries({
      "a byte-order mark": `\ufeff${TEXT}`,
      "UTF-16": utf16(`\ufeff${TEXT}`),
      "UTF-16, big end first": utf16(`\ufeff${TEXT}`).swap16(),
      "UTF-16 without a mark": utf16(TEXT),
      "Windows-1252": Buffer.from(TEXT.replace("€", "\x80"), "latin1"),
      CRLF: TEXT.replaceAll("\n", "\r\n"),
      "CR alone": TEXT.replaceAll("\n", "\r"),
      "no final line break": TEXT.trimEnd(),
      tabs: TEXT.replaceAll(",", "\t"),
      bars: TEXT.replaceAll(",", "|"),
      "semicolons and decimal commas": TEXT.replaceAll(",", ";").replaceAll(".", ","),
      "a declared separator": `sep=^\n${TEXT.replaceAll(",", "^")}`,
      "every cell quoted": TEXT.replace(/[^,\n]+/g, '"$&"'),
      padding: TEXT.replaceAll(",", " ,  "),
      "separators at the ends of rows": TEXT.replaceAll("\n", ",,\n"),
      "an empty first column": TEXT.replace(/^(?=.)/gm, ","),
      "blank rows": TEXT.replaceAll("\n", "\n,,\n\n"),
      "a title and a footer": `Prices, in euros, monthly\nAs of,2020-04-02\n\n${TEXT}\nSource: simulated, 2020\n`,
      "a row of averages": `${TEXT}Average,1030.3,49.7\n`,
      "the header again": TEXT.replace("2020-03", "Date,Société €,B\n2020-03"),
      gzip: gzipSync(TEXT),
      zip: zipSync({ "README.txt": strToU8("About"), "__MACOSX/._p.csv": strToU8("x"), "p.csv": strToU8(TEXT) }),
    }),
  )("%s", (_, content) => {
    const loaded = prices(content);
    expect(seriesIn(loaded)).toEqual(EXPECTED);
    expect(codesOf(loaded)).toEqual([]);
  });
});

describe("numbers", () => {
  const column = (...cells) =>
    lines(
      "Date;A",
      cells.map((cell, i) => `2020-0${i + 1};${cell}`),
    );
  test.each([
    ["1,000.00", "1,250.00"],
    ["1.000,00", "1.250"],
    ["1 000,00", "1\u00a0250,00"],
    ["1'000.00", "1’250.00"],
    ["$1,000.00", "$ 1,250"],
    ["1000,0 €", "1250 EUR"],
    ["1e3", "1.25E+03"],
    ["1,00,000", "1,25,000"],
  ])("%s then %s is a gain of 25%%", (...cells) => expect(seriesIn(prices(column(...cells))).A).toEqual([0.25]));

  test.each(["(1.5%)", "-1.5 %", "−1.5%", "1.5%-", "-1,5%"])("%s is a loss", (cell) => {
    for (const units of [undefined, "percent"])
      expect(seriesIn(returns(column("2%", cell), { units })).A).toEqual([0.02, -0.015]);
  });

  test.each(["", "NA", "N/A", "#N/A N/A", "null", "NaN", ".", "-", "--", "#NV", "-99.99", "-999", "C"])(
    "%j is a gap",
    (cell) => expect(seriesIn(returns(column("0.01", cell, "0.02"))).A).toEqual([0.01, null, 0.02]),
  );

  test.each(["1O2", "0x10", "Infinity", "1e999", "#DIV/0!", "1.2.3", "12,5", "10 20"])(
    "%s is refused, at its cell",
    (cell) => {
      const error = errorIn(prices(column("100.5", cell, "101.5")));
      expect(error).toMatchObject({ code: "bad-number", origin: { file: "/x.csv", line: 3, column: 9 } });
      expect(error.message).toContain(cell);
    },
  );

  test("a mark that may be either is asked about", () => {
    const text = column("998", "1.002");
    const error = errorIn(prices(text));
    expect(error.code).toBe("ambiguous-decimal");
    expect(error.fixes.map(({ edits }) => edits[0].value)).toEqual([".", ","]);
    expect(seriesIn(prices(text, { decimal: "," })).A[0]).toBeCloseTo(1002 / 998 - 1, 9);
  });

  test("a column with and without percent signs is refused", () => {
    expect(errorIn(returns(column("1.5%", "1.2", "0"))).origin.line).toBe(3);
  });
});

describe("rows of the wrong length", () => {
  test.each([
    ["an unquoted thousands mark", TEXT.replace("1100.5", "1,100.5"), "ragged-row", 3],
    ["a lost cell", TEXT.replace("1100.5,", ""), "ragged-row", 3],
    ["a stop inside a row", TEXT.slice(0, -6), "file-incomplete", 4],
    ["a stop inside a date", `${TEXT}2020-0`, "file-incomplete", 5],
    ["a stop inside quotes", `${TEXT}2020-04-30,"991.00","5`, "file-incomplete", 5],
  ])("%s", (_, text, code, line) => expect(errorIn(prices(text))).toMatchObject({ code, origin: { line } }));

  test("a stop inside the last number is a warning", () => {
    const text = lines(
      "Date,A",
      days("2020-01-06", 12).map((day, i) => `${day},${(100.25 + i).toFixed(2)}`),
    );
    expect(codesOf(prices(text.slice(0, -2)))).toEqual(["file-incomplete"]);
    expect(codesOf(prices(text.slice(0, -1)))).toEqual([]);
  });

  test("empty cells may be left off the ends of a run of rows", () => {
    expect(seriesIn(prices(lines("Date,A,B", "2020-01,10", "2020-02,11", "2020-03,11,20", "2020-04,11,22"))).B).toEqual(
      [null, null, 0.1],
    );
  });
});

describe("what is no table", () => {
  test.each([
    ["nothing", "", "no-table"],
    ["a header alone", "Date,A,B\n", "no-table"],
    ["prose", "No data\n", "no-table"],
    ["only gaps", "Date,A\n2020-01-31,null\n2020-02-29,null\n", "no-table"],
    ["a web page", "<!DOCTYPE html><p>Sign in, 1, 2</p>", "unsupported-format"],
    ["a vendor's complaint in JSON", '{"Note": "limit reached"}', "unsupported-format"],
    ["the start of an old workbook", Buffer.from([0xd0, 0xcf, 0x11, 0xe0, 0, 0]), "file-unreadable"],
    ["half a gzip", gzipSync(TEXT).subarray(0, 40), "file-unreadable"],
    ["half a zip", zipSync({ "p.csv": strToU8(TEXT) }).subarray(0, 60), "file-unreadable"],
    ["space set aside for a download", TEXT.repeat(40) + "\0".repeat(100), "file-incomplete"],
  ])("%s", (_, content, code) => expect(errorIn(prices(content)).code).toBe(code));
});

describe("workbooks", () => {
  const rows = [
    ["Date", "A", 7203],
    [styled(1, 43861), 100, 50],
    [styled(1, 43890), { xml: "<f>B2*1.1</f><v>110</v>" }, { attributes: 't="e"', xml: "<v>#N/A</v>" }],
    [styled(1, 43921), "99", 60],
  ];

  test("serial dates, cached formulas, errors and numbers stored as text", () => {
    const loaded = prices(workbook({ Prices: rows }));
    expect(seriesIn(loaded)).toEqual({ A: [0.1, -0.1], 7203: [null, 0.2] });
    expect(loaded.history.periods).toEqual(["2020-02", "2020-03"]);
  });

  test("dates counted from 1904", () => {
    const book = workbook(
      {
        S: [
          ["Date", "A"],
          [styled(1, 42399), 1],
          [styled(1, 42400), 1.1],
        ],
      },
      { properties: 'date1904="1"' },
    );
    expect(prices(book).history.periods).toEqual(["2020-02-01"]);
  });

  test("a cell shown as a percentage is a fraction already", () => {
    const book = workbook({
      S: [
        ["Date", "A"],
        ["2020-01", styled(2, 0.015)],
        ["2020-02", styled(2, -0.02)],
      ],
    });
    expect(seriesIn(returns(book, { units: "percent" })).A).toEqual([0.015, -0.02]);
  });

  test("the first visible sheet, or the one named", () => {
    const other = [
      ["Date", "Z"],
      ["2020-01", 1],
      ["2020-02", 1.5],
    ];
    const book = workbook({ Cache: other, Prices: rows }, { hidden: ["Cache"] });
    expect(prices(book).catalog.sources[0]).toMatchObject({ series: ["A", "7203"], sheets: ["Cache", "Prices"] });
    expect(seriesIn(prices(book, { sheet: "cache" }))).toEqual({ Z: [0.5] });
    expect(errorIn(prices(book, { sheet: "Price" }))).toMatchObject({
      code: "unknown-sheet",
      at: { path: ["data", "prices", "sheet"] },
      fixes: [{ edits: [{ value: "Prices" }] }],
    });
  });

  test("a first sheet without a table offers the others", () => {
    const error = errorIn(prices(workbook({ Cover: [["Simulated prices"]], Prices: rows })));
    expect(error).toMatchObject({ code: "no-table", fixes: [{ edits: [{ value: "Prices" }] }] });
  });

  test("a formula that was never calculated is no gap", () => {
    const book = workbook({ S: [...rows, [styled(1, 43951), { xml: "<f>B4</f>" }, 61]] });
    expect(errorIn(prices(book)).message).toContain("never calculated");
  });
});

describe("several files", () => {
  const one = (header, last) => lines(`Date,${header}`, "2020-01,100", `2020-02,${last}`);

  test("a glob gives a series for each file, named by its stem, and passes over notes", () => {
    const files = {
      "p/BRK.B.csv": one("Close", 110),
      "p/KO.csv.gz": gzipSync(one("Close", 90)),
      "p/README.md": "About",
    };
    expect(seriesIn(load({ prices: "p/*" }, files))).toEqual({ "BRK.B": [0.1], KO: [-0.1] });
  });

  test("so does a zip, also where the files share an unknown header", () => {
    const archive = zipSync({ "d/A.csv": strToU8(one("Stand", 110)), "d/B.csv": strToU8(one("Stand", 90)) });
    expect(seriesIn(prices(archive))).toEqual({ A: [0.1], B: [-0.1] });
  });

  test("each faulty file of a glob is named", () => {
    const { findings } = load(
      { prices: "*.csv" },
      { "a.csv": one("Close", "x1"), "b.csv": one("Close", 1), "c.csv": "" },
    );
    expect(findings.map(({ message }) => message.slice(0, 5)).sort()).toEqual(["a.csv", "c.csv"]);
  });
});
