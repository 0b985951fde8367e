//! The forms of proof: `by`, `calc` and `proof … qed`.

use super::lemma::Attempt;
use crate::diagnostic::{Checked, Code, Diagnostic};
use crate::kernel::{Equation, Thm};
use crate::prove::step::{Effort, Method, Reason, Search};
use crate::source::Span;
use crate::syntax::{self, ExprId, Have, Proof, ProofKind};

impl Attempt<'_> {
    /// A theorem for `goal`, which is written as `sides`. Each wrong step is reported and leaves a hole.
    pub fn proof(&mut self, goal: Equation, sides: [ExprId; 2], proof: &Proof) -> Checked<Thm> {
        match &proof.kind {
            ProofKind::By(reasons) => self.step(goal, sides, reasons),
            ProofKind::Calc(start, links) => self.calc(goal, *start, links),
            ProofKind::Block(haves, last) => {
                let (facts, given, context) = (self.facts.len(), self.checker.prover.given().len(), self.context);
                for have in haves {
                    let thm = self.have(have);
                    let thm = self.checked(thm);
                    if thm.is_none() {
                        self.add_broken_fact(have.name);
                    }
                    self.note_have(have, thm);
                }
                let thm = self.proof(goal, sides, last);
                self.context = context;
                self.facts.truncate(facts);
                self.checker.prover.take_back(given);
                thm
            }
        }
    }

    fn have(&mut self, have: &Have) -> Checked<Thm> {
        let goal = self.read(|it| it.equation(have.lhs, have.rhs))?;
        let thm = self.proof(goal, [have.lhs, have.rhs], &have.proof)?;
        self.supports.push(thm.support());
        self.add_fact(self.script[have.name.symbol].clone(), have.name.span, thm).map(|()| thm)
    }

    fn calc(&mut self, goal: Equation, start: ExprId, links: &[syntax::Link]) -> Checked<Thm> {
        let sort = self.checker.prover.terms().sort(goal.lhs);
        let read = |it: &mut Self, expr| {
            let term = it.read(|elaborator| elaborator.term(expr, sort));
            it.checked(term)
        };
        let mut last = read(self, start);
        let mut chain = last.and_then(|term| self.checker.prover.refl(term).ok());
        for (from, link) in std::iter::once(start).chain(links.iter().map(|link| link.term)).zip(links) {
            let next = read(self, link.term);
            let gap = last.zip(next).map(|(lhs, rhs)| Equation::new(lhs, rhs));
            let step = gap.map(|gap| self.step(gap, [from, link.term], &link.reasons)).transpose()?;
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
}
