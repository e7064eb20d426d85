name: clique
description: the k-Clique Hypothesis (h = 2), with and without packing
seed: 0
source:
  problem: clique
  mode: [planted, near-miss]
target:
  problem: [max-cover, partial-ds]
  groups: 2
families:
  - source: {k: 4, n: 8}
  - source: {k: 6, n: 4, pack: 2}
