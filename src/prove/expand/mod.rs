//! Head normal forms: a term as a tree of tosses over sums of summands, by sound instances only.
//!
//! `resolve` moves the first tosses to the top. `steps` turns each outcome into a sum, with `spread`
//! for an operator over a sum and `merge` for the merges. What no axiom takes apart, such as a
//! process variable, stays in the sum as an opaque summand.

mod blocks;
mod compare;
mod merge;
mod resolve;
mod spread;
mod steps;

pub use steps::DECISION_COST;

use indexmap::IndexSet;
use num_rational::BigRational;
use num_traits::One;
use rustc_hash::FxHashMap;

use super::failure::{Derived, Failure, Limit};
use super::prover::Prover;
use super::reorder::leaves;
use crate::kernel::fraction::Work;
use crate::kernel::{Op, Term, Terms, Thm};
use crate::stack::deep;

/// What expansion has derived so far, each theorem by its left side.
#[derive(Clone, Default)]
pub struct Expansions {
    /// The head normal form of each state.
    states: FxHashMap<Term, Thm>,
    resolutions: FxHashMap<Term, Thm>,
    steps: FxHashMap<Term, Thm>,
    blocks: FxHashMap<Term, Thm>,
    conditions: FxHashMap<Term, Thm>,
    /// Equations `x = t` by which process variables are unfolded.
    pub definitions: FxHashMap<Term, Thm>,
    /// The variables that are being unfolded.
    unfolding: IndexSet<Term>,
}

/// A summand. The guard of one without a guard is `true`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Summand {
    Step { guard: Term, action: Term, next: Term },
    End { guard: Term },
    Opaque { guard: Term, body: Term },
}

impl Summand {
    #[inline]
    pub fn of(terms: &Terms, summand: Term) -> Self {
        let (guard, body) = terms.split(Op::Guard, summand).unwrap_or((Term::TRUE, summand));
        match terms.split(Op::Seq, body) {
            Some((action, next)) if terms.is_action(action) => Summand::Step { guard, action, next },
            _ if body == Term::EPS => Summand::End { guard },
            _ => Summand::Opaque { guard, body },
        }
    }
}

/// The summands of a sum. `delta` has none.
pub fn summands(terms: &Terms, sum: Term) -> impl Iterator<Item = Term> + '_ {
    leaves(terms, Op::Alt, sum).filter(|&summand| summand != Term::DELTA)
}

/// The summands of all outcomes of a head normal form.
pub fn all_summands(terms: &Terms, form: Term) -> impl Iterator<Item = Summand> + '_ {
    leaves(terms, Op::Choice, form).flat_map(|sum| summands(terms, sum)).map(|summand| Summand::of(terms, summand))
}

/// Each outcome of a tree of tosses with its probability, or `None` if a weight is not a number.
pub fn outcomes(terms: &Terms, tosses: Term) -> Option<Vec<(Term, BigRational)>> {
    let (mut pending, mut found) = (vec![(tosses, BigRational::one())], Vec::new());
    while let Some((term, probability)) = pending.pop() {
        match terms.view(term) {
            (Op::Choice, [x, weight, y]) => {
                let (weight, mut work) = (terms.as_number(weight)?, Work::default());
                let shares = [&(BigRational::one() - weight), weight].map(|share| work.product(share, &probability));
                pending.extend([y, x].into_iter().zip(shares));
            }
            _ => found.push((term, probability)),
        }
    }
    Some(found)
}

impl Prover {
    /// The head normal form of a state. States count against their limit.
    pub fn head_normal(&mut self, state: Term) -> Derived {
        if let Some(&known) = self.memo.expansions.states.get(&state) {
            return Ok(known);
        }
        self.budget.progress.states = self.memo.expansions.states.len();
        if self.budget.progress.states >= self.budget.limits.states {
            return Failure::Limit(Limit::States).into();
        }
        let resolved = self.resolve(state)?;
        let thm = self.then(resolved, Self::steps_of_outcomes)?;
        self.memo.expansions.states.insert(state, thm);
        Ok(thm)
    }

    fn steps_of_outcomes(&mut self, term: Term) -> Derived {
        if self.is_toss(term) { self.inside_all(term, Self::steps_of_outcomes) } else { self.derive_steps(term) }
    }

    /// Whether it is a toss with more than one outcome.
    fn is_toss(&self, term: Term) -> bool {
        self.terms().op(term) == Op::Choice && !self.terms().is_resolved(term)
    }

    #[inline]
    pub(super) fn is_resolved(&mut self, term: Term) -> bool {
        self.terms().is_resolved(term) || !self.given().is_empty() && self.side().is_resolved(term)
    }

    /// Rewrites each summand of a head normal form.
    pub(super) fn in_summands(&mut self, form: Term, rewrite: &mut impl FnMut(&mut Self, Term) -> Derived) -> Derived {
        match self.terms().op(form) {
            Op::Choice | Op::Alt => self.inside_all(form, |it, part| it.in_summands(part, rewrite)),
            Op::Delta => self.refl(form),
            _ => rewrite(self, form),
        }
    }

    /// Rewrites what stands behind the guard of a summand.
    #[inline]
    pub(super) fn in_body(&mut self, summand: Term, rewrite: impl FnOnce(&mut Self, Term) -> Derived) -> Derived {
        if self.terms().op(summand) == Op::Guard { self.inside(summand, 1, rewrite) } else { rewrite(self, summand) }
    }

    /// Rewrites the continuation of each step of a head normal form, from left to right.
    pub(super) fn in_continuations(
        &mut self,
        form: Term,
        rewrite: &mut impl FnMut(&mut Self, Term) -> Derived,
    ) -> Derived {
        self.in_summands(form, &mut |it, summand| match Summand::of(it.terms(), summand) {
            Summand::Step { .. } => it.in_body(summand, |it, step| it.inside(step, 1, &mut *rewrite)),
            _ => it.refl(summand),
        })
    }
}

/// A head normal form with other continuations, which `replace` gives from left to right.
pub fn with_continuations(terms: &mut Terms, form: Term, replace: &mut impl FnMut(Term) -> Term) -> Term {
    let (op, [a, b, c]) = terms.view(form);
    let operands = deep(|| match op {
        Op::Choice => [with_continuations(terms, a, replace), b, with_continuations(terms, c, replace)],
        Op::Alt => [with_continuations(terms, a, replace), with_continuations(terms, b, replace), c],
        Op::Guard => [a, with_continuations(terms, b, replace), c],
        Op::Seq if terms.is_action(a) => [a, replace(b), c],
        _ => [a, b, c],
    });
    terms.rebuild(form, operands)
}
