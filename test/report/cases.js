// Strategies that between them fill every part of the report.
import { pricesCsv } from "./market.js";
import { compute } from "./support.js";

const TREES = ["ASH", "BEECH", "CEDAR", "ELM", "FIR", "HAZEL", "LARCH", "OAK"];
export const HOSTILE = [
  "<img src=x onerror=alert(1)>",
  "</script><!--<script>",
  "__proto__",
  "constructor",
  "=SUM(A1)",
  "[x](command:y)",
  "A fund with a very long name indeed, accumulating share class, hedged to euros",
];

const FULL = `name: Trees against the index
data: { prices: prices.csv, window: 60 }
benchmark: INDEX
universe:
  groups: { conifers: [CEDAR, FIR, LARCH] }
compare: [plug-in, min-variance, equal-weight]
constraints:
  min: -10%
  max: 40%
  linear: [conifers <= 30%]
costs: { trading: 10bp }
holdings: { shares: { ASH: 300, OAK: 150 }, cash: 20000 }
projection: { years: 10, contribution: 1000, goal: 150000 }
bootstrap: { samples: 60 }
backtest: { rebalance: 3 }
`;

const SIMULATED = `assumptions:
  assets: [A, B, C]
  mean: [5%, 8%, 11%]
  volatility: [10%, 15%, 25%]
  correlation: [[1, 0.3, 0.2], [0.3, 1, 0.4], [0.2, 0.4, 1]]
method: plug-in
compare: [equal-weight]
lambda: [1, 2, 5, 10]
simulation: { periods: 20, runs: 50 }
`;

const PLAIN = "data: { prices: prices.csv }\nbootstrap: { samples: 20 }\n";
const HOSTILE_STRATEGY = `name: "</title><img src=x>"
data: { prices: prices.csv, window: 48 }
compare: [{ name: "<b>equal</b>", rule: equal-weight }]
holdings: { cash: 100000 }
bootstrap: { samples: 20 }
backtest: {}
`;
const WIDE = `data: { prices: prices.csv }
method: { rule: npeb, covariance: ledoit-wolf }
compare: [equal-weight]
lambda: [1, 8, 64]
constraints: { max: 2% }
bootstrap: { samples: 4 }
`;

const TAIL = `data: { prices: prices.csv }
method: min-cvar
compare: [min-variance, equal-weight]
`;
const RISK_PARITY = `${PLAIN}method: risk-parity\nconstraints: { max: 13% }\n`;
const CASH = `data: { prices: prices.csv, window: 96 }
method: plug-in
cash: { rate: 1%, min: -50% }
lambda: 4
bootstrap: { samples: 20 }
backtest: { rebalance: 12 }
`;

export const FUNDS = [
  "US Large Cap Equity",
  "US Small Cap Equity",
  "Fixed Income Mortgage",
  "Fixed Income Arbitrage",
  "Emerging Markets Debt (hard currency)",
  "Total International Stock Index Fund, Admiral Shares",
  "Private equity",
  "Real estate",
  "Gold",
  "Commodities",
  "High yield",
  "Treasuries",
  "Inflation-linked",
  "Infrastructure",
  "Japan",
  "Europe",
];
const MANY_METHODS = `data: { prices: prices.csv, window: 72 }
method: plug-in
lambda: 4
compare:
  - equal-weight
  - min-variance
  - risk-parity
  - hrp
  - max-diversification
  - inverse-volatility
  - { name: Plug-in with shrunk covariances, rule: plug-in, covariance: ledoit-wolf }
  - { name: The same again, rule: plug-in }
  - { name: Bold, rule: plug-in, lambda: 1 }
  - { name: Careful, rule: plug-in, lambda: 16 }
  - { name: Very careful, rule: plug-in, lambda: 40 }
  - { name: Aimed, rule: plug-in, target: 12% }
  - { name: Shrunk minimum, rule: min-variance, covariance: ledoit-wolf }
constraints: { max: 30% }
bootstrap: { samples: 10 }
backtest: { rebalance: 24 }
`;

