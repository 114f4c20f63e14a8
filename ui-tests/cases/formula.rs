sid::sid! {
    lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };
}

fn main() {
    let mut formula = sid::Formula::new();
    let x = formula.free();
    formula.call(lseg::PREDICATE, [x]);

    let _ = sid::formula!(|x| lseg(x));
    let _ = sid::formula!(|x| lesg(x, x));
    let (_, [_]) = sid::formula!(|x| lseg(x, y));
    let (_, [_]) = sid::formula!(lseg(x, x));
    let (_, [_]) = sid::formula!(|x| x -> Node { next: x });
    let _ = sid::formula!(|x| x -> y);
}
