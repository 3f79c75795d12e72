// Tables with a row for each asset, and tables of correlations and scores, as they are published.
import { describe, expect, test } from "vitest";
import { isoDate } from "../../server/src/data/calendar.ts";
import { readCorrelations } from "../../server/src/data/facts/correlations.ts";
import { readFacts } from "../../server/src/data/facts/fact-table.ts";
import { readScores } from "../../server/src/data/facts/scores.ts";
import { orRefusal, Refusal } from "../../server/src/findings/finding.ts";
import { nearestCorrelation } from "../../server/src/strategy/nearest-correlation.ts";
import { lines, memoryFiles, styled, workbook } from "../data/support.js";
import { randomFor } from "../support/problems.js";
import { expectClose } from "../support/reference.js";

const ASSETS = ["A", "B", "C"];
const [SOURCE, AT] = [{ file: "t" }, ["key"]];
const accessTo = (content) => ({ files: memoryFiles({ t: content }), findings: [] });

function returnsIn(content, known = ASSETS, access = accessTo(content)) {
  return ASSETS.map(readFacts(access, SOURCE, AT, new Set(known), "Return").numbers("Return").of);
}
const matrixIn = (content, assets = ASSETS) =>
  readCorrelations(accessTo(content), SOURCE, AT, new Set(assets)).among(assets);

function expectRefused(read, code, words, line) {
  const { findings } = orRefusal(read);
  expect(findings).toMatchObject([{ code, message: expect.stringContaining(words) }]);
  expect(findings[0].origin?.line).toBe(line);
}

describe("a column of figures", () => {
  const percent = (value) => styled(2, value);

  test.each(
    Object.entries({
      "percent signs": lines("Asset,Return", "A,7.5%", "B,-1%", "C,4%"),
      "other assets, in another order": lines("Asset,Return", "Z,9%", "C,4%", "Y,bad", "B,(1%)", "A,7.5%"),
      "decimal commas beside text": lines("Asset;Kind;Return", "A;x;0,075", "B;y;-0,01", "C;z;0,04"),
      "the units in the header": lines("Asset\tReturn (%)", "A\t7.5", "B\t−1", "C\t4"),
      "titles, headings and notes": lines(
        ...["Forecasts, 2026", "Currency,USD", "", "Asset,Return", "Equities,", "A,7.5%", "B,-1%", "C,", "C,4%"],
        ...["Total,10.5%", "", "Source: simulated"],
      ),
      "a header of two rows": lines(",Ten years,,Risk", "Asset,Return,Yield,Risk", "A,7.5%,,", "B,-1%,,", "C,4%,,"),
      "names after their category": lines("Kind,Asset,Return", "x,A,7.5%", "x,B,-1%", "y,C,4%"),
      "a workbook's second sheet": workbook({
        Cover: [["Forecasts"]],
        Data: [[null, "Return"], ...[0.075, -0.01, 0.04].map((value, i) => [ASSETS[i], percent(value)])],
      }),
    }),
  )("is read with %s, whether or not the assets are known", (_, content) => {
    for (const known of [ASSETS, []]) expectClose(returnsIn(content, known), [0.075, -0.01, 0.04], 1e-17);
  });

  test.each([
    [["A,7.5%", "B,x", "C,4%"], "bad-number", 'for B under "Return"', 3],
    [["A,7.5%", "B,1", "C,4%"], "bad-number", "no percent sign", 3],
    [["A,7.5%", "B,1,5%", "C,4%"], "ragged-row", "the row of B has 3 cells", 3],
    [["A,7,5", "B,1,5", "C,4,0"], "ragged-row", "the row of A", 2],
    [["A,7.5%", "B,1%", "C,4%", "B,2%"], "bad-table", "B has a second row", 5],
    [['A,"1,250"', "B,1", "C,4"], "ambiguous-decimal", "1250 or 1.25", 2],
    [["X,7.5%", "Y,1%"], "no-table", "no row names an asset", undefined],
  ])("%j is refused", (rows, ...fault) => expectRefused(() => returnsIn(lines("Asset,Return", rows)), ...fault));

  test("a misspelt column is mended by a fix", () => {
    const { findings } = orRefusal(() => returnsIn(lines("Asset,Retrun", "A,1%")));
    expect(findings[0].fixes[0].edits).toEqual([{ op: "set", path: ["key", "column"], value: "Retrun" }]);
  });

  test("a name in another spelling is taken with a notice, unless two could be meant", () => {
    const access = accessTo(lines("Ticker,Weight", "BRKB,1", "a+,2", "a-,3"));
    const table = readFacts(access, SOURCE, AT, new Set(["BRK-B", "A"]));
    expect(table.names).toEqual(["BRK-B", "a+", "a-"]);
    expect(access.findings).toMatchObject([{ code: "name-respelled", message: 't: read "BRKB" as BRK-B.' }]);
  });

  test("a table of text alone is read, below a preamble", () => {
    const content = lines("Fund;Simulated fund", "", "Ticker;Region", "Z;Asia, ex Japan", "A;NA", "B;-");
    const table = readFacts(accessTo(content), SOURCE, AT, new Set(ASSETS));
    expect(["Z", ...ASSETS].map((name) => table.text(name, "Region"))).toEqual([
      "Asia, ex Japan",
      "NA",
      undefined,
      undefined,
    ]);
  });

  test("a file is read again only when it changes", () => {
    const contents = { t: lines("Asset,Return", "A,11%", "B,12%", "C,13%") };
    const access = { files: memoryFiles(contents), findings: [] };
    const first = () => returnsIn(undefined, ASSETS, access)[0];
    expect([first(), first(), access.files.reads.length]).toEqual([0.11, 0.11, 1]);
    contents.t = contents.t.replace("11", "21");
    expect([first(), access.files.reads.length]).toEqual([0.21, 2]);
  });
});

