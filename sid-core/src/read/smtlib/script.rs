//! A whole script as a file of definitions with one query, for all commands but `sid solve`.
//!
//! The query is the last `check-sat`. The predicates are those in scope there, and any that follow
//! before that scope is left.

use super::context::{Context, Drafted, Literal, Question};
use super::sexpr::{Reader, Sexpr};
use super::terms::{Operator, Term};
use crate::diagnostic::Diagnostic;
use crate::read::Query;
use crate::syntax::cursor::Parsed;
use crate::syntax::tree::Draft;
use sid_runtime::{Span, System};

/// The definitions of a script, without regard to what it asserts and asks.
pub fn drafts(text: &str, source: u32) -> Parsed<Vec<Draft>> {
    run(text, source, false, &mut |context, _| {
        let mut drafts = predicates(context, false)?;
        context.add_any_heap(&mut drafts, &[]);
        Ok(drafts)
    })
}

/// The definitions of a script, and its last question.
pub fn read(text: &str) -> Result<(System, Option<Query>), Vec<Diagnostic>> {
    let mut resolve = |context: &Context, question: Option<Drafted>| {
        Ok(context.resolve(predicates(context, question.is_some())?, question))
    };
    run(text, 0, true, &mut resolve).map_err(|error| vec![error])?
}

/// Where the last `check-sat` starts.
fn last_question(mut reader: Reader<'_>) -> Option<u32> {
    let mut last = None;
    while let Some((name, start)) = reader.skim() {
        match name {
            "check-sat" | "check-sat-assuming" => last = Some(start),
            "exit" => break,
            _ => {}
        }
    }
    last
}

/// Runs the commands, and gives what `finish` makes of the last question's scope.
fn run<T>(
    text: &str,
    source: u32,
    asserts: bool,
    finish: &mut dyn FnMut(&Context, Option<Drafted>) -> Parsed<T>,
) -> Parsed<T> {
    let last = last_question(Reader::new(text, source, 0));
    let (mut reader, mut context) = (Reader::new(text, source, 0), Context::default());
    let (mut question, mut finished) = (None, None);
    while let Some(command) = reader.read()? {
        let (name, arguments) = command.command()?;
        let is_past = last.is_some_and(|last| command.span.start > last);
        if is_past && finished.is_none() && matches!(name, "pop" | "reset" | "reset-assertions") {
            finished = Some(finish(&context, question.take())?);
        }
        match (name, arguments) {
            ("exit", _) => break,
            ("assert", _) if !asserts => {}
            ("set-option", [option, value]) if option.as_word() == Some(":global-declarations") => {
                context.is_global = value.as_symbol() == Some("true");
            }
            _ if asserts && last == Some(command.span.start) => {
                question = Some(context.tentatively(|context| ask(context, &command))?);
            }
            _ if Context::is_inquiry(name) || context.run(&command)? => {}
            _ => return Err(Context::unknown_command(&command)),
        }
    }
    finished.map_or_else(|| finish(&context, question), Ok)
}

/// A predicate for each definition of a formula. A script that asks something may also have
/// definitions that only make sense written out in its assertions, and those are left out.
fn predicates(context: &Context, has_question: bool) -> Parsed<Vec<Draft>> {
    let (mut drafts, mut tally) = (Vec::new(), context.tally);
    for number in 0..context.definitions.len() {
        let mut grown = tally;
        match context.standalone(number, &mut grown) {
            Ok(draft) => {
                drafts.push(draft);
                tally = grown;
            }
            Err(_) if has_question && !context.is_called(number) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(drafts)
}

/// The question of a `check-sat`, over all constants.
fn ask(context: &mut Context, command: &Sexpr<'_>) -> Parsed<Drafted> {
    context.assume(command)?;
    let mut free = context.values_in(&context.assertions);
    free.extend(&context.unknowns);
    context.draft_question(&question(context, command.span), &free.into_iter().collect::<Vec<Term>>())
}

/// The assertions as one entailment: a negated formula about the heap is its right side.
fn question(context: &Context, span: Span) -> Question {
    let terms = &context.terms;
    let (mut asserted, mut denied) = (Vec::new(), Vec::new());
    let mut pending: Vec<Term> = context.assertions.iter().rev().copied().collect();
    while let Some(formula) = pending.pop() {
        if terms[formula].operator != Operator::Not || !terms.is_spatial(formula) {
            asserted.push(Literal::positive(formula));
            continue;
        }
        let negated = terms[formula].operands[0];
        // `(not (=> A B))` asserts the premises, which are all but the last of a disjunction.
        let (conclusion, premises) = match terms[negated].operands.split_last() {
            Some((&conclusion, premises)) if terms[negated].operator == Operator::Or => (conclusion, premises),
            _ => (negated, &[][..]),
        };
        for &premise in premises {
            match &terms[premise].operands[..] {
                _ if !terms.is_spatial(premise) => asserted.push(Literal { formula: premise, holds: false }),
                &[inner] if terms[premise].operator == Operator::Not => pending.push(inner),
                _ => denied.push(Literal::positive(premise)),
            }
        }
        denied.push(Literal::positive(conclusion));
    }
    Question { asserted, denied, span }
}
