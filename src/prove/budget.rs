//! The limits on search that a user can set, and reports of progress.

use std::sync::Arc;

use super::failure::{Derived, Failure, Limit};
use super::prover::Prover;
use crate::kernel::Kernel;
use crate::stack::deep;

/// What one step of a proof may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Applications of rules, and other units of work.
    pub steps: u64,
    /// New terms. These are what takes memory.
    pub terms: usize,
    /// States that automation expands.
    pub states: usize,
    /// States that the semantics explores for a claim. These take far less memory.
    pub claim_states: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { steps: 300_000_000, terms: 30_000_000, states: 500_000, claim_states: 5_000_000 }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub steps: u64,
    pub states: usize,
}

/// Is told how long work is going, and may stop it.
pub trait Watcher: Send + Sync {
    /// Called with its name when work on a lemma begins, and without when that ends.
    fn working_on(&self, _name: Option<&str>) {}

    /// Called many times a second. Returns whether to go on.
    fn proceed(&self, progress: Progress) -> bool;
}

#[derive(Clone, Default)]
pub struct Budget {
    pub limits: Limits,
    pub watcher: Option<Arc<dyn Watcher>>,
    pub progress: Progress,
    /// The steps of all searches so far, and how many there may be.
    pub total: u64,
    pub most_total: Option<u64>,
    next_poll: u64,
    terms_at_start: usize,
    /// The positions that the search has gone into and not yet left, and the rules that it has derived.
    depth: usize,
    pub(super) rules: usize,
    /// The kernel as it was early in a long search. Going back to it frees what a failed search made.
    early: Option<Box<Kernel>>,
}

/// Steps between two looks at the limits.
const POLL: u64 = 4096;
/// The terms that take as much memory as one level of recursion, and as one derived rule.
const TERMS_PER_LEVEL: usize = 10;
const TERMS_PER_RULE: usize = 24;

impl Prover {
    /// Runs one search with a fresh budget.
    pub fn budgeted<T>(&mut self, search: impl FnOnce(&mut Self) -> Derived<T>) -> Derived<T> {
        self.budget.progress = Progress::default();
        (self.budget.next_poll, self.budget.rules) = (0, 0);
        self.budget.terms_at_start = self.kernel.terms.count();
        let result = search(self);
        self.memo.expansions = Default::default();
        self.budget.total += self.budget.progress.steps + std::mem::take(&mut self.kernel.terms.work);
        // A limit holds no term, so once the caches are gone nothing refers to what was made later.
        if let (Some(early), Err(failure)) = (self.budget.early.take(), &result)
            && failure.is_limit()
        {
            self.kernel = *early;
            self.forget_caches();
        }
        result
    }

    /// Gives all searches from now on `steps` between them. It returns what they had taken until now.
    pub fn limit_total(&mut self, steps: u64) -> u64 {
        self.budget.most_total = Some(steps);
        std::mem::take(&mut self.budget.total)
    }

    /// Counts other work towards that total, and says whether any is left.
    pub fn charge(&mut self, steps: u64) -> bool {
        self.budget.total += steps + std::mem::take(&mut self.kernel.terms.work);
        self.budget.most_total.is_none_or(|most| self.budget.total <= most)
    }

    pub(super) fn may_proceed(&self) -> bool {
        self.budget.watcher.as_ref().is_none_or(|watcher| watcher.proceed(self.budget.progress))
    }

    pub fn stop_watching(&mut self) {
        self.budget.watcher = None;
    }

    /// Runs a search that only adds to a message. It may take `most` of the steps in `allowance`.
    pub fn within<T>(
        &mut self,
        allowance: &mut u64,
        most: u64,
        search: impl FnOnce(&mut Self) -> Derived<T>,
    ) -> Option<T> {
        let limits = self.budget.limits;
        self.budget.limits.steps = most.min(*allowance);
        let result = self.budgeted(search);
        self.budget.limits = limits;
        *allowance = allowance.saturating_sub(self.budget.progress.steps);
        result.ok()
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: u64) -> Derived<()> {
        self.budget.progress.steps += steps + std::mem::take(&mut self.kernel.terms.work);
        if self.budget.progress.steps > self.budget.next_poll { self.poll() } else { Ok(()) }
    }

    /// Goes one level down into a term. Definitions can share their way to a sum that is too long to walk.
    #[inline]
    pub(super) fn descend(&mut self, work: impl FnOnce(&mut Self) -> Derived) -> Derived {
        if self.budget.depth % (1 << 16) == (1 << 16) - 1 {
            self.poll()?;
        }
        self.budget.depth += 1;
        let result = deep(|| work(self));
        self.budget.depth -= 1;
        result
    }

    /// What earlier steps made stays in memory, so it counts too once there is much of it.
    pub fn is_full(&self) -> bool {
        self.kernel.terms.count() > self.budget.limits.terms.max(Limits::default().terms) / 2 * 3
    }

    #[cold]
    fn poll(&mut self) -> Derived<()> {
        let budget = &self.budget;
        let made = self.kernel.terms.count().saturating_sub(budget.terms_at_start);
        if budget.progress.steps > budget.limits.steps
            || budget.most_total.is_some_and(|most| budget.total + budget.progress.steps > most)
        {
            return Failure::Limit(Limit::Steps).into();
        }
        if made + budget.depth * TERMS_PER_LEVEL + budget.rules * TERMS_PER_RULE > budget.limits.terms || self.is_full()
        {
            return Failure::Limit(Limit::Terms).into();
        }
        if !self.may_proceed() {
            return Failure::Limit(Limit::Cancelled).into();
        }
        let budget = &mut self.budget;
        if budget.early.is_none() && self.trace.is_none() && made > (budget.terms_at_start / 8).max(1 << 18) {
            budget.early = Some(Box::new(self.kernel.clone()));
        }
        budget.next_poll = (budget.progress.steps + POLL).min(budget.limits.steps);
        Ok(())
    }
}
