//! Lists whose data the right side tells apart.

sid::sid! {
    #![allow(unestablished)]
    list(x) <= emp : { x = null } | exists u d. x -> (u, d) * list(u);
    seg(x, y) <= emp : { x = y } | exists u. x -> (u, _) * seg(u, y) : { x != y };
    split(x) <= emp : { x = null }
        | exists u. x -> (u, null) * split(u)
        | exists u d. x -> (u, d) * split(u) : { d != null };
    by(x, y, k) <= emp : { x = y }
        | exists u. x -> (u, k) * by(u, y, k) : { x != y }
        | exists u d. x -> (u, d) * by(u, y, k) : { x != y, d != k };
    by_two(x, j, k) <= emp : { x = null }
        | exists u. x -> (u, j) * by_two(u, j, k)
        | exists u. x -> (u, k) * by_two(u, j, k) : { j != k }
        | exists u d. x -> (u, d) * by_two(u, j, k) : { d != j, d != k };
    lacks(x, y, k) <= emp : { x = y } | exists u d. x -> (u, d) * lacks(u, y, k) : { x != y, d != k };
    only(x, k) <= emp : { x = null } | exists u. x -> (u, k) * only(u, k);
    has(x, k) <= exists u. x -> (u, k) * list(u) | exists u d. x -> (u, d) * has(u, k) : { d != k };
    has_other(x, k) <= exists u d. x -> (u, d) * list(u) : { d != k } | exists u. x -> (u, k) * has_other(u, k);
    either(x, k) <= has(x, k) | lacks(x, null, k);
    uniform_or_not(x, k) <= only(x, k) | has_other(x, k);
    first(x, k) <= lacks(x, null, k) | exists t u. lacks(x, t, k) * t -> (u, k) * list(u);
    last(x, k) <= lacks(x, null, k) | exists t u. seg(x, t) * t -> (u, k) * lacks(u, null, k);
    even(x, k) <= emp : { x = null } | exists u. x -> (u, k) * odd(u, k) | exists u d. x -> (u, d) * even(u, k) : { d != k };
    odd(x, k) <= exists u. x -> (u, k) * even(u, k) | exists u d. x -> (u, d) * odd(u, k) : { d != k };
    parity(x, k) <= even(x, k) | odd(x, k);
    compared(d, k) <= emp : { d = k } | emp : { d != k };
    tested(x, k) <= emp : { x = null } | exists u d. x -> (u, d) * compared(d, k) * tested(u, k);
    cell(x, u, d) <= x -> (u, d);
    cells(x) <= emp : { x = null } | exists u d. cell(x, u, d) * cells(u);
    selfish(x) <= emp : { x = null } | exists u. x -> (u, x) * selfish(u) | exists u d. x -> (u, d) * selfish(u) : { d != x };
    runs(x, p) <= emp : { x = null } | exists u. x -> (u, p) * runs(u, p) | exists u d. x -> (u, d) * runs(u, d) : { d != p };
    like_first(x) <= emp : { x = null } | exists u d. x -> (u, d) * uniform_or_not(u, d);
    found(x, k, at) <= emp : { x = null, at = null }
        | exists u. x -> (u, k) * list(u) : { at = x }
        | exists u d. x -> (u, d) * found(u, k, at) : { d != k };
    in_turn(x, j, k) <= emp : { x = null }
        | exists u. x -> (u, j) * in_turn(u, k, j)
        | exists u d. x -> (u, d) * in_turn(u, k, j) : { d != j };
    backwards(x, y, k) <= emp : { x = y }
        | exists t. backwards(x, t, k) * t -> (y, k)
        | exists t d. backwards(x, t, k) * t -> (y, d) : { d != k };

    assert list(x) |= split(x);
    assert split(x) |= list(x);
    assert cells(x) |= split(x);
    assert seg(x, y) * list(y) |= split(x);
    assert seg(x, y) |= by(x, y, k);
    assert seg(x, y) * seg(y, z) * z -> (w, d) |= by(x, z, k) * z -> (w, d);
    assert list(x) |= by_two(x, j, k);
    assert list(x) |= by_two(x, null, k);
    assert list(x) |= either(x, k);
    assert list(x) |= either(x, null);
    assert split(x) |= either(x, k);
    assert either(x, j) |= either(x, k);
    assert list(x) * list(y) |= either(x, k) * either(y, k);
    assert x -> (u, d) * list(u) |= exists e. x -> (u, e) * either(u, e);
    assert seg(x, y) * y -> (u, k) * list(u) |= has(x, k);
    assert seg(x, y) * has(y, k) |= has(x, k);
    assert list(x) : { x != null } |= exists k. has(x, k);
    assert list(x) |= exists k. lacks(x, null, k);
    assert has(x, k) |= exists t u. seg(x, t) * t -> (u, k) * lacks(u, null, k);
    assert has(x, j) : { j != k } |= has_other(x, k);
    assert list(x) |= uniform_or_not(x, k);
    assert list(x) |= first(x, k);
    assert list(x) |= last(x, k);
    assert list(x) |= parity(x, k);
    assert list(x) |= tested(x, k);
    assert list(x) |= selfish(x);
    assert list(x) |= runs(x, k);
    assert list(x) |= like_first(x);
    assert list(x) |= exists at. found(x, k, at);
    assert list(x) |= in_turn(x, j, k);
    assert seg(x, y) |= backwards(x, y, k);
    assert seg(x, y) |= by(x, y, y);
    assert list(x) * k -> (null, null) |= either(x, k) * k -> (null, null);
    // refute list(x) |= has(x, k);
    // refute list(x) |= lacks(x, null, k);
    // refute list(x) |= even(x, k);
    // refute has(x, j) |= has_other(x, k);
    // refute has(x, k) |= odd(x, k);
    // refute seg(x, y) * seg(y, z) |= by(x, z, k);
    // refute lacks(x, null, j) |= lacks(x, null, k);
}
