//! Name resolution: from drafts to a [`System`]. It reports every error and still gives a system,
//! in which the faulty predicates are marked.

use super::tally::{Tally, limit_arity};
use super::tree::{Atom, Body, Draft, NULL, PAYLOAD, RecordSyntax};
use crate::diagnostic::{Diagnostic, counted};
use crate::hashing::{FxHashMap, FxHashSet};
use crate::limits;
use sid_runtime::internal::{kind_of, support::disambiguate};
use sid_runtime::{Call, Comparison, Definition, Name, PointsTo, RecordType, Span, SymbolicHeap, System, Var};
use std::sync::Arc;

/// No more errors than this are kept.
const MOST_ERRORS: usize = 100;

/// The `N` of a name `xN`, as Harrsh calls its parameters.
pub fn position(name: &str) -> Option<usize> {
    let digits = name.strip_prefix('x').filter(|digits| digits.starts_with(|first| ('1'..='9').contains(&first)))?;
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().unwrap_or(usize::MAX))
}

/// The variables of `bodies` that pass `is_free` and are not bound: by position if all have one,
/// and else in order of appearance.
pub fn free_variables<'a>(bodies: impl IntoIterator<Item = &'a Body>, is_free: impl Fn(&str) -> bool) -> Vec<Name> {
    let mut seen = FxHashSet::default();
    let unbound = bodies.into_iter().flat_map(Body::unbound_variables);
    let mut free: Vec<Name> = unbound.filter(|name| is_free(&name.text) && seen.insert(&name.text)).cloned().collect();
    if free.iter().all(|name| position(&name.text).is_some()) {
        free.sort_by_key(|name| position(&name.text));
    }
    free
}

/// The predicates and record types that formulas can name, and the errors so far.
#[derive(Default)]
pub struct Resolver {
    /// Name to position and arity.
    predicates: FxHashMap<String, (usize, usize)>,
    records: FxHashMap<String, Arc<RecordType>>,
    is_oversized: bool,
    /// Whether an unknown predicate goes unreported, because a file that might define it failed.
    pub is_incomplete: bool,
    /// The errors.
    pub errors: Vec<Diagnostic>,
    /// How many things went wrong, reported or not.
    pub faults: usize,
}

impl Resolver {
    /// A resolver for formulas over `system`.
    pub fn over(system: &System) -> Resolver {
        let definitions = system.definitions.iter().enumerate();
        let predicates =
            definitions.map(|(at, definition)| (definition.name.text.clone(), (at, definition.arity()))).collect();
        let cells = system.definitions.iter().flat_map(|definition| &definition.rules).flat_map(|rule| &rule.cells);
        let records =
            cells.filter_map(|cell| cell.record.clone()).map(|record| (record.name.clone(), record)).collect();
        Resolver { predicates, records, ..Resolver::default() }
    }

    fn report(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        self.faults += 1;
        if self.errors.len() < MOST_ERRORS {
            self.errors.push(error(self));
        }
    }

    fn fail(&mut self, span: Span, message: String) {
        self.report(|_| Diagnostic::error(span, message));
    }

    /// `value`, unless there were errors.
    pub fn finish<T>(self, value: T) -> Result<T, Vec<Diagnostic>> {
        if self.errors.is_empty() { Ok(value) } else { Err(self.errors) }
    }

    /// Whether a predicate of this name is known.
    pub fn is_declared(&self, name: &str) -> bool {
        self.predicates.contains_key(name)
    }

    /// Makes a predicate known, unless its name is taken.
    pub fn declare(&mut self, name: &Name, arity: usize) -> bool {
        let is_new = !self.is_declared(&name.text);
        if is_new {
            self.predicates.insert(name.text.clone(), (self.predicates.len(), arity));
        } else {
            let error = Diagnostic::error(name.span, format!("the predicate `{}` is defined twice", name.text));
            self.report(|_| error.help("give all its rules in one definition, separated by `|`"));
        }
        is_new
    }

    /// The position and arity of a predicate.
    pub fn predicate(&mut self, name: &Name) -> Option<(usize, usize)> {
        let found = self.predicates.get(&name.text).copied();
        if found.is_none() && self.is_incomplete {
            self.faults += 1;
        } else if found.is_none() {
            self.report(|this| {
                let error = Diagnostic::error(name.span, format!("undefined predicate `{}`", name.text));
                let error = if name.text.contains("::") {
                    error.help("rules can call only predicates of the same `sid!`")
                } else {
                    error
                };
                error.suggest(&name.text, this.predicates.keys().map(String::as_str))
            });
        }
        found
    }

