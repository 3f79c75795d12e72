# Lai, Xing and Chen (2011), table 1: each run draws its true moments from the prior.
name: Table 1, Bayes

universe:
  assets: [A, B, C, D]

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
  truth: prior
  periods: 6
  runs: 500
