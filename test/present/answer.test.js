import { describe, expect, it } from "vitest";
import { headlinesOf } from "../../client/report/headline.ts";
import { comparedPoint, holdingsOf } from "../../client/report/reading.ts";
import { verdictOf } from "../../client/report/verdict.ts";

const INDEX = { name: "SPY", isRiskless: false };
const RATE = { name: "cash", isRiskless: true };
const edge = (difference, margin) => ({ difference, margin, isWithinNoise: Math.abs(difference) <= margin });

const POINT = {
  lambda: 2,
  estimated: { mean: 0.2, volatility: 0.05, informationRatio: 4 },
  expected: { mean: 0.02, meanMargin: 0.05, volatility: 0.08, informationRatio: 0.25, margin: 0.6, cvar: 0.09 },
  own: { mean: 0.1, meanMargin: 0.07, volatility: 0.15 },
  tail: { confidence: 0.95, cvar: 0.06 },
};

function optimized({ method, point, ...rest } = {}) {
  const main = { objective: "excess", chosen: 0, constraints: [], points: [{ ...POINT, ...point }], ...method };
  return { periodsPerYear: 12, window: { periods: 48 }, benchmark: INDEX, methods: [main], ...rest };
}

function tested(ours, theirs, { distinguishable = false, isMeaningless, fallbacks = 0 } = {}) {
  const realized = (informationRatio) => ({ mean: 0.0001, informationRatio, margin: 0.5 });
  const methods = [
    { realized: { ...realized(ours), isMeaningless }, expected: { informationRatio: 0.4 }, fallbacks },
    { isEqualWeight: true, realized: realized(theirs), versusMain: { distinguishable } },
  ];
  return { periods: ["2001-01", "2009-12"], periodsPerYear: 12, benchmark: INDEX, methods };
}

function figures(result, isAnswer = true) {
  const [method] = result.methods;
  return headlinesOf({ result, method, point: method.points[0], isAnswer }).map(({ label, value, now, notes }) =>
    [label, value, now, ...notes].filter(Boolean).join(" | "),
  );
}

describe("the large figures", () => {
  it("are the expected ones, with the portfolio's own beside those over the benchmark", () => {
    expect(figures(optimized())).toEqual([
      "Expected return | 10.0% | 3.0% to 17.0%",
      "Volatility | 15.0% | a typical year’s swing",
      "Over SPY | +2.0% | −3.0% to 7.0% | tracking error 8.0%",
      "Information ratio | 0.25 | −0.35 to 0.85",
    ]);
  });

  it("speak of a Sharpe ratio against a rate, and never of a tracking error", () => {
    const said = figures(optimized({ benchmark: RATE })).join("\n");
    expect(said).toContain("Sharpe ratio | 0.25");
    expect(said).not.toMatch(/tracking|information/i);
  });

  it("do not take a total return for one over the benchmark", () => {
    const said = figures(optimized({ method: { objective: "total" } }));
    expect(said.slice(2)).toEqual([expect.stringMatching(/^CVaR \| 9\.0%/), expect.stringMatching(/0\.25.*over SPY$/)]);
  });

  it("are absent where nothing is expected, whatever the estimate", () => {
    expect(figures(optimized({ point: { expected: null, own: null } }))).toEqual([]);
  });

  it("set the holdings beside the proposal, and count the orders of the answer only", () => {
    const current = { own: { mean: 0.08, volatility: 0.2 }, expected: { cvar: 0.12 }, tail: POINT.tail };
    const orders = [5, 0, -3].map((shares) => ({ order: { shares } }));
    const trades = { trades: orders, money: { costs: 12.5, currency: "USD", pricedAt: "2024-05-17" } };
    const said = figures(optimized({ current, trades }));
    expect(said.join("\n")).toMatch(/10\.0% \| 8\.0%[^]*15\.0% \| 20\.0%[^]*9\.0% \| 12\.0%/);
    expect(said[3]).toBe("Orders | 2 | cost 12.50 USD | prices of 2024-05-17");
    expect(figures(optimized({ current, trades }), false)[3]).toMatch(/^Information ratio/);
  });
});

