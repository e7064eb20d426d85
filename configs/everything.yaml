name: everything
description: tiny instances on which `verify` runs every solver and every reduction
seed: 0
source:
  mode: [planted, near-miss]
families:
  - name: pairs
    source: {problem: clique, k: 2, n: 4, density: 0.5}
    target: {problem: partial-ds, groups: 2}
  - name: packed cliques
    source: {problem: clique, k: 6, n: 2, pack: 2}
    target: {problem: max-cover, groups: 2}
  - name: hypercliques
    source: {problem: hyperclique, k: 4, h: 3, n: 3}
  - name: k-OV
    source: {problem: k-ov, k: 3, n: 4, d: 8}
    target: {problem: max-cover, groups: 2}
  - name: the paper's gadgets
    source: {problem: kh-ov, k: 4, h: 3, n: 3, d: 8}
    target: {gadgets: paper}
  - name: the printed penalty
    source: {problem: kh-minip, k: 3, h: 2, n: 4, d: 9, mode: random}
    target: {groups: 3, penalty: printed}
    formats: hc
  - name: maxIP
    source: {problem: kh-maxip, k: 3, h: 2, n: 3, d: 12}
    target: {problem: partial-ds}
  - name: a budget
    source: {problem: kh-ov, k: 4, h: 2, d: 12}
    target: {problem: max-cover, sets: 4, max_frequency: 2}
  - name: guards
    source: {problem: k-ov, k: 3, n: 4, d: 6}
    target: {problem: partial-ds, construction: guards, edges: 8}
  - name: a graph from a file
    source: {problem: clique, k: [3, 4], file: wheel.clq, mode: random}

  # Sources and constructions that stay small at a large k, minimum covers, and formulas.
  - name: parity
    source: {problem: kh-ov, planting: parity, k: 4, h: [3, 4], n: 4}
  - name: no balancing
    source: {problem: kh-ov, k: 4, h: 2, n: 3, d: 8}
    target: {problem: [max-cover, partial-ds], construction: unbalanced, groups: 2}
  - name: direct, from maxIP
    source: {problem: kh-maxip, k: 3, h: 2, n: 3, d: 9}
    target: {problem: [max-cover, partial-ds], construction: direct}
  - name: minimum covers
    source: {problem: kh-ov, k: 3, h: 2, n: 4, d: 9}
    target: {problem: [set-cover, dominating-set]}
  - name: formulas, as k-OV and as minIP
    source: {problem: cnf, variables: 6, clauses: 16, k: [3, 4], h: 3}
    target: {construction: direct}

  # These reach the steps of the paper's algorithms that the instances above do not need.
  - name: many heavy sets, for the triangle after regularization
    source: {problem: kh-ov, k: 3, h: 2, n: 24, d: 3}
    target: {groups: 12}
  - name: a large universe, of isolated vertices
    source: {problem: kh-ov, k: 3, h: 2, n: 4, d: 3}
    target: {problem: partial-ds, groups: 1, vertices: 300, pad: true}
  - name: a small universe, beside empty sets
    source: {problem: kh-ov, k: 3, h: 2, n: 4, d: 30}
    target: {groups: 1, sets: 60, pad: true}
  - name: far from a clique, for the weighted pass
    source: {problem: clique, k: 4, n: 2, density: 0.1, mode: random}
  - name: light pairs
    source: {problem: k-ov, k: 2, n: 10, d: 3}
    target: {problem: partial-ds, construction: guards}
