sid::sid! {
    lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };

    assert x -> y |= lseg(x, y);
    assert lseg(x, y);
    pub assert emp |= emp;
}

fn main() {}
