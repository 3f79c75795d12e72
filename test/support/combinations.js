// Draws a strategy that mixes features, on simulated data. Every key that bears on the weights or the orders is in here.
import { assetName, month } from "./engine.js";
import { market, oneOf, randomFor } from "./problems.js";
import { range } from "./reference.js";

export const [ASSETS, PERIODS] = [range(6).map(assetName), 48];
/** The prices start one month before the returns do. */
export const lastMonth = (back = 0) => month(PERIODS - back);

const csv = (header, rows) => `${[header, ...rows].join("\n")}\n`;
const byAsset = (value) => Object.fromEntries(ASSETS.map((asset, i) => [asset, value(i)]));

function filesOf(random) {
  const prices = [range(7).map((i) => 20 + 15 * i)];
  for (const row of market(random, 6, PERIODS)) {
    const index = (row[0] + row[2] + row[4]) / 3 + 0.004 * random.normal();
    prices.push([...row, index].map((earned, i) => Number((prices.at(-1)[i] * (1 + earned)).toFixed(4))));
  }
  const positions = [
    ["Taxable", 0, 300],
    ["Taxable", 2, 120],
    ["IRA", 0, 100],
    ["IRA", 5, 90],
  ].map(([account, i, shares]) => {
    const price = prices.at(-1)[i];
    return [account, ASSETS[i], shares, price, (shares * price).toFixed(2), (0.8 * shares * price).toFixed(2)];
  });
  return {
    "prices.csv": csv(
      ["date", ...ASSETS, "Index"],
      prices.map((row, t) => [month(t), ...row]),
    ),
    "scores.csv": csv(
      ["date", ...ASSETS],
      prices.map((_, t) => [month(t), ...ASSETS.map(() => random.normal().toFixed(3))]),
    ),
    "assets.csv": csv(
      ["asset", "sector", "weight", "duration", "forecast", "cost"],
      ASSETS.map((asset, i) => [
        asset,
        ["North", "South", "West"][i % 3],
        10 + 2 * i,
        1 + i,
        `${3 + i / 2}%`,
        `0.${i + 1}%`,
      ]),
    ),
    "positions.csv": csv(["Account", "Symbol", "Quantity", "Price", "Market Value", "Cost Basis"], positions),
  };
}

const METHODS = [
  ...["npeb", "plug-in", "michaud", "shrinkage", "max-sharpe", "min-variance", "min-cvar", "risk-parity", "hrp"],
  ...["equal-weight", "max-diversification", "black-litterman", "bayes"],
  { rule: "npeb", mean: "signals" },
  { rule: "plug-in", mean: "signals", covariance: "ledoit-wolf" },
  { rule: "plug-in", exclude: ["A001"] },
  { weights: { A000: "50%", A002: "20%", A005: "30%" } },
  {
    rule: "blend",
    of: [
      { method: "plug-in", share: "50%" },
      { method: "inverse-volatility", share: "50%" },
    ],
  },
];

/** `pathOf` says where a file will be. */
export function drawCombination(seed, pathOf) {
  const random = randomFor(9000 + seed);
  const files = filesOf(random);
  const pick = (...options) => oneOf(random, options);
  const maybe = (chance, keys) => (random.uniform() < chance ? keys : {});
  const [method, other] = [pick(...METHODS), pick(...METHODS)];
  const written = JSON.stringify([method, other]);
  const benchmark = pick(
    undefined,
    undefined,
    "Index",
    { series: "Index", rate: "1%" },
    { rate: "2%" },
    { weights: "equal" },
    { weights: { column: "weight" } },
  );
  const select = pick(...range(8).map(() => undefined), { top: 4, by: "trend" }, { top: 4, by: "score", above: -0.3 });
  const assumptions = {
    mean: pick(
      { column: "forecast" },
      byAsset((i) => 0.07 - i / 200),
    ),
    ...maybe(0.4, { volatility: byAsset((i) => 0.1 + i / 40) }),
    ...maybe(0.3, { compound: true }),
    ...maybe(0.5, { uncertainty: "1.5%" }),
  };
  const owned = pick(
    { weights: { A000: 0.3, A002: 0.25, A003: 0.2, A005: 0.2 } },
    { shares: { A000: 400, A001: 300, A003: 150, A004: 100 }, cash: 9000, ...maybe(0.3, { fractional: true }) },
    { cash: 50_000 },
    { file: pathOf("positions.csv"), cash: 3000, tax: { rate: "20%", accounts: ["Taxable"] } },
  );
  const trading = owned.cash === 50_000 ? {} : pick({}, {}, { noSell: true }, { noSell: ["A000"] }, { keep: ["A000"] });
  const strategy = {
    data: { prices: pathOf("prices.csv"), window: 36, to: lastMonth(), ...maybe(0.15, { unsmooth: ["A002"] }) },
    universe: { assets: ASSETS, attributes: pathOf("assets.csv"), select },
    benchmark,
    method,
    compare: [other],
    bootstrap: { samples: 20 },
    ...pick(
      { lambda: 4 },
      { lambda: [2, 16] },
      { targetVolatility: "13%" },
      { targetVolatility: ["15%", "8%"] },
      benchmark ? { targetTrackingError: "5%" } : {},
    ),
    constraints: {
      ...maybe(0.4, { max: "45%" }),
      ...maybe(0.15, { min: "-10%" }),
      ...maybe(0.15, { each: { sector: pick({ max: "55%" }, { min: "10%" }) } }),
      ...maybe(0.15, { linear: ["duration <= 4"] }),
      ...maybe(0.1, { maxAssets: 4 }),
      ...maybe(0.1, { maxVolatility: "25%" }),
      ...(benchmark?.weights &&
        pick(
          {},
          { maxActive: "25%" },
          { linear: ["-1 <= active(duration) <= 1"] },
          { each: { sector: { active: "20%" } } },
        )),
    },
    ...((select || written.includes("signals")) && {
      signals: { trend: { momentum: 6 }, score: { file: pathOf("scores.csv") } },
    }),
    ...(written.includes("black-litterman") && {
      blackLitterman: { equilibrium: "equal", views: select ? [] : ["A000 = 6%"] },
    }),
    ...(written.includes("bayes") && { prior: { nu: "4%" } }),
    ...maybe(select || /bayes|signals/.test(written) ? 0.05 : 0.3, { assumptions }),
    ...maybe(0.4, { cash: { rate: "2%" } }),
    ...maybe(0.5, {
      costs: pick({ trading: "30bp" }, { fees: { column: "cost" } }, { trading: { column: "cost" }, fees: "0.5%" }),
    }),
    ...maybe(0.6, { holdings: { ...owned, ...trading, ...(!owned.weights && maybe(0.2, { minOrder: 300 })) } }),
    ...maybe(0.3, { rebalance: pick({ every: "quarter" }, { band: "20%" }, { every: 2, band: "5%" }) }),
    ...maybe(0.25, { stress: { Early: { from: month(2), to: month(9) }, Fall: { shocks: { Index: "-20%" } } } }),
    ...maybe(0.15, { projection: { years: 3, start: 100, inflation: "2%", spending: "4%" } }),
  };
  return { files, strategy };
}
