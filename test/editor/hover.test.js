import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { hoverAt } from "../../server/src/editor/hover/hover.js";
import { render } from "../../server/src/editor/prose.js";
import { EVERYTHING, fuzzRuns } from "../syntax/support.js";
import { analysisOf, BACKTEST, OPTIMIZE, SIMULATE, withCursor } from "./fixture.js";

const ALL = { optimize: OPTIMIZE, backtest: BACKTEST };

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
      "weight (plug-in) 100.0%",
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
  ["la‸mbda:", ["1 6.10% 0.90 -0.01 ± 0.51", "4 ★ 3.25% 1.77 -0.04 ± 0.51", "η = 1.25"]],
  ["- ‸4", ["npeb at λ = 4, the chosen one", "η = 1.25", "Effective risk aversion 6.5", "AAPL 40.0%", "optimistic"]],
  ["- ‸1 #", ["npeb at λ = 1\n", "AAPL 70.0%"]],
  ["plu‸g-in", ["Markowitz", "IR 0.55 est. · 0.13 ± 0.51 realised", "cannot tell plug-in from npeb"]],
  ["tech <= 6‸0%", ["It binds", "one percentage point", "reward by +0.031 and volatility by -0.012"]],
  ["te‸ch <= 60%", ["A group of 2 assets", "Shadow price"]],
  [">= 0‸.5", ["It does not bind: the two sides differ by 20.0 percentage points"]],
  ["MSFT = 2‸%", ["equilibrium gives 0.50%", "1.25%"]],
  ["pr‸ior:", ["4.0% in the mean and 50.0% in the covariance", "AAPL 5.00% 20.00%"]],
  ["hol‸dings:", ["AAPL sell 24 shares 50.0% 39.8%", "12.5 stays in cash"]],
  ["back‸test:", ["2 test periods", "npeb 0.03 ± 0.51 1.60"]],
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

test("on a simulation", () => {
  expect(hover("simulation: { periods: 6 }", 2, { simulate: SIMULATE })).toContain("oracle 4 5.00% ± 0.02%");
});

test("the smallest file explains its answer", () => {
  expect(hover("data:\n  prices: prices.csv", 1)).toMatch(/npeb at λ = 4[^]*AAPL 40.0%/);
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