const REVIEW = `name: A review
data: { prices: prices.csv }
assumptions:
  mean: { ASH: 8%, BEECH: 7%, CEDAR: 5%, ELM: 3% }
  volatility: { ASH: 18%, BEECH: 15%, CEDAR: 9%, ELM: 4% }
constraints: { max: 60% }
method: { name: Policy, weights: { ASH: 40%, BEECH: 20%, ELM: 40% } }
compare:
  - { name: Growth, weights: { ASH: 70%, BEECH: 30% } }
  - { name: Cautious, weights: { BEECH: 20%, CEDAR: 30%, ELM: 50% } }
stress:
  Slump: { from: 2008-01, to: 2009-06 }
  Crash: { shocks: { ASH: -30% } }
projection: { years: 20, start: 1000000, spending: 3%, inflation: 2%, goal: 1200000 }
`;
const LEVELS = `data: { prices: prices.csv }
cash: { rate: 1% }
targetVolatility: [8%, 4%, 12%]
compare: [plug-in]
bootstrap: { samples: 20 }
`;
const VIEWS = `data: { prices: prices.csv }
benchmark: { weights: equal }
method: black-litterman
blackLitterman: { views: [ASH = 2%] }
lambda: 4
projection: { years: 10, start: 100000 }
bootstrap: { samples: 20 }
`;
const WITHDRAWALS = `assumptions: { assets: [A, B], mean: [14%, 9%], volatility: [30%, 12%], correlation: [[1, 0.3], [0.3, 1]] }
method: equal-weight
projection: { years: 45, start: 1000000, contribution: -70000, goal: 2000000 }
`;
const ACCOUNTS = `data: { prices: prices.csv }
method: { weights: { ASH: 20%, BEECH: 40%, CEDAR: 40% } }
holdings: { file: positions.csv, tax: { rate: 20%, accounts: [Taxable] } }
`;
const POSITIONS = `Account,Symbol,Quantity,Cost Basis
Taxable,ASH,900,2000
Pension,ASH,200,1000
Pension,BEECH,50,900
`;
const MANDATE = `data: { prices: prices.csv, window: 60 }
universe: { attributes: facts.csv }
benchmark: { weights: { column: weight } }
signals: { trend: { momentum: 6 } }
method: { rule: plug-in, mean: signals }
compare: [equal-weight]
lambda: 4
constraints: { each: { wood: { active: 5% } } }
bootstrap: { samples: 10 }
backtest: { rebalance: 6 }
`;
const FACTS = `asset,wood,height,weight
ASH,hard,25,10
BEECH,hard,35,20
CEDAR,soft,40,10
ELM,hard,30,5
FIR,soft,50,15
HAZEL,shrub,6,5
LARCH,soft,35,10
OAK,hard,28,25
`;

const prices = (names, months) => ({ "prices.csv": pricesCsv(names, months) });
const MANY = Array.from({ length: 500 }, (_, i) => `STOCK${i + 1}`);

const CASES = {
  full: () => compute(FULL, prices([...TREES, "INDEX"], 144), ["optimize", "backtest"]),
  plain: () => compute(PLAIN, prices(TREES, 60)),
  "one asset": () => compute(PLAIN, prices(["ASH"], 60)),
  hostile: () => compute(HOSTILE_STRATEGY, prices(HOSTILE, 60), ["optimize", "backtest"]),
  simulated: () => compute(SIMULATED, {}, ["optimize", "simulate"]),
  "risk parity": () => compute(RISK_PARITY, prices(TREES, 60)),
  "tail risk": () => compute(TAIL, prices(TREES, 120)),
  cash: () => compute(CASH, prices(TREES.slice(0, 3), 144), ["optimize", "backtest"]),
  review: () => compute(REVIEW, prices(TREES.slice(0, 4), 120)),
  levels: () => compute(LEVELS, prices(TREES, 120)),
  views: () => compute(VIEWS, prices(TREES.slice(0, 4), 120)),
  withdrawals: () => compute(WITHDRAWALS, {}),
  accounts: () => compute(ACCOUNTS, { ...prices(TREES.slice(0, 3), 60), "positions.csv": POSITIONS }),
  mandate: () => compute(MANDATE, { ...prices(TREES, 108), "facts.csv": FACTS }, ["optimize", "backtest"]),
  "many methods": () => compute(MANY_METHODS, prices(FUNDS, 144), ["optimize", "backtest"]),
  "500 assets": () => compute(WIDE, prices(MANY, 60)),
};

export const CASE_NAMES = Object.keys(CASES);

const computed = {};
export const caseOf = (name) => (computed[name] ??= CASES[name]());
