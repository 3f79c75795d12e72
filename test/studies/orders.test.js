import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { orderSizes } from "../../server/src/studies/orders/sizes.ts";
import { heldNow } from "../../server/src/studies/trades/holdings.ts";
import { tradesTo } from "../../server/src/studies/trades/orders.ts";
import { folderWith, solve } from "../data/solving.js";
import { lines, monthEnds, walk, wide } from "../data/support.js";
import { codesOf } from "../support/engine.js";
import { oneOf, randomFor } from "../support/problems.js";
import { expectClose, range, total } from "../support/reference.js";

const endingAt = (last, seed) => walk(60, seed).map((price, _, all) => ((price * last) / all[59]).toFixed(4));
const PRICES = wide(monthEnds(2015, 60), { ASH: endingAt(100, 1), ELM: endingAt(50, 2), FIR: endingAt(20, 3) });
const TWO = { universe: { assets: ["ASH", "ELM"] } };

function run(holdings, { files, ...more } = {}) {
  const strategy = { data: { prices: "p.csv" }, method: "equal-weight", holdings, ...more };
  return solve("optimize", stringify(strategy), folderWith({ "p.csv": PRICES, ...files }));
}
const sharesOf = ({ trades }) => Object.fromEntries(trades.trades.map(({ asset, order }) => [asset, order.shares]));
const noticeOf = ({ diagnostics }, wanted) => diagnostics.find(({ code }) => code === wanted);
const withoutSales = ({ accounts }) =>
  Object.fromEntries(Object.entries(accounts).map(([name, one]) => [name, { ...one, sales: undefined }]));

const NO_LIMITS = { leastCash: 0, boundsOf: () => [-Infinity, Infinity], excess: () => 0, findings: () => [] };

/** Accounts of which some are in debt, with a target that is not what they hold. */
function drawn(seed) {
  const random = randomFor(seed);
  const assets = range(2 + random.below(5)).map((i) => `A${i}`);
  const prices = new Map(assets.map((asset) => [asset, oneOf(random, [5, 60, 400]) * (0.5 + random.uniform())]));
  const accounts = range(1 + random.below(4)).map((k) => {
    const own = assets.filter(() => random.uniform() < 0.6);
    const shares = new Map(own.map((asset) => [asset, 1 + random.below(80) + oneOf(random, [0, 0, 0.375])]));
    const worth = total(own.map((asset) => shares.get(asset) * prices.get(asset)));
    const cash = oneOf(random, [100, 0.5 * worth + 100, worth > 0 ? -0.4 * worth : 50]) * random.uniform();
    const basis = new Map(own.map((asset) => [asset, prices.get(asset) * (0.3 + random.uniform())]));
    return { name: `Account ${k}`, shares, cash, basis, isTaxed: random.uniform() < 0.5 };
  });
  const sizes = assets.map((_, i) => (i > 0 && random.uniform() < 0.2 ? 0 : 0.1 + random.uniform()));
  const heldOf = (asset) => total(accounts.map(({ shares }) => shares.get(asset) ?? 0));
  const shares = new Map(assets.filter(heldOf).map((asset) => [asset, heldOf(asset)]));
  const orders = {
    ...{ accounts, taxRate: 0.2, jumps: new Map() },
    fractional: oneOf(random, [false, false, true, ["A0"]]),
    minOrder: oneOf(random, [0, 0, 150]),
  };
  const cash = total(accounts.map((one) => one.cash));
  const holdings = { kind: "shares", shares, cash, statedPrices: prices, allowsOrders: true, noSell: [], orders };
  const rate = oneOf(random, [0, 0.002]);
  return {
    ...{ prices, rate, ...orders },
    held: heldNow(holdings, {}),
    target: new Map(assets.map((asset, i) => [asset, sizes[i] / total(sizes)])),
    plan: { cash: [], kept: [], costs: { byAsset: new Map(), otherwise: rate } },
  };
}

