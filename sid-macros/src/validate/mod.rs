//! Everything between the tokens and the code: parsing, the checks, and the plan.

use sid_core::internal::plan::{Id, Plan, PredicateId};
use sid_core::internal::syntax::Invocation;
use sid_core::internal::{
    Finding, Lint, Specification, States, Verdict, check_assertion, check_predicates, counted, limits, read_file,
};
use sid_core::{Budget, Diagnostic, Limit};
use std::path::PathBuf;

/// The memory that the analysis may take for each step of its limit on work.
const BYTES_PER_STEP: usize = 100;

pub struct Validated {
    pub specification: Specification,
    pub states: States,
    pub plan: Plan,
    /// The limit on generated code, in bytes.
    pub code_limit: u64,
}

/// The budget for an analysis of at most `work` steps.
pub fn budget_of(work: u64) -> Budget {
    Budget::steps(work).with_memory(usize::try_from(work).unwrap_or(usize::MAX).saturating_mul(BYTES_PER_STEP))
}

pub fn explain_limits(diagnostics: &mut [Diagnostic], work: u64) {
    let raised = work.saturating_mul(10);
    for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.is_limit) {
        let raise = format!(
            "the limit is `work = {work}`; to raise it, begin the invocation with `#![limit(work = {raised})]`"
        );
        diagnostic.help =
            Some(diagnostic.help.take().map_or_else(|| raise.clone(), |help| format!("{raise}\nhelp: {help}")));
    }
}

/// Tells whoever names one of the `typed` predicates outside its block why that cannot work.
fn explain_typed(diagnostics: &mut [Diagnostic], typed: &[String]) {
    for diagnostic in diagnostics {
        if let Some(name) = typed.iter().find(|name| diagnostic.message == format!("undefined predicate `{name}`")) {
            diagnostic.message =
                format!("`{name}` is a typed predicate, which only rules of its own `impl` block can call");
            diagnostic.help = Some("`assert`, `refine`, `Formula` and the tables are for untyped predicates".into());
        }
    }
}

/// Validates the untyped predicates. `typed` has the names of the others.
pub fn validate(invocation: Invocation, typed: &[String], diagnostics: &mut Vec<Diagnostic>) -> Validated {
    let (work, code_limit) = (invocation.work, invocation.code);
    let mut budget = budget_of(work);
    let root = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let mut load = |path: &str| {
        read_file(&root.join(path)).map_err(|error| format!("{error}; paths start at the folder of `Cargo.toml`"))
    };
    let mut specification = Specification::elaborate(invocation, &mut load, &mut budget);
    diagnostics.append(&mut specification.errors);
    refuse_oversized(&mut specification, diagnostics);
    let states = States::of(&specification.system);
    let mut findings = check_predicates(&specification, &states, &mut budget);
    if !findings.iter().any(Finding::is_stopped) {
        findings.extend(check_assertions(&specification, work, &mut budget));
    }
    diagnostics.extend(
        findings.into_iter().filter(|finding| !finding.is_repeat).map(|finding| with_remedy(finding, &specification)),
    );
    explain_limits(diagnostics, work);
    explain_typed(diagnostics, typed);
    let plan = Plan::of(&specification.system, &states);
    diagnostics.extend(nonlinear(&specification, &plan));
    Validated { specification, states, plan, code_limit }
}

/// Each `assert` has a budget of its own. Once one has used that up, the build has failed, and the
/// others make do with what is left of the invocation's.
fn check_assertions(specification: &Specification, work: u64, left_over: &mut Budget) -> Vec<Finding> {
    let mut findings: Vec<Finding> = Vec::new();
    for sides in &specification.assertions {
        let mut own = budget_of(work);
        own.extend(work.saturating_mul(limits::MACRO_ASSERTION_FACTOR - 1));
        let budget = if findings.iter().any(Finding::is_stopped) { &mut *left_over } else { &mut own };
        findings.extend(check_assertion(&specification.system, sides, budget));
    }
    findings
}

/// Reports the predicates whose transitions do not fit the integers of generated code, and drops
/// their rules.
fn refuse_oversized(specification: &mut Specification, errors: &mut Vec<Diagnostic>) {
    let mut refused = Vec::new();
    for (predicate, definition) in specification.system.definitions.iter_mut().enumerate() {
        let name = &definition.name;
        let widest = definition
            .rules
            .iter()
            .max_by_key(|rule| rule.variables.len())
            .map(|rule| (rule.variables.len() - 1, rule.span));
        let (span, what, limit) = match widest {
            _ if definition.arity() > limits::MACRO_ARITY => {
                (name.span, counted(definition.arity(), "parameter"), limits::MACRO_ARITY)
            }
            Some((count, span)) if count > limits::MACRO_VARIABLES => {
                (span, format!("a rule with {count} variables"), limits::MACRO_VARIABLES)
            }
            _ => continue,
        };
        errors.push(
            Diagnostic::error(span, format!("`{}` has {what}, and the limit in `sid!` is {limit}", name.text))
                .help("split it into several predicates"),
        );
        refused.push(predicate);
    }
    specification.discard(refused);
}

pub fn with_remedy(
    Finding { predicate, verdict, mut diagnostic, .. }: Finding,
    specification: &Specification,
) -> Diagnostic {
    diagnostic.is_limit |= matches!(verdict, Verdict::Stopped(Limit::Steps | Limit::Memory));
    // The work can be exponential, and then no limit is high enough.
    if diagnostic.is_limit && predicate.is_some() {
        let lints = Lint::ALL.map(Lint::name).join(", ");
        diagnostic.help =
            Some(format!("to build without these checks, begin it with `#![allow({lints})]` and use no `require`"));
    }
    if let (Verdict::Failed(lint), Some(predicate)) = (verdict, predicate) {
        let name = &specification.system.definitions[predicate].name;
        let place = if name.span.source == 0 { format!("`{}`", name.text) } else { "the `include`".into() };
        let action = if lint == Lint::DeadRule { "keep" } else { "accept" };
        let allow = format!("to {action} it as it is, put `#[allow({})]` on {place}", lint.name());
        diagnostic.help = Some(diagnostic.help.map_or_else(|| allow.clone(), |help| format!("{help}\nhelp: {allow}")));
    }
    diagnostic
}

fn nonlinear(specification: &Specification, plan: &Plan) -> Vec<Diagnostic> {
    let name = |predicate: PredicateId| &specification.system[predicate].name.text;
    let error = |predicate: PredicateId| {
        let settings = &specification.settings[predicate.index()];
        let (span, searched) =
            (settings.attributes.linear.filter(|_| !settings.is_broken)?, plan.entries[predicate].searched?);
        let error = Diagnostic::error(
            span,
            format!("`{}` is required to be `linear`, but checking it needs a search", name(predicate)),
        );
        let note = format!(
            "no test on known values picks the rule for `{}`, or one of its variables has to be guessed",
            name(searched)
        );
        Some(error.note(note).help("make the rules exclude each other, as `x = y` in one and `x != y` in another do, and reach each cell from a parameter"))
    };
    PredicateId::all(&specification.system).filter_map(error).collect()
}
