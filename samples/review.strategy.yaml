# An endowment's yearly review: the policy beside three candidates. The report's first two pages are a board paper.
name: Allocation review of a simulated endowment

data: { returns: funds.csv } # simulated; gives the correlations, the tails and the falls

assumptions:
  mean: { file: forecasts.csv, column: Return } # simulated
  compound: true # they are growth rates
  volatility: { file: forecasts.csv, column: Volatility }
  uncertainty: 1.5% # how far a forecast may be off

cash: { rate: 3%, max: 0 } # ratios are over this rate; none is held
costs: { fees: { file: forecasts.csv, column: Fee } }
constraints: { max: 40% }

method: { name: Policy, weights: { HomeStocks: 35%, WorldStocks: 25%, Treasuries: 25%, Corporates: 15% } }
compare:
  - { name: Cautious, weights: { HomeStocks: 22%, WorldStocks: 18%, Treasuries: 30%, Corporates: 30% } }
  - { name: Growth, weights: { HomeStocks: 35%, WorldStocks: 35%, Property: 10%, Treasuries: 10%, HighYield: 10% } }
  - { name: Optimised, rule: npeb, targetVolatility: 9% }

stress:
  Worst year: 2022
  Stocks fall 30%: { shocks: { HomeStocks: -30% } }
  Rates jump: { shocks: { Treasuries: -12%, HomeStocks: -10% } }

projection: { years: 20, start: 50000000, spending: 3%, inflation: 2.5%, goal: 50000000 }
