import { expect, test } from "vitest";
import { roundedWeights } from "../../server/src/contract/format.ts";
import { orderSizes } from "../../server/src/studies/orders/sizes.ts";
import { chosenOf, codesOf, engineForTests, simulated } from "../support/engine.js";
import { oneOf, randomFor } from "../support/problems.js";
import { expectClose, range, total } from "../support/reference.js";

const { optimize } = engineForTests();

test("whole-share orders never overspend, and are the nearest toward the target that enumeration finds", () => {
  const ratios = range(300).map((seed) => {
    const random = randomFor(seed);
    const shares = range(3).map(() => 0.1 + random.uniform());
    const rate = oneOf(random, [0, 0.001, 0.02]);
    const lines = shares.map((share) => ({
      price: 20 + 200 * random.uniform(),
      held: random.below(6),
      weight: share / total(shares),
      rate,
    }));
    const cash = 1000 * random.uniform();
    const value = cash + total(lines.map(({ price, held }) => price * held));
    const spent = (orders) => total(lines.map(({ price }, i) => price * (orders[i] + rate * Math.abs(orders[i]))));
    const miss = (orders) =>
      total(lines.map(({ price, held, weight }, i) => ((price * (held + orders[i])) / value - weight) ** 2));
    const wanted = lines.map(({ price, held, weight }) => (weight * value) / price - held);
    const isToward = (order, i) => order >= -lines[i].held && Math.abs(order - wanted[i]) <= Math.abs(wanted[i]);
    const orders = orderSizes(lines, cash);
    expect(orders.every((order, i) => Number.isInteger(order) && order >= -lines[i].held)).toBe(true);
    expect(spent(orders)).toBeLessThanOrEqual(cash + 1e-9);
    const rivals = range(13 ** 3)
      .map((code) => orders.map((order, i) => order + (Math.floor(code / 13 ** i) % 13) - 6))
      .filter((rival) => spent(rival) <= cash && rival.every(isToward));
    expect(orders.every(isToward)).toBe(true);
    return miss(orders) / Math.min(...rivals.map(miss));
  });
  expect(ratios.filter((ratio) => ratio > 1 + 1e-9)).toEqual([]);
});

test("a holding outside the universe is sold and named, and the money adds up", async () => {
  const outcome = await optimize({
    data: { prices: "prices.csv", frequency: "monthly" },
    universe: { assets: ["Bank", "Oil", "Pharma"] },
    costs: { trading: "10bp" },
    holdings: { shares: { Bank: 10, Rail: 25 }, cash: 5000 },
    bootstrap: { samples: 5 },
  });
  const { trades, money } = outcome.trades;
  expect(trades.find(({ asset }) => asset === "Rail").order.shares).toBe(-25);
  expect(outcome.diagnostics.find(({ code }) => code === "holding-sold").message).toContain("Rail");
  expectClose(
    money.cashLeft,
    5000 - total(trades.map(({ order }) => order.price * (order.shares + 0.001 * Math.abs(order.shares)))),
    1e-8,
  );
  expect(money.cashLeft).toBeGreaterThanOrEqual(0);
});

test("whole-share orders stay within the limits wherever enumeration finds some that do", () => {
  let repaired = 0;
  for (const seed of range(200)) {
    const random = randomFor(seed);
    const shares = range(4).map(() => 0.3 + random.uniform());
    const weights = shares.map((share) => share / total(shares));
    const most = Math.max(...weights);
    const lines = weights.map((weight) => ({
      price: 60 + 200 * random.uniform(),
      held: 0,
      weight,
      rate: 0,
      bounds: [0, most],
    }));
    const cash = 1200 + 600 * random.uniform();
    const after = (orders) => orders.map((order, i) => (order * lines[i].price) / cash);
    // The target sits on a floor for the first two together.
    const excess = (orders) => Math.max(0, weights[0] + weights[1] - after(orders)[0] - after(orders)[1]);
    const isFine = (orders) => total(after(orders)) <= 1 && Math.max(...after(orders)) <= most && excess(orders) === 0;
    const miss = (orders) => total(after(orders).map((weight, i) => (weight - weights[i]) ** 2));
    const orders = orderSizes(lines, cash, { excess });
    const rivals = range(9 ** 4)
      .map((code) => orders.map((order, i) => order + (Math.floor(code / 9 ** i) % 9) - 4))
      .filter((rival) => Math.min(...rival) >= 0 && isFine(rival));
    if (rivals.length === 0) continue;
    expect(isFine(orders), `seed ${seed}`).toBe(true);
    expect(miss(orders)).toBeLessThanOrEqual(Math.min(...rivals.map(miss)) + 1e-12);
    repaired += Number(excess(orderSizes(lines, cash)) > 0);
  }
  expect(repaired).toBeGreaterThan(50);
});

