(declare-heap (Int Int)) (declare-const a Int) (declare-const b Int)
(assert (not (=> (and (distinct a b) (pto a b)) (exists ((u Int)) (pto a u))))) (check-sat)
