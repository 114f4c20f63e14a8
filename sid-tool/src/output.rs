//! Writing a report: to the channels, and to a file that is either whole or untouched.

use crate::channels::{self, Unwritten};
use crate::message::Message;
use crate::report::{Answer, Report};
use serde_json::Value;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

fn save(path: &Path, text: &str) -> io::Result<()> {
    // Opening the file first honours its permissions, which a rename would ignore.
    let existing = match OpenOptions::new().write(true).open(path) {
        Ok(mut device) if !device.metadata()?.is_file() => return device.write_all(text.as_bytes()),
        Ok(file) => Some(file.metadata()?.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let path = if existing.is_some() { fs::canonicalize(path)? } else { std::path::absolute(path)? };
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut draft = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    draft.write_all(text.as_bytes())?;
    existing.map_or(Ok(()), |permissions| draft.as_file().set_permissions(permissions))?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}

fn complain(message: &Message) {
    channels::complain(&message.render());
}

/// Writes the report, and gives the answer for the exit status.
pub fn deliver(mut report: Report, destination: Option<&Path>, json: bool) -> Answer {
    if let Some(path) = destination
        && let Some((_, product)) = report.product.take()
        && let Err(error) = save(path, &product)
    {
        let failure = Message::error(format!("cannot write `{}`: {}", path.display(), error.kind()));
        report = Report::new(Answer::Error).messages(report.messages).messages([failure]);
    }
    let Report { answer, mut text, mut fields, product, messages } = report;
    if json {
        fields.extend(product.map(|(name, product)| (name.into(), product.into())));
        fields.insert("diagnostics".into(), messages.iter().map(Message::to_json).collect());
        text = format!("{}\n", Value::Object(fields));
    } else {
        messages.iter().for_each(complain);
        text.extend(product.map(|(_, product)| product));
    }
    match channels::answer(&text) {
        Ok(()) | Err(Unwritten::Unwanted) => answer,
        Err(Unwritten::Failed(failure)) => {
            complain(&Message::error(failure));
            Answer::Error
        }
    }
}
