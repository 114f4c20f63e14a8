//! The Boolean structure of the assertions, as clauses for a SAT solver. Its variables stand for
//! comparisons, for atoms about the heap, and for the connectives above them.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};
use sid_core::internal::smtlib::{Fact, Literal, Operator, Term, Terms};
use sid_core::{Budget, Limit};
use std::collections::{HashMap, HashSet};

const STEPS_FOR_A_CONFLICT: u64 = 200;

/// Spends the budget while the SAT solver runs. Stopping it to do so would cost most of the clauses
/// that it has learnt, because each start lowers its limit on them again.
struct Meter {
    budget: Budget,
    limit: Option<Limit>,
}

impl Callbacks for Meter {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) && self.limit.is_none() {
            self.limit = self.budget.spend(STEPS_FOR_A_CONFLICT).err();
        }
    }

    fn stop(&self) -> bool {
        self.limit.is_some()
    }
}

pub struct Skeleton<'a> {
    terms: &'a Terms,
    assertions: &'a [Term],
    solver: batsat::Solver<Meter>,
    truth: Lit,
    formulas: HashMap<Term, Lit>,
    equalities: HashMap<[Term; 2], Lit>,
    /// The atoms about the heap that are assumed to hold for as long as that leaves a case: denying
    /// one takes an entailment, which is harder than satisfiability.
    spared: Vec<Lit>,
    paid_propagations: u64,
}

impl<'a> Skeleton<'a> {
    pub fn new(terms: &'a Terms, assertions: &'a [Term]) -> Self {
        let mut solver = batsat::Solver::new(SolverOpts::default(), Meter { budget: Budget::steps(0), limit: None });
        let truth = Lit::new(solver.new_var_default(), true);
        let (formulas, equalities) = Default::default();
        let mut this = Skeleton {
            terms,
            assertions,
            solver,
            truth,
            formulas,
            equalities,
            spared: Vec::new(),
            paid_propagations: 0,
        };
        this.add(vec![truth]);
        for part in terms.skeleton(assertions) {
            if let Some(lit) = this.encode(part) {
                this.formulas.insert(part, lit);
            }
        }
        assertions.iter().for_each(|assertion| this.add(vec![this.formulas[assertion]]));
        this.spared.retain(|&atom| this.solver.value_lvl_0(atom) == lbool::UNDEF);
        this
    }

    fn add(&mut self, mut clause: Vec<Lit>) {
        self.solver.add_clause_reuse(&mut clause);
    }

