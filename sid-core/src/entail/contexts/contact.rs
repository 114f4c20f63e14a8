//! How the cell of a production meets a list of arguments: its own parameters, or those of a call.

use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::{SymbolicHeap, Var};

/// Two positions, where 0 is null and the arguments start at 1, and whether they are equal.
pub(super) type Condition = (usize, usize, bool);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Contact {
    /// The arguments that the cell mentions, and so must be able to name.
    pub(super) touched: Vec<usize>,
    /// Those of them that are the cell's own location.
    pub(super) location: Vec<usize>,
    /// What the production asks of the arguments.
    pub(super) conditions: Vec<Condition>,
}

impl Contact {
    /// `frame` is that of `production`.
    pub(super) fn between(production: &SymbolicHeap, frame: &Frame, arguments: &[Var]) -> Contact {
        let cell = &production.cells[0];
        let mut contact = Contact::default();
        for (at, &argument) in arguments.iter().enumerate() {
            if cell.variables().any(|variable| frame.are_equal(argument, variable)) {
                contact.touched.push(at);
            }
            if frame.are_equal(argument, cell.source) {
                contact.location.push(at);
            }
            for (position, &earlier) in [0].iter().chain(&arguments[..at]).enumerate() {
                if frame.are_equal(earlier, argument) {
                    contact.conditions.push((position, at + 1, true));
                    break;
                } else if frame.are_unequal(earlier, argument) {
                    contact.conditions.push((position, at + 1, false));
                }
            }
        }
        contact
    }
}
