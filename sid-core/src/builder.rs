//! Building a system in code.

use crate::diagnostic::Diagnostic;
use crate::syntax::resolve::Resolver;
use crate::syntax::tree::{Body, Draft};
use sid_runtime::{Name, System};
use std::collections::HashMap;

/// Builds a [`System`] rule by rule. Predicates keep the order of their first rules.
///
/// ```
/// use sid_core::{Body, SystemBuilder};
///
/// let system = SystemBuilder::new()
///     .rule("lseg", &["x", "y"], Body::emp().equal("x", "y"))
///     .rule("lseg", &["x", "y"], Body::emp().points_to("x", &["u"]).call("lseg", &["u", "y"]))
///     .build()
///     .unwrap();
/// assert_eq!(system.definitions()[0].rules.len(), 2);
/// ```
#[derive(Clone, Debug, Default)]
pub struct SystemBuilder {
    drafts: Vec<Draft>,
    positions: HashMap<String, usize>,
}

impl SystemBuilder {
    /// A builder with no rules.
    pub fn new() -> Self {
        SystemBuilder::default()
    }

    /// Adds the rule `predicate(parameters) <= body`. A parameter that is repeated, or is `null`,
    /// stands for the equality that this implies.
    #[must_use]
    pub fn rule(mut self, predicate: &str, parameters: &[&str], body: Body) -> Self {
        self.add(predicate.into(), parameters.iter().map(|&name| name.into()).collect(), body);
        self
    }

    pub(crate) fn add(&mut self, predicate: Name, head: Vec<Name>, body: Body) {
        let at = *self.positions.entry(predicate.text.clone()).or_insert(self.drafts.len());
        if at == self.drafts.len() {
            self.drafts.push(Draft::from_file(predicate, &head));
        }
        self.drafts[at].rules.push((Some(head), body));
    }

    pub(crate) fn into_drafts(self) -> Vec<Draft> {
        self.drafts
    }

    /// The system.
    ///
    /// # Errors
    /// All undefined predicates and wrong arities.
    pub fn build(self) -> Result<System, Vec<Diagnostic>> {
        let mut resolver = Resolver::default();
        let system = resolver.system(&self.drafts);
        resolver.finish(system)
    }
}
