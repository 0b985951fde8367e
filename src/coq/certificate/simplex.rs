//! Solves bounds over the rationals, with each monomial as an unknown of its own, or adds them up to an absurd one.
//!
//! This is the simplex method with Bland's rule. Each bound has a slack that must not be negative. A strict one has to
//! exceed a margin, which is taken to be smaller than any number until a solution is read off.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::bound::Bound;
use crate::kernel::algebra::{Fuel, Poly};

/// A value for each monomial. Any other has the product of its atoms, and an atom that is left out is 0.
#[derive(Default)]
pub struct Model(pub BTreeMap<Vec<u32>, BigRational>);

impl Model {
    pub fn product(&self, monomial: &[u32]) -> BigRational {
        monomial.iter().map(|&atom| self.0.get(&[atom][..]).cloned().unwrap_or_default()).product()
    }

    pub fn value(&self, poly: &Poly) -> BigRational {
        let value = |monomial| self.0.get(monomial).cloned().unwrap_or_else(|| self.product(monomial));
        poly.terms().map(|(monomial, coefficient)| value(monomial) * coefficient).sum()
    }

    pub fn has_true_products(&self) -> bool {
        self.0.iter().all(|(monomial, value)| monomial.len() == 1 || *value == self.product(monomial))
    }
}

pub enum Outcome {
    Solved(Model),
    Absurd(Bound),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    One,
    Margin,
    Free(usize),
    Slack(usize),
}

/// `own` times `scale`, which is positive, is the sum. The other unknowns in it are 0 in the current solution.
struct Row {
    own: Column,
    scale: BigInt,
    sum: BTreeMap<Column, BigInt>,
}

impl Row {
    fn part(&self, column: Column) -> BigRational {
        BigRational::new(self.sum.get(&column).cloned().unwrap_or_default(), self.scale.clone())
    }

    fn is_violated(&self) -> bool {
        let leading = self.sum.first_key_value().filter(|(column, _)| **column <= Column::Margin);
        matches!(self.own, Column::Slack(_)) && leading.is_some_and(|(_, value)| value.is_negative())
    }

    /// An unknown by which its value can be raised.
    fn lever(&self) -> Option<Column> {
        let helps = |(column, value): &(&Column, &BigInt)| match column {
            Column::Slack(_) => value.is_positive(),
            _ => matches!(column, Column::Free(_)),
        };
        self.sum.iter().find(helps).map(|(column, _)| *column)
    }

    fn solved_for(mut self, column: Column) -> Row {
        let scale = self.sum.remove(&column).unwrap_or_default();
        self.sum.insert(self.own, -self.scale);
        if scale.is_positive() {
            self.sum.values_mut().for_each(|value| *value = -&*value);
        }
        Row { own: column, scale: scale.abs(), sum: self.sum }
    }

    fn substitute(&mut self, other: &Row, fuel: &Fuel) -> Option<()> {
        let Some(factor) = self.sum.remove(&other.own) else { return Some(()) };
        fuel.spend((self.sum.len() + other.sum.len()) * (1 + (factor.bits() + other.scale.bits()) as usize / 32))
            .ok()?;
        self.sum.values_mut().chain([&mut self.scale]).for_each(|value| *value *= &other.scale);
        other.sum.iter().for_each(|(column, value)| *self.sum.entry(*column).or_default() += value * &factor);
        self.sum.retain(|_, value| !value.is_zero());
        let common = self.sum.values().fold(self.scale.clone(), |all, it| if all.is_one() { all } else { all.gcd(it) });
        if !common.is_one() {
            self.sum.values_mut().chain([&mut self.scale]).for_each(|value| *value /= &common);
        }
        Some(())
    }
}

pub fn solve(bounds: &[Bound], fuel: &Fuel) -> Option<Outcome> {
    fuel.spend(bounds.iter().map(|bound| 1 + bound.poly.size()).sum()).ok()?;
    let (mut monomials, mut rows) = (IndexSet::new(), Vec::new());
    for at in tightest(bounds) {
        let bound = &bounds[at];
        let sum = bound.poly.terms().map(|(monomial, coefficient)| {
            let column =
                if monomial.is_empty() { Column::One } else { Column::Free(monomials.insert_full(monomial).0) };
            (column, coefficient.clone())
        });
        let sum = sum.chain(bound.is_strict.then(|| (Column::Margin, -BigInt::one()))).collect();
        rows.push(Row { own: Column::Slack(at), scale: BigInt::one(), sum });
    }
    loop {
        fuel.spend(1 + rows.len() / 8).ok()?;
        let violated = Vec::from_iter((0..rows.len()).filter(|&at| rows[at].is_violated()));
        if let Some(&stuck) = violated.iter().find(|&&at| rows[at].lever().is_none()) {
            return absurd(&rows[stuck], bounds, fuel).map(Outcome::Absurd);
        }
        let Some(at) = violated.into_iter().min_by_key(|&at| rows[at].own) else { break };
        let (lever, row) = (rows[at].lever()?, rows.swap_remove(at));
        let solved = row.solved_for(lever);
        rows.iter_mut().try_for_each(|row| row.substitute(&solved, fuel))?;
        rows.push(solved);
    }
    Some(Outcome::Solved(read_off(&rows, &monomials)))
}

/// The positions of the bounds that no other improves on by its constant alone.
fn tightest(bounds: &[Bound]) -> impl Iterator<Item = usize> {
    let (mut best, slack) = (IndexMap::new(), |at: usize| (bounds[at].poly.constant_part(), !bounds[at].is_strict));
    for (at, bound) in bounds.iter().enumerate() {
        let varying = Vec::from_iter(bound.poly.terms().filter(|(monomial, _)| !monomial.is_empty()));
        let known = best.entry(varying).or_insert(at);
        *known = std::cmp::min_by_key(*known, at, |&it| slack(it));
    }
    best.into_values()
}

/// The slack of `row` and those in its sum, all of which lower it, add up to a number that is too small.
fn absurd(row: &Row, bounds: &[Bound], fuel: &Fuel) -> Option<Bound> {
    let factors = row.sum.iter().map(|(column, value)| (*column, -value)).chain([(row.own, row.scale.clone())]);
    let parts = factors.filter_map(|(column, factor)| match column {
        Column::Slack(at) => Some(bounds[at].times(&Bound::positive(factor), fuel)),
        _ => None,
    });
    parts.reduce(|sum, part| sum?.plus(&part?))?
}

fn read_off(rows: &[Row], monomials: &IndexSet<&Vec<u32>>) -> Model {
    let limiting =
        rows.iter().filter(|row| matches!(row.own, Column::Slack(_)) && row.part(Column::Margin).is_negative());
    let margin =
        limiting.map(|row| -row.part(Column::One) / row.part(Column::Margin)).fold(BigRational::one(), Ord::min);
    let mut values = BTreeMap::from_iter(monomials.iter().map(|&monomial| (monomial.clone(), BigRational::zero())));
    for row in rows {
        if let Column::Free(at) = row.own {
            values.insert(monomials[at].clone(), row.part(Column::One) + row.part(Column::Margin) * &margin);
        }
    }
    Model(values)
}
