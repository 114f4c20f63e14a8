//! Whether a method starts from one link, and follows each link of a node at most once. If links own
//! their nodes, it then meets none twice.

use super::mentions::{bare, ungrouped};
use super::program::{Action, Code, Kind, Loop, Operand, Program, Rule, VariableId};
use sid_core::internal::plan::PredicateId;
use std::collections::BTreeSet;
use syn::{Expr, Ident, Pat};

pub struct Ownership {
    /// The fields whose items are followed. They must be collections that own them.
    pub collections: BTreeSet<VariableId>,
}

struct Analysis<'p, 'a> {
    program: &'p Program<'a>,
    collections: BTreeSet<VariableId>,
}

/// What a rule may still follow.
#[derive(Clone, Default)]
struct Credit {
    /// Locations, fields and items of loops.
    links: BTreeSet<VariableId>,
    /// Whether it may start from a link of `self`.
    has_root: bool,
    /// The variable of the loop over a range that it is in, and the fields from outside that loop.
    index: Option<(VariableId, BTreeSet<VariableId>)>,
}

/// The part of `pattern` that takes the items of the collection which `iterable` starts with, and the
/// collection's name. Only adapters that repeat no item are known.
fn items<'a>(iterable: &'a Expr, pattern: &'a Pat) -> Option<(&'a Ident, &'a Pat)> {
    let part = |position: usize| {
        if let Pat::Tuple(pair) = pattern { pair.elems.get(position).filter(|_| pair.elems.len() == 2) } else { None }
    };
    match ungrouped(iterable) {
        Expr::Reference(inner) if matches!(*inner.expr, Expr::Index(_)) => items(&inner.expr, pattern),
        Expr::Index(slice) if matches!(*slice.index, Expr::Range(_)) => items(&slice.expr, pattern),
        Expr::MethodCall(call) => match call.method.to_string().as_str() {
            "iter" | "rev" | "take" | "skip" => items(&call.receiver, pattern),
            "enumerate" => items(&call.receiver, part(1)?),
            "zip" => items(&call.receiver, part(0)?),
            _ => None,
        },
        other => Some((bare(other)?, pattern)),
    }
}

impl Analysis<'_, '_> {
    fn named(&self, name: &Ident, among: &[VariableId]) -> Option<VariableId> {
        among.iter().copied().find(|&variable| self.program.variables[variable].name == *name)
    }

    /// The field in `children[i]`, where `i` is the variable of a loop over a range.
    fn indexed(&self, code: &Code, index: VariableId) -> Option<VariableId> {
        let Expr::Index(element) = ungrouped(&code.expression) else { return None };
        self.named(bare(&element.index)?, &[index])?;
        self.named(bare(&element.expr)?, &code.mentions)
    }

    fn follow(&mut self, operand: &Operand, credit: &mut Credit) -> Option<()> {
        match operand {
            Operand::Null => Some(()),
            Operand::Variable(variable, _) => credit.links.take(variable).map(drop),
            Operand::Code(code) if code.mentions.is_empty() => std::mem::take(&mut credit.has_root).then_some(()),
            Operand::Code(code) => {
                let (index, fields) = credit.index.as_mut()?;
                self.collections.insert(fields.take(&self.indexed(code, *index)?)?);
                Some(())
            }
        }
    }

    fn repetition(&mut self, repetition: &Loop, credit: &mut Credit) -> Option<()> {
        let is_field = |&variable: &VariableId| matches!(self.program.variables[variable].kind, Kind::Field);
        let (iterable, mut inside) = (&repetition.iterable, Credit::default());
        if let (Expr::Range(_), &[index]) = (ungrouped(&iterable.expression), repetition.bound.as_slice()) {
            let fields: BTreeSet<VariableId> = repetition.reads_in_body().into_iter().filter(is_field).collect();
            inside.index = Some((index, &fields & &credit.links));
            credit.links = &credit.links - &fields;
        } else if let Some((collection, Pat::Ident(item))) = items(&iterable.expression, &repetition.pattern) {
            let item =
                self.named(&item.ident, &repetition.bound).filter(|&item| self.program.variables[item].is_followed);
            let collection = self.named(collection, &iterable.mentions).filter(is_field);
            if let Some((item, collection)) =
                item.zip(collection).filter(|(_, collection)| credit.links.remove(collection))
            {
                self.collections.insert(collection);
                inside.links.insert(item);
            }
        }
        repetition.rules.iter().try_for_each(|rule| self.rule(rule, inside.clone()))
    }

    fn rule(&mut self, rule: &Rule, mut credit: Credit) -> Option<()> {
        let variables = &self.program.variables;
        for step in &rule.steps {
            match &step.action {
                Action::Cell(cell) => {
                    credit.links.take(&cell.source)?;
                    let is_own_part = |&&field: &&VariableId| {
                        let member =
                            variables[field].provenance.as_ref().and_then(|provenance| provenance.member.as_ref());
                        member.is_some_and(|member| !member.path.is_empty())
                    };
                    credit.links.extend(cell.fields.iter().filter(is_own_part));
                }
                Action::Give(target, value) if variables[*target].is_location() && variables[*target].is_followed => {
                    self.follow(value, &mut credit)?;
                    credit.links.insert(*target);
                }
                Action::Give(target, Operand::Variable(field, _)) if matches!(variables[*target].kind, Kind::Field) => {
                    let renamed = credit.links.take(field).map(|_| *target);
                    credit.links.extend(renamed);
                }
                Action::Call(call) => {
                    for (argument, &parameter) in call.inputs.iter().zip(&self.program.predicates[call.callee].inputs) {
                        if variables[parameter].is_location() && variables[parameter].is_followed {
                            self.follow(argument, &mut credit)?;
                        }
                    }
                }
                Action::For(repetition) => self.repetition(repetition, &mut credit)?,
                _ => {}
            }
        }
        Some(())
    }
}

pub fn prove(program: &Program<'_>, method: PredicateId) -> Option<Ownership> {
    let calls = program.call_graph();
    let (is_reached, is_recursive) = (calls.called_from([method]), calls.recursive());
    let mut analysis = Analysis { program, collections: BTreeSet::new() };
    for (id, predicate) in program.predicates.iter().filter(|&(id, _)| is_reached[id]) {
        let is_link =
            |&input: &VariableId| program.variables[input].is_location() && program.variables[input].is_followed;
        let links: BTreeSet<VariableId> = predicate.inputs.iter().copied().filter(is_link).collect();
        if id == method && links.len() > 1 {
            return None;
        }
        let credit = Credit { has_root: id == method && links.is_empty() && !is_recursive[id], links, index: None };
        predicate.rules.iter().try_for_each(|rule| analysis.rule(rule, credit.clone()))?;
    }
    Some(Ownership { collections: analysis.collections })
}
