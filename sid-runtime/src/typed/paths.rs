//! How a pass came to each link that it read, as a tree of steps from `self`.

use crate::violation::Path;
use alloc::{format, string::String, vec::Vec};

/// A step of [`Paths`], and so the path to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PathId(u32);

impl PathId {
    /// The path to what was not reached from anywhere.
    pub const NOWHERE: PathId = PathId(u32::MAX);
}

/// A node that a pass has read: the position of its location type, and its address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity(pub u16, pub usize);

/// What a step adds to a path. The reference is thin, since there is a step for each node.
pub type Label = &'static &'static str;

struct Step {
    from: PathId,
    /// `.next`, or a whole expression such as `self.root`. An item of a `for` has none.
    label: Option<Label>,
    /// The position of an item, or the address of the node that was read here.
    number: usize,
    location: u16,
    is_read: bool,
    is_used: bool,
}

#[derive(Default)]
pub(super) struct Paths(Vec<Step>);

impl Paths {
    fn get(&self, path: PathId) -> Option<&Step> {
        self.0.get(path.0 as usize)
    }

    fn push(&mut self, from: PathId, label: Option<Label>, number: usize) -> PathId {
        // Past this many steps, a violation has no path.
        let Some(next) = u32::try_from(self.0.len()).ok().filter(|&next| next != u32::MAX) else {
            return PathId::NOWHERE;
        };
        self.0.push(Step { from, label, number, location: 0, is_read: false, is_used: false });
        PathId(next)
    }

    pub(super) fn step(&mut self, from: PathId, label: Label) -> PathId {
        self.push(from, Some(label), 0)
    }

    pub(super) fn index(&mut self, collection: PathId, index: usize) -> PathId {
        self.push(collection, None, index)
    }

    /// The item after `latest`, which is the previous item or else the collection.
    pub(super) fn item(&mut self, latest: PathId) -> PathId {
        match self.get(latest) {
            Some(&Step { from, label: None, number, .. }) => self.push(from, None, number + 1),
            _ => self.push(latest, None, 0),
        }
    }

    /// Drops a step that nothing will ask about, if it is the last.
    pub(super) fn forget(&mut self, path: PathId) {
        if path.0 as usize + 1 == self.0.len() {
            self.0.pop();
        }
    }

    pub(super) fn note_read(&mut self, path: PathId, node: Identity) {
        if let Some(step) = self.0.get_mut(path.0 as usize) {
            (step.is_read, step.location, step.number) = (true, node.0, node.1);
        }
    }

    pub(super) fn note_used(&mut self, path: PathId) {
        if let Some(step) = self.0.get_mut(path.0 as usize) {
            step.is_used = true;
        }
    }

    /// The node that was read at `path`.
    pub(super) fn node(&self, path: PathId) -> Option<Identity> {
        self.get(path).filter(|step| step.is_read).map(|step| Identity(step.location, step.number))
    }

    /// Where the node at `path` was first used.
    pub(super) fn first_use(&self, path: PathId) -> PathId {
        let mut used = (0..self.0.len() as u32).map(PathId).filter(|&other| self.0[other.0 as usize].is_used);
        used.find(|&other| self.node(other) == self.node(path)).unwrap_or(PathId::NOWHERE)
    }

    /// `path` and the steps that led to it, back to the root.
    pub(super) fn back_from(&self, path: PathId) -> impl Iterator<Item = PathId> {
        let known = |path: PathId| self.get(path).map(|_| path);
        core::iter::successors(known(path), move |&path| known(self.get(path)?.from))
    }

    /// The node that holds the link at `path`.
    pub(super) fn owner(&self, path: PathId) -> Option<PathId> {
        self.back_from(path).skip(1).find(|&earlier| self.node(earlier).is_some())
    }

    fn text(&self, path: PathId) -> String {
        let step = &self.0[path.0 as usize];
        step.label.map_or_else(|| format!("[{}]", step.number), |label| (*label).into())
    }

    /// The path to `path` from the node that holds it, or else from the root.
    pub(super) fn field(&self, path: PathId) -> String {
        let owner = self.owner(path);
        let mut steps: Vec<PathId> = self.back_from(path).take_while(|&step| Some(step) != owner).collect();
        steps.reverse();
        let text: String = steps.into_iter().map(|step| self.text(step)).collect();
        text.trim_start_matches('.').into()
    }

    pub(super) fn public(&self, id: PathId) -> Option<Path> {
        let mut steps: Vec<PathId> = self.back_from(id).collect();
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
