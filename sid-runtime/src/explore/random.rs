//! The choices of a random run. Each run has habits of its own, since a fault that needs many of one call is
//! never reached while another keeps undoing it.

use alloc::vec::Vec;
use fastrand::Rng;

/// The steps from which a phase is long.
const LONG_PHASE: usize = 128;

/// How a run picks among items.
#[derive(Clone, Copy)]
enum Habit {
    Uniform,
    /// Among the first so many.
    Narrow(u64),
    /// One item further on for each step.
    Rising,
    Falling,
}

pub struct Chooser {
    random: Rng,
    /// The weight of each step. Those that are left out have none.
    weights: Vec<u32>,
    total_weight: u32,
    leader: Option<usize>,
    habit: Habit,
    /// Out of four picks, how many repeat an earlier one.
    repeats: u8,
    /// The picks so far, each with the number of its items.
    earlier: Vec<(usize, usize)>,
    /// The steps that it has begun, and those of a phase, after which the habits change.
    begun: usize,
    phase: usize,
    length: usize,
}

impl Chooser {
    /// For a run of `length` steps out of so many `kinds`.
    pub fn new(seed: u64, kinds: usize, length: usize) -> Chooser {
        let mut random = Rng::with_seed(seed);
        let phase = length.div_ceil([1, 1, 2, 4][random.u8(..4) as usize]);
        Chooser {
            random,
            weights: alloc::vec![0; kinds],
            total_weight: 0,
            leader: None,
            habit: Habit::Uniform,
            repeats: 0,
            earlier: Vec::new(),
            begun: 0,
            phase,
            length,
        }
    }

    /// For a run of one step alone, which finds where a count of its calls overflows.
    pub fn alone(mut self, step: usize) -> Chooser {
        (self.weights[step], self.total_weight, self.phase) = (1, 1, 0);
        self
    }

    /// Ranges have a width that is the same on every machine.
    fn below(&mut self, count: usize) -> usize {
        self.random.u64(..count as u64) as usize
    }

    fn change_habits(&mut self) {
        let random = &mut self.random;
        // In a long phase one step often leads, so that the others are tried on a structure that has grown large.
        let leads = self.phase >= LONG_PHASE && random.bool();
        let (share, spread) = if leads { (3, 1) } else { ([2, 2, 3, 1][random.u8(..4) as usize], 4) };
        self.weights.fill_with(|| if random.u8(..4) < share { 1 << random.u8(..spread) } else { 0 });
        let (one, least) = (self.below(self.weights.len()), if leads { 4 * self.weights.len() as u32 } else { 4 });
        self.weights[one] = self.weights[one].max(least);
        self.total_weight = self.weights.iter().sum();
        self.leader = leads.then_some(one);
        // Keys in order make the deepest trees.
        self.habit = match self.random.u8(..10) {
            0..5 => Habit::Uniform,
            5..8 if leads => Habit::Rising,
            5 => Habit::Uniform,
            _ if leads => Habit::Falling,
            6..8 => Habit::Narrow(2 << self.random.u32(..=self.length.ilog2())),
            8 => Habit::Rising,
            _ => Habit::Falling,
        };
        self.repeats = self.random.u8(..3);
    }

    /// The next step, until the run is long enough.
    pub fn step(&mut self) -> Option<usize> {
        if self.begun == self.length {
            return None;
        }
        if self.phase > 0 && self.begun.is_multiple_of(self.phase) {
            self.change_habits();
        }
        self.begun += 1;
        let (weights, mut lot, mut step) = (self.weights.as_slice(), self.random.u32(..self.total_weight), 0);
        while lot >= weights[step] {
            (lot, step) = (lot - weights[step], step + 1);
        }
        // The others mostly pick what the leader has.
        if let Some(leader) = self.leader {
            self.repeats = if step == leader { 0 } else { 3 };
        }
        Some(step)
    }

    /// The position of one of `count` items.
    pub fn item(&mut self, count: usize) -> usize {
        if !self.earlier.is_empty() && self.random.u8(..4) < self.repeats {
            let at = self.below(self.earlier.len());
            if self.earlier[at].1 == count {
                return self.earlier[at].0;
            }
        }
        let index = match self.habit {
            // Steps that pick a few items, such as a flag, would go round in step.
            Habit::Rising if count > 16 => self.begun % count,
            Habit::Falling if count > 16 => count - 1 - self.begun % count,
            Habit::Narrow(most) => self.below(count.min(most as usize)),
            _ => self.below(count),
        };
        self.earlier.push((index, count));
        index
    }
}
