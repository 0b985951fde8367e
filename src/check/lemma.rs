//! One lemma, from its statement to its verdict.

use std::sync::Arc;

use indexmap::IndexSet;

use super::editing::{Key, Kind};
use super::exercise::{Conduct, Rules};
use super::reasons::{self, Fact};
use super::{Checker, Env, Known, LemmaId, Marks, Outcome, Trusted, Verdict, Wording};
use crate::diagnostic::{Checked, Code, Diagnostic, Place, Severity};
use crate::elaborate::{Demand, Elaborator, Entry, Locals, Statement};
use crate::kernel::{Assumption, AxiomSet, Equation, Support, Term, Thm};
use crate::prove::{Derived, Prover, Schema};
use crate::source::Span;
use crate::syntax::{Item, Lemma, LemmaKind, Script};

/// The state of checking one lemma.
pub(super) struct Attempt<'a> {
    pub checker: &'a mut Checker,
    pub script: &'a Script,
    pub env: &'a Env,
    pub lemma: &'a Lemma,
    /// Where the statement and the rules come from.
    pub stated: (&'a Script, &'a Lemma),
    pub rules: Option<Rules>,
    pub conduct: Conduct,
    pub locals: Locals,
    /// The parameters that occur in no hypothesis, so that a `have` holds for all their values.
    pub free: Vec<Term>,
    /// The hypotheses, which a counterexample must meet.
    pub premises: Vec<Equation>,
    /// The hypotheses and `have`s in scope.
    pub facts: Vec<Fact>,
    /// What each `have` rests on. A hole in one counts even if nothing cites it.
    pub supports: Vec<Support>,
    pub cites: IndexSet<LemmaId>,
    pub cited_axioms: AxiomSet,
    pub failed: bool,
    /// Whether a syntax error has cut it short.
    pub is_cut_short: bool,
    /// In the editor: the key of the parameters, the hypotheses and the `have`s in scope.
    pub context: Key,
    hole: Option<Assumption>,
}

impl Checker {
    /// Checks the proof of `lemma` against the statement of `stated`. These are the same, except in grading.
    pub(super) fn lemma(
        &mut self,
        script: &Script,
        env: &mut Env,
        item: &Item,
        lemma: &Lemma,
        stated: (&Script, &Lemma),
    ) -> LemmaId {
        let (name, place, kind) =
            (&script[lemma.name.symbol], Place::new(&script.source, lemma.name.span), stated.1.kind);
        if self.prover.kernel.flex_in_scope != env.scope.flexible {
            self.prover.kernel.flex_in_scope.clone_from(&env.scope.flexible);
        }
        let mut attempt = Attempt::new(self, script, env, lemma, stated);
        (attempt.failed, attempt.is_cut_short) = (item.error.is_some(), item.error.is_some());
        let is_named = attempt.claim_name();
        let mut schema = attempt.run().map_err(|error| attempt.report_on_statement(*error)).ok().flatten();
        let Attempt { supports, cites, cited_axioms, conduct, failed, locals, .. } = attempt;
        self.prover.take_back(0);
        self.prover.charge(locals.spent());
        let marks = self.marks(&supports);
        let verdict = match kind {
            _ if failed => Verdict::Failed,
            LemmaKind::Claim if !marks.is_put_off => Verdict::Holds,
            _ => marks.verdict(),
        };
        let score = (kind == LemmaKind::Exercise).then(|| self.score(stated, &place, verdict, &marks));
        if score.is_some_and(|score| !score.is_earned) {
            schema = schema.and_then(|schema| self.as_given(name, &schema));
        }
        let (id, cites, doc) = (LemmaId(self.outcomes.len()), cites.into_iter().collect(), item.doc.clone());
        self.outcomes.push(Arc::new(Outcome {
            name: name.clone(),
            kind,
            place: place.clone(),
            doc,
            verdict,
            marks,
            cites,
            cited_axioms,
            conduct,
            score,
        }));
        if is_named {
            env.lemmas.replace(name, Arc::new(Entry { value: Known { id, schema }, place }));
        }
        id
    }

    /// An unsolved exercise, for later ones to cite: its statement, with one hole and no other mark.
    fn as_given(&mut self, name: &Arc<str>, stated: &Schema) -> Option<Arc<Schema>> {
        let unsolved = self.trust(Trusted::Exercise(name.clone()));
        let lemma = self
            .prover
            .lemma(&stated.params, &stated.premises, |it, _| Ok(it.kernel.admit(stated.conclusion, unsolved)?));
        Some(Arc::new(Schema::of_lemma(lemma.ok()?)))
    }

