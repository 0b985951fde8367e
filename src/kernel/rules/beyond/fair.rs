//! Fair recursion: a linear system without a trap has exactly one solution.
//!
//! A system is read off two of its instances, side by side. Where they are the same, there stands a process outside the
//! system. Where they are the left sides of one equation, there stands a variable.
//!
//! The equations hold for all values of their data and `Prob` variables that meet the standing hypotheses. So an instance
//! of two left sides is a variable too, if it keeps those hypotheses. They are the *invariant*.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ranks::{Node, RANKED, Ranks};
use super::{Extension, Extensions, Instance};
use crate::kernel::decide::Decision;
use crate::kernel::rules::logic::sides;
use crate::kernel::rules::refusal::{Refusal, Ruling};
use crate::kernel::rules::{Inference, Infinite, Kernel, Side, SpecId, Thm};
use crate::kernel::term::{Equation, Op, Sort, Template, Term, Terms, flag};
use crate::stack::deep;

impl Kernel {
    /// Adds constants for closed equations `X = t` that are linear and have no trap. Their RDP and RSP are marked.
    pub fn define_fair(&mut self, equations: &[Equation]) -> Ruling<SpecId> {
        let positions = self.spec_variables(equations)?;
        equations.iter().try_for_each(|&equation| self.check_equation(equation))?;
        let (variables, bodies): (Vec<Term>, Vec<Term>) = equations.iter().map(|it| (it.lhs, it.rhs)).unzip();
        if self.terms.variables(&bodies).iter().any(|variable| !positions.contains_key(variable)) {
            return Refusal::IllFormed.into();
        }
        // Any other instance shows where the variables stand.
        let others = vec![Term::DELTA; variables.len()];
        let instances = Template::new(&self.terms, &variables, &bodies).all(&mut self.terms, &others);
        let instances: Vec<Equation> = instances.into_iter().map(|body| Equation::new(Term::DELTA, body)).collect();
        check_system(&mut self.side(&[]), [equations, &instances], &[], &mut NoInstances)?;
        Ok(self.add_spec(equations, Extension::fair.into()))
    }

    /// `s = t` for each pair of left sides, if `left` and `right` say that these solve one system. It may be open.
    pub fn unique(
        &mut self,
        left: &[Thm],
        right: &[Thm],
        given: &[Thm],
        instances: &mut dyn Instances,
    ) -> Ruling<Vec<Thm>> {
        let premises: Arc<[Thm]> = [left, right].concat().into();
        let around = self.ledger.of(&[&premises, given].concat())?;
        premises.iter().try_for_each(|premise| self.check_equation(premise.equation))?;
        let standing = self.ledger.basis(around)?.hypotheses.clone();
        let invariant: Vec<Equation> =
            standing.iter().flat_map(|&it| self.ledger.hypotheses(it).iter().copied()).collect();
        let [left, right] = [left, right].map(|all| Vec::from_iter(all.iter().map(|thm| thm.equation())));
        let mut side = self.side(given);
        let (needs, reading) = check_system(&mut side, [&left, &right], &invariant, instances)?;
        let (facts, is_infinite) = (&side.facts.clone(), needs.contains(Extension::infinite));
        let mut support =
            self.support_of(if is_infinite { Extension::infinite } else { Extension::fair }, &premises, facts)?;
        if is_infinite {
            support = self.ledger.extend(support, needs);
            support = self.ledger.change(support, |basis| basis.hypotheses = standing);
        }
        let rule = Infinite::Unique(Arc::new(reading));
        let how = || match is_infinite {
            true => Inference::Infinite { rule: &rule, premises: &premises, facts },
            false => Inference::Extension { rule: Extension::fair, premises: &premises, facts },
        };
        Ok(left.iter().zip(right).map(|(s, t)| self.conclude(Equation::new(s.lhs, t.lhs), support, how)).collect())
    }
}

/// Guesses of which equation a pair of continuations is an instance. The kernel checks each guess.
pub trait Instances {
    fn guess(&mut self, terms: &mut Terms, pair: Equation) -> Vec<(usize, Instance)>;

    /// A `Nat` term that no silent step raises. A step that lowers it is on no cycle.
    fn rank(&self) -> Option<Term>;
}

/// What was chosen while a system was read, for the record.
#[derive(Default)]
pub struct Reading {
    pub rank: Option<Term>,
    /// The variables that two sums were opened with.
    pub opened: FxHashMap<Equation, Vec<Term>>,
    /// The equations that a pair was found to be an instance of.
    pub instances: FxHashMap<Equation, Vec<(usize, Instance)>>,
}

