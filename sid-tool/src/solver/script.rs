//! A script's commands one by one, and the text of those that are still in force.
//!
//! A message may point at a definition from long ago, but not at what has been popped or only asked. So
//! spans count the bytes of the commands in force, and a pipe can run for ever.

use crate::message::{Message, Position};
use sid_core::internal::smtlib::{Reader, Sexpr};
use sid_core::internal::syntax::Parsed;
use sid_core::internal::{Room, limits};
use sid_core::{Diagnostic, Span};

/// What a byte of a command may yet take: a name is copied into tables, models and messages.
const BYTES_FOR_A_BYTE: usize = 10;

/// Where a command begins in the text that is kept, and where it did in the script.
struct Start {
    offset: usize,
    position: Position,
}

pub struct Script {
    name: String,
    /// Where the text that has been read ends.
    position: Position,
    kept: String,
    starts: Vec<Start>,
    room: Room,
}

impl Script {
    /// A script that messages call `name`.
    pub fn new(name: &str) -> Script {
        let (kept, starts, room) = Default::default();
        Script { name: name.into(), position: Position::START, kept, starts, room }
    }

    /// Takes the next command off `text`, which goes on from what has been read. Of the commands
    /// before it, only those up to the span's end `extent` are kept.
    pub fn read<'a>(&mut self, text: &mut &'a str, extent: usize) -> Result<Option<Sexpr<'a>>, Message> {
        self.kept.truncate(extent);
        self.starts.truncate(self.starts.partition_point(|start| start.offset < extent));
        let rest = Reader::new(text, 0, 0).skip_blanks();
        let start = Start { offset: extent, position: self.position.after(&text[..text.len() - rest.len()]) };
        let mut reader = Reader::new(rest, 0, extent);
        let command = reader.read().and_then(|command| {
            command.as_ref().map_or(Ok(()), |command| self.make_room(command.span)).map(|()| command)
        });
        let command = command.map_err(|error| self.message_within(&start, rest, error))?;
        let (own, later) = rest.split_at(reader.position());
        (self.position, *text) = (start.position.after(own), later);
        self.kept.push_str(own);
        self.starts.push(start);
        Ok(command)
    }

    fn make_room(&mut self, command: Span) -> Parsed<()> {
        if u64::from(command.end) > limits::FILE_BYTES {
            let message =
                format!("the commands in force are larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
            return Err(Diagnostic::error(command, message));
        }
        self.room.require((command.end as usize).saturating_mul(BYTES_FOR_A_BYTE), command)
    }

    /// A diagnostic about the last command, or about one that is in force.
    pub fn message(&self, diagnostic: Diagnostic) -> Message {
        let next = self.starts.partition_point(|start| start.offset <= diagnostic.span.start as usize);
        let (start, end) = (&self.starts[next - 1], self.starts.get(next).map_or(self.kept.len(), |next| next.offset));
        self.message_within(start, &self.kept[start.offset..end], diagnostic)
    }

    fn message_within(&self, start: &Start, command: &str, mut diagnostic: Diagnostic) -> Message {
        diagnostic.span.start -= start.offset as u32;
        diagnostic.span.end -= start.offset as u32;
        Message::within(&self.name, start.position, command, diagnostic)
    }
}
