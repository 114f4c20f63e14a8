//! Memory for nodes that link to each other in any way, cycles included, and that are freed without recursion.

macro_rules! slots {
    ($name:ident, $module:ident, $counted:ident) => {
        pub mod $name {
            use crate::specification::GONE;
            use std::mem::{ManuallyDrop, MaybeUninit};
            use std::$module::{Weak, $counted as Counted};

            /// Its stages are `new`, `fill`, `release`, `hold` and `empty`, each once and in that order.
            /// Where two link to each other, both finish a stage before either starts the next.
            pub struct Slots<T> {
                nodes: Vec<*const T>,
                dead: [Weak<T>; 3],
            }

            impl<T> Slots<T> {
                pub fn new(len: usize) -> Self {
                    let vacant = || Counted::<T>::new_uninit();
                    // SAFETY: the layouts agree, and the node is gone before anything can read it.
                    let dead = || unsafe { Weak::from_raw(Counted::downgrade(&vacant()).into_raw().cast()) };
                    Slots {
                        nodes: (0..len).map(|_| Counted::into_raw(vacant()).cast()).collect(),
                        dead: [(); 3].map(|()| dead()),
                    }
                }

                pub fn raw(&self, code: usize) -> *mut T {
                    // Nothing is mapped in the first page, so a read there ends the test.
                    self.nodes.get(code).map_or_else(
                        || std::ptr::without_provenance_mut(256 * (1 + code - GONE)),
                        |node| node.cast_mut(),
                    )
                }

                fn handle(&self, id: usize) -> ManuallyDrop<Counted<T>> {
                    // SAFETY: it came from `into_raw`, and a slot or a link keeps it alive.
                    ManuallyDrop::new(unsafe { Counted::from_raw(self.nodes[id]) })
                }

                pub fn strong(&self, code: usize) -> Counted<T> {
                    Counted::clone(&self.handle(code))
                }

                pub fn weak(&self, code: usize) -> Weak<T> {
                    code.checked_sub(GONE)
                        .map_or_else(|| Counted::downgrade(&self.handle(code)), |at| self.dead[at].clone())
                }

                pub fn fill(&self, node: impl Fn(usize) -> T) {
                    // SAFETY: the slot is vacant, and nothing has read it.
                    (0..self.nodes.len()).for_each(|id| unsafe { self.raw(id).write(node(id)) });
                }

                /// Lets go of the nodes that links keep alive, so that one link makes a count of one.
                /// Gives each node's count of links.
                pub fn release(&self) -> Vec<usize> {
                    let links =
                        Vec::from_iter((0..self.nodes.len()).map(|id| Counted::strong_count(&self.handle(id)) - 1));
                    (0..links.len())
                        .filter(|&id| links[id] > 0)
                        .for_each(|id| drop(ManuallyDrop::into_inner(self.handle(id))));
                    links
                }

                /// Undoes `release`, and says whether each node is as that left it.
                pub fn hold(&self, links: &[usize], is_free: fn(&T) -> bool) -> bool {
                    let is_unchanged = |id: usize| {
                        Counted::strong_count(&self.handle(id)) == links[id].max(1) && is_free(&self.handle(id))
                    };
                    let answer = (0..links.len()).all(is_unchanged);
                    (0..links.len()).filter(|&id| links[id] > 0).for_each(|id| std::mem::forget(self.strong(id)));
                    answer
                }

                pub fn empty(&self) {
                    // SAFETY: the slot is full, and is not read again.
                    (0..self.nodes.len()).for_each(|id| unsafe { self.raw(id).drop_in_place() });
                }
            }

            impl<T> Drop for Slots<T> {
                fn drop(&mut self) {
                    for node in &self.nodes {
                        // SAFETY: the slot is held, and its contents are gone.
                        drop(unsafe { Counted::from_raw(node.cast::<MaybeUninit<T>>()) });
                    }
                }
            }
        }
    };
}

slots!(local, rc, Rc);
slots!(atomic, sync, Arc);
