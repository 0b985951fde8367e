//! Asks the semantics: for the verdict on a claim, and for counterexamples, which change no verdict.

use super::lemma::Attempt;
use super::{Checker, Env};
use crate::diagnostic::{Checked, Code, Diagnostic};
use crate::elaborate::{Meaning, Statement};
use crate::kernel::{Equation, Kind, Op, Sort, Term};
use crate::limits::{COUNTEREXAMPLE_STATES, SUBMISSION_COUNTEREXAMPLE_TERMS, SUBMISSION_COUNTEREXAMPLES};
use crate::model::{Finding, Model, Question};
use crate::prove::Progress;

/// The actions that are tried as values of variables.
const TRIED_ACTIONS: usize = 3;

impl Checker {
    /// Runs `work` on the semantics, within `states` or else within the limit that the user set.
    pub fn in_model<T>(&mut self, states: Option<usize>, work: impl FnOnce(&mut Model) -> T) -> T {
        let (limits, watcher, terms) = (self.options.limits, &self.options.watcher, &mut self.prover.kernel.terms);
        let proceed =
            |states, steps| watcher.as_ref().is_none_or(|watcher| watcher.proceed(Progress { states, steps }));
        // A term of the semantics is mostly a number, which takes more memory than a term of a proof.
        let most_terms = terms.count() + limits.terms / 4;
        work(&mut Model {
            terms,
            equations: &self.equations,
            states: states.unwrap_or(limits.claim_states),
            most_terms,
            proceed: &proceed,
        })
    }

    /// Looks for a counterexample to an equation between processes.
    pub fn examine(
        &mut self,
        env: &Env,
        equation: Equation,
        hypotheses: &[Equation],
        states: usize,
    ) -> Option<Finding> {
        if self.prover.terms().sort(equation.lhs) != Sort::PROC {
            return None;
        }
        let actions = self.actions_to_try(env, &[equation.lhs, equation.rhs]);
        let flexible = env.scope.flexible.first().map(|&variable| self.prover.kernel.terms.flex(variable));
        let question = Question { equation, hypotheses, actions: &actions, flexible };
        let states = states.min(self.options.limits.claim_states);
        Some(self.in_model(Some(states), |model| model.examine(&question)))
    }

    /// Basic actions: those that `mentioned` holds, then others in scope, then new ones.
    fn actions_to_try(&mut self, env: &Env, mentioned: &[Term]) -> Vec<Term> {
        let terms = &mut self.prover.kernel.terms;
        let declared = env
            .scope
            .terms
            .iter()
            .filter_map(|(_, entry)| if let Meaning::Term(term) = entry.value { Some(term) } else { None });
        let all =
            terms.subterms(mentioned, |_| true).into_iter().chain(declared).filter(|&term| terms.op(term) == Op::Basic);
        let mut actions: Vec<Term> =
            all.take(100).collect::<indexmap::IndexSet<Term>>().into_iter().take(TRIED_ACTIONS).collect();
        let unused = ["a", "b", "c", "d", "a'", "b'", "a''", "b''"]
            .into_iter()
            .filter(|name| env.scope.terms.get(name).is_none());
        for name in unused.chain(["a?", "b?"]).take(2usize.saturating_sub(actions.len())) {
            let action = terms.signature.declare_action(name.into(), None);
            let _infallible = terms.signature.close_communication(&[action], &[]);
            actions.push(terms.action(action));
        }
        actions
    }
}

impl Attempt<'_> {
    pub fn decide_claim(&mut self, statement: &Statement, negated: bool) -> Checked<()> {
        let (span, terms) = (self.lemma.name.span, &mut self.checker.prover.kernel.terms);
        if terms.sort(statement.conclusion.lhs) != Sort::PROC {
            return Diagnostic::error(Code::Sort, span, "a claim compares two processes").into();
        }
        let conditions: Vec<Term> =
            statement.hypotheses.iter().map(|it| terms.binary(Op::Eq, it.equation.lhs, it.equation.rhs)).collect();
        if conditions.iter().any(|&it| it == Term::ILL || !terms.is_rigid(it) || terms.has_meadow(it)) {
            let message = "could not decide this claim: its hypotheses must be conditions on data parameters and maps";
            return Diagnostic::error(Code::Undecided, span, message).into();
        }
        match self.checker.in_model(None, |model| model.refute(statement.conclusion, !negated, &conditions)) {
            Ok(None) => Ok(()),
            Ok(Some(refutation)) => {
                let message = format!("this claim is false{}", self.wording().values(&refutation));
                Diagnostic::error(Code::FalseClaim, span, message).label(self.wording().refutation(&refutation)).into()
            }
            Err(why) => {
                let mut error = super::differences::undecided(why, "this claim", span);
                let has_variables = !self.checker.prover.terms().is_closed(statement.conclusion.lhs)
                    || !self.checker.prover.terms().is_closed(statement.conclusion.rhs);
                error
                    .notes
                    .extend((has_variables && !negated).then(|| self.counterexample(statement.conclusion)).flatten());
                error.into()
            }
        }
    }

    fn examine(&mut self, equation: Equation) -> Option<Finding> {
        let is_grading = self.checker.solution_steps.is_some();
        if self.checker.is_flooded() || is_grading && self.is_too_costly_to_examine(equation) {
            return None;
        }
        let terms = self.checker.prover.terms();
        let is_tried_with_actions = |it| matches!(terms.kind(it), Some(Kind::Proc | Kind::Action | Kind::Set));
        if terms.variables(&[equation.lhs, equation.rhs]).into_iter().any(is_tried_with_actions) {
            self.note_wide_search();
        }
        let states = if is_grading { COUNTEREXAMPLE_STATES / 20 } else { COUNTEREXAMPLE_STATES };
        self.checker.examine(self.env, equation, &self.premises, states)
    }

    /// The semantics is not held to the steps of a solution, so grading asks it only a few small questions.
    fn is_too_costly_to_examine(&self, Equation { lhs, rhs }: Equation) -> bool {
        self.checker.diagnostics.len() >= SUBMISSION_COUNTEREXAMPLES
            || self.checker.prover.terms().subterms(&[lhs, rhs], |_| true).len() > SUBMISSION_COUNTEREXAMPLE_TERMS
    }

    pub fn counterexample(&mut self, equation: Equation) -> Option<String> {
        let Finding::False(refutation) = self.examine(equation)? else { return None };
        Some(format!("it is false{}: {}", self.wording().values(&refutation), self.wording().refutation(&refutation)))
    }

    /// Whether a step that failed is false, or only badly justified.
    pub fn truth_note(&mut self, step: Equation) -> Option<String> {
        Some(match self.examine(step)? {
            Finding::False(it) => {
                format!("this step is false{}: {}", self.wording().values(&it), self.wording().refutation(&it))
            }
            Finding::True => "this step is true in the semantics, so only its justification is wrong".into(),
            Finding::NoneFound => "no counterexample found".into(),
        })
    }

    /// Warns if an `axiom` or an as-printed theorem is false.
    pub fn warn_if_false(&mut self, conclusion: Equation) {
        if let Some(counterexample) = self.counterexample(conclusion) {
            let message = format!("`{}` is false in the semantics", self.name());
            self.report(Diagnostic::warning(Code::FalseTheorem, self.lemma.name.span, message).note(counterexample));
        }
    }
}
