//! `outline!`: a structure as its invariant reads it.

use super::caller::Caller;
use super::check::Outcome;
use super::explain::Explainer;
use super::pass::Pass;
use super::sites::Method;
use super::{outline, picture};
use crate::violation::picture::Picture;
use alloc::{format, string::String};
use core::fmt;

/// The nodes of a structure with the data that its rules bind, as `sid::outline!` gives them. It prints as an
/// indented tree. If the predicate does not hold, it is the violation with the nodes around the fault.
#[derive(Clone)]
pub struct Outline {
    text: String,
    picture: Picture,
}

impl Outline {
    /// The same nodes for Graphviz.
    pub fn to_dot(&self) -> String {
        self.picture.to_dot()
    }

    /// The same nodes for Mermaid.
    pub fn to_mermaid(&self) -> String {
        self.picture.to_mermaid()
    }
}

impl fmt::Display for Outline {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// The text, so that `dbg!` reads well.
impl fmt::Debug for Outline {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// The outline of at most so many `nodes`, as `run` reads them. `method` has only the name of what that calls.
pub fn sketch<T>(
    method: &'static Method,
    nodes: usize,
    mut run: impl FnMut(Caller<'_, Explainer>) -> Outcome<T>,
) -> Outline {
    let mut run = |pass: &mut Explainer| run(Caller { pass, receiver: Explainer::NOWHERE, outer: None });
    let mut finder = Explainer::new(method);
    let outcome = run(&mut finder);
    if let Outcome::Holds(_) = outcome {
        let mut gatherer = finder.retracing(Some(nodes));
        run(&mut gatherer);
        return Outline { text: outline::of(&gatherer).trim_start().into(), picture: picture::of(&gatherer) };
    }
    let violation = method.explain(finder, outcome.passed_on(), &mut |pass| run(pass).holds());
    Outline { text: format!("{violation:#}"), picture: violation.0.report.picture }
}
