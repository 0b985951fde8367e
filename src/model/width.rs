//! A lower bound on the states of a wide merge, so that a hopeless one is refused at once.
//!
//! States are terms here, so each choice of a state for each component is a state of its own. It can be reached if
//! each component gets there alone, by steps that no guard and no `encap` may stop.

use indexmap::IndexSet;

use super::Outcome;
use super::process::{Node, Process, Semantics};
use crate::kernel::{Op, Term};

/// The components, and the states of each, that are looked at.
const LOOKED_AT: usize = 64;

impl Semantics<'_, '_> {
    /// How many states `head` is sure to lead to.
    pub fn fewest_states(&mut self, mut head: Process) -> Outcome<usize> {
        let mut blocked = Vec::new();
        loop {
            head = match self.node(head) {
                Node::Under(Op::Hide | Op::Eval, _, inner) | Node::Sequence(inner, _) => inner,
                Node::Under(Op::Encap, set, inner) => {
                    blocked.push(set);
                    inner
                }
                Node::Pair(Op::Merge, ..) => break,
                _ => return Ok(1),
            };
        }
        let (mut pending, mut states) = (vec![head], 1usize);
        for _ in 0..2 * LOOKED_AT {
            match pending.pop().map(|part| (part, self.node(part))) {
                Some((_, Node::Pair(Op::Merge, left, right))) => pending.extend([right, left]),
                Some((component, _)) => states = states.saturating_mul(self.reached_alone(component, &blocked)?),
                None => break,
            }
        }
        Ok(states)
    }

    fn reached_alone(&mut self, head: Process, blocked: &[Term]) -> Outcome<usize> {
        let (mut heads, mut done) = (IndexSet::<Process>::from([head]), 0);
        while let Some(&head) = heads.get_index(done).filter(|_| heads.len() < LOOKED_AT) {
            done += 1;
            for step in self.moves(head)?.steps.iter().filter(|step| step.guard == Term::TRUE).take(LOOKED_AT) {
                if blocked.iter().all(|&set| self.model.terms.listed_in(step.action, set).0 == Term::FALSE) {
                    heads.extend(self.heads(step.next)?.iter().map(|&(next, _)| next));
                }
            }
        }
        Ok(heads.len())
    }
}
