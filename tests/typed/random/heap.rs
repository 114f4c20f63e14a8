//! Models of heaps: healthy for a plan, with sharing where it is allowed, and then changed in up to two places.

use crate::interpreter::Interpreter;
use crate::specification::{All, Ending, Family, GONE, Kids, Name, Naming, Site, Specification, Start, one_in, pick};
use fastrand::Rng;
use std::collections::BTreeMap;

pub type Link = Option<usize>;

#[derive(Clone, Debug)]
pub struct Node {
    pub data: u64,
    pub left: Link,
    pub right: Link,
    pub back: Link,
    pub kids: Vec<Link>,
}

#[derive(Debug)]
pub struct Heap {
    /// The first is in no structure, so that it can be a sentinel.
    pub nodes: Vec<Node>,
    /// The links in `self`.
    pub own: BTreeMap<Name, Link>,
    pub limit: u64,
    /// What `all` lists, by location type, of both blocks.
    pub listed: Vec<Vec<usize>>,
    /// Whether outlines and pictures are made of it, which takes long.
    pub is_drawn: bool,
}

/// A node, one of its fields, and a position in that.
type Place = (usize, Name, usize);

struct Maker<'a> {
    rng: &'a mut Rng,
    specification: &'a Specification,
    heap: Heap,
    /// The code by which healthy links name each node.
    codes: Vec<usize>,
}

impl Heap {
    pub fn new(rng: &mut Rng, specification: &Specification, size: usize) -> Heap {
        let (store, has_tags) = (&specification.store, one_in(rng, 4));
        let size = if specification.plan.start == Start::Header { size.max(1) } else { size };
        let codes = (0..=size).map(|node| store.code(node, has_tags && rng.bool())).collect();
        let limit = rng.u64(..=2 * size as u64);
        let heap =
            Heap { nodes: Vec::new(), own: BTreeMap::new(), limit, listed: Vec::new(), is_drawn: one_in(rng, 20) };
        let mut maker = Maker { rng, specification, heap, codes };
        maker.grow();
        if matches!(specification.plan.site, Some(Site::Rule | Site::Loop)) {
            (0..maker.rng.u8(..3)).for_each(|_| maker.heap.nodes[maker.rng.usize(..=size)].data = 1);
        }
        // The healthy heap's list lets a node that is used twice make up for one that is lost.
        let healthy = maker.rng.bool().then(|| maker.lists());
        (0..maker.rng.u8(..3)).for_each(|_| maker.damage());
        if store.naming == Naming::Fields {
            maker.number_fields();
        }
        maker.heap.listed = healthy.unwrap_or_else(|| maker.lists());
        maker.heap
    }
}

