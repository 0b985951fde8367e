//! The forms of proof: `by`, `calc` and `proof … qed`.

use super::exercise::Mention;
use super::lemma::Attempt;
use super::reasons::Cited;
use crate::diagnostic::{Checked, Code, Diagnostic, listed};
use crate::kernel::{Axiom, AxiomSet, Equation, Term, Thm};
use crate::prove::step::{Effort, Link, Method, Notes, Reason, Search};
use crate::source::Span;
use crate::syntax::{self, ExprId, Have, Proof, ProofKind, span_of};

impl Attempt<'_> {
    /// A theorem for `goal`. Each wrong step is reported and leaves a hole.
    pub fn proof(&mut self, goal: Equation, proof: &Proof) -> Checked<Thm> {
        match &proof.kind {
            ProofKind::By(reasons) => self.step(goal, reasons),
            ProofKind::Calc(start, links) => self.calc(goal, *start, links),
            ProofKind::Block(haves, last) => {
                let (facts, given) = (self.facts.len(), self.checker.prover.given().len());
                for have in haves {
                    if let Err(error) = self.have(have) {
                        self.report(*error);
                        self.add_broken_fact(have.name);
                    }
                }
                let thm = self.proof(goal, last);
                self.facts.truncate(facts);
                self.checker.prover.take_back(given);
                thm
            }
        }
    }

    fn have(&mut self, have: &Have) -> Checked<()> {
        let goal = self.read(|it| it.equation(have.lhs, have.rhs))?;
        let thm = self.proof(goal, &have.proof)?;
        self.supports.push(thm.support());
        self.add_fact(self.script[have.name.symbol].clone(), have.name.span, thm)
    }

    fn calc(&mut self, goal: Equation, start: ExprId, links: &[syntax::Link]) -> Checked<Thm> {
        let sort = self.checker.prover.terms().sort(goal.lhs);
        let read = |it: &mut Self, expr| {
            let term = it.read(|elaborator| elaborator.term(expr, sort));
            it.checked(term)
        };
        let mut last = read(self, start);
        let mut chain = last.and_then(|term| self.checker.prover.refl(term).ok());
        for link in links {
            let next = read(self, link.term);
            let step =
                last.zip(next).map(|(lhs, rhs)| self.step(Equation::new(lhs, rhs), &link.reasons)).transpose()?;
            chain = chain.zip(step).and_then(|(chain, step)| self.checker.prover.trans(chain, step).ok());
            last = next;
        }
        let ends = [start, links.last().map_or(start, |link| link.term)].map(|expr| self.script.span(expr));
        match chain {
            Some(chain) => self.conclude(goal, chain, ends),
            None => self.admit(goal),
        }
    }

    /// The goal, from a chain that runs between its sides in either direction.
    fn conclude(&mut self, goal: Equation, mut chain: Thm, mut ends: [Span; 2]) -> Checked<Thm> {
        if chain.lhs() != goal.lhs && chain.rhs() != goal.rhs && (chain.lhs() == goal.rhs || chain.rhs() == goal.lhs) {
            chain = self.checker.prover.sym(chain);
            ends.reverse();
        }
        if chain.equation() == goal {
            return Ok(chain);
        }
        let before = self.connect(Equation::new(chain.lhs(), goal.lhs), "left", ends[0])?;
        let after = self.connect(Equation::new(chain.rhs(), goal.rhs), "right", ends[1])?;
        self.derive(ends[0], |prover| {
            let before = prover.sym(before);
            let chain = prover.trans(before, chain)?;
            prover.trans(chain, after)
        })
    }

    /// An end of a chain must be the side of the goal, up to equal probabilities.
    fn connect(&mut self, gap: Equation, side: &str, span: Span) -> Checked<Thm> {
        let meadow = [Reason::new("meadow", Method::Meadow)];
        if let Some(link) = self.derive(span, |prover| Search::new(prover, &meadow).prove(gap, Effort::Disjoint))? {
            return Ok(link.thm);
        }
        let smallest = self.derive(span, |prover| Search::new(prover, &meadow).difference(gap))?.smallest;
        let wording = self.wording();
        let mut error = Diagnostic::error(
            Code::BrokenChain,
            span,
            format!("this end of the chain is not the {side} side of the goal"),
        )
        .label(format!("the goal has {}", wording.term(gap.rhs)));
        if smallest != gap {
            error = error.note(format!(
                "the chain has {} where the goal has {}",
                wording.term(smallest.lhs),
                wording.term(smallest.rhs)
            ));
        }
        let closing =
            self.hints(gap, &[]).into_iter().map(|hint| format!("add a step `by {}` to get there", hint.reasons));
        error.helps.extend(closing.take(1));
        self.report(error);
        self.admit(gap)
    }

    fn step(&mut self, goal: Equation, written: &[syntax::Reason]) -> Checked<Thm> {
        let cited = self.cited(written);
        self.conduct.steps += usize::from(!cited.as_ref().is_ok_and(|cited| !cited.holes.is_empty()));
        let Some(cited) = self.checked(cited) else { return self.admit(goal) };
        let mut notes = Notes::default();
        let found = self.checker.prover.budgeted(|prover| {
            let mut search = Search::new(prover, &cited.reasons);
            let found = search.prove(goal, Effort::Full);
            notes = search.notes;
            found
        });
        self.note_conduct(&cited, &notes, matches!(found, Ok(Some(_))), span_of(written));
        let mut error = match found {
            Ok(Some(link)) => {
                self.note_instances(&cited.reasons, link, &notes);
                self.review(goal, &cited, link, &notes);
                return Ok(link.thm);
            }
            Ok(None) => self.step_error(goal, &cited.reasons, &notes, span_of(written)),
            Err(failure) => self.wording().failure(&failure, "this step", span_of(written)),
        };
        error.notes.extend(self.truth_note(goal));
        self.report(error);
        self.admit(goal)
    }

    fn note_conduct(&mut self, cited: &Cited, notes: &Notes, passes: bool, span: Span) {
        let conduct = &mut self.conduct;
        conduct.right_steps += usize::from(passes && cited.holes.is_empty());
        if cited.reasons.len() > 1 || cited.mentions.len() > 1 || notes.rewrote {
            conduct.leap.get_or_insert(span);
        }
        let implied = notes.omitted.iter().flat_map(|&(at, axioms)| {
            let span = cited.reasons[at].span;
            let lemmas =
                cited.lemmas.iter().filter(move |(inner, _)| span.start <= inner.start && inner.end <= span.end);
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

    /// Notes what a step that passes rests on, and warns of what is amiss with it.
    fn review(&mut self, goal: Equation, cited: &Cited, link: Link, notes: &Notes) {
        let is_used = |span: Span| {
            let mut reasons = cited.reasons.iter().enumerate();
            reasons.any(|(at, reason)| {
                link.used.contains(at) && reason.span.start <= span.start && span.end <= reason.span.end
            })
        };
        self.cites.extend(cited.lemmas.iter().filter(|(span, _)| is_used(*span)).map(|(_, id)| *id));
        let axioms = cited.reasons.iter().filter(|reason| is_used(reason.span)).filter_map(Reason::axiom);
        self.cited_axioms = axioms.fold(self.cited_axioms, |all, axiom| all | AxiomSet::of(axiom));
        for &span in &cited.holes {
            let warning = self.hole_warning(goal, span);
            self.report(warning);
        }
        if !cited.reasons.iter().any(|reason| matches!(reason.method, Method::Admit(_))) {
            self.warn_of_unused(goal, &cited.reasons, link);
        }
        if !link.thm.support().is_plain() {
            self.warn_of_doubts(cited, link, notes, is_used);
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
            warning
        } else {
            self.with_hints(warning, goal, &[], span)
        }
    }

    fn warn_of_unused(&mut self, goal: Equation, reasons: &[Reason], link: Link) {
        for (at, reason) in reasons.iter().enumerate() {
            if !link.used.contains(at) && !matches!(reason.method, Method::Refl) {
                let warning = Diagnostic::warning(
                    Code::UnusedReason,
                    reason.span,
                    format!("this step does not need {}", reason.name),
                );
                self.report(if goal.lhs == goal.rhs {
                    warning.help("the two terms are the same: cite `refl`")
                } else {
                    warning
                });
            }
        }
    }

    fn warn_of_doubts(&mut self, cited: &Cited, link: Link, notes: &Notes, is_used: impl Fn(Span) -> bool) {
        for axiom in self.checker.prover.kernel.basis(link.thm.support()).as_printed.iter() {
            let inherits = |&&(span, id): &&(Span, _)| {
                is_used(span) && self.checker.outcome(id).marks.as_printed.iter().any(|it| it == axiom)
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
