//! The peer's harness for the cache.

use crate::CASE;
use proptest::prelude::*;
use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};
use sid_tests::explore::{Case, Lru, LruModel};

#[derive(Clone, Debug)]
pub enum Call {
    Put(u16, char),
    Get(u16),
    Remove(u16),
}

/// The model, and its latest answer.
type State = (LruModel, Option<(u16, char)>);

pub struct Test;

impl ReferenceStateMachine for Test {
    type State = State;
    type Transition = Call;

    fn init_state() -> BoxedStrategy<State> {
        let Case::Lru { capacity, .. } = CASE.get() else { unreachable!() };
        Just((LruModel::new(capacity), None)).boxed()
    }

    fn transitions(_: &State) -> BoxedStrategy<Call> {
        let Case::Lru { keys, .. } = CASE.get() else { unreachable!() };
        let put = (0..keys, prop::char::range('a', 'b')).prop_map(|(key, value)| Call::Put(key, value));
        prop_oneof![put, (0..keys).prop_map(Call::Get), (0..keys).prop_map(Call::Remove)].boxed()
    }

    fn apply((mut model, _): State, call: &Call) -> State {
        let answer = match *call {
            Call::Put(key, value) => model.put(key, value),
            Call::Get(key) => Some(key).zip(model.get(&key)),
            Call::Remove(key) => Some(key).zip(model.remove(&key)),
        };
        (model, answer)
    }
}

impl StateMachineTest for Test {
    type SystemUnderTest = Lru<u16, char>;
    type Reference = Self;

    fn init_test(_: &State) -> Lru<u16, char> {
        let Case::Lru { fault, capacity, .. } = CASE.get() else { unreachable!() };
        Lru::new(capacity, fault)
    }

    fn apply(mut cache: Lru<u16, char>, (_, expected): &State, call: Call) -> Lru<u16, char> {
        let answer = match call {
            Call::Put(key, value) => cache.put(key, value),
            Call::Get(key) => Some(key).zip(cache.get(&key)),
            Call::Remove(key) => Some(key).zip(cache.remove(&key)),
        };
        assert_eq!(answer, *expected);
        sid::assert_heap!(cache.valid());
        cache
    }
}
