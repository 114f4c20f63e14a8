//! What a subcommand has to say, before it is written as text or as JSON.

use crate::message::Message;
use serde_json::{Map, Value};
use sid_core::{Limit, Unknown};

/// The outcome of a run. Of several outcomes, the greatest is that of the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    Yes,
    Unknown,
    No,
    Error,
}

impl Answer {
    pub fn of(holds: bool) -> Answer {
        if holds { Answer::Yes } else { Answer::No }
    }

    pub fn status(self) -> u8 {
        match self {
            Answer::Yes => 0,
            Answer::No => 1,
            Answer::Error => 2,
            Answer::Unknown => 3,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Answer::Yes => "yes",
            Answer::No => "no",
            Answer::Error => "error",
            Answer::Unknown => "unknown",
        }
    }
}

/// A report, or the one that cut the run short.
pub type Outcome<T = Report> = Result<T, Box<Report>>;

pub struct Report {
    pub answer: Answer,
    /// What standard output gets without `--json`.
    pub text: String,
    /// The JSON fields besides `diagnostics` and the product.
    pub fields: Map<String, Value>,
    /// What `--output` saves, and the name of its JSON field.
    pub product: Option<(&'static str, String)>,
    pub messages: Vec<Message>,
}

impl Report {
    pub fn new(answer: Answer) -> Report {
        Report { answer, text: String::new(), fields: Map::new(), product: None, messages: Vec::new() }
            .field("answer", answer.word())
    }

    /// A run that made a text.
    pub fn made(text: String) -> Report {
        Report { product: Some(("output", text)), ..Report::new(Answer::Yes) }
    }

    pub fn unknown(reason: &str) -> Report {
        Report::new(Answer::Unknown).line("unknown").because(reason)
    }

    pub fn because(self, reason: &str) -> Report {
        self.field("reason", reason).messages([Message::warning(format!("no answer: {reason}"))])
    }

    pub fn line(mut self, line: impl AsRef<str>) -> Report {
        self.text.extend([line.as_ref(), "\n"]);
        self
    }

    pub fn field(mut self, name: &str, value: impl Into<Value>) -> Report {
        self.fields.insert(name.into(), value.into());
        self
    }

    pub fn messages(mut self, messages: impl IntoIterator<Item = Message>) -> Report {
        self.messages.extend(messages);
        self
    }
}

/// A limit in terms of the flag that sets it.
pub fn reason(limit: Limit) -> String {
    match limit {
        Limit::Interrupted => "the time limit was reached (--timeout)".into(),
        Limit::Memory => format!("{limit} (--memory)"),
        _ => limit.to_string(),
    }
}

impl From<Limit> for Box<Report> {
    fn from(limit: Limit) -> Self {
        Box::new(Report::unknown(&reason(limit)))
    }
}

impl From<Message> for Box<Report> {
    fn from(message: Message) -> Self {
        Box::new(Report::new(Answer::Error).messages([message]))
    }
}

/// Why an entailment is undecided, with a limit in terms of its flag.
pub fn explain(unknown: &Unknown) -> String {
    let limit = unknown.limit().unwrap_or(Limit::Steps);
    unknown.to_string().replacen(&limit.to_string(), &reason(limit), 1)
}
