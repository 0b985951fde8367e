//! A bag is read as how often it holds each value that matters: those that are listed or looked up, and for each two
//! bags that are compared, one at which they differ if they do.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::atoms::{Reader, Source};
use super::formula::{Formula, Number};
use crate::coq::writer::list;
use crate::kernel::{Op, Sort, Term};
use crate::stack::deep;

#[derive(Default)]
pub struct Bags {
    values: IndexSet<Term>,
    /// The members of `bag(..)`. They are many, so they join `values` only once a search has failed.
    listed: IndexSet<Term>,
    equations: Vec<Term>,
    /// The equations, each with the values at which it has been used.
    used: FxHashSet<(Term, Term)>,
}

impl Reader<'_, '_> {
    /// What is known of `term`, which is `value in bag`.
    pub fn member(&mut self, term: Term, value: Term, bag: Term) -> Option<()> {
        let is_held = Number::whole(Sort::NAT, 0).below(&self.often(bag, value)?);
        let formula = self.formula(term)?.joined(Op::Iff, is_held);
        self.bag_law("has", value, &[bag, value], formula)
    }

    /// What is known of `term`, which is `one = other`, if it is false.
    pub fn same_bags(&mut self, term: Term, one: Term, other: Term) -> Option<()> {
        let sort = self.terms().sort(one);
        let element = self.terms().signature().element(sort)?;
        let (value, proof) =
            self.law("other_bag", Some(element), &[one, other]).and_then(|it| self.witness(&it, element))?;
        let formula = self.as_often(one, other, value)?.implies(self.formula(term)?);
        self.bags.equations.push(term);
        self.know(formula, proof)
    }

    /// Adds that equal bags hold each value that matters equally often.
    pub fn compare_bags(&mut self) -> Option<()> {
        loop {
            let (Bags { values, equations, used, .. }, terms) = (&self.bags, self.writer.terms());
            let fits = |&(equation, value): &(Term, Term)| {
                terms.signature().element(terms.sort(terms.operands(equation)[0])) == Some(terms.sort(value))
            };
            let pairs = equations.iter().flat_map(|&equation| values.iter().map(move |&value| (equation, value)));
            let pending = Vec::from_iter(pairs.filter(fits).filter(|pair| !used.contains(pair)));
            if pending.is_empty() {
                return Some(());
            }
            for (equation, value) in pending {
                self.bags.used.insert((equation, value));
                let (one, other) = self.terms().split(Op::Eq, equation)?;
                let formula = self.formula(equation)?.implies(self.as_often(one, other, value)?);
                self.bag_law("same_bag", value, &[one, other, value], formula)?;
            }
        }
    }

    pub fn heed_listed_members(&mut self) {
        self.bags.values.extend(&self.bags.listed);
    }

    pub fn values_in_bags(&self) -> impl Iterator<Item = Term> {
        self.bags.values.iter().copied()
    }

    fn as_often(&mut self, one: Term, other: Term, value: Term) -> Option<Formula> {
        Some(self.often(one, value)?.same(&self.often(other, value)?))
    }

    fn bag_law(&mut self, name: &str, value: Term, terms: &[Term], formula: Formula) -> Option<()> {
        let element = self.terms().sort(value);
        self.law(name, Some(element), terms).and_then(|law| self.know(formula, law))
    }

    fn often(&mut self, bag: Term, value: Term) -> Option<Number> {
        let (bag, element) = (self.unfolded(bag)?, self.terms().sort(value));
        if let Some(at) = self.atoms.get_index_of(&Source::Often(bag, value)) {
            return Some(Number::atom(Sort::NAT, at));
        }
        self.bags.values.insert(value);
        let text = self.law("often", Some(element), &[bag, value])?;
        let own = Number::atom(Sort::NAT, self.add_atom(Source::Often(bag, value), "Nat", text)?);
        deep(|| self.explain_often(bag, value, &own)).map(|()| own)
    }

    fn explain_often(&mut self, bag: Term, value: Term, own: &Number) -> Option<()> {
        let (op, [a, b, _]) = self.terms().view(bag);
        match op {
            Op::Add => {
                let formula = own.same(&self.often(a, value)?.plus(&self.often(b, value)?));
                self.bag_law("plus", value, &[a, b, value], formula)
            }
            Op::Sub => {
                let (all, taken, none) = (self.often(a, value)?, self.often(b, value)?, Number::whole(Sort::NAT, 0));
                let formula = taken.up_to(&all).chooses(own.plus(&taken).same(&all), own.same(&none));
                self.bag_law("minus", value, &[a, b, value], formula)
            }
            Op::Bag => self.explain_listed(bag, value, own),
            Op::If => self.explain(bag),
            _ => self.explain(bag).and_then(|()| self.explain_unknown(bag, value, own)),
        }
    }

    fn explain_listed(&mut self, bag: Term, value: Term, own: &Number) -> Option<()> {
        let (members, element) = (self.terms().operands(bag)[0], self.terms().sort(value));
        let Some((first, rest)) = self.terms().split(Op::Cons, members) else {
            return self.bag_law("empty", value, &[value], own.same(&Number::whole(Sort::NAT, 0)));
        };
        self.bags.listed.insert(first);
        let smaller = self.terms().rebuild(bag, [rest, Term::ILL, Term::ILL]);
        let others = self.often(smaller, value)?;
        let one_more = own.same(&others.plus(&Number::whole(Sort::NAT, 1)));
        let formula = self.equal(value, first)?.chooses(one_more, own.same(&others));
        let rest: Option<Vec<_>> =
            Vec::from_iter(self.terms().members(rest)).into_iter().map(|it| self.text(it)).collect();
        let (rest, law) = (list(&self.writer.sort(element), &rest?), self.law("listed", Some(element), &[first])?);
        let value = self.text(value)?;
        self.know(formula, format!("({law} {rest} {value})"))
    }

    /// It holds equal values equally often.
    fn explain_unknown(&mut self, bag: Term, value: Term, own: &Number) -> Option<()> {
        for other in Vec::from_iter(self.values_in_bags()) {
            if other != value && self.atoms.contains_key(&Source::Often(bag, other)) {
                let formula = self.equal(value, other)?.implies(own.same(&self.often(bag, other)?));
                self.bag_law("same_member", value, &[bag, value, other], formula)?;
            }
        }
        Some(())
    }
}
