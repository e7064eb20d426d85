name: ladder
description: from milliseconds to hours, YES and NO in pairs, under each of the three hypotheses
seed: 0
source:
  mode: [planted, near-miss]
target:
  problem: [max-cover, partial-ds]
families:
  - name: clique
    source: {problem: clique, k: 20, n: [5, 12, 20]}
  - name: hyperclique
    source: {problem: hyperclique, k: 12, h: 3, n: [2, 3, 4, 5]}
  - name: k-ov
    source: {problem: k-ov, k: 4, n: [16, 50, 125, 320], d: 64}
  # The top rungs raise k, which keeps the files smaller than raising n would.
  - name: clique, more parts
    source: {problem: clique, k: 30, n: [12, 16, 20]}
  - name: hyperclique, more parts
    source: {problem: hyperclique, k: [16, 18], h: 3, n: 4}
  - name: k-ov, more parts
    source: {problem: k-ov, k: 6, n: [44, 96], d: 60}
