//! Functions with their contracts: sound ones, and some with a typical mistake.

use super::{FaultKind, Function, dll, lseg, tree};
use sid::{Formula, formula};

/// A function that gives a precondition and a postcondition.
macro_rules! contracts {
    ($($name:ident: ($($requires:tt)*) => ($($ensures:tt)*);)*) => {$(
        fn $name() -> [Formula; 2] {
            [formula!($($requires)*).0, formula!($($ensures)*).0]
        }
    )*};
}

contracts! {
    keeps_list: (|x| lseg(x, null)) => (|x, result| lseg(result, null));
    joins: (|x, y| lseg(x, null) * lseg(y, null)) => (|x, y, result| lseg(result, null));
    copies_list: (|x| lseg(x, null)) => (|x, result| lseg(x, null) * lseg(result, null));
    frees_list: (|x| lseg(x, null)) => (|x, result| emp);
    copies_tree: (|x| tree(x)) => (|x, result| tree(x) * tree(result));
    frees_tree: (|x| tree(x)) => (|x, result| emp);
    pops_front: (|h, t| dll(h, null, t, null) : { h != null }) => (|h, t, result| exists u. dll(result, null, u, null));
    pops_back: (|h, t| dll(h, null, t, null) : { h != null }) => (|h, t, result| exists u. dll(u, null, result, null));
    client: (|x, y, t| lseg(x, null) * lseg(y, null) * tree(t)) => (|x, y, t, result| lseg(result, null));
}

/// Functions that meet their contracts.
#[rustfmt::skip]
pub fn sound() -> Vec<Function> {
    vec![
        Function::new(keeps_list(), "\
fn reverse(x) {
    while x != null {
        cell = x
        x = x.next
        cell.next = done
        done = cell
    }
    return done
}"),
        Function::new(joins(), "\
fn reverse_onto(x, done) {
    if x == null {
        return done
    }
    rest = x.next
    x.next = done
    x = reverse_onto(rest, x)
    return x
}"),
        Function::new(joins(), "\
fn append(x, y) {
    if x == null {
        return y
    }
    last = x
    next = last.next
    while next != null {
        last = next
        next = last.next
    }
    last.next = y
    return x
}"),
        Function::new(joins(), "\
fn append_recursively(x, y) {
    if x == null {
        return y
    }
    rest = x.next
    rest = append_recursively(rest, y)
    x.next = rest
    return x
}"),
        Function::new(copies_list(), "\
fn copy(x) {
    before = new(null)
    last = before
    while x != null {
        cell = new(null)
        last.next = cell
        last = cell
        x = x.next
    }
    first = before.next
    free before
    return first
}"),
        Function::new(copies_list(), "\
fn copy_recursively(x) {
    if x == null {
        return null
    }
    rest = x.next
    rest = copy_recursively(rest)
    cell = new(rest)
    return cell
}"),
        Function::new(frees_list(), "\
fn dispose(x) {
    while x != null {
        dead = x
        x = x.next
        free dead
    }
}"),
        Function::new(frees_list(), "\
fn dispose_recursively(x) {
    if x != null {
        rest = x.next
        free x
        rest = dispose_recursively(rest)
    }
}"),
        Function::new(copies_tree(), "\
fn copy_tree(x) {
    if x == null {
        return null
    }
    l = x.left
    r = x.right
    l = copy_tree(l)
    r = copy_tree(r)
    root = new(l, r)
    return root
}"),
        Function::new(frees_tree(), "\
fn dispose_tree(x) {
    if x != null {
        l = x.left
        r = x.right
        l = dispose_tree(l)
        free x
        r = dispose_tree(r)
    }
}"),
        Function::new(pops_front(), "\
fn pop_front(head, tail) {
    next = head.next
    free head
    if next != null {
        next.prev = null
    }
    return next
}"),
        Function::new(pops_back(), "\
fn pop_back(head, tail) {
    prev = tail.prev
    free tail
    if prev != null {
        prev.next = null
    }
    return prev
}"),
        Function::new(client(), "\
fn client(x, y, t) {
    z = copy(x)
    u = copy_tree(t)
    y = reverse(y)
    z = append(z, y)
    x = dispose_recursively(x)
    t = dispose_tree(t)
    u = dispose_tree(u)
    return z
}"),
    ]
}

/// Functions that do not, each with its fault. They may call the sound ones.
#[rustfmt::skip]
pub fn faulty() -> Vec<(FaultKind, Function)> {
    vec![
        (FaultKind::Leak, Function::new(frees_list(), "\
fn forgets_the_last(x) {
    if x != null {
        next = x.next
        while next != null {
            free x
            x = next
            next = x.next
        }
    }
}")),
        (FaultKind::BadFree, Function::new(frees_list(), "\
fn frees_twice(x) {
    while x != null {
        dead = x
        x = x.next
        free dead
    }
    if dead != null {
        free dead
    }
}")),
        (FaultKind::BadAccess, Function::new(frees_list(), "\
fn reads_too_late(x) {
    while x != null {
        free x
        x = x.next
    }
}")),
        (FaultKind::Postcondition, Function::new(keeps_list(), "\
fn makes_a_cycle(x) {
    last = x
    while last != null {
        next = last.next
        if next == null {
            last.next = x
        }
        last = next
    }
    return x
}")),
        (FaultKind::Precondition, Function::new(keeps_list(), "\
fn appends_to_itself(x) {
    x = append(x, x)
    return x
}")),
    ]
}
