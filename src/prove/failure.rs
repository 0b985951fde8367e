//! Why a search ends without a theorem.

use super::auto::Parting;
use super::smt::SolverFault;
use crate::kernel::{Equation, Refusal, Term, Thm};

pub type Derived<T = Thm> = Result<T, Box<Failure>>;

#[derive(Clone, Debug)]
pub enum Failure {
    Refused(Refusal),
    /// A premise that is neither evident nor among the hypotheses.
    NotEvident(Equation),
    /// The two sides do not have the same normal form.
    Parted(Parting),
    /// These actions lead to a cycle of silent steps, for which there is no axiom.
    SilentCycle(Vec<Term>),
    /// A cycle passes a variable, so no closed specification describes it.
    OpenCycle,
    /// Unfolding these variables in turn never gets to an action.
    Unguarded(Vec<Term>),
    Solver(SolverFault),
    Limit(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Terms,
    States,
    /// One way of rewriting has used up its share. The next may still succeed.
    Rewriting,
    Cancelled,
}

impl Failure {
    pub fn is_limit(&self) -> bool {
        matches!(self, Failure::Limit(_))
    }
}

impl From<Box<Refusal>> for Box<Failure> {
    #[cold]
    fn from(refusal: Box<Refusal>) -> Self {
        Box::new(Failure::Refused(*refusal))
    }
}

impl<T> From<Failure> for Derived<T> {
    #[cold]
    fn from(failure: Failure) -> Self {
        Err(Box::new(failure))
    }
}

/// Turns a failure into `None`, unless it is a limit: those end the whole search.
pub fn attempt<T>(result: Derived<T>) -> Derived<Option<T>> {
    match result {
        Err(failure) if failure.is_limit() => Err(failure),
        other => Ok(other.ok()),
    }
}
