//! Which goal to match next: the one that needs the least guessing.

use super::agenda::Goal;
use super::bindings::Term;
use super::machine::Machine;
use crate::support::budget::Limit;

/// How many open goals are looked at while there is one that can run.
const WINDOW: usize = 16;
/// A cell that is one of at most this many is found before calls are unfolded.
const FEW: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    /// A cell at a known location, or a call to settle as empty or not.
    Immediate,
    /// A cell that a known field narrows down to a few.
    Narrow,
    /// A call with a known root.
    Ready,
    GuessedCell,
    UnrootedCall,
    /// A call that takes cells from anywhere, best given what the others leave.
    RootlessCall,
}

impl Machine<'_> {
    /// The depth of the next goal among the open ones, or `None` for the top closed one.
    #[inline]
    pub(super) fn select(&mut self) -> Result<Option<usize>, Limit> {
        let mut best = self.agenda.closed_age().map(|age| (Urgency::Ready, age, None));
        let mut looked_at = 0;
        for (depth, (age, goal, arguments)) in self.agenda.open().enumerate() {
            if best.is_some_and(|(urgency, ..)| {
                urgency == Urgency::Immediate || depth >= WINDOW && urgency <= Urgency::Ready
            }) {
                break;
            }
            looked_at += 1;
            let known = |term: &Term| Some(self.bindings.resolve(*term)).filter(|term| term.is_value());
            let urgency = match goal {
                Goal::Cell { .. } if known(&arguments[0]).is_some() => Urgency::Immediate,
                Goal::Cell { predicate, rule, .. } => {
                    let is_recursive = self.query.analysis.0[predicate as usize].rules[rule as usize].is_recursive;
                    let may_list = is_recursive || self.cells.source.is_listed();
                    let mut ranges = arguments.iter().filter_map(known).map(|field| self.cells.referrers(field.id));
                    if may_list && ranges.any(|(start, end)| end - start <= FEW) {
                        Urgency::Narrow
                    } else {
                        Urgency::GuessedCell
                    }
                }
                Goal::Call { predicate, nonempty } => match &self.query.analysis.0[predicate as usize] {
                    facts if facts.splits && !nonempty => Urgency::Immediate,
                    facts if facts.roots.iter().any(|&root| known(&arguments[root]).is_some()) => Urgency::Ready,
                    facts if !facts.has_cells && arguments.iter().all(|term| known(term).is_some()) => Urgency::Ready,
                    facts if facts.has_cells && facts.roots.is_empty() => Urgency::RootlessCall,
                    _ => Urgency::UnrootedCall,
                },
            };
            if best.is_none_or(|(other, other_age, _)| urgency < other || urgency == other && age > other_age) {
                best = Some((urgency, age, Some(depth)));
            }
        }
        self.budget.spend(looked_at / 4)?;
        Ok(best.and_then(|(.., depth)| depth))
    }

    /// The range of the listing in which to look for the cell of a goal with an unknown source.
    pub(super) fn candidates(&mut self, predicate: u32) -> (u32, u32) {
        let mut best = self.cells.all_free();
        if self.query.whole
            && self.query.analysis.0[predicate as usize].commutes
            && self.agenda.is_single_call(predicate)
        {
            // This call must take every free cell, and may as well take them in order.
            return (best.0, best.1.min(best.0 + 1));
        }
        for at in 1..self.arguments.len() {
            let field = self.bindings.resolve(self.arguments[at]);
            if field.is_value() {
                let (start, end) = self.cells.referrers(field.id);
                best = if end - start < best.1 - best.0 { (start, end) } else { best };
            }
        }
        best
    }
}
