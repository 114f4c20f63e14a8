//! From the syntax of a rule to its steps.

use super::mentions::{Mentions, bare, bindings, root_of_fields, ungrouped};
use super::pattern::{self, Occurrence};
use super::program::{
    Action, Call, Cell, Code, Collected, Comparison, Kind, Loop, Operand, Program, Provenance, Rule, Variable,
    VariableId,
};
use super::schedule::{Equation, Item, Scheduler, Stuck, Work, guard};
use super::scope::{self, Scope, is_null, variable_name};
use super::{Errors, local};
use crate::parse::typed::syntax::{self, Atom, AtomKind};
use proc_macro2::TokenStream;
use quote::ToTokens;
use sid_core::internal::counted;
use sid_core::internal::plan::{ById, PredicateId};
use std::collections::BTreeSet;
use syn::{BinOp, Expr, Ident, Pat, spanned::Spanned};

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
struct Draft {
    scope: Scope,
    /// For each atom that is a `for`, the names in scope that are slices of its values.
    slices: Vec<Vec<(Ident, VariableId)>>,
    items: Vec<Item>,
}

impl Draft {
    fn add(&mut self, action: Action, tokens: TokenStream) {
        let needs = action.reads();
        self.items.push(Item { work: Work::Fixed(action, needs), tokens });
    }
}

impl Lowering<'_, '_> {
    pub fn variable(&mut self, name: &Ident, is_named: bool, kind: Kind) -> VariableId {
        self.mentions.push(0);
        self.program.variables.push(Variable {
            name: name.clone(),
            is_named,
            kind,
            provenance: None,
            is_followed: false,
        })
    }

    /// Makes a variable whose name must be new.
    pub fn declare(&mut self, scope: &mut Scope, name: &Ident, kind: Kind) -> VariableId {
        if name == "null" || !super::mentions::is_variable(name) {
            let help = "a name that starts with a capital is a constant or a variant, and `null` is null";
            self.errors.add(name, format!("`{name}` cannot name a variable"), help);
        } else if scope.find(name).is_some() {
            self.errors.add(name, format!("the variable `{name}` is declared twice"), "rename one of them");
        }
        let variable = self.variable(name, true, kind);
        self.mentions[variable] += 1;
        scope.add(name, variable);
        variable
    }

    fn code(&mut self, scope: &Scope, expression: &Expr) -> Code {
        let Mentions { names, values, .. } = Mentions::of(expression);
        let mut mentions = Vec::new();
        for variable in names.iter().filter_map(|name| scope.find(name)) {
            self.mentions[variable] += 1;
            mentions.extend((!mentions.contains(&variable)).then_some(variable));
        }
        let is_ours = |value: &Expr| match root_of_fields(value) {
            Some(root) if root == "self" => bare(value).is_none(),
            Some(root) => scope.find(root).is_some(),
            None => false,
        };
        let (null, shown) =
            (names.into_iter().find(|name| name == "null"), values.into_iter().filter(is_ours).collect());
        Code { expression: expression.clone(), mentions, null, shown }
    }

    fn operand(&mut self, scope: &Scope, expression: &Expr) -> Operand {
        match bare(expression).and_then(|name| scope.find(name)) {
            Some(variable) => {
                self.mentions[variable] += 1;
                Operand::Variable(variable, expression.span())
            }
            None if is_null(expression) => Operand::Null,
            None => Operand::Code(Box::new(self.code(scope, expression))),
        }
    }

    /// An operand where a location is expected. A lone name there can only be a variable.
    fn link(&mut self, scope: &Scope, expression: &Expr) -> Operand {
        if bare(expression).is_some_and(|name| name == "None") {
            return Operand::Null;
        }
        if let Some(name) = variable_name(expression).filter(|name| scope.find(name).is_none()) {
            let help = format!("make it a parameter, or bind it with `exists {name}.` and name it in a pattern");
            self.errors.unknown(name, format!("unknown variable `{name}`"), &help, &scope.names());
        }
        self.operand(scope, expression)
    }

