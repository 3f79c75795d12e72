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
