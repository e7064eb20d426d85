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
