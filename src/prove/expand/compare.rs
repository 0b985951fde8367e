//! The reason `expand`: two terms have the same first steps, with the same continuations.

use rustc_hash::FxHashMap;

use crate::kernel::{Axiom, Equation, Op, Sort, Term, Thm};
use crate::prove::auto::{Normaliser, Parting};
use crate::prove::failure::{Derived, Failure, attempt};
use crate::prove::prover::Prover;

impl Prover {
    pub fn same_first_steps(&mut self, goal: Equation) -> Derived {
        let mut normaliser = Normaliser::default();
        let mut forms = [self.head_normal(goal.lhs)?, self.head_normal(goal.rhs)?];
        for tidy in [false, true] {
            for form in &mut forms {
                let tidied = if tidy { self.then(*form, Self::tidy_continuations)? } else { *form };
                *form = self.then(tidied, |it, form| normaliser.arrange(it, form))?;
            }
            if forms[0].rhs() == forms[1].rhs() {
                return self.meet(forms[0], forms[1]);
            }
        }
        Failure::Parted(Parting::at_first_step(self.terms(), Equation::new(forms[0].rhs(), forms[1].rhs()))).into()
    }

    /// The head normal form as a user would write it.
    pub fn first_steps(&mut self, term: Term) -> Derived {
        let form = self.head_normal(term)?;
        let form = self.then(form, Self::tidy_continuations)?;
        let form = self.then(form, |it, form| Normaliser::default().arrange(it, form))?;
        self.then(form, |it, form| {
            it.in_summands(form, &mut |it, summand| {
                it.in_body(summand, |it, body| match it.terms().split(Op::Seq, body) {
                    Some((_, Term::EPS)) => it.rewrite(Axiom::A8, body),
                    _ => it.refl(body),
                })
            })
        })
    }

    fn tidy_continuations(&mut self, form: Term) -> Derived {
        let known = &mut FxHashMap::default();
        self.in_summands(form, &mut |it, summand| {
            it.in_body(summand, |it, body| match it.terms().split(Op::Seq, body) {
                Some((action, _)) if it.terms().is_action(action) => {
                    it.inside(body, 1, |it, next| it.tidy(next, known))
                }
                _ => it.tidy(body, known),
            })
        })
    }

    /// Drops what is left of a finished process, nests sequences to the right, and evaluates closed data.
    fn tidy(&mut self, term: Term, known: &mut FxHashMap<Term, Thm>) -> Derived {
        if let Some(&thm) = known.get(&term) {
            return Ok(thm);
        }
        let mut thm = self.refl(term)?;
        while self.terms().split(Op::Seq, thm.rhs()).is_some_and(|(first, _)| self.terms().op(first) == Op::Seq) {
            thm = self.then_by(thm, Axiom::A5)?;
        }
        thm = self.then(thm, |it, term| it.inside_all(term, |it, operand| it.tidy(operand, known)))?;
        thm = self.then(thm, Self::without_unit)?;
        known.insert(term, thm);
        Ok(thm)
    }

    fn without_unit(&mut self, term: Term) -> Derived {
        let axiom = match self.terms().view(term) {
            (Op::Seq, [Term::EPS, ..]) => Axiom::A9,
            (Op::Seq, [_, Term::EPS, _]) => Axiom::A8,
            (Op::Encap, [_, Term::EPS, _]) => Axiom::D0,
            (Op::Hide, [_, Term::EPS, _]) => Axiom::T0,
            (Op::Eval, [_, Term::EPS, _]) => Axiom::V0,
            // No axiom says this. It is derivable for each finite term, by induction.
            (Op::Merge, [Term::EPS, other, _] | [other, Term::EPS, _]) if self.is_small_and_finite(other) => {
                let mut normaliser = Normaliser::default();
                let equal = attempt(normaliser.equal(self, Equation::new(term, other)))?;
                return equal.map_or_else(|| self.refl(term), Ok);
            }
            _ if self.terms().sort(term) == Sort::PROC => return self.with_value(term),
            _ => return self.refl(term),
        };
        self.rewrite(axiom, term)
    }

    fn is_small_and_finite(&self, term: Term) -> bool {
        let terms = self.terms();
        let merges =
            || terms.subterms(&[term], |_| true).into_iter().filter(|&part| terms.op(part) == Op::Merge).count();
        !terms.has_recursion(term) && terms.depth(term) <= 32 && merges() <= 2
    }
}