test("in random accounts, positions plus orders give the shown weights, and no cash or shares fall below zero", () => {
  let [several, short] = [0, 0];
  for (const seed of range(600)) {
    const { accounts, prices, rate, fractional, minOrder, held, target, plan } = drawn(seed);
    const findings = [];
    const { trades, money, accounts: placed } = tradesTo(target, held, plan, NO_LIMITS, findings);
    const pooled = { orders: Object.fromEntries(trades.map(({ asset, order }) => [asset, order.shares])), ...money };
    const isShort = findings.some(({ code }) => code === "cash-short");
    const after = new Map();
    let taxed = 0;
    for (const { name, shares, cash, basis, isTaxed } of accounts) {
      const { orders, cashLeft } = placed?.[name] ?? pooled;
      let left = cash;
      for (const [asset, price] of prices) {
        const [before, order] = [shares.get(asset) ?? 0, orders[asset] ?? 0];
        const isCut = fractional === true || (fractional && asset === "A0");
        expect(before + order, `seed ${seed}`).toBeGreaterThanOrEqual(0);
        expect(isCut || Number.isInteger(order) || before + order === 0, `seed ${seed}`).toBe(true);
        expect(order === 0 || Math.abs(order) * price >= minOrder - 1e-6, `seed ${seed}`).toBe(true);
        left -= price * (order + rate * Math.abs(order));
        if (isTaxed && order < 0) taxed -= order * (price - basis.get(asset));
        after.set(asset, (after.get(asset) ?? 0) + ((before + order) * price) / money.value);
      }
      expectClose(cashLeft, left, 1e-4);
      // Only the least order can keep an account from selling what it has.
      if (!isShort || minOrder === 0) expect(cashLeft, `seed ${seed}`).toBeGreaterThanOrEqual(0);
    }
    expectClose(money.tax ?? 0, 0.2 * Math.max(0, taxed), 1e-4);
    expectClose(total(trades.map(({ order }) => order.tax ?? 0)), money.tax ?? 0, 1e-4);
    const slack = ((accounts.length + 2) * (Math.max(...prices.values()) + 2 * minOrder) + money.costs) / money.value;
    for (const { asset, finalWeight, heldWeight, targetWeight, order } of trades) {
      expectClose(finalWeight, after.get(asset), 1e-9);
      const isExact = fractional === true && minOrder === 0;
      expect(Math.abs(finalWeight - targetWeight), `seed ${seed}`).toBeLessThan(
        isExact ? 1e-5 + money.costs / money.value : slack,
      );
      if (accounts.every(({ cash }) => cash >= 0) || accounts.length === 1)
        expect(order.shares * (targetWeight - heldWeight), `seed ${seed}`).toBeGreaterThanOrEqual(0);
    }
    several += Number(accounts.length > 1);
    short += Number(isShort);
  }
  expect(several).toBeGreaterThan(300);
  expect(short).toBeLessThan(30);
});

test("a target that is what is held gives no orders, whatever the cash and the fractions", () => {
  for (const seed of range(50)) {
    const { held, plan } = drawn(seed);
    const findings = [];
    const { trades, turnover } = tradesTo(held.weights, held, plan, { ...NO_LIMITS, leastCash: 0.5 }, findings);
    expect([trades.filter(({ order }) => order.shares !== 0), turnover]).toEqual([[], 0]);
    const isInDebt = held.account.accounts.some(({ cash }) => cash < -0.01);
    expect(findings.map(({ code }) => code)).toEqual(isInDebt ? ["cash-short"] : []);
  }
});

