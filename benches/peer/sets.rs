//! The peer's harness for the two trees.

use crate::CASE;
use proptest::prelude::*;
use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};
use sid_tests::explore::{BTree, Case, RedBlack};
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
pub enum Call {
    Insert(u16),
    Remove(u16),
    Contains(u16),
}

pub struct Reference;

impl ReferenceStateMachine for Reference {
    /// The model, and its latest answer.
    type State = (BTreeSet<u16>, bool);
    type Transition = Call;

    fn init_state() -> BoxedStrategy<Self::State> {
        Just((BTreeSet::new(), false)).boxed()
    }

    fn transitions(_: &Self::State) -> BoxedStrategy<Call> {
        let (Case::RedBlack { keys, .. } | Case::BTree { keys, .. }) = CASE.get() else { unreachable!() };
        let key = || 0..keys;
        prop_oneof![key().prop_map(Call::Insert), key().prop_map(Call::Remove), key().prop_map(Call::Contains)].boxed()
    }

    fn apply((mut model, _): Self::State, call: &Call) -> Self::State {
        let answer = match call {
            Call::Insert(key) => model.insert(*key),
            Call::Remove(key) => model.remove(key),
            Call::Contains(key) => model.contains(key),
        };
        (model, answer)
    }
}

macro_rules! test {
    ($name:ident, $tree:ident) => {
        pub struct $name;

        impl StateMachineTest for $name {
            type SystemUnderTest = $tree<u16>;
            type Reference = Reference;

            fn init_test(_: &(BTreeSet<u16>, bool)) -> $tree<u16> {
                let Case::$tree { fault, .. } = CASE.get() else { unreachable!() };
                $tree::new(fault)
            }

            fn apply(mut tree: $tree<u16>, (_, expected): &(BTreeSet<u16>, bool), call: Call) -> $tree<u16> {
                let answer = match call {
                    Call::Insert(key) => tree.insert(key),
                    Call::Remove(key) => tree.remove(&key),
                    Call::Contains(key) => tree.contains(&key),
                };
                assert_eq!(answer, *expected);
                sid::assert_heap!(tree.valid());
                tree
            }
        }
    };
}

test!(RedBlackTest, RedBlack);
test!(BTreeTest, BTree);
