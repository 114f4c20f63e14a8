//! The skeleton of typed predicates: untyped ones with at least their unfoldings, for the automata.
//!
//! Data is left out, and each `for` becomes a predicate that repeats its body. A link that is a field
//! of `self` is a further parameter of the predicates that need it, and any other is *computed*.

use super::mentions::root_of_fields;
use super::program::{Action, Cell, Comparison, Kind, LocationId, Loop, Operand, Program, Rule, Step, VariableId};
use crate::parse::{text::text, tokens::Input};
use proc_macro2::Span;
use quote::ToTokens;
use sid_core::internal::plan::{Id, PredicateId};
use sid_core::internal::syntax::{Atom, Draft};
use sid_core::{Body, Name};
use std::collections::BTreeSet;
use syn::ext::IdentExt;

/// What stands for a computed link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Computed {
    /// A variable of its own. It may be anything, so the skeleton has all unfoldings.
    Unknown,
    /// The same, and a shared node is only not null, so that it may come twice. This only serves satisfiability.
    Sharing,
    /// One parameter for all of them, so that none counts as dangling. This only serves establishment.
    Given,
}

/// A parameter that is passed down from the method.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Global {
    text: String,
    location: Option<LocationId>,
}

pub struct Skeleton {
    /// The predicates in their order, then those of the loops.
    pub drafts: Vec<Draft>,
    pub has_computed: bool,
}

struct Builder<'p, 'a> {
    program: &'p Program<'a>,
    places: &'p mut Input,
    computed: Computed,
    drafts: Vec<Draft>,
    /// By draft.
    globals: Vec<BTreeSet<Global>>,
    fresh: usize,
}

/// `places` gives the user's tokens the spans that the drafts have.
pub fn build(program: &Program<'_>, places: &mut Input, computed: Computed) -> Skeleton {
    let mut builder = Builder { program, places, computed, drafts: Vec::new(), globals: Vec::new(), fresh: 0 };
    for (_, predicate) in program.predicates.iter() {
        let name =
            Name::new(predicate.syntax.name.unraw().to_string(), builder.places.register(&predicate.syntax.name));
        let parameters = predicate.inputs.iter().chain(&predicate.outputs).copied();
        builder.open(name, &Vec::from_iter(parameters.filter(|&parameter| program.variables[parameter].is_location())));
    }
    for (id, predicate) in program.predicates.iter() {
        for rule in &predicate.rules {
            let body = builder.body(id.index(), rule);
            builder.drafts[id.index()].rules.push((None, body));
        }
    }
    builder.pass_globals_down();
    Skeleton { has_computed: builder.fresh > 0, drafts: builder.drafts }
}

impl Builder<'_, '_> {
    fn open(&mut self, name: Name, parameters: &[VariableId]) -> usize {
        let parameters = parameters.iter().map(|&parameter| self.name(parameter)).collect();
        self.drafts.push(Draft { name, parameters, rules: Vec::new(), is_broken: false, is_from_file: false });
        self.globals.push(BTreeSet::new());
        self.drafts.len() - 1
    }

    fn name(&mut self, id: VariableId) -> Name {
        let variable = &self.program.variables[id];
        let text = if variable.is_named { variable.name.unraw().to_string() } else { format!("#{}", id.index()) };
        Name::new(text, self.places.register(&variable.name))
    }

    fn global_name(&self, global: &Global) -> Name {
        // The same field may be a link of two location types, and then names two cells.
        let is_shared = self.globals.iter().flatten().any(|other| other.text == global.text && other != global);
        match global.location.filter(|_| is_shared) {
            Some(location) => format!("{} as {}", global.text, self.program.locations[location].name).as_str().into(),
            None => global.text.as_str().into(),
        }
    }

    /// A global by a name that [`pass_globals_down`](Self::pass_globals_down) replaces.
    fn global(&mut self, draft: usize, global: Global) -> Name {
        let name = placeholder(&global).as_str().into();
        self.globals[draft].insert(global);
        name
    }

    /// What stands for a computed link, which the user has `written` at this place.
    fn computed(&mut self, draft: usize, body: &mut Body, written: &str, at: Span) -> Name {
        self.fresh += 1;
        if self.computed == Computed::Given {
            return self.global(draft, Global { text: "<computed>".into(), location: None });
        }
        let mut title = format!("<{written}>");
        while body.bound.iter().any(|other| other.text == title) {
            title.push('\'');
        }
        let name = Name::new(title, self.places.register(syn::Ident::new("_", at)));
        body.bound.push(name.clone());
        name
    }

