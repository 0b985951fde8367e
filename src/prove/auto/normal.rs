//! Normal forms. Two closed terms without cycles are equivalent exactly when theirs are the same term.
//!
//! A normal form is a head normal form whose outcomes and summands are sorted and distinct, and whose
//! continuations are normal forms without inert silent steps.

use rustc_hash::{FxHashMap, FxHashSet};

use super::canonical::Representatives;
use super::instances::without_instances;
use crate::kernel::{Axiom, Equation, Op, Term, Thm};
use crate::prove::expand::Expander;
use crate::prove::expand::Order;
use crate::prove::failure::DistinguishingTrace;
use crate::prove::failure::{Derived, Failure};
use crate::prove::form::Summand;
use crate::prove::tactic::Tactic;
use crate::stack::deep;

#[derive(Default)]
pub struct Normaliser {
    /// `None` while a term is being normalised.
    pub(super) normal: FxHashMap<Term, Option<Thm>>,
    /// For a step `alpha . t` with `t` normal: the step without inert silent steps in `t`.
    pub(super) reduced: FxHashMap<Term, Thm>,
    /// With cycles, a continuation is a constant of a minimal specification. These hold the normal
    /// form of each such constant, by the constant and by the normal form.
    pub(super) unfolded: FxHashMap<Term, Thm>,
    pub(super) folded: FxHashMap<Term, Thm>,
    /// Until a silent step has been met, no normal form holds one.
    pub(super) has_seen_tau: bool,
    pub(super) representatives: Representatives,
    /// Whether nobody will read where the sides part. To find that takes as long as the sides are.
    pub(super) is_terse: bool,
    /// Whether to refuse a merge as soon as it is sure to pass the limit on states. A quick attempt does not: what it
    /// expands is of use to the next.
    pub(super) looks_ahead: bool,
    /// The merges and sums inside those whose width has been looked at.
    pub(super) measured: FxHashSet<Term>,
}

impl Normaliser {
    pub fn equal(&mut self, prover: &mut Expander, goal: Equation) -> Derived {
        let (left, right) = (self.normal(prover, goal.lhs)?, self.normal(prover, goal.rhs)?);
        if left.rhs() == right.rhs() {
            prover.meet(left, right)
        } else {
            self.distinguished(prover, Equation::new(left.rhs(), right.rhs()))
        }
    }

    pub(super) fn distinguished<T>(&self, prover: &Expander, forms: Equation) -> Derived<T> {
        if self.is_terse {
            return Failure::Distinguished(DistinguishingTrace::unexplained(forms)).into();
        }
        let view = |term| self.unfolded.get(&term).map_or(term, |thm| thm.rhs());
        Failure::Distinguished(DistinguishingTrace::between(prover.terms(), forms, view)).into()
    }

    pub(super) fn normal(&mut self, prover: &mut Expander, term: Term) -> Derived {
        match self.normal.entry(term) {
            std::collections::hash_map::Entry::Occupied(known) => {
                return known.get().ok_or_else(|| Failure::OpenCycle.into());
            }
            std::collections::hash_map::Entry::Vacant(new) => drop(new.insert(None)),
        }
        let result = deep(|| self.derive_normal(prover, term));
        match result {
            Ok(thm) => self.normal.extend([(thm.rhs(), Some(prover.refl(thm.rhs())?)), (term, Some(thm))]),
            Err(_) => drop(self.normal.remove(&term)),
        }
        result
    }

    fn derive_normal(&mut self, prover: &mut Expander, term: Term) -> Derived {
        let smaller = self.with_normal_operands(prover, term)?;
        if smaller.rhs() != term {
            return prover.then(smaller, |prover, term| self.normal(prover, term));
        }
        let form = prover.head_normal(term)?;
        let form = prover.then(form, |prover, form| {
            prover.in_summands(form, &mut |prover, summand| self.normal_summand(prover, summand))
        })?;
        prover.then(form, |prover, form| self.arrange(prover, form))
    }

    /// Operands that multiply each other's states are normalised first, unless an operator above
    /// could have kept those states from being reached.
    fn with_normal_operands(&mut self, prover: &mut Expander, term: Term) -> Derived {
        let terms = prover.terms();
        let (op, [first, second, _]) = terms.view(term);
        match op {
            _ if terms.has_recursion(term) || !self.unfolded.is_empty() || !prover.definitions.is_empty() => {
                prover.refl(term)
            }
            Op::Merge | Op::LeftMerge | Op::CommMerge => {
                self.check_merge(prover, term)?;
                let thm = prover.inside_all(term, |prover, operand| self.normal(prover, operand))?;
                if thm.rhs() == term { self.merge_of_normal_forms(prover, term) } else { Ok(thm) }
            }
            Op::Alt if !terms.is_resolved(term) && terms.is_closed(term) => {
                self.check_sum(prover, term)?;
                prover.inside_all(term, |prover, operand| self.normal(prover, operand))
            }
            Op::Seq if terms.op(first) == Op::Merge => {
                prover.inside(term, 0, |prover, operand| self.normal(prover, operand))
            }
            Op::Hide if terms.op(second) == Op::Merge => {
                prover.inside(term, 1, |prover, operand| self.normal(prover, operand))
            }
            _ => prover.refl(term),
        }
    }

