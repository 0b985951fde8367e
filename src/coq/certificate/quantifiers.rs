//! A quantifier is read at a value that settles it, and is tried at others: all those of a small sort, those at hand,
//! and the whole numbers around each point where a comparison in its body changes.

use indexmap::IndexSet;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::atoms::{Reader, Source, is_kept_by_substitution};
use super::formula::{Formula, Shape};
use crate::coq::term::bare;
use crate::kernel::algebra::Poly;
use crate::kernel::{Op, Sort, SortDef, Term, Terms};
use crate::stack::deep;

/// The most values at which a quantifier is tried in one round.
const MOST_VALUES: usize = 64;

pub struct Quantifier {
    term: Term,
    /// The value that settles it.
    witness: Term,
    /// What is compared with 0 in its body at that value, and in the facts about the atoms there.
    compared: IndexSet<Poly>,
    tried: IndexSet<Term>,
}

impl Reader<'_, '_> {
    pub fn quantifier(&mut self, term: Term) -> Option<()> {
        let (body, sort) = (self.terms().operands(term)[0], self.terms().bound_sort(term));
        if self.terms().loose(term) > 0 || !is_kept_by_substitution(self.terms(), body) {
            return Some(());
        }
        let (witness, proof) = self.quantifier_law(term, "witness").and_then(|law| self.witness(&law, sort))?;
        let known = self.facts.len();
        let (whole, body) = (self.formula(term)?, self.body_at(term, witness)?);
        let compared = comparisons(self.facts[known..].iter().map(|fact| &fact.formula).chain([&body]).collect());
        self.quantifiers.push(Quantifier { term, witness, compared, tried: IndexSet::from([witness]) });
        let is_some = self.terms().op(term) == Op::Exists;
        self.know(if is_some { whole.implies(body) } else { body.implies(whole) }, proof)
    }

    /// Tries each quantifier so far at the values that suggest themselves now.
    pub fn instantiate(&mut self) -> Option<()> {
        let at_hand = IndexSet::<Term>::from_iter(self.unknowns.iter().copied().chain(self.values_in_bags()));
        for at in 0..self.quantifiers.len() {
            let Quantifier { term, witness, .. } = self.quantifiers[at];
            for value in self.candidates(at, witness, &at_hand) {
                if self.terms().loose(value) > 0 || !self.quantifiers[at].tried.insert(value) {
                    continue;
                }
                let (whole, body) = (self.formula(term)?, self.body_at(term, value)?);
                let proof = format!("({} {})", self.quantifier_law(term, "instance")?, self.text(value)?);
                let is_some = self.terms().op(term) == Op::Exists;
                self.know(if is_some { body.implies(whole) } else { whole.implies(body) }, proof)?;
            }
        }
        Some(())
    }

    fn quantifier_law(&mut self, term: Term, name: &str) -> Option<String> {
        let (text, is_some) = (self.text(term)?, self.terms().op(term) == Op::Exists);
        let (_, sort_and_body) = bare(&text).split_once(' ')?;
        Some(format!("(Laws.{}_{name} {sort_and_body})", if is_some { "some" } else { "every" }))
    }

    fn body_at(&mut self, quantifier: Term, value: Term) -> Option<Formula> {
        let body = self.terms().operands(quantifier)[0];
        let instance = with_value(self.terms(), body, value, 0);
        self.formula(instance)
    }

    /// Values for `place`, which is the witness of the quantifier `at`, or a part of it.
    fn candidates(&mut self, at: usize, place: Term, at_hand: &IndexSet<Term>) -> Vec<Term> {
        let (sort, witness) = (self.terms().sort(place), self.quantifiers[at].witness);
        let terms = self.writer.terms();
        let fits = |&it: &Term| terms.sort(it) == sort && !terms.variables(&[it]).contains(&witness);
        let near = Vec::from_iter(at_hand.iter().copied().filter(fits));
        let all = match self.definition(sort) {
            SortDef::BuiltIn(_) if sort == Sort::BOOL => vec![Term::FALSE, Term::TRUE],
            SortDef::BuiltIn(_) => {
                let small = [0, 1, 2].map(|value| self.terms().integer(value, sort));
                [self.turning_points(at, place), near, small.into()].concat()
            }
            SortDef::Enum { variants, .. } => {
                let each = (0..variants.len()).map(|position| self.terms().variant(sort, position));
                if variants.len() <= MOST_VALUES { each.collect() } else { near.into_iter().chain(each).collect() }
            }
            SortDef::Bag(_) => [near, vec![self.terms().first_value(sort)]].concat(),
            SortDef::Tuple(parts) => [near, self.tuples(at, place, parts.len(), at_hand)].concat(),
        };
        IndexSet::<Term>::from_iter(all).into_iter().take(MOST_VALUES).collect()
    }

