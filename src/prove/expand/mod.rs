//! Head normal forms: a term as a tree of tosses over sums of summands, by sound instances only.
//!
//! `resolve` moves the first tosses to the top. `steps` turns each outcome into a sum, with `spread` for an operator
//! over a sum, and `merge` and `blocks` for the merges. What no axiom takes apart, such as a process variable, stays in
//! the sum as an opaque summand. Expanding a merge needs the premises that `evident` derives, some of those need
//! expansion, and both need `reorder`. So they are one tactic. On request, `clusters` takes each step past the
//! hidden traps that it leads into.
//!
//! A large expansion takes longer strides, by derived rules: `distribute` for sums, `evaluated` for the guards of a
//! block, and `commute` to meet fewer states. A small one keeps to the axioms, so that its derivation is easy to read.

mod blocks;
mod clusters;
mod commute;
mod distribute;
mod evaluated;
mod evident;
mod interleave;
mod merge;
mod reorder;
mod resolve;
mod spread;
mod steps;
mod sums;

pub use clusters::traps;
pub use reorder::Order;
pub use steps::DECISION_COST;

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::failure::{Derived, Failure, Limit};
use super::form::Summand;
use super::prover::Prover;
use super::tactic::Tactic;
use crate::kernel::{Equation, Lemma, Op, Sort, Term, Thm};

/// From this many states on, an expansion is large.
const LARGE: usize = 256;

/// A prover that can also expand. It lasts for one step, since what it remembers may rest on the facts in scope.
pub struct Expander<'p> {
    prover: &'p mut Prover,
    memo: Memo,
    /// Equations `x = t` by which process variables are unfolded.
    pub(super) definitions: FxHashMap<Term, Thm>,
    /// The variables that are being unfolded.
    unfolding: IndexSet<Term, rustc_hash::FxBuildHasher>,
    reach: Reach,
    /// Whether a constant was left folded, or would have been, because it is beyond the paper.
    pub(super) has_met_extension: bool,
    pub(super) has_met_sum: bool,
    /// How many more guards on data parameters may stay undecided.
    pub(super) open_guards: usize,
    /// Whether the merges in continuations are put in order. Two sides that are expanded in step would lose their likeness.
    pub(super) orders_merges: bool,
}

/// The rules that automation may use. Each has those of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Paper,
    /// Recursion that is not guarded as the paper asks.
    Fair,
    /// CFAR.
    Clusters,
}

/// What has been derived so far, each theorem by the term that it is about.
#[derive(Default)]
struct Memo {
    /// The head normal form of each state.
    states: FxHashMap<Term, Thm>,
    /// How many more were expanded by the rule for interleaving.
    interleaved: usize,
    resolutions: FxHashMap<Term, Thm>,
    steps: FxHashMap<Term, Thm>,
    blocks: FxHashMap<Term, Thm>,
    /// For `x | y`, and for `encap{H}(x || y)`: the sum of those blocks that are not `delta`.
    live_blocks: FxHashMap<Term, Thm>,
    conditions: FxHashMap<Term, Thm>,
    /// `x = x + x` and `term(x) = delta`.
    resolved: FxHashMap<Term, Thm>,
    never_ending: FxHashMap<Term, Thm>,
    clusters: clusters::Clusters,
    orders: commute::Orders,
    evaluations: evaluated::Evaluations,
}

impl Deref for Expander<'_> {
    type Target = Prover;

    #[inline]
    fn deref(&self) -> &Prover {
        self.prover
    }
}

impl DerefMut for Expander<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Prover {
        self.prover
    }
}

impl Tactic for Expander<'_> {
    #[inline]
    fn prover(&mut self) -> &mut Prover {
        self.prover
    }
}

impl<'p> Expander<'p> {
    pub fn new(prover: &'p mut Prover) -> Self {
        Expander {
            prover,
            memo: Memo::default(),
            definitions: FxHashMap::default(),
            unfolding: IndexSet::default(),
            reach: Reach::Fair,
            has_met_extension: false,
            has_met_sum: false,
            open_guards: usize::MAX,
            orders_merges: false,
        }
    }

    pub(super) fn reaching(prover: &'p mut Prover, reach: Reach) -> Self {
        Expander { reach, ..Expander::new(prover) }
    }

    pub(super) fn reach(&self) -> Reach {
        self.reach
    }

    /// Forgets the forms that would come out otherwise with these rules.
    pub(super) fn set_reach(&mut self, reach: Reach) {
        if reach != self.reach && (self.has_met_extension || reach.max(self.reach) == Reach::Clusters) {
            self.memo = Memo::default();
        }
        self.reach = reach;
    }

    #[inline]
    fn is_large(&self) -> bool {
        self.budget.progress.states >= LARGE
    }

