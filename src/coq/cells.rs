//! Conditions on weights, by the method of `coq/Cells.v`.
//!
//! Each variable is 0, or 1, or `x / (1 + x)` for a positive `x`. In each such cell a weight is a quotient of polynomials,
//! whose sign is plain if all coefficients agree. The same calculation is made here first, to know that Coq's succeeds.

use std::cmp::Ordering;

use num_traits::Signed;

use super::term::is_within;
use super::writer::{Writer, Written, conjunction, list};
use crate::kernel::algebra::{Fuel, Poly};
use crate::kernel::{Kind, Op, Sort, Term, Terms};
use crate::stack::deep;

const MOST_VARIABLES: usize = 5;
const LARGEST: usize = 2_000;
/// Products of coefficients in all cells together. This many take Coq some seconds.
const MOST_WORK: usize = 300_000;

impl Writer<'_> {
    pub fn by_cells(&mut self, formula: Term) -> Written<Option<String>> {
        let (terms, variables) = (self.terms(), self.terms().variables(&[formula]));
        let fits = variables.len() <= MOST_VARIABLES
            && variables.iter().all(|&it| terms.kind(it) == Some(Kind::Prob))
            && is_within(terms, &[formula], LARGEST);
        let fuel = Fuel::default();
        let holds_in = |number| Cell { terms, variables: &variables, number, fuel: &fuel }.truth(formula) == Some(true);
        let is_valid = fits && (0..3u32.pow(variables.len() as u32)).all(holds_in) && fuel.spent() <= MOST_WORK;
        let Some(quoted) = is_valid.then(|| quoted(terms, &variables, formula)).flatten() else { return Ok(None) };
        let weights: Vec<String> = variables.iter().map(|&it| self.variable(it)).collect();
        let ranges = conjunction(&Vec::from_iter(variables.iter().map(|&it| self.range(it))));
        let statement = format!("{} = true", self.term(formula)?);
        self.by_tactic(&statement, &format!("by_cells {} {quoted} {ranges}", list("Qc", &weights))).map(Some)
    }
}

/// A formula or a weight in the syntax of `Cells.v`.
fn quoted(terms: &Terms, variables: &[Term], term: Term) -> Option<String> {
    let (op, [a, b, _]) = terms.view(term);
    let (name, operands) = match op {
        Op::Var => return Some(format!("(Weight {})", variables.iter().position(|&it| it == term)?)),
        Op::Num if terms.sort(term) == Sort::PROB => {
            return terms.as_number(term).map(|value| format!("(Ratio ({}) {})", value.numer(), value.denom()));
        }
        Op::True | Op::False => return Some(format!("(Truth {})", op == Op::True)),
        Op::Gt => ("Less", &[b, a][..]),
        Op::Ge => ("AtMost", &[b, a][..]),
        _ => (operator(op, terms.sort(a))?, terms.operands(term)),
    };
    let operands: Vec<String> =
        operands.iter().map(|&it| deep(|| quoted(terms, variables, it))).collect::<Option<_>>()?;
    Some(format!("({name} {})", operands.join(" ")))
}

fn operator(op: Op, operand: Sort) -> Option<&'static str> {
    Some(match op {
        Op::Neg => "Opposite",
        Op::Sign => "Signum",
        Op::Add => "Added",
        Op::Sub => "Subtracted",
        Op::Mul => "Multiplied",
        Op::Div => "Divided",
        Op::Lt => "Less",
        Op::Le => "AtMost",
        Op::Eq if operand == Sort::PROB => "Equal",
        Op::Eq | Op::Iff => "Equivalent",
        Op::Not => "Negation",
        Op::And => "Conjunction",
        Op::Or => "Disjunction",
        Op::Implies => "Implication",
        _ => return None,
    })
}

/// A numerator, and a denominator that is positive.
type Fraction = (Poly, Poly);

struct Cell<'a> {
    terms: &'a Terms,
    variables: &'a [Term],
    /// It has a ternary digit for each variable.
    number: u32,
    fuel: &'a Fuel,
}

