//! How a pass came to each link that it read, as a tree of steps from `self`.

use crate::violation::Path;
use alloc::{format, string::String, vec::Vec};

/// A step of a [`Trail`], and so the way to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin(u32);

impl Origin {
    /// The origin of what was not reached from anywhere.
    pub const NOWHERE: Origin = Origin(u32::MAX);
}

/// A node that a pass has read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity {
    /// The position of its location type.
    pub location: u16,
    /// Its address.
    pub address: usize,
}

/// What a step adds to a path. The reference is thin, since there is a step for each node.
pub type Label = &'static &'static str;

struct Step {
    from: Origin,
    /// `.next`, or a whole expression such as `self.root`. An item of a `for` has none.
    label: Option<Label>,
    /// The position of an item, or the address of the node that was read here.
    number: usize,
    location: u16,
    is_read: bool,
    is_used: bool,
}

#[derive(Default)]
pub(super) struct Trail(Vec<Step>);

impl Trail {
    fn get(&self, origin: Origin) -> Option<&Step> {
        self.0.get(origin.0 as usize)
    }

    fn push(&mut self, from: Origin, label: Option<Label>, number: usize) -> Origin {
        // Past this many steps, a violation has no path.
        let Some(next) = u32::try_from(self.0.len()).ok().filter(|&next| next != u32::MAX) else {
            return Origin::NOWHERE;
        };
        self.0.push(Step { from, label, number, location: 0, is_read: false, is_used: false });
        Origin(next)
    }

    pub(super) fn step(&mut self, from: Origin, label: Label) -> Origin {
        self.push(from, Some(label), 0)
    }

    pub(super) fn index(&mut self, collection: Origin, index: usize) -> Origin {
        self.push(collection, None, index)
    }

    /// The item after `latest`, which is the previous item or else the collection.
    pub(super) fn item(&mut self, latest: Origin) -> Origin {
        match self.get(latest) {
            Some(&Step { from, label: None, number, .. }) => self.push(from, None, number + 1),
            _ => self.push(latest, None, 0),
        }
    }

    /// Drops a step that nothing will ask about, if it is the last.
    pub(super) fn forget(&mut self, origin: Origin) {
        if origin.0 as usize + 1 == self.0.len() {
            self.0.pop();
        }
    }

    pub(super) fn note_read(&mut self, origin: Origin, node: Identity) {
        if let Some(step) = self.0.get_mut(origin.0 as usize) {
            (step.is_read, step.location, step.number) = (true, node.location, node.address);
        }
    }

    pub(super) fn note_used(&mut self, origin: Origin) {
        if let Some(step) = self.0.get_mut(origin.0 as usize) {
            step.is_used = true;
        }
    }

    /// The node that was read at `origin`.
    pub(super) fn node(&self, origin: Origin) -> Option<Identity> {
        self.get(origin)
            .filter(|step| step.is_read)
            .map(|step| Identity { location: step.location, address: step.number })
    }

    /// Where the node at `origin` was first used.
    pub(super) fn first_use(&self, origin: Origin) -> Origin {
        let mut used = (0..self.0.len() as u32).map(Origin).filter(|&other| self.0[other.0 as usize].is_used);
        used.find(|&other| self.node(other) == self.node(origin)).unwrap_or(Origin::NOWHERE)
    }

    /// `origin` and the steps that led to it, back to the root.
    pub(super) fn back_from(&self, origin: Origin) -> impl Iterator<Item = Origin> {
        let known = |origin: Origin| self.get(origin).map(|_| origin);
        core::iter::successors(known(origin), move |&origin| known(self.get(origin)?.from))
    }

    /// The node that holds the link at `origin`.
    pub(super) fn owner(&self, origin: Origin) -> Option<Origin> {
        self.back_from(origin).skip(1).find(|&earlier| self.node(earlier).is_some())
    }

    fn text(&self, origin: Origin) -> String {
        let step = &self.0[origin.0 as usize];
        step.label.map_or_else(|| format!("[{}]", step.number), |label| (*label).into())
    }

    /// The way to `origin` from the node that holds it, or else from the root.
    pub(super) fn field(&self, origin: Origin) -> String {
        let owner = self.owner(origin);
        let mut steps: Vec<Origin> = self.back_from(origin).take_while(|&step| Some(step) != owner).collect();
        steps.reverse();
        let text: String = steps.into_iter().map(|step| self.text(step)).collect();
        text.trim_start_matches('.').into()
    }

    pub(super) fn path(&self, origin: Origin) -> Option<Path> {
        let mut steps: Vec<Origin> = self.back_from(origin).collect();
        let root = self.text(steps.pop()?);
        let (mut path, mut field) = match root.strip_prefix("self.") {
            Some(field) => (Path::new("self".into()), format!(".{field}")),
            None => (Path::new(root.trim_start_matches('.').into()), String::new()),
        };
        for text in steps.into_iter().rev().map(|step| self.text(step)) {
            if text.starts_with('.') {
                path.extend(&core::mem::take(&mut field));
            }
            field += &text;
        }
        path.extend(&field);
        Some(path)
    }
}
