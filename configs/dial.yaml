name: dial
description: from milliseconds to out of reach, in steps of the cheapest known attack's work
# Anyone can rerun this seed and read the answer key. For a contest, pass a secret --seed.
seed: 0
source:
  problem: kh-ov
  planting: parity
  # Only k grows, so that a solver's times lie on one curve.
  n: 8
  # The first steps add one part each, since a general solver has few to spare.
  work: [1, 2, 4, 5, 6, 6.5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20,
         22, 24, 26, 28, 30, 32, 36, 40, 45, 50]
  mode: [planted, near-miss]
target:
  problem: [max-cover, partial-ds]
