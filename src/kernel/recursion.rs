//! Guarded linear recursive specifications, RDP and RSP.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::axioms::Axiom;
use super::ledger::Support;
use super::refusal::{Refusal, Ruling};
use super::rules::{Kernel, Thm};
use super::signature::{Kind, Sort};
use super::template::Template;
use super::term::{Equation, Op, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SpecId(u32);

struct Spec {
    constants: Vec<Term>,
    /// The right sides, over the specification's variables.
    bodies: Template,
}

#[derive(Clone, Default)]
pub(super) struct Specs {
    all: Vec<Arc<Spec>>,
    /// ⟨t|E⟩ for each constant ⟨X|E⟩, by the constant's number.
    unfolded: Vec<Term>,
}

impl Kernel {
    /// Adds the constants ⟨X|E⟩ to the signature, if the equations `X = t` are closed, linear and guarded.
    pub fn define(&mut self, equations: &[Equation]) -> Ruling<SpecId> {
        let (variables, bodies): (Vec<Term>, Vec<Term>) = equations.iter().map(|eq| (eq.lhs, eq.rhs)).unzip();
        let positions: FxHashMap<Term, usize> = variables.iter().copied().zip(0..).collect();
        if positions.len() < variables.len() || variables.iter().any(|&it| self.terms.kind(it) != Some(Kind::Proc)) {
            return Refusal::IllFormed.into();
        }
        let unguarded: Vec<Vec<usize>> =
            equations.iter().map(|&equation| unguarded_in(&self.terms, equation, &positions)).collect::<Ruling<_>>()?;
        if let Some(cycle) = find_cycle(&unguarded) {
            return Refusal::Unguarded(cycle.into_iter().map(|at| variables[at]).collect()).into();
        }
        let mut constants = Vec::new();
        for equation in equations {
            // Variables follow an action, so what is evident of a linear term does not depend on them.
            self.terms.constants.push((equation.lhs, self.terms.node(equation.rhs).flags));
            constants.push(self.terms.leaf(Op::Rec, Sort::PROC, self.terms.constants.len() as u32 - 1));
        }
        let bodies = Template::new(&self.terms, &variables, &bodies);
        self.specs.unfolded.extend(bodies.all(&mut self.terms, &constants));
        self.specs.all.push(Arc::new(Spec { constants, bodies }));
        Ok(SpecId(self.specs.all.len() as u32 - 1))
    }

    /// The constants of a specification, in the order of its equations.
    pub fn constants(&self, spec: SpecId) -> &[Term] {
        &self.specs.all[spec.0 as usize].constants
    }

    /// RDP: `⟨X|E⟩ = ⟨t|E⟩`.
    pub fn rdp(&self, constant: Term) -> Ruling<Thm> {
        if self.terms.op(constant) != Op::Rec {
            return Refusal::IllFormed.into();
        }
        Ok(Thm::new(constant, self.specs.unfolded[self.terms.position(constant)], Support::of(Axiom::RDP)))
    }

    /// RSP: if the left sides of `premises` solve the specification, each equals its constant.
    pub fn rsp(&mut self, spec: SpecId, premises: &[Thm]) -> Ruling<Vec<Thm>> {
        let spec = &self.specs.all[spec.0 as usize];
        if premises.len() != spec.constants.len() {
            return Refusal::Count.into();
        }
        let solution: Vec<Term> = premises.iter().map(|premise| premise.lhs()).collect();
        let mut support = Support::of(Axiom::RSP);
        for (premise, wanted) in premises.iter().zip(spec.bodies.all(&mut self.terms, &solution)) {
            if premise.rhs() != wanted {
                return Refusal::Premise { wanted: Equation::new(premise.lhs(), wanted), found: premise.equation() }
                    .into();
            }
            support = self.ledger.join(support, premise.support());
        }
        Ok(solution.iter().zip(&spec.constants).map(|(&term, &constant)| Thm::new(term, constant, support)).collect())
    }
}

/// The variables that follow a `tau` in the right side of `equation`, which must be closed and linear.
fn unguarded_in(terms: &Terms, equation: Equation, positions: &FxHashMap<Term, usize>) -> Ruling<Vec<usize>> {
    let closed = |term| terms.is_closed(term) && terms.loose(term) == 0;
    let mut unguarded = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![equation.rhs];
    while let Some(subterm) = pending.pop() {
        match terms.view(subterm) {
            _ if subterm == Term::DELTA || !seen.insert(subterm) => {}
            (Op::Alt, [x, y, _]) if x != Term::DELTA && y != Term::DELTA => pending.extend([y, x]),
            (Op::Choice, [x, p, y]) if terms.is_probability(p) && p != Term::ZERO && p != Term::ONE => {
                pending.extend([y, x])
            }
            (Op::Guard, [phi, Term::EPS, _]) if closed(phi) => {}
            (Op::Guard, [phi, step, _]) if closed(phi) => match terms.split(Op::Seq, step) {
                Some((alpha, next))
                    if terms.is_action(alpha)
                        && alpha != Term::DELTA
                        && closed(alpha)
                        && positions.contains_key(&next) =>
                {
                    unguarded.extend((alpha == Term::TAU).then(|| positions[&next]));
                }
                _ => return Refusal::NotLinear { variable: equation.lhs, subterm }.into(),
            },
            _ => return Refusal::NotLinear { variable: equation.lhs, subterm }.into(),
        }
    }
    Ok(unguarded)
}

/// The nodes of some cycle in a graph, in order.
fn find_cycle(successors: &[Vec<usize>]) -> Option<Vec<usize>> {
    let mut visited = vec![false; successors.len()];
    let mut on_path = vec![false; successors.len()];
    for start in 0..successors.len() {
        // Each entry is a node on the path, and how many of its successors have been followed.
        let mut path = if visited[start] { Vec::new() } else { vec![(start, 0)] };
        while let Some((node, followed)) = path.pop() {
            visited[node] = true;
            on_path[node] = followed < successors[node].len();
            let Some(&next) = successors[node].get(followed) else { continue };
            path.push((node, followed + 1));
            if on_path[next] {
                return Some(path.into_iter().map(|(node, _)| node).skip_while(|&node| node != next).collect());
            }
            if !visited[next] {
                path.push((next, 0));
            }
        }
    }
    None
}
