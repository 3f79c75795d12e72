// A strategy with tables, signals, levels and scenarios, and what the engine would know of its tables.
import { analysisOf } from "./fixture.js";

export const MANDATE = `data:
  prices: { file: prices.csv, tickers: [AAPL, MSFT] } # daily
  unsmooth: [MSFT]
assumptions:
  mean: { file: cma.xlsx, column: Return }
universe:
  attributes: assets.csv
  groups: { tech: [AAPL] }
  select: { top: 2, by: trend }
benchmark: { weights: { column: weight } }
signals:
  trend: { momentum: 12, skip: 1 }
targetVolatility: [8%, 10%] # a ladder
compare:
  - name: Policy
    weights: { AAPL: 60%, MSFT: 40% }
  - { exclude: [tech], window: 60 }
constraints:
  each: { sector: { active: 5% } }
  linear:
    - Energy <= 10%
    - -0.5 <= active(beta) <= 0.5
holdings:
  file: [a.csv, b.csv]
  noSell: [AAPL]
  names: { APPLE INC: AAPL }
stress:
  Crisis: { from: 2007-11, to: 2009-02 }
  Crash: { shocks: { SPY: -30% } }
`;

const inAssets = (line, column) => ({ file: "/data/assets.csv", line, column });

const TABLES = [
  {
    file: "assets.csv",
    sheets: [],
    columns: [
      { name: "sector", kind: "text", values: ["Energy", "Real estate"], definedAt: inAssets(1, 8) },
      { name: "beta", kind: "number", values: [], definedAt: inAssets(1, 15) },
      { name: "weight", kind: "number", values: [], definedAt: inAssets(1, 20) },
    ],
    rows: [{ name: "AAPL", definedAt: inAssets(2, 1) }],
    notes: [],
  },
  {
    file: "cma.xlsx",
    sheets: ["Summary", "Correlations"],
    columns: [{ name: "Return", kind: "number", values: [] }],
    rows: [{ name: "Gold" }],
    notes: [],
  },
];

export const withTables = (...details) => ({ ...analysisOf(...details), tables: TABLES });
