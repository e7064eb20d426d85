name: pace
description: minimum hitting and dominating sets, of size k or k + 1, from easy to out of reach
# Anyone can rerun this seed and read the answer key. For a contest, pass a secret --seed.
seed: 0
source:
  problem: kh-ov
  planting: parity
  n: 8
  mode: [planted, near-miss]
target:
  problem: [set-cover, dominating-set]
families:
  - name: rungs
    source: {work: [4, 6, 8, 10, 12, 14, 16, 18, 20, 24, 30, 40]}
  - name: challenge
    source: {k: 64, h: 5, work: 50}
