name: regimes
description: one YES and one NO instance for each regime of the main theorems
seed: 0
source:
  problem: kh-ov
  k: 5
  mode: [planted, near-miss]
families:
  # Max k-Cover with n sets of size s, and u elements of frequency f.
  - name: cover, exhaustive search  # n ≤ f·min(√s, u^(1/3)), so n^k
    source: {h: 3}
    target: {sets: 40, universe: 1000, max_set_size: 100, max_frequency: 40}
  - name: cover, large universe  # s² ≤ u, so (f·√s)^k
    source: {h: 3}
    target: {sets: 1000, universe: 1000, max_set_size: 4, max_frequency: 16, pad: true}
  - name: cover, intermediate universe  # s^(3/2) ≤ u < s², so (f·√u)^(kω/3) by triangles
    source: {h: 2, k: 9}
    target: {sets: 1000, universe: 64, max_set_size: 12, max_frequency: 4, pad: true}
  - name: cover, small universe  # u < s^(3/2), so (f·u^(1/3))^k
    source: {h: 3}
    target: {sets: 1000, universe: 27, max_set_size: 16, max_frequency: 8, pad: true}

  # Partial k-Dominating Set with n vertices, m edges and degrees up to Δ.
  - name: graph, exhaustive search  # Δ ≥ n^(2/3), so n^k
    source: {h: 3}
    target: {problem: partial-ds, vertices: 40, max_degree: 40}
  - name: graph, low degree, hypercliques  # Δ^(3k/2)
    source: {h: 3}
    target: {problem: partial-ds, vertices: 1000, max_degree: 9}
  - name: graph, low degree, cliques  # Δ^(2kω/3)
    source: {h: 2, k: 9}
    target: {problem: partial-ds, vertices: 1000, max_degree: 6}
  - name: sparse graph, hypercliques  # m^(3k/5)
    source: {h: 3}
    target: {problem: partial-ds, vertices: 1000, edges: 150}
  - name: sparse graph, k-OV  # m·n^(k−2)
    source: {problem: k-ov, k: 4}
    target: {problem: partial-ds, construction: guards, vertices: 200, edges: 4000}
  - name: sparse graph, pairs  # m^(4/3) for k = 2
    source: {h: 2, k: 2}
    target: {problem: partial-ds, vertices: 1000, edges: 8000}
