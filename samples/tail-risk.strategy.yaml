# Portfolios that limit the worst months, where variance treats gains and losses alike.
# HighYield is calm until a crash. Compare its weight under min-variance and under min-cvar.
name: Tail risk on simulated funds

data:
  returns: funds.csv # simulated monthly returns
  window: 240

method:
  name: least CVaR
  rule: min-risk
  risk: cvar # the mean loss of the worst months
  confidence: 95% # the worst 5% of them

compare:
  - min-variance
  - min-cdar # the mean of the deepest drawdowns
  - min-semivariance # only shortfalls below the mean count
  - { name: least CVaR at 6%, rule: min-risk, risk: cvar, target: 6% }
  - { name: CVaR at most 4%, rule: plug-in, lambda: 2, constraints: { maxCvar: 4% } }

constraints:
  max: 50%
