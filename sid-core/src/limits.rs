//! The limits on input. All lie far above real use, and input past them is refused at once.

/// The size of a file, in bytes.
pub const FILE_BYTES: u64 = 1 << 28;
/// The depth of nested brackets and negations.
pub const NESTING: usize = 256;
/// The atoms and lists of one SMT-LIB command.
pub const EXPRESSIONS: usize = 1 << 25;
/// The parameters of a predicate, and the fields of an SMT-LIB constructor.
pub const ARITY: usize = 1000;
/// The rules of a system.
pub const RULES: usize = 100_000;
/// The variables and atoms in all rules and queries of a file.
pub const SIZE: usize = 1 << 22;
/// The kinds of cell in a heap file or an SMT-LIB script.
pub const RECORDS: usize = 1000;
/// The cases of one SMT-LIB formula in disjunctive normal form, and of a disjunction in a question.
pub const CASES: usize = 4096;
/// The parameters of a predicate in the macro, where a row of a state is one 64-bit word.
pub const MACRO_ARITY: usize = 63;
/// The variables of a rule in the macro, where a row of a transition is one integer.
pub const MACRO_VARIABLES: usize = 127;
/// The macro's default for `#![limit(work = ...)]`, in steps.
pub const MACRO_WORK: u64 = 5_000_000;
/// How many times that work an `assert` has to itself. By default, it takes the command a second or two.
pub const MACRO_ASSERTION_FACTOR: u64 = 8;
/// The macro's default for `#![limit(code = ...)]`, in bytes of generated source.
pub const MACRO_CODE: u64 = 1_000_000;
