# Lai, Xing and Chen (2011), table 2: fixed true moments, which only the oracle knows.
# The paper does not print them for six assets, so these are simulated: one draw from its prior.
name: Table 2, Freq 3

assumptions:
  assets: [A, B, C, D, E, F]
  units: percent
  mean: [3.02, 2.38, 1.69, 4.30, 0.16, -0.56]
  covariance:
    - [0.64, 0.23, 0.29, 0.97, -0.00, -0.36]
    - [0.23, 0.47, 0.16, 1.16, 0.05, -0.25]
    - [0.29, 0.16, 0.67, 1.48, -0.27, 0.02]
    - [0.97, 1.16, 1.48, 5.76, -0.27, -0.47]
    - [-0.00, 0.05, -0.27, -0.27, 0.26, -0.10]
    - [-0.36, -0.25, 0.02, -0.47, -0.10, 0.68]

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
