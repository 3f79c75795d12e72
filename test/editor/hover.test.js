import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { hoverAt } from "../../server/src/editor/hover/hover.js";
import { render } from "../../server/src/editor/prose.js";
import { EVERYTHING, fuzzRuns } from "../syntax/support.js";
import { ACCOUNT, analysisOf, BACKTEST, OPTIMIZE, SIMULATE, withCursor, withMain, withPoint } from "./fixture.js";

const ALL = { optimize: ACCOUNT, backtest: BACKTEST };

function hover(text, offset, ...results) {
  const found = hoverAt(analysisOf(text, ...results), offset);
  return found && render(found.blocks, false).replace(/ +/g, " ");
}

test.each([
  ["wi‸ndow:", ["Train on the last n periods", "Unit: periods of the data", "In years: 10"]],
  [
    "  m‸ax:",
    ["largest weight", "Unit: a share of the portfolio's value", "Default: none", "At the limit: AAPL and Long/Short"],
  ],
  ["units: per‸cent", ["5 is 5%."]],
  ["pri‸ces.csv", ["shape wide", "frequency daily", "2010-01-04 to 2019-12-31", "4 series", "Left out: Volume."]],
  ["bo‸ok.xlsx", ["1 series: SPY"]],
  [
    "held [AA‸PL",
    [
      "mean, per year 21.0%",
      "volatility, per year 31.0%",
      "weight (npeb) 40.0%",
      "weight (plug-in) 90.0%",
      "120 periods, 2010-01 to 2019-12",
      "sell 24",
      "From prices.csv",
    ],
  ],
  ["07‸00", ["Left out: it has no return in 2010-01."]],
  [
    "held [AAPL, MS‸FT",
    [
      "intercept 4.8% 2.4%",
      "lag 1 0.21 0.09",
      "α 0.11, β 0.83",
      "returns to 14.1% a year",
      "mean 12.0%, volatility 17.3%",
    ],
  ],
  ["mo‸del:", ["lag 1 0.21 ± 0.09", "12.0% 17.3%"]],
  ["  te‸ch: [", ["A group of 2 assets", "Together 60.0%", "MSFT 20.0%"]],
  [
    "la‸mbda:",
    ["λ 1 13.1% 15.0% 0.61 1.61 1.61 -0.01 ± 0.51", "λ 4 ★ 14.7% 15.0% 0.77 1.77 1.77 -0.04 ± 0.51", "η = 1.25"],
  ],
  [
    "- ‸4",
    [
      "Expect a mean return of 14.7% ± 9.0% a year, at a volatility of 15.0%",
      "Over SPY: +7.7%, tracking error 10.0%, information ratio 0.77 ± 0.62",
      "bootstrap 18.00% 9.00% 12.00% 1.77",
      "Bootstrap is the paper's estimate",
      "CVaR 8.5% expected, 6.6% in the window",
      "worst 5% of months",
      "Effective risk aversion 6.5",
      "AAPL 40.0%",
    ],
  ],
  ["- ‸1 #", ["npeb at λ 1\n", "AAPL 70.0%"]],
  [
    "plu‸g-in",
    ["Markowitz", "plug-in at λ 4", "realised a ratio of 0.13 ± 0.51", "the gap from npeb to plug-in may be chance"],
  ],
  ["com‸pare:", ["shrunk at λ 8 13.6% 15.0% 8.5% 6.6% 10.0% 2.6% 0.66 ± 0.62", "holdings 9.1%", "mean − 4 · variance"]],
  ["tech <= 6‸0%", ["It binds", "one percentage point", "reward by +0.031 and volatility by -0.012"]],
  ["te‸ch <= 60%", ["A group of 2 assets", "Shadow price"]],
  [">= 0‸.5", ["It does not bind: the two sides differ by 20.0 points"]],
  ["MSFT = 2‸%", ["equilibrium gives 0.50%", "1.25%"]],
  ["pr‸ior:", ["4.0% in the mean and 50.0% in the covariance", "AAPL 5.00% 20.00%"]],
  [
    "hol‸dings:",
    ["Undecided", "holdings 9.1% 15.0% 8.5%", "sell AAPL 24 50.00 1,200.00 50.0% 39.8%", "leaves 12.50 in cash"],
  ],
  ["back‸test:", ["2 months", "npeb 0.03 ± 0.51 0.29 0.4% 3.5% 13.0% 12.0%", "SPY 10.1%"]],
])("on %s", (marked, expected) => {
  const [part, offset] = withCursor(marked);
  expect(EVERYTHING).toContain(part);
  const text = hover(EVERYTHING, EVERYTHING.indexOf(part) + offset, ALL);
  for (const words of expected) expect(text).toContain(words);
});

test("a model shows its own fits, not those of a method that overrides it", () => {
  const text = "model: ar\nmethod: { model: srg }";
  expect(hover(text, 1)).not.toContain("lag 1 0.21");
  expect(hover(text, text.lastIndexOf("model"))).toContain("lag 1 0.21");
});