describe("correlations", () => {
  test.each(
    Object.entries({
      whole: [",A,B,C", "A,1,0.5,-0.2", "B,0.5,1,0.3", "C,-0.2,0.3,1"],
      "a ragged lower triangle": ["Simulated", ",A,B,C", "A,1", "B,0.5,1", "C,-0.2,0.3,1"],
      "an upper triangle in percent": [";A;B;C", "A;100%;50%;-20%", "B;;100%;30%", "C;;;100%"],
      "a triangle without its diagonal": [",A,B,C", "A,-,,", "B,0.5,-,", "C,-0.2,0.3,-"],
      "a header without its corner": ["A,B,C", "A,1,0.5,-0.2", "B,0.5,1,0.3", "C,-0.2,0.3,1"],
      "columns in another order": [",C,Z,A,B", "B,0.3,0,0.5,1", "A,-0.2,0,1,0.5", "Z,0,1,0,0", "C,1,0,-0.2,0.3"],
      "numbered columns after the forecasts": [
        "No,Asset,Return,1,2,3",
        "1,A,5%,1",
        "2,B,4%,0.5,1",
        "3,C,3%,-0.2,0.3,1",
      ],
      "no header": ["A,1,,", "B,0.5,1,", "C,-0.2,0.3,1"],
    }),
  )("are read from %s", (_, rows) => {
    expectClose(matrixIn(lines(rows)), [1, 0.5, -0.2, 0.5, 1, 0.3, -0.2, 0.3, 1], 0);
  });

  test.each([
    [["A,1,0.4,", "B,0.5,1,", "C,0,0,1"], "invalid-matrix", "both 0.5 and 0.4", 3],
    [["A,1,,", "B,50,1,", "C,0,0,1"], "invalid-matrix", "no correlation", 3],
    [["A,1,,", "B,0.5,1,", "C,,0,1"], "missing-fact", "of C and A", 4],
    [["A,1,0.5,0.2", "B,1,0.3", "C,1"], "invalid-matrix", "B with itself", 3],
    [["A,1,,", "B,0.5,1,"], "missing-fact", "no row and column for C", undefined],
  ])("%j is refused", (rows, ...fault) => expectRefused(() => matrixIn(lines(",A,B,C", rows)), ...fault));

  test("the nearest valid matrix is that of Higham's (2002) example", () => {
    const nearest = nearestCorrelation(Float64Array.of(1, 1, 0, 1, 1, 1, 0, 1, 1), 3);
    expectClose(nearest, [1, 0.7607, 0.1573, 0.7607, 1, 0.7607, 0.1573, 0.7607, 1], 5e-5);
  });
});

