//! The solver behind `sid solve`: SMT-LIB's commands, each with its response.
//!
//! Text comes through `chunks`, `feed` and `script`, and the reader keeps the assertion stack. `search`
//! answers a `check-sat`, `model` gives values to terms afterwards, and `spelling` prints them.

mod chunks;
mod equalities;
mod feed;
mod model;
mod numbering;
mod options;
mod script;
mod search;
mod skeleton;
mod spelling;

pub use feed::Feed;
pub use script::Script;

use crate::report::reason;
use model::{Sketch, Valuation};
use options::Options;
use search::Verdict;
use sid_core::internal::Room;
use sid_core::internal::smtlib::{Context, Sexpr};
use sid_core::internal::syntax::Parsed;
use sid_core::{Budget, Diagnostic, Limit};

pub enum Response {
    /// The command was carried out, and has nothing to say.
    Success,
    Unsupported,
    /// The answer to `echo`, `get-info`, `get-option` or `get-value`.
    Text(String),
    Sat,
    Unsat,
    /// With the reason.
    Unknown(String),
    Model(String),
    /// A request for a model or for values came to nothing, perhaps for a limit. The script can go on.
    NoModel(Diagnostic, Option<Limit>),
}

/// What the last `check-sat` has left.
#[derive(Default)]
enum Last {
    #[default]
    Nothing,
    /// A model is only looked for on request.
    Sketched(Box<Sketch>),
    Valued(Box<Valuation>),
    /// There was a model, but the assertion stack has changed.
    Stale,
    Unknown(String),
}

#[derive(Default)]
pub struct Solver {
    context: Context,
    options: Options,
    last: Last,
}

impl Solver {
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The end of the last command that is still in force.
    pub fn extent(&self) -> usize {
        self.context.extent()
    }

    /// Runs a command. After an error, the solver must not be used again.
    pub fn run(&mut self, command: &Sexpr<'_>, budget: &mut Budget) -> Parsed<Response> {
        let (name, arguments) = command.command()?;
        if self.context.run(command)? {
            self.last = match self.last {
                Last::Sketched(_) | Last::Valued(_) | Last::Stale if name != "reset" => Last::Stale,
                _ => Last::Nothing,
            };
            if name == "reset" {
                self.options = Options::default();
            }
            return Ok(Response::Success);
        }
        Ok(match (name, arguments) {
            ("set-logic" | "set-info" | "exit", _) => Response::Success,
            ("check-sat" | "check-sat-assuming", _) => self.check(command, budget)?,
            ("get-model", []) => self.ask_model(command, None, budget)?,
            ("get-value", [terms]) => self.ask_model(command, Some(terms.list("terms")?), budget)?,
            ("echo", [text]) if text.as_string().is_some() => Response::Text(text.to_string()),
            ("echo", [other]) => return Err(other.error("expected a string")),
            ("get-info", [flag]) => self.info(keyword(flag)?),
            ("get-option", [option]) => self.options.get(keyword(option)?),
            ("set-option", [option, value @ ..]) if value.len() <= 1 => {
                let response = self.options.set(keyword(option)?, value.first().unwrap_or(option))?;
                self.context.is_global = self.options.global_declarations;
                response
            }
            ("get-model" | "get-value" | "echo" | "get-info" | "get-option" | "set-option", _) => {
                return Err(command.error(format!("`{name}` has the wrong number of arguments")));
            }
            _ if Context::is_inquiry(name) => Response::Unsupported,
            _ => return Err(Context::unknown_command(command)),
        })
    }

    fn check(&mut self, command: &Sexpr<'_>, budget: &mut Budget) -> Parsed<Response> {
        let verdict = self.context.tentatively(|context| {
            context.assume(command)?;
            let assertions = context.open_assertions()?;
            search::check(context, &assertions, command.span, budget)
        })?;
        let (last, response) = match verdict {
            Verdict::Sat(sketch) => (Last::Sketched(sketch), Response::Sat),
            Verdict::Unsat => (Last::Nothing, Response::Unsat),
            Verdict::Unknown(reason) => (Last::Unknown(reason.clone()), Response::Unknown(reason)),
        };
        self.last = last;
        Ok(response)
    }

    /// The values of `terms`, or else the whole model.
    fn ask_model(&mut self, command: &Sexpr<'_>, terms: Option<&[Sexpr<'_>]>, budget: &mut Budget) -> Parsed<Response> {
        let absent = |message: &str, limit| Ok(Response::NoModel(command.error(message), limit));
        if let Last::Sketched(sketch) = &self.last {
            match sketch.complete(&self.context, budget) {
                Ok(valuation) => self.last = Last::Valued(Box::new(valuation)),
                Err(limit) => return absent(NO_MODEL, Some(limit)),
            }
        }
        let valuation = match &mut self.last {
            Last::Valued(valuation) => valuation,
            Last::Stale => {
                return absent(&format!("{NO_MODEL}: the assertion stack has changed since `check-sat`"), None);
            }
            _ => return absent(NO_MODEL, None),
        };
        let Some(terms) = terms else {
            let mut values = Vec::new();
            for constant in &self.context.constants {
                match valuation.evaluate(&self.context, constant.value.term, budget)? {
                    Ok(value) => values.push(value),
                    Err(limit) => return absent(NO_MODEL, Some(limit)),
                }
            }
            return spelling::model(&self.context, valuation, &values)
                .map(Response::Model)
                .map_or_else(|| absent(NO_MODEL, None), Ok);
        };
        if terms.is_empty() {
            return Err(command.error("`get-value` needs at least one term"));
        }
        self.context.tentatively(|context| {
            let (mut pairs, mut room) = (String::new(), Room::default());
            for term in terms {
                let typed = context.term(term)?;
                let value = match valuation.evaluate(context, typed.term, budget)? {
                    Ok(value) => spelling::value(context, valuation, &value, typed.sort),
                    Err(limit) => return absent("no value is available", Some(limit)),
                };
                pairs += &format!(" ({term} {value})");
                room.require(COPIES_OF_A_RESPONSE * pairs.len(), term.span)?;
            }
            Ok(Response::Text(format!("({})", pairs.trim_start())))
        })
    }

    fn info(&self, flag: &str) -> Response {
        let value = match (flag, &self.last) {
            (":name", _) => string("sid"),
            (":version", _) => string(env!("CARGO_PKG_VERSION")),
            (":authors", _) => string("the sid developers"),
            (":error-behavior", _) => "immediate-exit".into(),
            (":assertion-stack-levels", _) => self.context.levels().to_string(),
            (":reason-unknown", Last::Unknown(why)) if why.contains(&reason(Limit::Interrupted)) => "timeout".into(),
            (":reason-unknown", Last::Unknown(why)) if why.contains(&reason(Limit::Memory)) => "memout".into(),
            (":reason-unknown", Last::Unknown(_)) => "incomplete".into(),
            _ => return Response::Unsupported,
        };
        Response::Text(format!("({flag} {value})"))
    }
}

/// Those that are made on its way out, each with room to grow.
const COPIES_OF_A_RESPONSE: usize = 6;
const NO_MODEL: &str = "no model is available";

fn keyword<'a>(item: &Sexpr<'a>) -> Parsed<&'a str> {
    item.as_word()
        .filter(|word| word.starts_with(':'))
        .ok_or_else(|| item.error("expected a keyword, which starts with `:`"))
}

/// A text as a string literal.
pub fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}