describe("several accounts", () => {
  const file = lines(
    "Account Name,Symbol,Quantity,Last Price,Cost Basis Total",
    "Joint,ASH,300,100.00,18000",
    "Roth IRA,ASH,200,100.00,10000",
  );
  const tax = { rate: "25%", accounts: ["joint"] };

  test("sell in the sheltered one first, and buy where the cash then is", async () => {
    const { trades } = await run({ file: "a.csv", tax }, { ...TWO, files: { "a.csv": file } });
    expect(withoutSales(trades)).toEqual({
      Joint: { orders: { ASH: -50, ELM: 100 }, cashLeft: 0 },
      "Roth IRA": { orders: { ASH: -200, ELM: 400 }, cashLeft: 0 },
    });
    expect(trades.money).toMatchObject({ gain: 50 * 40 + 200 * 50, tax: 0.25 * 50 * 40 });
    expect(trades.accounts["Roth IRA"].sales).toEqual({ ASH: { gain: 200 * 50, tax: 0 } });
  });

  test("realise a loss where that lowers the tax on another sale", async () => {
    const withLoss = lines(
      "Account,Symbol,Quantity,Price,Cost Basis",
      ...["Joint,ASH,100,100.00,15000", "IRA,ASH,100,100.00,5000", "Joint,FIR,500,20.00,5000"],
    );
    const { trades } = await run({ file: "a.csv", tax }, { ...TWO, files: { "a.csv": withLoss } });
    expect([trades.accounts.IRA.orders, trades.money.tax]).toEqual([{}, 0.25 * (5000 - 50 * 50)]);
  });

  test("raise a withdrawal in the taxed one, and put the weights right in the other", async () => {
    const apart = lines("Account,Symbol,Quantity", "IRA,ASH,300", "Joint,ELM,200");
    const outcome = await run({ file: "a.csv", cash: -4000, tax }, { ...TWO, files: { "a.csv": apart } });
    expect(withoutSales(outcome.trades)).toEqual({
      Joint: { orders: { ELM: -80 }, cashLeft: 0 },
      IRA: { orders: { ASH: -120, ELM: 240 }, cashLeft: 0 },
    });
    expect([outcome.trades.money.tax, noticeOf(outcome, "no-cost-basis").message]).toEqual([
      null,
      expect.stringContaining("ELM"),
    ]);
  });

  test("buy back no more of a short position than its own account can pay for", async () => {
    const short = lines("Account,Symbol,Quantity", "Joint,ELM,-40", "Joint,Cash,1000", "IRA,Cash,9000");
    const { trades } = await run({ file: "a.csv" }, { ...TWO, files: { "a.csv": short } });
    expect(trades.accounts.Joint).toMatchObject({ orders: { ELM: 20 }, cashLeft: 0 });
    expect(trades.accounts.IRA.orders).toEqual({ ASH: 40, ELM: 100 });
  });

  test("may each have a file, whose name they take", async () => {
    const files = {
      "mine.csv": lines("Symbol,Shares", "ASH,10"),
      "U55501234.csv": lines("Symbol,Shares", "Cash,1000"),
    };
    const { trades } = await run({ file: Object.keys(files) }, { ...TWO, files });
    expect(withoutSales(trades)).toEqual({
      mine: { orders: {}, cashLeft: 0 },
      "U…1234": { orders: { ELM: 20 }, cashLeft: 0 },
    });
  });
});

describe("the size of an order", () => {
  const coins = { files: { "p.csv": wide(monthEnds(2015, 60), { BIG: endingAt(40000, 1), MID: endingAt(2000, 2) }) } };
  const shares = { BIG: 0.4, MID: 2 };

  test("is never against the target where whole units are too large, and a warning says so", async () => {
    const outcome = await run({ shares }, coins);
    expect(sharesOf(outcome)).toEqual({ BIG: 0, MID: 0 });
    expect(noticeOf(outcome, "orders-off-target").message).toContain("BIG at 80% against 50%");
  });

  test("may be a part of a share, for the assets that are listed", async () => {
    const outcome = await run({ shares, fractional: ["BIG"] }, coins);
    expect(sharesOf(outcome)).toEqual({ BIG: -0.15, MID: 3 });
    expect(codesOf(outcome)).not.toContain("orders-off-target");
  });

  test("keeps to a group's floor in parts of a share, where the cost would pass it", async () => {
    const outcome = await run(
      { cash: 10000, fractional: true },
      { method: "min-variance", constraints: { linear: ["ASH + ELM >= 90%"] }, costs: { trading: "50bp" } },
    );
    const [ash, elm] = ["ASH", "ELM"].map((name) => outcome.trades.trades.find(({ asset }) => asset === name));
    expectClose(ash.targetWeight + elm.targetWeight, 0.9, 1e-7);
    expect(ash.finalWeight + elm.finalWeight).toBeGreaterThan(0.9 - 1e-6);
    expect(outcome.trades.money.cashLeft).toBeGreaterThanOrEqual(0);
  });

  test("is at least minOrder, and a notice names what is left out", async () => {
    const outcome = await run({ shares: { ASH: 110, ELM: 202, FIR: 445 }, minOrder: 250 });
    expect(sharesOf(outcome)).toEqual({ ASH: -10, ELM: 0, FIR: 50 });
    expect(noticeOf(outcome, "orders-too-small").message).toContain("ELM");
  });

  test("is raised to minOrder for as many sales as a withdrawal needs", () => {
    const even = range(10).map(() => ({ price: 10, held: 100, weight: 0.1, rate: 0 }));
    expect(orderSizes(even, -600, { minOrder: 200 }).filter(Boolean)).toEqual([-20, -20, -20]);
  });

  test("is raised to minOrder for as many purchases as a deposit pays for", () => {
    const even = range(4).map(() => ({ price: 10, held: 100, weight: 0.25, rate: 0 }));
    expect(orderSizes(even, 500, { minOrder: 200 }).filter(Boolean)).toEqual([20, 20]);
  });

  test("raises a withdrawal from what is overweight, and never sells what may not be sold", () => {
    const line = (held, more) => ({ price: 100, held, weight: 1 / 3, rate: 0.01, ...more });
    expect(orderSizes([line(40), line(30), line(30)], -1000)).toEqual([-11, 0, 0]);
    expect(orderSizes([line(50, { noSell: true }), line(40), line(10)], 0)[0]).toBe(0);
  });
});

