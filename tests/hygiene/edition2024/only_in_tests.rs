//! An invariant beside its private fields, in a crate without `std` that knows the name `sid` only in its tests.

extern crate alloc;

use alloc::boxed::Box;
#[cfg(test)]
use renamed as sid;

/// A stack that knows its height.
#[derive(Default)]
pub struct Stack {
    top: Option<Box<Layer>>,
    height: usize,
}

struct Layer(Option<Box<Layer>>);

#[cfg(test)]
sid::sid! {
    impl Stack {
        location Ptr -> Layer;

        fn valid() <= layers(self.top; self.height);
        layers(x: Ptr; height: usize) <= emp : { x = null, height = 0 }
            | exists below. x -> Layer(below) * layers(below; rest) : { height = rest + 1 };
    }
}

impl Stack {
    /// Adds a layer.
    pub fn push(&mut self) {
        self.top = Some(Box::new(Layer(self.top.take())));
        self.height += 1;
        #[cfg(test)]
        sid::assert_heap!(self.valid());
    }

    /// Removes a layer, and gives the height that is left.
    pub fn pop(&mut self) -> Option<usize> {
        self.top = self.top.take()?.0;
        self.height -= 1;
        Some(self.height)
    }
}

#[test]
#[should_panic(expected = "gives height = 2, but `self.height` is 3")]
fn a_method_checks_the_invariant_in_tests() {
    let mut stack = Stack::default();
    stack.push();
    stack.height += 1;
    stack.push();
}
