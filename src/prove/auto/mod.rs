//! The reasons `auto` and `expand`. The latter is in `first_steps`.
//!
//! `auto` first expands both sides in `lockstep`, which succeeds if they have the same form all the way
//! and needs to look only at the states where they differ. Otherwise it compares `normal` forms. With
//! cycles, those are built over a minimal specification: `graph` explores the states, `partition`
//! finds the equivalent ones, and `quotient` proves each state equal to its normal form by RSP.
//!
//! Terms with parameters go to `unroll`, and to `symbolic` if they have cycles.
//!
//! It keeps to the paper's axioms until the step asks it to `extend`.

mod any_map;
mod canonical;
mod distinguish;
mod first_steps;
mod graph;
mod instances;
mod lockstep;
mod normal;
mod partition;
mod quotient;
mod silent;
mod symbolic;
mod unique;
mod unroll;
mod width;

pub use first_steps::{first_steps, same_first_steps};
pub use instances::Patterns;
pub use symbolic::with_a_rank;
pub use unique::{define_like, solves, spec_variables};

use normal::Normaliser;

use super::expand::{Expander, Reach};
use super::failure::{Contrast, Derived, Failure, attempt};
use crate::kernel::{Equation, Kind, Op, Term, Thm};

/// The states that a first, quick attempt may expand.
const QUICK_STATES: usize = 4_000;
/// After this many guards on data parameters, a loop is taken to have no bound.
const OPEN_GUARDS: usize = 200;

/// What `auto` keeps between its attempts within one step.
#[derive(Default)]
pub struct Auto {
    /// The normal forms of terms without cycles.
    finite: Normaliser,
    is_extended: bool,
    /// Whether an attempt has met something that only rules beyond the paper deal with.
    may_extend: bool,
}

impl Auto {
    /// Whether failures are to say where the sides part.
    pub fn explain(&mut self, is_wanted: bool) {
        self.finite.is_terse = !is_wanted;
    }

    /// Lets later attempts use rules beyond the paper, and says whether that may help.
    pub fn extend(&mut self) -> bool {
        let may_help = self.may_extend && !self.is_extended;
        *self = Auto { is_extended: true, ..Auto::default() };
        may_help
    }

    /// An attempt with few states, and without `maps` if it can be done without.
    pub fn quick(&mut self, prover: &mut Expander, goal: Equation) -> Derived {
        let limit = prover.budget.limits.states;
        prover.budget.limits.states = limit.min(prover.budget.progress.states + QUICK_STATES);
        let result = self.prove(prover, goal, false).or_else(|failure| match *failure {
            Failure::Limit(_) => Err(failure),
            _ if has_maps(prover, goal) => {
                self.prove(prover, goal, true).map_err(|again| if again.ends_search() { again } else { failure })
            }
            _ => Err(failure),
        });
        prover.budget.limits.states = limit;
        result
    }

    /// An attempt up to the limits.
    pub fn thorough(&mut self, prover: &mut Expander, goal: Equation) -> Derived {
        self.finite.looks_ahead = true;
        let with_maps = is_recursive(prover, goal);
        if with_maps && !self.is_extended {
            let outer = prover.reach();
            prover.set_reach(Reach::Paper);
            let found = any_map::prove(prover, goal);
            prover.set_reach(outer);
            if let Some(thm) = found? {
                return Ok(thm);
            }
        }
        self.prove(prover, goal, with_maps)
    }

    fn prove(&mut self, prover: &mut Expander, goal: Equation, with_maps: bool) -> Derived {
        let is_cycle = |result: &Derived| {
            result
                .as_ref()
                .is_err_and(|it| matches!(**it, Failure::SilentCycle(_) | Failure::OpenCycle | Failure::Unbounded))
        };
        // Other reasons of the step expand with the rules that they had.
        let outer = prover.reach();
        prover.set_reach(if self.is_extended { Reach::Fair } else { Reach::Paper });
        let mut result = self.with_parameters(prover, goal, with_maps);
        if self.is_extended && is_cycle(&result) {
            prover.set_reach(Reach::Clusters);
            result = self.with_parameters(prover, goal, with_maps);
        }
        prover.set_reach(outer);
        self.may_extend |= is_cycle(&result) || prover.has_met_extension;
        result
    }

    /// Chooses among the methods, by the variables of the goal.
    fn with_parameters(&mut self, prover: &mut Expander, goal: Equation, with_maps: bool) -> Derived {
        define_by_hypotheses(prover);
        let (terms, variables) = (prover.terms(), prover.terms().variables(&[goal.lhs, goal.rhs]));
        let has_data = variables.iter().any(|&it| matches!(terms.kind(it), Some(Kind::Data(_))));
        let loops = has_data && is_recursive(prover, goal);
        // `derive` cannot write cases, so for it they come last.
        let unrolls_first = loops && !prover.kernel.is_recording_for_script();
        if unrolls_first && let Some(thm) = attempt(unroll::prove(prover, goal))? {
            return Ok(thm);
        }
        let is_open = has_data || variables.iter().any(|&it| prover.terms().kind(it) == Some(Kind::Prob));
        if self.is_extended && is_open && is_recursive(prover, goal) {
            let symbolic = symbolic::prove(prover, goal);
            if has_data || symbolic.as_ref().err().is_none_or(|it| !matches!(**it, Failure::Unclosed(_))) {
                return symbolic;
            }
        }
        prover.open_guards = if loops { OPEN_GUARDS } else { usize::MAX };
        let result = self.within_reach(prover, goal, with_maps);
        prover.open_guards = usize::MAX;
        match result {
            Err(failure) if !failure.ends_search() => {
                let failure =
                    if loops && is_about_a_parameter(prover, &failure) { Failure::Unbounded.into() } else { failure };
                self.after_all(prover, goal, has_data && !unrolls_first)?.ok_or(failure)
            }
            result => result,
        }
    }

