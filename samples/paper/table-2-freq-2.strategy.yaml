# Lai, Xing and Chen (2011), table 2: fixed true moments, which only the oracle knows.
# The paper does not print them for six assets, so these are simulated: one draw from its prior.
name: Table 2, Freq 2

assumptions:
  assets: [A, B, C, D, E, F]
  units: percent
  mean: [2.70, 1.94, 2.04, 3.23, -0.14, -0.01]
  covariance:
    - [0.42, 0.00, 0.15, 0.17, -0.01, -0.14]
    - [0.00, 0.45, -0.27, -0.04, -0.12, -0.38]
    - [0.15, -0.27, 0.40, 0.14, -0.00, 0.10]
    - [0.17, -0.04, 0.14, 0.77, 0.32, 0.30]
    - [-0.01, -0.12, -0.00, 0.32, 0.43, 0.38]
    - [-0.14, -0.38, 0.10, 0.30, 0.38, 1.02]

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
  truth: assumptions
  periods: 8
  runs: 500