describe("scores", () => {
  const scoresIn = (content, column) => readScores(accessTo(content), { ...SOURCE, column }, AT, ASSETS);

  test.each([
    [lines("Date,A,B,Z", "2020-01-01,1,-99,0", "2020-04-01,,3,0", "2020-07-01,-2,4,0"), undefined],
    [
      lines("Date,Ticker,Rank,Score", [
        "2020-Q3,A,1,-2",
        "2020-Q1,A,1,1",
        "2020-Q2,A,2,",
        "2020-Q1,B,2,-99",
        "2020-Q2,B,1,3",
        "2020-Q3,B,2,4",
      ]),
      "Score",
    ],
  ])("are known at the end of their periods", (content, column) => {
    const { frequency, byAsset } = scoresIn(content, column);
    expect([frequency, ...byAsset.keys()]).toEqual(["quarterly", "A", "B"]);
    expect([...byAsset.get("A").ends].map(isoDate)).toEqual(["2020-03-31", "2020-06-30", "2020-09-30"]);
    expect([...byAsset.values()].flatMap(({ values }) => [...values])).toEqual([1, NaN, -2, -99, 3, 4]);
  });

  test("a bad cell is refused at its row", () => {
    const content = lines("Date,A,B", "2020-01,1,2", "2020-02,1..5,3", "2020-03,2,4");
    expectRefused(() => scoresIn(content), "bad-number", "1..5", 3);
  });
});

describe("a mutated table", () => {
  const FORECASTS = ["Simulated", "Asset,Kind,Return,Risk", "A,x,7.5%,16%", "B,y,-1.5%,5%", "Z,y,2%,3%", "C,x,4.5%,9%"];
  const MATRIX = [",A,B,C", "A,1,,", "B,0.5,1,", "C,-0.2,0.3,1"];
  const MARKS = [...',;\t"\n\r%.- 0A\0é', ""];

  function mutated(text, random) {
    const at = random.below(text.length);
    const piece = random.below(4) > 0 ? MARKS[random.below(MARKS.length)] : text.slice(random.below(text.length));
    return text.slice(0, at) + piece + text.slice(at + random.below(3));
  }

  test.each([
    ["of forecasts", FORECASTS, returnsIn],
    ["of correlations", MATRIX, matrixIn],
  ])("%s is read or refused, and a row that did not change keeps its value", (_, rows, read) => {
    const original = [...read(lines(rows))];
    const seen = { read: 0, refused: 0 };
    for (let seed = 0; seed < 2000; seed++) {
      const random = randomFor(seed);
      const k = random.below(rows.length);
      const content = lines(rows.with(k, mutated(rows[k], random)));
      const outcome = orRefusal(() => [...read(content)]);
      seen[outcome instanceof Refusal ? "refused" : "read"]++;
      if (outcome instanceof Refusal) continue;
      const changed = ASSETS.indexOf(rows[k][0]);
      const isOwn = (i) => (original.length === 3 ? [i] : [i % 3, Math.floor(i / 3)]).includes(changed);
      expect(
        outcome.filter((_, i) => !isOwn(i)),
        content,
      ).toEqual(original.filter((_, i) => !isOwn(i)));
    }
    expect(Math.min(seen.read, seen.refused)).toBeGreaterThan(200);
  });

  test("in a workbook never throws", () => {
    const book = workbook({ Data: FORECASTS.map((row) => row.split(",")) });
    let refused = 0;
    for (let seed = 0; seed < 300; seed++) {
      const random = randomFor(seed);
      const bytes = book.with(random.below(book.length), random.below(256));
      const outcome = orRefusal(() => returnsIn(bytes));
      if (outcome instanceof Refusal) refused++;
      else expect(outcome).toEqual([0.075, -0.015, 0.045]);
    }
    expect(refused).toBeGreaterThan(50);
  });
});
