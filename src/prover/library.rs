//! The predicates and the types of cell that a prover has met, numbered in one system.

use sid_core::{RecordType, System};
use sid_runtime::internal::prover::Entry;
use std::{sync::Arc, vec::Vec};

#[derive(Default)]
pub struct Library {
    pub system: System,
    /// Each specification, and the position of its first predicate.
    specifications: Vec<(&'static System, usize)>,
    pub records: Vec<Arc<RecordType>>,
}

impl Library {
    pub fn predicate(&mut self, entry: Entry) -> usize {
        let (own, next) = (entry.system(), self.system.definitions.len());
        if let Some((_, first)) = self.specifications.iter().find(|(known, _)| std::ptr::eq(*known, own)) {
            return first + entry.predicate;
        }
        self.system.definitions.extend_from_slice(own.definitions());
        let rules = self.system.definitions[next..].iter_mut().flat_map(|definition| &mut definition.rules);
        rules.flat_map(|rule| &mut rule.calls).for_each(|call| call.predicate += next);
        self.specifications.push((own, next));
        next + entry.predicate
    }

    pub fn record(&mut self, record: &Arc<RecordType>) -> usize {
        self.records.iter().position(|known| known.kind == record.kind).unwrap_or_else(|| {
            self.records.push(record.clone());
            self.records.len() - 1
        })
    }
}