    /// An operand where data is expected.
    fn datum(&mut self, scope: &Scope, expression: &Expr) -> Operand {
        if is_null(expression) {
            self.errors.add(
                expression,
                "`null` is a location, but data is needed here",
                "for an `Option`, write `None`",
            );
        }
        self.operand(scope, expression)
    }

    fn is_location(&self, scope: &Scope, expression: &Expr) -> bool {
        let variable = bare(expression).and_then(|name| scope.find(name));
        is_null(expression) || variable.is_some_and(|variable| self.program.variables[variable].is_location())
    }

    /// A variable with the type of two locations, of which one at least is a variable or null.
    fn anchor(&mut self, sides: [&Operand; 2], tokens: &TokenStream) -> VariableId {
        let mut variables = sides.into_iter().filter_map(Operand::variable);
        if let Some(location) = variables.clone().find(|&variable| self.program.variables[variable].is_location()) {
            return location;
        }
        let anchor = self.variable(&Ident::new("null", tokens.span()), false, Kind::Location(None));
        self.program.variables[anchor].provenance =
            variables.find_map(|field| self.program.variables[field].provenance.clone());
        anchor
    }

    fn callee(&self, name: &Ident) -> Option<PredicateId> {
        self.program.predicates.iter().find(|(_, predicate)| predicate.syntax.name == *name).map(|(id, _)| id)
    }

    /// Makes a variable of each name that is new. Its first mention says whether it is a location.
    fn introduce(&mut self, rule: &syntax::Rule, draft: &mut Draft) {
        let introduce = |this: &mut Self, scope: &mut Scope, name: &Ident, is_location: bool| {
            if scope.find(name).is_none() {
                scope.add(
                    name,
                    this.variable(name, true, if is_location { Kind::Location(None) } else { Kind::Data(None) }),
                );
            }
        };
        let mentioned = scope::mentioned_in(rule);
        for atom in &rule.atoms {
            let mut slices = Vec::new();
            match &atom.kind {
                AtomKind::Cell { .. } => {
                    scope::givable(atom).iter().for_each(|name| introduce(self, &mut draft.scope, name, false))
                }
                AtomKind::Call { name, outputs, .. } => {
                    let declared = self
                        .callee(name)
                        .map(|callee| self.program.predicates[callee].outputs.clone())
                        .unwrap_or_default();
                    for (position, name) in
                        outputs.iter().enumerate().filter_map(|(at, output)| Some((at, variable_name(output)?)))
                    {
                        let is_location =
                            declared.get(position).is_some_and(|&output| self.program.variables[output].is_location());
                        introduce(self, &mut draft.scope, name, is_location);
                    }
                }
                AtomKind::For { .. } => {
                    for name in scope::givable(atom).into_iter().filter(|name| mentioned.contains(name)) {
                        if draft.scope.find(&name).is_none() {
                            let slice = self.variable(&name, true, Kind::Data(None));
                            draft.scope.add(&name, slice);
                            slices.push((name, slice));
                        }
                    }
                }
            }
            draft.slices.push(slices);
        }
        for condition in &rule.conditions {
            match ungrouped(condition) {
                Expr::Assign(equation) => {
                    for [side, other] in [[&equation.left, &equation.right], [&equation.right, &equation.left]] {
                        let is_location = self.is_location(&draft.scope, other);
                        variable_name(side)
                            .into_iter()
                            .for_each(|name| introduce(self, &mut draft.scope, name, is_location));
                    }
                }
                Expr::Let(test) => bindings(&test.pat)
                    .iter()
                    .for_each(|name| _ = self.declare(&mut draft.scope, name, Kind::Data(None))),
                _ => {}
            }
        }
    }