    pub(super) fn marks(&self, supports: &[Support]) -> Marks {
        let mut marks = Marks::default();
        let (mut holes, mut assumptions) = (IndexSet::new(), IndexSet::new());
        for &support in supports {
            let basis = self.prover.kernel.basis(support);
            marks.uses = marks.uses | support.axioms();
            marks.as_printed = marks.as_printed | basis.as_printed;
            marks.maps |= basis.maps.is_some();
            for assumption in &basis.assumptions {
                match &self.trusted[assumption.0 as usize] {
                    Trusted::Hole(lemma) => {
                        marks.has_own_hole = true;
                        holes.insert(lemma.clone())
                    }
                    Trusted::Exercise(name) => holes.insert(name.clone()),
                    Trusted::Axiom(name) => assumptions.insert(name.clone()),
                    Trusted::Recalled => continue,
                    Trusted::PutOff => {
                        marks.is_put_off = true;
                        continue;
                    }
                };
            }
        }
        Marks { holes: holes.into_iter().collect(), assumptions: assumptions.into_iter().collect(), ..marks }
    }
}

impl<'a> Attempt<'a> {
    fn new(
        checker: &'a mut Checker,
        script: &'a Script,
        env: &'a Env,
        lemma: &'a Lemma,
        stated: (&'a Script, &'a Lemma),
    ) -> Self {
        Attempt {
            checker,
            script,
            env,
            lemma,
            stated,
            rules: None,
            conduct: Conduct::default(),
            locals: Locals::default(),
            free: Vec::new(),
            premises: Vec::new(),
            facts: Vec::new(),
            supports: Vec::new(),
            cites: IndexSet::new(),
            cited_axioms: AxiomSet::default(),
            failed: false,
            is_cut_short: false,
            context: Key::default(),
            hole: None,
        }
    }

    /// Whether the lemma may have its name. It may hide one of the standard library.
    fn claim_name(&mut self) -> bool {
        let (name, span) = (&self.script[self.lemma.name.symbol], self.lemma.name.span);
        if let Some(hidden) = self.env.lemmas.get(name).filter(|entry| super::stdlib::holds(&entry.place.source)) {
            self.report(super::import::hidden_warning(name, span, hidden.place.clone()));
            return true;
        }
        let named = reasons::check_not_built_in(name, span).and_then(|()| self.env.lemmas.check_free(name, span));
        self.checked(named).is_some()
    }

    /// The lemma as others can cite it. An error in the proof leaves a hole in it.
    fn run(&mut self) -> Checked<Option<Arc<Schema>>> {
        let Some(written) = &self.stated.1.statement else { return Ok(None) };
        let span = self.lemma.name.span;
        self.rules = self.read_rules()?;
        self.check_room()?;
        let statement = self.statement(written)?;
        let premises: Vec<Equation> = statement.hypotheses.iter().map(|hypothesis| hypothesis.equation).collect();
        let (context, hypotheses) = self.derive(span, |prover| prover.assume(&premises))?;
        self.assume(&statement, &hypotheses)?;
        self.meet_obligations()?;
        self.premises = premises;
        self.note_parameters(written);
        let sides = [written.lhs, written.rhs];
        if self.lemma.kind == LemmaKind::Claim {
            let decide = |it: &mut Self| {
                it.decide_claim(&statement, written.negated).unwrap_or_else(|error| it.report_on_statement(*error))
            };
            return self
                .enquiry(Kind::Claim { negated: written.negated }, statement.conclusion, sides, decide)
                .map(|()| None);
        }
        let thm = match (&self.lemma.proof, self.lemma.kind) {
            (Some(proof), _) => self.proof(statement.conclusion, sides, proof)?,
            (None, LemmaKind::Axiom) if !self.failed => {
                let axiom = self.checker.trust(Trusted::Axiom(self.name().clone()));
                self.derive(span, |prover| Ok(prover.kernel.admit(statement.conclusion, axiom)?))?
            }
            (None, _) => self.admit(statement.conclusion)?,
        };
        self.enforce_rules();
        // A lemma that failed for any reason must not pass as proved where it is cited.
        let thm = if self.failed { self.admit(statement.conclusion)? } else { thm };
        let lemma = self.derive(span, |prover| prover.generalise(thm, &statement.params, Some(context)))?;
        self.supports.push(lemma.support());
        if !self.failed
            && (self.lemma.kind == LemmaKind::Axiom
                || !self.checker.prover.kernel.basis(lemma.support()).as_printed.is_empty())
        {
            self.enquiry(Kind::Doubt, statement.conclusion, sides, |it| it.warn_if_false(statement.conclusion))?;
        }
        Ok(Some(Arc::new(Schema::of_lemma(lemma))))
    }

    /// With memory full, every step would fail. Reading the lemma would only take more.
    fn check_room(&self) -> Checked<()> {
        if !self.checker.prover.is_full() {
            return Ok(());
        }
        let message = "the items in front of this one have reached the limit on the terms of a file";
        Diagnostic::error(Code::Limit, self.lemma.name.span, message)
            .help("split the file, or raise `--max-terms`")
            .into()
    }