test("orders in many assets stay within floors that rounding would pass", () => {
  for (const seed of range(3)) {
    const random = randomFor(seed);
    const lines = range(120).map(() => ({ price: 20 + 400 * random.uniform(), held: 0, weight: 1 / 120, rate: 0.001 }));
    const invested = (orders, group) => total(orders.map((order, i) => (i % 6 === group ? order * lines[i].price : 0)));
    const excess = (orders) => total(range(4).map((group) => Math.max(0, 1 / 6 - invested(orders, group) / 3e5)));
    expect(excess(orderSizes(lines, 3e5))).toBeGreaterThan(0);
    const orders = orderSizes(lines, 3e5, { excess });
    expect(excess(orders)).toBe(0);
    expect(1.001 * total(range(6).map((group) => invested(orders, group)))).toBeLessThanOrEqual(3e5);
    for (const [i, order] of orders.entries()) expectClose(order * lines[i].price, 2500, 2 * 420);
  }
});

const SAMPLE = { data: { prices: "prices.csv", frequency: "monthly" }, method: "plug-in", bootstrap: { samples: 5 } };
const finalWeights = ({ trades }) => Object.fromEntries(trades.trades.map((one) => [one.asset, one.finalWeight]));

test("orders keep to a cap and to a group's limit that the target sits on", async () => {
  for (const cash of [3400, 5100, 9700]) {
    const outcome = await optimize({
      ...SAMPLE,
      universe: { assets: ["Bank", "Oil", "Pharma", "Rail"] },
      constraints: { max: "35%", linear: ["Bank + Oil >= 60%"] },
      holdings: { cash },
    });
    const final = finalWeights(outcome);
    expect(Math.max(...Object.values(final))).toBeLessThanOrEqual(0.35);
    expect(final.Bank + final.Oil).toBeGreaterThanOrEqual(0.6);
    expect(codesOf(outcome)).not.toContain("orders-past-limit");
  }
});

test("orders that cannot meet a limit say by how much", async () => {
  const outcome = await optimize({
    ...SAMPLE,
    universe: { assets: ["Bank", "Oil"] },
    constraints: { linear: ["Bank = 50%"] },
    holdings: { cash: 2200 },
  });
  const passed = Math.abs(finalWeights(outcome).Bank - 0.5);
  const { message } = outcome.diagnostics.find(({ code }) => code === "orders-past-limit");
  expect(message).toContain(`by ${Number((100 * passed).toPrecision(2))} percentage`);
});

test.each([
  ["a reserve", { cash: { rate: "2%", min: "20%", max: "20%" } }, 0.2],
  ["a loan", { cash: { rate: "2%", min: "-30%", max: "-30%" } }, -0.3],
  ["a budget", { constraints: { budget: "60%" } }, 0.4],
  ["no net position", { constraints: { budget: 0, min: "-50%", max: "50%" } }, 1],
])("orders leave the cash that the target does, with %s", async (_, settings, share) => {
  const outcome = await optimize({ ...SAMPLE, ...settings, lambda: 2, holdings: { shares: { Oil: 40 }, cash: 1e8 } });
  const { trades, money } = outcome.trades;
  expect(money.cashLeft / money.value).toBeGreaterThanOrEqual(share - 1e-9);
  expect(money.cashLeft / money.value).toBeLessThan(share + 1e-3);
  for (const { finalWeight, targetWeight } of trades) expectClose(finalWeight, targetWeight, 1e-3);
});

test("without prices, trades are weights", async () => {
  const outcome = await optimize(
    { holdings: { weights: { A000: "100%" } }, bootstrap: { samples: 5 } },
    simulated(1, 3, 40).table,
  );
  const { weights } = chosenOf(outcome.methods[0]);
  expect(outcome.trades.money).toBeNull();
  expectClose(outcome.trades.turnover, 2 * (1 - weights.A000));
  expect(codesOf(outcome)).not.toContain("holding-sold");
});

test("displayed weights add up to 100%, each within one step of its value", () => {
  for (const seed of range(300)) {
    const random = randomFor(seed);
    const raw = range(2 + random.below(60)).map(() => oneOf(random, [0, 1, 1 + random.normal()]));
    const weights = raw.map((value, i) => value / 30 + (i === 0 ? 1 - total(raw) / 30 : 0));
    const shown = roundedWeights(weights, 1);
    expect(total(shown)).toBeCloseTo(100, 9);
    expectClose(
      shown,
      weights.map((weight) => 100 * weight),
      0.1,
    );
    expect(shown.filter((value, i) => weights[i] === 0 && value !== 0)).toEqual([]);
  }
});
