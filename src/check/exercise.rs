//! Holds the solution of an exercise, and the helper lemmas that it uses, to the exercise's rules.

use std::sync::Arc;

use indexmap::IndexSet;

use super::lemma::Attempt;
use super::reasons::BUILT_IN;
use super::{Checker, Env, LemmaId, Marks, Outcome, Verdict};
use crate::diagnostic::{Checked, Code, Diagnostic, Located, Place, listed};
use crate::kernel::Axiom;
use crate::source::Span;
use crate::syntax::{Item, Lemma, LemmaKind, Script};

const LOGIC: [&str; 5] = ["refl", "sym", "trans", "cong", "sorry"];
const BY_DEFAULT: [&str; 3] = ["ac", "meadow", "maps"];

/// What the directives of a file have said so far.
#[derive(Clone, Default)]
pub struct Directives {
    /// In a handout or a submission, the lemmas that the sheet gives. The others are helpers.
    pub given: Option<Arc<IndexSet<String>>>,
    /// The items under `//! solution`, each from the end of the item in front of it.
    pub solutions: Vec<Span>,
    pub no_hints: bool,
}

impl Directives {
    /// Reads those in `gap`, the text in front of an item. `end` is where that ends, unless it is an exercise.
    pub(super) fn read(&mut self, script: &Script, gap: Span, end: Option<u32>) {
        for (_, text) in script.directives(gap) {
            let (word, rest) = text.split_once(':').unwrap_or((text, ""));
            // A mark that is missed for its capitals would hand out a solution.
            match (&*word.trim().to_lowercase(), rest) {
                ("solution", _) => self.solutions.extend(end.map(|end| Span { end, ..gap })),
                ("no hints", _) => self.no_hints = true,
                ("handout", names) => {
                    let names =
                        names.trim().trim_start_matches("given ").split(',').map(|name| name.trim().to_string());
                    self.given = Some(Arc::new(names.collect()));
                }
                _ => {}
            }
        }
    }

    pub fn is_solution(&self, span: Span) -> bool {
        let later = self.solutions.partition_point(|solution| solution.end < span.end);
        self.solutions.get(later).is_some_and(|solution| solution.start <= span.start)
    }
}

/// A reason that a proof names, other than its own hypotheses and `have`s.
#[derive(Clone, Debug)]
pub struct Mention {
    pub name: Arc<str>,
    pub span: Span,
    pub lemma: Option<LemmaId>,
    /// For an axiom that is not written but derives an omitted premise: the lemma that has that premise.
    pub premise_of: Option<LemmaId>,
}

/// How a proof is written, as far as the rules of an exercise care.
#[derive(Clone, Debug, Default)]
pub struct Conduct {
    pub mentions: Vec<Mention>,
    /// The first step that is more than one reason at disjoint positions.
    pub leap: Option<Span>,
    /// The steps that are not `sorry`, and those of them that are right.
    pub steps: usize,
    pub right_steps: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Score {
    pub points: f64,
    pub is_earned: bool,
}

pub(super) struct Rules {
    allow: Option<Vec<Arc<str>>>,
    stepwise: bool,
}

impl Rules {
    /// Whether an axiom or a built-in reason may be cited, or a lemma without a look at its proof.
    pub fn admits(&self, name: &str, is_given: bool) -> bool {
        LOGIC.contains(&name)
            || match &self.allow {
                // A helper gains nothing by taking the name of an allowed lemma.
                Some(allowed) => {
                    allowed.iter().any(|it| &**it == name)
                        && (is_given || BUILT_IN.contains(&name) || Axiom::named(name).is_some())
                }
                None => is_given || BY_DEFAULT.contains(&name) || Axiom::named(name).is_some(),
            }
    }

