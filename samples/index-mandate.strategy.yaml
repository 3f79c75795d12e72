# Stocks against their index. One table gives the sectors, the index's weights and the exposures.
# Each limit shows its value, and the report sets the exposures beside the index's.
name: A mandate against a simulated index

data:
  returns: index-returns.csv # 40 simulated companies
  window: 120

universe:
  attributes: index-members.csv # a row for each company

benchmark:
  weights: { column: weight }

targetTrackingError: 2%

constraints:
  maxActive: 2% # from the index's weight, for each company
  each:
    sector: { active: 3% }
  linear:
    - -0.05 <= active(beta) <= 0.05
    - active(yield) >= 0.2%
    - Energy <= 12% # a value of the column sector
