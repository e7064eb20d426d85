\ k 3
\ Hardcover partial-ds instance clique-ds-k3-h2-n2-9e0c2744c121
\ from clique k=3 h=2 n=2
\ by clique-to-vectors, ov-to-minip, balance, regularize, to-domination, shuffle
\ with groups 1, pack 1, tight penalty
\ xi = 1 chooses set i; the objective is the number of elements covered
Maximize
 coverage: + 1 y1 + 1 y2 + 1 y3 + 1 y4 + 1 y5 + 1 y6 + 1 y7
 + 1 y8 + 1 y9 + 1 y10 + 1 y11 + 1 y12 + 1 y13 + 1 y14
 + 1 y15 + 1 y16 + 1 y17 + 1 y18 + 1 y19 + 1 y20 + 1 y21
 + 1 y22 + 1 y23 + 1 y24 + 1 y25 + 1 y26 + 1 y27 + 1 y28
 + 1 y29 + 1 y30 + 1 y31 + 1 y32 + 1 y33 + 1 y34 + 1 y35
 + 1 y36 + 1 y37 + 1 y38 + 1 y39 + 1 y40 + 1 y41 + 1 y42
Subject To
 budget: + x1 + x2 + x3 + x4 + x5 + x6 + x7
 + x8 + x9 + x10 + x11 + x12 + x13 + x14
 + x15 + x16 + x17 + x18 + x19 + x20 + x21
 + x22 + x23 + x24 + x25 + x26 + x27 + x28
 + x29 + x30 + x31 + x32 + x33 + x34 + x35
 + x36 + x37 + x38 + x39 + x40 + x41 + x42
 <= 3
 e1: y1 - x14 - x32 - x38 <= 0
 e2: y2 - x4 - x15 - x24 <= 0
 e3: y3 - x4 - x32 - x35 <= 0
 e4: y4 - x14 - x32 - x40 <= 0
 e5: y5 - x18 - x24 <= 0
 e6: y6 - x1 - x32 <= 0
 e7: y7 - x5 - x7 - x9 - x15 - x16 - x17 - x18 - x21 - x23 - x24 - x34 <= 0
 e8: y8 - x32 - x39 - x41 <= 0
 e9: y9 - x8 - x14 - x20 <= 0
 e10: y10 - x1 - x2 - x12 - x19 - x28 - x29 - x32 - x35 - x38 - x39 - x40 <= 0
 e11: y11 - x2 - x14 - x32 <= 0
 e12: y12 - x4 - x37 <= 0
 e13: y13 - x4 - x23 - x24 <= 0
 e14: y14 - x8 - x10 - x41 <= 0
 e15: y15 - x4 - x24 - x34 <= 0
 e16: y16 - x8 - x33 - x41 <= 0
 e17: y17 - x14 - x17 - x24 <= 0
 e18: y18 - x4 - x36 <= 0
 e19: y19 - x14 - x29 - x32 <= 0
 e20: y20 - x4 - x30 - x41 <= 0
 e21: y21 - x8 - x22 <= 0
 e22: y22 - x5 - x24 <= 0
 e23: y23 - x31 - x41 <= 0
 e24: y24 - x28 - x32 <= 0
 e25: y25 - x4 - x7 - x24 <= 0
 e26: y26 - x12 - x14 - x32 <= 0
 e27: y27 - x4 - x9 - x24 <= 0
 e28: y28 - x3 - x14 <= 0
 e29: y29 - x41 - x42 <= 0
 e30: y30 - x6 - x8 - x41 <= 0
 e31: y31 - x8 - x25 <= 0
 e32: y32 - x8 - x11 - x41 <= 0
 e33: y33 - x6 - x10 - x11 - x13 - x26 - x30 - x31 - x33 - x39 - x41 - x42 <= 0
 e34: y34 - x8 - x13 - x41 <= 0
 e35: y35 - x4 - x16 - x24 <= 0
 e36: y36 - x6 - x8 - x10 - x11 - x13 - x20 - x21 - x22 - x25 - x26 - x33 <= 0
 e37: y37 - x8 - x26 - x41 <= 0
 e38: y38 - x2 - x3 - x12 - x14 - x17 - x19 - x20 - x27 - x29 - x38 - x40 <= 0
 e39: y39 - x8 - x21 - x24 <= 0
 e40: y40 - x14 - x27 <= 0
 e41: y41 - x14 - x19 - x32 <= 0
 e42: y42 - x4 - x7 - x9 - x15 - x16 - x23 - x30 - x34 - x35 - x36 - x37 <= 0
Binary
 x1 x2 x3 x4 x5 x6 x7
 x8 x9 x10 x11 x12 x13 x14
 x15 x16 x17 x18 x19 x20 x21
 x22 x23 x24 x25 x26 x27 x28
 x29 x30 x31 x32 x33 x34 x35
 x36 x37 x38 x39 x40 x41 x42
 y1 y2 y3 y4 y5 y6 y7
 y8 y9 y10 y11 y12 y13 y14
 y15 y16 y17 y18 y19 y20 y21
 y22 y23 y24 y25 y26 y27 y28
 y29 y30 y31 y32 y33 y34 y35
 y36 y37 y38 y39 y40 y41 y42
End
