# Lai, Xing and Chen (2011), section 6.1 and table 3, on the paper's own data.
# Download CRSP's monthly stock file for 1985 to 2009, with PERMNO, date, PRC, RET, SHROUT and DLRET, from WRDS,
# https://wrds-www.wharton.upenn.edu, which needs a subscription. Save it as crsp.csv beside this strategy.
name: Section 6.1, on CRSP

data:
  returns: crsp.csv # market caps come from PRC and SHROUT
  to: 2009-12
  window: 120

universe:
  select: { top: 50, by: market-cap } # among those with ten whole years, anew each month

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
