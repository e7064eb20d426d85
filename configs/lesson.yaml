name: lesson
description: for `explain`, a triangle among nine vertices; small enough to see every entry
seed: 0
source:
  problem: clique
  k: 3
  n: 3
  density: 0.6
  mode: [planted, near-miss]
target:
  problem: [max-cover, partial-ds]
