//! The kernel's rules as search uses them: counted, and with the facts in scope at hand.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::budget::{Budget, Limits, Watcher};
use super::expand::Expansions;
use super::failure::{Derived, Failure};
use super::schema::Schema;
use super::spec::Specs;
use super::trace::{Origin, Rule, Step, Trace};
use crate::kernel::{Assumption, Axiom, Context, Equation, Kernel, Kind, Lemma, Op, Refusal, Term, Terms, Thm};

#[derive(Clone)]
pub struct Prover {
    pub kernel: Kernel,
    /// The hypotheses and `have`s in scope.
    given: Vec<Thm>,
    pub(super) budget: Budget,
    pub(super) specs: Specs,
    axioms: Arc<[Arc<Schema>]>,
    /// Derived rules, each proved when it is first needed: by name, or by the terms that it is about.
    rules: FxHashMap<&'static str, Arc<Lemma>>,
    rules_for: FxHashMap<[Term; 3], Arc<Lemma>>,
    placeholders: Vec<Term>,
    pub(super) memo: Memo,
    pub trace: Option<Box<Trace>>,
    /// In the editor: the assumption under which steps are recalled. The search must not avoid these.
    pub recalled: Option<Assumption>,
}

/// Theorems that may rest on the facts in scope.
#[derive(Clone, Default)]
pub(super) struct Memo {
    /// Theorems of the forms `x = x + x` and `term(x) = delta`, by their `x`.
    pub resolved: FxHashMap<Term, Thm>,
    pub never_ending: FxHashMap<Term, Thm>,
    pub expansions: Expansions,
}

impl Prover {
    pub fn new(limits: Limits, watcher: Option<Arc<dyn Watcher>>) -> Self {
        let kernel = Kernel::default();
        let axioms = kernel.table().iter().map(|row| Arc::new(Schema::of_axiom(&kernel.terms, row))).collect();
        let mut budget = Budget::default();
        (budget.limits, budget.watcher) = (limits, watcher);
        let (given, specs, rules, rules_for, placeholders, memo, trace, recalled) = Default::default();
        Prover { kernel, given, budget, specs, axioms, rules, rules_for, placeholders, memo, trace, recalled }
    }

    #[inline]
    pub fn terms(&self) -> &Terms {
        &self.kernel.terms
    }

    /// Any axiom but RDP and RSP.
    pub fn schema(&self, axiom: Axiom) -> Option<&Arc<Schema>> {
        self.axioms.get(axiom as usize)
    }

    pub fn given(&self) -> &[Thm] {
        &self.given
    }

    pub fn give(&mut self, fact: Thm) {
        self.given.push(fact);
    }

    /// Takes all facts out of scope but the first `kept`.
    pub fn take_back(&mut self, kept: usize) {
        if kept < self.given.len() {
            self.given.truncate(kept);
            self.memo = Memo::default();
        }
    }

    /// Runs one rule with a further fact in scope.
    pub(super) fn also_given(&mut self, fact: Option<Thm>, rule: impl FnOnce(&mut Self) -> Derived) -> Derived {
        let kept = self.given.len();
        self.given.extend(fact);
        let thm = rule(self);
        self.given.truncate(kept);
        thm
    }

    pub(super) fn forget_caches(&mut self) {
        (self.rules, self.rules_for, self.placeholders, self.memo) = Default::default();
        self.specs.forget_lemmas();
    }

