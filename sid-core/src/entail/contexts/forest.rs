//! A forest: one way to read the cells of a part of the left side as pieces of a derivation of the
//! right side.
//!
//! Each piece is a *context*: a call, its head, with some sub-calls missing, its holes. A forest
//! also carries the comparisons that it relies on and that the part does not settle yet.

use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::{SymbolicHeap, Var};
use smallvec::{SmallVec, smallvec};

/// Below [`LOCAL`], a class of the left side's variables that others can still mention.
pub(super) type Term = u32;
pub(super) const LOCAL: Term = 1 << 24;

/// The piece that is the right side itself. It has holes and no head.
pub(super) const GOAL: u32 = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Local {
    /// A variable of the derivation that has no value yet.
    Open,
    Bound(Term),
    /// A value that the rest of the left side cannot mention. If `taken`, it is a cell's location.
    Hidden {
        taken: bool,
    },
}

/// Forests are made and copied all the time, so their short lists need no allocation.
pub(super) type Few<T> = SmallVec<[T; 6]>;
type Arguments = Few<Term>;

/// A head or a hole.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Port {
    pub(super) is_head: bool,
    pub(super) nonterminal: u32,
    pub(super) arguments: Arguments,
    pub(super) piece: u32,
}

/// The derived one would copy the arguments one by one.
impl Clone for Port {
    fn clone(&self) -> Self {
        Port { arguments: Arguments::from_slice(&self.arguments), ..*self }
    }
}

pub(super) type Pairs = Vec<(Term, Term)>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Forest {
    pub(super) ports: Vec<Port>,
    pub(super) locals: Few<Local>,
    /// It holds only if these are equal,
    pub(super) equal: Pairs,
    /// and these are not.
    pub(super) unequal: Pairs,
    /// Hidden values and what the left side says that they differ from.
    pub(super) known: Pairs,
}

impl Forest {
    pub(super) fn local(&mut self, local: Local) -> Term {
        self.locals.push(local);
        LOCAL + self.locals.len() as Term - 1
    }

    pub(super) fn kind(&self, term: Term) -> Option<Local> {
        term.checked_sub(LOCAL).map(|at| self.locals[at as usize])
    }

    pub(super) fn resolve(&self, mut term: Term) -> Term {
        while let Some(Local::Bound(to)) = self.kind(term) {
            term = to;
        }
        term
    }

    /// Calls `visit` on each occurrence of a term.
    fn each_term(&mut self, mut visit: impl FnMut(&mut Term)) {
        for port in &mut self.ports {
            port.arguments.iter_mut().for_each(&mut visit);
        }
        for pairs in [&mut self.equal, &mut self.unequal, &mut self.known] {
            for (left, right) in pairs {
                visit(left);
                visit(right);
            }
        }
    }

    /// The piece that `rule` makes: with a `head`, a production, and else the goal. `values` gives
    /// some of its variables a term.
    pub(super) fn piece(
        rule: &SymbolicHeap,
        head: Option<usize>,
        values: impl Iterator<Item = (Var, Var)>,
        frame: &Frame,
    ) -> Option<Forest> {
        let mut forest = Forest { locals: smallvec![Local::Open; rule.variables.len()], ..Forest::default() };
        let (term, piece) = (|variable: Var| LOCAL + variable as Term, if head.is_some() { GOAL + 1 } else { GOAL });
        let port = |is_head, nonterminal: usize, arguments: Arguments| Port {
            is_head,
            nonterminal: nonterminal as u32,
            arguments,
            piece,
        };
        let mut values = values.chain([(0, 0)]);
        let fits = values
            .all(|(variable, value)| forest.compare(term(variable), frame.find(value) as Term, true, frame))
            && rule.pure.iter().all(|atom| forest.compare(term(atom.left), term(atom.right), atom.equal, frame));
        if !fits {
            return None;
        }
        forest.ports.extend(head.map(|nonterminal| port(true, nonterminal, (1..=rule.arity).map(term).collect())));
        forest.ports.extend(
            rule.calls
                .iter()
                .map(|call| port(false, call.predicate, call.arguments.iter().copied().map(term).collect())),
        );
        forest.substitute();
        Some(forest)
    }

    /// Replaces bound locals by their values everywhere.
    pub(super) fn substitute(&mut self) {
        if !self.locals.iter().any(|local| matches!(local, Local::Bound(_))) {
            return;
        }
        let resolved: Few<Term> = (0..self.locals.len() as Term).map(|at| self.resolve(LOCAL + at)).collect();
        self.each_term(|term| *term = term.checked_sub(LOCAL).map_or(*term, |at| resolved[at as usize]));
    }

    /// False if two resolved terms can never be shown equal.
    pub(super) fn may_equal(&self, left: Term, right: Term, frame: &Frame) -> bool {
        match (self.kind(left), self.kind(right)) {
            (Some(Local::Open), _) | (_, Some(Local::Open)) => true,
            (None, None) => !frame.are_unequal(left as Var, right as Var),
            _ => left == right,
        }
    }

