(declare-sort Loc 0)
(declare-datatypes ((Cell 0)) (((|<b>cell</b>| (|next "one"| Loc)))))
(declare-heap (Loc Cell))
(define-fun-rec |``` <script>alert(1)</script> [link] */| ((|x"{}| Loc) (|1| Loc)) Bool
  (pto |x"{}| (|<b>cell</b>| |1|)))
