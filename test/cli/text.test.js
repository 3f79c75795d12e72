// The terminal's text for made-up results, in which every figure is different.
import { expect, test } from "vitest";
import { optimizeText } from "../../server/src/cli/optimize-text.js";
import { ACCOUNT, constraint, OPTIMIZE, withMain } from "../editor/fixture.js";

const linesOf = (result, showsAll = false) =>
  optimizeText(result, showsAll).map((line) => line.trim().replace(/ +/g, " "));

test("with holdings, the verdict and the orders come first", () => {
  const lines = linesOf(ACCOUNT);
  expect(lines[0]).toMatch(/^Undecided: /);
  expect(lines.slice(4, 7)).toEqual([
    "1 order, if you decide to trade",
    "order shares price value now after",
    "sell AAPL 24 50.00 1,200.00 50.0% 39.8%",
  ]);
});

test("a fractional order keeps its decimals", () => {
  const [trade] = OPTIMIZE.trades.trades;
  const trades = { ...OPTIMIZE.trades, trades: [{ ...trade, order: { ...trade.order, shares: -0.0045 } }] };
  expect(linesOf({ ...OPTIMIZE, trades }).join()).toContain("sell AAPL 0.0045 ");
});

test("a projection gives its range and its chances, beside those of the holdings", () => {
  expect(linesOf(ACCOUNT)).toEqual(
    expect.arrayContaining(["npeb 812 1,230 2,050 25% under 1%", "holdings 700 1,110 1,900 20% 2%"]),
  );
});

test("a doubt is the first line, and in-sample figures are printed only on request, each by its name", () => {
  const edge = { benchmark: { difference: 0.5, margin: 0.62, isWithinNoise: true } };
  const result = { ...withMain({ edge }), trades: undefined };
  const lines = linesOf(result);
  expect(lines[0]).toMatch(/^The data cannot tell whether this portfolio beats SPY/);
  expect(lines).toContain("plug-in 11.4% 15.0% 4.4% 10.0% 0.4% 0.44 ± 0.62");
  expect(lines.join()).not.toMatch(/1\.77|19\.0/);
  expect(linesOf(result, true)).toEqual(
    expect.arrayContaining(["… bootstrap 18.00% 9.00% 12.00% 1.77", "… textbook 19.00% 9.00% 12.00% 1.77"]),
  );
});

test("a long limit and many methods stay on the screen, and lose nothing", () => {
  const terms = Array.from({ length: 30 }, (_, k) => `Asset${k}`);
  const constraints = [constraint(["linear", 0], `${terms.join(" + ")} <= 60%`, 0.6, 0.6, { status: "binding" })];
  const [main, other] = withMain({ constraints }).methods;
  const variants = terms.slice(0, 12).map((name) => ({ ...other, name: `Variant${name}` }));
  const lines = optimizeText({ ...OPTIMIZE, trades: undefined, methods: [main, ...variants] }, false);
  expect(lines.filter((line) => !line.endsWith(".") && line.length > 100)).toEqual([]);
  expect(lines.join(" ").split(" ")).toEqual(expect.arrayContaining(terms));
  expect(lines.join(" ").match(/90\.0%/g)).toHaveLength(variants.length);
});
