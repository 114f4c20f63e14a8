//! Where answers and diagnostics go: to standard output and standard error, unless a script says otherwise.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A write that takes this long is waiting for its reader.
const PATIENCE: Duration = Duration::from_millis(250);

#[derive(Clone)]
enum Channel {
    Stdout,
    Stderr,
    File(Arc<(String, File)>),
}

impl Channel {
    fn name(&self) -> &str {
        match self {
            Channel::Stdout => "stdout",
            Channel::Stderr => "stderr",
            Channel::File(file) => &file.0,
        }
    }

    /// The channel that SMT-LIB calls `name`, which may be this one. A file is appended to.
    fn switched(self, name: &str) -> Result<Channel, String> {
        Ok(match name {
            _ if name == self.name() => self,
            "stdout" => Channel::Stdout,
            "stderr" => Channel::Stderr,
            _ => {
                let file = OpenOptions::new().append(true).create(true).open(name);
                let file = file.map_err(|error| format!("cannot write to `{name}`: {}", error.kind()))?;
                Channel::File(Arc::new((name.into(), file)))
            }
        })
    }

    fn write(&self, text: &str) -> io::Result<()> {
        // Whichever the channel, the supervisor silences a run by keeping this lock.
        let mut stdout = io::stdout().lock();
        state().writing_since = Some(Instant::now());
        let written = match self {
            Channel::Stdout => stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()),
            Channel::Stderr => io::stderr().write_all(text.as_bytes()),
            Channel::File(file) => (&file.1).write_all(text.as_bytes()),
        };
        state().writing_since = None;
        written
    }
}

struct State {
    /// For answers, and for diagnostics.
    channels: [Channel; 2],
    writing_since: Option<Instant>,
}

fn state() -> MutexGuard<'static, State> {
    static STATE: Mutex<State> =
        Mutex::new(State { channels: [Channel::Stdout, Channel::Stderr], writing_since: None });
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn channels() -> [Channel; 2] {
    state().channels.clone()
}

/// Chooses the channels by their names in SMT-LIB, or says why one cannot be had.
pub fn choose(regular: &str, diagnostic: &str) -> Result<(), String> {
    let [first, second] = channels();
    let chosen = [first.switched(regular)?, second.switched(diagnostic)?];
    state().channels = chosen;
    Ok(())
}

/// Why an answer was not written.
pub enum Unwritten {
    /// The reader has left, as `head` does once it has all that it wants.
    Unwanted,
    /// With the message.
    Failed(String),
}

/// Writes an answer at once. After a failure the standard channels are back, so that it can be reported.
pub fn answer(text: &str) -> Result<(), Unwritten> {
    let [regular, _] = channels();
    regular.write(text).map_err(|error| {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Unwritten::Unwanted;
        }
        state().channels = [Channel::Stdout, Channel::Stderr];
        let name = match regular {
            Channel::Stdout => "standard output".into(),
            _ => format!("`{}`", regular.name()),
        };
        Unwritten::Failed(format!("cannot write to {name}: {}", error.kind()))
    })
}

/// Writes a diagnostic, in colour if a terminal shows it. Among the answers it is left out, because a
/// client would take it for one.
pub fn complain(text: &str) {
    // With this channel gone, there is nowhere left to report to.
    _ = match channels() {
        [regular, diagnostic] if regular.name() == diagnostic.name() => Ok(()),
        [_, Channel::Stderr] => writeln!(anstream::stderr(), "{text}"),
        [_, other] => other.write(&format!("{}\n", anstream::adapter::strip_str(text))),
    };
}

/// Whether an answer is waiting for its reader.
pub fn is_stalled() -> bool {
    state().writing_since.is_some_and(|since| since.elapsed() > PATIENCE)
}
