//! Theorems, and the rules that make them.
//!
//! The fields of [`Thm`] and [`Lemma`] are private to this module, so the compiler sees to it that the methods of
//! [`Kernel`] in these files are the only ways to get one.
//!
//! | file | rules |
//! |---|---|
//! | `logic.rs` | equational logic, hypotheses, substitution with modus ponens, instances of axioms, and the meadow |
//! | `axioms.rs` | the paper's table of axioms |
//! | `recursion.rs` | RDP and RSP |
//! | `induction.rs` | cases and induction, of which each closed instance follows by the rules above |
//! | `beyond/` | all that is not the paper's. Each such rule leaves a mark on its theorem |
//!
//! Several rules take `given`: theorems in scope that a side condition may follow from. Those that it needs are the
//! `facts` of that application, and pass their hypotheses and marks on as its premises do.

mod axioms;
mod beyond;
mod evidence;
mod induction;
mod ledger;
mod logic;
mod notation;
mod record;
mod recursion;
mod refusal;
mod side;
#[cfg(test)]
mod tests;

pub use axioms::{Axiom, AxiomSet, Condition, Soundness, Statement};
pub use beyond::{Cluster, Extension, Extensions, Instance, Instances, LawRow, NoInstances, Reading, Receipt, SumLaw};
pub use ledger::{Admission, Basis, Context, Hole, Support};
pub use record::{Inference, Infinite, Recorder};
pub use recursion::SpecId;
pub use refusal::Refusal;
pub use side::Side;

use std::sync::Arc;

use ledger::Ledger;
use recursion::Specs;
use refusal::Ruling;
use rustc_hash::FxHashMap;

use super::decide::{Decision, data};
use super::term::{Equation, Sort, Template, Term, Terms, flag};

/// A derived equation, with what it rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Thm {
    equation: Equation,
    support: Support,
}

impl Thm {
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
    origin: (Thm, Option<Context>),
    /// Of an induction hypothesis: it holds only for arguments that make this measure smaller.
    descent: Option<(Context, Vec<Term>)>,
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

    /// The theorem that was generalised, and the hypotheses that became the premises.
    pub fn origin(&self) -> (Thm, Option<Context>) {
        self.origin
    }

    /// Of an induction hypothesis: the context that stands for it, and its measure.
    pub fn descent(&self) -> Option<(Context, &[Term])> {
        self.descent.as_ref().map(|(context, measure)| (*context, &measure[..]))
    }

    /// The number of terms that an instance builds.
    pub fn cost(&self) -> usize {
        self.template.cost()
    }
}

/// A copy accepts the theorems that were made before it was taken, and no later one of the original. So work is rolled
/// back by going on with a copy.
pub struct Kernel {
    terms: Box<Terms>,
    table: Arc<[Statement]>,
    laws: Arc<[LawRow]>,
    ledger: Ledger,
    specs: Specs,
    /// The right side for each `X(params)` that has an equation.
    families: FxHashMap<Term, Term>,
    decisions: FxHashMap<Term, Decision>,
    recorder: Option<Arc<dyn Recorder>>,
}

impl Default for Kernel {
    fn default() -> Self {
        let mut terms = Terms::new(data::settle);
        let (table, laws) = (axioms::table(&mut terms).into(), beyond::laws(&mut terms).into());
        let (ledger, specs, families, decisions, recorder) = Default::default();
        Kernel { terms, table, laws, ledger, specs, families, decisions, recorder }
    }
}

impl Clone for Kernel {
    fn clone(&self) -> Self {
        Kernel {
            terms: self.terms.duplicate(),
            table: self.table.clone(),
            laws: self.laws.clone(),
            ledger: self.ledger.fork(),
            specs: self.specs.clone(),
            families: self.families.clone(),
            decisions: self.decisions.clone(),
            recorder: self.recorder.clone(),
        }
    }
}

impl Kernel {
    #[inline]
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// For building terms and declaring names. Neither can change what a theorem says.
    #[inline]
    pub fn terms_mut(&mut self) -> &mut Terms {
        &mut self.terms
    }

    /// The rows of all axioms but RDP and RSP. An axiom's number is its position.
    pub fn table(&self) -> &Arc<[Statement]> {
        &self.table
    }

    /// What a theorem rests on besides axioms, unless it is not a theorem of this kernel.
    #[inline]
    pub fn basis(&self, support: Support) -> Option<&Basis> {
        self.ledger.basis(support).ok()
    }

    pub fn hypotheses(&self, context: Context) -> &[Equation] {
        self.ledger.hypotheses(context)
    }

    /// Has each later application of a rule reported to `recorder`, and gives the recorder that there was.
    pub fn set_recorder(&mut self, recorder: Option<Arc<dyn Recorder>>) -> Option<Arc<dyn Recorder>> {
        std::mem::replace(&mut self.recorder, recorder)
    }

    pub fn is_recording(&self) -> bool {
        self.recorder.is_some()
    }

    pub fn is_recording_for_script(&self) -> bool {
        self.recorder.as_ref().is_some_and(|recorder| !recorder.takes_all())
    }

    /// Every rule ends here, so that the record cannot miss one.
    #[inline(always)]
    fn conclude<'a>(&self, equation: Equation, support: Support, how: impl FnOnce() -> Inference<'a>) -> Thm {
        let thm = Thm { equation, support };
        if let Some(recorder) = &self.recorder {
            record::report(&**recorder, thm, how);
        }
        thm
    }

    fn check_equation(&self, Equation { lhs, rhs }: Equation) -> Ruling<()> {
        let sort = self.terms.sort(lhs);
        let whole = |side| self.terms.loose(side) == 0 && !self.terms.has(side, flag::SCHEMATIC);
        let well_formed = sort == self.terms.sort(rhs) && sort != Sort::ILL && sort != Sort::PART;
        if well_formed && whole(lhs) && whole(rhs) { Ok(()) } else { Refusal::IllFormed.into() }
    }
}
