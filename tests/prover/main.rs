//! `Prover`, and the changes to a `Formula` that a verifier makes.

mod editing;
mod known;
mod models;
mod random;

macro_rules! predicates {
    ($($rules:tt)*) => {
        sid::sid! { #![allow(unestablished)] $($rules)* }
        const RULES: &str = stringify!($($rules)*);
    };
}

predicates! {
    lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };
    path(x, y) <= emp : { x = y } | exists u. x -> u * path(u, y);
    odd(x, y) <= x -> y | exists u v. x -> u * u -> v * odd(v, y);
    both(x, y) <= lseg(x, null) * lseg(y, null);
    tree(x) <= emp : { x = null } | exists l r. x -> (l, r) * tree(l) * tree(r);
    data(x, y) <= emp : { x = y } | exists u. x -> (u, _) * data(u, y) : { x != y };
    dll(h, b, t, a) <= emp : { h = a, t = b } | exists n. h -> (n, b) * dll(n, h, t, a);
    strict(h, b, t, a) <= emp : { h = a, t = b } | exists n. h -> (n, b) * strict(n, h, t, a) : { h != a, t != b };
    filled(h, b, t, a) <= h -> (a, b) : { h = t } | exists n. h -> (n, b) * filled(n, h, t, a);
}
