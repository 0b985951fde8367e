//! The data algebra: the values of closed terms, and the validity of conditions.

mod evaluate;

pub use evaluate::{TooLarge, integer_operation};

use super::decision::Decision;
use super::term::{Term, Terms};

/// Whether the condition `formula` holds for all values of its variables and flexible variables.
pub fn decide(terms: &mut Terms, formula: Term) -> Decision {
    match terms.evaluate(formula) {
        Ok(Term::TRUE) => Decision::Valid,
        Ok(Term::FALSE) => Decision::False([].into()),
        Ok(_) => Decision::Undecided("open data is not supported yet"),
        Err(TooLarge) => Decision::Undecided("its evaluation passes the limit on the size of numbers or on steps"),
    }
}
