//! The error for a step that its reasons do not justify.

use super::lemma::Attempt;
use crate::diagnostic::{Code, Diagnostic, counted, listed};
use crate::kernel::Equation;
use crate::prove::step::{Difference, Method, NearMiss, Notes, Problem, Reason, Search, Snag};
use crate::source::Span;

/// The reasons whose statements one error shows.
const STATED: usize = 4;

impl Attempt<'_> {
    pub fn step_error(&mut self, goal: Equation, reasons: &[Reason], notes: &Notes, span: Span) -> Diagnostic {
        let plain = Diagnostic::error(Code::WrongInstance, span, headline(reasons));
        if self.checker.is_flooded() {
            return plain;
        }
        if let Some(snag) = notes.verdict_of_automation(reasons) {
            let error = self.snag_error(snag, reasons);
            let is_expand = matches!(reasons[snag.reason].method, Method::Expand);
            return if is_expand {
                error.help("`expand` takes continuations as they stand; `auto` looks into them")
            } else {
                error
            };
        }
        let Ok(difference) = self.checker.prover.budgeted(|prover| Search::new(prover, reasons).difference(goal))
        else {
            return plain;
        };
        let mut error = match &difference.snag {
            Some(snag) => self.snag_error(snag, reasons),
            None => self.mismatch(plain, &difference, reasons, notes),
        };
        for reason in reasons.iter().take(STATED) {
            error.notes.extend(self.note_on(reason));
        }
        if notes.gave_up && difference.snag.is_none() && reasons.len() > 1 {
            error.helps.push("rewriting stopped at its bound; if the step is right, split it into smaller ones".into());
        }
        self.with_hints(error, difference.region, reasons, span)
    }

    fn mismatch(
        &self,
        mut error: Diagnostic,
        difference: &Difference,
        reasons: &[Reason],
        notes: &Notes,
    ) -> Diagnostic {
        let wording = self.wording();
        let [left, right] = [difference.smallest.lhs, difference.smallest.rhs].map(|term| wording.term(term));
        error.notes.push(format!("the terms differ in\n  {left}\n  {right}"));
        match &difference.near_miss {
            Some(miss) => error.label = Some(self.near_miss(miss, reasons, difference.smallest)),
            None if reasons.iter().any(|reason| reason.citation().is_some()) => {
                error.label = Some("no instance fits where they differ".into())
            }
            None => {}
        }
        // A side condition may have stopped rewriting on the way, though no instance spans the whole step.
        let blocked = notes.snags.iter().find(|snag| !notes.instances.iter().any(|(used, _)| *used == snag.reason));
        error.notes.extend(blocked.map(|snag| self.snag_error(snag, reasons).message));
        error
    }

    fn near_miss(&self, miss: &NearMiss, reasons: &[Reason], smallest: Equation) -> String {
        let (wording, name) = (self.wording(), &reasons[miss.reason].name);
        let Equation { lhs: from, rhs: gives } = miss.instance;
        match miss.written {
            Some(written) if miss.from_right => {
                format!(
                    "{name} takes {} back to {}, not to {}",
                    wording.term(from),
                    wording.term(gives),
                    wording.term(written)
                )
            }
            Some(written) => {
                let place = if from == smallest.lhs { "here".into() } else { format!("for {}", wording.term(from)) };
                let (gives, written) = wording.contrasted(gives, written);
                format!("{name} gives {gives} {place}, you wrote {written}")
            }
            None => format!("{name} fits only {}, for which it gives {}", wording.term(from), wording.term(gives)),
        }
    }

    fn snag_error(&self, snag: &Snag, reasons: &[Reason]) -> Diagnostic {
        let (wording, reason) = (self.wording(), &reasons[snag.reason]);
        let (name, error) = (&reason.name, |code, message: String| Diagnostic::error(code, reason.span, message));
        match &snag.problem {
            Problem::Failure(failure) => wording.failure(failure, name, reason.span),
            Problem::Premise { position, wanted } => {
                let given = match &reason.method {
                    Method::Cite(citation) => citation.premises.get(*position),
                    Method::Rsp(premises) => premises.get(*position),
                    _ => None,
                };
                let mut error = error(Code::Premise, format!("premise {} of {name} is not proved", position + 1));
                error.span = given.map_or(reason.span, |given| given.span);
                error.notes.extend(given.and_then(|given| self.note_on(given)));
                error.label(format!("this must prove {}", wording.equation(*wanted)))
            }
            Problem::PremiseCount { wanted, given } => {
                error(Code::Premise, format!("{name} needs {}, and has {given}", counted(*wanted, "premise")))
                    .note("it takes one premise for each equation of the specification, in their order")
            }
            Problem::Unbound(param) if matches!(reason.method, Method::Rsp(_)) => error(
                Code::Binding,
                format!("nothing here says which term takes the place of `{}`", wording.term(*param)),
            )
            .help("give one premise for each equation of the specification, as in `RSP(h1, h2)`, or cite `auto`"),
            Problem::Unbound(param) => {
                let variable = wording.term(*param);
                error(Code::Binding, format!("nothing here says what the `{variable}` of {name} stands for"))
                    .help(format!("give the premises, as in `{name}(h)`, or bind it, as in `{name}[{variable} := …]`"))
            }
            Problem::Unchained { ends, begins } => {
                error(Code::BrokenChain, "the equations of this `trans` do not link up".into())
                    .label(format!(
                        "one ends at {}, and the next begins at {}",
                        wording.term(*ends),
                        wording.term(*begins)
                    ))
                    .help("`sym(h)` turns an equation round")
            }
        }
    }

    fn note_on(&self, reason: &Reason) -> Option<String> {
        Some(format!("{}: {}", reason.name, self.statement_of(reason)?))
    }

    pub fn statement_of(&self, reason: &Reason) -> Option<String> {
        Some(match (&reason.method, reason.axiom()) {
            (_, Some(axiom)) => self.wording().axiom(&self.checker.prover.kernel, axiom),
            (Method::Cite(citation), _) => self.wording().rule(&citation.schema.premises, citation.schema.conclusion),
            (Method::Ac, _) => "equality modulo A1, A2 and A5".into(),
            (Method::Meadow, _) => "terms that differ only in equal probabilities".into(),
            _ => return None,
        })
    }
}

fn headline(reasons: &[Reason]) -> String {
    match reasons {
        [Reason { method: Method::Refl, .. }] => "the two terms are not the same".into(),
        [only] if only.citation().is_some() => format!("this step is not an instance of {}", only.name),
        _ => format!("this step does not follow by {}", listed(reasons.iter().map(|reason| &reason.name), ", ")),
    }
}
