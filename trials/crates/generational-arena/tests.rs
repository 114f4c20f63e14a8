use super::{Arena, Entry};
use trial::{explored, rejected};

/// Explores every call but `drain` and `insert_with`, and some more.
macro_rules! explore {
    ($arena:ident; $($more:tt)*) => {
        || sid::explore! {
            #![limit(steps = 30_000)]
            let mut $arena = Arena::<()>::with_capacity(pick!(0..4));
            invariant $arena.valid();
            // `clear` fills the whole allocation.
            observe $arena.items.capacity();
            step $arena.insert(());
            step $arena.try_insert(());
            step $arena.try_insert_with(|_| ());
            step $arena.remove(pick!($arena.iter().map(|(index, _)| index)));
            step $arena.retain(|_, _| pick!([true, false]));
            step $arena.reserve(pick!(1..3));
            step $arena.clear();
            step $arena = $arena.clone();
            $($more)*
        }
    };
}

#[test]
fn all() {
    explored("all", explore!(arena; step arena.drain(); step arena.insert_with(|_| ());));
}

#[test]
#[cfg(feature = "fixed")]
fn without_insert_with() {
    explored("drain", explore!(arena; step arena.drain();));
}

#[test]
#[cfg(feature = "fixed")]
fn without_drain() {
    explored("insert-with", explore!(arena; step arena.insert_with(|_| ());));
}

#[test]
fn an_entry_from_the_future() {
    let mut arena = Arena::new();
    arena.insert(());
    arena.items[0] = Entry::Occupied { generation: 1, value: () };
    rejected(arena.valid(), "generation");
}
