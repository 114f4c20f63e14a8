//! Reading files and the formulas on the command line, with faults turned into reports.

use crate::message::Message;
use crate::report::{Answer, Outcome, Report};
use sid_core::internal::{Source, formula_warnings, read_file, read_stream};
use sid_core::{Definition, Diagnostic, Document, Format, Property, Span, parse_property};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The text of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Outcome<Source> {
    static IS_STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    let (name, text) = if path.as_os_str() != "-" {
        (path.display().to_string(), read_file(path))
    } else if IS_STDIN_TAKEN.swap(true, Relaxed) {
        return Err(Message::error("only one file can be `-`, standard input").into());
    } else {
        ("<stdin>".into(), read_stream(std::io::stdin()))
    };
    let text = text.map_err(|error| Message::error(format!("cannot read `{name}`: {error}")))?;
    Ok(Source { name, text })
}

/// The report on the faults of a source. Only a limit leaves open whether the input is bad.
pub fn refuse(source: &Source, errors: Vec<Diagnostic>) -> Box<Report> {
    let report = if errors.iter().all(|error| error.is_limit) {
        Report::unknown("the limit on work was reached while reading the file")
    } else {
        Report::new(Answer::Error)
    };
    Box::new(report.messages(errors.into_iter().map(|error| Message::at(source, error))))
}

fn argument_source(name: &str, text: &str) -> Source {
    Source { name: format!("<{name}>"), text: text.into() }
}

/// Parses the value of a command-line argument, which messages call `name`.
pub fn argument<T>(name: &str, text: &str, parse: impl FnOnce(&str) -> Result<T, Vec<Diagnostic>>) -> Outcome<T> {
    parse(text).map_err(|errors| refuse(&argument_source(name, text), errors))
}

pub fn property(text: &str, definition: &Definition) -> Outcome<Property> {
    argument("property", text, |text| parse_property(text, definition).map_err(|error| vec![error]))
}

pub fn no_predicate(name: &str) -> Box<Report> {
    Message::error(format!("`{name}` defines no predicate")).into()
}

/// The warnings about a run's input. They are shown whatever becomes of the run.
#[derive(Default)]
pub struct Warnings(Vec<Message>);

impl Warnings {
    pub fn add(&mut self, source: &Source, warnings: impl IntoIterator<Item = Diagnostic>) {
        self.0.extend(warnings.into_iter().map(|warning| Message::at(source, warning)));
    }

    pub fn push(&mut self, warning: Message) {
        self.0.push(warning);
    }

    /// Adds those about a formula on the command line, which messages call `name`.
    pub fn add_formula(&mut self, name: &str, text: &str, document: &Document) {
        self.add(&argument_source(name, text), formula_warnings(document, text));
    }

    /// Runs `work`, and puts the warnings that it gathers before the messages of its report.
    pub fn around(work: impl FnOnce(&mut Warnings) -> Outcome) -> Report {
        let mut warnings = Warnings::default();
        let mut report = work(&mut warnings).unwrap_or_else(|report| *report);
        report.messages.splice(..0, warnings.0);
        report
    }
}

/// The document in a source, of whichever format.
pub fn document(source: &Source, warnings: &mut Warnings) -> Outcome<Document> {
    let document = Document::read(&source.text, Format::detect(&source.text));
    let mut document = document.map_err(|errors| refuse(source, errors))?;
    warnings.add(source, std::mem::take(&mut document.warnings));
    Ok(document)
}

/// A file of definitions.
pub struct Input {
    pub name: String,
    pub document: Document,
}

impl Input {
    pub fn read(path: &Path, warnings: &mut Warnings) -> Outcome<Input> {
        let source = read(path)?;
        Ok(Input { document: document(&source, warnings)?, name: source.name })
    }

    /// The predicate of this name, or else the first.
    pub fn predicate(&self, name: Option<&str>) -> Outcome<(usize, &Definition)> {
        let (system, definitions) = (&self.document.system, self.document.system.definitions());
        let first = definitions.first().ok_or_else(|| no_predicate(&self.name))?;
        let name = name.unwrap_or(&first.name.text);
        let position = system.find(name).ok_or_else(|| {
            let names = definitions.iter().map(|definition| definition.name.text.as_str());
            let help = Diagnostic::error(Span::default(), "").suggest(name, names).help;
            Message::error(format!("`{}` defines no predicate `{name}`", self.name))
                .help(help.unwrap_or_else(|| "`sid check` lists the predicates of a file".into()))
        })?;
        Ok((position, &definitions[position]))
    }
}
