//! A linear system, read off two of its solutions side by side as in the kernel's `fair.rs`, and its ranks.

use rustc_hash::FxHashMap;

use super::writer::{Obstacle, TOO_LARGE, Written};
use crate::kernel::{Decision, Equation, Instance, Kernel, Op, Reading, Term, Terms, Thm};
use crate::stack::deep;

const MOST_PARTS: usize = 200_000;
pub const UNREAD_SYSTEM: Obstacle = Obstacle::Unreplayed("fair recursion");

/// A right side, or a part of one. It names its own parts by their positions, which come before its own.
pub enum Part {
    /// What the two solutions have in common.
    Same(Term),
    Unknown(Unknown),
    /// With whether each outcome has a positive probability.
    Toss(Term, [(usize, bool); 2]),
    /// A sum with a toss in it.
    Sum([usize; 2]),
    /// With the condition under which it can terminate, and a map that meets it.
    State(usize, Option<(Term, Term)>),
    Eps,
    Foreign(Term),
    Plus([usize; 2]),
    /// With whether what it guards may rely on it.
    Guard(Term, bool, usize),
    /// Two sums over a sort, and the variable that they were opened with.
    Any(Equation, Term, usize),
    Prefix(Term, usize),
}

pub struct Unknown {
    pub pair: Equation,
    /// The equation that it is an instance of.
    pub at: usize,
    pub instance: Instance,
    /// `Lt` or `Le`, if the rank of the instance compares so with the present one.
    pub descent: Option<Op>,
}

/// What the kernel was given.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub left: &'a [Thm],
    pub right: &'a [Thm],
    pub facts: &'a [Thm],
    pub invariant: &'a [Equation],
    pub reading: &'a Reading,
}

pub struct System {
    pub parts: Vec<Part>,
    /// The right side of each equation.
    pub roots: Vec<usize>,
    /// For each equation, the round in which it escapes to those of earlier rounds.
    pub rounds: Vec<usize>,
    /// For each part, the first round in which it escapes.
    pub escapes: Vec<usize>,
}

impl Given<'_> {
    pub fn pairs(&self) -> Vec<Equation> {
        self.left.iter().zip(self.right).map(|(s, t)| Equation::new(s.lhs(), t.lhs())).collect()
    }

    pub fn read(self, kernel: &mut Kernel) -> Written<System> {
        let pairs = self.pairs();
        let variables = pairs.iter().copied().zip(0..).collect();
        let mut reader = Reader { kernel, given: self, pairs, variables, parts: Vec::new() };
        let mut roots = Vec::new();
        for (s, t) in self.left.iter().zip(self.right) {
            roots.push(reader.outcomes(Equation::new(s.rhs(), t.rhs()), Term::TRUE, false)?);
        }
        ranked(reader.kernel.terms(), reader.parts, roots).ok_or(UNREAD_SYSTEM)
    }
}

struct Reader<'a> {
    kernel: &'a mut Kernel,
    given: Given<'a>,
    pairs: Vec<Equation>,
    variables: FxHashMap<Equation, usize>,
    parts: Vec<Part>,
}

fn operands(terms: &Terms, pair: Equation) -> (Op, [Equation; 3]) {
    let ((op, left), (_, right)) = (terms.view(pair.lhs), terms.view(pair.rhs));
    let op = if terms.same_operator(pair.lhs, pair.rhs) { op } else { Op::Ill };
    (op, [0, 1, 2].map(|at| Equation::new(left[at], right[at])))
}

fn has_toss(terms: &Terms, sum: Equation) -> bool {
    sum.lhs != sum.rhs
        && match operands(terms, sum) {
            (Op::Alt, [x, y, _]) => deep(|| has_toss(terms, x) || has_toss(terms, y)),
            (op, _) => op == Op::Choice,
        }
}

/// Whether the kernel takes this prefix to be possibly silent.
pub fn may_be_silent(terms: &Terms, prefix: Term) -> bool {
    matches!(terms.op(prefix), Op::Tau | Op::Var)
}

