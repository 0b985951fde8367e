//! The reason `auto`.
//!
//! It first expands both sides in `lockstep`, which succeeds if they have the same form all the way
//! and needs to look only at the states where they differ. Otherwise it compares `normal` forms. With
//! cycles, those are built over a minimal specification: `graph` explores the states, `partition`
//! finds the equivalent ones, and `quotient` proves each state equal to its normal form by RSP.

mod canonical;
mod graph;
mod lockstep;
mod normal;
mod parting;
mod partition;
mod quotient;
mod silent;
mod unique;
mod width;

pub use normal::Normaliser;
pub use parting::{Contrast, Parting};

use super::failure::{Derived, Failure};
use super::prover::Prover;
use crate::kernel::{Equation, Op, Term};

/// The states that a first, quick attempt may expand.
const QUICK_STATES: usize = 4_000;

/// What `auto` keeps between its attempts within one step.
#[derive(Default)]
pub struct Auto {
    /// The normal forms of terms without cycles.
    finite: Normaliser,
}

impl Auto {
    /// Whether failures are to say where the sides part.
    pub fn explain(&mut self, is_wanted: bool) {
        self.finite.is_terse = !is_wanted;
    }

    /// An attempt with few states, and without `maps` if it can be done without.
    pub fn quick(&mut self, prover: &mut Prover, goal: Equation) -> Derived {
        let limit = prover.budget.limits.states;
        prover.budget.limits.states = limit.min(prover.budget.progress.states + QUICK_STATES);
        let result = self.prove(prover, goal, false).or_else(|failure| match *failure {
            Failure::Limit(_) => Err(failure),
            _ if has_maps(prover, goal) => {
                self.prove(prover, goal, true).map_err(|again| if again.is_limit() { again } else { failure })
            }
            _ => Err(failure),
        });
        prover.budget.limits.states = limit;
        result
    }

    /// An attempt up to the limits.
    pub fn thorough(&mut self, prover: &mut Prover, goal: Equation) -> Derived {
        let is_recursive = prover.terms().has_recursion(goal.lhs) || prover.terms().has_recursion(goal.rhs);
        self.finite.looks_ahead = true;
        self.prove(prover, goal, is_recursive)
    }

    fn prove(&mut self, prover: &mut Prover, goal: Equation, with_maps: bool) -> Derived {
        prover.define_by_hypotheses();
        let may_cycle = [goal.lhs, goal.rhs].iter().any(|&side| prover.terms().has_recursion(side))
            || !prover.memo.expansions.definitions.is_empty();
        if (may_cycle || with_maps)
            && let Some(proved) = lockstep::prove(prover, &[goal], with_maps)?
        {
            return Ok(proved[0]);
        }
        match if may_cycle { quotient::normaliser(prover, goal)? } else { None } {
            Some(mut over_quotient) => over_quotient.equal(prover, goal),
            None => self.finite.equal(prover, goal),
        }
    }
}

fn has_maps(prover: &Prover, goal: Equation) -> bool {
    prover
        .terms()
        .variables(&[goal.lhs, goal.rhs])
        .into_iter()
        .any(|variable| prover.terms().sort(variable) == crate::kernel::Sort::MAP)
}

impl Prover {
    /// Lets expansion unfold a process variable by a fact `x = t` in scope, unless `x` is at the head of `t`.
    fn define_by_hypotheses(&mut self) {
        for fact in self.given().to_vec() {
            let is_variable = |term| self.terms().kind(term) == Some(crate::kernel::Kind::Proc);
            let fact = if !is_variable(fact.lhs()) && is_variable(fact.rhs()) { self.sym(fact) } else { fact };
            if self.terms().kind(fact.lhs()) == Some(crate::kernel::Kind::Proc)
                && !self.leads_to(fact.rhs(), fact.lhs())
            {
                self.memo.expansions.definitions.entry(fact.lhs()).or_insert(fact);
            }
        }
    }

    /// Whether expanding `term` may need `variable` before any action.
    fn leads_to(&self, term: Term, variable: Term) -> bool {
        let (terms, mut pending, mut seen) = (self.terms(), vec![term], rustc_hash::FxHashSet::default());
        while let Some(term) = pending.pop() {
            match terms.view(term) {
                _ if term == variable => return true,
                _ if terms.is_closed(term) || !seen.insert(term) => {}
                (Op::Var, _) => {
                    pending.extend(self.memo.expansions.definitions.get(&term).map(|definition| definition.rhs()))
                }
                (Op::Seq, [first, ..]) if terms.never_ends(first) => pending.push(first),
                _ => pending.extend(terms.operands(term)),
            }
        }
        false
    }

    /// Proves equations between closed terms, as linearisation needs them.
    pub(super) fn all_by_auto(&mut self, goals: &[Equation]) -> Derived<Vec<crate::kernel::Thm>> {
        match lockstep::prove(self, goals, false)? {
            Some(proved) => Ok(proved),
            None => goals.iter().map(|&goal| Auto::default().prove(self, goal, false)).collect(),
        }
    }
}
