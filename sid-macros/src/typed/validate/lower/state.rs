//! What lowering works on.

use crate::typed::validate::errors::Errors;
use crate::typed::validate::program::{Action, Kind, Program, Rule, Variable, VariableId};
use crate::typed::validate::schedule::{Item, Work};
use crate::typed::validate::scope::Scope;
use proc_macro2::TokenStream;
use sid_core::internal::plan::{ById, PredicateId};
use std::collections::BTreeSet;
use syn::Ident;

pub struct Lowering<'p, 'a> {
    pub program: &'p mut Program<'a>,
    pub errors: &'p mut Errors,
    /// How often each variable is named, its binding included.
    pub mentions: ById<VariableId, usize>,
}

/// A rule, and what it leaves known.
pub struct Lowered {
    pub rule: Rule,
    pub scope: Scope,
    pub known: BTreeSet<VariableId>,
}

/// The rule that is being lowered.
pub struct Draft {
    pub scope: Scope,
    pub exists: Vec<VariableId>,
    /// For each atom that is a `for`, the names in scope that are slices of its values.
    pub slices: Vec<Vec<(Ident, VariableId)>>,
    pub items: Vec<Item>,
}

impl Draft {
    pub fn add(&mut self, action: Action, tokens: TokenStream) {
        let needs = action.reads();
        self.items.push(Item { work: Work::Fixed(action, needs), tokens });
    }
}

impl Lowering<'_, '_> {
    pub fn variable(&mut self, name: &Ident, is_named: bool, kind: Kind) -> VariableId {
        self.mentions.push(0);
        self.program.variables.push(Variable { name: name.clone(), is_named, kind, position: None, is_followed: false })
    }

    pub(super) fn callee(&self, name: &Ident) -> Option<PredicateId> {
        self.program.predicates.iter().find(|(_, predicate)| predicate.syntax.name == *name).map(|(id, _)| id)
    }
}
