sid::sid! {
    list(head) <= emp : { head = null }
                | exists next data. head -> (next, data) * list(next);

    two(a, b) <= list(a) * list(b);

    unused(x) <= exists spare. x -> null;
}

fn main() {}
