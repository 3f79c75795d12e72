import { describe, expect, test } from "vitest";
import { codesOf, errorIn, lines, noise, returns, seriesIn } from "./support.js";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const FISCAL = [...MONTHS.slice(6), ...MONTHS.slice(0, 6)];
const [FUND, INDEX] = [noise(36, 1), noise(36, 2)];
const YEARS = [2019, 2020, 2021];
const year = (values, y) => values.slice(12 * y, 12 * y + 12);
const byYear = (row) => YEARS.flatMap((label, y) => row(label, year(FUND, y), year(INDEX, y)));
const byMonth = (row, months = MONTHS) =>
  months.flatMap((label, m) => row(label, ...[FUND, INDEX].map((all) => YEARS.map((_, y) => all[12 * y + m]))));
const split = (label) => `${label}/${label - 1999}`;

function expectRead(text, expected, first = "2019-01") {
  const loaded = returns(text);
  expect(seriesIn(loaded)).toEqual(expected);
  expect(loaded.history.periods[0]).toBe(first);
  expect(loaded.findings.filter(({ severity }) => severity !== "info")).toEqual([]);
}

describe("one series", () => {
  test.each([
    ["a total and an average", [`Year,${MONTHS},YTD`, byYear((y, f) => `${y},${f},0.1`), `Average,${year(INDEX, 0)}`]],
    ["the total first", [`Year,YTD,${MONTHS}`, byYear((y, f) => `${y}*,0.1,${f}`).reverse()]],
    ["months backward", [`,${MONTHS.toReversed()}`, byYear((y, f) => `${y},${f.toReversed()}`)]],
    ["the years on the right", [`${MONTHS},Year`, byYear((y, f) => `${f},${y}`)]],
    ["the months on the right", [`${YEARS},Month`, byMonth((m, f) => `${f},${m}`)]],
    ["initials", [`Year,${MONTHS.map(([letter]) => letter)}`, byYear((y, f) => `${y},${f}`)]],
    ["numbered months", [`year,${MONTHS.map((_, m) => m + 1)}`, byYear((y, f) => `${y},${f}`)]],
    ["Japanese", [`年,${MONTHS.map((_, m) => `${m + 1}月`)}`, byYear((y, f) => `${y}年,${f}`)]],
    ["months down", ["Returns since 2019", `Month,${YEARS}`, byMonth((m, f) => `${m},${f}`), "Year,0.1,0.2,0.3"]],
    [
      "French months down",
      [
        `Mois,${YEARS}`,
        byMonth((m, f) => `${m},${f}`, "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.".split(" ")),
      ],
    ],
    ["months in the order of the alphabet", [`Month,${YEARS}`, byMonth((m, f) => `${m},${f}`).sort()]],
  ])("%s", (_, rows) => expectRead(lines(...rows), { x: FUND }));

  test.each([
    ["across", [`Year,${FISCAL}`, byYear((y, f) => `FY ${split(y)},${f}`)]],
    ["down", [`,${YEARS.map((y) => `${y}-${y + 1}`)}`, byMonth((m, f) => `${m},${f}`, FISCAL)]],
  ])("fiscal years %s", (_, rows) => expectRead(lines(...rows), { x: FUND }, "2019-07"));

  test.each(["Q1,Q2,Q3,Q4", "1T,2T,3T,4T", "1. Quartal,2. Quartal,3. Quartal,4. Quartal", "Mar,Jun,Sep,Dec"])(
    "quarters as %s",
    (header) => {
      const rows = YEARS.map((y, i) => `${y},${FUND.slice(4 * i, 4 * i + 4)}`);
      expectRead(lines(`Year,${header}`, rows), { x: FUND.slice(0, 12) }, "2019-Q1");
    },
  );
});