    /// Relies on a comparison. Returns false if that is hopeless.
    pub(super) fn compare(&mut self, left: Term, right: Term, equal: bool, frame: &Frame) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left == right {
            return equal;
        }
        match (equal, self.kind(left), self.kind(right)) {
            (false, ..) => self.unequal.push((left, right)),
            (_, Some(Local::Open), _) => self.locals[(left - LOCAL) as usize] = Local::Bound(right),
            (_, _, Some(Local::Open)) => self.locals[(right - LOCAL) as usize] = Local::Bound(left),
            (_, None, None) if !frame.are_unequal(left as Var, right as Var) => self.equal.push((left, right)),
            _ => return false,
        }
        true
    }

    /// The same with each visible term replaced by its image.
    pub(super) fn mapped(mut self, image: impl Fn(Term) -> Term) -> Forest {
        self.each_term(|term| *term = if *term < LOCAL { image(*term) } else { *term });
        self
    }

    /// The pieces of both.
    pub(super) fn beside(&self, other: &Forest) -> Forest {
        let pieces = self.ports.iter().map(|port| port.piece).max().unwrap_or(GOAL);
        let moved = |term: Term| if term < LOCAL { term } else { term + self.locals.len() as Term };
        let ports = other.ports.iter().map(|port| Port {
            arguments: port.arguments.iter().copied().map(moved).collect(),
            piece: port.piece + pieces,
            ..*port
        });
        let joined = |ours: &Pairs, theirs: &Pairs| -> Pairs {
            ours.iter().copied().chain(theirs.iter().map(|&(left, right)| (moved(left), moved(right)))).collect()
        };
        Forest {
            ports: self.ports.iter().cloned().chain(ports).collect(),
            locals: self.locals.iter().chain(&other.locals).copied().collect(),
            equal: joined(&self.equal, &other.equal),
            unequal: joined(&self.unequal, &other.unequal),
            known: joined(&self.known, &other.known),
        }
    }

    /// Hides the classes that are not `visible` any more. With `remember`, it keeps what `frame`
    /// knows of them.
    pub(super) fn hide(&mut self, visible: &[bool], frame: &Frame, remember: bool) {
        let mut hidden: Few<Term> = Few::new();
        self.each_term(|&mut term| {
            if term < LOCAL && !visible[term as usize] && !hidden.contains(&term) {
                hidden.push(term);
            }
        });
        hidden.sort_unstable();
        let first = LOCAL + self.locals.len() as Term;
        for &class in &hidden {
            let taken = frame.is_taken(class as Var);
            self.local(Local::Hidden { taken: taken && remember });
            let others = (0..visible.len() as Term)
                .filter(|&other| remember && (visible[other as usize] || other < class && hidden.contains(&other)));
            let differing = others.filter(|&other| {
                !(taken && frame.is_taken(other as Var)) && frame.are_unequal(class as Var, other as Var)
            });
            self.known.extend(differing.map(|other| (class, other)));
        }
        self.each_term(|term| *term = hidden.binary_search(term).map_or(*term, |at| first + at as Term));
    }

    fn is_taken(&self, term: Term, frame: &Frame) -> bool {
        self.kind(term).map_or_else(|| frame.is_taken(term as Var), |local| local == Local::Hidden { taken: true })
    }

    /// Whether the rest of the left side can add nothing to what is known of two terms, the lower first.
    fn is_beyond_proof(&self, lower: Term, higher: Term) -> bool {
        let is_hidden = |term: Term| matches!(self.kind(term), Some(Local::Hidden { .. }));
        // A visible value that it differs from may yet turn out to be null.
        let may_differ_from_null = || self.known.iter().any(|&(a, b)| a.max(b) == higher && a.min(b) < LOCAL);
        is_hidden(higher) && (is_hidden(lower) || lower == 0 && !may_differ_from_null())
    }

    /// Puts one term in place of those that have to equal it, so that a contradiction shows at once,
    /// and forests that say the same look the same. Returns false if they cannot be equal.
    fn use_equalities(&mut self, frame: &Frame) -> bool {
        let mut replaced: Few<(Term, Term)> = Few::new();
        while let Some((left, right)) = self.equal.pop() {
            let (old, new) = (left.max(right), left.min(right));
            if old == new {
                continue;
            } else if old >= LOCAL {
                return false;
            }
            let replace = |term: &mut Term| *term = if *term == old { new } else { *term };
            self.each_term(replace);
            replaced.iter_mut().for_each(|(_, by)| replace(by));
            replaced.push((old, new));
        }
        let differ = |left: Term, right: Term| frame.are_unequal(left as Var, right as Var);
        let is_impossible = |&(old, new): &(Term, Term)| {
            differ(old, new) || replaced.iter().any(|&(other, by)| by == new && differ(old, other))
        };
        let is_possible = !replaced.iter().any(is_impossible);
        self.equal.extend_from_slice(&replaced);
        is_possible
    }

    /// Drops the comparisons that now hold. Returns false if one fails, or can never be shown.
    pub(super) fn settle(&mut self, frame: &Frame) -> bool {
        if !self.use_equalities(frame) {
            return false;
        }
        let mut unequal = std::mem::take(&mut self.unequal);
        let mut is_possible = true;
        unequal.retain(|&(left, right)| {
            let differ = self.is_taken(left, frame) && self.is_taken(right, frame)
                || self.known.contains(&(left, right))
                || self.known.contains(&(right, left))
                || left.max(right) < LOCAL && frame.are_unequal(left as Var, right as Var);
            is_possible &= left != right && (differ || !self.is_beyond_proof(left.min(right), left.max(right)));
            !differ
        });
        self.unequal = unequal;
        is_possible
    }
}
