(declare-sort Loc 0)
(declare-datatypes ((Data 0)) (((Cell (next Loc)) (Other (link Loc)))))
(declare-heap (Loc Data))
(define-fun-rec last ((x Loc)) Bool (pto x (Cell (as nil Loc))))
