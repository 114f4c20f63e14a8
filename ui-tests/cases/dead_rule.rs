#![deny(deprecated)]

sid::sid! {
    list(x) <= emp : { x = null }
             | exists n. x -> n * list(n)
             | x -> null : { x = null };

    #[allow(dead_rule)]
    quiet(x) <= emp | x -> null : { x = null };
}

fn main() {}
