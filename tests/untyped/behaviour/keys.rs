//! Keys that mean null, keys that name no slot, and lists of keys that disagree with the nodes.

use sid::{Arena, Cause, Heap, Keyed, Node, sid};
use std::collections::BTreeMap;
use std::num::NonZeroUsize;

sid! {
    list(x) <= emp : { x = null } | exists n. x -> n * list(n);
    // This one needs the search, and the next one marks.
    segment(x, y) <= emp : { x = y } | exists n. x -> n * segment(n, y);
    two(x, y) <= list(x) * list(y);
    backwards(x, y) <= x -> y | exists m. backwards(x, m) * m -> y;
}

#[derive(Node)]
#[sid(key = u32, null = u32::MAX)]
struct High {
    #[sid(link)]
    next: u32,
}

#[derive(Node)]
#[sid(key = u32, null = 0)]
struct Low {
    #[sid(link)]
    next: u32,
}

#[derive(Node)]
#[sid(key = u32)]
struct Plain {
    #[sid(link)]
    next: Option<u32>,
}

/// What each kind of checker says of a list from `root`: whether it is the whole heap, and its size.
fn verdicts(heap: &impl Heap<Value = Option<u32>>, root: u32) -> (bool, Option<usize>) {
    let root = Some(root);
    let whole = [list::check(heap, root), segment::check(heap, root, None), two::check(heap, root, None)];
    let parts = [list::footprint(heap, root), segment::footprint(heap, root, None), two::footprint(heap, None, root)];
    let (whole, parts) = (whole.map(|verdict| verdict.is_ok()), parts.map(|part| part.ok().map(|cells| cells.len())));
    assert_eq!((whole, parts), ([whole[0]; 3], [parts[0]; 3]));
    (whole[0], parts[0])
}

#[test]
fn the_null_key_is_null_as_an_argument() {
    assert_eq!(verdicts(&Arena::<High>::new(&[]), u32::MAX), (true, Some(0)));
    assert_eq!(verdicts(&Arena::<Option<High>>::new(&[None]).with_budget(1000), u32::MAX), (true, Some(0)));
    assert_eq!(verdicts(&Keyed::new(|| [], |_| None::<&High>), u32::MAX), (true, Some(0)));
    assert!(segment::check(&Arena::new(&[High { next: u32::MAX }]), Some(0), Some(u32::MAX)).is_ok());
}

#[test]
fn the_slot_at_the_null_key_is_no_cell() {
    let slots = [1, 0].map(|next| Low { next });
    assert_eq!(verdicts(&Arena::new(&slots), 0), (false, Some(0)));
    assert_eq!(list::check(&Arena::new(&slots), Some(0)).unwrap_err().leftover(), [Some(1)]);

    let slots = [0, 2, 0].map(|next| Low { next });
    assert_eq!(verdicts(&Arena::new(&slots), 1), (true, Some(2)));
    assert_eq!(verdicts(&Keyed::new(|| 0..3, |key| slots.get(key as usize)), 1), (true, Some(2)));
    assert_eq!(Arena::new(&slots).len(), 2);
}

#[test]
fn an_enum_has_its_own_null_key_and_those_of_its_variants() {
    #[derive(Node)]
    #[sid(key = u32, null = 0)]
    enum Own {
        Plain(Plain),
    }
    #[derive(Node)]
    #[sid(key = u32)]
    enum Inherited {
        Low(Low),
        Plain(Plain),
    }

    let slots = [0, 2, 0].map(|next| Own::Plain(Plain { next: Some(next) }));
    assert_eq!([0, 1].map(|root| verdicts(&Arena::new(&slots), root)), [(false, Some(0)), (true, Some(2))]);

    let mut slots = [0, 0].map(|next| Inherited::Low(Low { next }));
    assert_eq!([0, 1].map(|root| verdicts(&Arena::new(&slots), root)), [(false, Some(0)), (true, Some(1))]);
    // To this variant, 0 is a key like any other.
    slots[0] = Inherited::Plain(Plain { next: Some(1) });
    assert_eq!(verdicts(&Arena::new(&slots), 0), (true, Some(2)));
}

#[test]
fn a_slot_that_no_key_names_is_reported() {
    #[derive(Node)]
    #[sid(key = NonZeroUsize)]
    struct Item {
        #[sid(link)]
        next: Option<NonZeroUsize>,
    }

    let mut slots = [0, 2, 0].map(|next| Some(Item { next: NonZeroUsize::new(next) }));
    let message = list::check(&Arena::new(&slots), NonZeroUsize::new(1)).unwrap_err().to_string();
    assert!(message.contains("slot 0 holds a node, but no key of type") && message.contains("NonZero"), "{message}");
    slots[0] = None;
    assert!(list::check(&Arena::new(&slots), NonZeroUsize::new(1)).is_ok());
}

fn nodes() -> BTreeMap<u32, Plain> {
    [(1, Some(2)), (2, None), (3, None)].map(|(key, next)| (key, Plain { next })).into()
}

#[test]
fn a_whole_heap_has_only_the_keys_that_it_lists() {
    let nodes = nodes();
    for keys in [&[1, 3][..], &[1]] {
        let heap = Keyed::new(|| keys.iter().copied(), |key| nodes.get(&key));
        assert_eq!(verdicts(&heap, 1), (false, Some(2)));
        let violation = list::check(&heap, Some(1)).unwrap_err();
        assert_eq!((violation.cause(), violation.found()), (Cause::NoCell, Some(Some(2))));
        assert!(violation.to_string().contains("`get` has a node for 2, but the list of keys lacks it"), "{violation}");
    }
}

#[test]
fn a_key_that_is_listed_twice_is_reported() {
    let nodes = nodes();
    for keys in [&[1, 1][..], &[1, 2, 1], &[1, 1, 3]] {
        let heap = Keyed::new(|| keys.iter().copied(), |key| nodes.get(&key));
        assert_eq!(verdicts(&heap, 1), (false, Some(2)));
        assert!(list::check(&heap, Some(1)).unwrap_err().to_string().contains("lists the key 1 twice"));
    }
}

#[test]
fn a_footprint_needs_no_list_of_keys() {
    let mut nodes = nodes();
    let heap = Keyed::new(|| [], |key| nodes.get(&key));
    assert_eq!(verdicts(&heap, 1), (false, Some(2)));
    assert_eq!(backwards::footprint(&heap, Some(1), None).unwrap().len(), 2);

    nodes.insert(2, Plain { next: Some(1) });
    let heap = Keyed::new(|| [], |key| nodes.get(&key));
    assert_eq!(list::footprint(&heap, Some(1)).unwrap_err().cause(), Cause::UsedTwice);
    assert!(backwards::footprint(&heap, Some(1), None).is_err());
}
