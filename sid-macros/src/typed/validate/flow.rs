//! Through which variables nodes are read.

use super::program::{Action, Kind, Program, VariableId, actions};
use crate::parse::text::text;
use sid_core::internal::plan::ById;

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
            Action::Invoke(call) => {
                call.outputs.iter().for_each(|&output| sources[output].extend(&call.receiver.mentions))
            }
            Action::For(repetition) => {
                repetition.bound.iter().for_each(|&variable| sources[variable].extend(&repetition.iterable.mentions));
                repetition.collected.iter().for_each(|collected| sources[collected.slice].extend(&collected.inner));
            }
            Action::Compare(_) | Action::Same(..) | Action::Test(_) => {}
        }
    }
    // What a memo keeps must last as long.
    for (_, predicate) in program.predicates.iter().filter(|&(id, _)| program.is_remembered(id)) {
        let borrows = |&&id: &&VariableId| matches!(&program.variables[id].kind, Kind::Data(Some(ty)) if text(ty).contains(['&', '\'']));
        read.extend(predicate.inputs.iter().chain(&predicate.outputs).filter(borrows));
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
