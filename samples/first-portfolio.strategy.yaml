# Change a number and save: the hints follow. Hover over anything.
name: Twelve simulated companies

data:
  prices: prices.csv # simulated daily prices
  frequency: monthly
  window: 120 # learn from the last ten years

universe:
  assets:
    - Software
    - Chips
    - Bank
    - Insurer
    - Oil
    - Miner
    - Pharma
    - Clinics
    - Grocer
    - Brewer
    - Power
    - Rail

benchmark: Market

# npeb counts the risk of not knowing the means.
method: npeb
compare:
  - shrinkage
  - plug-in
  - equal-weight

lambda: # risk aversion; the best bootstrap ratio is chosen
  - 1
  - 4
  - 16

constraints:
  max: 25%

# How it would really have done.
backtest:
  rebalance: 3