impl Reader<'_> {
    fn add(&mut self, part: Part) -> Written<usize> {
        self.parts.push(part);
        if self.parts.len() > MOST_PARTS { Err(TOO_LARGE) } else { Ok(self.parts.len() - 1) }
    }

    /// A toss over states, where the rigid condition `known` holds.
    fn outcomes(&mut self, pair: Equation, known: Term, after_action: bool) -> Written<usize> {
        if pair.lhs == pair.rhs {
            return self.add(Part::Same(pair.lhs));
        }
        if let Some(unknown) = after_action.then(|| self.unknown(pair, known)).flatten() {
            return self.add(Part::Unknown(unknown));
        }
        let part = deep(|| match operands(self.kernel.terms(), pair) {
            (Op::Choice, [x, Equation { lhs: p, rhs: q }, y]) if p == q => {
                let first = (self.outcomes(x, known, after_action)?, self.holds(Term::TRUE, Term::ZERO, Op::Lt, p));
                let second = (self.outcomes(y, known, after_action)?, self.holds(Term::TRUE, p, Op::Lt, Term::ONE));
                Ok(Part::Toss(p, [first, second]))
            }
            (Op::Alt, [x, y, _]) if has_toss(self.kernel.terms(), pair) => {
                Ok(Part::Sum([self.outcomes(x, known, false)?, self.outcomes(y, known, false)?]))
            }
            _ => {
                let (summands, stop) = self.summands(pair, known)?;
                Ok(Part::State(summands, stop.and_then(|stop| Some((stop, self.map_that_meets(stop)?)))))
            }
        })?;
        self.add(part)
    }

    fn unknown(&mut self, pair: Equation, known: Term) -> Option<Unknown> {
        if let Some(&at) = self.variables.get(&pair) {
            return Some(Unknown { pair, at, instance: Instance::default(), descent: Some(Op::Le) });
        }
        let Given { facts, invariant, reading, .. } = self.given;
        let (at, instance) = reading.instances.get(&pair)?.iter().find(|(at, instance)| {
            self.kernel.side(facts).is_instance(known, [pair, self.pairs[*at]], instance, invariant)
        })?;
        let descent = reading.rank.map_or(Some(Op::Le), |rank| {
            let next = self.kernel.terms_mut().substitute(rank, &instance.params, &instance.values);
            [Op::Lt, Op::Le].into_iter().find(|&op| self.holds(known, next, op, rank))
        });
        Some(Unknown { pair, at: *at, instance: instance.clone(), descent })
    }

    fn holds(&mut self, known: Term, left: Term, op: Op, right: Term) -> bool {
        self.kernel.side(self.given.facts).holds_if(known, left, op, right)
    }

    /// A sum, and its `stop` in the sense of `Pairs.v` unless that is false.
    fn summands(&mut self, pair: Equation, known: Term) -> Written<(usize, Option<Term>)> {
        let (part, stop) = deep(|| match operands(self.kernel.terms(), pair) {
            (Op::Eps, _) => Ok((Part::Eps, Some(Term::TRUE))),
            (Op::Alt, [x, y, _]) => {
                let ((x, one), (y, other)) = (self.summands(x, known)?, self.summands(y, known)?);
                let [first, second] = [one, other].map(|stop| stop.unwrap_or(Term::FALSE));
                Ok((Part::Plus([x, y]), one.or(other).map(|_| self.kernel.terms_mut().binary(Op::Or, first, second))))
            }
            (Op::Guard, [Equation { lhs: guard, rhs: same }, x, _]) if guard == same => {
                let terms = self.kernel.terms_mut();
                let is_known = terms.is_rigid(guard) && !terms.is_closed(guard);
                let known = if is_known { terms.binary(Op::And, known, guard) } else { known };
                let (inner, stop) = self.summands(x, known)?;
                let stop = stop.map(|stop| self.kernel.terms_mut().binary(Op::And, stop, guard));
                Ok((Part::Guard(guard, is_known, inner), stop))
            }
            _ if pair.lhs == pair.rhs => Ok((Part::Foreign(pair.lhs), None)),
            (Op::Sum, _) => Ok((self.opened(pair, known)?, None)),
            (Op::Seq, [action, next, _]) if action.lhs == action.rhs => {
                Ok((Part::Prefix(action.lhs, self.outcomes(next, known, true)?), None))
            }
            _ => Err(UNREAD_SYSTEM),
        })?;
        Ok((self.add(part)?, stop))
    }

    /// The instances on record are in terms of the variables that the kernel chose.
    fn opened(&mut self, sums: Equation, known: Term) -> Written<Part> {
        let sides = self.given.invariant.iter().chain([&sums]).flat_map(|it| [it.lhs, it.rhs]);
        let taken = self.kernel.terms().variables(&Vec::from_iter(sides.chain([known]).chain(self.given.reading.rank)));
        let chosen = self.given.reading.opened.get(&sums).into_iter().flatten().find(|it| !taken.contains(it));
        let variable = *chosen.ok_or(UNREAD_SYSTEM)?;
        let [lhs, rhs] = [sums.lhs, sums.rhs].map(|sum| self.kernel.terms_mut().open(sum, variable));
        let (inner, _) = self.summands(Equation::new(lhs, rhs), known)?;
        Ok(Part::Any(sums, variable, inner))
    }

    fn map_that_meets(&mut self, condition: Term) -> Option<Term> {
        let denied = self.kernel.terms_mut().unary(Op::Not, condition);
        let (decision, mut map) = (self.kernel.side(&[]).decide(denied), Term::INITIAL);
        let terms = self.kernel.terms_mut();
        if let Decision::False(witness) = decision {
            for &(unknown, value) in witness.iter() {
                let target = terms.as_flex(unknown).map(|variable| terms.target(variable));
                map = target.map_or(map, |target| terms.ternary(Op::Update, [map, target, value]));
            }
        }
        let applied = terms.binary(Op::Apply, map, condition);
        (self.kernel.side(self.given.facts).decide(applied) == Decision::Valid).then_some(map)
    }
}

/// Ranks the equations round by round, unless there is a trap.
fn ranked(terms: &Terms, parts: Vec<Part>, roots: Vec<usize>) -> Option<System> {
    const NEVER: usize = usize::MAX;
    let (mut rounds, mut escapes) = (vec![NEVER; roots.len()], vec![NEVER; parts.len()]);
    for round in 0..roots.len() {
        for (at, part) in parts.iter().enumerate() {
            let has = |part: &usize| escapes[*part] <= round;
            let does_escape = match part {
                Part::Same(_) | Part::Eps | Part::Foreign(_) | Part::State(_, Some(_)) => true,
                Part::Unknown(it) => it.descent == Some(Op::Lt) || it.descent.is_some() && rounds[it.at] < round,
                Part::Toss(_, both) => both.iter().any(|it| it.1 && has(&it.0)) || both.iter().all(|it| has(&it.0)),
                Part::Sum(both) | Part::Plus(both) => both.iter().all(has),
                Part::State(inner, None) | Part::Guard(.., inner) | Part::Any(.., inner) => has(inner),
                Part::Prefix(action, next) => !may_be_silent(terms, *action) || has(next),
            };
            escapes[at] = if does_escape { escapes[at].min(round) } else { NEVER };
        }
        rounds = roots.iter().map(|&root| escapes[root]).collect();
        if !rounds.contains(&NEVER) || !rounds.contains(&round) {
            break;
        }
    }
    (!rounds.contains(&NEVER)).then_some(System { parts, roots, rounds, escapes })
}
