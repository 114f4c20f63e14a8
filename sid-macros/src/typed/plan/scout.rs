//! Where a scout goes ahead of the walk. It only asks for memory, so a wrong guess here costs time and nothing else.

use super::builder::Builder;
use super::locals::flatten;
use super::model::Branch;
use super::ops::{Call, CallKind, Op, Rule};
use crate::parse::text::text;
use crate::typed::validate::program::{Cell, LocationId, Operand, VariableId};

/// The cell of a rule that has just one before it is chosen.
fn only_cell<'a>(rule: &Rule<'a>) -> Option<&'a Cell> {
    let mut cells = rule.guard.iter().filter_map(|op| if let Op::Read(read) = op { Some(read.cell) } else { None });
    cells.next().filter(|_| cells.next().is_none())
}

/// The fields of a cell that a link of the rule, or a loop that calls, mentions.
fn followed(builder: &Builder<'_>, rule: &Rule<'_>, cell: &Cell) -> Vec<VariableId> {
    let (ops, mut names) = (flatten(rule.ops()), Vec::new());
    for op in ops.iter().rev() {
        match op {
            Op::Link(link) if builder.variables[link.target].is_followed => {
                names.extend(link.source.mentions());
            }
            Op::For(it) if it.frames.is_some() => names.extend(&it.iterable.mentions),
            &&Op::Give { target, value: &Operand::Variable(field, _), .. } if names.contains(&target) => {
                names.push(field)
            }
            _ => {}
        }
    }
    cell.fields.iter().copied().filter(|field| names.contains(field)).collect()
}

/// Sends the scout from each rule that branches at a node of this type, and gives the cells that it looks at.
pub fn add<'r, 'a: 'r>(
    builder: &Builder<'_>,
    rules: impl Iterator<Item = &'r mut Rule<'a>>,
    location: LocationId,
) -> Vec<Branch<'a>> {
    let (mut branches, mut patterns, mut is_sent) = (Vec::new(), Vec::new(), false);
    for rule in rules {
        let Some(cell) = only_cell(rule).filter(|cell| builder.program.location_of(cell.source) == location) else {
            continue;
        };
        let ways = rule.body.iter().map(|op| match op {
            Op::Call(Call { kind, .. }) => usize::from(*kind != CallKind::Outside),
            Op::For(it) => 2 * usize::from(it.frames.is_some()),
            _ => 0,
        });
        let (ways, fields, pattern) = (ways.sum::<usize>(), followed(builder, rule, cell), text(&cell.pattern));
        if ways == 0 || fields.is_empty() {
            continue;
        }
        if ways > 1 {
            rule.body.insert(0, Op::Scout(location));
            is_sent = true;
        }
        if !patterns.contains(&pattern) {
            patterns.push(pattern);
            branches.push((cell, fields));
        }
    }
    if is_sent { branches } else { Vec::new() }
}
