use super::GeometricalLevelGenerator;
use rand::{SeedableRng, rngs::SmallRng};

impl GeometricalLevelGenerator {
    /// Makes the levels of nodes the same in every run.
    pub(crate) fn seed(&mut self, seed: u64) {
        self.rng = SmallRng::seed_from_u64(seed);
    }
}