pub struct NoInstances;

impl Instances for NoInstances {
    fn guess(&mut self, _: &mut Terms, _: Equation) -> Vec<(usize, Instance)> {
        Vec::new()
    }

    fn rank(&self) -> Option<Term> {
        None
    }
}

/// It gives `infinite` if there are sums or instances, and `fair` if a silent step may lead to a variable.
fn check_system(
    side: &mut Side,
    [left, right]: [&[Equation]; 2],
    invariant: &[Equation],
    instances: &mut dyn Instances,
) -> Ruling<(Extensions, Reading)> {
    if left.len() != right.len() {
        return Refusal::Count.into();
    }
    if left.iter().chain(right).any(|it| side.terms.sort(it.lhs) != Sort::PROC) {
        return Refusal::IllFormed.into();
    }
    let pairs: Vec<Equation> = left.iter().zip(right).map(|(s, t)| Equation::new(s.lhs, t.lhs)).collect();
    let (variables, ranks) = (pairs.iter().copied().zip(1..).collect(), Ranks::new(left.len()));
    let (nodes, states, needs, around, mut owners): (_, _, _, _, Vec<Term>) = Default::default();
    let rank = instances.rank().filter(|&it| side.terms.sort(it) == Sort::NAT && side.terms.loose(it) == 0);
    let reading = Reading { rank, ..Reading::default() };
    let mut system =
        System { side, pairs, variables, invariant, instances, nodes, ranks, states, needs, around, reading };
    for (at, (s, t)) in left.iter().zip(right).enumerate() {
        system.around = sides(&[&[*s, *t], invariant].concat());
        system.around.extend(rank);
        let form = system.outcomes(Equation::new(s.rhs, t.rhs), Term::TRUE, false)?;
        system.ranks.define(at + 1, 1, &[form]);
        owners.resize(system.states.len(), s.lhs);
    }
    let trapped = system.ranks.trapped();
    let trap: IndexSet<Term> =
        system.states.iter().zip(owners).filter(|(state, _)| trapped[**state]).map(|it| it.1).collect();
    if trap.is_empty() { Ok((system.needs, system.reading)) } else { Refusal::Trap(trap.into_iter().collect()).into() }
}

struct System<'s, 'a> {
    side: &'s mut Side<'a>,
    pairs: Vec<Equation>,
    variables: FxHashMap<Equation, Node>,
    invariant: &'s [Equation],
    instances: &'s mut dyn Instances,
    nodes: FxHashMap<(Equation, Term, bool), Node>,
    ranks: Ranks,
    states: Vec<Node>,
    needs: Extensions,
    /// The terms whose variables that of a sum must differ from.
    around: Vec<Term>,
    reading: Reading,
}

impl System<'_, '_> {
    /// A toss over states, where the rigid condition `known` holds. Only `after_action` may an outcome be a variable.
    fn outcomes(&mut self, pair: Equation, known: Term, after_action: bool) -> Ruling<Node> {
        let variable = self.variables.get(&pair).filter(|_| after_action);
        if pair.lhs == pair.rhs {
            return Ok(RANKED);
        }
        if let Some(&node) = variable.or(self.nodes.get(&(pair, known, after_action))) {
            return Ok(node);
        }
        if let Some(node) = after_action.then(|| self.instance(pair, known)).flatten() {
            return Ok(node);
        }
        let node = deep(|| match (self.side.terms.view(pair.lhs), self.side.terms.view(pair.rhs)) {
            ((Op::Choice, [x, p, y]), (Op::Choice, [u, q, v])) if p == q => {
                let outcomes = [
                    self.outcomes(Equation::new(x, u), known, after_action)?,
                    self.outcomes(Equation::new(y, v), known, after_action)?,
                ];
                Ok(self.ranks.toss(outcomes, &self.side.sure_outcomes(p, outcomes)))
            }
            _ => self.state(pair, known),
        })?;
        self.nodes.insert((pair, known, after_action), node);
        Ok(node)
    }

