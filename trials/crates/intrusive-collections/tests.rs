use super::{KeyAdapter, Link, RBTree};
use crate::Bound;
use std::{boxed::Box, cell::Cell};
use trial::{random_runs, record, rejected};

struct Item {
    key: Cell<u8>,
    link: Link,
}

crate::intrusive_adapter!(ByKey = Box<Item>: Item { link => Link });

impl<'a> KeyAdapter<'a> for ByKey {
    type Key = u8;

    fn get_key(&self, item: &'a Item) -> u8 {
        item.key.get()
    }
}

fn item(key: u8) -> Box<Item> {
    Box::new(Item { key: Cell::new(key), link: Link::new() })
}

#[test]
fn healthy() {
    random_runs(
        |_| RBTree::new(ByKey::new()),
        |tree, rng| {
            match (rng.u8(..100), rng.u8(..40)) {
                (0, _) => tree.clear(),
                (1, _) => *tree = tree.take(),
                (2..=9, key) => drop(tree.find_mut(&key).replace_with(item(key))),
                (10..=19, key) => tree.lower_bound_mut(Bound::Included(&key)).insert_before(item(key)),
                (20..=29, key) => tree.upper_bound_mut(Bound::Included(&key)).insert_after(item(key)),
                (30..=39, key) => drop(tree.entry(&key).or_insert_with(|| item(key))),
                (40..=79, key) => drop(tree.lower_bound_mut(Bound::Included(&key)).remove()),
                (_, key) => drop(tree.insert(item(key))),
            }
            sid::assert_heap!(tree.valid());
        },
    );
}

#[test]
fn damage() {
    let mut tree = RBTree::new(ByKey::new());
    (0..6).for_each(|key| drop(tree.insert(item(key))));
    let find = |key| tree.find(&key).get().unwrap();
    let with_word = |key, change: &dyn Fn(usize) -> usize| {
        let word = &find(key).link.parent_color;
        let healthy = word.replace(change(word.get()));
        let check = tree.valid();
        word.set(healthy);
        check
    };
    let stranger = &find(0).link as *const Link as usize;
    record("parent", &rejected(with_word(4, &|word| word & 1 | stranger), "parent"), "self.root.right.right");
    rejected(with_word(4, &|word| word & !1), "is_black || may_be_red");
    rejected(with_word(5, &|word| word | 1), "below");

    find(5).key.set(0);
    rejected(tree.valid(), "low <= Some(key)");
}
