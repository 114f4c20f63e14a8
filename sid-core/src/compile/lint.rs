//! The checks on a specification: satisfiability, establishment, dead rules and requirements.

use super::elaborate::{Specification, out_of_work};
use super::states::States;
use super::{assertion, blame};
use crate::automaton::decide::Example;
use crate::diagnostic::Diagnostic;
use crate::syntax::lint::Lint;
use sid_runtime::internal::support::{Numbering, components};
use sid_runtime::{Budget, Definition, Limit, Property, Span};

/// What kind of finding a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A default check failed.
    Failed(Lint),
    /// A `require` or an `assert` does not hold.
    Refuted,
    /// A limit was reached.
    Stopped(Limit),
    /// No procedure could decide an `assert`.
    Unknown,
}

/// The outcome of a check that did not pass.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The predicate, unless it is about an `assert`.
    pub predicate: Option<usize>,
    /// What kind it is.
    pub verdict: Verdict,
    /// The message. It does not mention `#[allow]`, which only the macro has.
    pub diagnostic: Diagnostic,
    /// Whether an earlier finding already points at its cause.
    pub is_repeat: bool,
}

impl Finding {
    /// Whether a limit was reached.
    pub fn is_stopped(&self) -> bool {
        matches!(self.verdict, Verdict::Stopped(_))
    }
}

/// The note that shows an unfolding.
fn shown(definition: &Definition, label: &str, example: &Example) -> String {
    const LONGEST: usize = 600;
    match example.unfolding().map(ToString::to_string) {
        Some(text) if text.len() <= LONGEST => format!("{label}:\n{} <= {text}", definition.head()),
        _ => format!("{label} applies {} rules, and is too long to show", example.size()),
    }
}

struct Linter<'a> {
    specification: &'a Specification,
    states: &'a States,
    findings: Vec<Finding>,
    /// The predicates that were reported as unsatisfiable.
    hopeless: Vec<bool>,
    dangling: Numbering<Span>,
}

/// Checks each predicate after those that it calls, then the assertions. It stops at a limit.
pub fn check(specification: &Specification, states: &States, budget: &mut Budget) -> Vec<Finding> {
    let Specification { system, assertions, .. } = specification;
    let mut findings = check_predicates(specification, states, budget);
    if !findings.iter().any(Finding::is_stopped) {
        findings.extend(assertions.iter().filter_map(|sides| assertion::check(system, sides, budget)));
    }
    findings
}

/// The same without the assertions.
pub fn check_predicates(specification: &Specification, states: &States, budget: &mut Budget) -> Vec<Finding> {
    let Specification { system, settings, .. } = specification;
    let mut linter = Linter {
        specification,
        states,
        findings: Vec::new(),
        hopeless: vec![false; settings.len()],
        dangling: Numbering::default(),
    };
    for predicate in
        components(&system.call_graph()).concat().into_iter().filter(|&predicate| !settings[predicate].is_broken)
    {
        if let Err((limit, task)) = linter.predicate(predicate, budget) {
            linter.report(predicate, Verdict::Stopped(limit), out_of_work(&system.definitions[predicate], task), false);
            break;
        }
    }
    linter.findings
}

