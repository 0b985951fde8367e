//! Proofs that a process is resolved, or never ends at once. They follow the kernel's `nature.rs` and `evidence.rs`.

use super::writer::{Key, Obstacle, Writer, Written};
use crate::kernel::{Equation, Op, Term, Thm};
use crate::stack::deep;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Nature {
    Resolved,
    NeverEnds,
}

use Nature::{NeverEnds, Resolved};

const NOT_EVIDENT: Obstacle = Obstacle::Unreplayed("that a process is resolved, or never ends at once");

impl Nature {
    pub fn name(self) -> &'static str {
        if self == Resolved { "resolved" } else { "never_ends" }
    }
}

impl Writer<'_> {
    pub fn is_evident(&mut self, term: Term, nature: Nature, facts: &[Thm]) -> bool {
        let side = self.kernel.side(facts);
        if nature == Resolved { side.is_resolved(term) } else { side.never_ends(term) }
    }

    pub fn nature(&mut self, term: Term, nature: Nature, facts: &[Thm]) -> Written {
        let facts = if self.is_evident(term, nature, &[]) { &[] } else { facts };
        self.once(Key::Nature(term, nature, facts.to_vec()), |it| {
            let proof = match it.stated(term, nature, facts)? {
                Some(proof) => proof,
                None => it.by_operator(term, nature, facts)?,
            };
            it.shortened(proof, |it| Ok(format!("{} {}", nature.name(), it.term(term)?)))
        })
    }

    /// From a fact that says so, of the process or of a sum that it is a summand of.
    fn stated(&mut self, term: Term, nature: Nature, facts: &[Thm]) -> Written<Option<String>> {
        for (&fact, is_flipped) in facts.iter().flat_map(|fact| [(fact, false), (fact, true)]) {
            let Equation { lhs, rhs } = if is_flipped { fact.equation().flipped() } else { fact.equation() };
            let path = match (nature, self.terms().view(rhs), self.terms().view(lhs)) {
                (Resolved, (Op::Alt, [x, y, _]), _) if [lhs, x, y] == [term; 3] => Some(Vec::new()),
                (NeverEnds, (Op::Delta, _), (Op::Term, [sum, ..])) => self.path_to_summand(sum, term, &mut { 1 << 12 }),
                _ => None,
            };
            let Some(path) = path else { continue };
            let proof = self.proof(fact)?;
            let proof = if is_flipped { self.symmetry(term, &proof) } else { proof };
            return Ok(Some(path.iter().rev().fold(proof, |proof, rule| format!("({rule} {proof})"))));
        }
        Ok(None)
    }

    /// The rules that lead from `sum` to `summand`, the last first.
    fn path_to_summand(&self, sum: Term, summand: Term, fuel: &mut usize) -> Option<Vec<&'static str>> {
        if sum == summand {
            return Some(Vec::new());
        }
        *fuel = fuel.checked_sub(1)?;
        let (x, y) = self.terms().split(Op::Alt, sum)?;
        [(x, "never_ends_first_summand _ _"), (y, "never_ends_second_summand _ _")]
            .into_iter()
            .find_map(|(part, rule)| Some([deep(|| self.path_to_summand(part, summand, fuel))?, vec![rule]].concat()))
    }

    fn by_operator(&mut self, term: Term, nature: Nature, facts: &[Thm]) -> Written {
        let (op, [x, y, z]) = self.terms().view(term);
        let mut has = |operand, nature| self.is_evident(operand, nature, facts);
        let both = |one, other| vec![(one, nature), (other, nature)];
        let (rule, parts) = match (op, nature) {
            (Op::Delta | Op::Tau | Op::Basic | Op::Act | Op::Assign | Op::Var, _) => ("do", vec![]),
            (Op::Eps, Resolved) => ("eps", vec![]),
            (Op::Sum, Resolved) => ("sum", vec![]),
            (Op::Alt, _) => ("alt", both(x, y)),
            (Op::Seq, Resolved) if has(x, NeverEnds) => ("prefix", vec![(x, Resolved), (x, NeverEnds)]),
            (Op::Seq, Resolved) => ("seq", both(x, y)),
            (Op::Seq, NeverEnds) if has(x, nature) => ("seq_left", vec![(x, nature)]),
            (Op::Seq, NeverEnds) => ("seq_right", vec![(y, nature)]),
            (Op::Merge, Resolved) => ("merge", both(x, y)),
            (Op::Merge, NeverEnds) if has(x, nature) => ("merge_left", vec![(x, nature)]),
            (Op::Merge, NeverEnds) => ("merge_right", vec![(y, nature)]),
            (Op::LeftMerge, _) => ("left_merge", if nature == Resolved { both(x, y) } else { vec![] }),
            (Op::CommMerge, _) => ("comm_merge", if nature == Resolved { both(x, y) } else { vec![] }),
            (Op::Term, _) => ("term", vec![(x, nature)]),
            (Op::Guard, NeverEnds) if x == Term::FALSE => ("false", vec![]),
            (Op::Guard, _) => ("guard", vec![(y, nature)]),
            (Op::Encap, _) => ("encap", vec![(y, nature)]),
            (Op::Hide, _) => ("hide", vec![(y, nature)]),
            (Op::Eval, _) => ("eval", vec![(y, nature)]),
            (Op::Choice, _) if y == Term::ONE => ("toss_first", vec![(x, nature)]),
            (Op::Choice, Resolved) if x == z => ("toss_same", vec![(x, nature)]),
            (Op::Choice, _) if y == Term::ZERO => ("toss_second", vec![(z, nature)]),
            (Op::Choice, NeverEnds) => ("toss", both(x, z)),
            (Op::Rec | Op::At, _) => return self.nature_by_unfolding(term, nature),
            (Op::Sum, NeverEnds) => {
                let each = self.abstracted(term, |it| it.nature(x, nature, facts))?;
                return Ok(format!("(never_ends_sum _ _ {each} : never_ends {})", self.term(term)?));
            }
            _ => return Err(NOT_EVIDENT),
        };
        if !self.is_evident(term, nature, facts) {
            return Err(NOT_EVIDENT);
        }
        let mut given = match op {
            _ if rule == "do" => vec![self.action(term)?],
            Op::Sum => return Ok(format!("(resolved_sum _ _ : resolved {})", self.term(term)?)),
            Op::Guard => vec![self.guard(x)?, self.term(y)?],
            _ => [x, y, z][..op.arity()].iter().map(|&it| self.term(it)).collect::<Written<_>>()?,
        };
        match rule {
            "false" => given.push("(fun _ => Bool.diff_false_true)".into()),
            "toss_first" | "toss_second" => given.push("eq_refl".into()),
            "toss_same" => given.truncate(2),
            _ => {}
        }
        for (part, nature) in parts {
            given.push(self.nature(part, nature, facts)?);
        }
        Ok(format!("(@{}_{rule} script {})", nature.name(), given.join(" ")))
    }
}
