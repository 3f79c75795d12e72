# From a broker's file to orders. The report says whether they are worth placing, and what the account may grow to.
name: A simulated account, from positions to orders

data:
  prices: [prices.csv, young-fund.csv] # simulated
  frequency: monthly
  window: 120
  missing: extend # NewFund has only three years

holdings:
  file: positions.csv # simulated, in the shape of a broker's export
  keep: [Software] # selling it would be taxed
  others: keep

universe:
  exclude: [Market, Oil] # buy no more Oil; what is held stays

benchmark: { rate: 3% }
method: shrinkage
lambda: 3
compare: [npeb, equal-weight]

constraints:
  max: 25%

costs: { trading: 10bp }
backtest: { rebalance: 12 } # trade once a year

projection:
  years: 20
  contribution: 6000
  inflation: 2%
  goal: 600000