    /// Lowers a rule that sees `scope`, in which the variables `known` have values.
    pub fn rule(&mut self, rule: &syntax::Rule, scope: &Scope, known: &BTreeSet<VariableId>) -> Option<Lowered> {
        let (mut draft, faults) =
            (Draft { scope: scope.clone(), slices: Vec::new(), items: Vec::new() }, self.errors.count());
        let mut exists = Vec::new();
        for syntax::Existential { name, location } in &rule.exists {
            let location = location.as_ref().and_then(|location| self.location_named(location));
            exists.push(self.declare(&mut draft.scope, name, Kind::Location(location)));
        }
        self.introduce(rule, &mut draft);
        for (position, atom) in rule.atoms.iter().enumerate() {
            match &atom.kind {
                AtomKind::Cell { source, pattern } => self.cell(&mut draft, atom, source, pattern),
                AtomKind::Call { name, inputs, outputs } => self.call(&mut draft, atom, name, inputs, outputs),
                AtomKind::For { pattern, iterable, rules } => {
                    self.repetition(&mut draft, position, atom, pattern, iterable, rules)
                }
            }
        }
        rule.conditions.iter().for_each(|condition| self.condition(&mut draft, ungrouped(condition)));
        if self.errors.count() > faults {
            return None;
        }
        let Draft { scope, items, .. } = draft;
        let mut scheduler = Scheduler { variables: &mut self.program.variables, known: known.clone() };
        let (scheduled, known) = (scheduler.run(items), scheduler.known);
        let idle = exists.iter().find(|variable| !known.contains(variable));
        let idle = idle.map_or(Ok(()), |&variable| Err(Stuck { variable, is_circular: false }));
        match scheduled.and_then(|steps| idle.map(|()| steps)) {
            Ok(steps) => Some(Lowered {
                rule: Rule { exists, guard: guard(&steps), steps, tokens: rule.tokens.clone() },
                scope,
                known,
            }),
            Err(stuck) => {
                self.report(&stuck, rule, &scope);
                None
            }
        }
    }

    fn report(&mut self, &Stuck { variable, is_circular }: &Stuck, rule: &syntax::Rule, scope: &Scope) {
        let declared = &self.program.variables[variable].name;
        let name =
            scope::mentioned_in(rule).into_iter().find(|name| name == declared).unwrap_or_else(|| declared.clone());
        if is_circular {
            let help = "a check never guesses, so what gives a value cannot itself need that value";
            return self.errors.add(&name, format!("`{name}` is needed before anything can give it a value"), help);
        }
        let help = format!("name it in a pattern or after the `;` of a call, or add the condition `{name} = …`");
        let others: Vec<String> = scope.names().into_iter().filter(|other| name != other).collect();
        let is_declared = self.mentions[variable] > 1 || rule.exists.iter().any(|existential| existential.name == name);
        self.errors.unknown(
            &name,
            format!("nothing gives `{name}` a value"),
            &help,
            if is_declared { &[] } else { &others },
        );
    }

    fn location_named(&mut self, name: &Ident) -> Option<super::program::LocationId> {
        let found = self.program.locations.iter().find(|(_, location)| location.name == *name).map(|(id, _)| id);
        if found.is_none() {
            let names: Vec<String> =
                self.program.locations.iter().map(|(_, location)| location.name.to_string()).collect();
            self.errors.unknown(
                name,
                format!("unknown location type `{name}`"),
                "`exists` binds locations; data needs no binding",
                &names,
            );
        }
        found
    }

