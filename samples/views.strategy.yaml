# Bring knowledge that the data lacks: views on top of a market equilibrium, or a prior.
name: Views on simulated companies

data:
  prices: prices.csv # simulated daily prices
  marketCaps: market-caps.csv
  frequency: monthly
  window: 120

universe:
  exclude: [Market]
  groups:
    health: [Pharma, Clinics]

benchmark: { weights: market-cap } # an active portfolio

blackLitterman:
  equilibrium: market-cap
  views: # annual returns over cash
    - Software - Bank = 3%
    - { view: health = 6%, confidence: 70% }
    - { view: Oil = 2%, uncertainty: 3% }

prior: # of returns over the benchmark
  nu: 0% # no company is expected to beat it,
  kappa: 240 # and that weighs as much as 240 months of data

method: { name: NPEB with views, rule: npeb, mean: black-litterman }
compare:
  - black-litterman
  - bayes
  - market-cap

lambda: [4, 8, 16]
constraints: { max: 30% }
