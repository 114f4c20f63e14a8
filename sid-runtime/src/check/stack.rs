//! The explicit stack of an untyped checker. That of typed ones, which suits unoptimised code and small
//! heaps, would slow a tree of a thousand nodes by a fifth here.

use alloc::vec::Vec;

/// A vector that grows by value. `Vec::push` lends out its address to grow, which keeps its length
/// and pointer in memory throughout the loop.
pub struct Stack<T>(Vec<T>);

impl<T> Default for Stack<T> {
    #[inline(always)]
    fn default() -> Self {
        Stack(Vec::new())
    }
}

impl<T> Stack<T> {
    /// Deep enough for a balanced tree of any size.
    const FIRST_CAPACITY: usize = 32;

    /// Puts `item` on top.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        // After a loop the compiler knows that there is room, and `push` has no growing of its own.
        while self.0.len() == self.0.capacity() {
            self.0 = Self::grown(core::mem::take(&mut self.0));
        }
        self.0.push(item);
    }

    #[cold]
    #[inline(never)]
    fn grown(mut items: Vec<T>) -> Vec<T> {
        items.reserve(Self::FIRST_CAPACITY);
        items
    }

    /// Takes the top off.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }
}