    /// Its normal form if one rule gives that, and otherwise the merge with its operands in order.
    fn merge_of_normal_forms(&mut self, prover: &mut Expander, merge: Term) -> Derived {
        if !self.has_seen_tau
            && prover.terms().is_closed(merge)
            && let Some(thm) = prover.interleaved(merge, &mut |prover, next| self.normal(prover, next))?
        {
            self.normal.insert(thm.rhs(), Some(prover.refl(thm.rhs())?));
            return Ok(thm);
        }
        prover.in_order(merge)
    }

    fn normal_summand(&mut self, prover: &mut Expander, summand: Term) -> Derived {
        match Summand::of(prover.terms(), summand) {
            Summand::End { .. } => prover.refl(summand),
            Summand::Opaque { body, .. } if prover.terms().op(body) == Op::Sum => prover.refl(summand),
            Summand::Step { .. } => prover.in_body(summand, |prover, step| {
                let thm = prover.inside(step, 1, |prover, next| self.normal(prover, next))?;
                prover.then(thm, |prover, step| self.reduce(prover, step))
            }),
            Summand::Opaque { .. } => prover.in_body(summand, |prover, body| {
                let thm = prover.inside_all(body, |prover, operand| self.normal(prover, operand))?;
                let ends_idly = matches!(prover.terms().split(Op::Seq, thm.rhs()), Some((_, Term::EPS)));
                if ends_idly { prover.then_by(thm, Axiom::A8) } else { Ok(thm) }
            }),
        }
    }

    /// Puts the labels, the summands and the outcomes of a head normal form in their canonical form and order.
    pub fn arrange(&mut self, prover: &mut Expander, form: Term) -> Derived {
        if prover.terms().op(form) != Op::Choice {
            return self.arrange_sum(prover, form);
        }
        let thm = self.arrange_sums(prover, form)?;
        prover.then(thm, |prover, tosses| self.arrange_outcomes(prover, tosses))
    }

    fn arrange_sums(&mut self, prover: &mut Expander, form: Term) -> Derived {
        match prover.terms().op(form) {
            Op::Choice => prover.inside_all(form, |prover, part| self.arrange_sums(prover, part)),
            _ => self.arrange_sum(prover, form),
        }
    }

    pub(super) fn arrange_outcomes(&mut self, prover: &mut Expander, tosses: Term) -> Derived {
        let thm = prover.sort(Order::Outcomes, tosses)?;
        if prover.terms().has_meadow(thm.rhs()) {
            prover.then(thm, |prover, list| self.canonical_weights(prover, list))
        } else {
            Ok(thm)
        }
    }

    fn canonical_weights(&mut self, prover: &mut Expander, list: Term) -> Derived {
        let (Op::Choice, [_, weight, rest]) = prover.terms().view(list) else { return prover.refl(list) };
        let operands = [
            None,
            Some(self.representatives.of(prover, weight)?),
            Some(deep(|| self.canonical_weights(prover, rest))?),
        ];
        let thm = prover.cong(list, operands)?;
        prover.simpler(thm.rhs())?.map_or(Ok(thm), |simpler| prover.trans(thm, simpler))
    }

    pub(super) fn arrange_sum(&mut self, prover: &mut Expander, sum: Term) -> Derived {
        let thm = self.sorted_sum(prover, sum)?;
        if prover.has_met_sum { prover.then(thm, without_instances) } else { Ok(thm) }
    }

    fn sorted_sum(&mut self, prover: &mut Expander, sum: Term) -> Derived {
        let is_plain = |summand| match Summand::of(prover.terms(), summand) {
            Summand::Step { guard, action, .. } => {
                guard == Term::TRUE
                    && prover.terms().operands(action).get(1).is_none_or(|&it| prover.terms().is_value(it))
            }
            Summand::End { guard } | Summand::Opaque { guard, .. } => guard == Term::TRUE,
        };
        if crate::prove::form::summands(prover.terms(), sum).all(is_plain) {
            return prover.sort(Order::Bodies, sum);
        }
        // Sorting joins the guards of equal steps, and those joined guards need representatives too.
        let thm = self.canonical_labels(prover, sum)?;
        let thm = prover.then(thm, |prover, sum| prover.sort(Order::Bodies, sum))?;
        prover.then(thm, |prover, sum| self.canonical_labels(prover, sum))
    }

    pub(super) fn canonical_labels(&mut self, prover: &mut Expander, form: Term) -> Derived {
        prover.in_summands(form, &mut |prover, summand| {
            let thm = prover.in_body(summand, |prover, body| match prover.terms().split(Op::Seq, body) {
                Some((action, _)) if matches!(prover.terms().op(action), Op::Act | Op::Assign) => {
                    prover.inside(body, 0, |prover, action| {
                        prover.inside(action, 1, |prover, data| self.representatives.of(prover, data))
                    })
                }
                _ => prover.refl(body),
            })?;
            if prover.terms().op(summand) != Op::Guard {
                return Ok(thm);
            }
            let thm = prover.then(thm, |prover, summand| {
                prover.inside(summand, 0, |prover, phi| self.representatives.of(prover, phi))
            })?;
            if prover.terms().operands(thm.rhs())[0] == Term::TRUE { prover.then_by(thm, Axiom::GC1) } else { Ok(thm) }
        })
    }
}
