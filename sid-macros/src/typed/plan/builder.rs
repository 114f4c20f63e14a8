//! The tables that grow while rules are turned into operations.

use super::lifetimes::is_reference;
use super::model::{Fault, Site};
use super::ops::{Frame, FrameId, Local, Path, RuleId, SiteId};
use crate::parse::text::{place, text};
use crate::typed::validate::program::{Kind, LocationId, Program, Variable, VariableId};
use proc_macro2::{Span, TokenStream};
use sid_core::internal::plan::{ById, PredicateId};
use std::collections::BTreeSet;
use syn::{Ident, spanned::Spanned};

pub struct Builder<'a> {
    pub program: &'a Program<'a>,
    pub is_guarded: bool,
    pub is_explorable: bool,
    /// The variables that are only read as links.
    pub links: BTreeSet<VariableId>,
    pub rules: ById<RuleId, String>,
    pub variables: ById<VariableId, Variable>,
    pub frames: ById<FrameId, Frame>,
    pub sites: ById<SiteId, Site>,
    /// The paths of the data that has been taken from a place.
    pub origins: Vec<(VariableId, Path)>,
}

/// Where a step stands.
#[derive(Clone)]
pub struct Cursor {
    pub predicate: PredicateId,
    pub rule: usize,
    /// How many tests of the rule come before it.
    pub progress: usize,
    pub fits: bool,
    pub follows_walk: bool,
    /// The node that the rule is about.
    pub here: VariableId,
    /// What the user has written for the step.
    pub tokens: TokenStream,
}

impl Builder<'_> {
    /// A variable of the plan's own. Errors about it point at `span`.
    pub fn variable(&mut self, name: &str, span: Span, kind: Kind) -> VariableId {
        let name = Ident::new(name, span);
        self.variables.push(Variable { name, is_named: false, kind, position: None, is_followed: false })
    }

    pub fn location(&mut self, span: Span, location: LocationId, is_followed: bool) -> VariableId {
        let variable = self.variable("link", span, Kind::Location(Some(location)));
        self.variables[variable].is_followed = is_followed;
        variable
    }

    pub fn site(&mut self, at: &Cursor, fault: Fault) -> SiteId {
        let &Cursor { predicate, rule, progress, fits, .. } = at;
        let (place, atom) = (place(at.tokens.span()), text(&at.tokens));
        let follows_walk = at.follows_walk && !matches!(fault, Fault::NoNode);
        self.sites.push(Site { predicate, rule, progress, fits, place, atom, fault, follows_walk })
    }

    /// Whether a variable has a path of its own: a location does, and a reference that a predicate takes.
    pub fn has_path(&self, id: VariableId) -> bool {
        let is_input = || self.program.predicates.iter().any(|(_, predicate)| predicate.inputs.contains(&id));
        match &self.variables[id].kind {
            Kind::Data(Some(ty)) => is_reference(ty) && is_input(),
            kind => matches!(kind, Kind::Location(_)),
        }
    }

    /// The locals that carry these variables: a value each, and any path.
    pub fn locals(&self, variables: &[VariableId]) -> Vec<Local> {
        let path = |variable: VariableId| self.has_path(variable).then_some(Local::Path(variable));
        variables.iter().flat_map(|&variable| [Local::Value(variable)].into_iter().chain(path(variable))).collect()
    }
}
