//! The kernel's record, kept as the last step in the derivation of each theorem.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use crate::kernel::{Axiom, Context, Extension, Inference, Infinite, Lemma, Recorder, Term, Thm};
use crate::lock::locked;
use crate::prove::Specs;

/// The last rule in the derivation of a theorem.
#[derive(Clone)]
pub enum Step {
    Sym(Thm),
    Trans(Thm, Thm),
    Cong([Option<Thm>; 3]),
    /// A hypothesis, by its position in its context.
    Hypothesis(usize),
    Rdp,
    Rsp(Arc<[Thm]>),
    /// A rule beyond the paper. It reads its terms off the statements of its premises, as RSP does.
    Extension {
        rule: Extension,
        premises: Arc<[Thm]>,
        facts: Box<[Thm]>,
    },
    Rule {
        rule: Rule,
        arguments: Box<[Term]>,
        premises: Box<[Thm]>,
        facts: Box<[Thm]>,
    },
    /// These three are only in a [whole](Trace::whole) trace.
    Cases {
        branches: Box<[(Context, Thm)]>,
        facts: Box<[Thm]>,
    },
    Induction(Thm),
    Infinite {
        rule: Infinite,
        premises: Arc<[Thm]>,
        facts: Box<[Thm]>,
    },
}

/// A rule with side conditions, which may lean on facts in scope.
#[derive(Clone)]
pub enum Rule {
    Axiom(Axiom),
    Lemma(Arc<Lemma>),
    Meadow,
    Maps,
}

#[derive(Default)]
pub struct Trace {
    recorded: Mutex<Recorded>,
    /// Whether it also keeps what a script cannot or need not say.
    is_whole: bool,
}

#[derive(Default)]
struct Recorded {
    /// The first derivation of each theorem, so following them always leads back in time.
    steps: FxHashMap<Thm, Step>,
    /// The premises of the latest application of RSP, which all its theorems share.
    solution: Arc<[Thm]>,
}

impl Recorder for Trace {
    fn record(&self, thm: Thm, inference: Inference) {
        let Recorded { steps, solution } = &mut *locked(&self.recorded);
        if let Inference::Rsp { premises, position: 0 } = inference {
            *solution = premises.into();
        }
        if thm.lhs() == thm.rhs() || steps.contains_key(&thm) {
            return;
        }
        // A hypothesis is in scope wherever it is needed.
        let is_derived =
            |it: &Thm| it.lhs() != it.rhs() && (self.is_whole || !matches!(steps.get(it), Some(Step::Hypothesis(_))));
        let derived = |facts: &[Thm]| {
            facts.iter().copied().filter(is_derived).collect::<indexmap::IndexSet<Thm>>().into_iter().collect()
        };
        let by = |rule, arguments: &[Term], premises: &[Thm], facts| Step::Rule {
            rule,
            arguments: arguments.into(),
            premises: premises.into(),
            facts: derived(facts),
        };
        let step = match inference {
            Inference::Refl | Inference::Admission => return,
            // A script has no way to write these in one line.
            Inference::Cases { .. } | Inference::Induction { .. } | Inference::Infinite { .. } if !self.is_whole => {
                return;
            }
            Inference::Cases { branches, facts } => Step::Cases { branches: branches.into(), facts: derived(facts) },
            Inference::Induction { step } => Step::Induction(step),
            Inference::Infinite { rule, premises, facts } => {
                Step::Infinite { rule: rule.clone(), premises: premises.clone(), facts: derived(facts) }
            }
            Inference::Sym(inner) => Step::Sym(inner),
            Inference::Trans(first, second) => Step::Trans(first, second),
            Inference::Cong(operands) => Step::Cong(*operands),
            Inference::Hypothesis { position } => Step::Hypothesis(position),
            Inference::Axiom { axiom, arguments, premises, facts } => {
                by(Rule::Axiom(axiom), arguments, premises, facts)
            }
            Inference::Apply { lemma, arguments, premises, facts } => {
                by(Rule::Lemma(lemma.clone()), arguments, premises, facts)
            }
            Inference::Meadow { facts } => by(Rule::Meadow, &[], &[], facts),
            Inference::Maps { facts } => by(Rule::Maps, &[], &[], facts),
            Inference::Extension { rule, premises, facts } => {
                Step::Extension { rule, premises: premises.clone(), facts: derived(facts) }
            }
            Inference::Rdp => Step::Rdp,
            Inference::Rsp { .. } => Step::Rsp(solution.clone()),
        };
        steps.insert(thm, step);
    }

    fn takes_all(&self) -> bool {
        self.is_whole
    }
}

impl Trace {
    /// A trace of every rule, with the hypotheses among the facts, and with how specifications were solved.
    pub fn whole() -> Self {
        Trace { is_whole: true, ..Trace::default() }
    }

    /// The last step of each theorem but those by reflexivity, and those that were admitted.
    pub fn take(&self) -> FxHashMap<Thm, Step> {
        std::mem::take(&mut locked(&self.recorded).steps)
    }

    pub(super) fn finish<'a>(&self, specs: &'a Specs) -> Steps<'a> {
        Steps { steps: self.take(), specs }
    }
}

pub(super) struct Steps<'a> {
    steps: FxHashMap<Thm, Step>,
    specs: &'a Specs,
}

impl Steps<'_> {
    /// `None` for reflexivity, and for what was admitted.
    pub fn step(&self, thm: Thm) -> Option<&Step> {
        if thm.lhs() != thm.rhs() && self.specs.unfolding(thm.lhs()) == Some(thm) {
            Some(&Step::Rdp)
        } else {
            self.steps.get(&thm)
        }
    }
}
