//! What an outline shows of a node: all that any pattern of the method finds in it.

use super::builder::Builder;
use super::locals::flatten;
use super::model::Pattern;
use super::ops::{Link, Op, Read, Rule, Source, Test};
use crate::parse::text::text;
use crate::typed::validate::mentions::{bare, bindings, ungrouped};
use crate::typed::validate::pattern::top;
use crate::typed::validate::program::{Cell, LocationId, Operand, VariableId};
use sid_core::internal::plan::ById;
use syn::{Expr, Pat};

/// The fields that a pattern fixes, such as `colour: Red`, each with that text.
fn constants(pattern: &Pat) -> Vec<[String; 2]> {
    let is_constant =
        |part: &Pat| matches!(part, Pat::Lit(_) | Pat::Path(_) | Pat::Ident(_)) && bindings(part).is_empty();
    let Pat::Struct(record) = pattern else { return Vec::new() };
    record
        .fields
        .iter()
        .filter(|field| is_constant(&field.pat))
        .map(|field| [text(&field.member), text(&field.pat)])
        .collect()
}

fn pattern<'a>(builder: &Builder<'a>, cell: &'a Cell, ops: &[&Op<'a>]) -> Pattern<'a> {
    let variables = &builder.variables;
    // A name in a pattern is given the field, unless it is a location.
    let field_of = |name: VariableId| {
        let given = ops.iter().find_map(|op| match op {
            &&Op::Give { target, value: &Operand::Variable(field, _), .. } if target == name => Some(field),
            _ => None,
        });
        given.or(Some(name)).filter(|field| cell.fields.contains(field))
    };
    let label =
        |field: VariableId| variables[field].position.as_ref().map_or("", |it| it.label.trim_start_matches('.'));
    let (mut parts, mut children, mut has_others) = (Vec::new(), Vec::new(), false);
    for op in ops {
        match op {
            Op::Test(Test { shown, code, .. }) => parts.extend(shown.iter().filter_map(|&(_, value)| {
                let Expr::Field(part) = ungrouped(value) else { return None };
                let name = code.mentions.iter().find(|&&id| bare(&part.base) == Some(&variables[id].name))?;
                Some((field_of(*name).filter(|&field| label(field).is_empty())?, &part.member))
            })),
            Op::Link(Link { target, source, .. }) if variables[*target].is_followed => {
                let field = source.mentions().iter().find_map(|&name| field_of(name));
                let is_safe =
                    variables[*target].location().is_some_and(|id| builder.program.locations[id].is_safe_pointer());
                match source {
                    Source::Field(_) => children.extend(field.filter(|_| is_safe)),
                    _ => has_others |= field.is_some(),
                }
            }
            Op::For(it) => {
                let inner = flatten(it.rules.iter().flat_map(Rule::ops));
                has_others |= inner.iter().any(|op| matches!(op, Op::Link(link) if variables[link.target].is_followed));
            }
            _ => {}
        }
    }
    let is_opened = |field: VariableId| parts.iter().any(|&(whole, _)| whole == field);
    let fields = cell.fields.iter().copied().filter(|&field| !is_opened(field));
    let is_link = |field: VariableId| builder.links.contains(&field) || ops.iter().any(|op| is_linked(op, field));
    Pattern {
        cell,
        variant: top(&cell.pattern)
            .filter(|path| path.segments.len() > 1)
            .and_then(|path| Some(path.segments.last()?.ident.to_string())),
        fields: fields.map(|field| (field, label(field).to_owned(), is_link(field))).collect(),
        constants: constants(&cell.pattern),
        parts,
        children,
        has_others,
    }
}

fn is_linked(op: &Op<'_>, field: VariableId) -> bool {
    matches!(op, &Op::Link(Link { source: Source::Field(source), .. }) if source == field)
}

/// Adds the patterns of `rules`, and of their loops, to those of each location type.
pub fn add<'a>(builder: &Builder<'a>, rules: &[Rule<'a>], patterns: &mut ById<LocationId, Vec<Pattern<'a>>>) {
    for rule in rules {
        let ops = flatten(rule.ops());
        for op in rule.ops() {
            match op {
                Op::Read(read) => {
                    patterns[builder.program.location_of(read.cell.source)].push(pattern(builder, read.cell, &ops))
                }
                Op::For(repetition) => add(builder, &repetition.rules, patterns),
                _ => {}
            }
        }
    }
}

/// A sentinel behind a raw pointer may have no data. So such a node shows only what the rule that is tried binds,
/// and only once the rule's comparisons of its location have held.
pub fn with_reveals<'a>(builder: &Builder<'a>, mut ops: Vec<Op<'a>>) -> Vec<Op<'a>> {
    for at in (0..ops.len()).rev() {
        let Op::Read(Read { cell, .. }) = ops[at] else { continue };
        let compares = |op: &Op<'_>| matches!(op, &Op::Compare { left, right: Some(right), .. } if [left, right].contains(&cell.source));
        let last = ops.iter().rposition(compares).map_or(at, |last| last.max(at));
        let is_at_hand = ops[at + 1..=last].iter().all(|op| !matches!(op, Op::Read(_) | Op::Call(_) | Op::For(_)));
        if is_at_hand && builder.program.locations[builder.program.location_of(cell.source)].is_raw_pointer() {
            ops.insert(last + 1, Op::Reveal(cell));
        }
    }
    ops
}
