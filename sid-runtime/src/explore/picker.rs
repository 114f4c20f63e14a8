//! `pick!`. It finds its script through the thread, so that a closure with a pick in it captures nothing.

use super::random::Chooser;
use super::script::{Choice, Script, Seen};
use super::watch::Watch;
use crate::typed::plain::Plain;
use alloc::{boxed::Box, rc::Rc, sync::Arc, vec::Vec};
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
    ticks: u64,
}

/// The run has it too, since a thread-local is slow without optimisation.
pub type SharedPicker = Rc<RefCell<Picker>>;

std::thread_local!(pub static PICKER: RefCell<Option<SharedPicker>> = const { RefCell::new(None) });

#[inline(always)]
fn with_picker<T>(action: impl FnOnce(&mut Picker) -> T) -> T {
    PICKER.with(|picker| match &*picker.borrow() {
        Some(picker) => action(&mut picker.borrow_mut()),
        None => panic!("`pick!` works only on the thread of its `explore!`, while that runs"),
    })
}

impl Picker {
    pub fn new(watch: Arc<Watch>) -> Picker {
        let (script, chooser, abort, seen) = Default::default();
        Picker { script, cursor: 0, start: 0, chooser, is_choosing: false, abort, seen, watch, ticks: 0 }
    }

    /// Begins to follow a script.
    pub fn load(&mut self, script: Script, chooser: Option<Chooser>) {
        (self.script, self.cursor, self.start, self.chooser) = (script, 0, 0, chooser);
        (self.is_choosing, self.abort) = (true, None);
        self.tick();
        self.watch.publish(&self.script, 0);
    }

    /// Gives the script back, as far as it has run.
    pub fn unload(&mut self) -> Script {
        self.script.truncate(self.cursor);
        core::mem::take(&mut self.script)
    }

    /// Tells the watch that the program has moved.
    #[inline(always)]
    fn tick(&mut self) {
        self.ticks += 1;
        self.watch.show_progress(self.ticks);
    }

    /// The position of the item to take, and whether it is to be seen.
    #[inline(always)]
    fn choose(&mut self, site: u32, count: usize) -> (usize, bool) {
        if !self.is_choosing {
            return (0, false);
        }
        let at = self.cursor;
        self.cursor += 1;
        let script = self.script.as_mut_slice();
        let is_given = at < script.len() && script[at].site == site && script[at].index < count;
        let index = if is_given {
            script[at].count = count;
            script[at].index
        } else {
            self.correct(at, site, count)
        };
        (index, self.seen.is_some())
    }

    /// Makes a choice that the script lacks, or has for other items.
    fn correct(&mut self, at: usize, site: u32, count: usize) -> usize {
        match self.script.as_mut_slice().get_mut(at) {
            Some(given) if !given.is_step() => *given = Choice { site, index: given.index.min(count - 1), count },
            _ => {
                let index = self.chooser.as_mut().map_or(0, |chooser| chooser.item(count));
                self.script.insert(at, Choice { site, index, count });
            }
        }
        self.watch.publish(&self.script, at);
        self.script.as_slice()[at].index
    }

    /// Ends the `let`s or a step. Picks that it has not come to are taken out.
    #[inline]
    pub fn finish(&mut self) {
        self.is_choosing = false;
        let (script, mut end) = (self.script.as_slice(), self.cursor);
        while end < script.len() && !script[end].is_step() {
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
        self.is_choosing = true;
        self.go_on()
    }

    /// Goes straight on to the script's next step, if the running one has made all its picks.
    #[inline(always)]
    pub fn go_on(&mut self) -> Option<usize> {
        let (script, at) = (self.script.as_slice(), self.cursor);
        if at == script.len() || !script[at].is_step() || self.abort.is_some() {
            return None;
        }
        let step = script[at].index;
        (self.start, self.cursor) = (at, at + 1);
        self.tick();
        Some(step)
    }
}

/// Leaves the step without a panic's message. The step may catch this, so the picker is told too.
fn abort(reason: Abort) -> ! {
    with_picker(|picker| picker.abort = picker.abort.or(Some(reason)));
    std::panic::resume_unwind(Box::new(reason))
}

#[inline(always)]
fn take<I, Item>(site: u32, count: usize, mut items: impl Iterator<Item = Item>) -> Item {
    if count == 0 {
        abort(Abort::NoItems);
    }
    let (index, is_seen) = with_picker(|picker| picker.choose(site, count));
    let Some(item) = items.nth(index) else { abort(Abort::NoItems) };
    if is_seen {
        see(Plain::of(&item), type_name::<Item>(), type_name::<I>());
    }
    item
}

/// Notes the item that has just been picked from a collection.
#[cold]
fn see(item: Option<Plain<'_>>, item_type: &'static str, collection_type: &str) {
    let text = match item {
        Some(Plain::Bare(value, references)) => Some((alloc::format!("{value:?}"), references)),
        _ => None,
    };
    let is_array = collection_type.trim_start_matches("alloc::boxed::Box<").starts_with('[');
    with_picker(|picker| {
        let all = picker.seen.get_or_insert_default();
        all.resize(picker.cursor - 1, None);
        all.push(Some(Seen { text, item_type, is_array }));
    });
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
