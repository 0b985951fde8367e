//! Bounds that are not linear. Equations are solved, the rest are multiplied with each other, and if that is not
//! enough, a factor is split on.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::bound::{Bound, is_whole};
use super::simplex::Model;
use crate::kernel::algebra::{Fuel, Poly, factors, leading_coefficient};

const MOST_PRODUCTS: usize = 250;
/// The most monomials in a polynomial that is factored, and the most cofactors of an atom.
const LARGEST_FACTORED: usize = 24;
const MOST_COFACTORS: usize = 8;

pub fn is_linear(poly: &Poly) -> bool {
    poly.terms().all(|(monomial, _)| monomial.len() <= 1)
}

/// An equation in which `atom` has degree 1. Its coefficient is a positive number times the positive `scale`.
struct Solvable {
    atom: u32,
    equation: [Bound; 2],
    scale: Bound,
}

/// Without the atoms that equations can be solved for. This clears denominators.
pub fn reduced(mut bounds: Vec<Bound>, whole: &[bool], fuel: &Fuel) -> Option<Vec<Bound>> {
    loop {
        fuel.spend(bounds.iter().map(|bound| bound.poly.size()).sum()).ok()?;
        bounds = strongest(bounds);
        let Some(solvable) = solvable(&bounds, whole) else { break };
        bounds = bounds.into_iter().map(|bound| without(bound, &solvable, fuel)).collect::<Option<_>>()?;
    }
    Some(strongest(bounds.into_iter().map(|bound| bound.rounded(whole)).collect()))
}

/// Without those that say nothing, or are a multiple of another.
fn strongest(bounds: Vec<Bound>) -> Vec<Bound> {
    let mut kept = IndexMap::<Poly, Bound>::new();
    for bound in bounds {
        if bound.poly.as_constant().is_some_and(|it| it.is_positive() || it.is_zero() && !bound.is_strict) {
            continue;
        }
        let known = kept.entry(direction(&bound.poly)).or_insert_with(|| bound.clone());
        if bound.is_strict && !known.is_strict {
            *known = bound;
        }
    }
    kept.into_values().collect()
}

/// The same for all positive multiples of `poly`.
fn direction(poly: &Poly) -> Poly {
    let (unit, primitive) = poly.clone().primitive();
    if unit.is_negative() { primitive.negated() } else { primitive }
}

fn solvable(bounds: &[Bound], whole: &[bool]) -> Option<Solvable> {
    let known = IndexMap::<Poly, &Bound>::from_iter(bounds.iter().map(|bound| (direction(&bound.poly), bound)));
    let mut found = Vec::new();
    for (own, &bound) in &known {
        let Some(&opposite) = known.get(&own.negated()).filter(|it| !it.is_strict && !bound.is_strict) else {
            continue;
        };
        for atom in own.variables().into_iter().filter(|&atom| own.degree(atom) == 1) {
            let coefficient = leading_coefficient(own, atom);
            let scale = match coefficient.as_constant() {
                // Otherwise it would be forgotten that the atom is whole.
                _ if whole[atom as usize] && (coefficient != Poly::constant(1) || !is_whole(own, whole)) => None,
                Some(number) => number.is_positive().then(|| Bound::positive(1.into())),
                None => positive(&coefficient, &known),
            };
            found.extend(scale.map(|scale| Solvable { atom, equation: [bound.clone(), opposite.clone()], scale }));
        }
    }
    found.into_iter().max_by_key(|it| (it.scale.poly.top().is_none(), it.atom))
}

/// A strict bound on a positive multiple of `poly`. One on whole numbers has been rounded.
fn positive(poly: &Poly, known: &IndexMap<Poly, &Bound>) -> Option<Bound> {
    let own = direction(poly);
    let strict = known.get(&own).filter(|it| it.is_strict).map(|&it| it.clone());
    strict.or_else(|| {
        let rounded =
            known.values().find(|it| own.clone().minus(&it.poly).as_constant().is_some_and(|it| it.is_positive()))?;
        rounded.plus(&Bound::positive(own.clone().minus(&rounded.poly).constant_part()))
    })
}

fn without(mut bound: Bound, Solvable { atom, equation, scale }: &Solvable, fuel: &Fuel) -> Option<Bound> {
    if bound.poly.degree(*atom) == 0 {
        return Some(bound);
    }
    let unit = |poly: &Poly| poly.clone().primitive().0.abs();
    let [up, down] = equation;
    let (up, down) = match [unit(&up.poly), unit(&down.poly)] {
        [a, b] if a == b => (up.clone(), down.clone()),
        [a, b] => (up.times(&Bound::positive(b), fuel)?, down.times(&Bound::positive(a), fuel)?),
    };
    let factor = scale.times(&Bound::positive(unit(&leading_coefficient(&up.poly, *atom))), fuel)?;
    while let Some(lower) = bound.poly.degree(*atom).checked_sub(1) {
        let shift = Poly::term(vec![*atom; lower], -unit(&scale.poly));
        let cancelling = leading_coefficient(&bound.poly, *atom).times(&shift, fuel).ok()?;
        bound = bound.times(&factor, fuel)?.plus(&up.multiple(&down, &cancelling, fuel)?)?;
    }
    Some(bound)
}

