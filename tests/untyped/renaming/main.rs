//! No verdict depends on a name: random problems, with every name changed to an awkward one.

mod compiled;
mod files;

use fastrand::Rng;
use sid_tests::heaps::Instance;
use sid_tests::rules::Rules;
use sid_tests::unfold;

/// Models of a few small unfoldings of a predicate, and each once more with some damage.
fn instances(rules: &Rules, predicate: usize, random: &mut Rng) -> Vec<Instance> {
    let mut instances = Vec::new();
    let unfoldings = unfold::unfoldings(rules, 3).swap_remove(predicate);
    for (_, unfolding) in unfoldings.iter().filter(|(_, unfolding)| unfolding.cells.len() <= 3).take(3) {
        if let Some(model) = Instance::of(unfolding, random) {
            instances.extend([model.damaged(random), model]);
        }
    }
    instances
}
