//! The sum over an infinite sort: one state, with the steps and the termination of each outcome of each instance.
//!
//! The laws are those of μCRL. Here they need bodies that are resolved, since a sum makes no toss of its own.

use std::sync::Arc;

use super::Extension;
use crate::kernel::rules::refusal::{Refusal, Ruling};
use crate::kernel::rules::{Inference, Infinite, Kernel, Side, Thm};
use crate::kernel::term::{Equation, Op, Term, flag};

#[derive(Clone, Copy)]
pub enum SumLaw {
    /// `sum(d: x) = sum(d: x) + sum(d: x)`
    Double,
    /// `sum(d: x) = x`, if `x` has no `d`.
    Constant,
    /// `sum(d: x) = sum(d: x) + x[d := e]`
    Absorb(Term),
    /// `sum(d: x + y) = sum(d: x) + sum(d: y)`
    Split,
    /// `sum(d: phi :-> x) = (phi :-> x)[d := e]`, if `phi` implies `d = e`.
    Eliminate(Term),
    /// An operator moves into the sum that is its operand at this position.
    Enter(usize),
}

impl Kernel {
    /// From `x = y`, `sum(d: x) = sum(d: y)`.
    pub fn under_sum(&mut self, variable: Term, thm: Thm) -> Ruling<Thm> {
        let support = self.ledger.of(&[thm])?;
        self.check_free(support, &[variable])?;
        let [lhs, rhs] = [thm.lhs(), thm.rhs()].map(|body| self.terms.quantify(Op::Sum, variable, body));
        self.infinite(Infinite::UnderSum(variable), Equation::new(lhs, rhs), [thm].into(), &[])
    }

    /// A law, with `term` as its left side.
    pub fn sum_law(&mut self, law: SumLaw, term: Term, given: &[Thm]) -> Ruling<Thm> {
        self.check_equation(Equation::new(term, term))?;
        let mut side = self.side(given);
        let result = match law {
            SumLaw::Enter(position) => side.enter(term, position)?,
            _ => side.simplify_sum(law, term)?,
        };
        let Side { facts, .. } = side;
        self.infinite(Infinite::Law(law), Equation::new(term, result), [].into(), &facts)
    }

    fn infinite(&mut self, rule: Infinite, equation: Equation, premises: Arc<[Thm]>, facts: &[Thm]) -> Ruling<Thm> {
        self.check_equation(equation)?;
        let support = self.support_of(Extension::infinite, &premises, facts)?;
        Ok(self.conclude(equation, support, || Inference::Infinite { rule: &rule, premises: &premises, facts }))
    }
}

impl Side<'_> {
    fn require_resolved(&mut self, term: Term) -> Ruling<()> {
        if self.establishes(term, flag::RESOLVED) { Ok(()) } else { Refusal::Unresolved(term).into() }
    }

    fn simplify_sum(&mut self, law: SumLaw, sum: Term) -> Ruling<Term> {
        let (Op::Sum, [body, ..]) = self.terms.view(sum) else { return Refusal::IllFormed.into() };
        if !matches!(law, SumLaw::Double) {
            self.require_resolved(body)?;
        }
        Ok(match (law, self.terms.view(body)) {
            (SumLaw::Double, _) => self.terms.binary(Op::Alt, sum, sum),
            // If it has the variable, the equation is not whole.
            (SumLaw::Constant, _) => body,
            (SumLaw::Absorb(value), _) => {
                let instance = self.terms.open(sum, value);
                self.terms.binary(Op::Alt, sum, instance)
            }
            (SumLaw::Split, (Op::Alt, [x, y, _])) => {
                [x, y].into_iter().try_for_each(|part| self.require_resolved(part))?;
                let [x, y] = [x, y].map(|part| self.terms.rebuild(sum, [part; 3]));
                self.terms.binary(Op::Alt, x, y)
            }
            (SumLaw::Eliminate(value), (Op::Guard, _)) if self.fixes(sum, value) => self.terms.open(sum, value),
            _ => Term::ILL,
        })
    }

    /// Whether the guard in `sum` holds for no other value of the variable.
    fn fixes(&mut self, sum: Term, value: Term) -> bool {
        let variable = self.fresh(self.terms.bound_sort(sum), &[sum, value]);
        let (body, is_value) = (self.terms.open(sum, variable), self.terms.binary(Op::Eq, variable, value));
        self.terms.split(Op::Guard, body).is_some_and(|(guard, _)| self.compares(guard, Op::Implies, is_value))
    }

    fn enter(&mut self, term: Term, position: usize) -> Ruling<Term> {
        let ((op, mut operands), sum) =
            (self.terms.view(term), self.terms.operands(term).get(position).copied().unwrap_or(Term::ILL));
        let (Op::Sum, [body, ..]) = self.terms.view(sum) else { return Refusal::IllFormed.into() };
        self.require_resolved(body)?;
        match (op, position) {
            (Op::Term | Op::Guard | Op::Encap | Op::Hide | Op::Eval, _) => {}
            (Op::Seq, 0) if self.establishes(body, flag::NEVER_ENDS) => {}
            (Op::Seq | Op::LeftMerge, 0) | (Op::CommMerge, _) => self.require_resolved(operands[1 - position])?,
            _ => return Refusal::IllFormed.into(),
        }
        // The other operand is whole, so the binder captures nothing in it.
        operands[position] = body;
        let inside = self.terms.rebuild(term, operands);
        Ok(self.terms.rebuild(sum, [inside; 3]))
    }
}
