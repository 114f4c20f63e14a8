//! Which location type each variable has, and through which variables nodes are read.

use super::program::{Action, Kind, LocationId, Operand, Program, VariableId, actions};
use super::{Errors, pattern};
use sid_core::internal::plan::ById;

/// Pairs of variables of which the second takes or is compared with the value of the first.
fn flows(program: &Program<'_>, action: &Action) -> Vec<(VariableId, VariableId)> {
    let pair = |from: &Operand, to: VariableId| Some((from.variable()?, to));
    match action {
        Action::Give(target, value) => Vec::from_iter(pair(value, *target)),
        Action::Compare(comparison) => [&comparison.subject, &comparison.other]
            .into_iter()
            .filter_map(|side| pair(side, comparison.anchor))
            .collect(),
        Action::Call(call) => {
            let parameters = &program.predicates[call.callee].inputs;
            call.inputs.iter().zip(parameters).filter_map(|(argument, &parameter)| pair(argument, parameter)).collect()
        }
        _ => Vec::new(),
    }
}

/// The name of a type without its path and arguments.
pub fn type_name(ty: &syn::Type) -> Option<&syn::Ident> {
    match ty {
        syn::Type::Path(path) => path.path.segments.last().map(|segment| &segment.ident),
        syn::Type::Group(group) => type_name(&group.elem),
        _ => None,
    }
}

struct Inference<'p, 'a> {
    program: &'p Program<'a>,
    types: ById<VariableId, Option<LocationId>>,
    /// Variables that hold the same links, fields included.
    pairs: Vec<(VariableId, VariableId)>,
}

impl Inference<'_, '_> {
    /// Gives a variable a type unless it has one, and then all that are tied to it.
    fn assume(&mut self, variable: VariableId, location: Option<LocationId>) {
        if self.types[variable].is_none() && location.is_some() {
            self.types[variable] = location;
            self.spread();
        }
    }

    fn spread(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(left, right) in &self.pairs {
                if self.types[left].is_some() != self.types[right].is_some() {
                    let known = self.types[left].or(self.types[right]);
                    (self.types[left], self.types[right], changed) = (known, known, true);
                }
            }
        }
    }

    /// The one location type whose node a pattern names.
    fn named_by(&self, pattern: &syn::Pat) -> Option<LocationId> {
        let path = pattern::top(pattern)?;
        let is_named = |name: &syn::Ident| path.segments.iter().any(|segment| segment.ident == *name);
        let mut named =
            self.program.locations.iter().filter(|(_, location)| type_name(&location.node).is_some_and(is_named));
        named.next().filter(|_| named.next().is_none()).map(|(id, _)| id)
    }

    /// The type of what stands at the same place in another pattern, or else that of the field's node.
    fn guess_field(&self, field: VariableId) -> Option<LocationId> {
        let provenance = self.program.variables[field].provenance.as_ref()?;
        let is_alike = |other: &super::program::Variable| {
            provenance.member.is_some()
                && other.provenance.as_ref().is_some_and(|other| other.member == provenance.member)
        };
        let mut alike = self.program.variables.iter().filter(|(_, other)| is_alike(other));
        alike.find_map(|(other, _)| self.types[other]).or(self.types[provenance.base])
    }
}

pub fn location_types(program: &mut Program<'_>, errors: &mut Errors) {
    let all: Vec<&Action> = program.predicates.iter().flat_map(|(_, predicate)| actions(&predicate.rules)).collect();
    let is_link = |variable: VariableId| {
        let variable = &program.variables[variable];
        variable.is_location() || matches!(variable.kind, Kind::Field) && !variable.is_named
    };
    let pairs = all.iter().flat_map(|action| flows(program, action));
    let pairs = pairs.filter(|&(from, to)| is_link(from) && program.variables[to].is_location()).collect();
    let mut inference = Inference { program, types: program.variables.map(|variable| variable.location()), pairs };
    inference.spread();
    for action in &all {
        if let Action::Cell(cell) = action {
            inference.assume(cell.source, inference.named_by(&cell.pattern));
        }
    }
    let mut locations = program.locations.iter().map(|(id, _)| id);
    let only = locations.next().filter(|_| locations.next().is_none());
    for (field, _) in program.variables.iter().filter(|&(field, _)| is_link(field)) {
        if program.variables[field].is_location() || inference.pairs.iter().any(|&(from, _)| from == field) {
            inference.assume(field, only.or(inference.guess_field(field)));
        }
    }

    let types = inference.types;
    for (id, &location) in types.iter() {
        let variable = &mut program.variables[id];
        if !variable.is_location() {
            continue;
        }
        variable.kind = Kind::Location(location);
        if location.is_none() {
            let Some((_, first)) = program.locations.iter().next() else {
                let help = "declare one, as in `location Ptr -> Node;`, and give it to parameters, as in `x: Ptr`";
                return errors.add(&variable.name, "this is a location, but the block has no location type", help);
            };
            let help = format!("bind it with its type, as in `exists x: {}. x -> … : {{ x = link }}`", first.name);
            errors.add(&variable.name, "nothing says which location type this has", &help);
        }
    }
}

/// Marks the locations that cells are read at, and all variables that their values come from.
pub fn followed(program: &mut Program<'_>) {
    let mut sources: ById<VariableId, Vec<VariableId>> = program.variables.map(|_| Vec::new());
    let mut read = Vec::new();
    for action in program.predicates.iter().flat_map(|(_, predicate)| actions(&predicate.rules)) {
        match action {
            Action::Cell(cell) => read.push(cell.source),
            Action::Give(target, value) => sources[*target].extend(value.mentions()),
            Action::Let(_, bound, value) => {
                bound.iter().for_each(|&variable| sources[variable].extend(&value.mentions))
            }
            Action::Call(call) => {
                let callee = &program.predicates[call.callee];
                callee
                    .inputs
                    .iter()
                    .zip(&call.inputs)
                    .for_each(|(&parameter, argument)| sources[parameter].extend(argument.mentions()));
                call.outputs.iter().zip(&callee.outputs).for_each(|(&result, &output)| sources[result].push(output));
            }
            Action::For(repetition) => {
                repetition.bound.iter().for_each(|&variable| sources[variable].extend(&repetition.iterable.mentions));
                repetition.collected.iter().for_each(|collected| sources[collected.slice].extend(&collected.inner));
            }
            Action::Compare(_) | Action::Same(..) | Action::Test(_) => {}
        }
    }
    // A key borrows from nothing, so what it is computed from need not last.
    for (id, variable) in program.variables.iter() {
        if variable.location().is_some_and(|location| program.locations[location].key.is_some()) {
            sources[id].clear();
        }
    }
    for (variable, &is_followed) in sources.called_from(read).iter() {
        program.variables[variable].is_followed = is_followed;
    }
}