impl Linter<'_> {
    fn report(&mut self, predicate: usize, verdict: Verdict, diagnostic: Diagnostic, is_repeat: bool) {
        self.findings.push(Finding { predicate: Some(predicate), verdict, diagnostic, is_repeat });
    }

    fn predicate(&mut self, predicate: usize, budget: &mut Budget) -> Result<(), (Limit, &'static str)> {
        let is_on = |lint| !self.specification.settings[predicate].attributes.allowed.contains(&lint);
        if is_on(Lint::Unsatisfiable) || is_on(Lint::DeadRule) {
            let checks = (is_on(Lint::Unsatisfiable), is_on(Lint::DeadRule));
            self.satisfiability(predicate, checks, budget)
                .map_err(|limit| (limit, "deciding the satisfiability of"))?;
        }
        if is_on(Lint::Unestablished) {
            self.establishment(predicate, budget).map_err(|limit| (limit, "deciding the establishment of"))?;
        }
        self.requirements(predicate, budget).map_err(|limit| (limit, "checking the requirements of"))
    }

    fn satisfiability(
        &mut self,
        predicate: usize,
        (whole, rules): (bool, bool),
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let system = &self.specification.system;
        let definition = &system.definitions[predicate];
        let name = &definition.name.text;
        let excused: Vec<bool> =
            definition.rules.iter().map(|rule| rule.calls.iter().any(|call| self.hopeless[call.predicate])).collect();
        if self.states.exists(system, predicate, &Property::SATISFIABLE, budget)? {
            for (number, rule) in definition.rules.iter().enumerate().filter(|_| rules && definition.rules.len() > 1) {
                if !self.states.is_live(system, predicate, number, budget)? {
                    let mut warning = Diagnostic::error(
                        rule.span,
                        format!("rule {number} of `{name}` is dead: it is in no satisfiable unfolding"),
                    );
                    warning.is_warning = true;
                    self.report(predicate, Verdict::Failed(Lint::DeadRule), warning, excused[number]);
                }
            }
        } else if whole {
            let mut error = Diagnostic::error(definition.name.span, format!("`{name}` is unsatisfiable"));
            match (
                self.states.find(system, predicate, &!Property::SATISFIABLE, budget)?,
                &self.specification.settings[predicate].refines,
            ) {
                (_, Some((base, property))) => {
                    error.message += &format!(
                        ": no satisfiable unfolding of `{}` has `{property}`",
                        system.definitions[*base].name.text
                    );
                }
                (Some(example), _) => {
                    if let Some((span, reason)) =
                        example.unfolding().and_then(|unfolding| blame::contradiction(unfolding.heap()))
                    {
                        (error.span, error.message) = (span, format!("{}: {reason}", error.message));
                    }
                    error = error
                        .note(shown(definition, "no unfolding has a model; the smallest", &example))
                        .help("remove or change one of the atoms that clash");
                }
                (None, _) => {
                    error.message += ": it has no finite unfolding";
                    error = error.help("add a base case: a rule whose calls do not lead back to it");
                }
            }
            self.hopeless[predicate] = true;
            self.report(
                predicate,
                Verdict::Failed(Lint::Unsatisfiable),
                error,
                !excused.is_empty() && !excused.contains(&false),
            );
        }
        Ok(())
    }

    fn establishment(&mut self, predicate: usize, budget: &mut Budget) -> Result<(), Limit> {
        let system = &self.specification.system;
        let definition = &system.definitions[predicate];
        let Some(example) = self.states.find(system, predicate, &!Property::ESTABLISHED, budget)? else {
            return Ok(());
        };
        let culprits = example.unfolding().map(|unfolding| blame::dangling(unfolding.heap())).unwrap_or_default();
        let fresh = culprits.iter().find(|name| self.dangling.find(&name.span).is_none());
        let mut error =
            Diagnostic::error(definition.name.span, format!("`{}` is not established", definition.name.text));
        error = error.note(shown(definition, "a smallest counterexample", &example));
        if let Some(name) = fresh.or(culprits.first()) {
            error.span = name.span;
            error.message += &format!(": `{}` is neither allocated nor equal to a parameter or `null`", name.text);
            error = error
                .help(format!("allocate `{}`, make it a parameter, or write `_` if the field holds data", name.text));
        }
        let is_repeat = fresh.is_none() && !culprits.is_empty();
        self.dangling.insert(error.span);
        self.report(predicate, Verdict::Failed(Lint::Unestablished), error, is_repeat);
        Ok(())
    }

    fn requirements(&mut self, predicate: usize, budget: &mut Budget) -> Result<(), Limit> {
        let system = &self.specification.system;
        let definition = &system.definitions[predicate];
        for (property, span) in &self.specification.settings[predicate].required {
            let Some(example) =
                self.states.find(system, predicate, &(Property::SATISFIABLE & !property.clone()), budget)?
            else {
                continue;
            };
            let described = property.describe(&|variable| definition.parameters[variable - 1].text.clone());
            let mut error = Diagnostic::error(
                *span,
                format!("`{}` does not have the required property `{described}`", definition.name.text),
            );
            if let Some((span, reason)) =
                example.unfolding().and_then(|unfolding| blame::property(unfolding.heap(), property))
            {
                (error.span, error.message) = (span, format!("{}: {reason}", error.message));
            }
            let error = error.note(shown(definition, "a smallest counterexample", &example));
            let help = format!(
                "change the rules, weaken the requirement, or keep only the good unfoldings with `refine … = {} where {described};`",
                definition.name.text
            );
            self.report(predicate, Verdict::Refuted, error.help(help), false);
        }
        Ok(())
    }
}