    fn statement(&mut self, written: &crate::syntax::Statement) -> Checked<Statement> {
        if std::ptr::eq(self.script, self.stated.0) {
            return self.elaborator().statement(written);
        }
        // The sheet has been checked, so nothing is owed for its probabilities.
        let statement = Elaborator { script: self.stated.0, locals: &mut Locals::default(), ..self.elaborator() }
            .statement(written)?;
        self.elaborator().adopt(&statement.params);
        Ok(statement)
    }

    fn assume(&mut self, statement: &Statement, hypotheses: &[Thm]) -> Checked<()> {
        let sides: Vec<Term> = hypotheses.iter().flat_map(|thm| [thm.lhs(), thm.rhs()]).collect();
        let fixed = self.checker.prover.terms().variables(&sides);
        self.free = statement.params.iter().copied().filter(|param| !fixed.contains(param)).collect();
        let is_own = std::ptr::eq(self.script, self.stated.0);
        for hypothesis in statement.hypotheses.iter().filter(|_| is_own) {
            let (terms, Equation { lhs, rhs }) = (self.checker.prover.terms(), hypothesis.equation);
            if terms.sort(lhs).is_data()
                && [lhs, rhs].iter().all(|&side| terms.is_closed(side))
                && ![lhs, rhs].iter().all(|&side| terms.is_rigid(side))
            {
                let message = "this hypothesis speaks of every value that the flexible variables can have";
                let help = "it is no precondition: for that, evaluate under a map, as in `eval{sigma[v := 1]}(x)`";
                self.report(Diagnostic::warning(Code::Suspicious, hypothesis.name.span, message).help(help));
            }
        }
        statement.hypotheses.iter().zip(hypotheses).try_for_each(|(hypothesis, &thm)| {
            self.add_fact(self.stated.0[hypothesis.name.symbol].clone(), hypothesis.name.span, thm)
        })
    }

    pub fn name(&self) -> &Arc<str> {
        &self.script[self.lemma.name.symbol]
    }

    pub fn elaborator(&mut self) -> Elaborator<'_> {
        let terms = &mut self.checker.prover.kernel.terms;
        Elaborator { script: self.script, scope: &self.env.scope, terms, locals: &mut self.locals }
    }

    /// Elaborates, and has the kernel check the symbolic probabilities that were met.
    pub fn read<T>(&mut self, read: impl FnOnce(&mut Elaborator) -> Checked<T>) -> Checked<T> {
        self.locals.obligations.clear();
        let value = read(&mut self.elaborator())?;
        self.meet_obligations()?;
        Ok(value)
    }

    fn meet_obligations(&mut self) -> Checked<()> {
        for obligation in std::mem::take(&mut self.locals.obligations) {
            let probability = obligation.probability;
            match obligation.demand {
                Demand::InRange => {
                    self.derive(obligation.span, |prover| Ok(prover.side().check_range(probability)?))?
                }
                Demand::IsOne => self
                    .derive(obligation.span, |prover| prover.meadow(probability, Term::ONE))
                    .map(drop)
                    .map_err(|why| {
                        Diagnostic::error(Code::Weights, obligation.span, "the weights must add up to 1")
                            .note(why.full_text())
                    })?,
            }
        }
        Ok(())
    }

    /// Calls the kernel outside a step, and puts a refusal into words.
    pub fn derive<T>(&mut self, span: Span, work: impl FnOnce(&mut Prover) -> Derived<T>) -> Checked<T> {
        self.checker.prover.budgeted(work).map_err(|failure| self.wording().failure(&failure, "this", span).into())
    }

    pub fn wording(&self) -> Wording<'_> {
        Wording::new(self.checker.prover.terms(), &self.env.scope)
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.failed |= diagnostic.severity == Severity::Error;
        self.checker.report(&self.script.source, diagnostic);
    }

    /// A statement that a syntax error cut short is not what was meant, so its faults say nothing.
    fn report_on_statement(&mut self, error: Diagnostic) {
        if !self.is_cut_short {
            self.report(error);
        }
    }

    /// The value, or `None` after reporting the error.
    pub fn checked<T>(&mut self, result: Checked<T>) -> Option<T> {
        result.map_err(|error| self.report(*error)).ok()
    }

    /// The mark of a hole in this lemma.
    pub fn hole(&mut self) -> Assumption {
        let name = self.name().clone();
        *self.hole.get_or_insert_with(|| self.checker.trust(Trusted::Hole(name)))
    }

    /// Leaves a hole, so that the rest of the proof can be checked.
    pub fn admit(&mut self, goal: Equation) -> Checked<Thm> {
        let hole = self.hole();
        self.derive(self.lemma.name.span, |prover| Ok(prover.kernel.admit(goal, hole)?))
    }
}
