//! Trees, and doubly linked lists.

sid::sid! {
    tree(x) <= emp : { x = null } | exists l r. x -> (l, r) * tree(l) * tree(r);
    ending(x, e) <= emp : { x = e } | exists l r. x -> (l, r) * ending(l, e) * ending(r, e) : { x != e };
    lax(x, e) <= emp : { x = e } | exists l r. x -> (l, r) * lax(l, e) * lax(r, e);
    path(x, y, e) <= emp : { x = y }
        | exists l r. x -> (l, r) * path(l, y, e) * ending(r, e) : { x != e }
        | exists l r. x -> (l, r) * ending(l, e) * path(r, y, e) : { x != e };
    spine(x, y, e) <= emp : { x = y } | exists l r. x -> (l, r) * spine(l, y, e) * ending(r, e) : { x != e };
    parents(x, p) <= emp : { x = null } | exists l r. x -> (l, r, p) * parents(l, x) * parents(r, x);
    down(x, p, y, q) <= emp : { x = y, p = q }
        | exists l r. x -> (l, r, p) * down(l, x, y, q) * parents(r, x)
        | exists l r. x -> (l, r, p) * parents(l, x) * down(r, x, y, q);
    lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };
    buckets(x, b) <= emp : { x = null } | exists l r d. x -> (l, r, d) * lseg(d, b) * buckets(l, b) * buckets(r, b);
    leaves(x, first, next) <= x -> (null, null, next) : { x = first }
        | exists l r m. x -> (l, r, null) * leaves(l, first, m) * leaves(r, m, next);
    plain(x) <= emp : { x = null } | exists l r. x -> (l, r, _) * plain(l) * plain(r);
    dll(x, p, t, n) <= emp : { x = n, p = t } | exists u. x -> (u, p) * dll(u, x, t, n) : { x != n, p != t };
    chains(x, p, t, n, b) <= emp : { x = n, p = t }
        | exists u d. x -> (u, p, d) * lseg(d, b) * chains(u, x, t, n, b) : { x != n };
    grid(x, y, b) <= emp : { x = y } | exists u d t. x -> (u, d, t) * dll(d, b, t, b) * grid(u, y, b) : { x != y };

    assert ending(x, null) |= tree(x);
    assert tree(x) |= ending(x, null);
    assert ending(x, e) |= lax(x, e);
    assert lax(x, e) * e -> (e, e) |= ending(x, e) * e -> (e, e);
    assert path(x, y, e) * ending(y, e) |= ending(x, e);
    assert path(x, y, null) * y -> (null, null) |= tree(x);
    assert path(x, y, e) * path(y, z, e) |= path(x, z, e);
    assert spine(x, y, e) |= path(x, y, e);
    assert ending(x, e) |= spine(x, e, e);
    assert ending(x, e) : { x != e } |= exists y r. spine(x, y, e) * y -> (e, r) * ending(r, e);
    assert ending(x, e) : { x != e } |= exists y. path(x, y, e) * y -> (e, e);
    assert down(x, p, y, q) * parents(y, q) |= parents(x, p);
    assert parents(x, p) : { x != null } |= exists y q. down(x, p, y, q) * y -> (null, null, q);
    assert x -> (l, null, b) * buckets(l, b) |= buckets(x, b);
    assert x -> (l, r, d) * lseg(d, e) * lseg(e, null) * buckets(l, null) * buckets(r, null) |= buckets(x, null);
    assert leaves(x, first, next) |= plain(x);
    assert dll(x, null, t, y) * dll(y, t, s, null) |= dll(x, null, s, null);
    assert dll(x, null, t, n) : { x != n } |= exists s. dll(x, null, s, t) * t -> (n, s);
    assert chains(x, null, t, y, b) * y -> (null, t, b) |= chains(x, null, y, null, b);
    assert chains(x, p, t, y, b) * chains(y, t, s, null, b) |= chains(x, p, s, null, b);
    assert chains(x, p, t, n, b) : { x != n } |= exists s d. chains(x, p, s, t, b) * t -> (n, s, d) * lseg(d, b);
    assert grid(x, y, null) * y -> (null, null, null) |= grid(x, null, null);
    assert grid(x, y, b) * grid(y, null, b) |= grid(x, null, b);
    assert grid(x, y, b) : { x != y } |= exists s d t. grid(x, s, b) * s -> (y, d, t) * dll(d, b, t, b);
    // refute lax(x, e) |= ending(x, e);
    // refute path(x, y, e) |= spine(x, y, e);
    // refute path(x, y, e) * y -> (e, e) |= ending(x, e);
    // refute ending(x, e) : { x != e } |= exists y. spine(x, y, e) * y -> (e, e);
    // refute chains(x, p, t, y, b) * chains(y, t, s, n, b) |= chains(x, p, s, n, b);
}
