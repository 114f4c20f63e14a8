//! The breadth-first search that one would write by hand. It shares no code with `explore!`.

use std::collections::{HashSet, VecDeque};
use std::hash::{Hash, Hasher};

/// A state of the search. The structures are not `Hash`, since `explore!` would then not need their invariants to
/// tell them apart.
pub trait State: Clone + Eq {
    /// Hashes what `==` compares.
    fn feed(&self, hasher: &mut impl Hasher);
}

#[derive(PartialEq, Eq)]
struct Hashed<S>(S);

impl<S: State> Hash for Hashed<S> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.feed(hasher);
    }
}

/// How a search ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// There are so many states, and no call fails in any.
    Complete(usize),
    /// The shortest way to a failure has so many calls.
    Fails(usize),
    /// There are more states than it may keep.
    TooLarge,
}

/// Makes each of the `calls` on a clone of each state, until `succeeds` is false or there are over `most` states.
pub fn search<S: State, Calls: IntoIterator>(
    first: S,
    most: usize,
    calls: impl Fn(&S) -> Calls,
    succeeds: impl Fn(&mut S, Calls::Item) -> bool,
) -> Outcome {
    let (mut seen, mut queue) = (HashSet::from([Hashed(first.clone())]), VecDeque::from([(first, 0)]));
    while let Some((state, depth)) = queue.pop_front() {
        for call in calls(&state) {
            let mut next = Hashed(state.clone());
            if !succeeds(&mut next.0, call) {
                return Outcome::Fails(depth + 1);
            }
            if !seen.contains(&next) {
                queue.push_back((next.0.clone(), depth + 1));
                seen.insert(next);
            }
        }
        if seen.len() > most {
            return Outcome::TooLarge;
        }
    }
    Outcome::Complete(seen.len())
}