    /// What stands for a link of this location type.
    fn link(&mut self, draft: usize, body: &mut Body, operand: &Operand, location: LocationId) -> Name {
        match operand {
            Operand::Null => "null".into(),
            &Operand::Variable(variable, _) if self.program.variables[variable].location() == Some(location) => {
                self.name(variable)
            }
            &Operand::Variable(variable, _) if self.is_pattern_link(variable) => self.name(variable),
            &Operand::Variable(variable, at) => {
                self.computed(draft, body, &self.program.variables[variable].name.to_string(), at)
            }
            Operand::Code(code) if root_of_fields(&code.expression).is_some_and(|root| root == "self") => {
                self.global(draft, Global { text: text(&code.expression), location: Some(location) })
            }
            Operand::Code(code) => {
                self.computed(draft, body, &text(&code.expression), syn::spanned::Spanned::span(&code.expression))
            }
        }
    }

    fn is_pattern_link(&self, variable: VariableId) -> bool {
        let variable = &self.program.variables[variable];
        matches!(variable.kind, Kind::Field) && !variable.is_named
    }

    fn body(&mut self, draft: usize, rule: &Rule) -> Body {
        let mut body = Body { span: self.places.register(&rule.tokens), ..Body::default() };
        let mut stand_ins = Vec::new();
        for Step { action, tokens, .. } in &rule.steps {
            let atom = self.atom(draft, &mut body, action);
            let span = self.places.register(tokens);
            match atom {
                // The user's name is clearer in a counterexample than one for the field or the result.
                Some(Atom::Comparison(left, right, true)) if is_stand_in(&right) => stand_ins.push((right, left)),
                Some(Atom::Comparison(left, right, true)) if is_stand_in(&left) => stand_ins.push((left, right)),
                other => body.atoms.extend(other.map(|atom| (atom, span))),
            }
            for variable in action.gives() {
                if self.program.variables[variable].is_named && self.program.variables[variable].is_location() {
                    let name = self.name(variable);
                    let is_parameter =
                        self.drafts[draft].parameters.iter().any(|parameter| parameter.text == name.text);
                    body.bound.extend((!is_parameter).then_some(name));
                }
            }
        }
        self.substitute(draft, &mut body, &stand_ins);
        body
    }

    /// Replaces each stand-in by what it equals. A field that is no link goes, and an ignored result is computed.
    fn substitute(&mut self, draft: usize, body: &mut Body, stand_ins: &[(Name, Name)]) {
        let mut atoms = std::mem::take(&mut body.atoms);
        for (atom, _) in &mut atoms {
            for name in names_mut(atom) {
                while let Some((_, value)) = stand_ins.iter().find(|(stand_in, _)| stand_in.text == name.text) {
                    *name = value.clone();
                }
            }
            if let Atom::Cell(_, fields, _) = atom {
                fields.retain(|field| !is_stand_in(field));
            }
            for name in names_mut(atom).filter(|name| is_stand_in(name)) {
                *name = self.computed(draft, body, "_", self.places.ends(name.span)[0]);
            }
        }
        body.atoms = atoms;
    }

    fn atom(&mut self, draft: usize, body: &mut Body, action: &Action) -> Option<Atom> {
        match action {
            Action::Cell(Cell { source, .. })
                if self.computed == Computed::Sharing && self.program.is_shared(*source) =>
            {
                Some(Atom::Comparison(self.name(*source), "null".into(), false))
            }
            Action::Cell(Cell { source, fields, .. }) => {
                Some(Atom::Cell(self.name(*source), fields.iter().map(|&field| self.name(field)).collect(), None))
            }
            Action::Give(target, value) => {
                let value = self.link(draft, body, value, self.program.variables[*target].location()?);
                Some(Atom::Comparison(self.name(*target), value, true))
            }
            Action::Compare(Comparison { anchor, subject, other, equal }) => {
                let (location, before) = (self.program.location_of(*anchor), self.fresh);
                let [left, right] = [subject, other].map(|side| self.link(draft, body, side, location));
                let is_exact = *equal || self.fresh == before || self.computed != Computed::Given;
                is_exact.then_some(Atom::Comparison(left, right, *equal))
            }
            Action::Call(call) => {
                let (program, mut arguments) = (self.program, Vec::new());
                for (argument, &parameter) in call.inputs.iter().zip(&program.predicates[call.callee].inputs) {
                    arguments.extend(
                        program.variables[parameter]
                            .location()
                            .map(|location| self.link(draft, body, argument, location)),
                    );
                }
                let results = call.outputs.iter().filter(|&&output| program.variables[output].is_location());
                arguments.extend(results.map(|&output| self.name(output)));
                Some(Atom::Call(self.drafts[PredicateId::index(call.callee)].name.clone(), arguments))
            }
            Action::For(repetition) => Some(self.repetition(draft, repetition)),
            Action::Same(..) | Action::Test(_) | Action::Let(..) | Action::Invoke(_) => None,
        }
    }

