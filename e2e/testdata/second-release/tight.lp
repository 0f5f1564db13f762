Minimize
 cost: a + b
Subject To
 both: a + b >= 2
 budget: 3 a + 3 b <= 4
Binaries
 a b
End
