//! Splits the facts and the negated goal into cases until the bounds in each are absurd.
//!
//! A solution of the bounds so far shows where to split next. A split that the proof of one of its cases does not use
//! is dropped, and so is its other case.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;

use num_traits::{Signed, Zero};

use super::bound::{Bound, monomials, position};
use super::formula::{Claim, Formula, Relation, Shape};
use super::simplex::{Model, Outcome, solve};
use super::{integers, products};
use crate::kernel::Op;
use crate::kernel::algebra::{Fuel, Poly};
use crate::stack::deep;

/// The most splits on a polynomial that lead to one case.
const MOST_CUTS: usize = 60;

pub struct Refutation {
    /// The positions of the facts that it uses.
    pub facts: Vec<usize>,
    pub text: String,
}

/// `whole` says which atoms are whole numbers.
pub fn refute(facts: &[Formula], goal: &Formula, whole: &[bool], fuel: &Fuel) -> Option<Refutation> {
    let mut search = Search { claims: Vec::new(), bounds: Vec::new(), cuts: Vec::new(), whole, fuel };
    facts.iter().for_each(|fact| search.add(Claim::Said(true, fact.clone())));
    search.add(Claim::Said(false, goal.clone()));
    let proof = search.refute()?;
    let used = Vec::from_iter(proof.used.iter().copied().filter(|&claim| claim < facts.len()));
    let mut text = String::new();
    proof.step.write(&mut used.iter().rev().copied().chain([facts.len()]).collect(), &mut text);
    Some(Refutation { facts: used, text: text.trim_start().into() })
}

enum Split {
    Open(usize),
    Cut(Poly),
}

enum Step {
    Absurd(Bound),
    /// Each case has the numbers of the claims that it adds.
    Split(Split, Vec<(Range<usize>, Step)>),
}

impl Step {
    /// `claims` are those that the checker holds, the oldest first.
    fn write(&self, claims: &mut Vec<usize>, out: &mut String) {
        match self {
            Step::Absurd(bound) => {
                out.push_str(" (C.Absurd");
                bound.witness.write(claims, out);
            }
            Step::Split(split, cases) => {
                let _ = match split {
                    Split::Open(claim) => write!(out, " (C.Open {}", position(claims, *claim)),
                    Split::Cut(poly) => write!(out, " (C.Cut {}", monomials(poly)),
                };
                for (added, step) in cases {
                    claims.extend(added.clone().rev());
                    deep(|| step.write(claims, out));
                    claims.truncate(claims.len() - added.len());
                }
                out.push_str(&" C.Done".repeat(2 - cases.len()));
            }
        }
        out.push(')');
    }
}

struct Proof {
    step: Step,
    /// The claims that it rests on.
    used: BTreeSet<usize>,
}

impl Proof {
    fn absurd(bound: Bound) -> Self {
        let mut used = BTreeSet::new();
        bound.witness.add_claims(&mut used);
        Proof { step: Step::Absurd(bound), used }
    }
}

/// A formula with its truth value, and into how many cases that splits.
type Pending = (bool, Formula, usize);

struct Search<'a> {
    /// `None` for a bound, and for a formula that has been opened.
    claims: Vec<Option<Pending>>,
    bounds: Vec<Bound>,
    cuts: Vec<Poly>,
    whole: &'a [bool],
    fuel: &'a Fuel,
}

