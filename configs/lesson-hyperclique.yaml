name: lesson-hyperclique
description: for `explain`, h = 3 with the compact gadgets and with the paper's
seed: 0
source:
  problem: hyperclique
  k: 4
  h: 3
  n: 2
  density: 0.6
  mode: [planted, near-miss]
target:
  gadgets: [compact, paper]