    /// Those whose parts are early among their candidates come first.
    fn tuples(&mut self, at: usize, place: Term, width: usize, at_hand: &IndexSet<Term>) -> Vec<Term> {
        let mut tuples = vec![(0, Vec::new())];
        for position in 0..width as u32 {
            let part = self.terms().part(place, position);
            let values = deep(|| self.candidates(at, part, at_hand));
            let longer = |(rank, start): &(usize, Vec<Term>)| {
                Vec::from_iter(values.iter().zip(*rank..).map(|(&it, rank)| (rank, [&start[..], &[it]].concat())))
            };
            tuples = tuples.iter().flat_map(longer).collect();
            tuples.sort_by_key(|(rank, _)| *rank);
            tuples.truncate(MOST_VALUES);
        }
        tuples.iter().map(|(_, parts)| self.terms().tuple(parts)).collect()
    }

    fn turning_points(&mut self, at: usize, place: Term) -> Vec<Term> {
        let Some(variable) = self.atoms.get_index_of(&Source::Term(place)) else { return Vec::new() };
        let (sort, mut points) = (self.terms().sort(place), Vec::new());
        for shift in [0, 1, -1] {
            for poly in self.quantifiers[at].compared.clone() {
                let [rest, slope] = &poly.coefficients(variable as u32)[..] else { continue };
                let is_falling = slope.terms().all(|(_, it)| it.is_negative());
                let (rest, slope) =
                    if is_falling { (rest.clone(), slope.negated()) } else { (rest.negated(), slope.clone()) };
                let Ok(step) = slope.times(&Poly::constant(shift), self.fuel) else { continue };
                let Some(above) = self.written(at, &rest.plus(&step), sort) else { continue };
                let is_one = slope == Poly::constant(1);
                let below = self.written(at, &slope, sort);
                points.extend(below.map(|it| if is_one { above } else { self.terms().binary(Op::Div, above, it) }));
            }
        }
        points
    }

    /// `poly` as a term, if its atoms have this sort and do not depend on the witness of the quantifier `at`.
    fn written(&mut self, at: usize, poly: &Poly, sort: Sort) -> Option<Term> {
        let (terms, witness, mut sums) = (self.writer.terms_mut(), self.quantifiers[at].witness, [None, None]);
        for (monomial, coefficient) in poly.terms() {
            let size = coefficient.abs();
            let mut product = (!size.is_one() || monomial.is_empty()).then(|| terms.integer(size, sort));
            for &variable in monomial {
                let &Source::Term(atom) = self.atoms.get_index(variable as usize)?.0 else { return None };
                if terms.sort(atom) != sort || terms.variables(&[atom]).contains(&witness) {
                    return None;
                }
                product = Some(product.map_or(atom, |it| terms.binary(Op::Mul, it, atom)));
            }
            let (sum, product) = (&mut sums[usize::from(coefficient.is_negative())], product?);
            *sum = Some(sum.map_or(product, |it| terms.binary(Op::Add, it, product)));
        }
        let added = sums[0].unwrap_or_else(|| terms.integer(BigInt::zero(), sort));
        Some(sums[1].map_or(added, |taken| terms.binary(Op::Sub, added, taken)))
    }
}

fn comparisons(mut pending: Vec<&Formula>) -> IndexSet<Poly> {
    let mut found = IndexSet::new();
    while let Some(formula) = pending.pop() {
        match &*formula.shape {
            Shape::Always(_) => {}
            Shape::Not(inner) => pending.push(inner),
            Shape::Joined(_, one, other) => pending.extend([other, one]),
            Shape::Compare(_, poly) => drop(found.insert(poly.clone())),
        }
    }
    found
}

/// `term`, which stands below `depth` binders in the body of a quantifier, with `value` for the variable of that one.
fn with_value(terms: &mut Terms, term: Term, value: Term, depth: u32) -> Term {
    match terms.op(term) {
        _ if terms.loose(term) <= depth => term,
        Op::Bound => value,
        op => terms.map_operands(term, |terms, it| with_value(terms, it, value, depth + u32::from(op.is_binder()))),
    }
}
