//! The states that two terms can reach, with their head normal forms.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::normal::Normaliser;
use crate::kernel::{Equation, Op, Sort, Term, Terms, Thm};
use crate::prove::expand::{Summand, all_summands};
use crate::prove::failure::{Derived, Failure};
use crate::prove::prover::Prover;
use crate::prove::reorder::leaves;

pub struct Graph {
    pub states: IndexSet<Term, FxBuildHasher>,
    /// With canonical labels.
    pub forms: Vec<Thm>,
}

impl Graph {
    /// The part that a closed linear specification can describe, or `None` if there is no cycle at all.
    pub fn explore(prover: &mut Prover, normaliser: &mut Normaliser, goal: Equation) -> Derived<Option<Graph>> {
        let mut graph = Graph { states: [goal.lhs, goal.rhs].into_iter().collect(), forms: Vec::new() };
        let (mut successors, mut is_open): (Vec<Vec<u32>>, Vec<bool>) = Default::default();
        while let Some(&state) = graph.states.get_index(graph.forms.len()) {
            let form = prover.head_normal(state)?;
            let form = prover.then(form, |prover, form| normaliser.canonical_labels(prover, form))?;
            let next = reached(prover.terms(), form.rhs());
            successors.push(next.into_iter().map(|next| graph.states.insert_full(next).0 as u32).collect());
            is_open.push(!is_closed_linear(prover.terms(), form.rhs()));
            graph.forms.push(form);
        }
        if successors_first(successors.len(), |state| &successors[state]).is_ok() {
            return Ok(None);
        }
        spread_backwards(&mut is_open, &successors);
        let kept = graph.forms.into_iter().zip(is_open).filter(|(_, is_open)| !is_open).map(|(form, _)| form);
        let forms: Vec<Thm> = kept.collect();
        let graph = Graph { states: forms.iter().map(|form| form.lhs()).collect(), forms };
        if graph.forms.is_empty() { Failure::OpenCycle.into() } else { Ok(Some(graph)) }
    }

    pub fn position(&self, state: Term) -> usize {
        self.states.get_index_of(&state).unwrap_or_default()
    }

    /// The actions on a shortest way from one of the first two states to `target`.
    pub fn way_to(&self, terms: &Terms, mut target: usize) -> Vec<Term> {
        let mut parents = vec![None; self.forms.len()];
        for (state, form) in self.forms.iter().enumerate().rev() {
            for summand in all_summands(terms, form.rhs()) {
                if let Summand::Step { action, next, .. } = summand {
                    parents[self.position(next)] = Some((state, action));
                }
            }
        }
        let mut way = Vec::new();
        while let Some((parent, action)) = parents[target].filter(|(parent, _)| *parent < target && target > 1) {
            way.push(action);
            target = parent;
        }
        way.reverse();
        way
    }
}

/// The continuations of a head normal form, and the processes inside its opaque summands.
fn reached(terms: &Terms, form: Term) -> Vec<Term> {
    let mut found = Vec::new();
    for summand in all_summands(terms, form) {
        match summand {
            Summand::Step { next, .. } => found.push(next),
            Summand::Opaque { body, .. } => {
                found.extend(terms.operands(body).iter().filter(|&&it| terms.sort(it) == Sort::PROC))
            }
            Summand::End { .. } => {}
        }
    }
    found
}

fn is_closed_linear(terms: &Terms, form: Term) -> bool {
    let has_numbers =
        leaves(terms, Op::Choice, form).nth(1).is_none() || crate::prove::expand::outcomes(terms, form).is_some();
    has_numbers
        && all_summands(terms, form).all(|summand| match summand {
            Summand::Step { guard, action, .. } => terms.is_closed(guard) && terms.is_closed(action),
            Summand::End { guard } => terms.is_closed(guard),
            Summand::Opaque { .. } => false,
        })
}

/// Marks every node from which a marked one can be reached.
fn spread_backwards(marked: &mut [bool], successors: &[Vec<u32>]) {
    let mut pending: Vec<usize> = (0..marked.len()).filter(|&node| marked[node]).collect();
    let mut predecessors = vec![Vec::new(); if pending.is_empty() { 0 } else { marked.len() }];
    for (node, targets) in successors.iter().enumerate().take(predecessors.len()) {
        targets.iter().for_each(|&target| predecessors[target as usize].push(node));
    }
    while let Some(node) = pending.pop() {
        pending.extend(predecessors[node].iter().filter(|&&earlier| !std::mem::replace(&mut marked[earlier], true)));
    }
}

/// The nodes in an order in which each comes after its successors, or else a node on a cycle.
pub fn successors_first<'a>(count: usize, successors: impl Fn(usize) -> &'a [u32]) -> Result<Vec<usize>, usize> {
    let (mut order, mut entered, mut finished) = (Vec::with_capacity(count), vec![false; count], vec![false; count]);
    // Each entry is a node on the current path, and how many of its successors have been followed.
    let mut path = Vec::new();
    for start in 0..count {
        path.extend((!std::mem::replace(&mut entered[start], true)).then_some((start, 0)));
        while let Some((node, followed)) = path.pop() {
            let Some(next) = successors(node).get(followed).map(|&next| next as usize) else {
                finished[node] = true;
                order.push(node);
                continue;
            };
            path.push((node, followed + 1));
            match (std::mem::replace(&mut entered[next], true), finished[next]) {
                (false, _) => path.push((next, 0)),
                (true, false) => return Err(next),
                (true, true) => {}
            }
        }
    }
    Ok(order)
}
