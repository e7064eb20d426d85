name: lesson-hyperclique
description: for `explain`, h = 3, where the complement is needed too
# With this seed the reduction fails on both hypergraphs if any gadget is left out.
seed: 19
count: 2
source:
  problem: hyperclique
  k: 4
  h: 3
  n: 2
  density: 0.5
  mode: random
target:
  problem: [max-cover, partial-ds]
