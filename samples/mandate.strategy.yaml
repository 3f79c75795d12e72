# A mandate with limits, costs and holdings. Each limit shows its value; hover for what it costs.
# The report lists the orders to place.
name: A mandate on simulated companies

data:
  prices: prices.csv # simulated daily prices
  frequency: monthly
  window: 120

universe:
  groups:
    tech: [Software, Chips]
    finance: [Bank, Insurer]
    defensive: [Grocer, Brewer, Power]

benchmark: Market
method: { rule: npeb, covariance: ledoit-wolf }
compare:
  - { rule: min-variance, objective: total } # low risk of its own, not a tracker
lambda: [2, 8]

constraints:
  max: 20%
  assets:
    Miner: { max: 5% }
  linear: # a group stands for the sum of its weights
    - tech <= 25%
    - 10% <= finance <= 30%
    - defensive >= 0.5 * tech
  maxTurnover: 60% # bought plus sold
  maxTrackingError: 8%
  maxAssets: 9
  minPosition: 3%

costs:
  trading: 10bp # of the value traded

holdings:
  shares:
    Software: 200
    Bank: 300
    Oil: 150
    Pharma: 100
    Grocer: 150
    Power: 200
    Rail: 100
  cash: 25000
