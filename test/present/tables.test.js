// Tables for made-up results, in which every figure is different.
import { expect, test } from "vitest";
import { textRows } from "../../server/src/present/cells.js";
import { comparedPoint } from "../../server/src/present/comparison.js";
import { tableCsv, tradesCsv } from "../../server/src/present/csv.js";
import { comparisonSection } from "../../server/src/present/methods.js";
import { simulationSection } from "../../server/src/present/simulation.js";
import { ordersSection } from "../../server/src/present/trading.js";
import { holdingsOf, weightBeside, weightsSection } from "../../server/src/present/weights.js";
import { BELIEVED, method, OPTIMIZE, point, SIMULATE, withPoint } from "../editor/fixture.js";

const linesOf = (section) => textRows(section).map((row) => row.filter(Boolean).join(" | "));

test("a method stands at the main one's λ, unless it lacks that or seeks the best", () => {
  const at = (...lambdas) => ({ chosen: 0, points: lambdas.map((lambda) => ({ lambda })) });
  const best = { chosen: 1, points: [{ lambda: 4 }, { lambda: 9, isBest: true }] };
  const lambdas = [at(8, 4), at(8, 2), at(null), best].map((one) => comparedPoint(OPTIMIZE, one).lambda);
  expect(lambdas).toEqual([4, 8, null, 9]);
});

test("weights keep their sum, and one weight reads the same in every column", () => {
  const weights = { A: 1 / 3, B: 1 / 3, KEPT: 1 / 3 };
  expect(holdingsOf(["A", "B"], weights).map(({ text }) => text)).toEqual(["33.4%", "33.3%", "33.3%"]);
  expect([0.3333, 0.332].map((held) => weightBeside(weights, "A", held).text)).toEqual(["33.4%", "33.2%"]);
});

test("the largest weights are those of any method, and cash always has its row", () => {
  const even = Object.fromEntries([..."ABCDEFGH"].map((asset) => [asset, 0.125]));
  const holding = (name, weights) => method(name, [{ ...point(null, 0, 0, []), weights }]);
  const methods = [holding("even", even), holding("bold", { H: 0.99, cash: 0.01 })];
  const names = weightsSection({ ...OPTIMIZE, methods }, 2).rows.map(([name]) => name);
  expect(names).toEqual(["A", "H", "cash", "6 more"]);
});

test("at a level there is no reward, and NPEB is said to hold what the plug-in rule holds", () => {
  const at = (rule, weights) =>
    method(rule, [{ ...point(3, 0.05, 0.5, weights), level: 0.1 }], { rule, levelMeasure: "volatility" });
  const beside = (weights) =>
    comparisonSection({ ...OPTIMIZE, methods: [at("npeb", [0.6, 0.4, 0]), at("plug-in", weights)] });
  const same = beside([0.6, 0.4, 0]);
  expect(same.title).toBe("Expected a year, at volatility 10%");
  expect(linesOf(same)[0]).not.toContain("reward");
  expect(same.sentences.join()).toContain("npeb and plug-in hold the same weights");
  expect(beside([0.5, 0.5, 0]).sentences.join()).not.toContain("the same weights");
});

test("only fitted methods count toward the luck of the best", () => {
  const notes = (rule) =>
    comparisonSection({ ...OPTIMIZE, methods: OPTIMIZE.methods.map((one) => ({ ...one, rule })) }).sentences.join();
  expect(notes("npeb")).toContain("The best of 3");
  expect(notes("fixed")).not.toContain("best of");
});

test("every row says what it rests on, also in CSV", () => {
  const section = comparisonSection(withPoint(BELIEVED));
  expect(section.title).toContain("if your views hold");
  expect(textRows(section).map((row) => row.slice(0, 2).join(" "))).toEqual([
    "portfolio return",
    "npeb 5.0%",
    "… by history 14.7%",
    "plug-in, by history 11.4%",
    "shrunk at λ 8, by history 13.6%",
  ]);
  expect(tableCsv(section)).toMatch(/^npeb by history,0\.147.*,0\.77,0\.62$/m);
});

test("orders are listed by account, also where they cancel out", () => {
  const [trade] = OPTIMIZE.trades.trades;
  const trades = {
    ...OPTIMIZE.trades,
    money: { ...OPTIMIZE.trades.money, gain: 90, tax: 18 },
    trades: [{ ...trade, order: { price: 50, heldShares: 9, shares: 0, value: 0, cost: 4 } }],
    accounts: {
      Taxable: { orders: { AAPL: -3 }, sales: { AAPL: { gain: 90, tax: 18 } } },
      IRA: { orders: { AAPL: 3 } },
    },
  };
  expect(linesOf(ordersSection({ ...OPTIMIZE, trades })).slice(1)).toEqual([
    "Taxable | sell AAPL | 3 | 50.00 | 150.00 | 90.00 | 18.00 | 50.0% | 39.8%",
    "IRA | buy AAPL | 3 | 50.00 | 150.00 | 50.0% | 39.8%",
  ]);
  const [header, sale, purchase] = tradesCsv(trades, { verdict: "hold" }).split("\n");
  expect(header).toMatch(/,shares,value,cost,account,gain,tax,verdict$/);
  expect(sale).toMatch(/,50,9,-3,-150,2,Taxable,90,18,hold/);
  expect(purchase).toMatch(/^AAPL,,,,,50,,3,150,2,IRA,,,hold/);
});

test("a simulated difference has its own, paired error", () => {
  const [main, oracle] = SIMULATE.methods;
  const points = [{ ...oracle.points[0], versusMain: { difference: 0.01, standardError: 0.00004 } }];
  const section = simulationSection({ ...SIMULATE, methods: [main, { ...oracle, points }] });
  expect(linesOf(section).at(-1)).toBe("oracle | λ 1 | 3.00% | 2.00% | 2.000% ± 0.020% | +1.000% ± 0.004%");
});
