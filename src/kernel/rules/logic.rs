//! Conditional equational logic over the paper's axioms and the meadow.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::refusal::{Refusal, Ruling};
use super::{Axiom, AxiomSet, Context, Inference, Kernel, Lemma, Side, Support, Thm};
use crate::kernel::decide::Decision;
use crate::kernel::term::{Equation, Op, Template, Term};

impl Kernel {
    #[inline]
    pub fn refl(&mut self, term: Term) -> Ruling<Thm> {
        if term == Term::ILL {
            return Refusal::IllFormed.into();
        }
        let support = self.ledger.nothing();
        Ok(self.conclude(Equation::new(term, term), support, || Inference::Refl))
    }

    /// It keeps the epoch of `thm`, so it cannot make a foreign theorem one of this kernel.
    #[inline]
    pub fn sym(&self, thm: Thm) -> Thm {
        self.conclude(thm.equation.flipped(), thm.support, || Inference::Sym(thm))
    }

    #[inline]
    pub fn trans(&mut self, first: Thm, second: Thm) -> Ruling<Thm> {
        if first.rhs() != second.lhs() {
            return Refusal::Mismatch { wanted: first.rhs(), found: second.lhs() }.into();
        }
        let support = self.ledger.of(&[first, second])?;
        Ok(self.conclude(Equation::new(first.lhs(), second.rhs()), support, || Inference::Trans(first, second)))
    }

    /// `term = term'`, where each operand for which there is a theorem is replaced by its right side.
    #[inline]
    pub fn cong(&mut self, term: Term, operands: [Option<Thm>; 3]) -> Ruling<Thm> {
        let (op, mut slots) = self.terms.view(term);
        let mut support = self.ledger.nothing();
        for (at, thm) in operands.iter().enumerate() {
            let Some(thm) = thm else { continue };
            support = self.ledger.join(support, thm.support)?;
            if at >= op.arity() || thm.lhs() != slots[at] {
                return Refusal::Mismatch { wanted: term, found: thm.lhs() }.into();
            }
            slots[at] = thm.rhs();
        }
        match self.terms.rebuild(term, slots) {
            Term::ILL => Refusal::IllFormed.into(),
            rebuilt => Ok(self.conclude(Equation::new(term, rebuilt), support, || Inference::Cong(&operands))),
        }
    }

    /// Each of `hypotheses`, as a theorem that rests on them all.
    pub fn assume(&mut self, hypotheses: &[Equation]) -> Ruling<(Context, Vec<Thm>)> {
        hypotheses.iter().try_for_each(|&hypothesis| self.check_equation(hypothesis))?;
        let context = self.ledger.open(hypotheses);
        if hypotheses.is_empty() {
            return Ok((context, Vec::new()));
        }
        let nothing = self.ledger.nothing();
        let support = self.ledger.change(nothing, |basis| basis.hypotheses = [context].into());
        let assumed = |(position, &it)| self.conclude(it, support, || Inference::Hypothesis { position });
        Ok((context, hypotheses.iter().enumerate().map(assumed).collect()))
    }

    /// Makes `thm` a lemma for all values of `params`, with the hypotheses of `discharged` as its premises.
    pub fn generalise(&mut self, thm: Thm, params: &[Term], discharged: Option<Context>) -> Ruling<Arc<Lemma>> {
        let distinct: FxHashSet<Term> = params.iter().copied().collect();
        if distinct.len() < params.len() || params.iter().any(|&param| self.terms.op(param) != Op::Var) {
            return Refusal::IllFormed.into();
        }
        let mut support = self.ledger.of(&[thm])?;
        if !support.is_plain() {
            support = self.ledger.change(support, |basis| basis.hypotheses.retain(|&it| Some(it) != discharged));
        }
        self.check_free(support, params)?;
        let premises = discharged.map(|context| self.ledger.hypotheses(context).clone()).unwrap_or_default();
        let template = Template::new(&self.terms, params, &[sides(&[thm.equation]), sides(&premises)].concat());
        let (conclusion, origin) = (Thm { support, ..thm }, (thm, discharged));
        Ok(Arc::new(Lemma { params: params.to_vec(), premises, conclusion, origin, descent: None, template }))
    }

