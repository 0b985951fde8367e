//! Solves a specification as it is written.
//!
//! The kernel takes only linear ones. Any other is expanded with its equations as hypotheses, and each
//! state that this reaches becomes a variable of a linear specification. The kernel's RSP then shows
//! that every solution as written is its solution, and `auto` that its solution is one as written.
//!
//! One with a cycle of silent steps is solved again by fair recursion. A process outside it is then left as it stands.

use std::sync::Arc;

use indexmap::IndexSet;
use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::DiGraph;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::auto::{all_by_auto, define_like, solves, spec_variables};
use super::expand::{Expander, Reach};
use super::failure::{Derived, Failure};
use super::form::{Summand, all_summands};
use super::prover::Prover;
use super::specs::Solution;
use crate::kernel::{Decision, Equation, Op, Refusal, Sort, Template, Term, Terms, Thm};

/// Why a specification is refused.
pub enum SpecFault {
    /// The variables and other states on a cycle without an action other than `tau`.
    Unguarded(Vec<Term>),
    /// The variables and other states that form a trap.
    Trap(Vec<Term>),
    /// In the equation of `variable`, the subterm `around` has work left when the recursion comes back.
    NotRegular {
        variable: Term,
        around: Term,
    },
    Other(Box<Failure>),
}

/// Makes a constant for each equation, and the theorems that show them to be the one solution.
pub fn solve(prover: &mut Prover, equations: &[Equation]) -> Result<Arc<Solution>, SpecFault> {
    check_regular(prover.terms(), equations)?;
    let solution = prover.budgeted(|prover| match derive_solution(prover, equations, Reach::Paper) {
        Err(failure) if !failure.ends_search() => derive_solution(prover, equations, Reach::Fair),
        solution => solution,
    });
    let solution = solution.map_err(|failure| match *failure {
        Failure::Unguarded(cycle) => SpecFault::Unguarded(cycle),
        Failure::Refused(Refusal::Trap(states)) => SpecFault::Trap(states),
        _ => SpecFault::Other(failure),
    })?;
    prover.specs.add(&solution);
    Ok(solution)
}

/// Gives each `X(params)` its equation, as it is written.
pub fn solve_families(prover: &mut Prover, equations: &[Equation]) -> Result<(), SpecFault> {
    // Regularity is a matter of where the calls stand, whatever their arguments are.
    let variables: Vec<Term> = equations
        .iter()
        .map(|it| prover.terms().name(it.lhs).to_string())
        .collect::<Vec<_>>()
        .iter()
        .map(|name| prover.process(name))
        .collect();
    let (terms, mut known) = (prover.terms_mut(), FxHashMap::default());
    let calls: Vec<(Term, Term)> = equations.iter().map(|it| it.lhs).zip(variables.iter().copied()).collect();
    let plain: Vec<Equation> = equations
        .iter()
        .zip(&variables)
        .map(|(it, &variable)| Equation::new(variable, without_arguments(terms, it.rhs, &calls, &mut known)))
        .collect();
    check_regular(terms, &plain)?;
    if let Some(trap) = silent_cycle(prover, equations) {
        return Err(SpecFault::Trap(vec![trap]));
    }
    prover.kernel.define_families(equations).map_err(|refusal| match *refusal {
        Refusal::Unguarded(cycle) => SpecFault::Unguarded(cycle),
        _ => SpecFault::Other(refusal.into()),
    })?;
    prover.specs.with_parameters.push(equations.iter().map(|it| it.lhs).collect());
    Ok(())
}

fn without_arguments(terms: &mut Terms, term: Term, calls: &[(Term, Term)], known: &mut FxHashMap<Term, Term>) -> Term {
    match terms.op(term) {
        _ if !terms.has_recursion(term) => term,
        Op::At => calls.iter().find(|(generic, _)| terms.same_operator(*generic, term)).map_or(term, |it| it.1),
        _ => known.get(&term).copied().unwrap_or_else(|| {
            let plain = terms.map_operands(term, |terms, operand| without_arguments(terms, operand, calls, known));
            *known.entry(term).or_insert(plain)
        }),
    }
}