    /// Defines the predicate of a loop, and gives its call.
    fn repetition(&mut self, outer: usize, repetition: &Loop) -> Atom {
        // Variables are numbered in order, so those from outside come before the item.
        let mut parameters = repetition.reads_in_body();
        parameters.retain(|&variable| variable < repetition.item && self.program.variables[variable].is_location());
        let parameters = Vec::from_iter(BTreeSet::from_iter(parameters));
        let title = format!("{}::for{}", self.drafts[outer].name.text, self.drafts.len());
        let name = Name::new(title, self.places.register(repetition.pattern.to_token_stream()));
        let draft = self.open(name.clone(), &parameters);
        let call = Atom::Call(name.clone(), self.drafts[draft].parameters.clone());
        self.drafts[draft].rules.push((None, Body { span: name.span, ..Body::default() }));
        for (number, rule) in repetition.rules.iter().enumerate() {
            let mut body = self.body(draft, rule);
            // A location that leaves in a slice is compared by conditions, which the skeleton cannot see.
            for inner in repetition.collected.iter().map(|collected| collected.inner[number]) {
                if self.program.variables[inner].is_location() && self.computed == Computed::Given {
                    let (left, right) = (self.name(inner), self.computed(draft, &mut body, "_", Span::call_site()));
                    body.atoms.push((Atom::Comparison(left, right, true), name.span));
                }
            }
            body.atoms.push((call.clone(), name.span));
            self.drafts[draft].rules.push((None, body));
        }
        call
    }

    /// Makes each global a parameter of the predicates that use it, and of all their callers.
    fn pass_globals_down(&mut self) {
        let titles: Vec<String> = self.drafts.iter().map(|draft| draft.name.text.clone()).collect();
        let position = |name: &Name| titles.iter().position(|title| *title == name.text).unwrap_or(0);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (caller, draft) in self.drafts.iter().enumerate() {
                for (atom, _) in draft.rules.iter().flat_map(|(_, body)| &body.atoms) {
                    let Atom::Call(callee, _) = atom else { continue };
                    let inherited = &self.globals[caller] | &self.globals[position(callee)];
                    changed |= inherited != self.globals[caller];
                    self.globals[caller] = inherited;
                }
            }
        }
        let names: Vec<Vec<Name>> = self
            .globals
            .iter()
            .map(|globals| globals.iter().map(|global| self.global_name(global)).collect())
            .collect();
        for ((draft, own), globals) in self.drafts.iter_mut().zip(&names).zip(&self.globals) {
            draft.parameters.extend_from_slice(own);
            for (atom, _) in draft.rules.iter_mut().flat_map(|(_, body)| &mut body.atoms) {
                for name in names_mut(atom) {
                    if let Some(at) = globals.iter().position(|global| placeholder(global) == name.text) {
                        *name = own[at].clone();
                    }
                }
                if let Atom::Call(callee, arguments) = atom {
                    arguments.extend_from_slice(&names[position(callee)]);
                }
            }
        }
    }
}

/// Whether a name is that of a field, a result or a source, which the user has not written.
fn is_stand_in(name: &Name) -> bool {
    name.text.starts_with('#')
}

fn placeholder(global: &Global) -> String {
    format!("{}#{:?}", global.text, global.location)
}

fn names_mut(atom: &mut Atom) -> impl Iterator<Item = &mut Name> {
    let (first, rest) = match atom {
        Atom::Cell(source, fields, _) => (Some(source), fields.as_mut_slice()),
        Atom::Call(_, arguments) => (None, arguments.as_mut_slice()),
        Atom::Comparison(left, right, _) => (Some(left), std::slice::from_mut(right)),
    };
    first.into_iter().chain(rest)
}