    /// What may still work where normal forms differ, or cannot be built: cases, and sums over infinite sorts.
    fn after_all(&mut self, prover: &mut Expander, goal: Equation, unrolls: bool) -> Derived<Option<Thm>> {
        let mut found = unrolls.then(|| attempt(unroll::prove(prover, goal))).transpose()?.flatten();
        let weights = prover
            .terms()
            .variables(&[goal.lhs, goal.rhs])
            .into_iter()
            .filter(|&it| prover.terms().kind(it) == Some(Kind::Prob));
        for (weight, end) in Vec::from_iter(weights.take(2).flat_map(|it| [(it, Term::ONE), (it, Term::ZERO)])) {
            let is_certain = prover.build(Op::Eq, weight, end);
            if found.is_none() && !self.finite.is_terse && !is_recursive(prover, goal) {
                found = attempt(prover.by_cases(is_certain, &mut |it| Normaliser::default().equal(it, goal)))?;
            }
        }
        if found.is_none() && self.is_extended && prover.has_met_sum {
            found = match symbolic::prove(prover, goal) {
                Err(failure) if matches!(*failure, Failure::Unclosed(_)) && !prover.terms().has_recursion(goal.lhs) => {
                    None
                }
                result => Some(result?),
            };
        }
        Ok(found)
    }

    fn within_reach(&mut self, prover: &mut Expander, goal: Equation, with_maps: bool) -> Derived {
        // One step may be enough, where the states have no end.
        if is_recursive(prover, goal)
            && let Some(thm) = attempt(same_first_steps(prover, goal))?
        {
            return Ok(thm);
        }
        let may_cycle = is_recursive(prover, goal) || !prover.definitions.is_empty();
        if (may_cycle || with_maps)
            && let Some(proved) = lockstep::prove(prover, &[goal], with_maps)?
        {
            return Ok(proved[0]);
        }
        prover.orders_merges = may_cycle;
        let result = self.by_normal_forms(prover, goal, may_cycle);
        prover.orders_merges = false;
        result
    }

    fn by_normal_forms(&mut self, prover: &mut Expander, goal: Equation, may_cycle: bool) -> Derived {
        match if may_cycle { quotient::normaliser(prover, goal)? } else { None } {
            Some(mut over_quotient) => over_quotient.equal(prover, goal),
            None => self.finite.equal(prover, goal),
        }
    }
}

/// Whether the sides part at a guard on a parameter. That shows no difference: more rounds of a loop may make it up.
fn is_about_a_parameter(prover: &Expander, failure: &Failure) -> bool {
    let Failure::Distinguished(trace) = failure else { return false };
    matches!(trace.contrast, Contrast::Summand { summand, .. } if unroll::rigid_guard(prover, summand).is_some())
}

fn is_recursive(prover: &Expander, goal: Equation) -> bool {
    prover.terms().has_recursion(goal.lhs) || prover.terms().has_recursion(goal.rhs)
}

fn has_maps(prover: &Expander, goal: Equation) -> bool {
    prover
        .terms()
        .variables(&[goal.lhs, goal.rhs])
        .into_iter()
        .any(|variable| prover.terms().sort(variable) == crate::kernel::Sort::MAP)
}

/// Lets expansion unfold a process variable by a fact `x = t` in scope, unless `x` is at the head of `t`.
fn define_by_hypotheses(prover: &mut Expander) {
    for fact in prover.given().to_vec() {
        let is_variable = |term| prover.terms().kind(term) == Some(Kind::Proc);
        let fact = if !is_variable(fact.lhs()) && is_variable(fact.rhs()) { prover.sym(fact) } else { fact };
        if prover.terms().kind(fact.lhs()) == Some(Kind::Proc) && !leads_to(prover, fact.rhs(), fact.lhs()) {
            prover.definitions.entry(fact.lhs()).or_insert(fact);
        }
    }
}

/// Whether expanding `term` may need `variable` before any action.
fn leads_to(prover: &Expander, term: Term, variable: Term) -> bool {
    let (terms, mut pending, mut seen) = (prover.terms(), vec![term], rustc_hash::FxHashSet::default());
    while let Some(term) = pending.pop() {
        match terms.view(term) {
            _ if term == variable => return true,
            _ if terms.is_closed(term) || !seen.insert(term) => {}
            (Op::Var, _) => pending.extend(prover.definitions.get(&term).map(|definition| definition.rhs())),
            (Op::Seq, [first, ..]) if terms.never_ends(first) => pending.push(first),
            _ => pending.extend(terms.operands(term)),
        }
    }
    false
}

/// Proves equations between closed terms, as linearisation needs them.
pub(super) fn all_by_auto(prover: &mut Expander, goals: &[Equation]) -> Derived<Vec<Thm>> {
    match lockstep::prove(prover, goals, false)? {
        Some(proved) => Ok(proved),
        None => goals.iter().map(|&goal| Auto::default().within_reach(prover, goal, false)).collect(),
    }
}