describe("the verdict", () => {
  const on = (benchmark, equalWeights) =>
    verdictOf({ optimize: optimized({ method: { edge: { benchmark, equalWeights } } }) });

  it("says first that an edge is within noise", () => {
    expect(on(edge(0.3, 0.6), edge(0.1, 0.6))[0]).toBe(
      "The data cannot tell this portfolio from SPY or equal weights.",
    );
    const mixed = on(edge(0.9, 0.6), edge(0.1, 0.6));
    expect(mixed[0]).toMatch(/cannot tell this portfolio from equal weights/);
    expect(mixed.at(-1)).toMatch(/beat SPY/);
  });

  it("names its measure where another method is clearly better in reward", () => {
    const optimize = optimized({ method: { edge: { equalWeights: edge(0.1, 0.6) } }, better: edge(0.05, 0.01) });
    expect(verdictOf({ optimize })).toEqual([expect.stringMatching(/equal weights by its information ratio\.$/)]);
  });

  it("puts a clear shortfall before anything hopeful", () => {
    expect(on(edge(0.9, 0.6), edge(-0.7, 0.6))[0]).toMatch(/trail equal weights/);
  });

  it("opens with a broken limit", () => {
    const method = { constraints: [{ text: "max: 10%", status: "broken" }], edge: { benchmark: edge(1, 0.5) } };
    expect(verdictOf({ optimize: optimized({ method }) })[0]).toBe("This portfolio breaks the mandate: max: 10%.");
  });

  it.each([
    [edge(0.01, 0.03), true, /^Holding on is as good.*within noise/],
    [edge(0.001, 0.0005), true, /^Holding on is as good.*cost of 0\.20%/],
    [edge(0.01, 0.03), false, /^Trade only because the holdings break a limit.*within noise/],
    [edge(0.05, 0.03), false, /^Trading is expected to pay.*5\.0%/],
  ])("says whether a gain of %j is worth trading for", (gain, isAsGood, said) => {
    expect(
      verdictOf({ optimize: optimized({ current: { gain, isAsGood }, trades: { cost: 0.002 } }) }).join(" "),
    ).toMatch(said);
  });

  it("puts the realised ratio beside the expected one, and says when it may be luck", () => {
    expect(verdictOf({ backtest: tested(0.03, 0) })[0]).toMatch(/0\.03\s±\s0\.50, where 0\.40 was expected.*luck/);
    expect(verdictOf({ backtest: tested(0.9, 0) })[0]).not.toContain("luck");
  });

  it("gives no number for a meaningless ratio, and compares nothing with it", () => {
    expect(verdictOf({ backtest: tested(-3.6, 0.2, { isMeaningless: true }) })).toEqual([
      "Tested from 2001-01 to 2009-12, its return over SPY was 0.01% a year.",
    ]);
  });

  it("says when the realised ratio is partly a fallback's", () => {
    expect(verdictOf({ backtest: tested(0.9, 0, { fallbacks: 1 }) }).at(-1)).toMatch(/^In 1 of those 2 months/);
  });

  it.each([
    [0.9, 0.1, true, "0.10: worse"],
    [0.1, 0.9, true, "0.90: better"],
    [0.9, 0.1, false, "0.10: a gap that chance could explain"],
  ])("on ratios of %d and %d for equal weights, told apart: %s", (ours, theirs, distinguishable, said) => {
    expect(verdictOf({ backtest: tested(ours, theirs, { distinguishable }) })[1]).toContain(
      `Equal weights had ${said}`,
    );
  });
});

it("compares a method at the main method's λ, and at its own choice if it lacks that", () => {
  const at = (...lambdas) => ({ chosen: 0, points: lambdas.map((lambda) => ({ lambda })) });
  expect([at(8, 2), at(8, 4), at(null)].map((method) => comparedPoint(optimized(), method).lambda)).toEqual([
    2,
    8,
    null,
  ]);
});

it("rounds weights so that they keep their sum, with those outside the universe", () => {
  const rows = holdingsOf(["A", "B"], { A: 1 / 3, B: 1 / 3, KEPT: 1 / 3 });
  expect(rows.map(({ asset, shown }) => `${asset} ${(100 * shown).toFixed(1)}`)).toEqual([
    "A 33.4",
    "B 33.3",
    "KEPT 33.3",
  ]);
});
