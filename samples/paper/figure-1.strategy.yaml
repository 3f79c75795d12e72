# Lai, Xing and Chen (2011), figure 1: what each rule really earns from six years of data, beside the true frontier.
name: Figure 1, the actual frontiers

assumptions:
  assets: [A, B, C, D]
  units: percent
  mean: [2.42, 1.88, 1.58, 3.47]
  covariance:
    - [1.17, 0.79, 0.84, 1.61]
    - [0.79, 0.82, 0.61, 1.23]
    - [0.84, 0.61, 1.37, 1.35]
    - [1.61, 1.23, 1.35, 2.86]

method: npeb
lambda: [0.001, 5, 10, 20, 35, 50, 75, 100, 150, 250, 500]

compare:
  - rule: plug-in
    target: &targets [2%, 2.2%, 2.4%, 2.6%, 2.8%, 3%, 3.2%, 3.47%]
  - { name: shrinkage, rule: plug-in, covariance: ledoit-wolf, target: *targets }
  - { rule: michaud, target: *targets }

simulation:
  periods: 6
  runs: 500
