# Lai, Xing and Chen (2011), table 2: fixed true moments, which only the oracle knows.
# The paper does not print them for six assets, so these are simulated: one draw from its prior.
name: Table 2, Freq 1

assumptions:
  assets: [A, B, C, D, E, F]
  units: percent
  mean: [2.84, 3.03, 1.07, 2.42, 0.40, -0.79]
  covariance:
    - [0.81, 0.67, -0.36, -0.04, -0.16, -0.64]
    - [0.67, 0.88, -0.56, -0.52, 0.11, -0.59]
    - [-0.36, -0.56, 0.82, 0.76, -0.19, 0.20]
    - [-0.04, -0.52, 0.76, 1.71, -0.52, -0.18]
    - [-0.16, 0.11, -0.19, -0.52, 0.42, 0.09]
    - [-0.64, -0.59, 0.20, -0.18, 0.09, 1.25]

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
