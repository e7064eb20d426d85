name: lesson-ov
description: for `explain`, orthogonal vectors with groups, and with guards
seed: 0
source:
  problem: k-ov
  n: 4
  mode: [planted, near-miss]
families:
  - source: {k: 2, d: 5}
    target: {problem: max-cover, groups: 2}
  - source: {k: 3, d: 8}
    target: {problem: partial-ds, construction: guards}
