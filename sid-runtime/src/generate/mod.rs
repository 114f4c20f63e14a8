//! Random models of a predicate, and heaps that just miss being one.

mod sizes;

use crate::automata::summary::POINTS_TO;
use crate::automata::table::{Derivation, Tables};
use crate::automata::unfolding::{Model, expand};
use crate::automata::{fixpoint::Extent, frame::Frame};
use crate::check::{Unfinished, conclude, scope::Scope};
use crate::heap::snapshot::Snapshot;
use crate::logic::system::{Call, SymbolicHeap, System};
use crate::tables::specification::{Entry, Predicate};
use alloc::{sync::Arc, vec, vec::Vec};
use fastrand::Rng;
use sizes::Sizes;

/// How many random edits are tried in search of one that breaks a heap.
const EDITS: usize = 64;

/// A heap and the arguments to check it with.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sample<const N: usize> {
    /// The heap. Its locations are 1 to the number of cells, in random order.
    pub heap: Snapshot,
    /// A value for each parameter.
    pub arguments: [u64; N],
}

/// Makes random heaps for a predicate. The same size and seed give the same heap.
///
/// ```
/// sid::sid! {
///     tree(x) <= emp : { x = null } | exists l r. x -> (l, r) * tree(l) * tree(r);
/// }
///
/// let trees = sid::Generator::new(tree::PREDICATE);
/// let good = trees.valid(100, 7).unwrap();
/// assert!(tree::check(&good.heap, good.arguments[0]).is_ok());
/// let bad = trees.near_miss(100, 7).unwrap();
/// assert!(tree::check(&bad.heap, bad.arguments[0]).is_err());
/// ```
#[derive(Clone)]
pub struct Generator<const N: usize>(Arc<Grammar>);

impl<const N: usize> core::fmt::Debug for Generator<N> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(out, "Generator({})", self.0.entry.row().name)
    }
}

/// The satisfiable unfoldings of a predicate as a tree grammar over states.
struct Grammar {
    entry: Entry,
    system: &'static System,
    tables: Tables,
    /// By predicate and state.
    sizes: Vec<Vec<Sizes>>,
}

impl Grammar {
    fn new(entry: Entry) -> Grammar {
        let tables = entry.explore(POINTS_TO, Extent::Transitions);
        let sizes = tables.predicates.iter().map(|table| vec![Sizes::default(); table.count()]).collect();
        let mut grammar = Grammar { entry, system: &entry.loaded().system, tables, sizes };
        let mut changed = true;
        while core::mem::take(&mut changed) {
            for (predicate, table) in grammar.tables.predicates.iter().enumerate() {
                for state in 0..table.count() {
                    let totals =
                        table.derivations(state).iter().map(|derivation| grammar.suffixes(predicate, derivation).1);
                    let sizes = totals.fold(Sizes::default(), Sizes::or);
                    changed |= core::mem::replace(&mut grammar.sizes[predicate][state], sizes) != sizes;
                }
            }
        }
        grammar
    }

    /// For each call of the derivation, the sizes of all calls after it; and the sizes of the whole.
    fn suffixes(&self, predicate: usize, derivation: &Derivation) -> (Vec<Sizes>, Sizes) {
        let rule = &self.system.definitions[predicate].rules[derivation.rule];
        let (mut suffixes, mut sum) = (vec![Sizes::default(); rule.calls.len()], Sizes::only(0));
        for (at, call) in rule.calls.iter().enumerate().rev() {
            suffixes[at] = sum;
            sum = sum.plus(self.sizes[call.predicate][derivation.children[at] as usize]);
        }
        (suffixes, Sizes::only(rule.cells.len()).plus(sum))
    }

    fn states(&self, cells: usize) -> Vec<usize> {
        let sizes = &self.sizes[self.entry.predicate];
        (0..sizes.len()).filter(|&state| sizes[state].contains(cells)).collect()
    }

    /// The rules, in preorder, of a random satisfiable unfolding with this many cells.
    fn derive(&self, cells: usize, random: &mut Rng) -> Option<Vec<usize>> {
        let (mut choices, mut pending) =
            (Vec::new(), vec![(self.entry.predicate, random.choice(self.states(cells))?, cells)]);
        while let Some((predicate, state, size)) = pending.pop() {
            if size == 0 {
                choices.extend(self.tables.choices(self.system, predicate, state));
                continue;
            }
            let mut derivations: Vec<&Derivation> =
                self.tables.predicates[predicate].derivations(state).iter().collect();
            random.shuffle(&mut derivations);
            let with_sizes =
                derivations.into_iter().map(|derivation| (derivation, self.suffixes(predicate, derivation)));
            let (derivation, (suffixes, _)) = with_sizes.into_iter().find(|(_, (_, total))| total.contains(size))?;
            let rule = &self.system.definitions[predicate].rules[derivation.rule];
            let (mut left, start) = (size.checked_sub(rule.cells.len())?, pending.len());
            for ((call, &child), rest) in rule.calls.iter().zip(&derivation.children).zip(suffixes) {
                let share = self.sizes[call.predicate][child as usize].split(rest, left, random)?;
                pending.push((call.predicate, child as usize, share));
                left -= share;
            }
            pending[start..].reverse();
            choices.push(derivation.rule);
        }
        Some(choices)
    }