    fn describe(&self) -> String {
        match &self.allow {
            Some(allowed) => format!("this exercise allows {}, and the rules of the logic", listed(allowed, ", ")),
            None => {
                "this exercise allows the axioms, `ac`, `meadow`, `maps`, and the sheet's earlier lemmas and exercises"
                    .into()
            }
        }
    }
}

impl Attempt<'_> {
    pub fn read_rules(&self) -> Checked<Option<Rules>> {
        let (script, lemma) = self.stated;
        let known = || Axiom::ALL.map(Axiom::name).into_iter().chain(BUILT_IN).chain(self.env.lemmas.names());
        let is_known = |name: &str| {
            self.env.lemmas.get(name).is_some() || BUILT_IN.contains(&name) || Axiom::named(name).is_some()
        };
        if let Some(name) = lemma.restrictions.allow.iter().flatten().find(|name| !is_known(&script[name.symbol])) {
            let message = format!("there is no axiom or earlier lemma `{}` to allow", script[name.symbol]);
            return Diagnostic::error(Code::UnknownReason, name.span, message)
                .suggest(&script[name.symbol], known())
                .into();
        }
        let allow = lemma
            .restrictions
            .allow
            .as_ref()
            .map(|names| names.iter().map(|name| script[name.symbol].clone()).collect());
        Ok((lemma.kind == LemmaKind::Exercise).then_some(Rules { allow, stepwise: lemma.restrictions.stepwise }))
    }

    /// Whether a lemma comes with the sheet: it is imported, an exercise, or not marked as a helper.
    pub fn is_given(&self, id: LemmaId) -> bool {
        let (outcome, directives) = (self.checker.outcome(id), &self.env.directives);
        let is_listed = || directives.given.as_ref().is_none_or(|given| given.contains(&*outcome.name));
        !self.has_own_proof(id) || is_listed() && !directives.is_solution(outcome.place.span)
    }

    /// Whether the rules can be applied to its proof instead: it is a plain lemma of the sheet or of this file.
    fn has_own_proof(&self, id: LemmaId) -> bool {
        let outcome = self.checker.outcome(id);
        outcome.kind != LemmaKind::Exercise
            && [self.script, self.stated.0].iter().any(|it| Arc::ptr_eq(&it.source, &outcome.place.source))
    }

    /// Reports each breach of the rules, in the solution and in its helpers.
    pub fn enforce_rules(&mut self) {
        let Some(rules) = self.rules.take() else { return };
        let mut helpers: IndexSet<(LemmaId, Span)> = IndexSet::new();
        let mut errors = self.breaches(&rules, &self.conduct, None, &mut helpers);
        let (mut next, mut seen) = (0, IndexSet::new());
        while let Some(&(helper, cited_at)) = helpers.get_index(next) {
            next += 1;
            if seen.insert(helper) {
                errors.extend(self.breaches(
                    &rules,
                    &self.checker.outcome(helper).conduct,
                    Some((helper, cited_at)),
                    &mut helpers,
                ));
            }
        }
        errors.into_iter().take(10).for_each(|error| self.report(error));
    }

