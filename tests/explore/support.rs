use std::panic::{AssertUnwindSafe, catch_unwind};

/// The simplest structure: a sorted vector.
#[derive(Default)]
pub struct Sorted(pub Vec<u8>);

sid::sid! {
    impl Sorted {
        pub fn valid() <= emp : { self.0.is_sorted() };
    }
}

/// Holds whatever happens.
pub struct Nothing;

sid::sid! {
    impl Nothing {
        pub fn valid() <= emp;
    }
}

pub fn message_of<T>(action: impl FnOnce() -> T) -> String {
    let payload = catch_unwind(AssertUnwindSafe(action)).err().expect("it should panic");
    match payload.downcast::<String>() {
        Ok(text) => *text,
        Err(other) => other.downcast::<&str>().unwrap().to_string(),
    }
}

/// A failure's first line, its program, and what comes after that.
pub fn parts(message: &str) -> [&str; 3] {
    let (first, rest) = message.split_once("\n\n```rust\n").expect(message);
    let (program, rest) = rest.split_once("\n```\n\n").expect(message);
    assert!(!first.contains('\n') && !rest.contains("```"), "{message}");
    [first, program, rest]
}

/// The message with which a block fails.
macro_rules! failure {
    ($($block:tt)*) => {
        $crate::support::message_of(|| sid::explore! { $($block)* })
    };
}

/// Asserts that a message has this program, which is compiled here, and that it fails in the same way.
macro_rules! assert_program {
    ($message:expr, { $($program:tt)* }) => {{
        let message: &str = &$message;
        let [_, program, cause] = $crate::support::parts(message);
        let tokens = |code: &str| code.replace("// Only for the types.", "").replace(char::is_whitespace, "");
        assert_eq!(tokens(program), tokens(stringify!($($program)*)), "{message}");
        let again = $crate::support::message_of(|| { $($program)* });
        let cause = cause.strip_prefix("panicked at ").map_or(cause, |panic| panic.split_once('\n').unwrap().1);
        assert!(again.contains(cause), "{again}\n\nis not\n\n{message}");
    }};
}
