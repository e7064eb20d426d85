name: hard
description: 240 sets and k = 8, hard for general solvers only; and their graphs
seed: 0
count: 2
source:
  problem: kh-ov
  k: 8
  h: 4
  n: 30
  # Six coordinates on every four parts, three of them ones: the quietest planting within 5 MB.
  d: 420
  density: 0.5
  mode: [planted, near-miss]
target:
  problem: [max-cover, partial-ds]
