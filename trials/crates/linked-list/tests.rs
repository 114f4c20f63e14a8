use super::{CursorMut, LinkedList};
use core::mem::{swap, take};
use trial::explored;

fn cursor_after_moves(list: &mut LinkedList<()>, moves: usize) -> CursorMut<'_, ()> {
    let mut cursor = list.cursor_mut();
    (0..moves).for_each(|_| cursor.move_next());
    cursor
}

/// Explores every call but the two that split, and some more.
macro_rules! explore {
    ($list:ident, $other:ident; $($more:tt)*) => {
        || sid::explore! {
            #![limit(steps = 20_000)]
            let (mut $list, mut $other) = (LinkedList::<()>::new(), LinkedList::<()>::new());
            invariant $list.valid();
            invariant $other.valid();
            step $list.push_front(());
            step $list.push_back(());
            step $list.pop_front();
            step $list.pop_back();
            step $list.clear();
            step $list = $list.clone();
            step swap(&mut $list, &mut $other);
            step cursor_after_moves(&mut $list, pick!(0..6)).splice_before(take(&mut $other));
            step cursor_after_moves(&mut $list, pick!(0..6)).splice_after(take(&mut $other));
            $($more)*
        }
    };
}

#[test]
#[cfg(not(feature = "fixed"))]
fn split_after() {
    explored("after", explore!(list, other; step other = cursor_after_moves(&mut list, pick!(0..6)).split_after();));
}

#[test]
#[cfg(not(feature = "fixed"))]
fn split_before() {
    explored("before", explore!(list, other; step other = cursor_after_moves(&mut list, pick!(0..6)).split_before();));
}

/// A cursor makes several calls, since it keeps an index from one to the next.
#[test]
#[cfg(feature = "fixed")]
fn all() {
    let explore = explore! { list, other;
        step {
            let mut cursor = cursor_after_moves(&mut list, pick!(0..6));
            for _ in 0..pick!(1..4) {
                match pick!(0..6) {
                    0 => cursor.move_next(),
                    1 => cursor.move_prev(),
                    2 => other = cursor.split_before(),
                    3 => other = cursor.split_after(),
                    4 => cursor.splice_before(take(&mut other)),
                    _ => cursor.splice_after(take(&mut other)),
                }
                sid::assert_heap!(other.valid());
            }
        }
    };
    explored("all", explore);
}
