//! Two `intrusive-collections` lists over one pool of tasks: each task must be on exactly one.
//!
//! The crate's links are private, so a small view reads them through its `LinkedListOps`.
#![allow(unsafe_code, reason = "`LinkedListOps` takes raw pointers")]

use intrusive_collections::linked_list::{LinkOps, LinkedListOps};
use intrusive_collections::{LinkedList, LinkedListLink, intrusive_adapter};
use std::ptr::NonNull;

struct Task {
    id: usize,
    link: LinkedListLink,
}

intrusive_adapter!(ByLink<'a> = &'a Task: Task { link => LinkedListLink });

#[derive(sid::Node)]
#[sid(key = usize)]
struct Links {
    #[sid(link)]
    next: Option<usize>,
    #[sid(link)]
    prev: Option<usize>,
}

sid::sid! {
    scheduled(ready, ready_end, blocked, blocked_end) <= dll(ready, null, ready_end) * dll(blocked, null, blocked_end);

    dll(x, before, last) <= emp : { x = null, before = last }
                          | exists n. x -> Links { next: n, prev: before } * dll(n, x, last);
}

fn links(tasks: &[Task], id: usize) -> Option<Links> {
    let link = NonNull::from(&tasks.get(id)?.link);
    // SAFETY: the pointer comes from a reference, and both methods only read the link.
    let (next, prev) = unsafe { (LinkOps.next(link), LinkOps.prev(link)) };
    let owner = |link| tasks.iter().position(|task| Some(NonNull::from(&task.link)) == link);
    Some(Links { next: owner(next), prev: owner(prev) })
}

fn check(tasks: &[Task], lists: [&LinkedList<ByLink<'_>>; 2]) -> Result<(), sid::Violation<Option<usize>>> {
    let [ready, blocked] = lists.map(|list| [list.front(), list.back()].map(|end| end.get().map(|task| task.id)));
    let heap = sid::Keyed::new(|| 0..tasks.len(), |id| links(tasks, id));
    scheduled::check(&heap, ready[0], ready[1], blocked[0], blocked[1])
}

fn main() {
    let tasks: Vec<Task> = (0..6).map(|id| Task { id, link: LinkedListLink::new() }).collect();
    let (mut ready, mut blocked) = (LinkedList::new(ByLink::new()), LinkedList::new(ByLink::new()));
    tasks.iter().for_each(|task| ready.push_back(task));
    blocked.push_back(ready.pop_front().unwrap());
    blocked.cursor_mut().splice_after(ready.front_mut().split_after());
    check(&tasks, [&ready, &blocked]).unwrap();
    println!("Every task is on one list. Now one is woken, but not made ready:\n");

    let lost = blocked.pop_front().unwrap();
    let violation = check(&tasks, [&ready, &blocked]).unwrap_err();
    println!("{violation}");
    assert_eq!(violation.leftover(), [Some(lost.id)]);
}

#[test]
fn runs() {
    main();
}
