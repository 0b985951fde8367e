//! Expands the merge of two sums that do not communicate, by one derived rule for each order of their steps.
//!
//! The axioms would build both left merges, the communication merge and each sum on the way to the sorted one.

use std::sync::Arc;

use super::{Expander, Order};
use crate::kernel::{Axiom, Equation, Kind, Lemma, Op, Term, Terms, Thm};
use crate::prove::failure::Derived;
use crate::prove::prover::About;
use crate::prove::tactic::Tactic;

/// The most steps that one rule takes. There are exponentially many orders.
const MOST: usize = 12;

/// A summand `action . next` of one of the two operands.
#[derive(Clone, Copy)]
struct Step {
    action: Term,
    next: Term,
    is_right: bool,
}

/// The steps of both operands by their actions, if each is `eps` or a list of steps with basic actions.
fn steps_of(terms: &Terms, operands: [Term; 2]) -> Option<Vec<Step>> {
    let mut steps = Vec::with_capacity(MOST);
    for (operand, is_right) in operands.into_iter().zip([false, true]).filter(|it| it.0 != Term::EPS) {
        let mut rest = Some(operand);
        while let Some(list) = rest {
            let parts = terms.split(Op::Alt, list);
            let (action, next) = terms.split(Op::Seq, parts.map_or(list, |(first, _)| first))?;
            if terms.op(action) != Op::Basic || steps.len() == MOST {
                return None;
            }
            steps.push(Step { action, next, is_right });
            rest = parts.map(|(_, rest)| rest);
        }
    }
    // It is stable, so the steps of a sorted operand keep their order.
    steps.sort_by_key(|step| step.action);
    (!steps.is_empty()).then_some(steps)
}

/// Each step of the left operand with each of the right one.
fn pairs(steps: &[Step]) -> impl Iterator<Item = (Step, Step)> + '_ {
    let side = |is_right| steps.iter().copied().filter(move |step| step.is_right == is_right);
    side(false).flat_map(move |left| side(true).map(move |right| (left, right)))
}

impl Expander<'_> {
    /// A large expansion's `x || y`, for normal forms, as a sorted sum in which `then` has rewritten each continuation.
    pub(in crate::prove) fn interleaved(
        &mut self,
        merge: Term,
        then: &mut impl FnMut(&mut Self, Term) -> Derived,
    ) -> Derived<Option<Thm>> {
        let Some((x, y)) = self.terms().split(Op::Merge, merge).filter(|_| self.is_large()) else { return Ok(None) };
        let Some(steps) = steps_of(self.terms(), [x, y]) else { return Ok(None) };
        for (left, right) in pairs(&steps) {
            if self.communicate(left.action, right.action)? {
                return Ok(None);
            }
        }
        // The two orders of a merge are one state.
        self.memo.interleaved += usize::from(x <= y);
        self.count_state(self.memo.states.len())?;
        let (mut arguments, mut premises) = (Vec::with_capacity(3 * steps.len()), Vec::with_capacity(2 * MOST));
        for step in &steps {
            let next = self.build(Op::Merge, step.next, if step.is_right { x } else { y });
            let thm = then(self, next)?;
            arguments.extend([step.action, step.next, thm.rhs()]);
            premises.push(thm);
        }
        for (left, right) in pairs(&steps) {
            premises.push(self.no_communication(left, right)?);
        }
        let order = steps.iter().fold(1, |bits, step| bits << 1 | u32::from(step.is_right));
        let rule = self.rule(About::Shape(Axiom::CM1E, order), |it| it.interleaving_rule(&steps))?;
        let thm = self.apply(&rule, &arguments, &premises)?;
        self.then(thm, |it, sum| it.sort(Order::Bodies, sum)).map(Some)
    }

    /// `a . x | b . y = delta`
    fn no_communication(&mut self, left: Step, right: Step) -> Derived {
        let rule = self.rule(About::Terms([left.action, right.action, Term::DELTA]), |it| {
            let params @ [x, y] = [1, 2].map(|number| it.placeholder(number));
            let [left, right] = [(left, x), (right, y)].map(|(step, next)| it.build(Op::Seq, step.action, next));
            let both = it.build(Op::CommMerge, left, right);
            it.derived_lemma(&params, &[], |it, _| it.communication(both))
        })?;
        self.apply(&rule, &[left.next, right.next], &[])
    }

    /// Its parameters are, for each step, the action, what follows, and what the merge with that is equal to.
    fn interleaving_rule(&mut self, like: &[Step]) -> Derived<Arc<Lemma>> {
        let (mut params, mut steps, mut results) = (Vec::new(), Vec::new(), Vec::new());
        for (at, step) in like.iter().enumerate() {
            let action = self.terms_mut().variable(&format!("alpha'{}", at + 1), Kind::Action);
            let [next, result] = [1, 2].map(|number| self.placeholder(2 * at + number));
            params.extend([action, next, result]);
            steps.push(Step { action, next, ..*step });
            results.push(Step { action, next: result, ..*step });
        }
        let [x, y] = [false, true].map(|side| self.sum_of(steps.iter().filter(|step| step.is_right == side)));
        let mut premises = Vec::new();
        for (step, result) in steps.iter().zip(&results) {
            premises
                .push(Equation::new(self.build(Op::Merge, step.next, if step.is_right { x } else { y }), result.next));
        }
        for (left, right) in pairs(&steps) {
            let [left, right] = [left, right].map(|step| self.sum_of([step].iter()));
            premises.push(Equation::new(self.build(Op::CommMerge, left, right), Term::DELTA));
        }
        let goal = Equation::new(self.build(Op::Merge, x, y), self.sum_of(results.iter()));
        self.derived_lemma(&params, &premises, |it, hypotheses| it.derive_interleaving(goal, hypotheses))
    }

    fn sum_of<'a>(&mut self, steps: impl DoubleEndedIterator<Item = &'a Step>) -> Term {
        let summands: Vec<Term> = steps.rev().map(|step| self.build(Op::Seq, step.action, step.next)).collect();
        summands.into_iter().reduce(|rest, first| self.build(Op::Alt, first, rest)).unwrap_or(Term::EPS)
    }

    fn derive_interleaving(&mut self, goal: Equation, hypotheses: &[Thm]) -> Derived {
        let by_hypothesis = |it: &mut Self, term| {
            hypotheses.iter().find(|it| it.lhs() == term).map_or_else(|| it.refl(term), |&found| Ok(found))
        };
        let thm = self.merge_steps(goal.lhs)?;
        let thm = self.then(thm, |it, sum| {
            it.in_summands(sum, &mut |it, summand| match it.terms().op(summand) {
                Op::Seq => it.inside(summand, 1, by_hypothesis),
                _ => by_hypothesis(it, summand),
            })
        })?;
        let [found, wanted] = [thm.rhs(), goal.rhs].map(|sum| self.sort(Order::Bodies, sum));
        let found = self.trans(thm, found?)?;
        self.meet(found, wanted?)
    }
}