    /// None of `variables` may occur in a hypothesis that `support` rests on.
    pub(super) fn check_free(&self, support: Support, variables: &[Term]) -> Ruling<()> {
        for &standing in &self.ledger.basis(support)?.hypotheses {
            let fixed: FxHashSet<Term> =
                self.terms.variables(&sides(self.ledger.hypotheses(standing))).into_iter().collect();
            if let Some(&variable) = variables.iter().find(|variable| fixed.contains(variable)) {
                return Refusal::Fixed(variable).into();
            }
        }
        Ok(())
    }

    /// The conclusion of `lemma` for `arguments`, from a theorem for each of its premises.
    pub fn apply(&mut self, lemma: &Arc<Lemma>, arguments: &[Term], premises: &[Thm], given: &[Thm]) -> Ruling<Thm> {
        let support = self.ledger.of(&[lemma.conclusion])?;
        let support = self.ledger.join_all(support, premises)?;
        if !lemma.support().is_plain() {
            self.check_maps_known(lemma, arguments)?;
        }
        let mut side = self.side(given);
        side.check_arguments(&lemma.params, arguments)?;
        if let Some((_, measure)) = &lemma.descent {
            side.check_descent(measure, &lemma.params, arguments)?;
        }

        let conclusion = side.instantiate(&lemma.template, lemma.premises.len(), arguments, premises)?;
        let Side { facts, .. } = side;
        let support = self.ledger.join_all(support, &facts)?;
        Ok(self.conclude(conclusion, support, || Inference::Apply { lemma, arguments, premises, facts: &facts }))
    }

    /// An instance of an axiom. If it is one of the doubtful seven and its condition is not
    /// established, the theorem is marked as printed.
    pub fn axiom(&mut self, axiom: Axiom, arguments: &[Term], premises: &[Thm], given: &[Thm]) -> Ruling<Thm> {
        let Some(row) = self.table.get(axiom as usize) else { return Refusal::Count.into() };
        let support = self.ledger.of(premises)?.with(axiom);
        let mut side = Side::new(&mut self.terms, &mut self.decisions, given);
        side.check_arguments(&row.params, arguments)?;
        if let Some((condition, params)) = row.condition {
            side.check_condition(condition, params.map(|param| row.argument(param, arguments)))?;
        }
        let conclusion = side.instantiate(&row.template, row.premises.len(), arguments, premises)?;
        let sound = row.sound_if.is_empty() || side.is_sound(row, arguments);
        let Side { facts, .. } = side;
        let mut support = self.ledger.join_all(support, &facts)?;
        if !sound {
            support = self.ledger.change(support, |basis| basis.as_printed = basis.as_printed | AxiomSet::of(axiom));
        }
        Ok(self.conclude(conclusion, support, || Inference::Axiom { axiom, arguments, premises, facts: &facts }))
    }

    /// Equal probabilities, or equivalent comparisons of probabilities.
    pub fn meadow(&mut self, equation: Equation, given: &[Thm]) -> Ruling<Thm> {
        self.check_equation(equation)?;
        let formula = self.terms.binary(Op::Eq, equation.lhs, equation.rhs);
        if !self.terms.has_meadow(formula) {
            return Refusal::IllFormed.into();
        }
        let mut side = self.side(given);
        let (decision, Side { facts, .. }) = (side.decide(formula), side);
        if decision != Decision::Valid {
            return Refusal::Meadow { equation, decision }.into();
        }
        let support = self.ledger.of(&facts)?;
        Ok(self.conclude(equation, support, || Inference::Meadow { facts: &facts }))
    }
}

pub(super) fn sides(equations: &[Equation]) -> Vec<Term> {
    equations.iter().flat_map(|equation| [equation.lhs, equation.rhs]).collect()
}
