name: k-ov
description: the k-OV Hypothesis (h = k), and the sparse graphs of the m·n^(k−2) bound
seed: 0
source:
  problem: k-ov
  k: 3
  n: 10
  mode: [planted, near-miss]
families:
  - target: {problem: [max-cover, partial-ds], groups: 2}
  - target: {problem: partial-ds, construction: guards, edges: 40}
