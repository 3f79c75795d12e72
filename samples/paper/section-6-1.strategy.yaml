# Lai, Xing and Chen (2011), section 6.1 and table 3: active portfolios against a value-weighted benchmark.
# The industries stand in for the paper's 50 stocks.
# Download "49 Industry Portfolios" (CSV, not the daily one) from Kenneth French's data library,
# https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/data_library.html,
# and unzip 49_Industry_Portfolios.csv beside this strategy.
name: Section 6.1, on 49 industries

data:
  returns: { file: &industries 49_Industry_Portfolios.CS?, units: percent } # .CSV or .csv
  marketCaps:
    multiply:
      - { file: *industries, section: Number of Firms in Portfolios, timing: start }
      - { file: *industries, section: Average Firm Size, timing: start }
  to: 2009-12
  window: 120

benchmark: { weights: market-cap }

method: npeb
lambda: [4, 2, 0.5, 0.25]
compare:
  - { rule: plug-in, target: &targets [1%, 1.5%, 2%, 3%] }
  - { name: shrinkage, rule: plug-in, covariance: ledoit-wolf, target: *targets }
  - { rule: michaud, target: *targets }

constraints: { max: 10% }

backtest:
  from: 1995-01
