//! From the bytes of a file to text, whatever editor saved it.

use crate::limits;
use crate::room::Room;
use std::io::{self, Read};

/// The text of a file, with `\n` for every line ending.
///
/// UTF-16 and UTF-32 are known by a byte-order mark or by their zero bytes. In anything else, bytes
/// that are not UTF-8 are read as Latin-1: the formats are ASCII outside comments, so the code page
/// makes no difference, and distinct names stay distinct.
pub fn decode(bytes: &[u8]) -> String {
    let units = |width: usize, big: bool| {
        let unit = move |chunk: &[u8]| {
            (0..chunk.len())
                .fold(0, |unit, at| unit << 8 | u32::from(chunk[if big { at } else { chunk.len() - 1 - at }]))
        };
        bytes.chunks(width).map(unit)
    };
    let utf16 = |big| {
        char::decode_utf16(units(2, big).map(|unit| unit as u16))
            .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect()
    };
    let utf32 = |big| units(4, big).map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    let text: String = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => utf32(false),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => utf32(true),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(false),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(true),
        _ => narrow(bytes),
    };
    let text = unify_line_endings(text);
    text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text)
}

fn narrow(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    bytes.utf8_chunks().fold(String::with_capacity(bytes.len()), |mut text, chunk| {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
        text
    })
}

fn unify_line_endings(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// The text of a later piece of a file that is neither UTF-16 nor UTF-32, cut between characters.
pub fn decode_piece(bytes: &[u8]) -> String {
    unify_line_endings(narrow(bytes))
}

/// The error for input past the limit on a file's size.
fn too_large() -> io::Error {
    io::Error::other(format!("it is larger than the limit of {} MiB", limits::FILE_BYTES >> 20))
}

/// The text of a stream.
pub fn read_stream(stream: impl Read) -> io::Result<String> {
    read_about(0, stream)
}

/// The text of a stream that is likely to have `expected` bytes, which are then read at once.
fn read_about(expected: usize, stream: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected)?;
    stream.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(too_large());
    }
    // Decoding makes a copy, and one more for each kind of line ending.
    if Room::default().has(3 * bytes.len()) { Ok(decode(&bytes)) } else { Err(io::ErrorKind::OutOfMemory.into()) }
}

/// The text of a file.
pub fn read_file(path: &std::path::Path) -> io::Result<String> {
    let file = std::fs::File::open(path)?;
    let length = file.metadata()?.len();
    if length > limits::FILE_BYTES { Err(too_large()) } else { read_about(length as usize, file) }
}
