name: regimes
description: YES and NO instances in each regime of the main theorems
seed: 0
source:
  problem: kh-ov
  k: 5
  mode: [planted, near-miss]
# A name says where the built instances lie, by their measured sizes. A theorem's budget does not:
# the gadgets multiply it by factors in k and d. The parity family needs no gadget.
families:
  # Max k-Cover with n sets of size s, and u elements of frequency f. Exhaustive search, n^k, is
  # best if n ≤ f·min(√s, u^(1/3)).
  - name: cover, exhaustive search
    source: {h: 3}
    target: {sets: 40, universe: 1000, max_set_size: 100, max_frequency: 40}
  - name: cover, exhaustive search, two groups
    source: {h: 3}
    target: {sets: 1000, universe: 1000, max_set_size: 4, max_frequency: 16, pad: true}
  - name: cover, intermediate universe  # s^(3/2) ≤ u < s²
    source: {h: 2, k: 9}
    target: {sets: 1000, universe: 64, max_set_size: 12, max_frequency: 4, pad: true}
  - name: cover, exhaustive search, three groups
    source: {h: 3}
    target: {sets: 1000, universe: 27, max_set_size: 16, max_frequency: 8, pad: true}
  - name: cover, large universe  # s² ≤ u
    source: {planting: parity, h: 3, k: 56, n: 6}
  # Among sets of one size, u < s^(3/2) implies that they are few. So empty sets are added.
  - name: cover, small universe
    source: {planting: parity, h: 4, k: 6, n: 16}
    target: {sets: 2000, pad: true, groups: 1}

  # Partial k-Dominating Set with n vertices and degrees up to Δ. Exhaustive search is best if
  # Δ ≥ n^(2/3).
  - name: graph, exhaustive search
    source: {h: 3}
    target: {problem: partial-ds, vertices: 40, max_degree: 40}
  - name: graph, exhaustive search, three groups
    source: {h: 3}
    target: {problem: partial-ds, vertices: 1000, max_degree: 9}
  - name: graph, low degree, cliques  # Δ^(3k/2) is the largest term
    source: {h: 2, k: 9}
    target: {problem: partial-ds, vertices: 1000, max_degree: 6}
  - name: graph, low degree, hypercliques  # Δ^(3k/2) too
    source: {planting: parity, h: 3, k: 12, n: 8}
    target: {problem: partial-ds}
  - name: graph, very low degree  # Δ² ≤ n, and the triangle's Δ^(2kω/3) is the largest term
    source: {planting: parity, h: 3, k: 56, n: 6}
    target: {problem: partial-ds}

  # Graphs with m < n^(5/3) edges.
  - name: sparse graph, hypercliques  # m·n^(k−2) is the largest term
    source: {h: 3}
    target: {problem: partial-ds, vertices: 1000, edges: 150}
  - name: sparse graph, hypercliques, large parts  # m^(3k/5)
    source: {planting: parity, h: 3, k: 4, n: 64}
    target: {problem: partial-ds}
  - name: sparse graph, k-OV  # m^(3k/5)
    source: {problem: k-ov, k: 4}
    target: {problem: partial-ds, construction: guards, vertices: 200, edges: 4000}
  - name: sparse graph, k-OV, small parts  # m·n^(k−2)
    source: {problem: k-ov, k: 6, sizes: [12, 12, 12, 12, 12, 2]}
    target: {problem: partial-ds, construction: guards}
  - name: sparse graph, pairs  # m^(2ω/(ω+1)), for k = 2
    source: {h: 2, k: 2}
    target: {problem: partial-ds, vertices: 1000, edges: 8000}
