\ k 3
\ Hardcover max-cover instance clique-cover-k3-h2-n2-7d093961d73e
\ from clique k=3 h=2 n=2
\ by clique-to-vectors, ov-to-minip, balance, regularize, to-cover, shuffle
\ with groups 1, pack 1, tight penalty
\ xi = 1 chooses set i; the objective is the number of elements covered
Maximize
 coverage: + 2 y1 + 1 y2 + 2 y3 + 3 y4 + 2 y5 + 1 y6 + 2 y7
 + 1 y8 + 3 y9 + 1 y10 + 1 y11 + 2 y12 + 3 y13 + 2 y14
 + 1 y15
Subject To
 budget: + x1 + x2 + x3 + x4 + x5 + x6 <= 3
 e1: y1 - x3 <= 0
 e2: y2 - x4 - x5 <= 0
 e3: y3 - x5 <= 0
 e4: y4 - x4 - x6 <= 0
 e5: y5 - x6 <= 0
 e6: y6 - x3 - x6 <= 0
 e7: y7 - x2 <= 0
 e8: y8 - x2 - x3 <= 0
 e9: y9 - x2 - x5 <= 0
 e10: y10 - x2 - x6 <= 0
 e11: y11 - x1 - x4 <= 0
 e12: y12 - x1 <= 0
 e13: y13 - x1 - x3 <= 0
 e14: y14 - x4 <= 0
 e15: y15 - x1 - x5 <= 0
Binary
 x1 x2 x3 x4 x5 x6 y1
 y2 y3 y4 y5 y6 y7 y8
 y9 y10 y11 y12 y13 y14 y15
End
