//! What a seed is for. By chance alone, few specifications would meet all premises of a proof, or all but one,
//! and few would have shared nodes or a second block where those matter.

use super::rules::Twist::{self, *};
use super::{Ending, Family, GONE, Kids, Naming, Plan, Site, Start, Store, Token};
use fastrand::Rng;

/// The stores and plans that will do, and the only departure from their well-formed rules.
type Aim = (fn(&Store, &Plan) -> bool, Option<Twist>);

fn points_back(plan: &Plan) -> bool {
    plan.has_up && !plan.fields.contains(&"kids")
}

fn back_links(plan: &Plan) -> bool {
    points_back(plan) && !plan.has_siblings && plan.start != Start::TwoRoots
}

fn linked_tree(plan: &Plan) -> bool {
    back_links(plan) && plan.fields.len() == 2 && plan.ending == Ending::Null
}

/// Whether nothing but the proof keeps a node from coming twice.
fn is_bare(store: &Store) -> bool {
    store.locations.len() == 1 && store.locations[0].all.is_none() && !store.has_views
}

fn has_tagged_integers(store: &Store) -> bool {
    store.naming == Naming::LowTag && store.layers[3][0] == "usize"
}

fn list(store: &Store, plan: &Plan) -> bool {
    store.can_point_back() && store.locations.len() == 1 && plan.fields == ["left"] && !plan.has_up && !plan.has_last
}

fn thread(store: &Store, plan: &Plan) -> bool {
    list(store, plan) && plan.ending == Ending::Null && plan.start != Start::TwoRoots
}

/// Such a link is read in order to follow it, which a dangling sentinel must not be.
fn has_cells_behind_pointers(store: &Store) -> bool {
    let [.., [pointer, _], [cell, _]] = store.layers;
    pointer.starts_with("NonNull") && cell.starts_with("RefCell") && store.locations[0].sentinel == Some(GONE)
}

fn branches(store: &Store, plan: &Plan) -> bool {
    let is_plain = !plan.has_up && !plan.has_last && plan.fields != ["left"] && plan.ending == Ending::Null;
    let may_own = !store.is_unsafe && !store.layers[0][0].starts_with("ManuallyDrop") && !store.has_handles();
    let has_clauses = store.locations.iter().any(|location| location.sentinel.is_some() || location.all.is_some());
    is_plain && may_own && !has_clauses && store.locations.len() == store.sorts
}

fn owned(family: Family, store: &Store, plan: &Plan) -> bool {
    store.family == family && branches(store, plan) && plan.start != Start::TwoRoots
}

const PROOFS: [Aim; 27] = [
    (|_, plan| back_links(plan) && plan.ending == Ending::Ring && plan.fields.len() == 1, None),
    (|_, plan| back_links(plan) && plan.fields.len() == 1, None),
    (|store, plan| linked_tree(plan) && store.family != Family::Keys && is_bare(store), None),
    (|store, plan| linked_tree(plan) && has_tagged_integers(store) && is_bare(store), None),
    (|store, plan| back_links(plan) && store.naming == Naming::Coarse, None),
    (|_, plan| back_links(plan), Some(NoBackTest)),
    (|_, plan| back_links(plan), Some(SometimesNoBackTest)),
    (|_, plan| back_links(plan), Some(FollowTwice)),
    (|_, plan| back_links(plan) && plan.has_depth && plan.start == Start::Header, Some(StopAtDepth)),
    (|_, plan| linked_tree(plan) && plan.has_depth, Some(StopAtDepth)),
    (|_, plan| points_back(plan) && plan.has_siblings && plan.ending == Ending::Null, None),
    (|_, plan| points_back(plan) && plan.start == Start::TwoRoots && plan.ending == Ending::Null, None),
    (|store, plan| thread(store, plan) && plan.has_depth, None),
    (|store, plan| thread(store, plan) && !plan.has_depth && has_cells_behind_pointers(store), None),
    (|store, plan| thread(store, plan) && !plan.has_depth && store.family == Family::Keys, Some(Leaf)),
    (|store, plan| thread(store, plan) && plan.has_depth, Some(StopAtDepth)),
    (|store, plan| thread(store, plan) && !plan.has_depth, Some(StopOnData)),
    (
        |store, plan| {
            list(store, plan) && !plan.has_depth && plan.ending == Ending::Null && plan.start == Start::TwoRoots
        },
        None,
    ),
    (|store, plan| owned(Family::Owned, store, plan), None),
    (|store, plan| owned(Family::Counted, store, plan) && store.kids != Kids::Shared, None),
    (|store, plan| owned(Family::Counted, store, plan) && store.kids == Kids::Shared && plan.fields == ["kids"], None),
    (|store, plan| owned(Family::Borrowed, store, plan) && store.naming == Naming::Fields, None),
    (|store, plan| owned(Family::Owned, store, plan) && !plan.fields.contains(&"kids"), Some(FollowTwice)),
    (|store, plan| owned(Family::Owned, store, plan) && plan.fields == ["kids"], Some(FollowTwice)),
    (|store, plan| owned(Family::Owned, store, plan) && plan.fields.contains(&"kids"), Some(FollowTwice)),
    (|store, plan| owned(Family::Counted, store, plan) && store.kids != Kids::Shared, Some(FollowTwice)),
    (|store, plan| store.family == Family::Owned && branches(store, plan) && plan.start == Start::TwoRoots, None),
];

