//! `sid solve`: the responses to an SMT-LIB script, each printed before the next command is read.

use crate::message::Message;
use crate::report::{Answer, Outcome, Report, reason};
use crate::solver::{Feed, Response, Solver, string};
use crate::supervisor::Resources;
use serde_json::{Value, json};
use sid_core::Format;
use sid_core::internal::Source;
use sid_core::internal::smtlib::Reader;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::Path;

/// Why a script is not read to its end.
enum Stop {
    /// The script says so, or nobody reads the responses any more.
    Exit,
    Fault(Message),
    Unwritable(io::ErrorKind),
}

/// Where responses go, and what the report at the end needs of them.
struct Transcript<'a> {
    json: bool,
    resources: &'a Resources,
    has_answered: bool,
    /// For JSON, an object for each `check-sat`.
    results: Vec<Value>,
    /// For JSON, the responses that are no verdict or model.
    responses: Vec<String>,
    /// Why the last `unknown` was one.
    obstacle: Option<String>,
    warnings: Vec<Message>,
}

impl Transcript<'_> {
    fn print(&mut self, line: &str) -> Result<(), Stop> {
        self.has_answered = true;
        if self.json {
            return Ok(());
        }
        self.resources.clear_progress();
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(format!("{line}\n").as_bytes()).and_then(|()| stdout.flush());
        written.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Stop::Exit,
            other => Stop::Unwritable(other),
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

    fn respond(&mut self, response: Response, source: &Source) -> Result<(), Stop> {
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
                self.warnings.push(Message::at(source, warning));
                self.obstacle = limit.map(reason).or(self.obstacle.take());
                self.print(&line)
            }
        }
    }

    /// Runs the script until it ends or stops.
    fn follow(&mut self, path: &Path, name: &str) -> Result<(), Stop> {
        let unreadable = |error| Stop::Fault(Message::error(format!("cannot read `{name}`: {error}")));
        let mut feed = Feed::open(path, name.into()).map_err(unreadable)?;
        while feed.ready().trim().is_empty() && feed.wait().map_err(unreadable)? {}
        if Format::detect(feed.ready()) != Format::SmtLib {
            let error = Message::error(format!("`{name}` is not an SMT-LIB script"));
            return Err(Stop::Fault(
                error.help("for other formats, use `sid decide --some satisfiable` or `sid entail`"),
            ));
        }
        // The process ends with the script. Freeing a large one could outlast the time limit.
        let (mut solver, mut at) = (ManuallyDrop::new(Solver::default()), 0);
        loop {
            let mut reader = Reader { text: feed.ready(), source: 0, at };
            let fault = |error| Stop::Fault(Message::at(&feed.source, error));
            while let Some(command) = reader.read().map_err(fault)? {
                let (command_name, _) = command.command().map_err(fault)?;
                // A caller that asked for `success` waits for it after `reset` too, which turns it off.
                let is_awaited = solver.prints_success() && command_name == "reset";
                match solver.run(&command, &mut self.resources.budget()).map_err(fault)? {
                    Response::Success if !solver.prints_success() && !is_awaited => {}
                    response => self.respond(response, &feed.source)?,
                }
                if command_name == "exit" {
                    return Err(Stop::Exit);
                }
            }
            at = feed.ready().len();
            if !feed.wait().map_err(unreadable)? {
                return Ok(());
            }
        }
    }

    fn report(self, fault: Option<Message>) -> Report {
        let mut report = Report::new(Answer::Yes).messages(self.warnings);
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
    let mut transcript =
        Transcript { json, resources, has_answered: false, results, responses, obstacle: None, warnings };
    let fault = match transcript.follow(path, &name) {
        Ok(()) | Err(Stop::Exit) if transcript.has_answered => return Ok(transcript.report(None)),
        Ok(()) | Err(Stop::Exit) => Message::error(format!("`{name}` has no `(check-sat)`")),
        Err(Stop::Fault(fault)) => fault,
        Err(Stop::Unwritable(cause)) => {
            return Err(Message::error(format!("cannot write to standard output: {cause}")).into());
        }
    };
    let line = format!("(error {})", string(&fault.brief()));
    Ok(transcript.report(Some(fault)).line(line))
}
