//! Elaboration: includes are read, names resolved and refinements computed.

use crate::diagnostic::{Diagnostic, Source};
use crate::read::{self, Format};
use crate::syntax::items::{Attributes, Invocation, Item};
use crate::syntax::lint::Lint;
use crate::syntax::property::Expression;
use crate::syntax::resolve::Resolver;
use crate::syntax::tree::{Atom, Body, Draft, RecordSyntax};
use sid_runtime::internal::support::{components, disambiguate, reachable, reversed};
use sid_runtime::{Budget, Definition, Name, Property, Span, SymbolicHeap, System};

/// What an invocation says about a predicate, besides its rules.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The attributes of its item, with the invocation's own `allow` added.
    pub attributes: Attributes,
    /// The properties that it must have.
    pub required: Vec<(Property, Span)>,
    /// Whether an error has been reported for it or for a predicate that it needs.
    pub is_broken: bool,
    /// For a predicate that a refinement brought in, the refined predicate.
    pub part_of: Option<usize>,
    /// For a refined predicate, what it was refined from and by.
    pub refines: Option<(usize, String)>,
}

/// An invocation with all names resolved.
#[derive(Clone, Debug, Default)]
pub struct Specification {
    /// The predicates.
    pub system: System,
    /// By predicate.
    pub settings: Vec<Settings>,
    /// The sides of each `assert`.
    pub assertions: Vec<[SymbolicHeap; 2]>,
    /// Each included file and the place of its path. Its spans have the source one past its index.
    pub includes: Vec<(Source, Span)>,
    /// Every mention of a Rust type in a points-to atom.
    pub records: Vec<RecordSyntax>,
    /// The errors so far.
    pub errors: Vec<Diagnostic>,
    /// A warning for each `impl` block that was not read.
    pub skipped: Vec<Diagnostic>,
}

/// Gives the text of the file at a path, or says why not.
pub type Loader<'a> = dyn FnMut(&str) -> Result<String, String> + 'a;

/// The error for an analysis of `definition` that ran out of work.
pub fn out_of_work(definition: &Definition, task: &str) -> Diagnostic {
    let message = format!("limit reached while {task} `{}`", definition.name.text);
    Diagnostic { is_limit: true, ..Diagnostic::error(definition.name.span, message) }
}

impl Specification {
    /// The predicates of a file, with default settings.
    pub fn plain(system: System) -> Specification {
        Specification {
            settings: vec![Settings::default(); system.definitions.len()],
            system,
            ..Specification::default()
        }
    }

    /// Drops the rules of these predicates and of all that call them, and marks them as broken.
    pub fn discard(&mut self, predicates: Vec<usize>) {
        for predicate in reachable(&reversed(&self.system.call_graph()), predicates) {
            self.system.definitions[predicate].rules.clear();
            self.settings[predicate].is_broken = true;
        }
        self.assertions.retain(|sides| {
            !sides.iter().flat_map(|side| &side.calls).any(|call| self.settings[call.predicate].is_broken)
        });
    }

    fn include(&mut self, path: &Name, load: &mut Loader<'_>) -> Result<Vec<Draft>, Diagnostic> {
        let text = load(&path.text)
            .map_err(|reason| Diagnostic::error(path.span, format!("cannot read `{}`: {reason}", path.text)))?;
        let drafts = match Format::detect(&text) {
            Format::Rust => Err(Diagnostic::error(path.span, "`include` reads Harrsh, Cyclist and SMT-LIB files")
                .help("use `include!` for Rust")),
            format => read::drafts(&text, self.includes.len() as u32 + 1, format),
        };
        self.includes.push((Source { name: path.text.clone(), text }, path.span));
        drafts
    }

    /// Elaborates an invocation. Whatever goes wrong, every predicate that has a head is defined.
    pub fn elaborate(invocation: Invocation, load: &mut Loader<'_>, budget: &mut Budget) -> Specification {
        let (mut this, mut resolver) = (
            Specification { errors: invocation.errors, skipped: invocation.skipped, ..Specification::default() },
            Resolver::default(),
        );
        let (mut drafts, mut refinements, mut assertions) = (Vec::new(), Vec::new(), Vec::new());
        for (mut attributes, item) in invocation.items {
            attributes.allowed.extend(&invocation.allowed);
            match item {
                Item::Predicate(draft) => drafts.push((attributes, draft)),
                Item::Refine(name, base, property) => {
                    refinements.push((name.text.clone(), base, property));
                    drafts.push((attributes, Draft { is_from_file: false, ..Draft::from_file(name, &[]) }));
                }
                Item::Assert(sides) => assertions.push(sides),
                Item::Include(path) => match this.include(&path, load) {
                    Ok(included) => drafts.extend(included.into_iter().map(|draft| (attributes.clone(), draft))),
                    Err(error) => this.errors.push(error),
                },
            }
        }
        resolver.is_incomplete = !this.errors.is_empty();
        inherit_parameters(&mut drafts, &refinements);
        drafts.retain(|(_, draft)| resolver.declare(&draft.name, draft.parameters.len()));
        resolver.limit_rules(drafts.iter().map(|(_, draft)| draft));
        let bodies = |in_rust: bool| {
            let rules = drafts
                .iter()
                .filter(move |(_, draft)| draft.is_from_file != in_rust)
                .flat_map(|(_, draft)| &draft.rules);
            rules.map(|(_, body)| body)
        };
        resolver.declare_records(bodies(false).chain(bodies(true)).chain(assertions.iter().flatten()));
        this.records = bodies(true).chain(assertions.iter().flatten()).flat_map(records).cloned().collect();
        for (attributes, draft) in drafts {
            let faults = resolver.faults;
            let definition = resolver.definition(&draft);
            let required = attributes.required.iter().filter_map(|(expression, span)| {
                Some((expression.resolve(&definition).map_err(|error| this.errors.push(error)).ok()?, *span))
            });
            let (required, is_broken) = (required.collect(), draft.is_broken || resolver.faults > faults);
            this.settings.push(Settings { attributes, required, is_broken, part_of: None, refines: None });
            this.system.definitions.push(definition);
        }
        this.refine_all(&mut resolver, refinements, budget);
        for sides in &assertions {
            let faults = resolver.faults;
            let sides = resolver.entailment(sides, |_| true);
            if resolver.faults == faults
                && !sides.iter().flat_map(|side| &side.calls).any(|call| this.settings[call.predicate].is_broken)
            {
                this.assertions.push(sides);
            }
        }
        this.errors.append(&mut resolver.errors);
        this
    }

