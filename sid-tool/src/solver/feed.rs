//! The text of a script as it arrives, cut where commands end.

use super::chunks::Chunks;
use sid_core::decode;
use sid_core::internal::{Room, decode_piece, limits, read_file};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub enum Feed {
    File(String),
    Stream(Box<Stream>),
    Ended,
}

pub struct Stream {
    chunks: Chunks,
    undecoded: Vec<u8>,
    has_decoded: bool,
    /// The text since the last place where the reader could stop.
    unfinished: String,
    depth: usize,
    /// The byte that ends the comment, string or quoted symbol that is open.
    closer: Option<u8>,
}

impl Feed {
    /// The feed of a file, or of standard input for `-`.
    pub fn open(path: &Path) -> io::Result<Feed> {
        let input: Box<dyn Read + Send> = if path.as_os_str() == "-" {
            Box::new(io::stdin())
        } else if path.is_file() {
            return read_file(path).map(Feed::File);
        } else {
            Box::new(File::open(path)?)
        };
        let (chunks, undecoded, unfinished) = (Chunks::of(input)?, Vec::new(), String::new());
        Ok(Feed::Stream(Box::new(Stream { chunks, undecoded, has_decoded: false, unfinished, depth: 0, closer: None })))
    }

    /// Waits for more text that can be read without the rest of a command. `None` means that none will come.
    pub fn next_piece(&mut self) -> io::Result<Option<String>> {
        if let Feed::Stream(stream) = self
            && let Some(piece) = stream.next_piece()?
        {
            return Ok(Some(piece));
        }
        Ok(match std::mem::replace(self, Feed::Ended) {
            Feed::File(text) => Some(text),
            Feed::Stream(mut stream) => {
                let rest = stream.decode_up_to(stream.undecoded.len());
                Some(stream.unfinished + &rest)
            }
            Feed::Ended => None,
        })
    }
}

impl Stream {
    /// The text up to the next place where the reader can stop, unless the input ends first.
    fn next_piece(&mut self) -> io::Result<Option<String>> {
        let mut room = Room::default();
        while let Some(chunk) = self.chunks.next().transpose()? {
            let held = self.unfinished.len() + self.undecoded.len();
            if held as u64 > limits::FILE_BYTES {
                let limit = limits::FILE_BYTES >> 20;
                return Err(io::Error::other(format!("a command is larger than the limit of {limit} MiB")));
            } else if !room.has(4 * held) {
                return Err(io::ErrorKind::OutOfMemory.into());
            }
            let text = self.decode(&chunk);
            let end = self.scan(&text);
            let (finished, rest) = text.split_at(end.unwrap_or(text.len()));
            self.unfinished.push_str(finished);
            if end.is_some() {
                return Ok(Some(std::mem::replace(&mut self.unfinished, rest.into())));
            }
        }
        Ok(None)
    }

    /// The text of the bytes so far, less a character or a line ending that may be unfinished.
    /// UTF-16 and UTF-32 come from files, not from programs that wait for answers, and are read whole.
    fn decode(&mut self, chunk: &[u8]) -> String {
        let held = self.undecoded.len();
        self.undecoded.extend_from_slice(chunk);
        let may_be_wide = !self.has_decoded && matches!(self.undecoded[..], [_] | [0 | 0xfe | 0xff, ..] | [_, 0, ..]);
        let last = chunk.iter().rposition(|&byte| byte.is_ascii() && byte != b'\r').filter(|_| !may_be_wide);
        last.map_or(String::new(), |last| self.decode_up_to(held + last + 1))
    }

    fn decode_up_to(&mut self, end: usize) -> String {
        let bytes = &self.undecoded[..end];
        let text = if std::mem::replace(&mut self.has_decoded, true) { decode_piece(bytes) } else { decode(bytes) };
        self.undecoded.drain(..end);
        text
    }

    /// Follows the next piece of text, and gives the last place in it that is between commands.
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
            if self.depth == 0 && matches!(byte, b')' | b'\n') {
                end = Some(at + 1);
            }
        }
        end
    }
}
