//! The bytes of a stream, read ahead on a thread of its own.
//!
//! A caller may write a long script before it reads any answer, and would wait for us while we wait for
//! it. So reading runs far ahead while an answer is not being taken, and otherwise only a little.

use crate::channels;
use sid_core::internal::{Room, limits};
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

const CHUNK_BYTES: usize = 1 << 16;
/// How far reading runs ahead while the answers are being taken.
const AHEAD_BYTES: usize = 1 << 20;
/// How often reading that has paused looks whether they still are.
const TICK: Duration = Duration::from_millis(100);

type Chunk = io::Result<Vec<u8>>;

pub struct Chunks {
    receiver: Receiver<Chunk>,
    /// The bytes that have been sent and not received.
    backlog: Arc<AtomicUsize>,
    reader: JoinHandle<()>,
}

impl Chunks {
    pub fn of(input: Box<dyn Read + Send>) -> io::Result<Chunks> {
        let ((sender, receiver), backlog) = (mpsc::channel(), Arc::new(AtomicUsize::new(0)));
        let shared = backlog.clone();
        let reader = thread::Builder::new().spawn(move || read(input, &sender, &shared))?;
        Ok(Chunks { receiver, backlog, reader })
    }
}

impl Iterator for Chunks {
    type Item = Chunk;

    fn next(&mut self) -> Option<Chunk> {
        let chunk = self.receiver.recv().ok()?;
        if self.backlog.fetch_sub(chunk.as_ref().map_or(0, Vec::len), Relaxed) > AHEAD_BYTES {
            self.reader.thread().unpark();
        }
        Some(chunk)
    }
}

fn read(mut input: Box<dyn Read + Send>, sender: &Sender<Chunk>, backlog: &AtomicUsize) {
    let (mut buffer, mut room) = (vec![0; CHUNK_BYTES], Room::default());
    loop {
        let ahead = backlog.load(Relaxed);
        if ahead > AHEAD_BYTES && !(channels::is_stalled() && ahead as u64 <= limits::FILE_BYTES && room.has(ahead)) {
            thread::park_timeout(TICK);
            continue;
        }
        match input.read(&mut buffer) {
            Ok(0) => return,
            Ok(count) => {
                backlog.fetch_add(count, Relaxed);
                _ = sender.send(Ok(buffer[..count].to_vec()));
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => {
                _ = sender.send(Err(error));
                return;
            }
        }
    }
}