    /// Checks a side condition, with the facts in scope.
    pub fn side(&mut self) -> crate::kernel::Side<'_> {
        self.kernel.side(&self.given)
    }

    /// Whether the theorem rests on an as-printed step or on an assumption.
    pub fn is_marked(&self, thm: Thm) -> bool {
        let basis = self.kernel.basis(thm.support());
        !basis.as_printed.is_empty() || basis.assumptions.iter().any(|&it| Some(it) != self.recalled)
    }

    #[inline]
    pub fn refl(&self, term: Term) -> Derived {
        Ok(self.kernel.refl(term)?)
    }

    #[inline]
    pub fn sym(&mut self, thm: Thm) -> Thm {
        self.record(self.kernel.sym(thm), || Step::Sym(thm))
    }

    #[inline]
    pub fn trans(&mut self, first: Thm, second: Thm) -> Derived {
        let thm = self.kernel.trans(first, second)?;
        Ok(self.record(thm, || Step::Trans(first, second)))
    }

    /// From `l = m` and `r = m`, `l = r`.
    #[inline]
    pub fn meet(&mut self, left: Thm, right: Thm) -> Derived {
        let back = self.sym(right);
        self.trans(left, back)
    }

    /// Goes on from the right side of `first`.
    #[inline]
    pub fn then(&mut self, first: Thm, next: impl FnOnce(&mut Self, Term) -> Derived) -> Derived {
        let second = next(self, first.rhs())?;
        self.trans(first, second)
    }

    #[inline]
    pub fn cong(&mut self, term: Term, operands: [Option<Thm>; 3]) -> Derived {
        self.spend(1)?;
        let thm = self.kernel.cong(term, operands)?;
        Ok(self.record(thm, || Step::Cong(operands)))
    }

    /// Congruence in one operand.
    #[inline]
    pub fn cong_at(&mut self, term: Term, position: usize, thm: Thm) -> Derived {
        let mut operands = [None; 3];
        operands[position] = Some(thm);
        self.cong(term, operands)
    }

    /// Rewrites one operand of `term`.
    #[inline]
    pub fn inside(&mut self, term: Term, position: usize, rewrite: impl FnOnce(&mut Self, Term) -> Derived) -> Derived {
        let operand = self.terms().view(term).1[position];
        let thm = self.descend(|it| rewrite(it, operand))?;
        self.cong_at(term, position, thm)
    }

    /// Rewrites each operand of `term` that is a process.
    pub fn inside_all(&mut self, term: Term, mut rewrite: impl FnMut(&mut Self, Term) -> Derived) -> Derived {
        let (op, operands) = self.terms().view(term);
        let mut thms = [None; 3];
        for at in 0..op.arity() {
            if self.terms().sort(operands[at]) == crate::kernel::Sort::PROC {
                thms[at] = Some(self.descend(|it| rewrite(it, operands[at]))?);
            }
        }
        self.cong(term, thms)
    }

    /// An instance of an axiom without premises. The arguments are in the order in which the
    /// axiom's variables first occur.
    #[inline]
    pub fn axiom(&mut self, axiom: Axiom, arguments: &[Term]) -> Derived {
        self.axiom_from(axiom, arguments, &[])
    }

    /// The same, from right to left.
    #[inline]
    pub fn axiom_back(&mut self, axiom: Axiom, arguments: &[Term]) -> Derived {
        let thm = self.axiom(axiom, arguments)?;
        Ok(self.sym(thm))
    }

    #[inline]
    pub fn axiom_from(&mut self, axiom: Axiom, arguments: &[Term], premises: &[Thm]) -> Derived {
        self.spend(1)?;
        let thm = self.kernel.axiom(axiom, arguments, premises, &self.given)?;
        Ok(self.record_rule(thm, premises, || Rule::Axiom(axiom)))
    }

    /// Applies an axiom at the root of `term`, reading the arguments off the term.
    #[inline]
    pub fn rewrite(&mut self, axiom: Axiom, term: Term) -> Derived {
        let (arguments, count) = self.axioms[axiom as usize].read_arguments(self.terms(), term);
        let thm = self.axiom(axiom, &arguments[..count])?;
        if thm.lhs() == term {
            Ok(thm)
        } else {
            Failure::Refused(Refusal::Mismatch { wanted: term, found: thm.lhs() }).into()
        }
    }

    /// Goes on from the right side of `first` with an axiom at its root.
    #[inline]
    pub fn then_by(&mut self, first: Thm, axiom: Axiom) -> Derived {
        self.then(first, |it, term| it.rewrite(axiom, term))
    }

    #[inline]
    pub fn apply(&mut self, lemma: &Arc<Lemma>, arguments: &[Term], premises: &[Thm]) -> Derived {
        self.spend(lemma.cost() as u64 / 4 + 1)?;
        let thm = self.kernel.apply(lemma, arguments, premises, &self.given)?;
        Ok(self.record_rule(thm, premises, || Rule::Lemma(lemma.clone())))
    }

    pub fn meadow(&mut self, lhs: Term, rhs: Term) -> Derived {
        self.spend(1)?;
        let thm = self.kernel.meadow(Equation::new(lhs, rhs), &self.given)?;
        Ok(self.record_rule(thm, &[], || Rule::Meadow))
    }

    pub fn maps(&mut self, lhs: Term, rhs: Term) -> Derived {
        self.spend(1)?;
        let thm = self.kernel.maps(Equation::new(lhs, rhs), &self.given)?;
        Ok(self.record_rule(thm, &[], || Rule::Maps))
    }

    /// Equal data by IMP1, or equivalent conditions by IMP2.
    pub fn same_data(&mut self, lhs: Term, rhs: Term) -> Derived {
        if lhs == rhs {
            return self.refl(lhs);
        }
        let axiom = if self.terms().sort(lhs) == crate::kernel::Sort::BOOL { Axiom::IMP2 } else { Axiom::IMP1 };
        self.axiom(axiom, &[lhs, rhs])
    }

    /// `data = value`, with every closed part evaluated.
    pub fn evaluated(&mut self, data: Term) -> Derived {
        let value = self.kernel.terms.evaluate(data).unwrap_or(data);
        self.same_data(data, value)
    }

    #[inline]
    pub fn build(&mut self, op: Op, left: Term, right: Term) -> Term {
        self.kernel.terms.binary(op, left, right)
    }

    /// A process variable for a derived rule. A rule is closed off before it is used, so a script
    /// may have a variable of the same name.
    pub fn process(&mut self, name: &str) -> Term {
        self.kernel.terms.variable(name, Kind::Proc)
    }

    /// The lemma that `prove` derives from `premises` alone, for all values of `params`.
    pub fn lemma(
        &mut self,
        params: &[Term],
        premises: &[Equation],
        prove: impl FnOnce(&mut Self, &[Thm]) -> Derived,
    ) -> Derived<Arc<Lemma>> {
        let (context, hypotheses) = self.assume(premises)?;
        let outer = (std::mem::replace(&mut self.given, hypotheses.clone()), std::mem::take(&mut self.memo));
        let thm = prove(self, &hypotheses);
        (self.given, self.memo) = outer;
        self.generalise(thm?, params, Some(context))
    }

    pub fn generalise(&mut self, thm: Thm, params: &[Term], discharged: Option<Context>) -> Derived<Arc<Lemma>> {
        let lemma = Arc::new(self.kernel.generalise(thm, params, discharged)?);
        if let Some(trace) = &mut self.trace {
            trace.add_lemma(&lemma, Origin::Generalised(thm, discharged));
        }
        Ok(lemma)
    }

    pub fn assume(&mut self, hypotheses: &[Equation]) -> Derived<(Context, Vec<Thm>)> {
        let (context, thms) = self.kernel.assume(hypotheses)?;
        Ok((context, thms.into_iter().enumerate().map(|(at, thm)| self.record(thm, || Step::Hypothesis(at))).collect()))
    }

    /// The process variable with this number, from 1, for a derived rule about closed terms.
    pub(super) fn placeholder(&mut self, number: usize) -> Term {
        while self.placeholders.len() < number {
            let next = self.process(&format!("y'{}", self.placeholders.len() + 1));
            self.placeholders.push(next);
        }
        self.placeholders[number - 1]
    }

    /// The derived rule about these terms, which `derive` proves the first time.
    pub(super) fn rule_for(
        &mut self,
        about: [Term; 3],
        derive: impl FnOnce(&mut Self) -> Derived<Arc<Lemma>>,
    ) -> Derived<Arc<Lemma>> {
        if let Some(known) = self.rules_for.get(&about) {
            return Ok(known.clone());
        }
        let lemma = derive(self)?;
        self.budget.rules += 1;
        self.rules_for.insert(about, lemma.clone());
        Ok(lemma)
    }

    /// The derived rule of this name, which `derive` proves the first time.
    pub fn rule(
        &mut self,
        name: &'static str,
        derive: impl FnOnce(&mut Self) -> Derived<Arc<Lemma>>,
    ) -> Derived<Arc<Lemma>> {
        if let Some(known) = self.rules.get(name) {
            return Ok(known.clone());
        }
        let lemma = derive(self)?;
        self.rules.insert(name, lemma.clone());
        Ok(lemma)
    }
}