    fn model(&self, cells: usize, random: &mut Rng) -> Option<Model> {
        let definition = self.entry.definition();
        let mut heap = SymbolicHeap::emp(&definition.parameters, definition.name.span);
        let call = Call::new(self.entry.predicate, (1..=heap.arity).collect(), heap.span);
        expand(&mut heap, self.system, call, &mut self.derive(cells, random)?.into_iter());
        random.shuffle(&mut heap.cells);
        // A parameter that the unfolding leaves open is sometimes null, and sometimes an alias.
        let mut frame = Frame::of(&heap)?;
        for parameter in 1..=heap.arity {
            let other = [parameter, 0, random.usize(..heap.variables.len())][random.usize(..3)];
            if !frame.are_unequal(parameter, other) {
                frame.equate(parameter, other);
            }
        }
        Some(Model::of(&heap, &frame))
    }
}

impl<const N: usize> Generator<N> {
    /// A generator for the predicate.
    pub fn new(predicate: Predicate<N>) -> Self {
        Generator(Arc::new(Grammar::new(predicate.0)))
    }

    /// A model with exactly `cells` cells, or `None` if there is none. From 128 cells on, a size
    /// is found only if the possible sizes from 64 to 127 repeat with a period of at most 32.
    pub fn valid(&self, cells: usize, seed: u64) -> Option<Sample<N>> {
        let model = self.0.model(cells, &mut Rng::with_seed(seed))?;
        Some(Sample { arguments: core::array::from_fn(|at| model.stack[at].1), heap: model.heap })
    }

    /// The same model after one edit that `check` rejects: a link or argument redirected, two
    /// fields swapped, or a cell dropped or added. `None` if 64 random edits find none.
    pub fn near_miss(&self, cells: usize, seed: u64) -> Option<Sample<N>> {
        let (valid, mut random) = (self.valid(cells, seed)?, Rng::with_seed(!seed));
        (0..EDITS).map(|_| valid.edited(&mut random)).find(|sample| {
            let scope = Scope::new(&sample.heap, true);
            let verdict = conclude(
                &scope.memory(&sample.arguments),
                self.0.entry,
                &sample.arguments,
                true,
                None,
                Unfinished::Open,
            );
            verdict.is_err_and(|violation| !violation.is_undecided())
        })
    }
}

impl<const N: usize> Sample<N> {
    fn edited(&self, random: &mut Rng) -> Self {
        let (mut sample, cells) = (self.clone(), self.heap.len() as u64);
        let (at, value) = (random.u64(1..=cells.max(1)), random.u64(..=cells + 1));
        match (random.usize(..8), sample.heap.get_mut(at)) {
            (0..4, Some(fields)) if !fields.is_empty() => fields[random.usize(..fields.len())] = value,
            (4, Some(fields)) if !fields.is_empty() => {
                fields.swap(random.usize(..fields.len()), random.usize(..fields.len()))
            }
            (5, Some(_)) => _ = sample.heap.remove(at),
            (6, _) if N > 0 => sample.arguments[random.usize(..N)] = value,
            _ => sample.heap.insert(cells + 1, self.heap.get(at).unwrap_or(&[0]).iter().copied()),
        }
        sample
    }
}

#[cfg(feature = "proptest")]
mod strategies {
    use super::{Generator, Sample};
    use alloc::vec::Vec;
    use core::ops::RangeInclusive;
    use proptest::prelude::{Strategy, any};

    impl<const N: usize> Generator<N> {
        fn strategy(
            &self,
            cells: RangeInclusive<usize>,
            make: fn(&Self, usize, u64) -> Option<Sample<N>>,
        ) -> impl Strategy<Value = Sample<N>> + use<N> {
            let (generator, sizes): (_, Vec<usize>) =
                (self.clone(), cells.filter(|&size| !self.0.states(size).is_empty()).collect());
            assert!(!sizes.is_empty(), "`{}` has no model with such a number of cells", self.0.entry.row().name);
            (0..sizes.len(), any::<u64>().no_shrink())
                .prop_filter_map("no heap of that size and seed", move |(size, seed)| {
                    make(&generator, sizes[size], seed)
                })
        }

        /// A `proptest` strategy for models with a number of cells in the range. It shrinks
        /// towards fewer cells, through models only.
        ///
        /// # Panics
        /// If no model has such a size.
        pub fn valid_heaps(&self, cells: RangeInclusive<usize>) -> impl Strategy<Value = Sample<N>> + use<N> {
            self.strategy(cells, Self::valid)
        }

        /// The same for [`near_miss`](Self::near_miss).
        ///
        /// # Panics
        /// If no model has such a size.
        pub fn near_misses(&self, cells: RangeInclusive<usize>) -> impl Strategy<Value = Sample<N>> + use<N> {
            self.strategy(cells, Self::near_miss)
        }
    }
}
