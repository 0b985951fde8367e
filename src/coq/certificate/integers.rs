//! Where to split, if a solution gives a fraction to a whole number.
//!
//! Splitting on single unknowns need not end where they are unbounded. So the bounds that the solution just meets are
//! read as equations, and if those have no whole solution, the split is on the sum of them that shows it.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::bound::{Bound, is_whole};
use super::simplex::Model;
use crate::kernel::algebra::{Fuel, Poly};

/// A whole polynomial that `model` puts between -1 and 0, if it has such a fraction.
pub fn split(bounds: &[Bound], model: &Model, whole: &[bool], fuel: &Fuel) -> Option<Poly> {
    let mut fractions = model.0.iter().filter(|(_, value)| !value.is_integer());
    let (monomial, _) = fractions.find(|(monomial, _)| monomial.iter().all(|&atom| whole[atom as usize]))?;
    let polys = bounds.iter().map(|bound| &bound.poly);
    let mut tight = Vec::from_iter(polys.filter(|poly| is_whole(poly, whole) && model.value(poly).is_zero()));
    tight.sort_by_cached_key(|poly| {
        let opposite = poly.negated();
        !bounds.iter().any(|bound| bound.poly == opposite)
    });
    let sum = indivisible(&tight, fuel).unwrap_or_else(|| Poly::term(monomial.clone(), 1.into()));
    let above = model.value(&sum).ceil().to_integer();
    Some(sum.minus(&Poly::constant(above)))
}

/// An equation, and its coefficients in unknowns that are changed so as to keep the whole solutions.
type Equation = (Poly, BTreeMap<Vec<u32>, BigInt>);

/// A sum of monomials to which the equations give a value that is not whole.
fn indivisible(polys: &[&Poly], fuel: &Fuel) -> Option<Poly> {
    let varying =
        |poly: &Poly| poly.terms().filter(|it| !it.0.is_empty()).map(|(a, b)| (a.clone(), b.clone())).collect();
    let mut pending: Vec<Equation> = polys.iter().rev().map(|&poly| (poly.clone(), varying(poly))).collect();
    while !pending.is_empty() {
        while pending.last()?.1.len() > 1 {
            fuel.spend(pending.len() * pending.last()?.1.len()).ok()?;
            shrink_last(&mut pending)?;
        }
        let (poly, mut coefficients) = pending.pop()?;
        let Some((unknown, divisor)) = coefficients.pop_first() else { continue };
        let mut quotient = Poly::default();
        poly.terms().for_each(|(monomial, value)| quotient.add_term(monomial.clone(), value / &divisor));
        if !poly.constant_part().is_multiple_of(&divisor) {
            return Some(quotient);
        }
        for (poly, coefficients) in &mut pending {
            if let Some(factor) = coefficients.remove(&unknown) {
                *poly = quotient.times(&Poly::constant(-factor), fuel).ok()?.plus(poly);
            }
        }
    }
    None
}

/// A step of Euclid's algorithm on the coefficients of the last equation.
fn shrink_last(equations: &mut [Equation]) -> Option<()> {
    let mut others = equations.last()?.1.clone();
    let least = others.iter().min_by_key(|(_, value)| value.abs())?.0.clone();
    let divisor = others.remove(&least)?;
    for (_, coefficients) in equations {
        let Some(factor) = coefficients.get(&least).cloned() else { continue };
        for (unknown, value) in &others {
            *coefficients.entry(unknown.clone()).or_default() -= value / &divisor * &factor;
        }
        coefficients.retain(|_, value| !value.is_zero());
    }
    Some(())
}
