name: lesson-ov
description: for `explain`, orthogonal vectors with groups, and with guards
# With these seeds each reduction fails if any gadget is left out.
source:
  problem: k-ov
  mode: random
families:
  - seed: 1188
    source: {k: 2, n: 4, d: 5, density: 0.55}
    target: {problem: max-cover, groups: 2}
  - seed: 69
    source: {k: 2, n: 4, d: 6, density: 0.55}
    target: {problem: max-cover, groups: 2}
  - seed: 20
    count: 2
    source: {k: 3, n: 3, d: 12}
    target: {problem: partial-ds, construction: guards}
