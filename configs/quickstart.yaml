name: quickstart
description: four small instances, YES and NO, for both target problems
seed: 0
source:
  problem: kh-ov
  k: 4
  h: 3
  n: 4
  d: 24
  mode: [planted, near-miss]
target:
  problem: [max-cover, partial-ds]
  groups: 1
