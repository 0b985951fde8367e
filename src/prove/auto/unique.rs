//! RSP for states whose head normal forms are known.

use crate::kernel::{Axiom, Equation, Kind, Op, Refusal, SpecId, Term, Thm};
use crate::prove::expand::with_continuations;
use crate::prove::failure::{Derived, Failure};
use crate::prove::prover::Prover;

impl Prover {
    /// `count` new variables for a specification, named as one family.
    pub(in crate::prove) fn spec_variables(&mut self, count: usize) -> Vec<Term> {
        let family = self.specs.next_number();
        (0..count).map(|at| self.kernel.terms.variable(&format!("X'{family}[{at}]"), Kind::Proc)).collect()
    }

    /// A head normal form as a linear term: every summand gets a guard.
    pub(in crate::prove) fn linear(&mut self, form: Term) -> Derived {
        self.in_summands(form, &mut |it, summand| match it.terms().op(summand) {
            Op::Guard => it.refl(summand),
            _ => it.axiom_back(Axiom::GC1, &[summand]),
        })
    }

    /// The specification in which each of `variables` has the head normal form beside it, with the
    /// variable that `next` gives for each continuation in turn.
    pub(in crate::prove) fn define_like(
        &mut self,
        variables: &[Term],
        forms: &[Term],
        mut next: impl FnMut(Term) -> Term,
    ) -> Derived<SpecId> {
        let mut equations = Vec::new();
        for (&variable, &form) in variables.iter().zip(forms) {
            let over_variables = with_continuations(&mut self.kernel.terms, form, &mut next);
            equations.push(Equation::new(variable, self.linear(over_variables)?.rhs()));
        }
        self.define_linear(&equations)
    }

    /// Each term of one family equals that of another, if both satisfy the same head normal forms.
    /// `successors` holds, for each continuation in turn, its position in the families.
    pub(super) fn both_solve(
        &mut self,
        left: &[Thm],
        right: &[Thm],
        mut successors: impl Iterator<Item = usize>,
    ) -> Derived<Vec<Thm>> {
        let variables = self.spec_variables(left.len());
        let forms: Vec<Term> = left.iter().map(|thm| thm.rhs()).collect();
        let spec = self.define_like(&variables, &forms, |_| successors.next().map_or(Term::ILL, |at| variables[at]));
        let spec = spec.map_err(|failure| match *failure {
            Failure::Refused(Refusal::Unguarded(_)) => Failure::SilentCycle(Vec::new()).into(),
            Failure::Refused(Refusal::NotLinear { .. }) => Failure::OpenCycle.into(),
            _ => failure,
        })?;
        let (left, right) = (self.solves(spec, left)?, self.solves(spec, right)?);
        left.into_iter().zip(right).map(|(left, right)| self.meet(left, right)).collect()
    }

    /// RSP, from head normal forms.
    pub(in crate::prove) fn solves(&mut self, spec: SpecId, forms: &[Thm]) -> Derived<Vec<Thm>> {
        let premises = forms.iter().map(|&form| self.then(form, Self::linear)).collect::<Derived<Vec<Thm>>>()?;
        self.rsp(spec, &premises)
    }
}
