//! Theorems, and the rules that make them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::axioms::{self, Axiom, AxiomSet, Statement};
use super::decision::Decision;
use super::ledger::{Assumption, Basis, Context, Ledger, Support};
use super::recursion::Specs;
use super::refusal::{Refusal, Ruling};
use super::side::Side;
use super::signature::{FlexId, Sort};
use super::template::Template;
use super::term::{Equation, Op, Term, Terms, flag};

/// A derived equation, with what it rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Thm {
    equation: Equation,
    support: Support,
}

impl Thm {
    #[inline]
    pub(super) fn new(lhs: Term, rhs: Term, support: Support) -> Self {
        Thm { equation: Equation::new(lhs, rhs), support }
    }

    pub fn equation(self) -> Equation {
        self.equation
    }

    pub fn lhs(self) -> Term {
        self.equation.lhs
    }

    pub fn rhs(self) -> Term {
        self.equation.rhs
    }

    pub fn support(self) -> Support {
        self.support
    }
}

/// A derived conditional equation that holds for all values of its parameters.
pub struct Lemma {
    params: Vec<Term>,
    premises: Arc<[Equation]>,
    conclusion: Thm,
    /// The two sides of the conclusion and then of each premise.
    template: Template,
}

impl Lemma {
    pub fn params(&self) -> &[Term] {
        &self.params
    }

    pub fn premises(&self) -> &[Equation] {
        &self.premises
    }

    pub fn conclusion(&self) -> Equation {
        self.conclusion.equation
    }

    pub fn support(&self) -> Support {
        self.conclusion.support
    }

    /// The number of terms that an instance builds.
    pub fn cost(&self) -> usize {
        self.template.cost()
    }
}

#[derive(Clone)]
pub struct Kernel {
    pub terms: Terms,
    /// The flexible variables that the script at hand can name. Imports pass them on, so they
    /// include those of every theorem that it can cite.
    pub flex_in_scope: Vec<FlexId>,
    table: Arc<[Statement]>,
    pub(super) ledger: Ledger,
    pub(super) specs: Specs,
    decisions: FxHashMap<Term, Decision>,
}

impl Default for Kernel {
    fn default() -> Self {
        let mut terms = Terms::new();
        Kernel {
            table: axioms::table(&mut terms).into(),
            terms,
            flex_in_scope: Vec::new(),
            ledger: Ledger::new(),
            specs: Specs::default(),
            decisions: FxHashMap::default(),
        }
    }
}

impl Kernel {
    /// The rows of all axioms but RDP and RSP. An axiom's number is its position.
    pub fn table(&self) -> &Arc<[Statement]> {
        &self.table
    }

    pub fn basis(&self, support: Support) -> &Basis {
        self.ledger.basis(support)
    }

    pub fn hypotheses(&self, context: Context) -> &[Equation] {
        self.ledger.hypotheses(context)
    }

    /// The side conditions, which may lean on `given`. They make no theorems.
    pub fn side<'a>(&'a mut self, given: &'a [Thm]) -> Side<'a> {
        Side::new(&mut self.terms, &mut self.ledger, &mut self.decisions, given)
    }

    #[inline]
    pub fn refl(&self, term: Term) -> Ruling<Thm> {
        if term == Term::ILL { Refusal::IllFormed.into() } else { Ok(Thm::new(term, term, Support::default())) }
    }

    #[inline]
    pub fn sym(&self, thm: Thm) -> Thm {
        Thm::new(thm.rhs(), thm.lhs(), thm.support)
    }

    #[inline]
    pub fn trans(&mut self, first: Thm, second: Thm) -> Ruling<Thm> {
        if first.rhs() != second.lhs() {
            return Refusal::Mismatch { wanted: first.rhs(), found: second.lhs() }.into();
        }
        Ok(Thm::new(first.lhs(), second.rhs(), self.ledger.join(first.support, second.support)))
    }

