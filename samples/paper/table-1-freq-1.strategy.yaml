# Lai, Xing and Chen (2011), table 1: fixed true moments, which only the oracle knows.
name: Table 1, Freq 1

assumptions:
  assets: [A, B, C, D]
  units: percent
  mean: [2.42, 1.88, 1.58, 3.47]
  covariance:
    - [1.17, 0.79, 0.84, 1.61]
    - [0.79, 0.82, 0.61, 1.23]
    - [0.84, 0.61, 1.37, 1.35]
    - [1.61, 1.23, 1.35, 2.86]

prior:
  kappa: 5
  n0: 10
  units: percent
  nu: [2.48, 2.17, 1.61, 3.42]
  psi:
    - [3.37, 2.04, 0.32, 1.59]
    - [2.04, 4.22, -0.05, 3.02]
    - [0.32, -0.05, 2.75, 1.08]
    - [1.59, 3.02, 1.08, 8.43]

method: npeb
compare: [bayes, plug-in]
lambda: [1, 5, 10]

simulation:
  truth: assumptions
  periods: 6
  runs: 500
