//! The predicates that the tests share.

sid::sid! {
    /// A list segment from `x` to `y`.
    #[require(acyclic, garbage_free, linear)]
    pub lseg(x, y) <= emp : { x = y }
                    | exists u. x -> u * lseg(u, y) : { x != y };

    pub sll(x, y) <= emp : { x = y } | exists u. x -> u * sll(u, y);

    #[require(linear)]
    pub tree(x) <= emp : { x = null } | exists l r. x -> (l, r) * tree(l) * tree(r);

    #[require(linear)]
    pub dll(head, before, last) <= emp : { head = null, before = last }
                                 | exists n. head -> (n, before) * dll(n, head, last);

    #[require(linear)]
    pub tll(root, first, after) <= root -> (null, null, after) : { root = first }
        | exists l r middle. root -> (l, r, null) * tll(l, first, middle) * tll(r, middle, after);

    pub lane(x, y) <= emp : { x = y } | exists n. x -> (n, null) * lane(n, y) : { x != y };
    #[require(linear)]
    pub skip(x) <= emp : { x = null } | exists n s. x -> (n, s) * lane(n, s) * skip(s);

    pub refine nonempty = lseg where has_points_to;

    assert nonempty(x, null) |= lseg(x, null);

}