    /// `within` is the helper that `conduct` is of, and the reason of the solution that leads to it.
    fn breaches(
        &self,
        rules: &Rules,
        conduct: &Conduct,
        within: Option<(LemmaId, Span)>,
        helpers: &mut IndexSet<(LemmaId, Span)>,
    ) -> Vec<Diagnostic> {
        let error = |code, span, message: String| match within
            .map(|(helper, cited_at)| (self.checker.outcome(helper), cited_at))
        {
            None => Diagnostic::error(code, span, message),
            Some((helper, cited_at)) => {
                Diagnostic::error(code, cited_at, format!("in the lemma `{}`, {message}", helper.name))
                    .related(Place::new(&helper.place.source, span), "it is here")
            }
        };
        let (mut errors, mut refused) = (Vec::new(), IndexSet::new());
        for Mention { name, span, lemma, premise_of } in &conduct.mentions {
            let is_free = |id: LemmaId| rules.admits(&self.checker.outcome(id).name, self.is_given(id));
            match *lemma {
                _ if premise_of.is_some_and(is_free)
                    || rules.admits(name, lemma.is_some_and(|id| self.is_given(id))) => {}
                Some(id) if self.has_own_proof(id) => {
                    helpers.extend([(id, within.map_or(*span, |(_, cited_at)| cited_at))])
                }
                _ if refused.insert(name) => {
                    let how = if premise_of.is_some() { ", which an omitted premise needs," } else { "" };
                    errors.push(
                        error(Code::NotAllowed, *span, format!("`{name}`{how} is not allowed")).note(rules.describe()),
                    );
                }
                _ => {}
            }
        }
        let leap = conduct
            .leap
            .filter(|_| rules.stepwise)
            .map(|span| error(Code::NotStepwise, span, "this is more than one step".into()));
        errors.extend(leap.map(|it| {
            it.note("this exercise is `stepwise`: a step cites one reason, and uses it at disjoint positions only")
        }));
        errors
    }
}

impl Checker {
    /// Points need a strict `proved`, except that earlier exercises count as given.
    pub(super) fn score(
        &mut self,
        (script, lemma): (&Script, &Lemma),
        at: &Place,
        verdict: Verdict,
        marks: &Marks,
    ) -> Score {
        let points = lemma
            .restrictions
            .points
            .and_then(|points| script[points.symbol].parse().ok())
            .filter(|it: &f64| it.is_finite());
        let is_doubtful = !marks.assumptions.is_empty() || !marks.as_printed.is_empty();
        if verdict != Verdict::Failed && is_doubtful {
            let names = marks
                .assumptions
                .iter()
                .map(|name| format!("`{name}`"))
                .chain(marks.as_printed.iter().map(|axiom| format!("{} as printed", axiom.name())));
            let message = format!("an exercise needs a strict proof, and this one rests on {}", listed(names, ", "));
            self.report(&at.source, Diagnostic::error(Code::NotAllowed, at.span, message));
        }
        Score {
            points: points.unwrap_or(1.0),
            is_earned: verdict != Verdict::Failed && !is_doubtful && !marks.has_own_hole,
        }
    }

    /// Makes a checker that has checked a sheet ready to be copied for each submission.
    pub fn prepare_for_submissions(&mut self) {
        self.solution_steps = Some(crate::limits::SUBMISSION_STEPS + 4 * self.prover.limit_total(u64::MAX));
        self.prover.stop_watching();
        (self.options.watcher, self.options.loader) = (None, None);
        self.diagnostics.clear();
    }

    /// Checks `helpers`, and then the proof of `written`, both of a submission, against the exercise `stated` of the sheet.
    pub fn solution(
        &mut self,
        mut env: Env,
        script: &Script,
        helpers: &[&Item],
        (item, written): (&Item, &Lemma),
        stated: (&Script, &Lemma),
    ) -> (Arc<Outcome>, Vec<Located>) {
        self.prover.limit_total(self.solution_steps.unwrap_or(u64::MAX));
        let declared_terms = self.declared_terms;
        for helper in helpers {
            let before = self.prover.terms().count();
            if self.prover.charge(0) {
                self.item(script, &mut env, helper);
            }
            // Declarations are not searches, but they can be large.
            self.prover.charge(self.prover.terms().count().saturating_sub(before) as u64 + 2_000);
        }
        // One solution must not use up what the next may declare.
        self.declared_terms = declared_terms;
        if !self.prover.charge(0) {
            self.report(
                &script.source,
                Diagnostic::error(
                    Code::Limit,
                    written.name.span,
                    "the helpers of this solution reach the limit on steps",
                ),
            );
        }
        item.error.iter().for_each(|error| self.report(&script.source, (**error).clone()));
        let id = self.lemma(script, &mut env, item, written, stated);
        (self.outcome(id).clone(), std::mem::take(&mut self.diagnostics))
    }
}