impl Cell<'_> {
    /// `None` if the signs do not tell.
    fn truth(&self, formula: Term) -> Option<bool> {
        let (op, [a, b, _]) = self.terms.view(formula);
        let truth = |part| deep(|| self.truth(part));
        let not = |it: Option<bool>| it.map(|truth| !truth);
        match op {
            Op::True | Op::False => Some(op == Op::True),
            Op::Not => not(truth(a)),
            Op::And => both(truth(a), truth(b)),
            Op::Or => not(both(not(truth(a)), not(truth(b)))),
            Op::Implies => not(both(truth(a), not(truth(b)))),
            Op::Eq | Op::Iff if self.terms.sort(a) == Sort::BOOL => Some(truth(a)? == truth(b)?),
            Op::Eq | Op::Lt | Op::Le | Op::Gt | Op::Ge if self.terms.sort(a) == Sort::PROB => {
                let order = sign(&self.sum(self.fraction(a)?, negated(self.fraction(b)?))?.0)?;
                let is_met = [
                    (Op::Eq, order.is_eq()),
                    (Op::Lt, order.is_lt()),
                    (Op::Le, order.is_le()),
                    (Op::Gt, order.is_gt()),
                ];
                Some(is_met.iter().find(|it| it.0 == op).map_or(order.is_ge(), |it| it.1))
            }
            _ => None,
        }
    }

    fn fraction(&self, weight: Term) -> Option<Fraction> {
        let (op, [a, b, _]) = self.terms.view(weight);
        let fraction = |part| deep(|| self.fraction(part));
        let whole = |value: i32| (Poly::constant(value), Poly::constant(1));
        match op {
            Op::Var => {
                let at = self.variables.iter().position(|&it| it == weight)? as u32;
                let (digit, x) = (self.number / 3u32.pow(at) % 3, Poly::variable(at));
                Some(if digit < 2 { whole(digit as i32) } else { (x.clone(), x.plus(&Poly::constant(1))) })
            }
            Op::Num => self
                .terms
                .as_number(weight)
                .map(|it| (Poly::constant(it.numer().clone()), Poly::constant(it.denom().clone()))),
            Op::Neg => fraction(a).map(negated),
            Op::Sign => Some(whole(sign(&fraction(a)?.0)? as i32)),
            Op::Add => self.sum(fraction(a)?, fraction(b)?),
            Op::Sub => self.sum(fraction(a)?, negated(fraction(b)?)),
            Op::Mul => self.product(fraction(a)?, fraction(b)?),
            Op::Div => {
                let (numerator, denominator) = fraction(b)?;
                let inverse = match sign(&numerator)? {
                    Ordering::Equal => whole(0),
                    Ordering::Greater => (denominator, numerator),
                    Ordering::Less => (denominator.negated(), numerator.negated()),
                };
                self.product(fraction(a)?, inverse)
            }
            _ => None,
        }
    }

    fn sum(&self, (a, b): Fraction, (c, d): Fraction) -> Option<Fraction> {
        Some((self.times(&a, &d)?.plus(&self.times(&c, &b)?), self.times(&b, &d)?))
    }

    fn product(&self, (a, b): Fraction, (c, d): Fraction) -> Option<Fraction> {
        Some((self.times(&a, &c)?, self.times(&b, &d)?))
    }

    fn times(&self, one: &Poly, other: &Poly) -> Option<Poly> {
        one.times(other, self.fuel).ok().filter(|_| self.fuel.spent() <= MOST_WORK)
    }
}

fn negated((numerator, denominator): Fraction) -> Fraction {
    (numerator.negated(), denominator)
}

fn both(one: Option<bool>, other: Option<bool>) -> Option<bool> {
    if one == Some(false) || other == Some(false) { Some(false) } else { one.and(other) }
}

/// How it compares with 0 where all variables are positive, if its coefficients agree.
fn sign(poly: &Poly) -> Option<Ordering> {
    match (poly.terms().any(|(_, it)| it.is_positive()), poly.terms().any(|(_, it)| it.is_negative())) {
        (true, true) => None,
        (above, below) => Some(above.cmp(&below)),
    }
}