describe("orders follow the weights that are shown", () => {
  test("within a cap that a rule without an optimiser keeps to", async () => {
    for (const cash of [1000, 1700, 3100]) {
      const { trades } = await run({ cash }, { method: "risk-parity", constraints: { max: "34%" } });
      expect(Math.max(...trades.trades.map(({ finalWeight }) => finalWeight))).toBeLessThanOrEqual(0.34);
    }
  });

  test("where a baseline does not keep to the budget", async () => {
    const outcome = await run({ cash: 6000 }, { constraints: { budget: 0, min: "-10%" } });
    expect(sharesOf(outcome)).toEqual({ ASH: 20, ELM: 40, FIR: 100 });
  });

  test("and borrow no more than they do", async () => {
    const more = { method: "plug-in", lambda: 1, cash: { rate: "1%", min: "10%" }, constraints: { budget: "120%" } };
    const { trades } = await run({ cash: 7777 }, more);
    const invested = total(trades.trades.map(({ targetWeight }) => targetWeight));
    expect(trades.money.cashLeft).toBeGreaterThanOrEqual(Math.min(0, 1 - invested) * 7777 - 1e-5);
  });
});

describe("the prices of orders", () => {
  test("draw a warning when they are old, unless data.to asks for that day", async () => {
    expect(noticeOf(await run({ cash: 9000 }), "stale-price").severity).toBe("warning");
    expect(codesOf(await run({ cash: 9000 }, { data: { prices: "p.csv", to: 2019 } }))).not.toContain("stale-price");
  });

  test("draw one when they jump in the month under way, unless that is marked as real", async () => {
    const days = range(745).map((day) => new Date(Date.UTC(2018, 0, 1 + day)).toISOString().slice(0, 10));
    const series = (seed, last) =>
      walk(745, seed).map((price, day) => (price ** 0.2 * (day === 744 ? last : 1)).toFixed(4));
    const files = { "p.csv": wide(days, { ASH: series(1, 0.1), ELM: series(2, 1) }) };
    const data = { prices: "p.csv", frequency: "monthly" };
    expect(noticeOf(await run({ cash: 9000 }, { data, files }), "price-jump").message).toMatch(
      /ASH from .* on 2020-01-15\./,
    );
    const marked = await run({ cash: 9000 }, { data: { ...data, realJumps: { ASH: ["2020-01"] } }, files });
    expect(codesOf(marked)).not.toContain("price-jump");
  });
});

test.each(["sell", "keep"])(
  "hundreds of positions without a history are one holding, but for their orders, with %s",
  async (others) => {
    const file = lines("Symbol,Quantity,Price", "ASH,100,100.00", ...range(400).map((i) => `ZZ${i},${i + 1},3.00`));
    const { trades, current } = await run({ file: "a.csv", others }, { files: { "a.csv": file } });
    expect(trades.money.value).toBeCloseTo(10000 + (3 * 400 * 401) / 2, 6);
    expectClose(current.weights["300 smaller positions"], (3 * 300 * 301) / 2 / trades.money.value);
    const shares = sharesOf({ trades });
    expect(range(400).map((i) => shares[`ZZ${i}`])).toEqual(range(400).map((i) => (others === "sell" ? -i - 1 : 0)));
    expectClose(total(trades.trades.map(({ finalWeight }) => finalWeight)), 1, 1e-3);
  },
);
