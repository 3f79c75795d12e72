// The terminal's text for made-up results, in which every figure is different.
import { expect, test } from "vitest";
import { optimizeText } from "../../server/src/cli/optimize-text.js";
import { ACCOUNT, OPTIMIZE, withMain } from "../editor/fixture.js";

const linesOf = (result) => optimizeText(result, false).map((line) => line.trim().replace(/ +/g, " "));

test("with holdings, now against proposed and the orders come first", () => {
  expect(linesOf(ACCOUNT).slice(0, 13)).toEqual([
    "Holding on is as good: the expected gain in reward, +5.6 ± 7.0 points a year before costs, is within noise.",
    "",
    "Now against proposed, expected per year",
    "return volatility CVaR",
    "now 9.1% 15.0% 8.5%",
    "proposed 14.7% 15.0% 8.5%",
    "CVaR is the mean loss in the worst 5% of months.",
    "The proposal's figures are net of the trades' cost, counted once in the year.",
    "",
    "1 order, at the prices of 2019-12",
    "shares price value now after",
    "sell AAPL 24 50.00 1,200.00 50.0% 39.8%",
    "Cost 5.00, turnover 10.0%. 12.50 stays in cash.",
  ]);
});

test("a fractional order keeps its decimals", () => {
  const [trade] = OPTIMIZE.trades.trades;
  const trades = { ...OPTIMIZE.trades, trades: [{ ...trade, order: { ...trade.order, shares: -0.0045 } }] };
  expect(linesOf({ ...OPTIMIZE, trades }).join()).toContain("sell AAPL 0.0045 ");
});

test("a projection gives its range and its chances, beside those of the holdings", () => {
  expect(linesOf(ACCOUNT)).toEqual(
    expect.arrayContaining([
      "year 2 812 1,230 2,050",
      "year 2, current 700 1,110 1,900",
      "The chance of reaching 1,500 is 25%; with the current portfolio, 20%.",
      "The chance of running out is under 1%; with the current portfolio, 2%.",
    ]),
  );
});

test("an edge within noise is the first line, and no in-sample figure is printed", () => {
  const edge = { benchmark: { difference: 0.5, margin: 0.62, isWithinNoise: true } };
  const lines = linesOf({ ...withMain({ edge }), trades: undefined });
  expect(lines[0]).toBe("The expected edge over SPY is within noise.");
  expect(lines).toContain("plug-in 11.4% 15.0% 4.4% 10.0% 0.40% 0.44 ± 0.62");
  expect(lines.join()).not.toMatch(/1\.77|19\.0%/);
});
