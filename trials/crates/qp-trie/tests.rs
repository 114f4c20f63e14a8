use super::Trie;
use entry::Entry;
use node::Node;
use trial::{explored, rejected};

/// Some are prefixes of others, and they differ in low and high nybbles.
const KEYS: [&[u8]; 9] = [b"", b"a", b"b", b"q", b"aa", b"ab", b"aq", b"ba", b"aaa"];

/// Not for a trie's only key: a `debug_assert!` of the crate then reads the leaf that it has moved, which is undefined.
fn remove_by_entry(trie: &mut Trie<&'static [u8], ()>, key: &'static [u8]) {
    if let Entry::Occupied(entry) = trie.entry(key) {
        entry.remove();
    }
}

/// Explores every call but `clear` and those of an entry, and some more.
macro_rules! explore {
    ($trie:ident; $($more:tt)*) => {
        || sid::explore! {
            #![limit(steps = 50_000)]
            let mut $trie = Trie::<&[u8], ()>::new();
            invariant $trie.valid();
            step $trie.insert(KEYS[pick!(0..9)], ());
            step $trie.remove(KEYS[pick!(0..9)]);
            step $trie.remove_prefix(KEYS[pick!(0..9)]);
            step $trie = $trie.remove_prefix(KEYS[pick!(0..9)]);
            step $trie = $trie.clone();
            step $trie = $trie.clone().into_iter().collect();
            $($more)*
        }
    };
}

#[test]
#[cfg(not(feature = "fixed"))]
fn without_clear() {
    let explore = explore! { trie;
        step trie.entry(KEYS[pick!(0..9)]).or_insert(());
        step if trie.count() > 1 { remove_by_entry(&mut trie, KEYS[pick!(0..9)]) }
    };
    explored("entry", explore);
}

#[test]
#[cfg(not(feature = "fixed"))]
fn without_entry() {
    explored("clear", explore!(trie; step trie.clear();));
}

#[test]
#[cfg(feature = "fixed")]
fn all() {
    let explore = explore! { trie;
        step trie.entry(KEYS[pick!(0..9)]).or_insert(());
        step if trie.count() > 1 { remove_by_entry(&mut trie, KEYS[pick!(0..9)]) }
        step trie.clear();
    };
    explored("all", explore);
}

#[test]
fn damage() {
    let with_second_key = |key: Option<&'static [u8]>| {
        let mut trie: Trie<&[u8], ()> = [&b"aa"[..], b"ab"].iter().map(|key| (*key, ())).collect();
        if let Some(Node::Branch(branch)) = &mut trie.root {
            let slot = branch.index(b"ab");
            match (key, branch.entry_mut(slot)) {
                (Some(key), Node::Leaf(leaf)) => leaf.key = key,
                _ => drop(branch.remove(slot)),
            }
        }
        trie.valid()
    };
    assert!(with_second_key(Some(b"abc")).is_ok());
    rejected(with_second_key(Some(b"ac")), "== slot");
    rejected(with_second_key(Some(b"bb")), "nybble_mismatch");
    rejected(with_second_key(None), "entries.len() >= 2");
}
