name: challenge
description: 512 sets and k = 64, at 2^50 steps or more of every attack that we know
# Anyone can rerun this seed and read the answer key. For a contest, pass a secret --seed.
seed: 0
count: 2
source:
  problem: kh-ov
  planting: parity
  k: 64
  n: 8
  # The widest constraints that fit into 300 KB: the wider they are, the less a search gains.
  h: 5
  work: 50
target:
  problem: [max-cover, partial-ds]
families:
  - name: planted
    source: {mode: planted}
  - name: near miss
    source: {mode: near-miss}
