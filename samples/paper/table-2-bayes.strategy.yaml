# Lai, Xing and Chen (2011), table 2: each run draws its true moments from the prior.
name: Table 2, Bayes

universe:
  assets: [A, B, C, D, E, F]

prior:
  kappa: 5
  n0: 10
  units: percent
  nu: [2.48, 2.17, 1.61, 3.42, -0.014, -0.064]
  psi:
    - [3.37, 2.04, 0.32, 1.59, -0.17, -3.40]
    - [2.04, 4.22, -0.05, 3.02, -0.03, -3.99]
    - [0.32, -0.05, 2.75, 1.08, -0.91, -0.08]
    - [1.59, 3.02, 1.08, 8.43, -0.33, -3.58]
    - [-0.17, -0.03, -0.91, -0.33, 2.02, 0.90]
    - [-3.40, -3.99, -0.08, -3.58, 0.90, 10.32]

method: npeb
compare: [bayes, plug-in]
lambda: [1, 5, 10]

simulation:
  truth: prior
  periods: 8
  runs: 500