impl Maker<'_> {
    fn null(&mut self) -> Link {
        let store = &self.specification.store;
        let sentinel = store.locations[0].sentinel;
        let is_common = store.locations.iter().all(|location| location.sentinel == sentinel);
        sentinel.filter(|_| !store.has_null() || is_common && self.rng.bool())
    }

    fn end(&mut self) -> Link {
        match self.specification.plan.ending {
            Ending::Null => self.null(),
            Ending::Ring => Some(self.codes[1]),
            Ending::Stop => self.heap.own["stop"],
        }
    }

    /// A link that leads to no node of the structure.
    fn stray(&mut self) -> Link {
        let null = self.null();
        let choices = [null, Some(0), Some(GONE), Some(GONE + 2)];
        pick(self.rng, if self.specification.store.can_dangle() { &choices } else { &choices[..2] })
    }

    /// Hangs each node from a place that is free.
    fn grow(&mut self) {
        let Specification { store, plan, .. } = self.specification;
        let (stop, null) = (self.stray(), self.null());
        self.heap.own.extend([("stop", stop), ("before", null), ("tail", null)]);
        let end = self.end();
        self.heap.own.extend([("root", end), ("other", end)]);
        let second = if plan.start == Start::TwoRoots { self.rng.usize(2..=self.codes.len().max(2)) } else { 0 };
        let places = |field| if field != "kids" { 1 } else { 2 + usize::from(store.kids != Kids::Array) };
        // To choose among the places of the latest node and two more makes a long path with bushes.
        let is_deep = self.codes.len() > 1000 || one_in(self.rng, 3);
        let window = if is_deep { 2 + plan.fields.iter().copied().map(places).sum::<usize>() } else { usize::MAX };
        let can_share = store.has_shared() && store.family != Family::Owned;
        let is_ladder = can_share && (plan.can_climb() || self.codes.len() < 10) && one_in(self.rng, 3);
        let mut free: Vec<Place> = Vec::new();
        for id in 0..self.codes.len() {
            let kids = (0..if store.kids == Kids::Array { 2 } else { 0 }).map(|_| self.end()).collect();
            let node = Node { data: 0, left: self.end(), right: self.end(), back: self.null(), kids };
            self.heap.nodes.push(node);
            let link = Some(self.codes[id]);
            if id == 0 {
                continue;
            } else if id == 1 || id == second {
                self.heap.own.insert(if id == 1 { "root" } else { "other" }, link);
            } else {
                let place = free.swap_remove(self.rng.usize(free.len().saturating_sub(window)..free.len()));
                self.hang(place, id);
                let (parent, is_sibling) = (place.0, plan.has_siblings && place.1 == "right");
                self.heap.nodes[id].back =
                    if is_sibling { self.heap.nodes[parent].back } else { Some(self.codes[parent]) };
                // In a ladder, each shared node hangs twice from the one before it.
                if is_ladder && store.locations[(id - 1) % store.sorts].is_shared {
                    free.pop().into_iter().for_each(|place| self.hang(place, id));
                }
            }
            if is_ladder {
                free.clear();
            }
            for &field in if id == 1 && plan.start == Start::Header { &["left"] } else { plan.fields } {
                free.extend((0..places(field)).map(|position| (id, field, position)));
            }
        }
        // A second parent fails a back test.
        if can_share && (!plan.has_up || one_in(self.rng, 4)) {
            self.share(free);
        }
        if plan.has_last {
            self.find_tail();
        }
    }

    fn hang(&mut self, (parent, field, position): Place, id: usize) {
        let (node, link) = (&mut self.heap.nodes[parent], Some(self.codes[id]));
        match field {
            "left" => node.left = link,
            "right" => node.right = link,
            _ if self.specification.store.kids == Kids::Array => node.kids[position] = link,
            _ => node.kids.push(link),
        }
    }

    /// Links a few free places to later nodes, which makes no cycle. Each link may double the calls.
    fn share(&mut self, mut free: Vec<Place>) {
        let (Specification { store, plan, .. }, count) = (self.specification, self.codes.len());
        free.retain(|&(parent, ..)| parent + 1 < count);
        self.rng.shuffle(&mut free);
        for place in free.into_iter().take(self.rng.usize(..5)) {
            let id = self.rng.usize(place.0 + 1..count);
            self.hang(place, id);
        }
        if plan.has_second_walk(store) && self.rng.bool() {
            self.heap.own.insert("other", Some(self.codes[self.rng.usize(1..count)]));
        }
    }

    fn find_tail(&mut self) {
        let Specification { store, plan, .. } = self.specification;
        let (mut id, has_header) = (1, plan.start == Start::Header);
        while let Some(node) = self.heap.nodes.get(id) {
            self.heap.own.insert("tail", Some(self.codes[id]));
            let next = if plan.fields.len() == 1 || has_header && id == 1 { node.left } else { node.right };
            id = next.map(|code| store.node(code)).filter(|&next| next > id).unwrap_or(GONE);
        }
        if has_header {
            self.heap.nodes[1].back = self.heap.own["tail"];
        }
    }

    fn damage(&mut self) {
        let Specification { store, plan, .. } = self.specification;
        let count = self.codes.len();
        // The ends are where a large heap is most often like a small one.
        let [from, to] = [(); 2].map(|()| {
            let any = self.rng.usize(1.min(count - 1)..count);
            pick(self.rng, &[any, any, any, 1.min(count - 1), count - 1])
        });
        if store.family == Family::Owned || one_in(self.rng, 4) {
            return self.heap.nodes[from].data = pick(self.rng, &[1, 1, 2, 3]);
        }
        let node = &self.heap.nodes[from];
        let sibling = node.kids.first().copied().unwrap_or(node.left).map(|code| store.node(code));
        let to = sibling.filter(|&sibling| sibling < count && one_in(self.rng, 3)).unwrap_or(to);
        let mut link = Some(if one_in(self.rng, 3) { store.code(to, self.rng.bool()) } else { self.codes[to] });
        if store.kids != Kids::Inline && one_in(self.rng, 6) {
            link = self.stray();
        }
        let (kids, field) = (self.heap.nodes[to].kids.clone(), pick(self.rng, plan.fields));
        let (node, position) = (&mut self.heap.nodes[from], self.rng.usize(..2));
        match self.rng.u8(..12) {
            0 => return node.back = link,
            1 => drop(self.heap.own.insert(pick(self.rng, &["root", "other", "other", "tail"]), link)),
            _ if field == "left" => node.left = link,
            _ if field == "right" => node.right = link,
            2..6 => node.kids = kids,
            _ if position < node.kids.len() => node.kids[position] = link,
            _ => node.kids.push(link),
        }
        // Some rules stop or relax at the data 1.
        if one_in(self.rng, 5) {
            self.heap.nodes[to].data = 1;
        }
        // With its back link mended, only the sharing is wrong.
        if !one_in(self.rng, 4) {
            let is_sibling = plan.has_siblings && field == "right";
            self.heap.nodes[to].back = if is_sibling { self.heap.nodes[from].back } else { Some(self.codes[from]) };
            if to == 1 {
                self.heap.own.insert("before", self.heap.nodes[to].back);
            }
        }
    }

    fn number_fields(&mut self) {
        let Heap { nodes, own, .. } = &mut self.heap;
        let fields = nodes.iter_mut().flat_map(|node| node.kids.iter_mut().chain([&mut node.left, &mut node.right]));
        for (number, code) in fields.chain(own.values_mut()).flatten().enumerate() {
            *code |= number << 32;
        }
    }

    /// The nodes that a check comes to, now and then with one more or one less.
    fn lists(&mut self) -> Vec<Vec<usize>> {
        let store = &self.specification.store;
        let mut lists = vec![Vec::new(); self.specification.locations().count()];
        if self.specification.locations().all(|location| location.all.is_none()) {
            return lists;
        }
        let mut interpreter = Interpreter::new(self.specification, &self.heap);
        interpreter.check();
        let used = interpreter.used.into_iter().chain(interpreter.used_by_inner);
        for ((location, used), list) in self.specification.locations().zip(used).zip(&mut lists) {
            let code = |identity| if store.has_views { identity } else { store.code(identity, false) };
            let mut codes = Vec::from_iter(used.into_iter().map(code));
            match self.rng.u8(..16) {
                0 => drop(codes.pop()),
                1 if !codes.contains(&0) => codes.insert(0, 0),
                _ => {}
            }
            if location.all == Some(All::Range) {
                codes.retain(|&code| code < GONE);
                codes = codes.first().zip(codes.last()).map_or(Vec::new(), |(&low, &high)| (low..=high).collect());
            }
            *list = location.all.map_or(Vec::new(), |_| codes);
        }
        lists
    }
}
