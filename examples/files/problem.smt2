(declare-sort L 0)
(declare-heap (L L))
(define-fun-rec ls ((a L) (b L)) Bool
  (or (and (= a b) (_ emp L L))
      (exists ((u L)) (and (distinct a b) (sep (pto a u) (ls u b))))))
(declare-const x L)
(declare-const y L)
(assert (pto x y))
(push 1)
(assert (not (ls x y)))
(check-sat)                            ; sat
(get-value ((= x y)))                  ; (((= x y) true))
(check-sat-assuming ((distinct x y)))  ; unsat
(pop 1)