impl Search<'_> {
    fn add(&mut self, claim: Claim) {
        let pending = match claim {
            Claim::Said(truth, formula) => Some((truth, formula.clone(), formula.cases(truth).len())),
            Claim::Bound(is_strict, poly) => {
                self.bounds.push(Bound::given(self.claims.len(), is_strict, poly).rounded(self.whole));
                None
            }
        };
        self.claims.push(pending);
    }

    /// The latest formula that has not been opened and is `wanted`.
    fn pending(&self, wanted: impl Fn(&Pending) -> bool) -> Option<usize> {
        self.claims.iter().rposition(|claim| claim.as_ref().is_some_and(&wanted))
    }

    fn refute(&mut self) -> Option<Proof> {
        self.fuel.spend(10 + self.claims.len() / 16).ok()?;
        if let Some(claim) = self.pending(|&(.., count)| count < 2) {
            return self.open(claim);
        }
        let model = match solve(&self.bounds, self.fuel)? {
            Outcome::Absurd(bound) => return Some(Proof::absurd(bound)),
            Outcome::Solved(model) => model,
        };
        if let Some(claim) = self.pending(|(truth, formula, _)| self.holds(formula, &model) != *truth) {
            return self.open(claim);
        }
        if model.has_true_products() {
            return self.cut(integers::split(&self.bounds, &model, self.whole, self.fuel)?);
        }
        // A formula that the solution meets may do so by a wrong product.
        if let Some(claim) = self.pending(|_| true) { self.open(claim) } else { self.multiply() }
    }

    fn multiply(&mut self) -> Option<Proof> {
        let (whole, fuel) = (self.whole, self.fuel);
        let bounds = products::reduced(self.bounds.clone(), whole, fuel)?;
        if let Outcome::Absurd(bound) = solve(&bounds, fuel)? {
            return Some(Proof::absurd(bound));
        }
        let factored = products::factored(&bounds, fuel);
        let model = match solve(&products::multiplied(&bounds, &factored, fuel)?, fuel)? {
            Outcome::Absurd(bound) => return Some(Proof::absurd(bound)),
            Outcome::Solved(model) => model,
        };
        let splits = products::splits(&bounds, &factored, &model, self.cuts.len(), fuel);
        let split = splits.into_iter().find(|poly| self.is_new(poly, &bounds));
        self.cut(split.or_else(|| integers::split(&bounds, &model, whole, fuel))?)
    }

    fn is_new(&self, poly: &Poly, bounds: &[Bound]) -> bool {
        let cases = [(false, poly.clone()), (true, poly.negated())];
        let cases = cases.map(|(is_strict, poly)| Bound::given(0, is_strict, poly).rounded(self.whole));
        let is_known = |case: &Bound| bounds.iter().any(|it| it.poly == case.poly && it.is_strict >= case.is_strict);
        !self.cuts.contains(poly) && !cases.iter().any(is_known)
    }

    fn holds(&self, formula: &Formula, model: &Model) -> bool {
        let _ = self.fuel.spend(1);
        let holds = |part| deep(|| self.holds(part, model));
        match &*formula.shape {
            Shape::Always(truth) => *truth,
            Shape::Not(inner) => !holds(inner),
            Shape::Joined(Op::And, one, other) => holds(one) && holds(other),
            Shape::Joined(Op::Or, one, other) => holds(one) || holds(other),
            Shape::Joined(Op::Implies, one, other) => !holds(one) || holds(other),
            Shape::Joined(_, one, other) => holds(one) == holds(other),
            Shape::Compare(Relation::Below, poly) => model.value(poly).is_positive(),
            Shape::Compare(Relation::UpTo, poly) => !model.value(poly).is_negative(),
            Shape::Compare(Relation::Same, poly) => model.value(poly).is_zero(),
        }
    }

    fn open(&mut self, claim: usize) -> Option<Proof> {
        let (truth, formula, count) = self.claims[claim].take()?;
        let proof = self.split(Split::Open(claim), formula.cases(truth));
        self.claims[claim] = Some((truth, formula, count));
        proof
    }

    fn cut(&mut self, poly: Poly) -> Option<Proof> {
        if self.cuts.len() >= MOST_CUTS {
            return None;
        }
        self.cuts.push(poly.clone());
        let cases = vec![vec![Claim::Bound(false, poly.clone())], vec![Claim::Bound(true, poly.negated())]];
        let proof = self.split(Split::Cut(poly), cases);
        self.cuts.pop();
        proof
    }

    fn split(&mut self, split: Split, cases: Vec<Vec<Claim>>) -> Option<Proof> {
        let (claims, bounds, mut steps) = (self.claims.len(), self.bounds.len(), Vec::new());
        let mut used = if let Split::Open(claim) = split { BTreeSet::from([claim]) } else { BTreeSet::new() };
        for case in cases {
            let added = claims..claims + case.len();
            case.into_iter().for_each(|claim| self.add(claim));
            let mut proof = deep(|| self.refute())?;
            self.claims.truncate(claims);
            self.bounds.truncate(bounds);
            if proof.used.split_off(&claims).is_empty() {
                return Some(proof);
            }
            used.append(&mut proof.used);
            steps.push((added, proof.step));
        }
        Some(Proof { step: Step::Split(split, steps), used })
    }
}