/// A process on a cycle of silent steps that no toss leaves, along which none can end and no `Nat` argument falls.
fn silent_cycle(prover: &mut Prover, equations: &[Equation]) -> Option<Term> {
    let mut silent = DiGraphMap::<Term, ()>::new();
    for &Equation { lhs, rhs } in equations {
        let (mut pending, mut seen, mut calls, mut can_end) =
            (vec![(rhs, Term::TRUE, false)], FxHashSet::default(), Vec::new(), false);
        while let Some((part, guard, is_later)) = pending.pop() {
            match prover.terms().view(part) {
                _ if !seen.insert((part, is_later)) => {}
                (Op::Alt, [x, y, _]) => pending.extend([(x, guard, is_later), (y, guard, is_later)]),
                (Op::Guard, [phi, x, _]) => pending.push((x, prover.build(Op::And, guard, phi), is_later)),
                (Op::Seq, [Term::TAU, x, _]) => pending.push((x, guard, true)),
                (Op::Eps, _) => can_end |= guard == Term::TRUE,
                (Op::At, _) if is_later && !falls(prover, guard, lhs, part) => {
                    calls.push(prover.terms_mut().generic(part))
                }
                _ => {}
            }
        }
        calls.into_iter().filter(|_| !can_end).for_each(|call| _ = silent.add_edge(lhs, call, ()));
    }
    toposort(&silent, None).err().map(|cycle| cycle.node_id())
}

/// Whether, under `guard`, an argument of `call` is smaller than the parameter of `caller` at its position.
fn falls(prover: &mut Prover, guard: Term, caller: Term, call: Term) -> bool {
    let (params, arguments) = (prover.terms().arguments(caller).0, prover.terms().arguments(call).1);
    params.into_iter().zip(arguments).any(|(param, argument)| {
        let is_smaller = prover.build(Op::Lt, argument, param);
        let formula = prover.build(Op::Implies, guard, is_smaller);
        prover.terms().sort(param) == Sort::NAT && prover.side().decide(formula) == Decision::Valid
    })
}

fn derive_solution(prover: &mut Prover, equations: &[Equation], reach: Reach) -> Derived<Arc<Solution>> {
    let (context, hypotheses) = prover.kernel.assume(equations)?;
    let as_written =
        if reach == Reach::Paper { prover.kernel.define(equations) } else { prover.kernel.define_fair(equations) };
    let (unique, unfoldings) = match as_written {
        Ok(spec) => {
            let unique = prover.kernel.rsp(spec, &hypotheses)?;
            let unfoldings = unique.iter().map(|thm| prover.unfold(thm.rhs())).collect::<Derived<_>>()?;
            (unique, unfoldings)
        }
        Err(refusal) if matches!(*refusal, Refusal::Unguarded(_)) => return Err(refusal.into()),
        Err(_) => unrecorded(prover, |prover| {
            let unique = linearise(&mut Expander::reaching(prover, reach), &hypotheses)?;
            let goals = over_constants(prover.terms_mut(), equations, &unique);
            all_by_auto(&mut Expander::reaching(prover, reach), &goals).map(|unfoldings| (unique, unfoldings))
        })?,
    };
    Ok(Arc::new(Solution { unfoldings, context, unique }))
}

/// A script cites RDP and RSP for its own equations in one step, and cannot name the linear specification behind them.
fn unrecorded<T>(prover: &mut Prover, work: impl FnOnce(&mut Prover) -> T) -> T {
    if !prover.kernel.is_recording_for_script() {
        return work(prover);
    }
    let recorder = prover.kernel.set_recorder(None);
    let result = work(prover);
    prover.forget_lemmas();
    prover.kernel.set_recorder(recorder);
    result
}

