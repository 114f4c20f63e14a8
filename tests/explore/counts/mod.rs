//! The number of states that `explore!` finds, against published figures and a model without links. No tree is
//! `Hash`, and each invariant knows its keys only as `K: Ord`.

mod preorder;

use sid_tests::explore::{ArenaTree, Avl, RawTree, RedBlack, SearchTree, SharedTree};
use std::ops::RangeInclusive;

/// The states over 3 to 9 keys, from independent models. They agree with BEAPI (FASE 2023) where it has them.
const SEARCH_TREES: [usize; 7] = [15, 51, 188, 731, 2_950, 12_235, 51_822];
const AVL_TREES: [usize; 7] = [11, 25, 62, 157, 396, 1_017, 2_706];
const RED_BLACK_TREES: [usize; 7] = [11, 29, 72, 197, 561, 1_657, 4_748];

fn from(table: [usize; 7]) -> impl Fn(u8) -> usize {
    move |keys| table[usize::from(keys) - 3]
}

/// A module with two tests, for few keys and for many.
macro_rules! counts {
    ($name:ident, $tree:ident, $expected:expr, $few:expr, $many:expr) => {
        mod $name {
            use super::*;

            fn compare(sizes: RangeInclusive<u8>) {
                for keys in sizes {
                    let found = sid::explore! {
                        #![limit(steps = 4_000_000)]
                        let mut tree = $tree::default();
                        invariant tree.valid();
                        step tree.insert(pick!(0..keys));
                        step tree.remove(&pick!(0..keys));
                    };
                    assert!(found.is_complete(), "{keys} keys: {found}");
                    assert_eq!(found.states(), $expected(keys), "{keys} keys");
                }
            }

            #[test]
            fn few_keys() {
                compare($few);
            }

            #[test]
            #[ignore = "slow without optimisation"]
            fn many_keys() {
                compare($many);
            }
        }
    };
}

counts!(search_tree, SearchTree, from(SEARCH_TREES), 3..=6, 7..=9);
counts!(avl, Avl, from(AVL_TREES), 3..=6, 7..=9);
counts!(red_black, RedBlack, from(RED_BLACK_TREES), 3..=6, 7..=9);
counts!(raw_pointers, RawTree, preorder::trees, 3..=5, 6..=9);
counts!(shared_cells, SharedTree, preorder::trees, 3..=5, 6..=9);
counts!(arena, ArenaTree, preorder::arenas, 2..=4, 5..=5);

#[test]
fn the_model_agrees_with_the_table() {
    for keys in 3..=7 {
        assert_eq!(preorder::trees(keys), from(SEARCH_TREES)(keys), "{keys} keys");
    }
}

#[test]
fn keys_of_other_types_count_alike() {
    let words = sid::explore! {
        let mut tree = SearchTree::default();
        invariant tree.valid();
        step tree.insert(pick!(["", "a", "aa", "b"]).to_string());
        step tree.remove(&pick!(["", "a", "aa", "b"]).to_string());
    };
    let options = sid::explore! {
        let mut tree = SearchTree::default();
        invariant tree.valid();
        step tree.insert(pick!([None, Some(i64::MIN), Some(0), Some(1 << 32)]));
        step tree.remove(&pick!([None, Some(i64::MIN), Some(0), Some(1 << 32)]));
    };
    for found in [words, options] {
        assert_eq!((found.states(), found.is_complete()), (preorder::trees(4), true));
    }
}
