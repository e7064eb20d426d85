name: lesson
description: for `explain`, a graph without a triangle and one with; every entry is visible
# With this seed the reduction fails on both graphs if any gadget is left out.
seed: 7
count: 2
source:
  problem: clique
  k: 3
  n: 2
  density: 0.5
  mode: random
target:
  problem: [max-cover, partial-ds]
