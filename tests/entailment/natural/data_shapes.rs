//! Trees, doubly linked and nested lists, and records, whose data the right side tells apart.

sid::sid! {
    #![allow(unestablished)]
    tree(x) <= emp : { x = null } | exists l r. x -> (l, r, _) * tree(l) * tree(r);
    marked(x) <= emp : { x = null }
        | exists l r. x -> (l, r, null) * marked(l) * marked(r)
        | exists l r d. x -> (l, r, d) * marked(l) * marked(r) : { d != null };
    lacks(x, k) <= emp : { x = null } | exists l r d. x -> (l, r, d) * lacks(l, k) * lacks(r, k) : { d != k };
    has(x, k) <= exists l r. x -> (l, r, k) * tree(l) * tree(r)
        | exists l r d. x -> (l, r, d) * has(l, k) * tree(r) : { d != k }
        | exists l r d. x -> (l, r, d) * lacks(l, k) * has(r, k) : { d != k };
    somewhere(x, k) <= exists l r. x -> (l, r, k) * tree(l) * tree(r)
        | exists l r. x -> (l, r, _) * somewhere(l, k) * tree(r)
        | exists l r. x -> (l, r, _) * tree(l) * somewhere(r, k);
    either(x, k) <= has(x, k) | lacks(x, k);
    like_parent(x, p) <= emp : { x = null }
        | exists l r. x -> (l, r, p) * like_parent(l, p) * like_parent(r, p)
        | exists l r d. x -> (l, r, d) * like_parent(l, d) * like_parent(r, d) : { d != p };
    dll(x, p, t, n) <= emp : { x = n, p = t } | exists u. x -> (u, p, _) * dll(u, x, t, n) : { x != n };
    dll_lacks(x, p, t, n, k) <= emp : { x = n, p = t }
        | exists u d. x -> (u, p, d) * dll_lacks(u, x, t, n, k) : { x != n, d != k };
    dll_has(x, p, t, n, k) <= exists u. x -> (u, p, k) * dll(u, x, t, n) : { x != n }
        | exists u d. x -> (u, p, d) * dll_has(u, x, t, n, k) : { x != n, d != k };
    dll_either(x, p, t, n, k) <= dll_has(x, p, t, n, k) | dll_lacks(x, p, t, n, k);
    bucket(x) <= emp : { x = null } | exists u. x -> (u, _) * bucket(u);
    bucket_lacks(x, k) <= emp : { x = null } | exists u d. x -> (u, d) * bucket_lacks(u, k) : { d != k };
    bucket_has(x, k) <= exists u. x -> (u, k) * bucket(u) | exists u. x -> (u, _) * bucket_has(u, k);
    table(x) <= emp : { x = null } | exists u b. x -> (u, b) * bucket(b) * table(u);
    table_lacks(x, k) <= emp : { x = null } | exists u b. x -> (u, b) * bucket_lacks(b, k) * table_lacks(u, k);
    table_has(x, k) <= exists u b. x -> (u, b) * bucket_has(b, k) * table(u)
        | exists u b. x -> (u, b) * bucket_lacks(b, k) * table_has(u, k);
    table_either(x, k) <= table_has(x, k) | table_lacks(x, k);
    rows(x) <= emp : { x = null } | exists u. x -> (u, _, _, _, _, _, _) * rows(u);
    pairs(x) <= emp : { x = null }
        | exists u a. x -> (u, a, a, _, _, _, _) * pairs(u)
        | exists u a b. x -> (u, a, b, _, _, _, _) * pairs(u) : { a != b };
    entries(x, k) <= emp : { x = null }
        | exists u a. x -> (u, a, _, _, _, _, _) * entries(u, k) : { a != k }
        | exists u. x -> (u, k, null, _, _, _, _) * entries(u, k)
        | exists u v. x -> (u, k, v, _, _, _, _) * entries(u, k) : { v != null };

    assert tree(x) |= marked(x);
    assert tree(x) |= either(x, k);
    assert tree(x) |= either(x, null);
    assert marked(x) |= either(x, k);
    assert somewhere(x, k) |= has(x, k);
    assert has(x, k) |= somewhere(x, k);
    assert x -> (l, r, d) * tree(l) * has(r, k) |= has(x, k);
    assert tree(x) : { x != null } |= exists k. has(x, k);
    assert tree(x) |= like_parent(x, null);
    assert dll(x, p, t, n) |= dll_either(x, p, t, n, k);
    assert dll(x, null, t, y) * dll(y, t, s, null) |= dll_either(x, null, s, null, k);
    assert dll(x, null, t, y) * y -> (null, t, k) |= dll_has(x, null, y, null, k);
    assert table(x) |= table_either(x, k);
    assert table(x) |= table_either(x, null);
    assert rows(x) |= pairs(x);
    assert rows(x) |= entries(x, k);
    assert pairs(x) |= entries(x, k);
    // refute tree(x) |= lacks(x, k);
    // refute somewhere(x, j) |= has(x, k);
    // refute marked(x) : { x != null } |= has(x, null);
    // refute dll(x, null, t, y) * y -> (null, t, j) |= dll_has(x, null, y, null, k);
    // refute table(x) |= table_lacks(x, k);
}
