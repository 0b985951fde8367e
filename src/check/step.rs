//! One step of a proof: the search for it, what it rests on, and what is amiss with it.

use super::editing::{Kind, Task};
use super::exercise::Mention;
use super::lemma::Attempt;
use super::reasons::Cited;
use crate::diagnostic::{Checked, Code, Diagnostic, listed};
use crate::kernel::{Axiom, AxiomSet, Equation, Term, Thm};
use crate::prove::step::{Effort, Link, Method, Notes, Reason, Search, Used};
use crate::prove::{Failure, Limit};
use crate::source::Span;
use crate::syntax::{self, ExprId, span_of};

/// How the search for a step went.
#[derive(Clone, Default)]
pub(super) struct Course {
    used: Used,
    /// Whether it took more than instances at disjoint positions.
    rewrote: bool,
    /// The axioms that derived omitted premises of lemmas, each with the position of the reason.
    omitted: Vec<(usize, AxiomSet)>,
}

impl Cited {
    /// Whether `span` lies in one of the reasons that were used.
    fn is_used(&self, used: Used, span: Span) -> bool {
        self.reasons.iter().enumerate().any(|(at, reason)| used.contains(at) && reason.span.contains(span))
    }
}

impl Attempt<'_> {
    /// A theorem for `goal`, which is written as `sides`. If the step is wrong, it has a hole.
    pub fn step(&mut self, goal: Equation, sides: [ExprId; 2], written: &[syntax::Reason]) -> Checked<Thm> {
        let (cited, span) = (self.cited(written), span_of(written));
        self.conduct.steps += usize::from(!cited.as_ref().is_ok_and(|cited| !cited.holes.is_empty()));
        let Some(cited) = self.checked(cited) else { return self.admit(goal) };
        let (thm, course) =
            self.task(Task { kind: Kind::Step, goal, sides, span }, |it| it.search(goal, &cited, span))?;
        self.note_conduct(&cited, &course, thm.is_some(), span);
        self.note_citations(&cited, course.used);
        thm.map_or_else(|| self.admit(goal), Ok)
    }

    fn search(&mut self, goal: Equation, cited: &Cited, span: Span) -> (Option<Thm>, Course) {
        let mut notes = Notes::default();
        let found = self.checker.prover.budgeted(|prover| {
            let mut search = Search::new(prover, &cited.reasons);
            let found = search.prove(goal, Effort::Full);
            notes = search.notes;
            found
        });
        let course =
            Course { used: Used::default(), rewrote: notes.rewrote, omitted: std::mem::take(&mut notes.omitted) };
        let mut error = match found {
            Ok(Some(link)) => {
                self.note_instances(&cited.reasons, link, &notes);
                self.review(goal, cited, link, &notes);
                return (Some(link.thm), Course { used: link.used, ..course });
            }
            Ok(None) => self.step_error(goal, &cited.reasons, &notes, span),
            Err(failure) if matches!(*failure, Failure::Limit(Limit::Cancelled)) => {
                self.report(self.wording().failure(&failure, "this step", span));
                return (None, course);
            }
            Err(failure) => self.wording().failure(&failure, "this step", span),
        };
        error.notes.extend(self.truth_note(goal));
        self.report(error);
        (None, course)
    }

    fn note_conduct(&mut self, cited: &Cited, course: &Course, passes: bool, span: Span) {
        let conduct = &mut self.conduct;
        conduct.right_steps += usize::from(passes && cited.holes.is_empty());
        if cited.reasons.len() > 1 || cited.mentions.len() > 1 || course.rewrote {
            conduct.leap.get_or_insert(span);
        }
        let implied = course.omitted.iter().flat_map(|&(at, axioms)| {
            let span = cited.reasons[at].span;
            let lemmas = cited.lemmas.iter().filter(move |(inner, _)| span.contains(*inner));
            lemmas.flat_map(move |&(_, id)| {
                axioms.iter().map(move |axiom| Mention {
                    name: axiom.name().into(),
                    span,
                    lemma: None,
                    premise_of: Some(id),
                })
            })
        });
        for mention in cited.mentions.iter().cloned().chain(implied) {
            if !conduct
                .mentions
                .iter()
                .rev()
                .take(32)
                .any(|it| it.name == mention.name && it.premise_of == mention.premise_of)
            {
                conduct.mentions.push(mention);
            }
        }
    }

    fn note_citations(&mut self, cited: &Cited, used: Used) {
        self.cites.extend(cited.lemmas.iter().filter(|(span, _)| cited.is_used(used, *span)).map(|(_, id)| *id));
        let axioms = cited.reasons.iter().filter(|reason| cited.is_used(used, reason.span)).filter_map(Reason::axiom);
        self.cited_axioms = axioms.fold(self.cited_axioms, |all, axiom| all | AxiomSet::of(axiom));
    }

    /// Warns of what is amiss with a step that passes.
    fn review(&mut self, goal: Equation, cited: &Cited, link: Link, notes: &Notes) {
        if !self.checker.takes_warnings() {
            return;
        }
        for &span in &cited.holes {
            let warning = self.hole_warning(goal, span);
            self.report(warning);
        }
        if !cited.reasons.iter().any(|reason| matches!(reason.method, Method::Admit(_))) {
            self.warn_of_unused(goal, &cited.reasons, link);
        }
        if !link.thm.support().is_plain() {
            self.warn_of_doubts(cited, link, notes);
        }
    }

    fn hole_warning(&mut self, goal: Equation, span: Span) -> Diagnostic {
        let mut warning = Diagnostic::warning(Code::Hole, span, "`sorry` leaves a hole");
        warning.label = Some(format!("goal: {}", self.wording().equation(goal)));
        for (name, fact) in self.facts.iter().filter_map(|fact| Some((&fact.name, fact.schema.as_ref()?))).take(8) {
            warning.notes.push(format!("given {} : {}", name, self.wording().equation(fact.conclusion)));
        }
        // A hint for the whole of an exercise could be its solution.
        if self.rules.is_some() || self.env.directives.given.is_some() {
            return warning;
        }
        warning = self.with_hints(warning, goal, &[], span);
        if warning.fixes.is_empty() && !self.env.directives.no_hints {
            warning.notes.extend(self.counterexample(goal));
        }
        warning
    }

    fn warn_of_unused(&mut self, goal: Equation, reasons: &[Reason], link: Link) {
        for (at, reason) in reasons.iter().enumerate() {
            if !link.used.contains(at) && !matches!(reason.method, Method::Refl) {
                let warning = Diagnostic::warning(
                    Code::UnusedReason,
                    reason.span,
                    format!("this step does not need {}", reason.name),
                );
                let warning = match self.span_with_comma(reasons, at) {
                    Some(span) => warning.fix(span, ""),
                    None if reasons.len() == 1 => warning.fix(reason.span, "refl"),
                    None => warning,
                };
                self.report(if goal.lhs == goal.rhs {
                    warning.help("the two terms are the same: cite `refl`")
                } else {
                    warning
                });
            }
        }
    }

    /// A reason, with the comma between it and a neighbour.
    fn span_with_comma(&self, reasons: &[Reason], at: usize) -> Option<Span> {
        let is_comma =
            |start, end| self.script.source.text.get(Span { start, end }.range()).map(str::trim) == Some(",");
        let (own, next) = (reasons[at].span, reasons.get(at + 1).map(|it| it.span.start));
        let previous = reasons[..at].last().map(|it| it.span.end).filter(|&end| is_comma(end, own.start));
        let with_next = || next.filter(|&start| is_comma(own.end, start)).map(|end| Span { end, ..own });
        previous.map(|start| Span { start, ..own }).or_else(with_next)
    }

    fn warn_of_doubts(&mut self, cited: &Cited, link: Link, notes: &Notes) {
        for axiom in self.checker.prover.kernel.basis(link.thm.support()).as_printed.iter() {
            let inherits = |&&(span, id): &&(Span, _)| {
                cited.is_used(link.used, span) && self.checker.outcome(id).marks.as_printed.iter().any(|it| it == axiom)
            };
            let warning = if let Some(doubt) = notes.doubts.iter().find(|doubt| doubt.axiom == axiom) {
                let cited_at =
                    cited.reasons.iter().find(|reason| reason.axiom() == Some(axiom)).unwrap_or(&cited.reasons[0]).span;
                let missing = self.missing_premises(axiom, &doubt.arguments);
                Diagnostic::warning(
                    Code::AsPrinted,
                    cited_at,
                    format!("this instance of {} is not known to be sound", axiom.name()),
                )
                .label(format!("it needs {}", listed(missing, ", or ")))
                .note(format!("as the paper prints it, {0} is false in general; see `pipa explain {0}`", axiom.name()))
                .help("make the premise a hypothesis of the lemma, or derive it in a `have`")
            } else if let Some(&(span, id)) = cited.lemmas.iter().find(inherits) {
                let message = format!(
                    "`{}` rests on an instance of {} that is not known to be sound",
                    self.checker.outcome(id).name,
                    axiom.name()
                );
                Diagnostic::warning(Code::AsPrinted, span, message)
            } else {
                continue;
            };
            self.report(warning);
        }
    }

    fn missing_premises(&mut self, axiom: Axiom, arguments: &[Term]) -> Vec<String> {
        let table = self.checker.prover.kernel.table().clone();
        let (row, terms) = (&table[axiom as usize], &mut self.checker.prover.kernel.terms);
        let premises: indexmap::IndexSet<Equation> =
            row.sound_if.iter().map(|condition| condition.equation(terms, row, arguments)).collect();
        // Of a closed term, what is not evident is seldom true.
        let is_open = |premise: &Equation| !self.checker.prover.terms().is_closed(premise.lhs);
        let any_open = premises.iter().any(is_open);
        premises
            .into_iter()
            .filter(|premise| is_open(premise) || !any_open)
            .map(|premise| self.wording().equation(premise))
            .collect()
    }
}
