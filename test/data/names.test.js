import { expect, test } from "vitest";
import { codesOf, lines, load, prices, seriesIn } from "./support.js";

const long = (first, second) =>
  lines(
    "Date,Ticker,Close",
    `2020-01,${first},100`,
    "2020-01,B,50",
    `2020-02,${second},110`,
    "2020-02,B,60",
    `2020-03,${second},121`,
    "2020-03,B,54",
  );
const named = (name) => lines(`Date,${name},B`, "2020-01,100,50", "2020-02,110,60");

test("an accent is the same whether it is part of its letter or follows it", () => {
  expect(seriesIn(prices(long("Nestle\u0301", "Nestlé")))).toEqual({ Nestlé: [0.1, 0.1], B: [0.2, -0.1] });
  const file = "Nestle\u0301.csv";
  const loaded = load({ prices: file }, { [file]: lines("Date,Close", "2020-01,100", "2020-02,110") });
  expect(seriesIn(loaded)).toEqual({ Nestlé: [0.1] });
});

test.each(["ACME", "Acme.", "Ａｃｍｅ"])("%s beside Acme in a long table is warned of", (spelling) => {
  expect(prices(long(spelling, "Acme")).findings).toMatchObject([{ code: "similar-names", origin: { line: 2 } }]);
});

test("similar names on the same dates are two assets", () => {
  expect(codesOf(prices(long("b", "b")))).toEqual([]);
});

test.each([
  ["Windows-1251", "\xd1\xe1\xe5\xf0"],
  ["UTF-8 with a stray byte", "Nestl\xc3\xa9 \xe9"],
])("a name in %s is warned of, and its numbers are read", (_, bytes) => {
  const loaded = prices(Buffer.from(named(bytes), "latin1"));
  expect(loaded.findings).toMatchObject([{ code: "unknown-encoding", origin: { line: 1 } }]);
  expect(Object.values(seriesIn(loaded))).toEqual([[0.1], [0.2]]);
});

test.each(["Société Générale", "Ações", "SÃO PAULO"])("%s in Windows-1252 is not", (name) => {
  const loaded = prices(Buffer.from(named(name), "latin1"));
  expect(codesOf(loaded)).toEqual([]);
  expect(seriesIn(loaded)).toEqual({ [name]: [0.1], B: [0.2] });
});

const withHeader = (hex) => Buffer.concat([Buffer.from(hex, "hex"), Buffer.from("\n2020-01,100,50\n2020-02,110,60\n")]);

test.each([
  [["三菱UFJ", "ソニー"], "446174652c8e4f954855464a2c835c836a815b"],
  [["沪深300", "黄金"], "c8d5c6da2cbba6c9ee3330302cbbc6bdf0"],
  [["贵州茅台", "中国平安"], "446174652cb9f3d6ddc3a9cca82cd6d0b9fac6bdb0b2"],
  [["台積電", "中華電信"], "446174652ca578bf6eb9712ca4a4b5d8b971ab48"],
  [["삼성전자", "현대차"], "b3afc2a52cbbefbcbac0fcc0da2cc7f6b4ebc2f7"],
  [["Сбербанк", "Газпром"], "c4e0f2e02cd1e1e5f0e1e0edea2cc3e0e7eff0eeec"],
  [["Złoto", "Spółki"], "446174612c5ab36f746f2c5370f3b36b69"],
  [["Škoda", "Œuvre"], "446174652c8a6b6f64612c8c75767265"],
])("%j are read in their code page", (names, hex) => {
  const loaded = prices(withHeader(hex));
  expect([Object.keys(seriesIn(loaded)), loaded.findings]).toEqual([names, []]);
});

test("a code page that is in doubt is offered, and encoding settles it", () => {
  const bytes = withHeader("446174652cbbefbcbac0fcc0da2cc4abc4abbfc0");
  expect(prices(bytes).findings[0].fixes.map(({ edits }) => edits[0].value)).toContain("euc-kr");
  for (const encoding of ["euc-kr", "EUC_KR", "cp949"]) {
    const loaded = prices(bytes, { encoding });
    expect([Object.keys(seriesIn(loaded)), loaded.findings]).toEqual([["삼성전자", "카카오"], []]);
  }
  expect(codesOf(prices(bytes, { encoding: "utf-8" }))).toEqual(["unknown-encoding"]);
  expect(codesOf(prices(bytes, { encoding: "korean-ish" }))).toEqual(["invalid-value"]);
});