/// Whether healthy heaps have two ways to a node, and the log tells which calls were made.
fn shares(store: &Store, plan: &Plan) -> bool {
    store.has_shared() && store.can_point_back() && plan.fields != ["left"] && plan.is_logged && plan.site.is_none()
}

fn ladder(store: &Store, plan: &Plan) -> bool {
    shares(store, plan) && plan.can_climb() && store.locations.iter().all(|location| location.is_shared)
}

/// Whether shared nodes and others take turns.
fn alternates(store: &Store, plan: &Plan) -> bool {
    shares(store, plan) && store.sorts == 2 && store.locations[0].is_shared != store.locations[1].is_shared
}

fn calls(site: Site, store: &Store, plan: &Plan) -> bool {
    plan.site == Some(site) && plan.size.is_some() && plan.is_logged && store.can_point_back()
}

/// Stores and plans with shared nodes or a second block. Their twists are random.
const FEATURES: [fn(&Store, &Plan) -> bool; 13] = [
    |store, plan| ladder(store, plan) && store.family == Family::Counted && plan.has_depth && !plan.has_up,
    |store, plan| ladder(store, plan) && store.family == Family::Raw && store.locations[0].sentinel.is_some(),
    |store, plan| ladder(store, plan) && store.family == Family::Keys && store.locations[0].all.is_some(),
    |store, plan| ladder(store, plan) && plan.token == Some(Token::Unhashed) && plan.has_depth && !plan.has_up,
    |store, plan| alternates(store, plan) && plan.can_climb(),
    |store, plan| alternates(store, plan) && plan.token == Some(Token::Unique),
    |store, plan| shares(store, plan) && plan.token == Some(Token::Incomparable),
    |store, plan| shares(store, plan) && plan.has_second_walk(store),
    |store, plan| calls(Site::Method, store, plan) && store.family != Family::Keys,
    |store, plan| calls(Site::Rule, store, plan) && store.family == Family::Keys && !plan.has_up,
    |store, plan| calls(Site::Rule, store, plan) && store.has_shared(),
    |store, plan| calls(Site::Loop, store, plan) && !plan.has_up,
    |store, _| store.has_handles() && store.family == Family::Counted,
];

/// The seed's store, plan and twists. Every third seed has no aim, and leaves all to chance.
pub fn choose(seed: u64, rng: &mut Rng) -> (Store, Plan, Option<Vec<Twist>>) {
    let aim = (seed % 3 < 2).then(|| ((seed - seed / 3) % (PROOFS.len() + FEATURES.len()) as u64) as usize);
    loop {
        let store = Store::new(rng);
        let plan = Plan::new(rng, &store);
        let Some(aim) = aim else { return (store, plan, None) };
        let Some(&(fits, twist)) = PROOFS.get(aim) else {
            if FEATURES[aim - PROOFS.len()](&store, &plan) {
                return (store, plan, None);
            }
            continue;
        };
        let is_plain = !store.has_shared() && plan.site.is_none();
        // The count for `all` would catch the node that a twist lets come twice.
        let is_masked = twist.is_some() && store.locations.iter().any(|location| location.all.is_some());
        if fits(&store, &plan) && is_plain && !is_masked {
            return (store, plan, Some(Vec::from_iter(twist)));
        }
    }
}
