# Hold the funds that have risen most, at a steady level of risk. The simulated returns have no trends, and the
# signal's hint shows how that looks.
name: A momentum rotation among simulated funds

data: { returns: funds.csv, window: 120 } # simulated monthly returns

signals:
  trend: { momentum: 12, skip: 1 } # the last year's return, less the latest month's

universe:
  select: { top: 3, by: trend, above: 0 } # a place that no fund earns is cash

cash: { rate: 2% }
method: inverse-volatility
targetVolatility: 5%
compare:
  - { name: 40/60, weights: { HomeStocks: 40%, Treasuries: 60% } }

costs: { trading: 10bp }
rebalance: { every: month }
backtest: {}
