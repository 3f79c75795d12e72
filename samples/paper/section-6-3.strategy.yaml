# Lai, Xing and Chen (2011), section 6.3 and table 4: time-series models of the returns over the market.
# The industries stand in for the paper's 50 stocks.
# Download "49 Industry Portfolios" and "Fama/French 3 Factors" (CSV, not the daily or weekly ones) from Kenneth
# French's data library, https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/data_library.html,
# and unzip 49_Industry_Portfolios.csv and F-F_Research_Data_Factors.csv beside this strategy.
name: Section 6.3, on 49 industries

data:
  returns:
    - { file: 49_Industry_Portfolios.CS?, units: percent } # .CSV or .csv
    - { file: F-F_Research_Data_Factors.CS?, units: percent }
  to: 2009-12
  window: 120

universe: { exclude: [SMB, HML] }
benchmark: { series: [Mkt-RF, RF] } # the market's total return, in place of the S&P 500

method: npeb
compare:
  - { name: npeb-ar, model: ar }
  - { name: npeb-srg, model: srg }
  # As in the paper, these targets are for the total return.
  - { rule: plug-in, objective: total, target: &targets [1.5%, 2%, 3%] }
  - { name: shrinkage, rule: plug-in, covariance: ledoit-wolf, objective: total, target: *targets }
  - { rule: michaud, objective: total, target: *targets }

constraints: { min: -5% }

backtest:
  from: 1995-01