    /// `term = term'`, where each operand for which there is a theorem is replaced by its right side.
    #[inline]
    pub fn cong(&mut self, term: Term, operands: [Option<Thm>; 3]) -> Ruling<Thm> {
        let (op, mut slots) = self.terms.view(term);
        let mut support = Support::default();
        for (at, thm) in operands.iter().enumerate() {
            let Some(thm) = thm else { continue };
            if at >= op.arity() || thm.lhs() != slots[at] {
                return Refusal::Mismatch { wanted: term, found: thm.lhs() }.into();
            }
            slots[at] = thm.rhs();
            support = self.ledger.join(support, thm.support);
        }
        match self.terms.rebuild(term, slots) {
            Term::ILL => Refusal::IllFormed.into(),
            rebuilt => Ok(Thm::new(term, rebuilt, support)),
        }
    }

    /// Each of `hypotheses`, as a theorem that rests on them all.
    pub fn assume(&mut self, hypotheses: &[Equation]) -> Ruling<(Context, Vec<Thm>)> {
        hypotheses.iter().try_for_each(|&hypothesis| self.check_equation(hypothesis))?;
        let context = self.ledger.open(hypotheses);
        let support = self.ledger.change(Support::default(), |basis| basis.hypotheses = [context].into());
        Ok((context, hypotheses.iter().map(|eq| Thm::new(eq.lhs, eq.rhs, support)).collect()))
    }

    /// `equation`, marked as taken on trust.
    pub fn admit(&mut self, equation: Equation, assumption: Assumption) -> Ruling<Thm> {
        self.check_equation(equation)?;
        let support = self.ledger.change(Support::default(), |basis| basis.assumptions = [assumption].into());
        Ok(Thm::new(equation.lhs, equation.rhs, support))
    }

    /// `thm`, resting on `more` as well. Nothing follows from it that does not follow from `thm`.
    pub fn burden(&mut self, thm: Thm, more: Basis) -> Thm {
        let more = self.ledger.change(Support::default(), |basis| *basis = more);
        Thm { support: self.ledger.join(thm.support, more), ..thm }
    }

    /// Makes `thm` a lemma for all values of `params`, with the hypotheses of `discharged` as its premises.
    pub fn generalise(&mut self, thm: Thm, params: &[Term], discharged: Option<Context>) -> Ruling<Lemma> {
        let distinct: FxHashSet<Term> = params.iter().copied().collect();
        if distinct.len() < params.len() || params.iter().any(|&param| self.terms.op(param) != Op::Var) {
            return Refusal::IllFormed.into();
        }
        let support = self.ledger.change(thm.support, |basis| basis.hypotheses.retain(|&it| Some(it) != discharged));
        self.check_maps_mark(support)?;
        for &standing in &self.basis(support).hypotheses {
            let variables = self.terms.variables(&sides(self.ledger.hypotheses(standing)));
            if let Some(&fixed) = variables.iter().find(|variable| distinct.contains(variable)) {
                return Refusal::Fixed(fixed).into();
            }
        }
        let premises = discharged.map(|context| self.ledger.hypotheses(context).clone()).unwrap_or_default();
        let template = Template::new(&self.terms, params, &[sides(&[thm.equation]), sides(&premises)].concat());
        Ok(Lemma { params: params.to_vec(), premises, conclusion: Thm { support, ..thm }, template })
    }

    /// The conclusion of `lemma` for `arguments`, from a theorem for each of its premises.
    pub fn apply(&mut self, lemma: &Lemma, arguments: &[Term], premises: &[Thm], given: &[Thm]) -> Ruling<Thm> {
        self.check_maps_mark(lemma.support())?;
        let mut side = self.side(given);
        side.check_arguments(&lemma.params, arguments)?;
        let conclusion = side.instantiate(&lemma.template, lemma.premises.len(), arguments, premises)?;
        Ok(Thm::new(conclusion.lhs, conclusion.rhs, side.finish(lemma.support())))
    }

