//! Lists of lists, whose inner lists all end at one place.

sid::sid! {
    lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };
    sll(x, y) <= emp : { x = y } | exists u. x -> u * sll(u, y);
    nested(x, y, b) <= emp : { x = y } | exists u d. x -> (u, d) * lseg(d, b) * nested(u, y, b) : { x != y };
    loose(x, y, b) <= emp : { x = y } | exists u d. x -> (u, d) * sll(d, b) * loose(u, y, b);
    one(x) <= exists u z. x -> (u, z) * lseg(z, null) * nested(u, null, null);
    some(x, b) <= exists u z. x -> (u, z) * lseg(z, b) * nested(u, null, b);
    deep(x, y, b) <= emp : { x = y } | exists u d. x -> (u, d, null) * nested(d, b, b) * deep(u, y, b) : { x != y };
    apart(x, y, b, c) <= emp : { x = y } | exists u d. x -> (u, d, null) * nested(d, b, c) * apart(u, y, b, c) : { x != y };
    twin(x, y, b) <= emp : { x = y } | exists u d e. x -> (u, d, e) * lseg(d, b) * lseg(e, b) * twin(u, y, b) : { x != y };
    rings(x, y) <= emp : { x = y } | exists u d e. x -> (u, d) * d -> e * lseg(e, d) * rings(u, y) : { x != y };
    owned(x, y) <= emp : { x = y } | exists u d. x -> (u, d) * lseg(d, x) * owned(u, y) : { x != y };
    backwards(x, y, b) <= emp : { x = y } | exists t d. backwards(x, t, b) * t -> (y, d) * lseg(d, b);

    assert nested(x, y, null) * y -> (null, null) |= one(x);
    assert nested(x, y, null) * y -> (null, null) |= nested(x, null, null);
    assert nested(x, y, b) * y -> (null, b) |= some(x, b);
    assert nested(x, y, b) * y -> (null, d) * lseg(d, b) |= some(x, b);
    assert nested(x, y, b) * nested(y, null, b) |= nested(x, null, b);
    assert nested(x, y, b) * nested(y, z, b) * some(z, b) |= some(x, b);
    assert nested(x, y, b) * nested(y, z, b) * z -> (w, b) |= nested(x, z, b) * z -> (w, b);
    assert nested(x, y, b) |= loose(x, y, b);
    assert loose(x, null, null) |= nested(x, null, null);
    assert loose(x, y, b) * loose(y, z, b) |= loose(x, z, b);
    assert loose(x, null, b) * b -> null |= nested(x, null, b) * b -> null;
    assert nested(x, y, b) |= backwards(x, y, b);
    assert backwards(x, null, b) |= nested(x, null, b);
    assert nested(x, y, b) : { x != y } |= exists t d. nested(x, t, b) * t -> (y, d) * lseg(d, b);
    assert deep(x, y, null) * y -> (null, null, null) |= deep(x, null, null);
    assert deep(x, y, b) * deep(y, null, b) |= deep(x, null, b);
    assert deep(x, y, b) * y -> (null, d, null) * nested(d, e, b) * e -> (b, b) * b -> null |= deep(x, null, b) * b -> null;
    assert deep(x, y, b) |= apart(x, y, b, b);
    assert apart(x, y, b, c) * apart(y, null, b, c) |= apart(x, null, b, c);
    assert deep(x, null, b) : { x != null } |= exists t d. deep(x, t, b) * t -> (null, d, null) * nested(d, b, b);
    assert twin(x, y, b) * y -> (null, b, b) |= twin(x, null, b);
    assert twin(x, y, b) : { x != y } |= exists t d e. twin(x, t, b) * t -> (y, d, e) * lseg(d, b) * lseg(e, b);
    assert rings(x, y) * y -> (null, d) * d -> d |= rings(x, null);
    assert owned(x, y) * y -> (null, y) |= owned(x, null);
    assert owned(x, y) : { x != y } |= exists t d. owned(x, t) * t -> (y, d) * lseg(d, t);
    // refute nested(x, y, null) |= one(x);
    // refute nested(x, y, b) * nested(y, z, b) |= nested(x, z, b);
    // refute nested(x, y, b) * y -> (null, null) |= some(x, b);
    // refute loose(x, null, b) |= nested(x, null, b);
    // refute nested(x, null, b) * lseg(b, c) |= nested(x, null, c);
    // refute apart(x, y, b, c) |= deep(x, y, b);
}
