# Stocks, bonds and cash. With cash, λ sets how much of the capital is at risk: raise it to hold more cash.
# The other methods need no forecast of returns, or lean on one for only half the capital.
name: Simulated stocks, bonds and cash

data:
  returns: funds.csv # simulated monthly returns
  window: 240

universe:
  assets: [HomeStocks, WorldStocks, Treasuries, Corporates]
  groups:
    Stocks: [HomeStocks, WorldStocks]
    Bonds: [Treasuries, Corporates]

cash: { rate: 2% } # add min: -50% to allow borrowing

method: npeb
lambda: 6

compare:
  - { name: risk 60/40, rule: risk-parity, budgets: { Stocks: 60%, Bonds: 40% } } # shares of the risk
  - max-diversification
  - name: half and half
    rule: blend
    of:
      - { method: npeb, share: 50% }
      - { method: equal-weight, share: 50% }
