use super::{GeometricalLevelGenerator, LevelGenerator};

impl GeometricalLevelGenerator {
    /// Skips random numbers until the next node will get this level.
    pub(crate) fn force(&mut self, level: usize) {
        assert!(level < self.total());
        let mut before = self.rng.clone();
        while self.random() != level {
            before = self.rng.clone();
        }
        self.rng = before;
    }
}
