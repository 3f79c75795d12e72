# Lai, Xing and Chen (2011), table 1: fixed true moments, which only the oracle knows.
name: Table 1, Freq 2

assumptions:
  assets: [A, B, C, D]
  units: percent
  mean: [2.59, 2.29, 1.25, 3.13]
  covariance:
    - [1.32, 0.75, 0.85, 0.68]
    - [0.75, 0.67, 0.32, 0.44]
    - [0.85, 0.32, 1.43, 0.61]
    - [0.68, 0.44, 0.61, 1.03]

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
