//! The text of a script as it arrives, cut where commands end.

use sid_core::decode;
use sid_core::internal::{Source, decode_piece, limits, read_file, too_large};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};

const CHUNK_BYTES: usize = 1 << 16;

pub struct Feed {
    /// All text so far. A message may point at a definition from long ago.
    pub source: Source,
    /// The length of the text in which no command is cut short.
    complete: usize,
    /// What is still to come.
    stream: Option<Stream>,
}

struct Stream {
    chunks: Receiver<io::Result<Vec<u8>>>,
    undecoded: Vec<u8>,
    depth: usize,
    /// The byte that ends the comment, string or quoted symbol that is open.
    closer: Option<u8>,
}

impl Feed {
    /// The feed of a file, or of standard input for `-`, which messages call `name`.
    pub fn open(path: &Path, name: String) -> io::Result<Feed> {
        let input: Box<dyn Read + Send> = if path.as_os_str() == "-" {
            Box::new(io::stdin())
        } else if path.is_file() {
            let text = read_file(path)?;
            return Ok(Feed { complete: text.len(), source: Source { name, text }, stream: None });
        } else {
            Box::new(File::open(path)?)
        };
        let stream = Stream { chunks: drain(input)?, undecoded: Vec::new(), depth: 0, closer: None };
        Ok(Feed { source: Source { name, text: String::new() }, complete: 0, stream: Some(stream) })
    }

    /// The text that can be read without waiting for the rest of a command.
    pub fn ready(&self) -> &str {
        &self.source.text[..self.complete]
    }

    /// Waits until more text is ready, and returns false if none will come.
    pub fn wait(&mut self) -> io::Result<bool> {
        let (text, before) = (&mut self.source.text, self.complete);
        while self.complete == before {
            let Some(stream) = &mut self.stream else { return Ok(false) };
            let start = text.len();
            if let Ok(chunk) = stream.chunks.recv() {
                text.push_str(&stream.decode(&chunk?, start == 0));
                self.complete = stream.scan(&text[start..]).map_or(before, |end| start + end);
            } else {
                text.push_str(&if start == 0 { decode(&stream.undecoded) } else { decode_piece(&stream.undecoded) });
                (self.complete, self.stream) = (text.len(), None);
            }
        }
        Ok(true)
    }
}

/// Reads ahead on a thread of its own. Otherwise a caller that writes a long script before it
/// reads any answer would wait for us while we wait for it.
fn drain(mut input: Box<dyn Read + Send>) -> io::Result<Receiver<io::Result<Vec<u8>>>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        let (mut buffer, mut total) = (vec![0; CHUNK_BYTES], 0);
        let error = loop {
            match input.read(&mut buffer) {
                Ok(0) => return,
                Ok(count) if total + count as u64 > limits::FILE_BYTES => break too_large(),
                Ok(count) => {
                    total += count as u64;
                    _ = sender.send(Ok(buffer[..count].to_vec()));
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => break error,
            }
        };
        _ = sender.send(Err(error));
    })?;
    Ok(receiver)
}

impl Stream {
    /// The text of the bytes so far, less a character or a line ending that may be unfinished.
    /// UTF-16 and UTF-32 come from files, not from programs that wait for answers, and are read whole.
    fn decode(&mut self, chunk: &[u8], is_first: bool) -> String {
        let held = self.undecoded.len();
        self.undecoded.extend_from_slice(chunk);
        let may_be_wide = is_first && matches!(self.undecoded[..], [_] | [0 | 0xfe | 0xff, ..] | [_, 0, ..]);
        let last = chunk.iter().rposition(|&byte| byte.is_ascii() && byte != b'\r').filter(|_| !may_be_wide);
        let Some(last) = last else { return String::new() };
        let piece: Vec<u8> = self.undecoded.drain(..=held + last).collect();
        if is_first { decode(&piece) } else { decode_piece(&piece) }
    }

    /// Follows the next piece of text, and gives the last place in it where the reader can stop:
    /// between commands, or at an error that needs no more text.
    fn scan(&mut self, piece: &str) -> Option<usize> {
        let mut end = None;
        for (at, byte) in piece.bytes().enumerate() {
            match (self.closer, byte) {
                (Some(closer), _) if closer == byte => self.closer = None,
                (Some(_), _) => continue,
                (None, b';') => self.closer = Some(b'\n'),
                (None, b'|' | b'"') => self.closer = Some(byte),
                (None, b'(') => self.depth += 1,
                (None, b')') => self.depth = self.depth.saturating_sub(1),
                (None, _) => {}
            }
            if self.depth == 0 && matches!(byte, b')' | b'\n') || self.depth > limits::NESTING && byte == b'(' {
                end = Some(at + 1);
            }
        }
        end
    }
}