    /// The variable that `pair` is an instance of, if there is one.
    fn instance(&mut self, pair: Equation, known: Term) -> Option<Node> {
        let (at, instance) = self.instances.guess(self.side.terms, pair).into_iter().find(|(at, instance)| {
            self.pairs
                .get(*at)
                .is_some_and(|&pattern| self.side.is_instance(known, [pair, pattern], instance, self.invariant))
        })?;
        self.needs = self.needs | Extension::infinite.into();
        self.reading.instances.entry(pair).or_default().push((at, instance.clone()));
        let Some(rank) = self.reading.rank else { return Some(at + 1) };
        let next = self.side.terms.substitute(rank, &instance.params, &instance.values);
        Some(match [Op::Lt, Op::Le].into_iter().find(|&op| self.side.holds_if(known, next, op, rank)) {
            Some(Op::Lt) => RANKED,
            Some(_) => at + 1,
            None => self.ranks.add(1, &[]),
        })
    }

    /// A sum. A guard on a silent step is ignored, which only finds more traps.
    fn state(&mut self, sum: Equation, known: Term) -> Ruling<Node> {
        let (mut silent, mut ends) = (Vec::new(), Term::FALSE);
        let (mut pending, mut seen) = (vec![(sum, Term::TRUE, known)], FxHashSet::default());
        while let Some((pair, guard, known)) = pending.pop() {
            let terms = &mut *self.side.terms;
            let ((op, [a, b, _]), (_, [c, d, _])) = (terms.view(pair.lhs), terms.view(pair.rhs));
            match op {
                _ if !terms.same_operator(pair.lhs, pair.rhs) => return Refusal::NoSystem(pair).into(),
                Op::Eps => ends = terms.binary(Op::Or, ends, guard),
                _ if !seen.insert((pair, if pair.lhs == pair.rhs { Term::TRUE } else { known })) => {}
                Op::Alt => pending.extend([(Equation::new(a, c), guard, known), (Equation::new(b, d), guard, known)]),
                Op::Guard if a == c => {
                    let known =
                        if terms.is_rigid(a) && !terms.is_closed(a) { terms.binary(Op::And, known, a) } else { known };
                    pending.push((Equation::new(b, d), terms.binary(Op::And, guard, a), known));
                }
                _ if pair.lhs == pair.rhs => {
                    if !self.side.establishes(pair.lhs, flag::RESOLVED) {
                        return Refusal::Unresolved(pair.lhs).into();
                    }
                }
                Op::Sum => pending.push((self.opened(pair), guard, known)),
                Op::Seq if a == c && (terms.is_action(a) || is_choice_of_actions(terms, a)) => {
                    let may_be_silent = matches!(terms.op(a), Op::Tau | Op::Var);
                    let next = self.outcomes(Equation::new(b, d), known, true)?;
                    silent.extend(may_be_silent.then_some(next));
                }
                _ => return Refusal::NoSystem(pair).into(),
            }
        }
        if silent.iter().any(|&next| next != RANKED) {
            self.needs = self.needs | Extension::fair.into();
        }
        if silent.is_empty() || self.holds_under_some_map(ends) {
            return Ok(RANKED);
        }
        self.states.push(self.ranks.add(silent.len(), &silent));
        Ok(self.ranks.count() - 1)
    }

    /// The bodies of two sums, for a new variable.
    fn opened(&mut self, sums: Equation) -> Equation {
        let variable = self.side.fresh(self.side.terms.bound_sort(sums.lhs), &self.around);
        self.around.push(variable);
        self.reading.opened.entry(sums).or_default().push(variable);
        self.needs = self.needs | Extension::infinite.into();
        Equation::new(self.side.terms.open(sums.lhs, variable), self.side.terms.open(sums.rhs, variable))
    }

    /// Whether that is so for all values of the variables. If it cannot be decided, it is not.
    fn holds_under_some_map(&mut self, condition: Term) -> bool {
        let denied = self.side.terms.unary(Op::Not, condition);
        match condition {
            Term::FALSE => false,
            _ if self.side.terms.is_closed(condition) => matches!(self.side.decide_alone(denied), Decision::False(_)),
            _ => self.side.decide(condition) == Decision::Valid,
        }
    }
}

/// Whether it does one action that is not `tau`, and then ends.
fn is_choice_of_actions(terms: &Terms, term: Term) -> bool {
    let parts = terms.subterms(&[term], |part| terms.sort(part) == Sort::PROC);
    parts.into_iter().all(|part| {
        matches!(terms.op(part), Op::Alt | Op::Guard | Op::Sum | Op::Basic | Op::Act | Op::Assign | Op::Delta)
    })
}
