use super::{KeyAdapter, Link, RBTree};
use crate::Bound::Included;
use std::{boxed::Box, cell::Cell};
use trial::{explored, record, rejected};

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
fn all() {
    explored("all", || {
        sid::explore! {
            #![limit(steps = 50_000)]
            let mut tree = RBTree::new(ByKey::new());
            invariant tree.valid();
            step tree.insert(item(pick!(0..16)));
            step { let key = pick!(0..16); tree.find_mut(&key).replace_with(item(key)) }
            step { let key = pick!(0..16); tree.lower_bound_mut(Included(&key)).insert_before(item(key)) }
            step { let key = pick!(0..16); tree.upper_bound_mut(Included(&key)).insert_after(item(key)) }
            step { let key = pick!(0..16); tree.entry(&key).or_insert_with(|| item(key)); }
            step tree.lower_bound_mut(Included(&pick!(0..16))).remove();
            step tree.back_mut().remove();
            step tree.clear();
            step tree = tree.take();
        }
    });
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