    /// The lemma that `prove` derives from `premises` alone. It starts afresh, since other facts are in scope.
    fn derived_lemma(
        &mut self,
        params: &[Term],
        premises: &[Equation],
        prove: impl FnOnce(&mut Expander, &[Thm]) -> Derived,
    ) -> Derived<Arc<Lemma>> {
        // What was decided without facts stays valid, and premises about processes decide no more.
        let shares = self.given().is_empty() && premises.iter().all(|it| self.terms().sort(it.lhs) == Sort::PROC);
        let conditions = if shares { &mut self.memo.conditions } else { &mut FxHashMap::default() };
        self.prover.lemma(params, premises, |prover, hypotheses| {
            let mut inner = Expander::new(prover);
            std::mem::swap(&mut inner.memo.conditions, conditions);
            let thm = prove(&mut inner, hypotheses);
            *conditions = inner.memo.conditions;
            thm
        })
    }

    /// The premise `x = x + x`.
    fn doubled(&mut self, x: Term) -> Equation {
        Equation::new(x, self.build(Op::Alt, x, x))
    }

    /// What `prove` derives both where a rigid condition holds and where it does not.
    pub(super) fn by_cases(&mut self, condition: Term, prove: &mut dyn FnMut(&mut Expander) -> Derived) -> Derived {
        let holds = self
            .terms()
            .split(Op::Eq, condition)
            .map_or(Equation::new(condition, Term::TRUE), |(a, b)| Equation::new(a, b));
        let fails = Equation::new(self.terms_mut().unary(Op::Not, condition), Term::TRUE);
        let (mut branches, reach, definitions) = (Vec::new(), self.reach, self.definitions.clone());
        for case in [holds, fails] {
            let (context, facts) = self.kernel.assume(&[case])?;
            let thm = self.also_given(Some(facts[0]), |it| {
                prove(&mut Expander { definitions: definitions.clone(), ..Expander::reaching(it, reach) })
            })?;
            branches.push((context, thm));
        }
        self.cases(&branches)
    }

    /// The head normal form of a state. States count against their limit.
    pub fn head_normal(&mut self, state: Term) -> Derived {
        if let Some(&known) = self.memo.states.get(&state) {
            return Ok(known);
        }
        let mut thm = self.expand_state(state, self.memo.states.len())?;
        if self.orders_merges && self.is_large() {
            thm = self.then(thm, |it, form| it.in_continuations(form, &mut Self::ordered))?;
        }
        self.memo.states.insert(state, thm);
        Ok(thm)
    }

    /// The same, for a caller that keeps the states itself, and has this many `others`.
    pub(super) fn expand_state(&mut self, state: Term, others: usize) -> Derived {
        self.count_state(others)?;
        let resolved = self.resolve(state)?;
        self.then(resolved, Self::steps_of_outcomes)
    }

    fn count_state(&mut self, others: usize) -> Derived<()> {
        let states = others + self.memo.interleaved;
        self.budget.progress.states = states;
        if states >= self.budget.limits.states { Failure::Limit(Limit::States).into() } else { Ok(()) }
    }

    fn steps_of_outcomes(&mut self, term: Term) -> Derived {
        if self.is_toss(term) { self.inside_all(term, Self::steps_of_outcomes) } else { self.derive_steps(term) }
    }

    /// Whether it is a toss with more than one outcome.
    fn is_toss(&self, term: Term) -> bool {
        self.terms().op(term) == Op::Choice && !self.terms().is_resolved(term)
    }

    #[inline]
    pub(in crate::prove) fn is_resolved(&mut self, term: Term) -> bool {
        self.terms().is_resolved(term) || !self.given().is_empty() && self.side().is_resolved(term)
    }

    /// Rewrites each summand of a head normal form.
    pub(in crate::prove) fn in_summands(
        &mut self,
        form: Term,
        rewrite: &mut impl FnMut(&mut Self, Term) -> Derived,
    ) -> Derived {
        match self.terms().op(form) {
            Op::Choice | Op::Alt => self.inside_all(form, |it, part| it.in_summands(part, rewrite)),
            Op::Delta => self.refl(form),
            _ => rewrite(self, form),
        }
    }

    /// Rewrites what stands behind the guard of a summand.
    #[inline]
    pub(in crate::prove) fn in_body(
        &mut self,
        summand: Term,
        rewrite: impl FnOnce(&mut Self, Term) -> Derived,
    ) -> Derived {
        if self.terms().op(summand) == Op::Guard { self.inside(summand, 1, rewrite) } else { rewrite(self, summand) }
    }

    /// Rewrites the continuation of each step of a head normal form, from left to right.
    pub(in crate::prove) fn in_continuations(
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
