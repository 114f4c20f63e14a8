sid::sid! {
    list(head) <= emp : { haed = null } | exists n. head -> n * lsit(n);
    unbound(x) <= x -> next;
    pair(x, x) <= emp;
    shadow(x) <= exists x. x -> null;
    list(x) <= emp;
    arity(x) <= list(x, x);
    payload(x) <= list(_);
    foreign(x) <= other::list(x);
    repeated(x) <= x -> Item { next: null, next: x };
    refine shorter = lisst where acyclic;
    refine circular = calls_it where acyclic;
    calls_it(x) <= emp | circular(x);
}

fn main() {}
