//! A record of how each theorem was made. It is kept only for `pipa derive`: checking needs none.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::prover::Prover;
use crate::kernel::{Axiom, Context, Equation, Lemma, Term, Thm};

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
    Rule {
        rule: Rule,
        premises: Box<[Thm]>,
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

/// How a lemma was made.
#[derive(Clone, Copy)]
pub enum Origin {
    Generalised(Thm, Option<Context>),
    /// RSP for a specification as written.
    Uniqueness,
}

#[derive(Clone, Default)]
pub struct Trace {
    /// The first derivation of each theorem, so following them always leads back in time.
    steps: FxHashMap<Thm, Step>,
    /// By address. The lemma is kept, so that no other gets its address.
    lemmas: FxHashMap<usize, (Arc<Lemma>, Origin)>,
    /// The equations of each generated specification, by each of its constants.
    specs: FxHashMap<Term, Arc<[Equation]>>,
}

impl Trace {
    /// `None` for reflexivity, and for what was admitted.
    pub fn step(&self, thm: Thm) -> Option<&Step> {
        self.steps.get(&thm)
    }

    pub fn origin(&self, lemma: &Arc<Lemma>) -> Option<Origin> {
        self.lemmas.get(&(Arc::as_ptr(lemma) as usize)).map(|(_, origin)| *origin)
    }

    pub fn spec_of(&self, constant: Term) -> Option<&Arc<[Equation]>> {
        self.specs.get(&constant)
    }

    pub(super) fn add_lemma(&mut self, lemma: &Arc<Lemma>, origin: Origin) {
        self.lemmas.insert(Arc::as_ptr(lemma) as usize, (lemma.clone(), origin));
    }

    pub(super) fn add_uniqueness(&mut self, lemma: &Arc<Lemma>) {
        self.add_lemma(lemma, Origin::Uniqueness);
    }

    pub(super) fn add_spec(&mut self, constants: &[Term], equations: &[Equation]) {
        let equations: Arc<[Equation]> = equations.into();
        self.specs.extend(constants.iter().map(|&constant| (constant, equations.clone())));
    }
}

impl Prover {
    #[inline(always)]
    pub(super) fn record(&mut self, thm: Thm, step: impl FnOnce() -> Step) -> Thm {
        if let Some(trace) = &mut self.trace
            && thm.lhs() != thm.rhs()
        {
            trace.steps.entry(thm).or_insert_with(step);
        }
        thm
    }

    #[inline(always)]
    pub(super) fn record_rule(&mut self, thm: Thm, premises: &[Thm], rule: impl FnOnce() -> Rule) -> Thm {
        if self.trace.is_some() { self.record_with_facts(thm, premises, rule()) } else { thm }
    }

    /// Notes the derived facts in scope that a side condition may have leaned on. It then rests on all that they do.
    #[cold]
    fn record_with_facts(&mut self, thm: Thm, premises: &[Thm], rule: Rule) -> Thm {
        let is_derived = |fact: &Thm| {
            !matches!(self.trace.as_ref().and_then(|trace| trace.step(*fact)), Some(Step::Hypothesis(_)) | None)
        };
        let is_inherited = |fact: &Thm| fact.support().axioms() | thm.support().axioms() == thm.support().axioms();
        let may_lean = match rule {
            Rule::Axiom(axiom) => self.kernel.table().get(axiom as usize).is_some_and(|row| !row.sound_if.is_empty()),
            _ => false,
        };
        let facts = self
            .given()
            .iter()
            .copied()
            .filter(|fact| may_lean && *fact != thm && is_derived(fact) && is_inherited(fact))
            .collect();
        self.record(thm, || Step::Rule { rule, premises: premises.into(), facts })
    }

    /// Does work whose results a script can cite in one step, so that how they were derived must not show.
    pub(super) fn untraced<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let trace = self.trace.take();
        let result = work(self);
        if trace.is_some() {
            self.forget_caches();
        }
        self.trace = trace;
        result
    }
}
