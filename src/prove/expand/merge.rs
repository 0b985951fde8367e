//! The three merges.

use super::Expander;
use crate::kernel::{Axiom, Equation, Op, Term, Thm};
use crate::prove::failure::Derived;
use crate::prove::form::Summand;
use crate::prove::prover::About;
use crate::prove::tactic::Tactic;

impl Expander<'_> {
    /// `x || y` as a sum. It stays as it is if an operand may not be resolved.
    pub(super) fn merge_steps(&mut self, term: Term) -> Derived {
        match self.merge_parts(term)? {
            Some(parts) => self.then(parts, |it, sum| it.each_part(sum, 3, &mut Self::part_steps)),
            None => self.refl(term),
        }
    }

    fn part_steps(&mut self, part: Term) -> Derived {
        self.memo.steps.get(&part).copied().map_or_else(|| self.derive_steps(part), Ok)
    }

    /// CM1E', with its premises derived.
    pub(super) fn merge_parts(&mut self, term: Term) -> Derived<Option<Thm>> {
        let (_, [x, y, _]) = self.terms().view(term);
        if !self.is_resolved(x) || !self.is_resolved(y) {
            return Ok(None);
        }
        let premises = [self.resolved(x)?, self.resolved(y)?];
        self.axiom_from(Axiom::CM1E, &[x, y], &premises).map(Some)
    }

    /// Rewrites the members of a list that has `more` after its first, and drops those that become `delta`.
    pub(super) fn each_part(
        &mut self,
        list: Term,
        more: usize,
        rewrite: &mut impl FnMut(&mut Self, Term) -> Derived,
    ) -> Derived {
        let Some((first, rest)) = self.terms().split(Op::Alt, list).filter(|_| more > 0) else {
            return rewrite(self, list);
        };
        let operands = [Some(rewrite(self, first)?), Some(self.each_part(rest, more - 1, rewrite)?), None];
        let thm = self.cong(list, operands)?;
        self.then(thm, Self::drop_delta)
    }

    /// `s ||_ y`, for a summand `s` without a guard.
    pub(super) fn left_merge(&mut self, term: Term) -> Derived {
        let (_, [body, y, _]) = self.terms().view(term);
        match Summand::of(self.terms(), body) {
            Summand::End { .. } => self.axiom(Axiom::CM2E, &[y]),
            Summand::Step { action, next, .. } if self.is_resolved(y) => self.axiom(Axiom::CM3, &[action, next, y]),
            _ if body == Term::DELTA => self.as_false_guard(term, 0, Axiom::GC8),
            _ => self.refl(term),
        }
    }

    /// `s | t`, for two summands without guards.
    pub(super) fn communication(&mut self, term: Term) -> Derived {
        let (_, [left, right, _]) = self.terms().view(term);
        let axiom = match (left, right, Summand::of(self.terms(), left), Summand::of(self.terms(), right)) {
            (Term::EPS, ..) => Axiom::CM5E,
            (_, Term::EPS, ..) => Axiom::CM6E,
            (Term::DELTA, ..) => Axiom::CM10,
            (_, Term::DELTA, ..) => Axiom::CM11,
            (.., Summand::Step { action: a, .. }, Summand::Step { action: b, .. }) => {
                match (self.terms().op(a), self.terms().op(b)) {
                    (Op::Assign, _) => Axiom::CM7De,
                    (_, Op::Assign) => Axiom::CM7Df,
                    (Op::Var, _) | (_, Op::Var) => return self.refl(term),
                    (Op::Act, Op::Act) if self.communicate(a, b)? => Axiom::CM7Da,
                    (Op::Act, Op::Act) => Axiom::CM7Db,
                    (Op::Act, _) => Axiom::CM7Dc,
                    (_, Op::Act) => Axiom::CM7Dd,
                    _ => {
                        self.communicate(a, b)?;
                        Axiom::CM7
                    }
                }
            }
            _ => return self.refl(term),
        };
        let thm = self.rewrite(axiom, term)?;
        match self.terms().split(Op::Seq, thm.rhs()) {
            Some((Term::DELTA, _)) => self.then_by(thm, Axiom::A7),
            Some(_) if axiom == Axiom::CM7Da => self.then(thm, Self::derive_steps),
            _ => Ok(thm),
        }
    }

    pub(super) fn communicate(&self, a: Term, b: Term) -> Derived<bool> {
        let terms = self.terms();
        let Some((a, b)) = terms.as_action(a).zip(terms.as_action(b)) else { return Ok(false) };
        Ok(terms.signature().gamma(a, b)?.is_some())
    }

    /// `a . x | (b . y + z) = a . x | z`, or its mirror image, for basic actions that do not
    /// communicate. Most pairs do not, so each gets a derived rule.
    pub(super) fn skip_silent_pair(&mut self, term: Term) -> Derived<Option<Thm>> {
        let (_, [left, right, _]) = self.terms().view(term);
        let sum_is_left = self.terms().op(left) == Op::Alt;
        let (sum, single) = if sum_is_left { (left, right) } else { (right, left) };
        let (_, [first, z, _]) = self.terms().view(sum);
        let Some(((a, x), (b, y))) = self.terms().split(Op::Seq, single).zip(self.terms().split(Op::Seq, first)) else {
            return Ok(None);
        };
        if [a, b].iter().any(|&action| !matches!(self.terms().op(action), Op::Basic | Op::Tau))
            || self.communicate(a, b)?
        {
            return Ok(None);
        }
        let key = if sum_is_left { [b, a, Term::TRUE] } else { [a, b, Term::FALSE] };
        let rule = self.rule(About::Terms(key), |it| it.silent_pair_rule(a, b, sum_is_left))?;
        self.apply(&rule, &[x, y, z], &[]).map(Some)
    }

    fn silent_pair_rule(
        &mut self,
        a: Term,
        b: Term,
        sum_is_left: bool,
    ) -> Derived<std::sync::Arc<crate::kernel::Lemma>> {
        let params @ [x, y, z] = [1, 2, 3].map(|number| self.placeholder(number));
        let (single, first) = (self.build(Op::Seq, a, x), self.build(Op::Seq, b, y));
        self.derived_lemma(&params, &[] as &[Equation], |it, _| {
            let thm = if sum_is_left {
                it.axiom(Axiom::CM8, &[first, z, single])?
            } else {
                it.axiom(Axiom::CM9, &[single, first, z])?
            };
            let thm = it.then(thm, |it, sum| it.inside(sum, 0, Expander::communication))?;
            it.then(thm, Expander::drop_delta)
        })
    }
}
