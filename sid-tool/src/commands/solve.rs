//! `sid solve`: the responses to an SMT-LIB script, each printed before the next command is read.

use crate::channels::{self, Unwritten};
use crate::message::Message;
use crate::report::{Answer, Outcome, Report, reason};
use crate::solver::{Feed, Response, Script, Solver, string};
use crate::supervisor::Resources;
use serde_json::{Value, json};
use sid_core::Format;
use sid_core::internal::counted;
use sid_core::internal::smtlib::Sexpr;
use std::mem::ManuallyDrop;
use std::path::Path;

/// Warnings wait for the end, since a client may never read standard error. So only this many are kept.
const MOST_WARNINGS: usize = 100;

/// Why a script is not read to its end.
enum Stop {
    /// The script says so, or nobody reads the responses any more.
    Exit,
    Fault(Message),
    Unwritable(String),
}

/// Where responses go, and what the report at the end needs of them.
struct Transcript<'a> {
    json: bool,
    resources: &'a Resources,
    /// Whether the script may end here. A file has to ask something, but a client on a pipe need not.
    may_end: bool,
    /// For JSON, an object for each `check-sat`.
    results: Vec<Value>,
    /// For JSON, the responses that are no verdict or model.
    responses: Vec<String>,
    /// Why the last `unknown` was one.
    obstacle: Option<String>,
    warnings: Vec<Message>,
    omitted_warnings: usize,
}

impl Transcript<'_> {
    fn print(&mut self, line: &str) -> Result<(), Stop> {
        self.may_end = true;
        if self.json {
            return Ok(());
        }
        self.resources.clear_progress();
        channels::answer(&format!("{line}\n")).map_err(|unwritten| match unwritten {
            Unwritten::Unwanted => Stop::Exit,
            Unwritten::Failed(failure) => Stop::Unwritable(failure),
        })
    }

    fn verdict(&mut self, word: &str) -> Result<(), Stop> {
        self.results.extend(self.json.then(|| json!({ "answer": word, "model": null })));
        self.print(word)
    }

    fn text(&mut self, text: &str) -> Result<(), Stop> {
        self.responses.extend(self.json.then(|| text.into()));
        self.print(text)
    }

    fn respond(&mut self, response: Response, script: &Script) -> Result<(), Stop> {
        match response {
            Response::Success => self.print("success"),
            Response::Unsupported => self.text("unsupported"),
            Response::Text(text) => self.text(&text),
            Response::Sat => self.verdict("sat"),
            Response::Unsat => self.verdict("unsat"),
            Response::Unknown(reason) => {
                self.obstacle = Some(reason);
                self.verdict("unknown")
            }
            Response::Model(model) => {
                if let Some(result) = self.results.last_mut() {
                    result["model"] = model.as_str().into();
                }
                self.print(&model)
            }
            Response::NoModel(mut warning, limit) => {
                let line = format!("(error {})", string(&warning.message));
                warning.is_warning = true;
                if self.json || self.warnings.len() < MOST_WARNINGS {
                    self.warnings.push(script.message(warning));
                } else {
                    self.omitted_warnings += 1;
                }
                self.obstacle = limit.map(reason).or(self.obstacle.take());
                self.print(&line)
            }
        }
    }

    /// Runs a command and responds to it, and gives its name.
    fn run<'a>(&mut self, command: &Sexpr<'a>, solver: &mut Solver, script: &Script) -> Result<&'a str, Stop> {
        let fault = |error| Stop::Fault(script.message(error));
        let (name, _) = command.command().map_err(fault)?;
        // A caller that asked for `success` waits for it after `reset` too, which turns it off.
        let is_awaited = solver.options().print_success && name == "reset";
        let response = solver.run(command, &mut self.resources.budget()).map_err(fault)?;
        let options = solver.options();
        if matches!(name, "set-option" | "reset") && !self.json {
            channels::choose(&options.regular_channel, &options.diagnostic_channel)
                .map_err(|failure| fault(command.error(failure)))?;
        }
        if !matches!(response, Response::Success) || options.print_success || is_awaited {
            self.respond(response, script)?;
        }
        Ok(name)
    }

    /// Runs the script until it ends or stops.
    fn follow(&mut self, path: &Path, name: &str) -> Result<(), Stop> {
        let unreadable = |error| Stop::Fault(Message::error(format!("cannot read `{name}`: {error}")));
        let foreign = || {
            let error = Message::error(format!("`{name}` is not an SMT-LIB script"));
            Stop::Fault(error.help("for other formats, use `sid decide --some satisfiable` or `sid entail`"))
        };
        let mut feed = Feed::open(path).map_err(unreadable)?;
        let (is_pipe, mut has_begun) = (matches!(feed, Feed::Stream(_)), false);
        // The process ends with the script. Freeing a large one could outlast the time limit.
        let (mut solver, mut script) = (ManuallyDrop::new(Solver::default()), Script::new(name));
        while let Some(piece) = feed.next_piece().map_err(unreadable)? {
            let mut text = piece.as_str();
            if !has_begun && !text.trim().is_empty() {
                if Format::detect(text) != Format::SmtLib {
                    return Err(foreign());
                }
                has_begun = true;
            }
            while let Some(command) = script.read(&mut text, solver.extent()).map_err(Stop::Fault)? {
                let is_exit = self.run(&command, &mut solver, &script)? == "exit";
                // A pipe that ends before anything is declared or asserted has more likely lost its writer.
                self.may_end |= is_pipe && (is_exit || solver.extent() > 0);
                if is_exit {
                    return Err(Stop::Exit);
                }
            }
        }
        if has_begun { Ok(()) } else { Err(foreign()) }
    }

    fn report(self, fault: Option<Message>) -> Report {
        let mut report = Report::new(Answer::Yes).messages(self.warnings);
        if self.omitted_warnings > 0 {
            report =
                report.messages([Message::warning(format!("and {}", counted(self.omitted_warnings, "more warning")))]);
        }
        if let Some(last) = self.results.last() {
            report = report.field("answer", last["answer"].clone());
        }
        if fault.is_none() || !self.results.is_empty() {
            report = report.field("results", self.results);
        }
        if !self.responses.is_empty() {
            report = report.field("responses", self.responses);
        }
        match (fault, self.obstacle) {
            (Some(fault), _) => {
                Report { answer: Answer::Error, ..report.field("answer", Answer::Error.word()).messages([fault]) }
            }
            (None, Some(reason)) => Report { answer: Answer::Unknown, ..report.because(&reason) },
            (None, None) => report,
        }
    }
}

pub fn run(path: &Path, json: bool, resources: &Resources) -> Outcome {
    let name = if path.as_os_str() == "-" { "<stdin>".into() } else { path.display().to_string() };
    let (results, responses, warnings) = Default::default();
    let mut transcript = Transcript {
        json,
        resources,
        may_end: false,
        results,
        responses,
        obstacle: None,
        warnings,
        omitted_warnings: 0,
    };
    let fault = match transcript.follow(path, &name) {
        Ok(()) | Err(Stop::Exit) if transcript.may_end => return Ok(transcript.report(None)),
        Ok(()) | Err(Stop::Exit) => Message::error(format!("`{name}` has no `(check-sat)`")),
        Err(Stop::Fault(fault)) => fault,
        Err(Stop::Unwritable(failure)) => return Err(Message::error(failure).into()),
    };
    let line = format!("(error {})", string(&fault.brief()));
    Ok(transcript.report(Some(fault)).line(line))
}