    fn cell(&mut self, draft: &mut Draft, atom: &Atom, written: &Expr, pattern: &Pat) {
        let link = self.link(&draft.scope, written);
        let source =
            link.variable().filter(|&variable| self.program.variables[variable].is_location()).unwrap_or_else(|| {
                let source = self.variable(&Ident::new("node", written.span()), false, Kind::Location(None));
                draft.add(Action::Give(source, link), written.to_token_stream());
                source
            });
        let (mut fields, mut equations, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        let mut bind = |Occurrence { name, label, member, tokens }| {
            let field = self.variable(&name, false, Kind::Field);
            self.program.variables[field].provenance = Some(Provenance { base: source, label, member });
            let left = draft.scope.find(&name).map_or(Operand::Null, |named| Operand::Variable(named, name.span()));
            left.mentions().iter().for_each(|&named| self.mentions[named] += 1);
            let right = Operand::Variable(field, name.span());
            let is_link = left.variable().is_none_or(|named| self.program.variables[named].is_location());
            let anchor = is_link.then(|| self.anchor([&left, &right], &name.to_token_stream()));
            equations.push(Item {
                work: Work::Equation(Equation { left, right, anchor, binds: true, output: None }),
                tokens,
            });
            fields.push(field);
            local(field, &self.program.variables[field])
        };
        let pattern = Box::new(pattern::rewrite(pattern, &mut bind, &mut errors));
        self.errors.extend(errors);
        draft.add(Action::Cell(Cell { source, pattern, fields }), atom.tokens.clone());
        draft.items.extend(equations);
    }

    fn call(&mut self, draft: &mut Draft, atom: &Atom, name: &Ident, arguments: &[Expr], results: &[Expr]) {
        let Some(callee) = self.callee(name) else {
            let names: Vec<String> =
                self.program.predicates.iter().map(|(_, predicate)| predicate.syntax.name.to_string()).collect();
            let help = "a typed rule can call only the predicates of its own `impl` block; Rust functions go in its conditions";
            return self.errors.unknown(name, format!("undefined predicate `{name}`"), help, &names);
        };
        let predicate = &self.program.predicates[callee];
        let (parameters, declared) = (predicate.inputs.clone(), predicate.outputs.clone());
        if (arguments.len(), results.len()) != (parameters.len(), declared.len()) {
            let names = |list: &[syntax::Parameter]| {
                list.iter().map(|parameter| parameter.name.to_string()).collect::<Vec<_>>().join(", ")
            };
            let (inputs, outputs) = (names(&predicate.syntax.inputs), names(&predicate.syntax.outputs));
            let help = match outputs.is_empty() {
                true => format!("call it as `{name}({inputs})`"),
                false => {
                    format!("call it as `{name}({inputs}; {outputs})`, with `_` for an output that you do not need")
                }
            };
            let has = format!("{} and {}", counted(parameters.len(), "input"), counted(declared.len(), "output"));
            let message = format!("`{name}` has {has}, but this call has {} and {}", arguments.len(), results.len());
            return self.errors.add(&atom.tokens, message, &help);
        }
        let expected = |this: &mut Self, parameter: VariableId, expression: &Expr| match this.program.variables
            [parameter]
            .is_location()
        {
            true => this.link(&draft.scope, expression),
            false => this.datum(&draft.scope, expression),
        };
        let inputs = parameters
            .iter()
            .zip(arguments)
            .map(|(&parameter, argument)| expected(self, parameter, argument))
            .collect();
        let (mut outputs, mut equations) = (Vec::new(), Vec::new());
        for (&parameter, result) in declared.iter().zip(results) {
            let Variable { name, kind, .. } = &self.program.variables[parameter];
            let kind = if let Kind::Data(ty) = kind {
                Kind::Data(ty.clone())
            } else {
                Kind::Location(self.program.variables[parameter].location())
            };
            let name = Ident::new(&syn::ext::IdentExt::unraw(name).to_string(), result.span());
            let output = self.variable(&name, false, kind);
            outputs.push(output);
            if !matches!(ungrouped(result), Expr::Infer(_)) {
                let (left, right) = (expected(self, parameter, result), Operand::Variable(output, result.span()));
                let anchor = self.program.variables[output].is_location().then_some(output);
                let equation = Equation { left, right, anchor, binds: true, output: Some(name) };
                equations.push(Item { work: Work::Equation(equation), tokens: atom.tokens.clone() });
            }
        }
        draft.add(Action::Call(Call { callee, inputs, outputs }), atom.tokens.clone());
        draft.items.extend(equations);
    }

    fn repetition(
        &mut self,
        draft: &mut Draft,
        position: usize,
        atom: &Atom,
        pattern: &Pat,
        iterable: &Expr,
        body: &[syntax::Rule],
    ) {
        let iterable = self.code(&draft.scope, iterable);
        // A name that is a slice out here is one value in there.
        let mut scope = draft.scope.clone();
        let own = scope::givable(atom);
        draft.slices.iter().flatten().filter(|(name, _)| own.contains(name)).for_each(|(name, _)| scope.remove(name));
        let outside: BTreeSet<VariableId> = scope.variables().collect();
        let item = self.variable(&Ident::new("item", pattern.span()), false, Kind::Place);
        let mut bound = Vec::new();
        for name in bindings(pattern) {
            let variable = self.declare(&mut scope, &name, Kind::Data(None));
            self.program.variables[variable].provenance =
                Some(Provenance { base: item, label: String::new(), member: None });
            bound.push(variable);
        }
        let known = outside.iter().chain(&bound).copied().collect();
        let rules: Vec<Lowered> = body.iter().filter_map(|rule| self.rule(rule, &scope, &known)).collect();

        let mut collected = Vec::new();
        for (name, slice) in &draft.slices[position] {
            let inner: Vec<VariableId> = rules.iter().filter_map(|lowered| lowered.scope.find(name)).collect();
            if inner.len() < rules.len() {
                let message = format!("`{name}` is used after the `for`, but not every rule inside gives it a value");
                self.errors.add(name, message, &format!("add `{name} = …` to the others"));
            }
            inner.iter().for_each(|&variable| self.mentions[variable] += 1);
            self.mentions[*slice] += 1;
            collected.push(Collected { inner, slice: *slice });
        }
        let rules = rules.into_iter().map(|lowered| lowered.rule).collect();
        let action = Action::For(Box::new(Loop { pattern: pattern.clone(), bound, iterable, item, rules, collected }));
        let needs = action
            .reads()
            .into_iter()
            .filter(|variable| draft.scope.variables().any(|known| known == *variable))
            .collect();
        draft.items.push(Item { work: Work::Fixed(action, needs), tokens: atom.tokens.clone() });
    }

    fn condition(&mut self, draft: &mut Draft, condition: &Expr) {
        let (tokens, scope) = (condition.to_token_stream(), &draft.scope);
        match condition {
            Expr::Assign(equation) => {
                let are_links = self.is_location(scope, &equation.left) || self.is_location(scope, &equation.right);
                let side = if are_links { Self::link } else { Self::operand };
                let [left, right] = [&equation.left, &equation.right].map(|expression| side(self, scope, expression));
                let anchor = are_links.then(|| self.anchor([&left, &right], &tokens));
                draft.items.push(Item {
                    work: Work::Equation(Equation { left, right, anchor, binds: false, output: None }),
                    tokens,
                });
            }
            Expr::Binary(syn::ExprBinary { left, op: op @ (BinOp::Eq(_) | BinOp::Ne(_)), right, .. })
                if self.is_location(scope, left) || self.is_location(scope, right) =>
            {
                let sides = if is_null(left) { [right, left] } else { [left, right] };
                let [subject, other] = sides.map(|expression| self.link(scope, expression));
                let (anchor, equal) = (self.anchor([&subject, &other], &tokens), matches!(op, BinOp::Eq(_)));
                draft.add(Action::Compare(Comparison { anchor, subject, other, equal }), tokens);
            }
            Expr::Let(test) => {
                let bound = bindings(&test.pat).iter().filter_map(|name| scope.find(name)).collect();
                let action = Action::Let(test.pat.clone(), bound, Box::new(self.code(scope, &test.expr)));
                draft.add(action, tokens);
            }
            _ => {
                let action = Action::Test(Box::new(self.code(scope, condition)));
                draft.add(action, tokens);
            }
        }
    }
}
