//! A word in a macro is taken for a variable, and the compiler finds that it is none.

struct Run {
    len: usize,
}

struct Runs;

macro_rules! is_zero {
    ($run:ident, $field:ident) => {
        $run.$field == 0
    };
}

sid::sid! {
    impl Runs {
        fn field(run: &Run; len: usize) <= one(; len) : { is_zero!(run, len) } | emp : { len = 0 };
        one(; n: usize) <= emp : { n = 1 };
    }
}

fn main() {}