/// The factors of the bounds that have several, each as often as it occurs.
pub fn factored(bounds: &[Bound], fuel: &Fuel) -> Vec<Vec<Poly>> {
    let polys = bounds.iter().map(|it| &it.poly).filter(|it| !is_linear(it) && it.size() <= LARGEST_FACTORED);
    polys.filter_map(|poly| Some(factors(poly.clone(), fuel).ok()?.1)).filter(|it| it.len() > 1).collect()
}

/// `bounds`, with squares and with those products whose monomials divide one that is there already.
pub fn multiplied(bounds: &[Bound], factored: &[Vec<Poly>], fuel: &Fuel) -> Option<Vec<Bound>> {
    let known = BTreeSet::from_iter(bounds.iter().flat_map(|it| it.poly.terms()).map(|(monomial, _)| monomial));
    let fits = |poly: &Poly| poly.terms().rev().all(|(monomial, _)| known.iter().any(|it| divides(monomial, it)));
    let repeated =
        factored.iter().flat_map(|all| all.iter().filter(|&it| all.iter().filter(|&other| other == it).count() > 1));
    let doubled = known.iter().flat_map(|it| it.windows(2)).filter(|it| it[0] == it[1]).map(|it| Poly::variable(it[0]));
    let roots = IndexSet::<Poly>::from_iter(repeated.cloned().chain(doubled));
    let squares = roots.iter().map(|root| Bound::square(root, fuel));
    let mut all: Vec<Bound> = bounds.iter().cloned().map(Some).chain(squares).collect::<Option<_>>()?;
    // For each product, the first factor that it may still be given.
    let (count, mut firsts, mut next) = (all.len(), Vec::from_iter(0..all.len()), 0);
    while next < all.len() && all.len() < count + MOST_PRODUCTS {
        for at in firsts[next]..count {
            let product = all[next].times(&all[at], fuel)?;
            if fits(&product.poly) && all[at].poly.top().and(all[next].poly.top()).is_some() {
                all.push(product);
                firsts.push(at);
            }
        }
        next += 1;
    }
    Some(all)
}

/// Both have their atoms in descending order.
fn divides(part: &[u32], monomial: &[u32]) -> bool {
    let mut atoms = monomial.iter();
    part.iter().all(|atom| atoms.any(|other| other == atom))
}

/// Polynomials whose signs may show that `model` gets a product wrong, the most promising first. The products take
/// turns by the number of earlier splits, so that none is put off for ever.
pub fn splits(bounds: &[Bound], factored: &[Vec<Poly>], model: &Model, turn: usize, fuel: &Fuel) -> Vec<Poly> {
    let mut wrong = Vec::new();
    for (y, x) in cofactors(bounds) {
        let Ok(product) = x.times(&y, fuel).map(|it| model.value(&it)) else { break };
        if product != model.value(&x) * model.value(&y) {
            wrong.push((x, y, product));
        }
    }
    let first = turn.checked_rem(wrong.len()).unwrap_or(0);
    wrong.rotate_left(first);
    let signs = factored.iter().flatten().chain(wrong.iter().map(|(_, y, _)| y));
    let mut all = Vec::from_iter(signs.flat_map(|it| [it.clone(), it.negated()]));
    for (x, y, product) in &wrong {
        let (at_x, at_y) = (model.value(x), model.value(y));
        // Between the value that `x` has, and the one that would make the product right.
        let fitting = (!at_y.is_zero()).then(|| product / &at_y);
        let near = fitting.map(|it| if at_x > it { it.floor() + BigRational::one() } else { it.ceil() });
        all.extend(near.and_then(|it| beyond(x, &it, fuel)));
        let exact = [beyond(x, &at_x, fuel), beyond(y, &at_y, fuel)].into_iter().flatten();
        all.extend(exact.flat_map(|it| [it.negated(), it]));
    }
    all
}

/// A positive multiple of `poly - value`.
fn beyond(poly: &Poly, value: &BigRational, fuel: &Fuel) -> Option<Poly> {
    let scaled = poly.times(&Poly::constant(value.denom().clone()), fuel).ok()?;
    Some(scaled.minus(&Poly::constant(value.numer().clone())))
}

/// Each atom in a product, with what a bound multiplies it by, and with the differences of those.
fn cofactors(bounds: &[Bound]) -> Vec<(Poly, Poly)> {
    let mut sums = IndexMap::<u32, IndexSet<Poly>>::new();
    for poly in bounds.iter().map(|bound| &bound.poly).filter(|poly| !is_linear(poly)) {
        for atom in poly.variables() {
            let mut sum = Poly::default();
            for (monomial, coefficient) in poly.terms().filter(|(monomial, _)| monomial.len() > 1) {
                let Some(at) = monomial.iter().position(|&it| it == atom) else { continue };
                sum.add_term([&monomial[..at], &monomial[at + 1..]].concat(), coefficient.clone());
            }
            sums.entry(atom).or_default().extend((!sum.is_zero()).then(|| sum.primitive().1));
        }
    }
    let mut pairs = Vec::new();
    for (atom, mut sums) in sums {
        sums.truncate(MOST_COFACTORS);
        let differences =
            sums.iter().enumerate().flat_map(|(at, sum)| sums.iter().take(at).map(|it| sum.clone().minus(it)));
        pairs.extend(differences.chain(sums.iter().cloned()).map(|sum| (Poly::variable(atom), sum)));
    }
    pairs.sort_by_key(|(_, sum)| sum.size() == 1);
    pairs
}