fn over_constants(terms: &mut Terms, equations: &[Equation], unique: &[Thm]) -> Vec<Equation> {
    let (variables, bodies): (Vec<Term>, Vec<Term>) = equations.iter().map(|it| (it.lhs, it.rhs)).unzip();
    let constants: Vec<Term> = unique.iter().map(|thm| thm.rhs()).collect();
    let bodies = Template::new(terms, &variables, &bodies).all(terms, &constants);
    constants.into_iter().zip(bodies).map(|(constant, body)| Equation::new(constant, body)).collect()
}

/// That each variable equals its constant, from the equations as hypotheses.
fn linearise(prover: &mut Expander, hypotheses: &[Thm]) -> Derived<Vec<Thm>> {
    prover.definitions = hypotheses.iter().map(|&thm| (thm.lhs(), thm)).collect();
    let mut states: IndexSet<Term> = hypotheses.iter().map(|thm| thm.lhs()).collect();
    let mut forms = Vec::new();
    while let Some(&state) = states.get_index(forms.len()) {
        let form = prover.head_normal(state)?;
        states.extend(
            all_summands(prover.terms(), form.rhs())
                .filter_map(Summand::next)
                .filter(|&next| prover.reach() == Reach::Paper || !prover.terms().is_closed(next)),
        );
        forms.push(form);
    }
    let named = hypotheses.iter().map(|thm| thm.lhs());
    let variables: Vec<Term> = named.chain(spec_variables(prover, forms.len() - hypotheses.len())).collect();
    let sides: Vec<Term> = forms.iter().map(|form| form.rhs()).collect();
    let variable = |next| states.get_index_of(&next).map_or(next, |at| variables[at]);
    let spec = define_like(prover, &variables, &sides, variable).map_err(|failure| match &*failure {
        Failure::Refused(Refusal::Trap(trap)) => {
            let state_of: FxHashMap<Term, Term> = variables.iter().copied().zip(states.iter().copied()).collect();
            Failure::Refused(Refusal::Trap(trap.iter().map(|variable| state_of[variable]).collect())).into()
        }
        _ => failure,
    })?;
    let mut unique = solves(prover, spec, &forms)?;
    unique.truncate(hypotheses.len());
    Ok(unique)
}

/// A variable may stand under an operator that outlasts it only if its own equation never leads
/// back. Otherwise that operator piles up, and there is no end to the states.
fn check_regular(terms: &Terms, equations: &[Equation]) -> Result<(), SpecFault> {
    let component = components(terms, equations);
    // The equation of `variable` mentions `part`, so a way back stays in its component.
    let leads_to =
        |part, variable| terms.variables(&[part]).iter().any(|it| component.get(it) == component.get(&variable));
    for &Equation { lhs: variable, rhs } in equations {
        let (mut pending, mut seen) = (vec![rhs], FxHashSet::default());
        while let Some(around) = pending.pop() {
            match terms.view(around) {
                _ if terms.is_closed(around) || !seen.insert(around) => {}
                (Op::Var | Op::Alt | Op::Choice | Op::Guard | Op::Sum, _) => pending.extend(terms.operands(around)),
                (Op::Seq, [first, rest, _]) if terms.is_closed(first) || !leads_to(first, variable) => {
                    pending.push(rest)
                }
                _ if leads_to(around, variable) => return Err(SpecFault::NotRegular { variable, around }),
                _ => {}
            }
        }
    }
    Ok(())
}

/// For each variable, the number of its set of mutually recursive equations.
fn components(terms: &Terms, equations: &[Equation]) -> FxHashMap<Term, usize> {
    let mut mentions = DiGraph::<Term, ()>::new();
    let nodes: FxHashMap<Term, _> = equations.iter().map(|it| (it.lhs, mentions.add_node(it.lhs))).collect();
    for Equation { lhs, rhs } in equations {
        for &mentioned in terms.variables(&[*rhs]).iter().filter_map(|it| nodes.get(it)) {
            mentions.add_edge(nodes[lhs], mentioned, ());
        }
    }
    let numbered = kosaraju_scc(&mentions).into_iter().zip(0..);
    numbered
        .flat_map(|(members, at)| members.into_iter().map(move |it| (it, at)))
        .map(|(it, at)| (mentions[it], at))
        .collect()
}
