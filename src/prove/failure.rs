//! Why a search ends without a theorem.

use super::smt::SolverFault;
use crate::kernel::{Equation, Refusal, Thm};

pub type Derived<T = Thm> = Result<T, Box<Failure>>;

#[derive(Clone, Debug)]
pub enum Failure {
    Refused(Refusal),
    /// A premise that is neither evident nor among the hypotheses.
    NotEvident(Equation),
    Solver(SolverFault),
    Limit(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Terms,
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