    /// Computes the refinements, each after those that it needs, and marks all that a broken
    /// predicate affects.
    fn refine_all(
        &mut self,
        resolver: &mut Resolver,
        refinements: Vec<(String, Name, Option<Expression>)>,
        budget: &mut Budget,
    ) {
        let (mut edges, mut pending) = (self.system.call_graph(), vec![None; self.settings.len()]);
        for (name, base, property) in refinements {
            let Some(refined) = self
                .system
                .find(&name)
                .filter(|&at| self.system.definitions[at].rules.is_empty() && pending[at].is_none())
            else {
                continue;
            };
            let base = resolver.predicate(&base).map(|(base, _)| base);
            edges[refined].extend(base);
            pending[refined] = base.zip(property);
            self.settings[refined].is_broken |= pending[refined].is_none();
        }
        let callers = reversed(&edges);
        let spread = |this: &mut Self, from: Vec<usize>| {
            reachable(&callers, from).into_iter().for_each(|at| this.settings[at].is_broken = true)
        };
        spread(self, (0..edges.len()).filter(|&at| self.settings[at].is_broken).collect());
        for component in components(&edges) {
            for &refined in &component {
                let Some((base, property)) = pending[refined].take().filter(|_| !self.settings[refined].is_broken)
                else {
                    continue;
                };
                let outcome = if component.contains(&base) {
                    let name = &self.system.definitions[refined].name;
                    Err(Diagnostic::error(
                        name.span,
                        format!("`{}` is refined from a predicate that calls it", name.text),
                    ))
                } else {
                    self.refine(refined, base, &property, budget)
                };
                if let Err(error) = outcome {
                    self.errors.push(error);
                    spread(self, vec![refined]);
                }
            }
        }
    }

    fn refine(
        &mut self,
        refined: usize,
        base: usize,
        property: &Expression,
        budget: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let definition = &self.system.definitions[base];
        let property = property.resolve(definition)?;
        let described = property.describe(&|variable| definition.parameters[variable - 1].text.clone());
        let parts = crate::automaton::refine::refine(&self.system, base, &(Property::SATISFIABLE & property), budget)
            .map_err(|_| out_of_work(&self.system.definitions[refined], "computing the refinement"))?;
        let (first_new, name) = (self.system.definitions.len(), self.system.definitions[refined].name.clone());
        let attributes = Attributes { allowed: Lint::ALL.to_vec(), ..Attributes::default() };
        for (at, mut part) in parts.definitions.into_iter().enumerate() {
            for call in part.rules.iter_mut().flat_map(|rule| &mut rule.calls) {
                call.predicate = if call.predicate == 0 { refined } else { first_new + call.predicate - 1 };
            }
            if at == 0 {
                self.system.definitions[refined].rules = part.rules;
            } else {
                part.name = Name::new(format!("{}_{at}", name.text), name.span);
                self.system.definitions.push(part);
                self.settings.push(Settings {
                    attributes: attributes.clone(),
                    part_of: Some(refined),
                    ..Settings::default()
                });
            }
        }
        self.settings[refined].refines = Some((base, described));
        let mut names: Vec<Name> = self.system.definitions.iter().map(|definition| definition.name.clone()).collect();
        disambiguate(&mut names);
        self.system.definitions.iter_mut().zip(names).for_each(|(definition, name)| definition.name = name);
        Ok(())
    }
}

fn records(body: &Body) -> impl Iterator<Item = &RecordSyntax> {
    body.atoms.iter().filter_map(|(atom, _)| if let Atom::Cell(_, _, record) = atom { record.as_ref() } else { None })
}

/// Gives each refined predicate the parameters of the one at the end of its chain of bases.
fn inherit_parameters(drafts: &mut [(Attributes, Draft)], refinements: &[(String, Name, Option<Expression>)]) {
    let base_of =
        |name: &str| refinements.iter().find(|(refined, ..)| refined == name).map(|(_, base, _)| base.text.as_str());
    for (name, ..) in refinements {
        let origin =
            std::iter::successors(Some(name.as_str()), |name| base_of(name)).take(refinements.len() + 1).last();
        let find = |name: Option<&str>| drafts.iter().position(|(_, draft)| Some(draft.name.text.as_str()) == name);
        if let Some((refined, origin)) =
            find(Some(name)).zip(find(origin)).filter(|&(refined, _)| drafts[refined].1.rules.is_empty())
        {
            drafts[refined].1.parameters = drafts[origin].1.parameters.clone();
        }
    }
}
