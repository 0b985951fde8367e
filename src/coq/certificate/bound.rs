//! Inequalities, each with the `witness` from which `C.shown` computes it.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::kernel::algebra::{Fuel, Poly};
use crate::stack::deep;

/// Witnesses share their parts, but their texts do not.
const LARGEST: usize = 20_000;

pub enum Witness {
    Given(usize),
    /// A constructor with its first arguments, and the witnesses that follow them.
    Rule(String, Vec<Rc<Witness>>),
}

impl Witness {
    pub fn add_claims(&self, claims: &mut BTreeSet<usize>) {
        match self {
            Witness::Given(claim) => drop(claims.insert(*claim)),
            Witness::Rule(_, parts) => parts.iter().for_each(|part| deep(|| part.add_claims(claims))),
        }
    }

    /// `claims` are those that the checker holds, the oldest first.
    pub fn write(&self, claims: &[usize], out: &mut String) {
        let _ = match self {
            Witness::Given(claim) => write!(out, " (C.Given {})", position(claims, *claim)),
            Witness::Rule(start, parts) => {
                let _ = write!(out, " (C.{start}");
                parts.iter().for_each(|part| deep(|| part.write(claims, out)));
                write!(out, ")")
            }
        };
    }
}

pub fn position(claims: &[usize], claim: usize) -> usize {
    claims.iter().rev().take_while(|&&other| other != claim).count()
}

/// `poly` is not negative, or is positive.
#[derive(Clone)]
pub struct Bound {
    pub poly: Poly,
    pub is_strict: bool,
    pub witness: Rc<Witness>,
    size: usize,
}

impl Bound {
    pub fn given(claim: usize, is_strict: bool, poly: Poly) -> Self {
        Bound { poly, is_strict, witness: Rc::new(Witness::Given(claim)), size: 1 }
    }

    fn by(rule: String, parts: &[&Bound], is_strict: bool, poly: Poly) -> Self {
        let size = 1 + rule.len() / 16 + parts.iter().map(|part| part.size).sum::<usize>();
        let parts = parts.iter().map(|part| part.witness.clone()).collect();
        Bound { poly, is_strict, witness: Rc::new(Witness::Rule(rule, parts)), size }
    }

    pub fn positive(number: BigInt) -> Self {
        Bound::by(format!("Number {number}"), &[], true, Poly::constant(number))
    }

    pub fn square(root: &Poly, fuel: &Fuel) -> Option<Self> {
        Some(Bound::by(format!("Square {}", monomials(root)), &[], false, root.times(root, fuel).ok()?))
    }

    pub fn plus(&self, other: &Bound) -> Option<Self> {
        let (is_strict, poly) = (self.is_strict || other.is_strict, self.poly.clone().plus(&other.poly));
        Some(Bound::by("Sum".into(), &[self, other], is_strict, poly)).filter(|sum| sum.size <= LARGEST)
    }

    pub fn times(&self, other: &Bound, fuel: &Fuel) -> Option<Self> {
        if other.is_strict && other.poly == Poly::constant(1) {
            return Some(self.clone());
        }
        let (is_strict, poly) = (self.is_strict && other.is_strict, self.poly.times(&other.poly, fuel).ok()?);
        Some(Bound::by("Product".into(), &[self, other], is_strict, poly))
    }

    /// Any multiple of a polynomial that is 0, since `opposite` bounds it from the other side.
    pub fn multiple(&self, opposite: &Bound, factor: &Poly, fuel: &Fuel) -> Option<Self> {
        let poly = factor.times(&self.poly, fuel).ok()?;
        Some(Bound::by(format!("Multiple {}", monomials(factor)), &[self, opposite], false, poly))
    }

    /// As strong as it can be made if all its atoms are `whole` numbers.
    pub fn rounded(self, whole: &[bool]) -> Self {
        let varying = || self.poly.terms().filter(|(monomial, _)| !monomial.is_empty());
        let divisor = varying().fold(BigInt::zero(), |all, (_, coefficient)| all.gcd(coefficient));
        if divisor.is_zero() || divisor.is_one() && !self.is_strict || !is_whole(&self.poly, whole) {
            return self;
        }
        let mut poly = Poly::constant((self.poly.constant_part() - u8::from(self.is_strict)).div_floor(&divisor));
        varying().for_each(|(monomial, coefficient)| poly.add_term(monomial.clone(), coefficient / &divisor));
        Bound::by(format!("Rounded {divisor} {}", monomials(&poly)), &[&self], false, poly)
    }
}

pub fn is_whole(poly: &Poly, whole: &[bool]) -> bool {
    poly.terms().flat_map(|(monomial, _)| monomial).all(|&atom| whole[atom as usize])
}

pub fn monomials(poly: &Poly) -> String {
    let starts = poly.terms().map(|(monomial, coefficient)| {
        let atoms = Vec::from_iter(monomial.iter().map(u32::to_string));
        format!("(C.Mono ({coefficient}) [{}]%nat ", atoms.join("; "))
    });
    format!("{}C.Zero{}", starts.collect::<String>(), ")".repeat(poly.size()))
}
