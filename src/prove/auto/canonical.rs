//! One representative for equal data, equivalent conditions and equal probabilities.

use rustc_hash::FxHashMap;

use crate::kernel::{Op, Sort, Term, Thm};
use crate::prove::expand::DECISION_COST;
use crate::prove::failure::{Derived, attempt};
use crate::prove::prover::Prover;

/// A new term is compared with this many of the latest representatives of its sort.
const COMPARED: usize = 48;

#[derive(Default)]
pub struct Representatives {
    by_sort: FxHashMap<Sort, Vec<Term>>,
    known: FxHashMap<Term, Thm>,
}

impl Representatives {
    /// `term = representative`. A value is its own.
    pub fn of(&mut self, prover: &mut Prover, term: Term) -> Derived {
        if prover.terms().is_value(term) {
            return prover.refl(term);
        }
        if let Some(&known) = self.known.get(&term) {
            return Ok(known);
        }
        let thm = self.find(prover, term)?;
        self.known.insert(term, thm);
        Ok(thm)
    }

    fn find(&mut self, prover: &mut Prover, term: Term) -> Derived {
        let sort = prover.terms().sort(term);
        let simplest = if sort == Sort::BOOL { prover.condition(term)? } else { prover.refl(term)? };
        if simplest.rhs() != term {
            return prover.then(simplest, |prover, simpler| self.of(prover, simpler));
        }
        let stated = prover
            .given()
            .iter()
            .find(|fact| fact.lhs() == term && prover.terms().is_value(fact.rhs()))
            .map(|fact| fact.rhs());
        let others = self.by_sort.entry(sort).or_default();
        for &other in [&stated.unwrap_or_else(|| constant_guess(prover, term))]
            .into_iter()
            .chain(others.iter().rev().take(COMPARED))
        {
            prover.spend(DECISION_COST)?;
            let equal = if sort == Sort::PROB { prover.meadow(term, other) } else { prover.same_data(term, other) };
            if let Some(thm) = attempt(equal)?.filter(|_| other != term) {
                return Ok(thm);
            }
        }
        others.push(term);
        prover.refl(term)
    }
}

/// The value of `term` at one point. If it has the same value everywhere, this is it.
fn constant_guess(prover: &mut Prover, term: Term) -> Term {
    fn at_a_point(terms: &mut crate::kernel::Terms, term: Term, known: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(&value) = known.get(&term) {
            return value;
        }
        let value = match terms.op(term) {
            Op::Var if terms.sort(term) == Sort::PROB => {
                terms.number(num_rational::BigRational::new(1.into(), 2.into()), Sort::PROB)
            }
            Op::Var | Op::Flex | Op::Apply => terms.first_value(terms.sort(term)),
            _ => terms.map_operands(term, |terms, operand| at_a_point(terms, operand, known)),
        };
        known.insert(term, value);
        value
    }
    let terms = &mut prover.kernel.terms;
    let instance = at_a_point(terms, term, &mut FxHashMap::default());
    terms.evaluate(instance).unwrap_or(term)
}
