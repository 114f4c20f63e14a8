//! The data that a method reads, which tells the states of `explore!` apart.

use super::ops::{Datum, Form, Op, Same, Test};
use crate::parse::text::text;
use crate::typed::validate::macros;
use crate::typed::validate::mentions::{bare, root_of_fields};
use crate::typed::validate::program::{Action, Code, Operand, Program, VariableId, actions};
use sid_core::internal::plan::PredicateId;
use std::collections::BTreeSet;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Stmt};

/// The operands of an action, each with whether it is read as a link.
fn operands<'a>(program: &Program<'_>, action: &'a Action) -> Vec<(&'a Operand, bool)> {
    let is_location = |variable: VariableId| program.variables[variable].is_location();
    match action {
        Action::Give(target, value) => vec![(value, is_location(*target))],
        Action::Compare(comparison) => vec![(&comparison.subject, true), (&comparison.other, true)],
        Action::Same(left, right, _) => vec![(left, false), (right, false)],
        Action::Call(call) => {
            call.inputs.iter().zip(program.predicates[call.callee].inputs.iter().map(|&it| is_location(it))).collect()
        }
        Action::Invoke(call) => call.inputs.iter().map(|input| (input, false)).collect(),
        Action::Cell(_) | Action::Test(_) | Action::Let(..) | Action::For(_) => Vec::new(),
    }
}

/// The expressions of an action that are not links.
fn codes<'a>(program: &Program<'_>, action: &'a Action) -> Vec<&'a Code> {
    match action {
        Action::Test(code) | Action::Let(_, _, code) => vec![code],
        Action::For(repetition) => vec![&repetition.iterable],
        other => operands(program, other)
            .into_iter()
            .filter_map(|(value, is_link)| value.code().filter(|_| !is_link))
            .collect(),
    }
}

/// The variables that are read as links and as nothing else. What they lead to is read by the rules, or not at all.
pub fn links(program: &Program<'_>) -> BTreeSet<VariableId> {
    let (mut links, mut data, mut renamed) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
    for action in program.predicates.iter().flat_map(|(_, predicate)| actions(&predicate.rules)) {
        if let &Action::Give(name, Operand::Variable(field, _)) = action
            && program.variables[name].is_field()
        {
            renamed.push((name, field));
            continue;
        }
        if let Action::Invoke(call) = action {
            if bare(&call.receiver.expression).is_some() { &mut links } else { &mut data }
                .extend(&call.receiver.mentions);
        }
        data.extend(codes(program, action).into_iter().flat_map(|code| &code.mentions));
        for (value, is_link) in operands(program, action) {
            if is_link && value.code().is_none() { &mut links } else { &mut data }.extend(value.mentions());
        }
    }
    let mut links: BTreeSet<VariableId> = &links - &data;
    for (name, field) in renamed.into_iter().rev() {
        links.extend(links.contains(&name).then_some(field));
    }
    links
}

/// What an expression reads from within other values.
#[derive(Default)]
struct Reads {
    /// Whether it has a field, an index or a method call. If not, its value follows from its variables.
    looks_inside: bool,
    /// The fields of `self`, or their lengths where only those are asked for.
    of_self: Vec<Expr>,
}

fn is_field_of_self(expression: &Expr) -> bool {
    bare(expression).is_none() && root_of_fields(expression).is_some_and(|root| root == "self")
}

impl VisitMut for Reads {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        self.looks_inside |= matches!(expression, Expr::Field(_) | Expr::Index(_) | Expr::MethodCall(_));
        let is_size = |call: &syn::ExprMethodCall| {
            call.args.is_empty() && ["len", "is_empty", "capacity"].iter().any(|it| call.method == it)
        };
        match &*expression {
            Expr::MethodCall(call) if is_size(call) && is_field_of_self(&call.receiver) => {
                self.of_self.push(expression.clone())
            }
            _ if is_field_of_self(expression) => self.of_self.push(expression.clone()),
            // The field of a union or of a packed struct cannot be borrowed.
            Expr::Unsafe(_) => {}
            Expr::Block(copy) if matches!(&copy.block.stmts[..], [Stmt::Expr(Expr::Field(_), None)]) => {}
            _ => visit_mut::visit_expr_mut(self, expression),
        }
    }

    fn visit_macro_mut(&mut self, invocation: &mut syn::Macro) {
        macros::arguments(invocation).iter_mut().for_each(|argument| self.visit_expr_mut(argument));
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}

fn reads(code: &Code) -> Reads {
    let mut reads = Reads::default();
    reads.visit_expr_mut(&mut code.expression.clone());
    reads
}

/// What some predicates read from `self`. It is the same at each node, so a pass takes it once.
pub fn of_self(program: &Program<'_>, predicates: impl Iterator<Item = PredicateId>) -> Vec<Expr> {
    let (actions, mut seen) = (predicates.flat_map(|id| actions(&program.predicates[id].rules)), BTreeSet::new());
    let all = actions.flat_map(|action| codes(program, action)).flat_map(|code| reads(code).of_self);
    all.filter(|read| seen.insert(text(read))).collect()
}

/// An operation, between those that add what it reads and binds to a fingerprint.
pub fn fed<'a>(op: Op<'a>, links: &BTreeSet<VariableId>) -> Vec<Op<'a>> {
    let (shown, bound) = match &op {
        Op::Test(Test { shown, form: Form::Let(_, bound, _), code, .. }) if reads(code).looks_inside => {
            (shown.as_slice(), bound.to_vec())
        }
        Op::Test(Test { shown, .. }) | Op::Same(Same { shown: Some(shown), .. }) => (shown.as_slice(), Vec::new()),
        Op::Give { target, value: Operand::Code(code), .. } if reads(code).looks_inside => (&[][..], vec![*target]),
        _ => (&[][..], Vec::new()),
    };
    let fields =
        shown.iter().map(|&(_, value)| value).filter(|&value| bare(value).is_none() && !is_field_of_self(value));
    let mut ops = Vec::from_iter(fields.map(|field| Op::Feed(Datum::Field(field))));
    let end = matches!(op, Op::For(_)).then_some(Datum::End);
    ops.push(op);
    ops.extend(
        bound.into_iter().filter(|variable| !links.contains(variable)).map(Datum::Variable).chain(end).map(Op::Feed),
    );
    ops
}
