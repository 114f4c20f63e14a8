// Checks hold unguarded pointers while they read links, so safe code must not decide what that does.
#![forbid(unsafe_code)]

use sid::__private::{Pointer, Reader, Shape};

struct Trap(std::cell::RefCell<Option<Box<Trap>>>);

impl sid::Node for Trap {
    const NEXT: &'static Reader = Reader::of::<Trap>();
    const SHAPE: &'static Shape = &Shape { name: "Trap", links: &["next"], kind: 1 };
    const OWNS_TARGETS: bool = false;

    fn link(&self, _: usize) -> Pointer<'_> {
        self.0.take();
        Pointer::NULL
    }
}

fn main() {}
