//! Finds reasons that do justify a step.

use std::sync::Arc;

use super::lemma::Attempt;
use super::{Known, Verdict};
use crate::diagnostic::{Diagnostic, Fix};
use crate::elaborate::Entry;
use crate::kernel::{Axiom, Equation};
use crate::prove::Schema;
use crate::prove::step::{Citation, Effort, Method, Reason, Search};
use crate::source::Span;

/// The latest lemmas that are tried.
const LEMMAS: usize = 400;
/// The work for all candidates together, and the number that are shown.
const WORK: u64 = 400_000;
const SHOWN: usize = 3;

pub(super) struct Hint {
    /// What to write after `by`.
    pub reasons: String,
    statement: Option<String>,
    /// Whether the step would be as printed.
    doubtful: bool,
    /// The module of the standard library that must be imported first.
    module: Option<String>,
}

impl Attempt<'_> {
    /// Adds a help and a fix for each way found to justify `goal`. `span` holds the reasons to replace.
    pub fn with_hints(
        &mut self,
        mut diagnostic: Diagnostic,
        goal: Equation,
        cited: &[Reason],
        span: Span,
    ) -> Diagnostic {
        for Hint { reasons, statement, doubtful, module } in self.hints(goal, cited) {
            let statement = statement.map(|statement| format!(": {statement}")).unwrap_or_default();
            let caveat = if doubtful { ", though only as printed" } else { "" };
            let after = module.as_ref().map(|module| format!("after `import {module}`, ")).unwrap_or_default();
            diagnostic = diagnostic.help(format!("{after}`by {reasons}` justifies this step{caveat}{statement}"));
            diagnostic.fixes.push(Fix { span, replacement: reasons, import: module });
        }
        diagnostic
    }

    /// One reason in place of the cited ones or, failing that, one more beside them.
    pub fn hints(&mut self, goal: Equation, cited: &[Reason]) -> Vec<Hint> {
        self.note_wide_search();
        if self.checker.is_flooded() || self.env.directives.no_hints {
            return Vec::new();
        }
        if goal.lhs == goal.rhs {
            return vec![Hint { reasons: "refl".into(), statement: None, doubtful: false, module: None }];
        }
        let library = self.library_for_hints();
        let unimported = library.iter().filter(|(name, _)| self.env.lemmas.get(name).is_none());
        let from_library = unimported.filter_map(|(name, entry)| {
            Some((
                Reason::new(name.clone(), Method::Cite(Citation::of(entry.value.schema.clone()?))),
                Some(&*entry.place.source.name),
            ))
        });
        let candidates: Vec<_> =
            self.candidates().into_iter().map(|reason| (reason, None)).chain(from_library).collect();
        for (kept, effort) in [(&[][..], Effort::Disjoint), (&[], Effort::Rewriting), (cited, Effort::Rewriting)] {
            // These are too slow to be run once for each candidate.
            let is_slow = kept.iter().any(|reason| matches!(reason.method, Method::Smt(_) | Method::Auto));
            let hints = if is_slow { Vec::new() } else { self.working(goal, kept, &candidates, effort) };
            if !hints.is_empty() {
                return hints;
            }
        }
        // Whoever cites a reason wants to know about that one. At a hole, any way on is welcome.
        let may_automate = cited.is_empty() && self.rules.is_none() && self.env.directives.given.is_none();
        let automation = may_automate.then(|| (Reason::new("auto", Method::Auto), None));
        self.working(goal, &[], automation.as_slice(), Effort::Disjoint)
    }

    /// A solution cannot import, so it gets no hints from the library.
    pub fn library_for_hints(&mut self) -> Vec<(Arc<str>, Arc<Entry<Known>>)> {
        if self.rules.is_some() || self.env.directives.given.is_some() { Vec::new() } else { self.checker.library() }
    }

    fn candidates(&self) -> Vec<Reason> {
        let cite = |name: &str, schema: &Arc<Schema>, local| {
            Reason::new(name, Method::Cite(Citation { local, ..Citation::of(schema.clone()) }))
        };
        let facts =
            self.facts.iter().rev().take(LEMMAS).filter_map(|fact| Some(cite(&fact.name, fact.schema.as_ref()?, true)));
        let axioms = Axiom::ALL.into_iter().map(|axiom| match (axiom, self.checker.prover.schema(axiom)) {
            (Axiom::IMP1 | Axiom::IMP2, _) => Reason::new(axiom.name(), Method::Data(axiom)),
            (_, Some(schema)) => cite(axiom.name(), schema, false),
            (Axiom::RDP, _) => Reason::new("RDP", Method::Rdp),
            _ => Reason::new("RSP", Method::Rsp(Vec::new())),
        });
        let built_in =
            [Reason::new("meadow", Method::Meadow), Reason::new("ac", Method::Ac), Reason::new("maps", Method::Maps)];
        let lemmas = self.env.lemmas.iter().rev().take(LEMMAS).filter_map(|(name, known)| {
            let is_usable = self.checker.outcome(known.value.id).verdict < Verdict::Incomplete;
            Some(cite(name, known.value.schema.as_ref().filter(|_| is_usable)?, false))
        });
        let is_allowed = |reason: &Reason| self.rules.as_ref().is_none_or(|rules| rules.admits(&reason.name, true));
        facts.chain(axioms.chain(built_in).chain(lemmas).filter(is_allowed)).collect()
    }

    fn working(
        &mut self,
        goal: Equation,
        kept: &[Reason],
        candidates: &[(Reason, Option<&str>)],
        effort: Effort,
    ) -> Vec<Hint> {
        let (mut hints, mut work) = (Vec::new(), WORK);
        for (candidate, module) in
            candidates.iter().filter(|(candidate, _)| kept.iter().all(|reason| reason.name != candidate.name))
        {
            let reasons = [kept, std::slice::from_ref(candidate)].concat();
            let found = self
                .checker
                .prover
                .within(&mut work, WORK / 8, |prover| Search::new(prover, &reasons).prove(goal, effort));
            if let Some(link) = found.flatten().filter(|link| link.used.contains(kept.len())) {
                let written = |reason: &Reason| self.script.source.slice(reason.span).to_string();
                let used = kept
                    .iter()
                    .enumerate()
                    .filter(|(at, _)| link.used.contains(*at))
                    .map(|(_, reason)| written(reason));
                hints.push(Hint {
                    reasons: used.chain([candidate.name.to_string()]).collect::<Vec<_>>().join(", "),
                    statement: candidate.citation().and_then(|_| self.statement_of(candidate)),
                    module: module.map(String::from),
                    doubtful: !self.checker.prover.kernel.basis(link.thm.support()).as_printed.is_empty(),
                });
            }
            if work == 0 || hints.len() == SHOWN {
                break;
            }
        }
        hints
    }
}
