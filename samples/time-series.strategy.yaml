# Returns need not be independent from week to week. Hover over a model for its fit and forecast.
name: Time-series models on simulated companies

data:
  prices: prices.csv # simulated daily prices
  frequency: weekly
  window: 520

universe:
  groups:
    cyclical: [Software, Rail]

benchmark: Market

model:
  default: iid
  cyclical: { variance: garch } # calm and stormy spells
  Oil: ar # its own last return
  Miner: { lags: 1, regressors: [benchmark] }

method: { name: NPEB with models, rule: npeb, objective: total }
compare:
  - { name: NPEB without, rule: npeb, objective: total, model: iid }
  - { rule: risk-parity, objective: total }

lambda: [2, 8, 32]
constraints: { max: 30% }
