sid::sid! {
    twice(x, y) <= x -> null * y -> null : { x = y };
    at_null() <= cell(null);
    cell(x) <= x -> null;
    apart(x, y) <= emp : { x = y, y != x };
    endless(x) <= exists n. x -> n * endless(n);
    refine empty = cell where !has_points_to;

    // Its callee is to blame, and it gets no error of its own.
    caller(x) <= endless(x);
}

fn main() {}
