sid::sid! {
    double(x) <= emp : { x == null };
    bare(x) <= x = null;
    fields(x, y) <= x -> y, null;
    arrow(x) => emp;
    headless <= emp;
    dotless(x) <= exists n x -> n;
    braces(x) <= emp : x = null;
    number(x) <= x -> 0;
    star(x, y) <= x -> null y -> null;
    empty(x) <= ;
    rest(x) <= x -> Node { .., next: null };
    include shapes;
    refine lacking = double;
    unfinished(x) <= emp
    next(x) <= emp;
    last(x) <= x ->
}

fn main() {}
