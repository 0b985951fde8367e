//! The signed meadow of rationals, in which `1 / 0 = 0`.

use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::decision::Decision;
use super::term::{Op, Term, Terms};
use crate::limits::NUMBER_BITS;

/// The result of a meadow operation, unless it is too large. A unary one ignores `right`.
pub fn calculate(op: Op, left: &BigRational, right: &BigRational) -> Option<BigRational> {
    let value = match op {
        Op::Neg => -left,
        Op::Sign => left.signum(),
        Op::Add => left + right,
        Op::Sub => left - right,
        Op::Mul => left * right,
        Op::Div if right.is_zero() => BigRational::zero(),
        Op::Div => left / right,
        _ => return None,
    };
    (value.numer().bits().max(value.denom().bits()) <= NUMBER_BITS).then_some(value)
}

/// Whether `formula`, built from comparisons of probabilities, holds for all values in [0, 1] of its variables.
pub fn decide(terms: &mut Terms, formula: Term) -> Decision {
    match terms.evaluate(formula) {
        Ok(Term::TRUE) => Decision::Valid,
        Ok(Term::FALSE) => Decision::False([].into()),
        _ if terms.is_closed(formula) => Decision::Undecided("a number is too large"),
        _ => Decision::Undecided("symbolic probabilities are not supported yet"),
    }
}
