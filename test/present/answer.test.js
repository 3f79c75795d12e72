// Verdicts and large figures for made-up results, in which every figure is different.
import { describe, expect, test } from "vitest";
import { answerText, verdictOf } from "../../server/src/present/answer.js";
import { backtestVerdicts, testSpanText } from "../../server/src/present/backtest.js";
import { headlinesOf } from "../../server/src/present/headline.js";
import { ordersSection } from "../../server/src/present/trading.js";
import { ACCOUNT, BACKTEST, BELIEVED, constraint, OPTIMIZE, withMain, withPoint } from "../editor/fixture.js";

const edge = (difference, margin) => ({ difference, margin, isWithinNoise: Math.abs(difference) <= margin });

function tiles(result, { trades, point = result.methods[0].points[result.methods[0].chosen] } = {}) {
  return headlinesOf({ ...result, trades }, result.methods[0], point).map(({ label, value, now, notes }) =>
    [label, value, now, ...notes].filter(Boolean).join(" | "),
  );
}

describe("the large figures", () => {
  test("are the expected ones, with the portfolio's own beside those over the benchmark", () => {
    expect(tiles(OPTIMIZE)).toEqual([
      "Expected return | 14.7% | 5.7% to 23.7%",
      "Volatility | 15.0% | a typical year's swing",
      "Over SPY | +7.7% | +1.7% to +13.7% | tracking error 10.0%",
      "Information ratio | 0.77 | 0.15 to 1.39",
    ]);
  });

  test("speak of a Sharpe ratio against a rate, and never of a tracking error", () => {
    const said = tiles({ ...OPTIMIZE, benchmark: { name: "cash", isRiskless: true } }).join("\n");
    expect(said).toContain("Sharpe ratio | 0.77");
    expect(said).not.toMatch(/tracking|information/i);
  });

  test("do not take a total return for one over the benchmark", () => {
    const said = tiles(withMain({ objective: "total" }));
    expect(said.slice(2)).toEqual([expect.stringMatching(/^CVaR \| 8\.5%/), expect.stringMatching(/0\.77.*over SPY$/)]);
  });

  test("are absent where nothing is expected, whatever the estimate", () => {
    expect(tiles(withPoint({ expected: null, own: null }))).toEqual([]);
  });

  test("set the holdings beside the proposal, and count the orders of the answer only", () => {
    const { trades, methods } = ACCOUNT;
    const said = tiles(ACCOUNT, { trades });
    expect(said[0]).toMatch(/^Expected return \| 14\.7% \| 9\.1%/);
    expect(said[3]).toBe("Orders | 1 | if you decide to trade | cost 5.00 | prices of 2019-12");
    expect(tiles(ACCOUNT, { trades, point: methods[0].points[0] })[3]).toMatch(/^Information ratio/);
  });
});

test("a belief leads the figures and the sentences, and history is named beside it", () => {
  const optimize = withPoint(BELIEVED, { belief: "prior", edge: { equalWeights: edge(0.1, 0.6) } });
  expect(tiles(optimize)[0]).toBe("Expected return | 5.0% | under your prior | 14.7% by history");
  expect(answerText(optimize)).toMatch(
    /^Under your prior, expect a mean return of 5\.0%.*By history, expect a mean return of 14\.7%.*History alone/,
  );
  expect(verdictOf({ optimize })[0]).toBe("Under your prior, expect 5.0% a year; by history, 14.7%.");
});

describe("the verdict on a portfolio", () => {
  const on = (benchmark, equalWeights, more) =>
    verdictOf({ optimize: withMain({ edge: { benchmark, equalWeights }, ...more }) });

  test("says that an edge within noise is unknown, and not that there is none", () => {
    expect(on(edge(0.3, 0.6), edge(0.1, 0.6))).toEqual([
      "The data cannot tell whether this portfolio beats SPY or equal weights in information ratio.",
    ]);
  });

  test("puts a shortfall first, and then the benchmark before equal weights", () => {
    expect(on(edge(0.9, 0.6), edge(0.1, 0.6)).join(" ")).toMatch(/beat SPY.*cannot tell.*equal weights/);
    expect(on(edge(0.9, 0.6), edge(-0.7, 0.6))[0]).toMatch(/trail equal weights/);
  });

  test("opens with a broken limit", () => {
    const constraints = [constraint(["max"], "max: 10%", 0.4, 0.1, { status: "broken" })];
    expect(on(edge(1, 0.5), undefined, { constraints })[0]).toBe("This portfolio breaks “max: 10%”.");
  });

  test("holds the user's own mix against equal weights only where those are listed", () => {
    const optimize = withMain({ rule: "fixed", edge: { equalWeights: edge(-0.7, 0.6) } });
    expect(verdictOf({ optimize })).toEqual([]);
    const methods = [...optimize.methods, { ...optimize.methods[1], isEqualWeight: true }];
    expect(verdictOf({ optimize: { ...optimize, methods } })[0]).toMatch(/trail equal weights/);
  });

  test("gives the range where a level is out of reach", () => {
    const optimize = withPoint({ level: 0.3, levelsInReach: [0.04, 0.15] }, { levelMeasure: "volatility" });
    expect(verdictOf({ optimize })).toEqual(["A volatility of 30% is out of reach: npeb can have 4.0% to 15.0%."]);
  });
});