describe("a fund and its index", () => {
  test.each([
    ["the year once", [`Year,,${MONTHS}`, byYear((y, f, i) => [`${y},Fund,${f}`, `,Index,${i}`])]],
    ["the name first", [`,,${MONTHS}`, byYear((y, f, i) => [`Fund,${y},${f}`, `Index,${y},${i}`])]],
    ["both in a cell", [`,${MONTHS}`, byYear((y, f, i) => [`${y} Fund,${f}`, `Index ${y},${i}`])]],
    ["the year in a row of its own", [`,${MONTHS}`, byYear((y, f, i) => [y, `Fund,${f}`, `Index,${i}`])]],
    ["a table for each year", [byYear((y, f, i) => [`${y},${MONTHS}`, `Fund,${f}`, `Index,${i}`])]],
    [
      "a table for each series",
      [
        "Fund",
        `Year,${MONTHS}`,
        byYear((y, f) => `${y},${f}`),
        "",
        "Index",
        `Year,${MONTHS}`,
        byYear((y, _, i) => `${y},${i}`),
      ],
    ],
    [
      "a row of their difference",
      [
        `,,${MONTHS}`,
        byYear((y, f, i) => [`${y},Fund,${f}`, `,Index,${i}`, `,Excess,${f.map((r, m) => (r - i[m]).toFixed(6))}`]),
      ],
    ],
    ["months down", [`Month,,${YEARS}`, byMonth((m, f, i) => [`${m},Fund,${f}`, `,Index,${i}`])]],
    [
      "two columns for each year",
      [
        `,${YEARS.join(",,")},`,
        `,${YEARS.map(() => "Fund,Index")}`,
        byMonth((m, f, i) => `${m},${f.map((r, y) => [r, i[y]])}`),
      ],
    ],
    [
      "years over months",
      [`,${YEARS.map((y) => y + ",".repeat(11))}`, `,${YEARS.map(() => MONTHS)}`, `Fund,${FUND}`, `Index,${INDEX}`],
    ],
  ])("%s", (_, rows) => expectRead(lines(...rows), { Fund: FUND, Index: INDEX }));

  test.each([
    (y, f, i) => [`${y},Fund,${f}`, `,Russell 2000,${i}`],
    (y, f, i) => [`Fund,${y},${f}`, `Russell 2000,${y},${i}`],
    (y, f, i) => [`'${y - 2000},Fund,${f}`, `Russell 2000,,${i}`],
  ])("an index has a number in its name", (row) =>
    expectRead(lines(`,,${MONTHS}`, byYear(row)), { Fund: FUND, "Russell 2000": INDEX }),
  );

  test("the fund's rows have no name", () =>
    expectRead(
      lines(
        `,${MONTHS}`,
        byYear((y, f, i) => [`${y},${f}`, `Index,${i}`]),
      ),
      { x: FUND, Index: INDEX },
    ));
});

describe("what is not guessed", () => {
  test.each([
    ["two rows without names", [`Year,${MONTHS}`, byYear((y, f, i) => [`${y},${f}`, `,${i}`])], "conflicting-dates", 3],
    ["when a year from July starts", [`Year,${FISCAL}`, byYear((y, f) => `${y},${f}`)], "ambiguous-date", 2],
    ["fiscal quarters", ["Year,Q1,Q2,Q3,Q4", byYear((y, f) => `${split(y)},${f.slice(0, 4)}`)], "ambiguous-date", 2],
    ["half-years", ["Year,H1,H2", byYear((y, f) => `${y},${f.slice(0, 2)}`)], "bad-date", 1],
    ["months without a year", [`Fund,${MONTHS}`, `A,${year(FUND, 0)}`], "bad-date", 2],
    [
      "text among the values",
      [`Month,${YEARS}`, byMonth((m, f) => `${m},${m === "Mar" ? "x,0.1,0.1" : f}`)],
      "bad-number",
      4,
    ],
  ])("%s", (_, rows, code, line) => expect(errorIn(returns(lines(...rows)))).toMatchObject({ code, origin: { line } }));

  test("a name that is spelled in two ways", () => {
    const rows = byYear((y, f, i) => [`${y},${y === 2020 ? "FUND" : "Fund"},${f}`, `,Index,${i}`]);
    expect(codesOf(returns(lines(`,,${MONTHS}`, rows)))).toEqual(["similar-names"]);
  });

  test("a mistyped month is named", () => {
    const loaded = returns(
      lines(
        `Month,${YEARS}`,
        byMonth((m, f) => `${m.replace("Feb", "Fxb")},${f}`),
      ),
    );
    expect(codesOf(loaded)).toContain("data-left-out");
    expect(seriesIn(loaded).x.slice(0, 3)).toEqual([FUND[0], null, FUND[2]]);
  });

  test("quintiles, and tickers that spell months, stay assets", () => {
    const names = (header, label) =>
      Object.keys(
        seriesIn(
          returns(
            lines(
              `Date,${header}`,
              byYear((y, f) => `${label(y)},${f.slice(0, 5)}`),
            ),
          ),
        ),
      );
    expect(names("Q1,Q2,Q3,Q4,Q5", String)).toHaveLength(5);
    expect(names("JAN,FEB,MAR,APR,MAY", (y) => `${y}-12-31`)).toHaveLength(5);
  });
});