test("without expected figures, the hover says why and names each in-sample figure", () => {
  const points = [{ ...OPTIMIZE.methods[0].points[1], expected: null, own: null, whyNoExpected: "It is too short." }];
  const text = hover("method: npeb", 9, { optimize: withMain({ chosen: 0, points }) });
  expect(text).toContain("There are no expected figures. It is too short.");
  expect(text.match(/^.*1\.77.*$/gm).map((row) => row.split(/[ ,]/)[0])).toEqual(["bootstrap", "textbook"]);
});

test("against a rate, the words are Sharpe ratio and volatility", () => {
  const benchmark = { name: "3% a year", isRiskless: true };
  const results = { optimize: { ...OPTIMIZE, benchmark }, backtest: { ...BACKTEST, benchmark } };
  const text = "method: npeb\ncompare: [plug-in]\nbacktest: {}";
  const all = [9, 14, 34].map((offset) => hover(text, offset, results)).join();
  expect(all).toContain("Over 3% a year: Sharpe ratio 0.77");
  expect(all).not.toMatch(/tracking|information ratio|\bIR\b/);
});

test("a table, a column and a value say what they are, and how much of them is held", () => {
  const text = "universe: { attributes: facts.csv }\nconstraints:\n  each: { sector: {} }\n  linear: [Energy <= 10%]";
  const sector = { name: "sector", kind: "text", values: ["Energy", "Tech"] };
  const tables = [{ file: "facts.csv", columns: [sector], rows: [{ name: "AAPL" }], notes: [] }];
  const analysis = {
    ...analysisOf(text, { optimize: withPoint({ exposures: { sector: { Energy: 0.08 } } }) }),
    tables,
  };
  const on = (word) => render(hoverAt(analysis, text.indexOf(word) + 1).blocks, false).replace(/ +/g, " ");
  expect(on("facts")).toMatch(/1 row: AAPL[^]*sector Energy and Tech/);
  expect(on("sector")).toContain("Energy 8.0%");
  expect(on("Energy")).toMatch(/The assets whose sector is Energy[^]*Energy 8\.0%/);
});

test("an assumed mean says how far its weight moves for a point", () => {
  const optimize = { ...withMain({ sensitivity: { AAPL: 0.26 } }), basis: "assumptions" };
  const text = "assumptions: { mean: { AAPL: 7% } }";
  expect(hover(text, text.indexOf("AAPL") + 1, { optimize })).toContain(
    "the weight of AAPL would move by +26.0 points",
  );
  expect(hover(text, text.indexOf("7%") + 1, { optimize })).toContain("AAPL 21.0% 31.0% 40.0% +26.0%");
});

test("on a simulation", () => {
  expect(hover("simulation: { periods: 6 }", 2, { simulate: SIMULATE })).toContain(
    "oracle λ 4 3.00% 2.00% 5.00% ± 0.02%",
  );
});

test("the smallest file explains its answer", () => {
  expect(hover("data:\n  prices: prices.csv", 1)).toMatch(/npeb at λ 4[^]*AAPL 40.0%/);
});

test("figures carry their warning, and a key's meaning does not", () => {
  expect(hover("lambda: [4, 9]", 9, ALL, "lambda: [4]")).toMatch(/^Stale/);
  expect(hover("lambda: [4, 9]", 12, ALL, "lambda: [4]")).toBeUndefined();
  expect(hover("name: x", 1, ALL, "")).not.toMatch(/Stale/);
  const optimize = { ...OPTIMIZE, provisional: { resamples: 50, of: 500 } };
  expect(hover("lambda: [4]", 9, { optimize })).toMatch(/^Provisional: 50 of 500/);
});

test("a comment, a blank and an unknown key have no hover", () => {
  for (const offset of [3, 11, 14]) expect(hover("# lambda: \n\nwhat: 3", offset)).toBeUndefined();
});

test("a Markdown renderer shows any name as the text that it is", () => {
  const markdown = new MarkdownIt({ html: true, linkify: true });
  const parts = [
    "<img src=x onerror=y>",
    "[x](command:quit)",
    "![",
    "](",
    "http://a.example",
    "www.a.example",
    "me@a.example",
  ];
  const marks = [..."`*_|\\#>-+=~&;<()!$ a1.", "&lt;", "$(alert)", "1. ", "1) ", "---"];
  const name = fc
    .array(fc.constantFrom(...parts, ...marks), { minLength: 1, maxLength: 6 })
    .map((all) => all.join("").trim());
  const property = fc.property(name.filter(Boolean), (text) => {
    const html = markdown.render(render([{ heading: text }, text, { table: [[text]] }], true));
    const escaped = markdown.utils.escapeHtml(text);
    const cell = `<table>\n<thead>\n<tr>\n<th style="text-align:left">${escaped}</th>\n</tr>\n</thead>\n</table>\n`;
    expect(html).toBe(`<p><strong>${escaped}</strong></p>\n<p>${escaped}</p>\n${cell}`);
  });
  fc.assert(property, fuzzRuns(500));
  expect(render(["a\n\n# b\u001b[31m\u202e$(zap)"], true)).toBe("a \\# b\uFFFD\\[31m\uFFFD\\$\\(zap\\)");
});
