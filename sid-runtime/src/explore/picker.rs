//! `pick!`. It finds its script through the thread, so that a closure with a pick in it captures nothing.

use super::random::Chooser;
use super::script::{Choice, Script, Seen};
use super::watch::Watch;
use crate::typed::plain::Plain;
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::{any::type_name, cell::RefCell};

/// The most items of an iterator that does not say how many it has.
pub const MOST_ITEMS: usize = 1 << 20;

/// Why a pick has ended its step.
#[derive(Clone, Copy)]
pub enum Abort {
    NoItems,
    /// The pick with this number has too many.
    Endless(usize),
}

/// Follows a script, and corrects it to what happens.
pub struct Picker {
    pub script: Script,
    /// The position of the next choice, and that at which the running step began.
    pub cursor: usize,
    pub start: usize,
    /// Makes the choices that the script lacks. Without one, they are the first.
    pub chooser: Option<Chooser>,
    /// Whether a `let` or a step is running. A pick in a check or a destructor is no choice.
    pub is_choosing: bool,
    pub abort: Option<Abort>,
    /// If it is wanted, what has been seen of the choice at each position.
    pub seen: Option<Vec<Option<Seen>>>,
    pub watch: Arc<Watch>,
}

std::thread_local!(pub static PICKER: RefCell<Option<Picker>> = const { RefCell::new(None) });

#[inline]
pub fn with_picker<T>(action: impl FnOnce(&mut Picker) -> T) -> T {
    PICKER.with(|picker| match &mut *picker.borrow_mut() {
        Some(picker) => action(picker),
        None => panic!("`pick!` works only on the thread of its `explore!`, while that runs"),
    })
}

impl Picker {
    /// The position of the item to take, and whether it is to be seen.
    fn choose(&mut self, site: u32, count: usize) -> (usize, bool) {
        if !self.is_choosing {
            return (0, false);
        }
        let at = self.cursor;
        self.cursor += 1;
        match self.script.as_mut_slice().get_mut(at) {
            Some(given) if !given.is_step() => {
                let is_same = given.site == site && given.index < count;
                *given = Choice { site, index: if given.index < count { given.index } else { count - 1 }, count };
                if is_same {
                    return (given.index, self.seen.is_some());
                }
            }
            _ => {
                let index = self.chooser.as_mut().map_or(0, |chooser| chooser.item(count));
                self.script.insert(at, Choice { site, index, count });
            }
        }
        self.watch.publish(&self.script, at);
        (self.script[at].index, self.seen.is_some())
    }

    /// Ends the `let`s or a step. Picks that it has not come to are taken out.
    #[inline]
    pub fn finish(&mut self) {
        self.is_choosing = false;
        let mut end = self.cursor;
        while end < self.script.len() && !self.script.as_slice()[end].is_step() {
            end += 1;
        }
        if end > self.cursor {
            self.script.drain(self.cursor..end);
        }
    }

    /// Begins the next step, if there is one.
    #[inline]
    pub fn begin(&mut self) -> Option<usize> {
        if self.cursor == self.script.len() {
            self.script.push(Choice::step(self.chooser.as_mut()?.step()?));
            self.watch.publish(&self.script, self.cursor);
        }
        self.watch.tick();
        (self.start, self.is_choosing) = (self.cursor, true);
        self.cursor += 1;
        Some(self.script.as_slice()[self.start].index)
    }
}

/// Leaves the step without a panic's message. The step may catch this, so the picker is told too.
fn abort(reason: Abort) -> ! {
    with_picker(|picker| picker.abort = picker.abort.or(Some(reason)));
    std::panic::resume_unwind(Box::new(reason))
}

fn take<I, Item>(site: u32, count: usize, mut items: impl Iterator<Item = Item>) -> Item {
    if count == 0 {
        abort(Abort::NoItems);
    }
    let (index, is_seen) = with_picker(|picker| picker.choose(site, count));
    let Some(item) = items.nth(index) else { abort(Abort::NoItems) };
    if is_seen {
        let seen = Seen {
            text: match Plain::of(&item) {
                Some(Plain::Bare(value, references)) => Some((alloc::format!("{value:?}"), references)),
                _ => None,
            },
            item_type: type_name::<Item>(),
            is_array: type_name::<I>().trim_start_matches("alloc::boxed::Box<").starts_with('['),
        };
        with_picker(|picker| {
            let all = picker.seen.get_or_insert_default();
            all.resize(picker.cursor - 1, None);
            all.push(Some(seen));
        });
    }
    item
}

/// One of the items, for the pick with this number.
pub fn pick<I: IntoIterator>(site: u32, items: I) -> I::Item {
    let items = items.into_iter();
    match items.size_hint() {
        (count, Some(most)) if count == most => take::<I, _>(site, count, items),
        (least, _) => {
            let all: Vec<I::Item> = items.take(if least > MOST_ITEMS { 0 } else { MOST_ITEMS + 1 }).collect();
            if least.max(all.len()) > MOST_ITEMS {
                abort(Abort::Endless(site as usize));
            }
            take::<I, _>(site, all.len(), all.into_iter())
        }
    }
}