describe("the verdict on trading", () => {
  const holding = (current) => ({ ...ACCOUNT, current: { ...ACCOUNT.current, ...current } });

  test.each([
    ["trade", "breaks-limit", { broken: ["max: 35%"] }, "Trade: the holdings break “max: 35%”.", "1 order"],
    ["trade", "idle-cash", { cash: 0.996 }, "Trade: 99.6% of the account is cash", "1 order"],
    ["trade", "debt", { cash: -0.2 }, "Trade: the account has borrowed 20.0%", "1 order"],
    ["trade", "clear-gain", {}, "Trade: the expected gain is clear", "1 order"],
    ["hold", "costs-more", {}, "Hold: trading is expected to gain no more", "1 order, only to reach the target"],
    ["undecided", "within-noise", {}, "Undecided: ", "1 order, if you decide to trade"],
  ])("%s, for %s, says why and what the orders are for", (verdict, reason, more, lead, title) => {
    const optimize = holding({ verdict, reason, ...more });
    expect(verdictOf({ optimize })[0]).toContain(lead);
    expect(ordersSection(optimize).title).toBe(title);
  });

  test("that is undecided says how the two differ", () => {
    const said = verdictOf({ optimize: ACCOUNT }).join(" ");
    expect(said).toContain("+5.6% ± 7.0% a year");
    expect(said).toContain("expected return goes from 9.1% to 14.7%, and the volatility stays at 15.0%");
    expect(said).not.toMatch(/as good|no difference|alike/);
  });

  test("rests on the user's views, with history beside them", () => {
    const current = { ...ACCOUNT.current, gainIfViewsHold: { ...edge(0.012, 0.02), lambda: 4 } };
    const [, said] = verdictOf({ optimize: { ...withPoint(BELIEVED), current } });
    expect(said).toMatch(/^If your views hold, .* \+1\.2% ± 2\.0%.* By history, the change is \+5\.6% ± 7\.0%\.$/);
  });

  test("counts the tax, and the orders say what it leaves out", () => {
    const trades = { ...ACCOUNT.trades, money: { ...ACCOUNT.trades.money, gain: 500, tax: 100 } };
    const optimize = { ...ACCOUNT, trades };
    expect(verdictOf({ optimize })[1]).toMatch(/before a cost of 0\.01% and tax of about 100\.00 \(0\.20%\)\.$/);
    expect(ordersSection(optimize).sentences.join(" ")).toMatch(/gain of 500\.00.*one flat rate.*wash sales/);
  });
});

describe("the verdict on a backtest", () => {
  function tested(ours, theirs, { distinguishable = false, isMeaningless, fallbacks = 0, ...more } = {}) {
    const [main, other] = BACKTEST.methods;
    const realized = (informationRatio) => ({ mean: 0.0001, informationRatio, margin: 0.5 });
    const versusMain = { distinguishable, difference: theirs - ours };
    const methods = [
      { ...main, realized: { ...realized(ours), isMeaningless }, fallbacks },
      { ...other, isEqualWeight: true, realized: realized(theirs), versusMain, ...more },
    ];
    return { ...BACKTEST, methods };
  }

  test("puts the realised ratio beside the expected one, and says when it may be luck", () => {
    expect(verdictOf({ backtest: tested(0.03, 0) })[0]).toMatch(/0\.03 ± 0\.50, where 0\.29 was expected.*luck/);
    expect(verdictOf({ backtest: tested(0.9, 0) })[0]).not.toContain("luck");
  });

  test("gives no number for a meaningless ratio, and compares nothing with it", () => {
    expect(verdictOf({ backtest: tested(-3.6, 0.2, { isMeaningless: true }) })).toEqual([
      "Tested from 2020-01 to 2020-02, its return over SPY was 0.01% a year.",
    ]);
  });

  test("says when the realised ratio is partly a fallback's", () => {
    expect(verdictOf({ backtest: tested(0.9, 0, { fallbacks: 1 }) }).at(-1)).toMatch(/^In 1 month npeb had no/);
  });

  test.each([
    [0.9, 0.1, true, "0.10: worse"],
    [0.1, 0.9, true, "0.90: better"],
    [0.9, 0.1, false, "0.10: a gap that chance could explain"],
  ])("on ratios of %d and %d for equal weights, told apart: %s", (ours, theirs, distinguishable, said) => {
    expect(verdictOf({ backtest: tested(ours, theirs, { distinguishable }) })[1]).toContain(said);
  });

  test("tests the reward apart from the ratio", () => {
    const rewardVersusMain = { lambda: 4, difference: -0.03, distinguishable: true };
    expect(backtestVerdicts(tested(0.1, 0.2, { rewardVersusMain }))).toEqual([
      "In information ratio, the gap from npeb to plug-in may be chance.",
      "In reward, plug-in did worse than npeb by more than chance explains.",
    ]);
  });

  test("speaks of costs only where there were some", () => {
    expect(testSpanText(tested(0, 0, { costs: { trading: 0, fees: 0 } }))).not.toContain("after");
    expect(testSpanText(tested(0, 0, { costs: { trading: 0.001, fees: 0 } }))).toMatch(/after costs\.$/);
  });
});
