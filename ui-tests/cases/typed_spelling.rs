//! Where only the compiler knows what the tokens mean, a wrong guess is an error and not a verdict.

use std::rc::Rc;

struct Run {
    len: usize,
    next: usize,
}

struct Runs(Vec<Run>);
struct Label<'a>(&'a str);

macro_rules! give_up {
    () => {
        return Ok(())
    };
}

macro_rules! borrowed {
    () => { Label<'__sid_check> };
}

sid::sid! {
    impl Runs {
        fn hidden_return() <= emp : { give_up!() };
    }

    impl Runs {
        fn underscore(run: &Run) <= two(; _len) : { matches!(run.len, n if n == _len) };
        two(; n: usize) <= emp : { n = 2 };
    }

    impl Runs {
        location First(i: usize) -> Run { at: self.0.get(i), null: 0_usize }
        location Second(i: usize) -> Run { at: self.0.get(i) }
        fn which_null(x: First) <= x -> Run { next: null, .. };
        fn which_type(x: First) <= exists n. x -> Run { len: n, .. } * first(n) * second(n);
        first(x: First) <= emp : { x = null } | x -> _;
        second(x: Second) <= x -> _;
    }

    impl Runs {
        location Own(i: usize) -> Run { at: self.0.get(i) }
        location Other(i: usize) -> Run { at: self.0.get(i) }
        fn which_node(x: Own) <= exists n. x -> Run { next: n, .. } * n -> Run { .. };
        fn to_own(x: Own) <= exists n: Own. x -> Run { next: n, .. } * n -> _;
        fn to_other(x: Own) <= exists n: Other. x -> Run { next: n, .. } * n -> _;
    }

    impl Runs {
        location At(i: usize) -> Run { at: self.0.get(i) }
        fn rebound(x: At, len: &usize) <= x -> run!(len);
    }

    impl Runs {
        location Ptr -> Label;
        fn hidden_lifetime() <= Rc::new(Label("")) -> _;
    }

    impl Runs {
        location Ptr -> borrowed!();
        fn named_lifetime() <= Rc::new(Label("")) -> _;
    }
}

fn main() {}
