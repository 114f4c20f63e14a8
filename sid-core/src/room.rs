//! Asking for memory ahead of need, so that an input that does not fit is refused. An allocation
//! that fails later would abort the process.

use crate::diagnostic::Diagnostic;
use sid_runtime::Span;

/// Less than this is not worth asking for.
const LEAST_BYTES: usize = 4 << 20;

/// Watches something that grows with the input.
#[derive(Default)]
pub struct Room {
    granted: usize,
}

impl Room {
    /// Whether the system would give the process another `bytes`. It is asked again only once the need
    /// has grown by an eighth.
    #[inline]
    pub fn has(&mut self, bytes: usize) -> bool {
        bytes <= self.granted.max(LEAST_BYTES) || self.ask(bytes.saturating_add(bytes / 8))
    }

    /// The same, with an error at `span` if it would not.
    #[inline]
    pub fn require(&mut self, bytes: usize, span: Span) -> Result<(), Diagnostic> {
        if self.has(bytes) { Ok(()) } else { Err(Diagnostic::error(span, "the input is too large for the memory")) }
    }

    #[cold]
    fn ask(&mut self, bytes: usize) -> bool {
        // The block is never touched, so it costs only addresses. Unseen, it would be optimised away.
        let mut block = Vec::<u8>::new();
        let is_granted = std::hint::black_box(&mut block).try_reserve_exact(bytes).is_ok();
        self.granted = if is_granted { bytes } else { 0 };
        is_granted
    }
}
