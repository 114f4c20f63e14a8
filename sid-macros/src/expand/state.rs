//! The `State` type of a predicate, and its `STATES` and `TABLE`.

use super::names::flag_parts;
use super::{Context, list};
use sid_core::Name;
use sid_core::internal::compose;
use sid_core::internal::runtime::automata::layout::Layout;
use sid_core::internal::runtime::automata::summary::{EVERYTHING, Summary};
use sid_core::internal::runtime::{for_each_tuple, support::disambiguate};

/// The most rows of a refinement table that are compiled in.
const MOST_ROWS: usize = 128;

/// The type that holds a layout's bits.
#[derive(Clone, Copy)]
pub enum Bits {
    Integer(usize),
    Words(usize),
}

impl Bits {
    pub fn of(layout: Layout) -> Bits {
        match layout.bits() {
            bits @ ..=128 => Bits::Integer(bits.next_power_of_two()),
            bits => Bits::Words(bits.div_ceil(64)),
        }
    }

    pub fn name(self) -> String {
        match self {
            Bits::Integer(width) => format!("u{width}"),
            Bits::Words(count) => format!("sid::Words<{count}>"),
        }
    }

    fn literal(self, words: &[u64]) -> String {
        match self {
            Bits::Integer(_) => {
                format!("{:#x}", words.iter().rev().fold(0, |high, &word| high << 64 | u128::from(word)))
            }
            Bits::Words(_) => format!("sid::Words([{}])", list(words.iter().map(|word| format!("{word:#x}")))),
        }
    }

    fn single(self, bit: usize) -> String {
        match self {
            Bits::Integer(_) => format!("{:#x}", 1_u128 << bit),
            Bits::Words(_) => format!("sid::Words::ZERO.with({bit}, 1)"),
        }
    }
}

/// The `State` with this summary.
pub fn constant(layout: Layout, summary: Summary<'_>) -> String {
    format!("State({})", Bits::of(layout).literal(&layout.encode(summary)))
}

pub fn definition(context: &Context<'_>, predicate: usize) -> String {
    let parameters = &context.system.definitions[predicate].parameters;
    let (layout, parts) = (Layout(parameters.len()), flag_parts(parameters));
    let mut flags: Vec<(String, usize, String)> = [
        ("SATISFIABLE", "The unfolding has a model. If not, every fact about the parameters is set."),
        ("ESTABLISHED", "Every variable is allocated or equal to a free one."),
        ("GARBAGE_FREE", "Every variable is equal to, or reachable from, a free one."),
        ("ACYCLIC", "No variable definitely reaches itself."),
        ("HAS_POINTS_TO", "The unfolding has a points-to atom."),
    ]
    .iter()
    .enumerate()
    .map(|(bit, &(name, doc))| (name.into(), bit, doc.into()))
    .collect();
    let shown =
        |position: usize| if position == 0 { "null" } else { &context.names.parameters[predicate][position - 1] };
    flags.extend(
        (1..=layout.0).map(|at| {
            (format!("{}_ALLOCATED", parts[at]), layout.allocated(at), format!("`allocated({})`", shown(at)))
        }),
    );
    for at in 1..=layout.0 {
        let mut relation = |word: &str, bit: usize, left: usize, right: usize| {
            flags.push((
                format!("{}_{word}_{}", parts[left], parts[right]),
                bit,
                format!("`{}({}, {})`", word.to_lowercase(), shown(left), shown(right)),
            ));
        };
        for (word, row) in [("EQUAL", layout.equal(at)), ("UNEQUAL", layout.unequal(at))] {
            relation(word, row, at, 0);
            (1..at).for_each(|other| relation(word, row + other, other, at));
        }
        (0..=layout.0).for_each(|other| relation("REACHES", layout.reaches(at) + other, at, other));
    }
    let mut names: Vec<Name> = flags.iter().map(|(name, ..)| name.as_str().into()).collect();
    disambiguate(&mut names);
    let bits = Bits::of(layout);
    let all: Vec<u64> = (0..layout.bits().div_ceil(64))
        .map(|word| u64::MAX >> (64 * (word + 1)).saturating_sub(layout.bits()))
        .collect();
    let flags: String = flags
        .iter()
        .zip(names)
        .map(|((_, bit, doc), name)| format!("{} = {}, {doc:?};\n", name.text, bits.single(*bit)))
        .collect();
    let kind = if let Bits::Integer(_) = bits { "integer" } else { "words" };
    format!("sid::state! {{ {kind} {}, {};\n{flags}}}\n", bits.name(), bits.literal(&all))
}

fn deferred(row: &str, fill: &str) -> String {
    format!(
        "{{ static ROWS: sid::OnceBox<sid::Vec<{row}>> = sid::OnceBox::new(); sid::Table::deferred(&ROWS, || {fill}) }}"
    )
}

/// The rows of the refinement table, if it is small.
fn compiled_rows(context: &Context<'_>, predicate: usize) -> Option<Vec<String>> {
    let (definition, mut rows) = (&context.system.definitions[predicate], Vec::new());
    for (number, rule) in definition.rules.iter().enumerate() {
        let tables = rule.calls.iter().map(|call| context.table(call.predicate)).collect::<Option<Vec<_>>>()?;
        let bounds: Vec<usize> = tables.iter().map(|table| table.count()).collect();
        bounds
            .iter()
            .try_fold(1_usize, |product, &bound| product.checked_mul(bound))
            .filter(|&count| count <= MOST_ROWS - rows.len())?;
        let Ok(()) = for_each_tuple::<std::convert::Infallible>(&bounds, |children| {
            let summary =
                compose(rule, tables.iter().zip(children).map(|(table, &child)| table.summary(child).0), EVERYTHING);
            rows.push(format!(
                "sid::Transition::new({number}, &{children:?}, {})",
                constant(Layout(definition.arity()), Summary(&summary))
            ));
            Ok(())
        });
    }
    Some(rows)
}

pub fn tables(context: &Context<'_>, predicate: usize) -> String {
    let definition = &context.system.definitions[predicate];
    let states = match context.table(predicate) {
        Some(table) => format!(
            "sid::Table::compiled(&[{}])",
            list((0..table.count()).map(|state| constant(Layout(definition.arity()), table.summary(state))))
        ),
        None => deferred("State", "sid::fill_states(PREDICATE.0, State)"),
    };
    let table = compiled_rows(context, predicate)
        .map(|rows| format!("sid::Table::compiled(&[{}])", list(rows)))
        .unwrap_or_else(|| {
            let arms = definition.rules.iter().enumerate().map(|(number, rule)| {
                let children = rule.calls.iter().enumerate().map(|(at, call)| {
                    format!("super::{}::STATES[children[{at}]]", context.names.modules[call.predicate])
                });
                let pattern = if number + 1 == definition.rules.len() { "_".into() } else { number.to_string() };
                format!("{pattern} => rule_{number}({})", list(children))
            });
            deferred(
                "sid::Transition<State>",
                &format!("sid::fill_table(PREDICATE.0, |rule, children| match rule {{ {} }})", list(arms)),
            )
        });
    format!(
        "/// The states that some unfolding has, by the size of the smallest such unfolding.
        pub static STATES: sid::Table<State> = {states};
        /// The refinement table: the state for each rule and each choice of its calls' states.
        pub static TABLE: sid::Table<sid::Transition<State>> = {table};\n"
    )
}
