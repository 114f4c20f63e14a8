//! The normal form of a forest, which leaves finitely many for a bounded number of ports.

use super::forest::{Few, Forest, GOAL, LOCAL, Local, Pairs, Port, Term};
use sid_runtime::internal::support::make_set;
use smallvec::smallvec;

/// A term may have to differ from many hidden values that no port has. One value stands for all
/// those that are cells, and one for the others.
struct StandIn {
    term: Term,
    taken: bool,
    /// What each of them is known to differ from.
    known: Vec<Term>,
}

fn tidy(pairs: &mut Pairs) {
    pairs.iter_mut().for_each(|(left, right)| (*left, *right) = (*left.max(right), *left.min(right)));
    make_set(pairs);
}

impl Forest {
    /// Sorts the ports by all but the numbering of locals and pieces, then numbers those in order.
    fn order_ports(&mut self) {
        let locals = &self.locals;
        let blind = |term: Term| term.checked_sub(LOCAL).map_or((None, term), |at| (Some(locals[at as usize]), 0));
        let rank = |port: &Port| (port.piece != GOAL, !port.is_head, port.nonterminal);
        let by_arguments = |a: &Port, b: &Port| {
            let [a, b] = [a, b].map(|port| port.arguments.iter().copied().map(blind));
            a.cmp(b)
        };
        self.ports.sort_by(|a, b| rank(a).cmp(&rank(b)).then_with(|| by_arguments(a, b)));
        let mut pieces: Few<u32> = smallvec![GOAL];
        for port in &mut self.ports {
            port.piece = pieces.iter().position(|&piece| piece == port.piece).unwrap_or_else(|| {
                pieces.push(port.piece);
                pieces.len() - 1
            }) as u32;
        }
    }

    /// The forest in normal form. It must be settled.
    pub(super) fn canonical(mut self) -> Forest {
        self.order_ports();
        let mut result = Forest {
            ports: std::mem::take(&mut self.ports),
            equal: std::mem::take(&mut self.equal),
            ..Forest::default()
        };
        let mut numbers: Few<Option<Term>> = smallvec![None; self.locals.len()];
        for term in result.ports.iter_mut().flat_map(|port| &mut port.arguments).filter(|term| **term >= LOCAL) {
            let at = (*term - LOCAL) as usize;
            *term = *numbers[at].get_or_insert_with(|| {
                result.locals.push(self.locals[at]);
                LOCAL + result.locals.len() as Term - 1
            });
        }
        let renamed = |term: Term| term.checked_sub(LOCAL).map_or(Some(term), |at| numbers[at as usize]);
        result.known = self.known.iter().filter_map(|&(left, right)| renamed(left).zip(renamed(right))).collect();
        // An open local that no port has can be anything.
        let mut apart_from: Vec<StandIn> = Vec::new();
        for &(left, right) in &self.unequal {
            let (term, gone) = match (renamed(left), renamed(right)) {
                (Some(left), Some(right)) => {
                    result.unequal.push((left, right));
                    continue;
                }
                (Some(term), None) => (term, right),
                (None, Some(term)) => (term, left),
                (None, None) => continue,
            };
            let Some(Local::Hidden { taken }) = self.kind(gone) else { continue };
            let partner = |&(left, right): &(Term, Term)| {
                if left == gone { renamed(right) } else { renamed(left).filter(|_| right == gone) }
            };
            let known: Vec<Term> = self.known.iter().filter_map(partner).collect();
            match apart_from.iter_mut().find(|stand_in| (stand_in.term, stand_in.taken) == (term, taken)) {
                Some(stand_in) => stand_in.known.retain(|other| known.contains(other)),
                None => apart_from.push(StandIn { term, taken, known }),
            }
        }
        apart_from.sort_by_key(|stand_in| (stand_in.term, stand_in.taken));
        for StandIn { term, taken, known } in apart_from {
            let stand_in = result.local(Local::Hidden { taken });
            result.unequal.push((stand_in, term));
            result.known.extend(known.into_iter().map(|other| (stand_in, other)));
        }
        [&mut result.equal, &mut result.unequal, &mut result.known].into_iter().for_each(tidy);
        result
    }
}