    fn variable(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    /// What holds exactly if `term` does, given that of its operands; `None` if it is a value.
    fn encode(&mut self, term: Term) -> Option<Lit> {
        let node = &self.terms[term];
        if self.terms.is_heap_atom(term) {
            let atom = self.variable();
            self.spared.push(atom);
            return Some(atom);
        }
        let operands: Vec<Lit> =
            node.operands.iter().filter_map(|operand| self.formulas.get(operand).copied()).collect();
        Some(match (&node.operator, &operands[..]) {
            (Operator::Equal, _) => self.equality(node.operands[0], node.operands[1]),
            (Operator::Not, &[operand]) => !operand,
            (Operator::And, _) => !self.disjunction(operands.iter().map(|&operand| !operand).collect()),
            (Operator::Or, _) => self.disjunction(operands),
            (Operator::Ite, &[condition, then, otherwise]) => {
                let whole = self.variable();
                for (taken, branch) in [(condition, then), (!condition, otherwise)] {
                    self.add(vec![!taken, !branch, whole]);
                    self.add(vec![!taken, branch, !whole]);
                }
                whole
            }
            _ => return None,
        })
    }

    fn disjunction(&mut self, mut operands: Vec<Lit>) -> Lit {
        let whole = self.variable();
        operands.iter().for_each(|&operand| self.add(vec![!operand, whole]));
        operands.push(!whole);
        self.add(operands);
        whole
    }

    fn equality(&mut self, left: Term, right: Term) -> Lit {
        if left == right {
            return self.truth;
        } else if self.terms.always_differ(left, right) {
            return !self.truth;
        }
        let pair = [left.min(right), left.max(right)];
        *self.equalities.entry(pair).or_insert_with(|| Lit::new(self.solver.new_var_default(), true))
    }

    fn lit(&self, literal: Literal) -> Lit {
        let lit = self.formulas[&literal.formula];
        if literal.holds { lit } else { !lit }
    }

    /// Whether every case has this literal.
    pub fn is_forced(&self, literal: Literal) -> bool {
        self.solver.value_lvl_0(self.lit(literal)) == lbool::TRUE
    }

    /// Rules out every case in which all of these hold.
    pub fn exclude(&mut self, facts: &[Fact], literals: &[Literal]) {
        let mut clause: Vec<Lit> = literals.iter().map(|&literal| !self.lit(literal)).collect();
        for &Fact { sides: [left, right], equal } in facts {
            let equality = self.equality(left, right);
            clause.push(if equal { !equality } else { equality });
        }
        self.add(clause);
    }

    /// Teaches that if each value of `chain` equals the next, the first equals them all. Doing so
    /// link by link, with new variables, serves all chains that share a link.
    pub fn teach_transitivity(&mut self, chain: &[Term]) {
        for link in chain[1..].windows(2) {
            let premises = [self.equality(chain[0], link[0]), self.equality(link[0], link[1])];
            let conclusion = self.equality(chain[0], link[1]);
            self.add(vec![!premises[0], !premises[1], conclusion]);
        }
    }

    /// Literals of atoms that together make the assertions true, unless all cases are ruled out.
    pub fn next_case(&mut self, budget: &mut Budget) -> Result<Option<Vec<Literal>>, Limit> {
        loop {
            // Propagations are only known afterwards, and an answer that has been found is not given up for them.
            let unpaid = self.solver.num_propagations() - self.paid_propagations;
            self.paid_propagations += unpaid;
            budget.spend(u64::from(self.solver.num_vars()) + 2 * unpaid)?;
            std::mem::swap(budget, &mut self.solver.cb_mut().budget);
            let outcome = self.solver.solve_limited(&self.spared);
            std::mem::swap(budget, &mut self.solver.cb_mut().budget);
            let limit = self.solver.cb_mut().limit.take();
            if outcome == lbool::TRUE {
                return Ok(Some(self.justify()));
            } else if outcome == lbool::FALSE && std::mem::take(&mut self.spared).is_empty() {
                return Ok(None);
            } else if let Some(limit) = limit {
                return Err(limit);
            }
        }
    }

    /// The atoms that the solver's assignment needs. The others are left open, which keeps the
    /// questions about the heap small, and two heaps out of one case.
    fn justify(&self) -> Vec<Literal> {
        let value = |formula: Term| self.solver.value_lit(self.formulas[&formula]) == lbool::TRUE;
        let (mut case, mut seen) = (Vec::new(), HashSet::new());
        let mut pending: Vec<Term> = self.assertions.iter().rev().copied().collect();
        while let Some(formula) = pending.pop() {
            let (node, holds) = (&self.terms[formula], value(formula));
            // A negation shares its operand's variable, and so do all spellings of one comparison.
            if node.operator != Operator::Not && !seen.insert(self.formulas[&formula].var()) {
                continue;
            }
            match (&node.operator, &node.operands[..]) {
                (Operator::And, _) | (Operator::Or, _) if holds == (node.operator == Operator::Or) => {
                    let deciding = node.operands.iter().filter(|&&operand| value(operand) == holds);
                    let cost = |operand: &&Term| {
                        (!seen.contains(&self.formulas[operand].var()), self.terms.is_spatial(**operand))
                    };
                    pending.extend(deciding.min_by_key(cost));
                }
                (Operator::And | Operator::Or | Operator::Not, operands) => pending.extend(operands.iter().rev()),
                (Operator::Ite, &[condition, then, otherwise]) => {
                    pending.extend([if value(condition) { then } else { otherwise }, condition]);
                }
                _ => case.push(Literal { formula, holds }),
            }
        }
        case
    }
}
