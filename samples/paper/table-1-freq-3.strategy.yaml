# Lai, Xing and Chen (2011), table 1: fixed true moments, which only the oracle knows.
name: Table 1, Freq 3

assumptions:
  assets: [A, B, C, D]
  units: percent
  mean: [1.91, 1.58, 1.03, 2.76]
  covariance:
    - [1.00, 0.73, 0.26, 0.36]
    - [0.73, 0.83, 0.16, 0.50]
    - [0.26, 0.16, 0.35, 0.14]
    - [0.36, 0.50, 0.14, 0.62]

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
