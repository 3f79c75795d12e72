// What must hold for any mix of features. COMBINATIONS=500 draws more of them.
import { join } from "node:path";
import { expect, test } from "vitest";
import { ASSETS, drawCombination, lastMonth } from "../support/combinations.js";
import { scratchFolder } from "../support/command.js";
import { chosenOf, codesOf, engineForTests, errorsOf } from "../support/engine.js";
import { expectClose, range, total } from "../support/reference.js";

const { attempt } = engineForTests();
const { folder, write } = scratchFolder();
const COUNT = Number(process.env.COMBINATIONS ?? 40);
/** A combination may be refused, but only with a reason that the user can act on. */
const REASONS = ["incompatible-settings", "constraints-conflict"];
const answered = [];

const weightsOf = ({ weights }) => [...ASSETS, "cash"].map((asset) => weights[asset] ?? 0);
const mainOf = (result) => chosenOf(result.methods[0]);

function* numbersIn(value) {
  if (typeof value === "number") yield value;
  else if (typeof value === "object" && value) for (const inner of Object.values(value)) yield* numbersIn(inner);
}

function expectWithinLimits({ constraints, holdings }, result) {
  const held = Object.fromEntries(result.trades?.trades.map(({ asset, heldWeight }) => [asset, heldWeight]) ?? []);
  const { points, constraints: reports } = result.methods[0];
  for (const { weights } of points) {
    expect(total(Object.values(weights))).toBeCloseTo(1, 7);
    const unsold =
      holdings?.noSell === true ? Object.keys(held) : [...(holdings?.noSell ?? []), ...(holdings?.keep ?? [])];
    for (const asset of unsold) expect(weights[asset]).toBeGreaterThan(held[asset] - 1e-7);
    if (codesOf(result).some((code) => /not-honoured|kept-past/.test(code))) continue;
    expect(Math.max(...weightsOf({ weights }).slice(0, -1))).toBeLessThan(constraints.max ? 0.45 + 1e-7 : Infinity);
    expect(reports.filter(({ status }) => status === "broken")).toEqual([]);
  }
}

function expectLevelsMet(result) {
  for (const { points, levelMeasure } of result.methods)
    for (const { level, levelsInReach, own, expected } of points) {
      if (level === undefined || !own) continue;
      if (levelsInReach) expect(codesOf(result)).toContain("level-out-of-reach");
      else if (levelMeasure === "volatility") expect(Math.abs(own.volatility / level - 1)).toBeLessThan(0.02);
      else expect(Math.abs(expected.volatility / level - 1)).toBeLessThan(0.02);
    }
}

function expectOrdersToAgree({ trades, current }) {
  if (!trades) return;
  if (current?.verdict) {
    expect(current.isAsGood).toBe(current.verdict === "hold");
    expect(["no-trades", "inside-band"].includes(current.reason)).toBe(trades.turnover < 1e-9);
  }
  for (const { heldWeight, targetWeight, finalWeight } of trades.trades)
    if (Math.abs(targetWeight - heldWeight) < 1e-9 || Math.abs(targetWeight - heldWeight) > 0.01)
      expect((finalWeight - heldWeight) * (targetWeight - heldWeight)).toBeGreaterThan(-1e-9);
  for (const { cashLeft } of Object.values(trades.accounts ?? {})) expect(cashLeft).toBeGreaterThan(-0.01);
}

/** The first trade of a backtest is the one that was advised on that day, and it pays the same cost. */
async function expectBacktestToAgree(strategy) {
  const tested = await attempt("backtest", { ...strategy, backtest: { from: lastMonth(2) } });
  const then = await attempt("optimize", { ...strategy, data: { ...strategy.data, to: lastMonth(3) } });
  if (!then.methods) return;
  expect(errorsOf(tested)).toEqual([]);
  expect([...numbersIn(tested)].every(Number.isFinite)).toBe(true);
  const [{ rebalances, returns, contributions, costs }] = tested.methods;
  expectClose(total(Object.values(contributions)) - costs.trading - costs.fees, 4 * total(returns), 1e-10);
  const first = rebalances.find(({ period }) => period === lastMonth(2));
  expect(first === undefined).toBe(then.current?.reason === "inside-band");
  if (!first) return;
  expectClose(weightsOf(first), weightsOf(mainOf(then)), 1e-4);
  if (then.trades?.money === null && strategy.costs?.trading)
    expect(costs.trading / 4).toBeGreaterThan(then.trades.cost - 1e-6);
}

test.each(range(COUNT))("combination %i", async (seed) => {
  const { files, strategy } = drawCombination(seed, (name) => join(folder, `${seed}-${name}`));
  for (const [name, text] of Object.entries(files)) write(`${seed}-${name}`, text);
  const result = await attempt("optimize", strategy);
  expect(errorsOf(result).filter(({ code }) => !REASONS.includes(code))).toEqual([]);
  if (!result.methods) return;
  answered.push(seed);
  expect([...numbersIn(result)].every(Number.isFinite)).toBe(true);
  expect(result.diagnostics.filter(({ message }) => /NaN|undefined|Infinity/.test(message))).toEqual([]);
  expectWithinLimits(strategy, result);
  expectLevelsMet(result);
  expectOrdersToAgree(result);
  await expectBacktestToAgree(strategy);

  const expectSame = async (keys, tolerance) => {
    const other = await attempt("optimize", { ...strategy, compare: undefined, ...keys });
    expect(errorsOf(other)).toEqual([]);
    expectClose(weightsOf(mainOf(other)), weightsOf(mainOf(result)), tolerance);
    expectClose(mainOf(other).own?.mean ?? 0, mainOf(result).own?.mean ?? 0, tolerance / 10);
  };
  await expectSame({ constraints: { ...strategy.constraints, maxGross: "900%" } }, 2e-3);
  const { holdings } = strategy;
  if (holdings && !holdings.weights && !holdings.noSell)
    await expectSame({ holdings: { ...holdings, shares: { ...holdings.shares, A005: 1e-6 } } }, 1e-3);
});

test("most combinations have an answer", () => {
  expect(answered.length).toBeGreaterThan(0.7 * COUNT);
});
