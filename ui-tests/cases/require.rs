sid::sid! {
    lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };

    #[require(acyclic)]
    ring(x) <= exists n. x -> n * lseg(n, x);

    #[require(garbage_free)]
    leaky(x) <= exists lost. x -> null * lost -> null;

    #[require(allocated(x) || reaches(y, x))]
    maybe(x, y) <= lseg(x, y);

    #[require(linear)]
    unguarded(x, y) <= emp : { x = y } | exists u. x -> u * unguarded(u, y);
}

fn main() {}
