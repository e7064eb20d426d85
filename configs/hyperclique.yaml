name: hyperclique
description: the 3-Uniform Hyperclique Hypothesis (h = 3)
seed: 0
source:
  problem: hyperclique
  k: 4
  h: 3
  n: [3, 4]
  mode: [planted, near-miss]
target:
  problem: [max-cover, partial-ds]
