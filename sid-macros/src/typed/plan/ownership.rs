//! The proof by ownership: the method starts from one link, and follows each link of a node at most once. If
//! links own their nodes, it then meets none twice.
//!
//! That a field is followed once is shown here. What depends on types or on the user's expressions, such as
//! which items a `for` gives, is left as a demand for the fast pass to test.

use super::builder::Builder;
use super::locals::flatten;
use super::model::Predicate;
use super::ops::{Link, Loop, Op, Owner, Rule, Source};
use crate::typed::validate::program::{LocationId, Operand, Program, Variable, VariableId};
use sid_core::internal::plan::{ById, PredicateId};
use std::collections::BTreeSet;

/// What a rule may still follow.
#[derive(Clone, Default)]
struct Credit {
    locations: BTreeSet<VariableId>,
    /// The names of fields, each with its node and the variable that the pattern has for it.
    fields: Vec<(VariableId, [VariableId; 2])>,
    /// Whether it may start from any link.
    has_root: bool,
    /// The item of the loop whose collection any link may be in.
    items: Option<VariableId>,
}

impl Credit {
    fn take(&mut self, name: VariableId) -> Option<[VariableId; 2]> {
        let position = self.fields.iter().position(|&(known, _)| known == name)?;
        Some(self.fields.swap_remove(position).1)
    }
}

struct Proof<'p> {
    variables: &'p ById<VariableId, Variable>,
    program: &'p Program<'p>,
    is_read: &'p ById<LocationId, bool>,
    /// The fields that are followed.
    parts: BTreeSet<VariableId>,
}

impl Proof<'_> {
    /// Whether the method may read a node at this variable.
    fn follows(&self, id: VariableId) -> bool {
        self.variables[id].is_followed && self.variables[id].location().is_some_and(|location| self.is_read[location])
    }

    /// How deep a field lies in its pattern, if no other overlaps it.
    fn depth(&self, field: VariableId) -> usize {
        self.variables[field].member().map_or(0, |member| member.path.len())
    }

    fn take_field(&mut self, name: VariableId, credit: &mut Credit) -> Option<VariableId> {
        let [node, field] = credit.take(name)?;
        self.parts.insert(field);
        Some(node)
    }

    fn link(&mut self, link: &mut Link<'_>, credit: &mut Credit) -> Option<()> {
        link.owner = match link.source {
            Source::Field(field) if self.take_field(field, credit).is_some() => Some(Owner::Field),
            _ if std::mem::take(&mut credit.has_root) => None,
            _ => Some(Owner::Items(credit.items?)),
        };
        credit.locations.insert(link.target);
        Some(())
    }

    /// The collection is a guess: the first field that a link in the body, or else the iterable, mentions.
    fn repetition(&mut self, repetition: &mut Loop<'_>, credit: &mut Credit) -> Option<()> {
        let links = flatten(repetition.rules.iter().flat_map(Rule::ops)).into_iter().filter_map(|op| match op {
            Op::Link(link) if self.follows(link.target) => Some(link.source.mentions()),
            _ => None,
        });
        let sources: Vec<&[VariableId]> = links.collect();
        let mut mentioned = sources.concat().into_iter().chain(repetition.iterable.mentions.iter().copied());
        let field =
            mentioned.find(|name| credit.fields.iter().any(|(known, _)| known == name)).filter(|_| !sources.is_empty());
        repetition.collection = field.and_then(|field| Some([self.take_field(field, credit)?, field]));
        let inside = Credit { items: field.map(|_| repetition.item).or(credit.items), ..Credit::default() };
        repetition.rules.iter_mut().try_for_each(|rule| self.rule(rule, inside.clone()))
    }

    fn rule(&mut self, rule: &mut Rule<'_>, mut credit: Credit) -> Option<()> {
        for op in rule.guard.iter_mut().chain(&mut rule.body) {
            match op {
                Op::Read(read) => {
                    credit.locations.take(&read.cell.source)?;
                    let parts = read.cell.fields.iter().filter(|&&field| self.depth(field) > 0);
                    credit.fields.extend(parts.map(|&field| (field, [read.cell.source, field])));
                }
                Op::Link(link) if self.follows(link.target) => self.link(link, &mut credit)?,
                &mut Op::Copy(target, source) if self.follows(target) => {
                    source.map_or(Some(target), |source| credit.locations.take(&source))?;
                    credit.locations.insert(target);
                }
                &mut Op::Give { target, value: &Operand::Variable(field, _), .. }
                    if self.variables[target].is_field() =>
                {
                    let renamed = credit.take(field).map(|field| (target, field));
                    credit.fields.extend(renamed);
                }
                Op::Call(call) => {
                    let pairs = call.inputs.iter().zip(&self.program.predicates[call.callee].inputs);
                    let mut followed = pairs.filter(|&(_, &parameter)| self.follows(parameter));
                    followed.try_for_each(|(input, _)| credit.locations.take(input).map(drop))?;
                }
                Op::For(repetition) => self.repetition(repetition, &mut credit)?,
                _ => {}
            }
        }
        for op in rule.guard.iter_mut().chain(&mut rule.body) {
            let Op::Read(read) = op else { continue };
            read.parts.extend(read.cell.fields.iter().filter(|field| self.parts.contains(field)));
            // Fields at the top of a pattern lie apart and in the node, unless that is a reference.
            if read.parts.iter().all(|&field| self.depth(field) == 1) {
                read.parts.clear();
            }
        }
        Some(())
    }
}

/// The predicates with the demands of the proof, if there is one. `is_root` says that the method is called only once.
pub fn prove<'a>(
    builder: &Builder<'a>,
    predicates: &ById<PredicateId, Option<Predicate<'a>>>,
    (method, is_root): (PredicateId, bool),
    is_read: &ById<LocationId, bool>,
) -> Option<ById<PredicateId, Option<Predicate<'a>>>> {
    let mut proof = Proof { variables: &builder.variables, program: builder.program, is_read, parts: BTreeSet::new() };
    let mut predicates = predicates.clone();
    for (id, predicate) in builder.program.predicates.iter() {
        let locations: BTreeSet<VariableId> =
            predicate.inputs.iter().copied().filter(|&input| proof.follows(input)).collect();
        if id == method && locations.len() > 1 {
            return None;
        }
        let credit =
            Credit { has_root: id == method && is_root && locations.is_empty(), locations, ..Credit::default() };
        let mut rules = predicates[id].iter_mut().flat_map(|predicate| &mut predicate.rules);
        rules.try_for_each(|rule| proof.rule(rule, credit.clone()))?;
    }
    Some(predicates)
}
