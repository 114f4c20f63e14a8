//! The fixed point of a rule that joins two large tables on shared arguments, at one and at ten
//! times the size.
//!
//! `left(a, k)` and `right(b, k)` have one state for each of their rules. A rule gives each of the
//! 16 parameters of `a` or `b`, and of the key `k`, one bit of a number. `both` joins them on the key.

use fastrand::Rng;
use sid::__private::automata::fixpoint::{Extent, fixpoint};
use sid::__private::automata::summary::{EVERYTHING, Tracking};
use sid_benches::measure::{duration, is_selected, race, table};
use sid_core::{Budget, Document, Format, System};
use std::time::Duration;

const BITS: usize = 16;
const ROWS: [usize; 2] = [2_000, 20_000];

/// How a rule says that the parameter with this name is a 0 or a 1. Two more parameters, `zero` and
/// `one`, are shared by all.
type Encoding = fn(name: &str, bit: bool) -> String;

fn by_null(name: &str, bit: bool) -> String {
    format!("{name} {} null", if bit { "!=" } else { "=" })
}

fn by_parameters(name: &str, bit: bool) -> String {
    format!("{name} = {}", if bit { "one" } else { "zero" })
}

fn by_disequality(name: &str, bit: bool) -> String {
    format!("{name} {} zero", if bit { "!=" } else { "=" })
}

struct Kind {
    name: &'static str,
    encoding: Encoding,
    /// The rows of each table that have the same key.
    rows_per_key: usize,
    tracking: Tracking,
}

fn names(prefix: char) -> Vec<String> {
    (0..BITS).map(|bit| format!("{prefix}{bit}")).collect()
}

/// A predicate with a rule for each of `keys`, whose other parameters spell the rule's number.
fn listing(name: &str, keys: &[usize], encoding: Encoding) -> String {
    let (own, shared) = (names('a'), names('k'));
    let spell = |names: &[String], number: usize| {
        let bits: Vec<String> = (0..BITS).map(|bit| encoding(&names[bit], number >> bit & 1 == 1)).collect();
        bits.join(", ")
    };
    let rule = |(row, &key)| format!("emp : {{ zero != one, {}, {} }}", spell(&own, row), spell(&shared, key));
    let rules: Vec<String> = keys.iter().enumerate().map(rule).collect();
    format!("{name}(zero, one, {}, {}) <= {};\n", own.join(", "), shared.join(", "), rules.join(" | "))
}

fn system(kind: &Kind, rows: usize) -> System {
    let mut random = Rng::with_seed(1);
    let mut numbers: Vec<usize> = (0..1 << BITS).collect();
    random.shuffle(&mut numbers);
    let mut keys = numbers[..rows / kind.rows_per_key].repeat(kind.rows_per_key);
    let [a, b, k] = ['a', 'b', 'k'].map(|prefix| names(prefix).join(", "));
    let mut text =
        format!("both(zero, one, {a}, {b}) <= exists {k} . left(zero, one, {a}, {k}) * right(zero, one, {b}, {k});\n");
    for name in ["left", "right"] {
        random.shuffle(&mut keys);
        text += &listing(name, &keys, kind.encoding);
    }
    Document::read(&text, Format::Rust).unwrap().system
}

/// The satisfiable states of `both`.
fn join(system: &System, tracking: Tracking) -> usize {
    let tables = fixpoint(system, &[0], tracking, Extent::States, &mut Budget::unlimited()).unwrap();
    tables.predicates[0].satisfiable().count()
}

fn main() {
    let kinds = [
        Kind { name: "null or not", encoding: by_null, rows_per_key: 1, tracking: 0 },
        Kind { name: "equal to one of two parameters", encoding: by_parameters, rows_per_key: 1, tracking: 0 },
        Kind { name: "equal to a parameter or not", encoding: by_disequality, rows_per_key: 1, tracking: 0 },
        Kind { name: "null or not, four rows to a key", encoding: by_null, rows_per_key: 4, tracking: 0 },
        Kind { name: "null or not, with all tracked", encoding: by_null, rows_per_key: 1, tracking: EVERYTHING },
    ];
    table(&format!("A bit is | Results | {} rows | {} rows | Growth", ROWS[0], ROWS[1]));
    for kind in kinds.iter().filter(|kind| is_selected(kind.name)) {
        let results = ROWS.map(|rows| rows * kind.rows_per_key);
        let [mut small, mut large] = [0, 1].map(|at| {
            let system = system(kind, ROWS[at]);
            move || assert_eq!(join(&system, kind.tracking), results[at])
        });
        let [small, large] = race(Duration::from_secs(3), [&mut small, &mut large]);
        let times = [small, large].map(duration).join(" | ");
        println!("| {} | {}, {} | {times} | {:.1} |", kind.name, results[0], results[1], large / small);
    }
}
