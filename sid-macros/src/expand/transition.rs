//! The transition of each rule, as bit operations.
//!
//! The rule's own atoms become constants, each run of a call's bits moves to its arguments' rows
//! with one mask and shift, the rows are closed, and the parameters' rows are packed again.

use super::state::{Bits, constant};
use super::{Context, docs, list};
use sid_core::SymbolicHeap;
use sid_core::internal::compose;
use sid_core::internal::runtime::automata::layout::{FLAGS, Layout, VIRTUES};
use sid_core::internal::runtime::automata::summary::{EVERYTHING, POINTS_TO, Summary};

/// A row of bits: a constant, and expressions to combine with it.
#[derive(Clone, Default)]
struct Row {
    constant: u128,
    terms: Vec<String>,
}

impl Row {
    fn text(&self) -> String {
        let constant = (self.constant != 0 || self.terms.is_empty()).then(|| format!("{:#b}", self.constant));
        constant.into_iter().chain(self.terms.iter().cloned()).collect::<Vec<_>>().join(" | ")
    }
}

/// The state of one call, as a source of bits.
struct Child<'a> {
    number: usize,
    bits: Bits,
    /// The type of a row.
    row: &'a str,
}

impl Child<'_> {
    fn declaration(&self) -> String {
        let cast = if matches!(self.bits, Bits::Integer(..=64)) { format!(" as {}", self.row) } else { String::new() };
        format!("let c{0} = call_{0}.0{cast};\n", self.number)
    }

    /// Its bits from `offset` on.
    fn from(&self, offset: usize) -> String {
        let Child { number, row, .. } = self;
        match self.bits {
            Bits::Integer(..=64) if offset == 0 => format!("c{number}"),
            Bits::Integer(..=64) => format!("c{number} >> {offset}"),
            Bits::Integer(_) => format!("((c{number} >> {offset}) as {row})"),
            Bits::Words(_) => format!("(c{number}.at({offset}) as {row})"),
        }
    }

    /// Moves the bits from `offset` on to the bits `targets` of `row`.
    fn scatter(&self, offset: usize, targets: &[usize], row: &mut Row) {
        let mut runs: Vec<(usize, u64)> = Vec::new();
        for (at, &target) in targets.iter().enumerate() {
            match runs.iter_mut().find(|(first, _)| targets[*first] + at - *first == target) {
                Some((first, mask)) => *mask |= 1 << (at - *first),
                None => runs.push((at, 1)),
            }
        }
        row.terms.extend(
            runs.into_iter()
                .map(|(first, mask)| shifted(&format!("({} & {mask:#b})", self.from(offset + first)), targets[first])),
        );
    }
}

fn shifted(value: &str, by: usize) -> String {
    if by == 0 { value.into() } else { format!("{value} << {by}") }
}

fn ones(count: usize) -> u128 {
    u128::MAX.checked_shr(128 - count as u32).unwrap_or(0)
}

/// The statements that leave the closed facts of `rule` in `rows`.
fn closure(context: &Context<'_>, rule: &SymbolicHeap) -> String {
    let width = if rule.variables.len() <= 64 { 64 } else { 128 };
    let (row, empty) = (format!("u{width}"), vec![Row::default(); rule.variables.len()]);
    let (mut equal, mut unequal, mut reaches, mut parts) = (empty.clone(), empty.clone(), empty, Vec::new());
    for cell in &rule.cells {
        parts.push(Row { constant: 1 << cell.source, terms: Vec::new() });
        cell.fields.iter().flatten().for_each(|field| reaches[cell.source].constant |= 1 << field);
    }
    for atom in &rule.pure {
        (if atom.equal { &mut equal } else { &mut unequal })[atom.left].constant |= 1 << atom.right;
    }
    let (mut text, mut flags) = (String::new(), Vec::new());
    for (number, call) in rule.calls.iter().enumerate() {
        let layout = Layout(context.system.definitions[call.predicate].arity());
        let (child, targets) =
            (Child { number, bits: Bits::of(layout), row: &row }, [&[0], call.arguments.as_slice()].concat());
        text += &child.declaration();
        flags.push(child.from(0));
        let mut part = Row::default();
        child.scatter(FLAGS, &call.arguments, &mut part);
        parts.push(part);
        for (at, &argument) in targets.iter().enumerate().skip(1) {
            child.scatter(layout.equal(at), &targets[..at], &mut equal[argument]);
            child.scatter(layout.unequal(at), &targets[..at], &mut unequal[argument]);
            child.scatter(layout.reaches(at), &targets, &mut reaches[argument]);
        }
    }
    let points_to = if rule.cells.is_empty() {
        format!("({}) & {POINTS_TO:#b}", flags.join(" | "))
    } else {
        format!("{POINTS_TO:#b}")
    };
    let [equal, unequal, reaches, parts] =
        [equal, unequal, reaches, parts].map(|rows| list(rows.iter().map(Row::text)));
    text + &format!(
        "let rows = sid::Rows{width} {{ flags: {} & {VIRTUES:#b} | {points_to}, allocated: 0, equal: [{equal}], unequal: [{unequal}], reaches: [{reaches}] }}
            .close([{parts}], {:#b});\n",
        flags.join(" & "),
        ones(rule.arity + 1)
    )
}

/// The expression for the state of the closed `rows`.
fn packed(layout: Layout) -> String {
    let mut fields = vec![(0, "rows.flags".to_owned())];
    fields.extend((layout.0 > 0).then(|| (FLAGS, format!("(rows.allocated >> 1 & {:#b})", ones(layout.0)))));
    for at in 1..=layout.0 {
        fields.push((layout.equal(at), format!("(rows.equal[{at}] & {:#b})", ones(at))));
        fields.push((layout.unequal(at), format!("(rows.unequal[{at}] & {:#b})", ones(at))));
        fields.push((layout.reaches(at), format!("(rows.reaches[{at}] & {:#b})", ones(layout.0 + 1))));
    }
    let fields = fields.into_iter();
    match Bits::of(layout) {
        Bits::Integer(width @ ..=64) => format!(
            "State(({}) as u{width})",
            fields.map(|(at, field)| shifted(&field, at)).collect::<Vec<_>>().join(" | ")
        ),
        Bits::Integer(_) => format!(
            "State({})",
            fields.map(|(at, field)| shifted(&format!("({field} as u128)"), at)).collect::<Vec<_>>().join(" | ")
        ),
        Bits::Words(_) => {
            let steps: String =
                fields.map(|(at, field)| format!("bits = bits.with({at}, {field} as u64);\n")).collect();
            format!("let mut bits = sid::Words::ZERO;\n{steps}State(bits)")
        }
    }
}

pub fn transition(context: &Context<'_>, number: usize, rule: &SymbolicHeap) -> String {
    let layout = Layout(rule.arity);
    let parameters = rule
        .calls
        .iter()
        .enumerate()
        .map(|(at, call)| format!("call_{at}: super::{}::State", context.names.modules[call.predicate]));
    let body = match rule.calls.len() {
        0 => constant(layout, Summary(&compose(rule, std::iter::empty(), EVERYTHING))),
        _ => closure(context, rule) + &packed(layout),
    };
    let doc = format!(
        "The state of this rule, given those of its calls in order.\n\n{}",
        docs::fenced(&context.system.show(rule))
    );
    format!(
        "#[doc = {doc:?}]\n#[inline]\n#[must_use]\npub const fn rule_{number}({}) -> State {{\n{body}\n}}\n",
        list(parameters)
    )
}