    /// Gives each record type all the fields that any of `bodies` names.
    pub fn declare_records<'a>(&mut self, bodies: impl Iterator<Item = &'a Body>) {
        let mut fields: FxHashMap<&str, Vec<String>> = FxHashMap::default();
        for (atom, _) in bodies.flat_map(|body| &body.atoms) {
            if let Atom::Cell(_, _, Some(record)) = atom {
                let known = fields.entry(&record.name.text).or_default();
                for field in &record.fields {
                    if !known.contains(&field.text) {
                        known.push(field.text.clone());
                    }
                }
            }
        }
        for (name, fields) in fields {
            self.records.entry(name.into()).or_insert_with(|| RecordType::new(name.into(), fields, kind_of(name)));
        }
    }

    /// A predicate with its rules resolved.
    pub fn definition(&mut self, draft: &Draft) -> Definition {
        let mut parameters = draft.parameters.clone();
        let mut scope = FxHashMap::default();
        draft.parameters.iter().zip(1..).for_each(|(parameter, variable)| self.bind(&mut scope, parameter, variable));
        disambiguate(&mut parameters);
        if let Err(error) = limit_arity(&draft.name, parameters.len()) {
            self.report(|_| error);
        }
        if self.is_oversized || parameters.len() > limits::ARITY {
            self.faults += 1;
            return Definition::new(draft.name.clone(), parameters, Vec::new());
        }
        let mut rules = Vec::new();
        for (head, body) in &draft.rules {
            match head {
                Some(head) if head.len() != parameters.len() => {
                    let (this, first) = (counted(head.len(), "parameter"), parameters.len());
                    self.fail(
                        body.span,
                        format!("this rule gives `{}` {this}, but its first rule gives it {first}", draft.name.text),
                    );
                }
                _ => rules.push(self.formula(body, &parameters, head.as_deref())),
            }
        }
        Definition::new(draft.name.clone(), parameters, rules)
    }

    fn bind<'a>(&mut self, scope: &mut FxHashMap<&'a str, Var>, name: &'a Name, variable: Var) {
        if name.text == NULL || name.text == PAYLOAD {
            self.fail(name.span, format!("`{}` cannot name a variable", name.text));
        } else if *scope.entry(&name.text).or_insert(variable) != variable {
            self.report(|_| {
                Diagnostic::error(name.span, format!("the variable `{}` is declared twice", name.text))
                    .help("rename one of them")
            });
        }
    }

    /// `body` over the variables `free`. With a `head`, the body knows them by those names, and may
    /// use existentials without binding them.
    pub fn formula(&mut self, body: &Body, free: &[Name], head: Option<&[Name]>) -> SymbolicHeap {
        let mut heap = SymbolicHeap::emp(free, body.span);
        let mut scope: FxHashMap<&str, Var> = FxHashMap::from_iter([(NULL, 0)]);
        for (name, parameter) in head.unwrap_or(free).iter().zip(1..).filter(|(name, _)| name.text != PAYLOAD) {
            let first = *scope.entry(&name.text).or_insert(parameter);
            if first != parameter && head.is_some() {
                heap.pure.push(Comparison::new(parameter, first, true, name.span));
            }
        }
        for name in &body.bound {
            let variable = heap.bind(name.clone());
            self.bind(&mut scope, name, variable);
        }
        for name in body.variables() {
            if !scope.contains_key(name.text.as_str()) {
                if head.is_none() {
                    self.report(|_| unbound(name, &heap));
                }
                scope.insert(&name.text, heap.bind(name.clone()));
            }
        }
        for (atom, span) in &body.atoms {
            let mut variable = |name: &Name| {
                scope.get(name.text.as_str()).copied().unwrap_or_else(|| {
                    let error = Diagnostic::error(name.span, "`_` can only be a field of a cell");
                    self.report(|_| error.help("bind a variable with `exists`"));
                    0
                })
            };
            match atom {
                Atom::Comparison(left, right, equal) => {
                    heap.pure.push(Comparison::new(variable(left), variable(right), *equal, *span))
                }
                Atom::Call(name, arguments) => {
                    let arguments = arguments.iter().map(variable).collect();
                    heap.calls.extend(self.call(name, arguments, *span));
                }
                Atom::Cell(source, fields, record) => {
                    let (source, fields) =
                        (variable(source), fields.iter().map(|name| scope.get(name.text.as_str()).copied()).collect());
                    let (fields, record) = match record {
                        Some(record) => self.place_fields(record, fields),
                        None => (fields, None),
                    };
                    heap.cells.push(PointsTo::new(source, fields, record, *span));
                }
            }
        }
        disambiguate(&mut heap.variables);
        heap
    }

    fn call(&mut self, name: &Name, arguments: Vec<Var>, span: Span) -> Option<Call> {
        let (predicate, arity) = self.predicate(name)?;
        if arguments.len() != arity {
            self.fail(
                span,
                format!("`{}` takes {}, but this call has {}", name.text, counted(arity, "argument"), arguments.len()),
            );
            return None;
        }
        Some(Call::new(predicate, arguments, span))
    }

    fn place_fields(
        &mut self,
        syntax: &RecordSyntax,
        values: Vec<Option<Var>>,
    ) -> (Vec<Option<Var>>, Option<Arc<RecordType>>) {
        let Some(record) = self.records.get(&syntax.name.text).cloned() else {
            self.fail(syntax.name.span, format!("no rule has a cell of type `{}`", syntax.name.text));
            return (values, None);
        };
        let mut fields = vec![None; record.fields.len()];
        for (field, value) in syntax.fields.iter().zip(values) {
            match record.fields.iter().position(|name| *name == field.text) {
                Some(at) if fields[at].replace(value).is_none() => {}
                Some(_) => self.fail(field.span, format!("the field `{}` is given twice", field.text)),
                None => self.fail(field.span, format!("no rule gives `{}` a field `{}`", record.name, field.text)),
            }
        }
        (fields.into_iter().map(Option::flatten).collect(), Some(record))
    }

    /// Both sides of an entailment. The variables that pass `is_free` and are not bound are free.
    pub fn entailment(&mut self, sides: &[Body; 2], is_free: impl Fn(&str) -> bool) -> [SymbolicHeap; 2] {
        let free = free_variables(sides, is_free);
        sides.each_ref().map(|side| self.open_formula(side, &free))
    }

    /// `body` over the variables `free`, which its own existentials may shadow.
    pub fn open_formula(&mut self, body: &Body, free: &[Name]) -> SymbolicHeap {
        let bound: FxHashSet<&str> = body.bound.iter().map(|name| name.text.as_str()).collect();
        let visible = |name: &Name| if bound.contains(name.text.as_str()) { PAYLOAD.into() } else { name.clone() };
        self.formula(body, free, Some(&free.iter().map(visible).collect::<Vec<Name>>()))
    }

    /// Reports if the drafts have more or larger rules than the limits, and then resolves none.
    pub fn limit_rules<'a>(&mut self, drafts: impl Iterator<Item = &'a Draft>) {
        let mut tally = Tally::default();
        let mut rules = drafts.flat_map(|draft| draft.rules.iter().map(|(_, body)| (draft.parameters.len(), body)));
        if let Err(error) = rules.try_for_each(|(arity, body)| tally.rule(arity, body)) {
            self.is_oversized = true;
            self.report(|_| error);
        }
    }

    /// The system of `drafts`.
    pub fn system(&mut self, drafts: &[Draft]) -> System {
        self.limit_rules(drafts.iter());
        let drafts: Vec<&Draft> =
            drafts.iter().filter(|draft| self.declare(&draft.name, draft.parameters.len())).collect();
        self.declare_records(drafts.iter().flat_map(|draft| &draft.rules).map(|(_, body)| body));
        System { definitions: drafts.into_iter().map(|draft| self.definition(draft)).collect() }
    }
}

fn unbound(name: &Name, heap: &SymbolicHeap) -> Diagnostic {
    let error = Diagnostic::error(name.span, format!("unknown variable `{}`", name.text));
    match name.text.as_str() {
        "nil" | "None" | "NULL" | "nullptr" => error.help("write `null`"),
        text => error
            .help(format!("make it a parameter, or bind it with `exists {text}.` at the start of the rule"))
            .suggest(text, heap.variables.iter().map(|variable| variable.text.as_str())),
    }
}
