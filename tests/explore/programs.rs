//! Each program that is printed compiles, and fails in the same way.
#![allow(unused_assignments, clippy::neg_multiply, clippy::vec_init_then_push, reason = "the programs are as printed")]

use crate::map::Map;
use crate::support::{Nothing, Sorted};
use std::collections::BTreeMap;

#[test]
fn a_pick_in_a_closure_gives_its_items_in_turn() {
    let message = failure! {
        let mut keys = vec![1, 2, 3];
        invariant Nothing.valid();
        step { keys.retain(|_| pick!([true, false])); assert!(keys != [1, 3]) }
    };
    assert_program!(message, {
        let mut keys = vec![1, 2, 3];
        {
            let picked0 = {
                let picked = core::cell::Cell::new(0);
                move || IntoIterator::into_iter([true, false, true]).nth(picked.replace(picked.get() + 1)).unwrap()
            };
            {
                keys.retain(|_| picked0());
                assert!(keys != [1, 3])
            };
        }
    });
}

#[test]
fn items_keep_their_types_and_signs() {
    let words = ["a", "b\n"];
    let message = failure! {
        let mut seen = (0, "", 0);
        invariant Nothing.valid();
        step seen = (pick!(-2..2i8).abs(), pick!(words), pick!(-1..1) * 2);
        step assert!(seen != (1, "b\n", -2));
    };
    assert_program!(message, {
        let mut seen = (0, "", 0);
        seen = ((-1_i8).abs(), "b\n", (-1) * 2);
        assert!(seen != (1, "b\n", -2));
    });
}

#[derive(Clone, Hash, PartialEq)]
struct Handle(usize);

#[test]
fn an_item_that_cannot_be_written_is_taken_by_its_position() {
    let message = failure! {
        let mut handles = Vec::<Handle>::new();
        invariant Nothing.valid();
        step handles.push(Handle(handles.len()));
        step assert!(pick!(handles.clone()) != Handle(1), "the second");
    };
    assert_program!(message, {
        let mut handles = Vec::<Handle>::new();
        handles.push(Handle(handles.len()));
        handles.push(Handle(handles.len()));
        assert!(handles.clone().into_iter().nth(1).unwrap() != Handle(1), "the second");
    });
}

#[test]
fn steps_that_only_give_the_types_are_kept_but_not_run() {
    let message = failure! {
        let mut map = Map::new();
        let mut model = BTreeMap::new();
        invariant map.valid();
        step assert_eq!(map.insert(1, 'a'), model.insert(1, 'a'));
        step assert!(model.pop_first().is_some());
    };
    assert_program!(message, {
        let mut map = Map::new();
        let mut model = BTreeMap::new();
        if false {
            assert_eq!(map.insert(1, 'a'), model.insert(1, 'a'));
        }
        assert!(model.pop_first().is_some());
    });
}

#[test]
fn a_step_may_move_a_variable_and_replace_it() {
    let message = failure! {
        let mut list = Sorted(vec![pick!(0..2)]);
        invariant list.valid();
        step list = Sorted(list.0.into_iter().chain([0]).collect());
    };
    assert_program!(message, {
        let mut list = Sorted(vec![1]);
        list = Sorted(list.0.into_iter().chain([0]).collect());
        sid::assert_heap!(list.valid());
    });
}