    /// An instance of an axiom. If it is one of the doubtful seven and its condition is not
    /// established, the theorem is marked as printed.
    pub fn axiom(&mut self, axiom: Axiom, arguments: &[Term], premises: &[Thm], given: &[Thm]) -> Ruling<Thm> {
        let Some(row) = self.table.get(axiom as usize) else { return Refusal::Count.into() };
        let mut side = Side::new(&mut self.terms, &mut self.ledger, &mut self.decisions, given);
        side.check_arguments(&row.params, arguments)?;
        if let Some((condition, params)) = row.condition {
            side.check_condition(condition, params.map(|param| row.argument(param, arguments)))?;
        }
        let conclusion = side.instantiate(&row.template, row.premises.len(), arguments, premises)?;
        let sound = row.sound_if.is_empty() || side.is_sound(row, arguments);
        let mut support = side.finish(Support::of(axiom));
        if !sound {
            support = self.ledger.change(support, |basis| basis.as_printed = basis.as_printed | AxiomSet::of(axiom));
        }
        Ok(Thm::new(conclusion.lhs, conclusion.rhs, support))
    }

    /// Equal probabilities, or equivalent comparisons of probabilities.
    pub fn meadow(&mut self, equation: Equation, given: &[Thm]) -> Ruling<Thm> {
        self.check_equation(equation)?;
        let formula = self.terms.binary(Op::Eq, equation.lhs, equation.rhs);
        if !self.terms.has_meadow(formula) {
            return Refusal::IllFormed.into();
        }
        let mut side = self.side(given);
        match side.decide(formula) {
            Decision::Valid => Ok(Thm::new(equation.lhs, equation.rhs, side.finish(Support::default()))),
            decision => Refusal::Meadow { equation, decision }.into(),
        }
    }

    /// Two maps that agree on every flexible variable in scope. Unless they update the same map, the
    /// theorem is marked: it is false once there is another variable.
    pub fn maps(&mut self, maps: Equation, given: &[Thm]) -> Ruling<Thm> {
        self.check_equation(maps)?;
        if self.terms.sort(maps.lhs) != Sort::MAP {
            return Refusal::IllFormed.into();
        }
        let updates = self.terms.subterms(&[maps.lhs, maps.rhs], |part| self.terms.op(part) == Op::Update);
        let updated: Vec<FlexId> =
            updates.iter().filter_map(|&map| self.terms.as_flex(self.terms.operands(map)[1])).collect();
        let mut side = Side::new(&mut self.terms, &mut self.ledger, &mut self.decisions, given);
        if let Some(at) =
            self.flex_in_scope.iter().copied().chain(updated).find(|&variable| !side.agree(maps, variable))
        {
            return Refusal::MapsDiffer { maps, at }.into();
        }
        let support = side.finish(Support::default());
        // Updates of one map agree on every later variable too.
        if self.terms.base_of(maps.lhs) == self.terms.base_of(maps.rhs) {
            return Ok(Thm::new(maps.lhs, maps.rhs, support));
        }
        let known = self.flex_in_scope.len();
        let support =
            self.ledger.change(support, |basis| basis.maps = Some(basis.maps.map_or(known, |it| it.min(known))));
        Ok(Thm::new(maps.lhs, maps.rhs, support))
    }

    #[inline]
    fn check_maps_mark(&self, support: Support) -> Ruling<()> {
        let outdated = !support.is_plain() && self.basis(support).maps.is_some_and(|it| it < self.flex_in_scope.len());
        if outdated { Refusal::MapsOutdated.into() } else { Ok(()) }
    }

    fn check_equation(&self, Equation { lhs, rhs }: Equation) -> Ruling<()> {
        let sort = self.terms.sort(lhs);
        let whole = |side| self.terms.loose(side) == 0 && !self.terms.has(side, flag::SCHEMATIC);
        let well_formed = sort == self.terms.sort(rhs) && sort != Sort::ILL && sort != Sort::PART;
        if well_formed && whole(lhs) && whole(rhs) { Ok(()) } else { Refusal::IllFormed.into() }
    }
}

fn sides(equations: &[Equation]) -> Vec<Term> {
    equations.iter().flat_map(|equation| [equation.lhs, equation.rhs]).collect()
}
